//! `amends run`, and files in the encodings that people save them in.

use crate::support::{Ran, amends, read};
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
