//! `amends run`, and files in the encodings that people save them in.

use crate::support::{Ran, amends, read};
use amends_core::api::{Engine, Language, Played, Run, Subject};
use serde_json::{Value, json};

const SHOP: &str = "static/examples/data/shop.bpel";

fn run(file: &str, scenario: Value) -> Ran {
    amends(&["run", file, "--scenario", "-", "--json"], scenario.to_string())
}

#[test]
fn a_scenario_is_played_with_the_wsdl_beside_the_process() {
    let ran = amends(&["run", SHOP, "--scenario", "static/examples/data/shop.json", "--json"], "");
    let replies = json!([{"value": "40"}, {"value": "100"}, {"value": "20"}, {"value": "paid"}, {"fault": "unpaid", "value": "40"}]);
    assert_eq!((ran.status, &ran.json()["replies"], &ran.json()["warnings"]), (0, &replies, &json!([])));
}

#[test]
fn the_status_says_whether_the_replies_are_as_expected() {
    let status = |step: Value| run("static/examples/data/instalments.bpel", json!({"steps": [step]})).status;
    assert_eq!(status(json!({"send": "plan", "value": 2, "expect": 30})), 0);
    assert_eq!(status(json!({"send": "plan", "value": 2, "expect": 31})), 1);
    assert_eq!(status(json!({"send": "plan", "value": 2, "expect_at_least": 31})), 1);
    assert_eq!(status(json!({"send": "plan", "value": -2, "expect_fault": "invalidExpressionValue"})), 0);
    assert_eq!(status(json!({"send": "plan", "value": 2, "expect_exit": true})), 1);
}

#[test]
fn a_scenario_that_cannot_be_played_is_refused_with_the_reason() {
    for (scenario, reason) in [
        (json!({"steps": [{"sned": "order"}]}), "unknown field `sned`"),
        (json!({"steps": [{"value": 1}]}), "no operation to `send`"),
        (json!({"steps": [{"send": "ordre"}]}), "offers `order`, `pay`"),
        (json!({"steps": [{"send": "order", "value": 1}]}), "has the parts `id`, `items`"),
        (
            json!({"steps": [{"send": "order", "value": {"id": 1, "items": 1}}]}),
            "no partner's rule answers `reserve`",
        ),
    ] {
        let ran = run(SHOP, scenario);
        assert!(
            ran.status == 2 && ran.json()["diagnostics"][0]["message"].as_str().unwrap().contains(reason),
            "{ran:?}"
        );
    }
}

#[test]
fn a_file_gives_the_same_traces_in_every_encoding() {
    let text =
        read("tests/cases/bpel/sequence-and-flow.bpel").replace("operation=\"a\"", "operation=\"réserver\"");
    let text = format!("<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>\n{text}");
    let traces = |bytes: Vec<u8>| amends(&["traces", "-"], bytes).stdout;
    let clean = traces(text.clone().into());
    assert!(clean.contains("invoke.p.réserver"));
    assert_eq!(traces(text.chars().map(|c| c as u8).collect()), clean);
    assert_eq!(traces(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()), clean);
}

fn play(file: &str, scenario: impl ToString) -> Played {
    Engine::new().ask(Run::new(Subject::new(read(file), Language::Bpel), scenario.to_string())).unwrap()
}

#[test]
fn a_step_sees_the_variables_of_its_own_run_of_a_scope() {
    let played = play("static/examples/data/instalments.bpel", read("static/examples/data/instalments.json"));
    let refunds = played.journal.iter().enumerate().filter_map(|(at, entry)| {
        let sent = entry.text.strip_prefix("invoke.bank.refund: ")?;
        let amounts = played.variables_after(at).into_iter().filter(|it| it.name == "amount");
        Some((sent, Vec::from_iter(amounts.map(|it| it.value.as_str()))))
    });
    assert_eq!(Vec::from_iter(refunds), [("20", vec!["20"]), ("10", vec!["10"])]);
}

#[test]
fn operations_of_one_name_are_told_apart_and_an_answer_that_can_never_apply_is_named() {
    let rules =
        [("hotel.book", json!(1)), ("book", json!(null)), ("airline.book", json!(2)), ("bok", json!(null))];
    let rules = rules.map(|(operation, when)| json!({"operation": operation, "when": when}));
    let played = play("static/examples/start/saga.bpel", json!({"partners": rules}));
    assert_eq!(played.calls, ["hotel.cancel", "hotel.book", "airline.cancel", "airline.book"]);
    let why: Vec<_> = played.idle_rules.iter().map(|why| why.as_deref().unwrap_or("")).collect();
    let shadowed = "answer 2 comes first, and fits every call that this one fits";
    assert_eq!(why, ["", "", shadowed, "the process never calls `bok`"]);
}

#[test]
fn a_scenario_may_come_in_a_markdown_fence() {
    let scenario = format!("```json\n{}```\n", crate::support::read("static/examples/data/shop.json"));
    let ran = amends(&["run", SHOP, "--scenario", "-", "--json"], scenario);
    assert_eq!(ran.json()["replies"][0], json!({"value": "40"}));
}
