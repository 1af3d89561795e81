use super::{Definitions, Scenario, play};
use crate::bpel::read;
use crate::model::Meter;
use serde_json::{Value, json};

const WSDL: &str = "<definitions targetNamespace='urn:t' xmlns:t='urn:t' xmlns:x='http://www.w3.org/2001/XMLSchema'>
    <message name='M'><part name='p' element='t:e'/></message>
    <message name='N'><part name='p' element='t:other'/></message>
    <message name='Two'><part name='a' type='x:int'/><part name='b' type='x:string'/></message>
    <portType name='P'>
      <operation name='ask'><input message='t:M'/><output message='t:M'/></operation>
      <operation name='more'><input message='t:M'/><output message='t:M'/><fault name='no' message='t:N'/></operation>
      <operation name='tell'><input message='t:M'/></operation>
      <operation name='two'><input message='t:Two'/><output message='t:Two'/></operation>
    </portType>
    <partnerLinkType name='L'><role name='r' portType='t:P'/></partnerLinkType>
    <property name='id' type='x:int'/>
    <propertyAlias propertyName='t:id' messageType='t:M' part='p'/>
    <propertyAlias propertyName='t:id' element='t:e'><query>@id</query></propertyAlias>
    </definitions>";

const BY_S: &str = "<correlations><correlation set='s'/></correlations>";
const ANSWER: &str = "<reply partnerLink='l' operation='ask' variable='out'/>";

/// A process that takes `ask` into `in`, which initiates the set `s`, and then does the body.
fn process(body: &str) -> String {
    format!(
        "<process xmlns='http://docs.oasis-open.org/wsbpel/2.0/process/executable' xmlns:t='urn:t' xmlns:x='http://www.w3.org/2001/XMLSchema'>
         <partnerLinks><partnerLink name='l' partnerLinkType='t:L' myRole='r' partnerRole='r'/>
           <partnerLink name='late' partnerLinkType='t:L' partnerRole='r' initializePartnerRole='no'/></partnerLinks>
         <messageExchanges><messageExchange name='second'/></messageExchanges>
         <variables><variable name='in' messageType='t:M'/><variable name='out' messageType='t:M'/>
           <variable name='other' messageType='t:N'/><variable name='two' messageType='t:Two'/>
           <variable name='n' type='x:int'/><variable name='é' type='x:boolean'><from>false()</from></variable>
           <variable name='doc' element='t:e'><from><literal>
             <t:e id='7'><t:a><t:b>1</t:b><t:b>2</t:b></t:a><t:a><t:b>3</t:b></t:a><t:ü>x</t:ü></t:e></literal></from></variable></variables>
         <correlationSets><correlationSet name='s' properties='t:id'/><correlationSet name='u' properties='t:id'/></correlationSets>
         <sequence><receive partnerLink='l' operation='ask' variable='in' createInstance='yes'>
           <correlations><correlation set='s' initiate='yes'/></correlations></receive>{body}</sequence></process>"
    )
}

/// The replies with `|` between them, or the code and message of what halted the run.
fn replies(text: &str, wsdl: &str, steps: Value) -> String {
    let partners = json!([{"operation": "more", "when": 0, "fault": "no", "value": 9}, {"operation": "l.more", "echo": true},
        {"operation": "two", "value": {"a": 4, "b": "four"}}]);
    played(text, wsdl, json!({"steps": steps, "partners": partners}))
}

fn played(text: &str, wsdl: &str, scenario: Value) -> String {
    let (process, diagnostics) = read(text);
    let process = process.unwrap_or_else(|| panic!("{diagnostics:?}"));
    let scenario: Scenario = serde_json::from_value(scenario).unwrap();
    let mut definitions = Definitions::default();
    definitions.add(wsdl).unwrap();
    let outcome = Meter::finish(async |meter| play(&process, &definitions, &scenario, meter).await);
    let shown = outcome.replies.iter().map(|reply| reply.as_ref().map_or("-".into(), ToString::to_string));
    outcome
        .halt
        .map_or(shown.collect::<Vec<_>>().join(" | "), |halt| format!("{}: {}", halt.code, halt.message))
}

/// The reply to `ask` with 5, after the body.
fn answer(body: &str) -> String {
    replies(&process(&format!("{body}{ANSWER}")), WSDL, json!([{"send": "ask", "value": 5}]))
}

fn copy(from: &str, to: &str) -> String {
    format!("<assign><copy><from>{from}</from><to>{to}</to></copy></assign>")
}

fn out(from: &str) -> String {
    copy(from, "$out.p")
}

#[test]
fn expressions_are_xpath_1_over_the_variables() {
    for (expression, expected) in [
        ("$in.p * 2 div 4", "2.5"),
        ("concat ($in.p, '-', \"it's\")", "5-it's"),
        ("-0", "0"),
        ("$é or not($é = false())", "false"),
        ("sum($doc/t:a/t:b) + $doc/@id", "13"),
        ("count($doc//t:b[1])", "2"),
        ("count($doc/t:*) + count($doc/a)", "3"),
        ("$doc//t:b > 2 and $doc//t:b != 1 and not($doc/t:none != 1)", "true"),
        ("$doc/t:a[t:b = $in.p - 2]/t:b/text()", "3"),
        ("$doc/t:a[last()]/preceding-sibling::t:a/t:b[position() = 2]", "2"),
        ("concat($doc/t:ü, local-name($doc/*[3]))", "xü"),
        ("$doc/t:a[2]", "<e xmlns=\"urn:t\"><b>3</b></e>"),
        ("getVariableProperty('in', 't:id') + getVariableProperty('doc', 't:id')", "12"),
        ("concat(name($doc/t:a), ' ', name($doc/@id), ' ', local-name($doc/t:a))", "t:a id a"),
        ("concat(number('inf'), number('+5'), number('1e3'), number(' -.5 '))", "NaNNaNNaN-0.5"),
        ("concat('+5' + 1, ' ', 'Infinity' > 1, ' ', '1e1' = 10, ' ', floor('+1'))", "NaN false false NaN"),
        ("string-length(normalize-space(' a&#160;&#160;b  c '))", "6"),
        ("string($doc/t:ü/preceding-sibling::*[1]/t:b)", "3"),
        ("true() or $n", "true"),
        ("$n", "fault uninitializedVariable"),
        ("$doc//t:b", "fault selectionFailure"),
        ("$in.p/t:none", "fault selectionFailure"),
        ("total", "fault subLanguageExecutionFault"),
        ("1 +", "fault subLanguageExecutionFault"),
        ("", "fault subLanguageExecutionFault"),
        ("xp20:current-dateTime()", "2020-01-01T00:00:00Z"),
        (
            "xp20:subtract-dayTimeDuration-from-dateTime(xp20:current-date(), 'P1DT2H')",
            "2019-12-30T22:00:00Z",
        ),
        ("xp20:add-dayTimeDuration-to-dateTime('2020-01-31', 'P1M')", "2020-02-29T00:00:00Z"),
        ("xp20:format-dateTime('1999-03-04T05:06:07+02:00', '[D01]/[M]/[Y0001] [H]:[m]')", "04/3/1999 5:06"),
        ("ora:getCurrentDate('dd.MM.yy')", "01.01.20"),
        ("xp20:upper-case($doc/t:ü)", "X"),
        ("oraext:index-within-string('añb', 'b') + xp20:year-from-dateTime('2001-02-03')", "2003"),
        ("fn:not(oraext:generate-guid() = ora:generateGUID())", "true"),
    ] {
        assert_eq!(answer(&out(expression)), expected, "{expression}");
    }
}

/// The reply to `ask` with 5, or the halt, under a scenario that has these further fields.
fn answer_with(body: &str, mut fields: Value) -> String {
    fields["steps"] = json!([{"send": "ask", "value": 5}]);
    played(&process(&format!("{body}{ANSWER}")), WSDL, fields)
}

#[test]
fn the_halt_at_an_unknown_function_shows_stubs_that_get_past_it() {
    let body = out("dvm:lookupValue($in.p) + 1");
    let halt = answer(&body);
    let stubs: Vec<&str> = halt.split('`').filter(|part| part.starts_with('"')).collect();
    let replies = stubs.iter().map(|stub| {
        answer_with(&body, serde_json::from_str(&format!("{{{}}}", stub.replace('…', "7"))).unwrap())
    });
    assert_eq!(replies.collect::<Vec<_>>(), ["8", "7"], "{halt}");
    assert!(halt.contains("`dvm:lookupValue`, with '5'"), "{halt}");
    let functions = json!({"functions": {"doXslTransform": "<r><n>4</n></r>"}});
    assert_eq!(answer_with(&out("string(bpel:doXslTransform('a.xsl', $doc)/n)"), functions), "4");
}

#[test]
fn a_missing_target_is_created_only_on_request() {
    let body = [copy("1", "$out.p/t:a/b"), copy("2", "$out.p/t:a/@c"), copy("3", "$out.p/d/text()")].concat();
    let body = body + &out("concat($out.p/t:a/b, $out.p/t:a/@c, $out.p/d)");
    assert_eq!(answer(&body), "fault selectionFailure");
    assert_eq!(answer_with(&body, json!({"create_missing_nodes": true})), "123");
    assert_eq!(answer(&body.replace("<copy>", "<copy bpelx:insertMissingToData='yes'>")), "123");
}

#[test]
fn a_subprocess_takes_copies_of_values_and_shares_variables_passed_by_reference() {
    let subprocess = format!(
        "<bpelx:inlineSubProcess name='Add'><variables><variable name='n' type='x:int'/>
         <variable name='sum' messageType='t:M'/></variables>{}</bpelx:inlineSubProcess>",
        copy("$sum.p + $n", "$sum.p") + &copy("0", "$n")
    );
    let call = "<extensionActivity><bpelx:call target='Add'><bpelx:param name='n' copyByValue='yes'>$n * 2</bpelx:param>
        <bpelx:param name='sum' copyByValue='no' variable='out'/></bpelx:call></extensionActivity>";
    let body = [subprocess.as_str(), &copy("3", "$n"), &out("100"), call, call].concat();
    assert_eq!(answer(&body), "112");
}

#[test]
fn a_copy_replaces_what_its_target_selects() {
    for (copied, shown, expected) in [
        ("<copy><from variable='in'/><to variable='out'/>", "$out.p", "5"),
        ("<copy><from variable='in' property='t:id'/><to variable='doc' property='t:id'/>", "$doc/@id", "5"),
        ("<copy><from>6</from><to variable='out' property='t:id'/>", "$out.p", "6"),
        (
            "<copy><from variable='in' part='p'><query>.</query></from><to variable='out' part='p'><query>.</query></to>",
            "$out.p",
            "5",
        ),
        ("<copy><from variable='doc'><query>t:a[2]</query></from><to variable='n'/>", "$n + 1", "4"),
        ("<copy><from>'y'</from><to variable='doc'><query>/t:e/t:a[1]</query></to>", "string($doc)", "y3x"),
        ("<copy><from>8</from><to>$doc/t:a[2]/t:b/text()</to>", "string($doc)", "128x"),
        ("<copy><from>$in.p</from><to>$doc/t:ü</to>", "concat(local-name($doc/*[3]), $doc/*[3])", "ü5"),
        ("<copy keepSrcElementName='yes'><from>$in.p</from><to>$doc/t:ü</to>", "local-name($doc/*[3])", "e"),
        ("<copy ignoreMissingFromData='yes'><from>$doc/t:none</from><to>$in.p</to>", "$in.p", "5"),
        ("<copy><from partnerLink='l' endpointReference='partnerRole'/><to partnerLink='late'/>", "1", "1"),
        (
            "<copy keepSrcElementName='yes'><from>$in.p</from><to variable='other' part='p'/>",
            "1",
            "fault mismatchedAssignmentFailure",
        ),
        ("<copy><from variable='in'/><to variable='other'/>", "1", "fault mismatchedAssignmentFailure"),
        ("<copy><from variable='in'/><to variable='doc'/>", "1", "fault mismatchedAssignmentFailure"),
        ("<copy><from>1</from><to variable='out'/>", "1", "fault mismatchedAssignmentFailure"),
        ("<copy><from variable='out'/><to variable='in'/>", "1", "fault uninitializedVariable"),
        ("<copy><from>1</from><to>$out.p/t:none</to>", "1", "fault selectionFailure"),
        (
            "<copy><from partnerLink='late' endpointReference='partnerRole'/><to partnerLink='l'/>",
            "1",
            "fault uninitializedPartnerRole",
        ),
        (
            "<copy><from><literal><service-ref><t:odd/></service-ref></literal></from><to partnerLink='l'/>",
            "1",
            "fault unsupportedReference",
        ),
    ] {
        assert_eq!(answer(&format!("<assign>{copied}</copy></assign>{}", out(shown))), expected, "{copied}");
    }
}

#[test]
fn an_assign_that_faults_changes_nothing() {
    let assign = "<assign><copy><from>1</from><to>$in.p</to></copy><copy><from>$n</from><to>$in.p</to></copy></assign>";
    assert_eq!(answer(&format!("<scope><catchAll><empty/></catchAll>{assign}</scope>{}", out("$in.p"))), "5");
}

#[test]
fn a_fault_goes_to_the_catch_that_suits_it_best() {
    let catches = [
        "faultName='t:f' faultVariable='v' faultMessageType='t:M'",
        "faultName='t:f' faultVariable='v' faultElement='t:e'",
        "faultName='t:f'",
        "faultVariable='v' faultMessageType='t:M'",
        "faultVariable='v' faultElement='t:e'",
    ];
    let caught = |first: usize, data: &str| {
        let catch = |at: usize| format!("<catch {}>{}</catch>", catches[at], out(&at.to_string()));
        let handlers: String = (first..catches.len()).rev().map(catch).collect();
        answer(&format!(
            "<scope><faultHandlers>{handlers}<catchAll>{}</catchAll></faultHandlers><throw faultName='t:f' {data}/></scope>",
            out("5")
        ))
    };
    assert_eq!(
        [0, 1, 2, 3, 4, 5].map(|first| caught(first, "faultVariable='in'")),
        ["0", "1", "2", "3", "4", "5"]
    );
    assert_eq!([caught(0, ""), caught(3, ""), caught(0, "faultVariable='doc'")], ["2", "5", "1"]);
}

#[test]
fn scopes_loops_and_partners_work_on_their_own_data() {
    let call = |handler: &str| {
        format!(
            "<invoke partnerLink='l' operation='more' inputVariable='in' outputVariable='out'>{handler}</invoke>"
        )
    };
    let each = |parallel, condition: &str| {
        format!(
            "{}<scope><catchAll><compensate/></catchAll><sequence><forEach counterName='i' parallel='{parallel}'><startCounterValue>2</startCounterValue>
             <finalCounterValue>$in.p</finalCounterValue>{condition}<scope><compensationHandler>{}</compensationHandler><empty/></scope></forEach>
             <throw faultName='t:f'/></sequence></scope>",
            out("''"),
            out("concat($out.p, $i)")
        )
    };
    for (body, expected) in [
        (call(""), "5"),
        (copy("0", "$in.p") + &call(""), "fault no: 9"),
        (copy("0", "$in.p") + &call(&format!("<catch faultName='t:no' faultVariable='v' faultElement='t:other'>{}</catch>", out("$v + 1"))), "10"),
        (copy("6", "$in.p") + &call("<correlations><correlation set='s' initiate='join' pattern='request'/></correlations>"), "fault correlationViolation"),
        (call("<correlations><correlation set='u' initiate='yes' pattern='request-response'/></correlations>"), "5"),
        (copy("1", "$two.a") + "<invoke partnerLink='l' operation='two' inputVariable='two' outputVariable='two'/>", "fault uninitializedVariable"),
        ("<invoke partnerLink='l' operation='two'><fromParts><fromPart part='a' toVariable='n'/></fromParts></invoke>".to_owned() + &out("$n"), "4"),
        ("<invoke partnerLink='l' operation='ask' outputVariable='out'/>".into(), "scenario: no partner's rule answers `ask` here; add one to the scenario"),
        (each("no", ""), "5432"),
        (each("no", "<completionCondition><branches>2</branches></completionCondition>"), "32"),
        (each("yes", "<completionCondition><branches>1</branches></completionCondition>"), "2"),
        ("<scope><variables><variable name='v' type='x:int'><from>$n</from></variable></variables><catchAll/></scope>".into(), "fault scopeInitializationFailure"),
        ("<reply partnerLink='l' operation='ask' variable='in' messageExchange='second'/>".into(), "fault missingRequest"),
        ("<reply partnerLink='l' operation='ask' variable='in' faultName='t:no'/><exit/>".into(), "fault no: 5"),
        (format!("<flow><while><condition>not($é)</condition><empty/></while>{}</flow>{}", copy("true()", "$é"), out("1")), "1"),
        ("<while><condition>true()</condition><empty/></while>".into(), "limit: the run stopped at the limit of 200000 steps"),
        (
            format!("<while><condition>true()</condition>{}</while>", copy("concat($in.p, $in.p)", "$in.p")),
            "limit: the run stopped at the limit of 4 MiB or 100 levels for a value",
        ),
    ] {
        assert_eq!(answer(&body), expected, "{body}");
    }
}

#[test]
fn a_message_finds_its_instance_and_its_receive() {
    let receive = |operation: &str, sets: &str| {
        format!("<receive partnerLink='l' operation='{operation}' variable='out'>{sets}</receive>")
    };
    let (first, reply) = (ANSWER.replace("out", "in"), ANSWER.replace("ask", "more"));
    let more = receive("more", BY_S) + &reply;
    let join_u = "<correlations><correlation set='u' initiate='join'/></correlations>";
    let every_hour = format!(
        "<eventHandlers><onAlarm><repeatEvery>'PT1H'</repeatEvery><scope>{}</scope></onAlarm></eventHandlers>",
        copy("$n + 1", "$n")
    );
    let send = |operation: &str, value: &str| json!({"send": operation, "value": value});
    for (body, steps, expected) in [
        (
            format!("{first}{more}"),
            json!([
                send("ask", "1"),
                send("ask", "2"),
                send("more", "02"),
                send("more", "3"),
                send("more", "1")
            ]),
            "1 | 2 | 02 | - | 1",
        ),
        (format!("{first}{more}"), json!([send("more", "1"), send("ask", "1")]), "1 | 1"),
        (format!("{}{ANSWER}", receive("tell", BY_S)), json!([send("ask", "1"), send("tell", "1")]), "1 | -"),
        (
            format!("{first}<flow><sequence>{more}</sequence>{}</flow>", receive("more", join_u)),
            json!([send("ask", "1"), send("more", "1")]),
            "1 | fault ambiguousReceive",
        ),
        (
            receive("ask", BY_S),
            json!([send("ask", "1"), send("ask", "1")]),
            "fault conflictingRequest | fault conflictingRequest",
        ),
        (
            format!(
                "{first}<scope><messageExchanges><messageExchange name='m'/></messageExchanges>{}</scope><exit/>",
                receive("more", "").replace("variable", "messageExchange='m' variable")
            ),
            json!([send("ask", "1"), send("more", "1")]),
            "1 | fault missingReply",
        ),
        (
            format!(
                "{first}{}<scope>{every_hour}{}</scope>{}{reply}",
                copy("0", "$n"),
                receive("more", BY_S),
                out("$n")
            ),
            json!([send("ask", "1"), {"wait_ms": 10_800_000}, send("more", "1")]),
            "1 | 3",
        ),
    ] {
        assert_eq!(replies(&process(&body), WSDL, steps), expected, "{body}");
    }
}

#[test]
fn version_1_runs_without_its_wsdl() {
    let text = "<process xmlns='http://schemas.xmlsoap.org/ws/2003/03/business-process/' xmlns:t='urn:t'>
        <variables><variable name='in' messageType='t:In'/><variable name='out' messageType='t:Out'/></variables>
        <faultHandlers><catch faultName='t:big' faultVariable='out'><reply partnerLink='l' operation='ask' variable='out'/></catch></faultHandlers>
        <sequence><receive partnerLink='l' operation='ask' variable='in' createInstance='yes'/>
          <assign><copy><from><t:r><t:n/></t:r></from><to variable='out' part='body'/></copy>
            <copy><from expression=\"bpws:getVariableData('in', 'body', '/t:q/t:n') + 1\"/><to variable='out' part='body' query='/t:r/t:n'/></copy>
            <copy><from>plain text</from><to variable='out' part='note'/></copy></assign>
          <wait for=\"'PT1M'\"/><throw faultName='t:big' faultVariable='out'/></sequence></process>";
    let steps = json!([{"send": "ask", "value": "<q xmlns='urn:t'><n>41</n></q>"}]);
    let expected = json!({"body": "<r xmlns=\"urn:t\"><n>42</n></r>", "note": "plain text"}).to_string();
    assert_eq!(replies(text, "<definitions/>", steps), expected);
}

#[test]
fn lang_follows_the_nearest_xml_lang() {
    let texts = "<literal><t:e xml:lang='en-GB'><a><b/></a><a xml:lang='nl'><b/></a></t:e></literal>";
    let counts = "concat(count($doc//*[lang('EN')]), count($doc//*[lang('nl')]), count($doc//*[lang('e')]))";
    assert_eq!(answer(&(copy(texts, "$doc") + &out(counts))), "220");
}

#[test]
fn missing_reply_is_raised_once_for_a_request_also_after_a_fault_or_compensation_handler() {
    let own = "<messageExchanges><messageExchange name='own'/></messageExchanges>";
    let more = "<receive partnerLink='l' operation='more' messageExchange='own'/>";
    let count = copy("$n + 1", "$n");
    let counting =
        |body: &str| format!("<scope><catch faultName='missingReply'>{count}</catch>{body}</scope>");
    let swallowing = |body: &str| format!("<scope><catch faultName='t:f'><empty/></catch>{body}</scope>");
    let failing = format!("<scope>{own}<sequence>{more}<throw faultName='t:f'/></sequence></scope>");
    let undoing = format!(
        "<scope><catchAll><compensate/></catchAll><sequence>
         <scope>{own}<compensationHandler>{more}</compensationHandler><empty/></scope>
         <throw faultName='t:f'/></sequence></scope>"
    );
    for body in [counting(&format!("{own}{more}")), swallowing(&failing), undoing] {
        let body = [copy("0", "$n"), counting(&counting(&body)), out("$n"), ANSWER.into()].concat();
        let steps = json!([{"send": "ask", "value": 5}, {"send": "more", "value": 5}]);
        assert_eq!(replies(&process(&body), WSDL, steps), "1 | -", "{body}");
    }
}
