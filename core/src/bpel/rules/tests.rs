use crate::bpel::read;

/// The codes of the standard's rules that a fragment breaks. In it, `+l` is a source of `l` and `-l` a target.
fn broken(fragment: &str) -> String {
    let expand = |word: &str| match word.split_at_checked(1) {
        Some(("+", link)) => format!("<sources><source linkName='{link}'/></sources>"),
        Some(("-", link)) => format!("<targets><target linkName='{link}'/></targets>"),
        Some(("=", link)) => format!("<links><link name='{link}'/></links>"),
        _ => word.into(),
    };
    let (process, diagnostics) = read(&fragment.split_whitespace().map(expand).collect::<Vec<_>>().join(" "));
    assert!(process.is_some(), "{diagnostics:?}");
    let mut codes: Vec<u32> =
        diagnostics.iter().filter_map(|it| it.code.strip_prefix("SA")?.parse().ok()).collect();
    codes.sort();
    codes.dedup();
    codes.iter().map(u32::to_string).collect::<Vec<_>>().join(" ")
}

fn assert_all(table: &[(&str, &str)]) {
    for (codes, fragment) in table {
        assert_eq!(broken(fragment), *codes, "{fragment}");
    }
}

#[test]
fn links_have_two_ends_and_cross_only_what_they_may() {
    assert_all(&[
        ("", "<flow> =l <empty> +l </empty><scope><empty> -l </empty></scope></flow>"),
        (
            "",
            "<flow> =l <flow> +l =l <empty> +l </empty><empty> -l </empty></flow><empty> -l </empty></flow>",
        ),
        ("64", "<flow> =l =l <empty> +l </empty><empty> -l </empty></flow>"),
        ("65", "<flow><empty> +l </empty></flow>"),
        ("65 66", "<flow> -l =l <empty> +l </empty></flow>"),
        ("66", "<flow> =l <empty/></flow>"),
        ("66", "<flow> =l <empty> +l </empty><empty> -l </empty><empty> -l </empty></flow>"),
        ("67", "<flow> =l =m <empty> +l +m </empty><empty> -l -m </empty></flow>"),
        ("68", "<flow> =l <empty> +l +l </empty><empty> -l </empty></flow>"),
        ("69", "<flow> =l <empty> +l </empty><empty> -l -l </empty></flow>"),
        ("70", "<flow> =l <repeatUntil><empty> +l </empty></repeatUntil><empty> -l </empty></flow>"),
        ("70", "<flow> =l <forEach><scope> -l <empty/></scope></forEach><empty> +l </empty></flow>"),
        ("70", "<flow> =l <while><flow><empty> +l </empty><empty> -l </empty></flow></while></flow>"),
        (
            "70",
            "<flow> =l <invoke><compensationHandler><empty> +l </empty></compensationHandler></invoke><empty> -l </empty></flow>",
        ),
        (
            "70",
            "<flow> =l <scope><eventHandlers><onAlarm><scope> +l </scope></onAlarm></eventHandlers></scope><empty> -l </empty></flow>",
        ),
        ("65 66 70", "<flow><while><flow> =l <empty> +l </empty></flow></while><empty> -l </empty></flow>"),
        ("", "<flow> =l <invoke><catchAll><empty> +l </empty></catchAll></invoke><empty> -l </empty></flow>"),
        (
            "71",
            "<flow> =l <invoke><catchAll><empty> -l </empty></catchAll></invoke><empty> +l </empty></flow>",
        ),
        (
            "71",
            "<flow> =l <scope><terminationHandler><empty> +l </empty></terminationHandler><empty> -l </empty></scope></flow>",
        ),
        ("72", "<flow> =l <empty> +l -l </empty></flow>"),
        ("72", "<flow> =l <sequence><empty> -l </empty><empty> +l </empty></sequence></flow>"),
        ("72", "<flow> =l <scope> +l <empty> -l </empty></scope></flow>"),
        ("72", "<flow> =l <scope> -l <empty> +l </empty></scope></flow>"),
        ("73", "<flow> =l <empty> +l </empty><empty joinCondition='$m'> -l </empty></flow>"),
        (
            "",
            "<flow> =l =m <scope><sequence><empty> +l </empty><empty> -m </empty></sequence></scope><empty> -l +m </empty></flow>",
        ),
        (
            "82",
            "<flow> =l =m <scope><sequence><empty> +l </empty><empty> -m </empty></sequence></scope><scope> -l +m </scope></flow>",
        ),
        (
            "82",
            "<flow> =l =m <scope><flow><scope><empty> +l </empty></scope><empty> -m </empty></flow></scope>
             <sequence><empty> -l </empty><scope/><empty> +m </empty></sequence></flow>",
        ),
    ]);
}

#[test]
fn handlers_hold_only_what_belongs_in_them() {
    assert_all(&[
        ("", "<catchAll><scope><sequence><compensate/><rethrow/></sequence></scope></catchAll>"),
        (
            "3",
            "<scope exitOnStandardFault='yes'><invoke><catch faultName='bpel:selectionFailure'/></invoke></scope>",
        ),
        (
            "",
            "<scope exitOnStandardFault='yes'><invoke><catch faultName='bpel:joinFailure'/></invoke></scope>",
        ),
        ("6", "<rethrow/>"),
        ("6", "<catchAll><scope><terminationHandler><rethrow/></terminationHandler></scope></catchAll>"),
        ("7", "<compensateScope target='A'/>"),
        ("8", "<eventHandlers><onAlarm><scope><compensate/></scope></onAlarm></eventHandlers>"),
        (
            "",
            "<catchAll><compensateScope target='A'/></catchAll><invoke name='A'><compensationHandler/></invoke>",
        ),
        (
            "",
            "<catchAll><compensateScope target='A'/></catchAll><scope name='A'><scope><compensationHandler/></scope></scope>",
        ),
        (
            "77 78",
            "<catchAll><compensateScope target='A'/></catchAll><scope><scope name='A'><compensationHandler/></scope></scope>",
        ),
        ("78", "<catchAll><compensateScope target='A'/></catchAll><scope name='A'/>"),
        ("78", "<catchAll><compensateScope target='A'/></catchAll><empty name='A'/>"),
        (
            "79",
            "<terminationHandler><flow><invoke><compensationHandler/></invoke></flow></terminationHandler>",
        ),
        ("", "<catchAll><scope><scope><compensationHandler/></scope></scope></catchAll>"),
        ("80", "<scope><faultHandlers><documentation/></faultHandlers></scope>"),
        ("81", "<faultHandlers><catch faultVariable='v'/></faultHandlers>"),
        ("83", "<scope><eventHandlers/></scope>"),
        ("91", "<scope isolated='yes'><catchAll><scope><scope isolated='yes'/></scope></catchAll></scope>"),
        ("92", "<sequence><scope name='A'/><while><scope name='A'/></while></sequence>"),
        ("", "<sequence><empty name='A'/><scope name='A'><scope name='A'/></scope></sequence>"),
        (
            "93",
            "<invoke xmlns:a='urn:f' xmlns:b='urn:f'><catch faultName='a:f'/><catch faultName='b:f'/></invoke>",
        ),
        (
            "93",
            "<faultHandlers><catch faultVariable='v' faultElement='e'/><catch faultVariable='w' faultElement='e'/></faultHandlers>",
        ),
        (
            "",
            "<faultHandlers><catch faultVariable='v' faultElement='e'/><catch faultVariable='v' faultMessageType='e'/></faultHandlers>",
        ),
    ]);
}

#[test]
fn a_process_starts_with_a_message() {
    let start = |set| {
        format!(
            "<receive createInstance='yes'><correlations><correlation set='{set}' initiate='join'/></correlations></receive>"
        )
    };
    assert_all(&[
        ("15", "<process><receive createInstance='no'/></process>"),
        ("", "<process abstractProcess='yes'><receive/></process>"),
        ("", "<process><pick createInstance='yes'><onMessage/></pick></process>"),
        ("56", "<process><flow><receive createInstance='yes'/><assign/></flow></process>"),
        ("", &format!("<process><flow>{}{}</flow></process>", start("s"), start("s"))),
        ("57", &format!("<process><flow>{}{}</flow></process>", start("s"), start("t"))),
        ("62", "<pick createInstance='yes'><onMessage/><onAlarm/></pick>"),
    ]);
}

#[test]
fn declarations_and_data_are_well_formed() {
    let v = "<variables><variable name='v' type='t'/></variables>";
    assert_all(&[
        ("4", "<process abstractProcess='yes' queryLanguage='urn:javascript'/>"),
        ("9", "<extensions><extension mustUnderstand='yes'/></extensions>"),
        ("16 17", "<partnerLinks><partnerLink name='p' partnerLinkType='t'/><partnerLink name='q' initializePartnerRole='no'/></partnerLinks>"),
        ("18", "<partnerLinks><partnerLink name='p'/><partnerLink name='p'/></partnerLinks>"),
        ("23", &format!("<scope>{v}{v}</scope>")),
        ("", &format!("<scope>{v}<scope>{v}</scope></scope>")),
        ("24 25", "<variables><variable name='a.b'/></variables>"),
        ("27", "<while><condition>total > 1</condition></while>"),
        ("27", "<while><condition>count(/order) > 1</condition></while>"),
        ("", "<while><condition>$v/a[b = 1 or @c]/child::d * 2 > count($v//*)</condition></while>"),
        ("30", "<while><condition>bpel:getVariableProperty($v, 'p')</condition></while>"),
        ("32 33", "<assign><copy><from variable='v' part='a' property='p'/><to>1</to></copy></assign>"),
        ("34", &format!("{v}<assign><copy><from variable='v' part='a'/></copy></assign>")),
        (
            "35 36 37",
            "<partnerLinks><partnerLink name='p'/></partnerLinks><assign><copy><from partnerLink='p' endpointReference='myRole'/>
             <from partnerLink='p' endpointReference='partnerRole'/><to partnerLink='p'/></copy></assign>",
        ),
        ("38", "<assign><copy><from><literal><a/><rethrow/></literal></from></copy></assign>"),
        ("44", "<correlationSets><correlationSet name='s'/><correlationSet name='s'/></correlationSets>"),
        ("51 52", "<invoke inputVariable='v' outputVariable='v'><toParts/><fromParts/></invoke>"),
        ("55 59 63", "<receive variable='v'><fromParts/></receive><reply variable='v'><toParts/></reply><pick><onMessage variable='v'><fromParts/></onMessage></pick>"),
        ("61", "<reply messageExchange='m'/>"),
        ("76", &format!("<forEach counterName='v'><scope>{v}</scope></forEach>")),
        ("84 88 89", "<onEvent partnerLink='p' messageExchange='m'><correlations><correlation set='s'/></correlations></onEvent>"),
        ("", "<onEvent messageExchange='m'><scope><messageExchanges><messageExchange name='m'/></messageExchanges></scope></onEvent>"),
        ("85 86 90", &format!("<onEvent variable='v'><fromParts/><scope>{v}</scope></onEvent>")),
    ]);
}

#[test]
fn a_name_that_is_not_declared_is_reported_once() {
    let (_, diagnostics) = read(
        "<scope><reply partnerLink='p' operation='o' variable='v' faultName='t:f'/><reply partnerLink='p' operation='o'/></scope>",
    );
    let messages: Vec<&str> =
        diagnostics.iter().filter(|it| it.code == "undeclared").map(|it| it.message.as_str()).collect();
    assert_eq!(
        messages,
        [
            "the partner link `p` is not declared",
            "the variable `v` is not declared",
            "the prefix `t` is not declared"
        ]
    );
}
