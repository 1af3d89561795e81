use super::{MAX_NESTING, read};
use crate::bpel::Machine;
use crate::bpel::syntax::{Kind, Process};
use crate::graph::Search;
use crate::model::Options;
use crate::testing::{case_file, cases, trace_lines};
use crate::text::Lines;

const V2: &str = "http://docs.oasis-open.org/wsbpel/2.0/process/executable";

fn traces(text: &str) -> Vec<String> {
    let (process, diagnostics) = read(text);
    let process = process.unwrap_or_else(|| panic!("{diagnostics:?}\n{text}"));
    trace_lines(Machine::new(process.into(), &Options::default()), Search::Reduced)
}

/// The text with each `@a` as an invoke of `a`.
fn expand(text: &str) -> String {
    let mut pieces = text.split('@');
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |done, piece| {
        format!("{done}<invoke partnerLink='p' operation='{}'/>{}", &piece[..1], &piece[1..])
    })
}

fn short_traces(text: &str) -> String {
    let mut lines: Vec<String> =
        traces(&expand(text)).iter().map(|line| line.replace("invoke.p.", "")).collect();
    lines.sort();
    lines.join(" | ")
}

fn codes(text: &str) -> Vec<&'static str> {
    read(text).1.iter().map(|diagnostic| diagnostic.code).collect()
}

#[test]
fn the_cases_are_read_without_a_diagnostic_and_numbered_in_the_order_of_the_text() {
    for case in cases("bpel.json") {
        let (process, diagnostics) = read(&case_file(case["file"].as_str().unwrap()));
        assert_eq!(diagnostics, [], "{}", case["file"]);
        assert!(process.unwrap().activities.is_sorted_by_key(|activity| activity.span.start));
    }
}

#[test]
fn a_file_means_the_same_however_it_was_pasted() {
    let clean = case_file("bpel/default-compensation-descends.bpel");
    let prefixed = clean.replace('<', "<b:").replace("<b:/", "</b:").replace("xmlns=", "xmlns:b=");
    for (text, warnings) in [
        (format!("\u{feff}\n\n<?xml version='1.0' encoding='UTF-16'?>\n{clean}"), &[][..]),
        (clean.replace('\n', "\r\n"), &[]),
        (clean.replace('\n', "\r"), &[]),
        (clean.replace(' ', "\u{a0}"), &[]),
        (clean.replace("\n  ", "\n&nbsp;&nbsp;"), &[]),
        (clean.replace("\n  <", "\n- <"), &[]),
        (format!("<!DOCTYPE process [<!ENTITY v2 '{V2}'>]>{}", clean.replace(V2, "&v2;")), &[]),
        (clean.replace("<sequence>", "<sequence xmlns:x='urn:x'><documentation>…</documentation><x:annotation><empty/></x:annotation>"), &[]),
        (prefixed, &[]),
        (clean.replace(&format!("xmlns=\"{V2}\""), ""), &["namespace"]),
        (format!("This XML file does not appear to have any style information.\n{clean}"), &["ignored"]),
    ] {
        assert_eq!((traces(&text), &codes(&text)[..]), (traces(&clean), warnings), "{text}");
    }
}

#[test]
fn the_forms_of_every_version_and_vendor_have_their_meaning() {
    let v1 = |body: &str| {
        format!("<process xmlns='http://schemas.xmlsoap.org/ws/2003/03/business-process/'>{body}</process>")
    };
    for (text, expected) in [
        (v1("<switch><case condition='false()'>@a</case><case condition='x'>@b</case><otherwise><terminate/></otherwise></switch>"), "b completed | exited"),
        (
            v1("<flow suppressJoinFailure='yes'><links><link name='l-1'/></links>
                <empty><source linkName='l-1' transitionCondition='false()'/></empty>
                <sequence joinCondition=\"not(bpws:getLinkStatus('l-1'))\"><target linkName='l-1'/>@a</sequence></flow>"),
            "a completed",
        ),
        (
            v1("<faultHandlers><catchAll><compensate scope='A'/></catchAll></faultHandlers><compensationHandler>@x</compensationHandler>
                <sequence><scope name='A'><compensationHandler>@u</compensationHandler>@a</scope>
                <scope name='B'><compensationHandler>@v</compensationHandler>@b</scope><throw faultName='f'/></sequence>"),
            "a b u completed",
        ),
        (
            v1("<flow><scope><faultHandlers><catch faultName='forcedTermination'>@t</catch></faultHandlers><empty/></scope><throw faultName='f'/></flow>"),
            "faulted | t faulted",
        ),
        ("<if><condition>true()</condition><then>@a</then><else>@b</else></if>".into(), "a completed"),
        ("<if><condition opaque='yes'/>@a<else><opaqueActivity/></else></if>".into(), "a completed | completed"),
        ("<bpelx:flowN N='$n' indexVariable='i'>@a</bpelx:flowN>".into(), "a a completed | a completed | completed"),
        ("<scope><bpelx:exec import='java.util.*'/><sequence>@a<bpelx:exec/>@b</sequence></scope>".into(), "a b completed"),
        (
            "<flow><links><link name='l'/></links><sequence><targets><target linkName='l'/></targets>@b</sequence>
             <sequence>@a<extensionActivity><x:task><sources><source linkName='l'/></sources></x:task></extensionActivity></sequence></flow>".into(),
            "a b completed",
        ),
        ("<scope ...>\n...<faultHandlers>...</faultHandlers><sequence>@a … <invoke name='b' .../></sequence></scope>".into(), "a invoke.partner.b completed"),
        ("@a@b".into(), "a b completed"),
        ("<bpel:sequence><bpel:throw faultName='x:f'/></bpel:sequence>".into(), "faulted"),
    ] {
        assert_eq!(short_traces(&text), expected, "{text}");
    }
}

#[test]
fn an_invoke_with_a_handler_is_a_scope_that_has_its_name_and_links() {
    let process: Process = read(
        "<flow><links><link name='l'/></links><empty><targets><target linkName='l'/></targets></empty>
         <invoke name='Pay' outputVariable='v'><sources><source linkName='l'/></sources><catchAll><empty/></catchAll></invoke></flow>",
    )
    .0
    .unwrap();
    let scope = process.links[0].source;
    assert_eq!(process[scope].name.as_deref(), Some("Pay"));
    let Kind::Invoke(message) = &process[process.scope(scope).unwrap().body].kind else { panic!() };
    assert!(message.data.request_response);
}

#[test]
fn join_conditions_are_formulas_over_links() {
    for (condition, expected) in [
        ("$yes and not($no)", "a completed"),
        ("$no or ($yes and $no)", "completed"),
        ("$yes != $no", "a completed"),
        ("$no = true()", "completed"),
        ("$stranger", "a completed | completed"),
        ("$yes + 1", "a completed | completed"),
    ] {
        let text = format!(
            "<flow suppressJoinFailure='yes'><links><link name='yes'/><link name='no'/></links>
             <empty><sources><source linkName='yes'/></sources></empty>
             <empty><sources><source linkName='no'><transitionCondition>false()</transitionCondition></source></sources></empty>
             <sequence><targets><joinCondition>{condition}</joinCondition><target linkName='yes'/><target linkName='no'/></targets>@a</sequence></flow>"
        );
        assert_eq!(short_traces(&text), expected, "{condition}");
    }
}

#[test]
fn what_cannot_be_read_gets_one_located_error() {
    let laughs: String =
        (1..12).map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10))).collect();
    for (text, place, message) in [
        ("<scope>\n  <sequence>\n</scope>".to_owned(), (3, 1), "expected `</sequence>`"),
        ("<scope>\n  <sequence>".into(), (2, 3), "never closed"),
        ("<scope>\n <empty name=\"a/>".into(), (2, 2), "never ends"),
        ("<scope name=“a”/>".into(), (1, 13), "curly quotes"),
        ("<while><condition>$a < 1</condition></while>".into(), (1, 22), "name of an element"),
        ("<empty a='1' a='2'/>".into(), (1, 1), "given twice"),
        ("no markup".into(), (1, 1), "no element"),
        ("<process/>\n<process/>".into(), (2, 1), "second process"),
        ("\n<wsdl:definitions xmlns:wsdl='http://schemas.xmlsoap.org/wsdl/'/>".into(), (2, 1), "a WSDL file"),
        (
            "<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL'><process/></definitions>"
                .into(),
            (1, 1),
            "a BPMN model",
        ),
        ("PK\u{3}\u{4}\0\0".into(), (1, 1), "a ZIP archive"),
        ("<!DOCTYPE a [<!ENTITY x SYSTEM 'other.xml'>]>\n<scope>&x;</scope>".into(), (2, 8), "never read"),
        ("<!DOCTYPE a [<!ENTITY x '&x;'>]>\n<scope>&x;</scope>".into(), (2, 8), "limit"),
        (format!("<!DOCTYPE a [<!ENTITY e0 ''>{laughs}]>\n<scope name='&e11;'/>"), (2, 1), "limit"),
        (
            "<flow>\n".repeat(MAX_NESTING + 1) + &"</flow>".repeat(MAX_NESTING + 1),
            (101, 1),
            "limit of 100 levels",
        ),
    ] {
        let (process, diagnostics) = read(&text);
        let (None, [error]) = (process, &diagnostics[..]) else { panic!("{text}") };
        assert!(error.is_error() && error.message.contains(message), "{error:?}");
        assert_eq!(Lines::new(&text).locate(error.span.start), place, "{error:?}");
    }
}

#[test]
fn an_activity_with_a_skip_condition_may_be_left_out_and_its_links_still_fire() {
    let skip = |condition: &str| format!("<x:skipCondition>{condition}</x:skipCondition>");
    let link = "<links><link name='l'/></links>";
    let (source, target) =
        ("<sources><source linkName='l'/></sources>", "<targets><target linkName='l'/></targets>");
    let call = format!("<extensionActivity><x:call target='s'>{}</x:call></extensionActivity>", skip("$v"));
    let subprocess = "<x:inlineSubProcess name='s'>@a</x:inlineSubProcess>";
    for (body, expected) in [
        ("<sequence x:skipCondition='$v'>@a</sequence> @b".into(), "a b completed | b completed"),
        (format!("<scope>{}@a</scope> @b", skip("$v")), "a b completed | b completed"),
        (format!("<scope>{}@a</scope> @b", skip("false()")), "a b completed"),
        (format!("<scope>{}@a</scope> @b", skip(" ")), "a b completed"),
        (
            format!(
                "<flow>{link}<scope>{source}{}@a</scope><scope>{target}@b</scope></flow>",
                skip("true()")
            ),
            "b completed",
        ),
        (format!("{subprocess}{call} @b"), "a b completed | b completed"),
    ] {
        let text =
            format!("<process name='P' xmlns='{V2}' xmlns:x='urn:x'><sequence>{body}</sequence></process>");
        assert_eq!(short_traces(&text), expected, "{body}");
    }
}
