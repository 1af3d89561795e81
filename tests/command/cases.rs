//! The lists under `tests/cases`, through the command.

use crate::support::{Ran, amends, cases, trace_line};
use serde_json::Value;
use std::collections::BTreeSet;

fn traces(ran: Ran) -> BTreeSet<String> {
    assert_eq!((ran.status, &ran.json()["complete"]), (0, &Value::Bool(true)), "{ran:?}");
    ran.json()["traces"].as_array().unwrap().iter().map(trace_line).collect()
}

fn listed(list: &Value) -> BTreeSet<String> {
    serde_json::from_value(list.clone()).unwrap()
}

fn processes() -> impl Iterator<Item = (String, Value)> {
    cases("bpel.json")
        .into_iter()
        .map(|case| (format!("tests/cases/{}", case["file"].as_str().unwrap()), case))
}

#[test]
fn every_process_has_its_listed_traces() {
    for (file, case) in processes() {
        assert_eq!(traces(amends(&["traces", &file, "--json"], "")), listed(&case["traces"]), "{file}");
    }
}

#[test]
fn a_listed_encoding_agrees_and_has_the_same_traces_once_saved() {
    for (file, case) in processes() {
        for target in listed(&case["agree"]) {
            let ran = amends(&["agree", &file, "--to", &target, "--json"], "");
            assert_eq!(
                (ran.status, &ran.json()[&target]["verdict"]),
                (0, &"agrees".into()),
                "{file}: {ran:?}"
            );
            let saved = amends(&["encode", &file, "--to", &target], "").stdout;
            assert_eq!(
                traces(amends(&["traces", "-", "--json"], saved)),
                listed(&case["traces"]),
                "{file} {target}"
            );
        }
    }
}

#[test]
fn a_witness_is_a_trace_of_the_side_that_it_names_and_not_of_the_other() {
    let mut witnesses = 0;
    for (file, case) in processes() {
        let verdicts = amends(&["agree", &file, "--json"], "").json();
        for (target, found) in
            verdicts.as_object().unwrap().iter().filter(|(_, found)| found["verdict"] == "differs")
        {
            let witness = trace_line(&found["witness"]);
            let in_bpel = listed(&case["traces"]).contains(&witness);
            let in_encoding =
                traces(amends(&["traces", &file, "--as", target, "--json"], "")).contains(&witness);
            let only_in = &found["witness"]["only_in"];
            assert_eq!((in_bpel, in_encoding), (only_in == "bpel", only_in == "encoding"), "{file} {target}");
            witnesses += 1;
        }
    }
    assert!(witnesses > 0);
}

#[test]
fn every_ccsp_and_bpel0_term_has_its_listed_traces() {
    for language in ["ccsp", "bpel0"] {
        for case in cases(&format!("{language}.json")) {
            let ran =
                amends(&["traces", "-", "--language", language, "--json"], case["source"].as_str().unwrap());
            assert_eq!(traces(ran), listed(&case["traces"]), "{}", case["name"]);
        }
    }
}

#[test]
fn every_webpi_term_has_its_listed_number_of_states() {
    for case in cases("webpi.json") {
        let found =
            amends(&["explore", "-", "--language", "webpi", "--json"], case["source"].as_str().unwrap())
                .json();
        assert_eq!(
            [&found["states"], &found["final"]],
            [&case["states"], &case["final"]],
            "{}",
            case["name"]
        );
    }
}

#[test]
fn the_language_of_every_case_is_detected_from_its_text() {
    use amends_core::api::Language;
    for language in [Language::Webpi, Language::Ccsp, Language::Bpel0] {
        for case in cases(&format!("{}.json", language.name())) {
            assert_eq!(Language::detect(case["source"].as_str().unwrap()), language, "{}", case["source"]);
        }
    }
    for case in cases("compare.json") {
        for term in [&case["left"], &case["right"]] {
            assert_eq!(Language::detect(term.as_str().unwrap()).name(), case["language"], "{term}");
        }
    }
}
