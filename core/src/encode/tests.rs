//! docs/constructs.md, with a process for each of its rows.

use crate::api::{Agree, AgreementVerdict, Engine, Language, Subject};
use crate::bpel::semantics::shorthand;

/// `?c` is an unknown condition, and `undo:` starts a process whose handler for all faults runs up to `;`.
const SAMPLES: &[(&str, &str)] = &[
    ("`receive`, `reply`, `invoke`", "<sequence> ?a !b <reply partnerLink='p' operation='a'/></sequence>"),
    ("`assign`, `empty`, `wait`", "<sequence><assign/><empty/><wait><for>'PT1S'</for></wait> !a </sequence>"),
    ("`sequence`, `flow`", "<flow><sequence> !a !b </sequence> !c </flow>"),
    ("`if`, `switch`", "<if> ?c !a <elseif> ?c !b </elseif></if>"),
    (
        "`pick`, with alarms",
        "<flow><pick><onMessage partnerLink='p' operation='m'> !a </onMessage>
         <onAlarm><for>'PT1S'</for> !b </onAlarm></pick> !d </flow>",
    ),
    ("`while`, `repeatUntil`", "<while> ?c <repeatUntil> !a ?c </repeatUntil></while>"),
    (
        "A loop that runs for ever with no event",
        "<sequence> !a <while><condition>true()</condition><empty/></while></sequence>",
    ),
    (
        "`forEach`, serial or parallel",
        "<sequence><forEach counterName='i' parallel='no'> [A a] </forEach>
         <forEach counterName='j' parallel='yes'><scope><sequence> !b !d </sequence></scope></forEach> ^f </sequence>",
    ),
    (
        "A completion condition of a parallel `forEach`",
        "<forEach counterName='i' parallel='yes'><completionCondition><branches>$b</branches></completionCondition>
         <scope><sequence> !a !b </sequence></scope></forEach>",
    ),
    (
        "Event handlers",
        "<eventHandlers><onEvent partnerLink='p' operation='e'> [B b] </onEvent></eventHandlers>
         <sequence><receive partnerLink='p' operation='s' createInstance='yes'/> !a </sequence>",
    ),
    ("Default compensation", "<sequence><scope><flow> [A a] [B b] </flow></scope> [D d] ^f </sequence>"),
    ("Compensation in a loop", "<sequence><while> ?c <if> ?c [A a] <else> [B b] </else></if></while> ^f </sequence>"),
    ("`catchAll`, `rethrow`", "undo: !h <rethrow/> ; !a ^f"),
    (
        "A `catch` that tells faults apart",
        "<faultHandlers><catch faultName='t:f'> !h </catch></faultHandlers>
         <sequence><if> ?c ^f </if> !a ^g </sequence>",
    ),
    (
        "A scope that may complete or handle a fault, and is compensated",
        "<sequence><scope><faultHandlers><catchAll> !h </catchAll></faultHandlers>
         <compensationHandler> !u </compensationHandler><if> ?c ^f </if></scope> ^g </sequence>",
    ),
    ("`compensate` at the start of a fault handler", "undo: <compensate/> !h ; [A a] <if> ?c [B b] </if> ^f"),
    (
        "Any other order, of scopes that have surely completed",
        "undo: !h <compensateScope target='A'/><compensate/> ; [A a] [B b] ^f",
    ),
    (
        "Any other order, of scopes that may have completed",
        "undo: <compensateScope target='A'/><compensate/> ; [A a] <if> ?c [B b] </if> ^f",
    ),
    (
        "`compensate` inside a scope of a handler that catches",
        "undo: <scope><faultHandlers><catchAll><empty/></catchAll></faultHandlers><compensate/></scope> ; [A a] ^f",
    ),
    (
        "A compensation that fails",
        "<sequence> [A a] <scope><compensationHandler> ^g </compensationHandler> !b </scope> [D d] ^f </sequence>",
    ),
    (
        "Links that put whole branches in stages",
        "<flow><links><link name='l'/></links><sequence> +l !a </sequence><sequence> -l !b </sequence> !d </flow>",
    ),
    (
        "Other links, and dead paths",
        "<flow><links><link name='l'/></links><if> ?c <sequence> +l !a </sequence></if>
         <sequence> -l !b </sequence></flow>",
    ),
    ("A fault beside activities", "<flow><sequence> [A a] !b </sequence><sequence> !d ^f </sequence></flow>"),
    (
        "A fault beside a running fault handler",
        "<flow><scope><faultHandlers><catchAll><sequence> !a !b </sequence></catchAll></faultHandlers> ^g </scope> ^f </flow>",
    ),
    ("A fault beside a scope with scopes to compensate", "<flow><scope><sequence> [A a] !b </sequence></scope> [D d] ^f </flow>"),
    ("Termination handlers", "<flow><scope><terminationHandler> !t </terminationHandler> !a </scope> ^f </flow>"),
    (
        "Isolated scopes",
        "<flow><scope isolated='yes'><sequence> !a !b </sequence></scope><scope isolated='yes'> !d </scope></flow>",
    ),
    ("`exit`, `exitOnStandardFault`", "<sequence> !a <exit/></sequence>"),
];

fn source(sample: &str) -> String {
    let sample = sample.replace("?c", "<condition>$c</condition>");
    shorthand(&match sample.strip_prefix("undo:").and_then(|rest| rest.split_once(';')) {
        Some((handler, body)) => format!(
            "<faultHandlers><catchAll><sequence>{handler}</sequence></catchAll></faultHandlers><sequence>{body} </sequence>"
        ),
        None => sample,
    })
}

#[test]
fn the_table_of_constructs_gives_the_verdicts_on_their_samples() {
    let page =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/constructs.md")).unwrap();
    let rows = page.lines().filter_map(|line| line.strip_prefix("| ")?.strip_suffix(" |")).skip(1);
    let listed: Vec<Vec<&str>> =
        rows.map(|row| row.split(" | ").map(|cell| cell.split(": ").next().unwrap()).collect()).collect();
    assert_eq!(listed.len(), SAMPLES.len());
    for (row, &(construct, sample)) in listed.iter().zip(SAMPLES) {
        let verdicts = [Language::Webpi, Language::Ccsp, Language::Bpel0].map(|calculus| {
            let subject = Subject::new(source(sample), Language::Bpel).encoded_as(Some(calculus));
            let agreement = Engine::new().ask(Agree::new(subject)).unwrap();
            match agreement.verdict {
                AgreementVerdict::Agrees => "agrees",
                AgreementVerdict::Differs(_) if !agreement.notes.is_empty() => "differs",
                other => panic!("{construct} in {calculus}: {other:?}"),
            }
        });
        assert_eq!(*row, [&[construct], &verdicts[..]].concat());
    }
}
