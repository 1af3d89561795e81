//! Processes that are easy to get wrong, with traces worked out from the standard.

/// Expands a shorthand: `!a` invokes a, `?a` receives it, `^f` throws f, `+l` and `-l` give an element's
/// outgoing and incoming links, and `[X a]` is a scope X that invokes a and is compensated by `undo_a`.
pub fn shorthand(body: &str) -> String {
    let mut text = String::new();
    let mut words = body.split_whitespace();
    while let Some(word) = words.next() {
        let call = |tag: &str, name: &str| format!(r#"<{tag} partnerLink="p" operation="{name}"/>"#);
        text += &match word.split_at(1) {
            ("!", name) => call("invoke", name),
            ("?", name) => call("receive", name),
            ("^", name) => format!(r#"<throw faultName="t:{name}"/>"#),
            ("+", link) => format!(r#"<sources><source linkName="{link}"/></sources>"#),
            ("-", link) => format!(r#"<targets><target linkName="{link}"/></targets>"#),
            ("[", scope) => {
                let name = words.next().unwrap().trim_end_matches(']');
                let undo = call("invoke", &format!("undo_{name}"));
                format!(
                    r#"<scope name="{scope}"><compensationHandler>{undo}</compensationHandler>{}</scope>"#,
                    call("invoke", name)
                )
            }
            _ => format!("{word} "),
        };
    }
    format!(
        r#"<process name="P" targetNamespace="urn:t" xmlns:t="urn:t" suppressJoinFailure="yes"
             xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable">{text}</process>"#
    )
}

/// Each case's name, its source, and its sorted traces under the bound 2, with events by their operation alone.
pub fn hard_cases() -> impl Iterator<Item = (&'static str, String, Vec<&'static str>)> {
    CASES.iter().map(|&(name, body, traces)| {
        let mut traces: Vec<&str> = traces.split(',').map(str::trim).collect();
        traces.sort();
        (name, shorthand(body), traces)
    })
}

const CASES: &[(&str, &str, &str)] = &[
    (
        "a scope in a loop is compensated once for each round, last round first",
        "<sequence> <repeatUntil> <if><condition>$c</condition> [A a] <else> [B b] </else></if>
         <condition>$c</condition></repeatUntil> ^f </sequence>",
        "a undo_a faulted, b undo_b faulted, a a undo_a undo_a faulted, a b undo_b undo_a faulted,
         b a undo_a undo_b faulted, b b undo_b undo_b faulted",
    ),
    (
        "a round that a fault cuts short is compensated as far as it came",
        "<repeatUntil><sequence> [A a] <if><condition>$c</condition> ^f </if> [B b] </sequence>
         <condition>$c</condition></repeatUntil>",
        "a b completed, a b a b completed, a undo_a faulted, a b a undo_a undo_b undo_a faulted",
    ),
    (
        "compensateScope takes every round of its target, and compensate the rest",
        r#"<faultHandlers><catchAll><sequence><compensateScope target="A"/><compensate/></sequence></catchAll></faultHandlers>
           <sequence><while><condition>$c</condition><sequence> [A a] [B b] </sequence></while> ^f </sequence>"#,
        "completed, a b undo_a undo_b completed, a b a b undo_a undo_a undo_b undo_b completed",
    ),
    (
        "a scope inside an event handler is compensated with the scope that has the handler",
        "<sequence><scope><eventHandlers><onAlarm><for>'PT1S'</for> [E e] </onAlarm></eventHandlers> !a </scope> ^f </sequence>",
        "a faulted, a e undo_e faulted, e a undo_e faulted",
    ),
    (
        "event handlers wait for the start activity",
        r#"<eventHandlers><onEvent partnerLink="p" operation="e"><scope><empty/></scope></onEvent></eventHandlers>
           <receive partnerLink="p" operation="start" createInstance="yes"/>"#,
        "start completed, start e completed, start e e completed",
    ),
    (
        "a fault in a compensation handler reaches the compensate, and the other handlers are uninstalled",
        "<faultHandlers><catchAll><sequence>
           <scope><faultHandlers><catchAll> !caught </catchAll></faultHandlers><compensate/></scope> <compensate/>
         </sequence></catchAll></faultHandlers>
         <sequence> [A a] <scope><compensationHandler> ^g </compensationHandler> !b </scope> ^f </sequence>",
        "a b caught completed",
    ),
    (
        "a fault in a fault handler goes to the parent, past the scope's other handlers",
        r#"<faultHandlers><catch faultName="t:g"> !outer </catch></faultHandlers>
           <scope><faultHandlers><catch faultName="t:f"> ^g </catch><catchAll> !inner </catchAll></faultHandlers> ^f </scope>"#,
        "outer completed",
    ),
    (
        "a fault in a termination handler goes nowhere",
        r#"<faultHandlers><catch faultName="t:f"> !handle </catch></faultHandlers>
           <flow><scope><terminationHandler><sequence> !stop ^g </sequence></terminationHandler><empty/></scope> ^f </flow>"#,
        "handle completed, stop handle completed",
    ),
    (
        "a link that leaves a scope which faults becomes false",
        r#"<flow><links><link name="l"/></links>
           <scope><faultHandlers><catchAll><empty/></catchAll></faultHandlers>
             <sequence><if><condition>$c</condition> ^f </if><sequence> +l !a </sequence></sequence></scope>
           <sequence> -l !b </sequence></flow>"#,
        "completed, a b completed",
    ),
    (
        "a link that orders two scopes orders their compensation",
        r#"<sequence><flow><links><link name="l"/></links>
           <sequence> -l [B b] </sequence><sequence> +l [A a] </sequence></flow> ^f </sequence>"#,
        "a b undo_b undo_a faulted",
    ),
    (
        "a dead activity's links wait for the links into the activities before it",
        r#"<flow><links><link name="l"/><link name="m"/></links>
           <sequence> +l !a </sequence>
           <if><condition>false()</condition><sequence><empty> -l </empty><empty> +m </empty></sequence></if>
           <sequence><targets><joinCondition>not($m)</joinCondition><target linkName="m"/></targets> !b </sequence></flow>"#,
        "a b completed",
    ),
    (
        "a dead activity in a loop does not wait for the links outside the loop",
        r#"<flow><links><link name="l"/></links> <sequence> +l !a </sequence>
           <repeatUntil> -l <flow><links><link name="m"/></links>
             <if><condition>false()</condition><empty> +m </empty></if> <sequence> -m !b </sequence>
           </flow><condition>true()</condition></repeatUntil></flow>"#,
        "a completed",
    ),
    (
        "compensation starts only when every sibling has terminated",
        "<sequence> [A a] <flow>
           <scope><terminationHandler><sequence> !one !two </sequence></terminationHandler><empty/></scope> ^f
         </flow></sequence>",
        "a undo_a faulted, a one two undo_a faulted",
    ),
    (
        "one sibling compensates while another is still being terminated",
        r#"<flow><links><link name="l"/><link name="m"/><link name="never"/><link name="nor"/></links>
           <scope><sequence> [A a] <empty> +l </empty><empty> -never </empty></sequence></scope>
           <scope><terminationHandler> !stop </terminationHandler><sequence><empty> +m </empty><empty> -nor </empty></sequence></scope>
           <sequence><empty> -l </empty><empty> -m </empty> ^f <empty> +never </empty><empty> +nor </empty></sequence></flow>"#,
        "a stop undo_a faulted, a undo_a stop faulted",
    ),
    (
        "isolated scopes do not interleave",
        r#"<flow><scope isolated="yes"><sequence> !a !b </sequence></scope><scope isolated="yes"> !c </scope></flow>"#,
        "a b c completed, c a b completed",
    ),
    (
        "a standard fault exits where the scope says so",
        r#"<scope exitOnStandardFault="yes"><sequence> [A a] <throw faultName="selectionFailure"/></sequence></scope>"#,
        "a exited",
    ),
    (
        "a completion condition terminates the rounds that are left",
        r#"<forEach counterName="i" parallel="yes"><startCounterValue>1</startCounterValue><finalCounterValue>$n</finalCounterValue>
           <completionCondition><branches>$b</branches></completionCondition>
           <scope><terminationHandler> !stop </terminationHandler> !a </scope></forEach>"#,
        "completed, a completed, a stop completed, a a completed, a a stop completed",
    ),
];
