//! The precise model, and what every answer says that it assumed.

use crate::support::{amends, cases, read, trace_line};
use amends_core::api::{Engine, Examine, Language, Pattern, Step, Subject, Suggest, Verify};
use serde_json::{Value, json};

const REFUNDS: &str = "tests/cases/precise/a-saga-that-refunds.bpel";
const FORGETS: &str = "tests/cases/precise/a-saga-that-forgets.bpel";

/// The values of one field in a list.
fn fields<'a>(list: &'a Value, name: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[name].as_str().unwrap()).collect()
}

fn verify(source: &str, arguments: &[&str]) -> Value {
    amends(&[&["verify", "-", "--language", "bpel", "--json"], arguments].concat(), source).json()
}

#[test]
fn every_case_has_its_verdicts_and_its_findings() {
    let mut wrong = Vec::new();
    for case in cases("precise.json") {
        let source = read(format!("tests/cases/{}", case["file"].as_str().unwrap()));
        let flags: &[&str] = if case["partner_faults"] == true { &["--partner-faults"] } else { &[] };
        for (formula, holds) in case["holds"].as_object().unwrap() {
            if verify(&source, &[&[formula.as_str()], flags].concat())["holds"] != *holds {
                wrong.push(format!("{}: {formula}", case["file"]));
            }
        }
        let found = verify(&source, flags);
        let mut kinds = fields(&found["findings"], "kind");
        // A process with a finding may have dead code too.
        kinds.retain(|kind| case["findings"] == json!([]) || !kind.starts_with("never"));
        if case["findings"].is_array() && json!(kinds) != case["findings"] {
            wrong.push(format!("{}: {kinds:?}", case["file"]));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn precise_traces_tell_a_failed_call_and_a_fault_reply_from_success() {
    let traces = |flags: &[&str]| {
        let listed = amends(&[&["traces", FORGETS, "--partner-faults", "--json"], flags].concat(), "").json();
        listed["traces"].as_array().unwrap().iter().map(trace_line).collect::<Vec<_>>()
    };
    let failed = "receive.c.go invoke.p.pay invoke.p.ship:partnerFault reply.c.go:failed completed";
    assert!(traces(&["--precise"]).iter().any(|trace| trace == failed));
    assert!(traces(&[]).iter().all(|trace| !trace.contains(':')));
    assert_eq!(amends(&["agree", FORGETS, "--to", "webpi", "--precise", "--partner-faults"], "").status, 0);
}

#[test]
fn a_formula_sees_a_raised_fault_only_where_it_names_one() {
    let source = read(REFUNDS);
    for (formula, holds) in [
        ("EF {raised} EF {completed}", true),
        ("EF {invoke.p.pay:ok} E[{!handler} U {raised.Pay}]", false),
        ("EF {raised.Pay:partnerFault} EF {raised.process}", true),
        ("EF {raised:joinFailure}", false),
        ("EF {invoke.p.ship:fault} (EX {invoke.p.undoPay} & EX {raised})", true),
        ("E[{!raised} U {reply.c.go:fault}]", false),
        ("EF {handler:fault} EF {faulted}", true),
    ] {
        assert_eq!(verify(&source, &[formula, "--partner-faults"])["holds"], holds, "{formula}");
    }
}

#[test]
fn a_slip_in_an_outcome_is_an_error_and_so_is_an_outcome_in_an_encoding() {
    let source = read(REFUNDS);
    assert_eq!(
        verify(&source, &["!EF {reply.c.go:faild}"])["diagnostics"][0]["hint"],
        "did you mean `failed`?"
    );
    assert_eq!(
        verify(&source, &["!EF {raised.Pai}"])["diagnostics"][0]["hint"],
        "did you mean `raised.Pay`?"
    );
    assert_eq!(
        verify(&source, &["!EF {reply.c.go:fault}", "--as", "webpi"])["diagnostics"][0]["code"],
        "unknown-action"
    );
}

#[test]
fn a_witness_has_plain_events_their_outcomes_and_the_conditions_that_it_assumes() {
    let failed = verify(&read(FORGETS), &["EF {invoke.p.ship:fault} EF {reply.c.go}", "--partner-faults"]);
    assert_eq!(
        failed["witness"]["events"],
        json!(["receive.c.go", "invoke.p.pay", "invoke.p.ship", "reply.c.go"])
    );
    assert_eq!(failed["witness"]["outcomes"], json!(["ok", "ok", "partnerFault", "failed"]));
    let booked = verify(&read("tests/cases/precise/one-test-twice.bpel"), &["EF {invoke.p.cancel}"]);
    assert_eq!(fields(&booked["witness"]["assumes"], "message"), ["`$n > 9` is true"]);
}

#[test]
fn a_witness_replays_in_the_control_model_or_else_in_the_precise_one() {
    for (file, formula, is_shared) in [
        ("one-test-twice", "EF {invoke.p.cancel} EF {completed}", true),
        ("literal-counters", "EF {completed}", false),
        ("validation-can-fail", "EF {invoke.p.invalid} EF {faulted}", false),
    ] {
        let mut subject = Subject::new(read(format!("tests/cases/precise/{file}.bpel")), Language::Bpel);
        let witness = Engine::new().ask(Verify::new(subject.clone(), formula)).unwrap().witness.unwrap();
        assert_eq!(witness.steps.is_some(), is_shared, "{file}");
        subject.options.precise = !is_shared;
        let stepped =
            Engine::new().ask(Step::new(subject, witness.steps.or(witness.precise_steps).unwrap())).unwrap();
        let events: Vec<String> = stepped.history.into_iter().filter_map(|step| step.event).collect();
        assert_eq!((events, stepped.end), (witness.events, witness.end), "{file}");
    }
}

#[test]
fn an_answer_names_what_was_left_out_of_this_very_process() {
    let kinds = |source: &str, flags: &[&str]| fields(&verify(source, flags)["assumes"], "kind").join(" ");
    let case = |name: &str| read(format!("tests/cases/precise/{name}.bpel"));
    assert_eq!(kinds(&read(REFUNDS), &[]), "partners_never_fail");
    assert_eq!(kinds(&read(REFUNDS), &["AF {reply.c.go}", "--partner-faults"]), "");
    assert_eq!(
        kinds(&case("one-test-twice"), &["--partner-faults"]),
        "unknown_conditions one_way data_faults"
    );
    assert_eq!(kinds("<opaqueActivity/>", &[]), "opaque data_faults");
    let counted = case("literal-counters");
    assert!(verify(&counted, &[])["bound"].is_null());
    assert_eq!(verify(&counted.replace(">3<", ">$n<"), &[])["bound"], 2);
    let guarded = verify(&case("a-flag-guards-the-reply"), &[]);
    assert_eq!(fields(&guarded["assumes"][0]["places"], "message"), ["`$n > 0`"]);
}

#[test]
fn a_wsdl_file_beside_a_process_says_which_operations_need_a_reply() {
    let file = "tests/cases/project/reply-deleted.bpel";
    let found = amends(&["verify", file, "--json"], "").json();
    assert_eq!(fields(&found["findings"], "kind"), ["no_reply"]);
    let alone = verify(&read(file), &[]);
    assert_eq!(
        (&alone["findings"], fields(&alone["assumes"], "kind").contains(&"one_way")),
        (&json!([]), true)
    );
}

#[test]
fn no_reply_points_at_the_receive_concerned_and_says_what_the_caller_gets() {
    let message = |name: &str| format!(r#"partnerLink="c" operation="{name}""#);
    let (ask, other) = (message("ask"), message("other"));
    let keeps = "<faultHandlers><catchAll><empty/></catchAll></faultHandlers>";
    for (handlers, end, fate) in [
        ("", r#"<throw faultName="lost"/>"#, "the caller gets the fault `lost`"),
        ("", "<empty/>", "the caller gets the fault `missingReply`"),
        ("", "<exit/>", "the process exits, and the caller waits for ever"),
        (keeps, "<empty/>", "the caller waits for ever"),
    ] {
        let source = format!(
            "{handlers}<sequence><receive {ask}/><reply {ask}/>\n<pick>\n<onMessage {other}><empty/></onMessage>\n\
             <onMessage {ask}>{end}</onMessage></pick></sequence>"
        );
        let found = verify(&source, &[]);
        let no_reply = found["findings"].as_array().unwrap().iter().filter(|it| it["kind"] == "no_reply");
        let told: Vec<_> = no_reply
            .map(|it| (it["line"].as_u64(), it["message"].as_str().unwrap().ends_with(fate)))
            .collect();
        assert_eq!(told, [(Some(4), true)], "{found}");
    }
}

#[test]
fn every_unprotected_invoke_is_a_finding_of_its_own_also_when_an_encoding_is_chosen() {
    let mut subject = Subject::new(read("tests/cases/precise/every-unprotected-invoke.bpel"), Language::Bpel);
    subject.options.partner_faults = true;
    for encoding in [None, Some(Language::Webpi)] {
        let found = Engine::new().ask(Examine::new(subject.clone().encoded_as(encoding))).unwrap().findings;
        assert_eq!(found.len(), 3);
        for (finding, (name, line)) in found.iter().zip([("lookup", 8), ("debit", 9), ("credit", 10)]) {
            assert!(finding.note.message.contains(name) && finding.note.line == line, "{finding:?}");
            assert_eq!(finding.witness.as_ref().unwrap().events.last().unwrap(), &format!("invoke.p.{name}"));
        }
    }
}

#[test]
fn every_suggestion_holds_of_a_right_process_and_fails_of_a_wrong_one() {
    let ship = r#"<invoke partnerLink="p" operation="ship"/>"#;
    let hold = r#"<scope><compensationHandler><invoke partnerLink="p" operation="release"/></compensationHandler>
        <invoke partnerLink="p" operation="hold"/></scope>
        <scope><faultHandlers><catchAll><empty/></catchAll></faultHandlers><invoke partnerLink="p" operation="log"/></scope>"#;
    let right = read(REFUNDS).replace(ship, &format!("{hold}{ship}"));
    let in_a_scope = right
        .replacen("<faultHandlers>", r#"<scope name="All"><faultHandlers>"#, 1)
        .replace("</process>", "</scope></process>");
    for right in [right, in_a_scope] {
        let suggested =
            Engine::new().ask(Suggest::new(Subject::new(&right, Language::Bpel))).unwrap().templates;
        assert_eq!(suggested.len(), 5);
        for template in suggested {
            let wrong = match template.pattern {
                Pattern::Ends => {
                    right.replace(ship, &format!("<while><condition>$n</condition>{ship}</while>"))
                }
                Pattern::Followed => {
                    right.replace(r#"<reply partnerLink="c" operation="go" faultName="t:failed"/>"#, "")
                }
                Pattern::Undone => right.replace("<compensate/>", ""),
                _ => right
                    .replace("<scope name=\"Pay\">", "<invoke partnerLink='p' operation='undoPay'/><scope>"),
            };
            let holds = |source: &str| {
                let mut subject = Subject::new(source, Language::Bpel);
                subject.options.partner_faults = template.partner_faults;
                Engine::new().ask(Verify::new(subject, template.formula())).unwrap().holds
            };
            assert_eq!((holds(&right), holds(&wrong)), (Some(true), Some(false)), "{}", template.formula());
            let recognised = amends_core::api::Template::of_formula(&template.formula()).unwrap();
            assert_eq!(recognised.sentence(), template.sentence());
        }
    }
}

fn compare(files: [&str; 2], flags: &[&str]) -> Value {
    amends(&[&["compare", files[0], files[1], "--json"], flags].concat(), "").json()
}

#[test]
fn fault_replies_that_differ_are_a_no_in_the_precise_model_and_a_warning_without_it() {
    let files = ["tests/cases/project/fault-reply-old.bpel", "tests/cases/project/fault-reply-new.bpel"];
    let coarse = compare(files, &["--by", "traces"]);
    assert_eq!(coarse["holds"], true);
    assert!(coarse["warnings"][0].as_str().unwrap().contains("`reply.client.withdraw:insufficientFunds`"));
    let precise = compare(files, &["--by", "traces", "--precise"]);
    assert_eq!((&precise["holds"], &precise["warnings"]), (&json!(false), &json!([])));

    let mut scene = amends_core::api::Scene::default();
    [scene.source, scene.second] = files.map(read);
    assert_eq!(Engine::new().ask(scene.comparison()).unwrap().holds, Some(false));
}

#[test]
fn a_comparison_lists_the_conditions_and_assigns_that_differ() {
    let file = "tests/cases/precise/a-flag-guards-the-reply.bpel";
    let changed = read(file)
        .replace("$n &gt; 0", "$n &gt;= 0")
        .replace("not($sent)", "not( $sent )")
        .replace("true()", "1 = 1");
    let compared = amends(&["compare", file, "-", "--by", "traces", "--precise", "--json"], changed).json();
    let uncompared = compared["assumes"].as_array().unwrap().iter().filter(|it| it["kind"] == "not_compared");
    let places: Vec<_> =
        uncompared.map(|it| (it["side"].as_str().unwrap(), fields(&it["places"], "message"))).collect();
    assert_eq!(compared["holds"], true);
    assert_eq!(
        places,
        [("left", vec!["`$n > 0`", "this `assign`"]), ("right", vec!["`$n >= 0`", "this `assign`"])]
    );
}

#[test]
fn a_comparison_warns_of_empty_and_different_alphabets_and_says_what_a_definition_leaves_out() {
    let warnings = |source: &str| {
        let arguments = [
            "compare",
            "-",
            "--language",
            "ccsp",
            "--left",
            "P",
            "--right",
            "Q",
            "--by",
            "refines",
            "--json",
        ];
        amends(&arguments, source).json()["warnings"].to_string()
    };
    assert!(warnings("P = SKIP\nQ = SKIP ; SKIP").contains("neither side has any event"));
    assert!(warnings("P = a [] b\nQ = a").contains("only the left has `b`"));
    assert_eq!(warnings("P = a ; b\nQ = b ; a"), "[]");
    let store = "static/examples/interface/store.interface";
    let same = compare([store, store], &["--by", "substitutes"]);
    assert_eq!((&same["holds"], fields(&same["assumes"], "kind")), (&json!(true), vec!["definition"]));
}

#[test]
fn text_between_activities_and_a_reply_with_no_receive_are_located_warnings() {
    let warned = |source: String| {
        let checked = amends(&["check", "-", "--language", "bpel", "--json"], source).json();
        let problems = checked["diagnostics"].as_array().unwrap().iter();
        problems
            .map(|it| format!("{} {}:{}", it["code"].as_str().unwrap(), it["line"], it["column"]))
            .collect::<Vec<_>>()
    };
    let source = read(REFUNDS);
    let reply = r#"<reply partnerLink="c" operation="go"/>"#;
    assert_eq!(warned(source.clone()), [""; 0]);
    assert_eq!(warned(source.replace(reply, &reply[1..])), ["ignored 23:5"]);
    assert_eq!(warned(source.replace(reply, &reply.replace("go", "og"))), ["unmatched-reply 23:5"]);
}
