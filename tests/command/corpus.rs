//! Other people's files: a conformance suite, invalid processes and real ones.
//!
//! They are not part of the project. They are read from `../shared/corpus`, or from the folder that
//! `AMENDS_CORPUS` names. `scripts/test` runs these tests where that folder exists. Elsewhere they show as ignored.

use crate::support::{Ran, amends, read, root};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The real files that cannot be read, each with the start of the reason that is given.
const BROKEN: &[(&str, &str)] = &[];

const CALCULI: [(&str, &str); 3] = [("webpi", "webπ∞"), ("ccsp", "cCSP"), ("bpel0", "BPEL0")];
const VERDICTS: [&str; 4] = ["agrees", "differs", "inexpressible", "unknown"];
const MAX_STATES: &str = "20000";

pub fn folder() -> PathBuf {
    std::env::var_os("AMENDS_CORPUS").map_or_else(|| root().join("../shared/corpus"), PathBuf::from)
}

fn json_in(path: &Path) -> Option<Value> {
    Some(serde_json::from_slice(&std::fs::read(path).ok()?).unwrap())
}

/// The entries of an index, each with the path of its file.
pub fn index(name: &str) -> Vec<(String, Value)> {
    let Some(Value::Array(entries)) = json_in(&folder().join(name)) else {
        panic!("the corpus is absent: there is no {}", folder().join(name).display());
    };
    let path = |entry: &Value| folder().join(entry["file"].as_str().unwrap()).display().to_string();
    entries.into_iter().map(|entry| (path(&entry), entry)).collect()
}

fn codes(checked: &Ran) -> Vec<String> {
    let json = checked.json();
    json["diagnostics"].as_array().unwrap().iter().map(|it| it["code"].as_str().unwrap().to_owned()).collect()
}

/// Judges a reply here, and not by the command's own comparison.
fn is_expected(step: &Value, reply: &Value) -> bool {
    let text = |value: &Value| value.as_str().map_or(value.to_string(), |text| text.trim().into());
    step.as_object().unwrap().iter().all(|(key, wanted)| match key.as_str() {
        "expect" => reply["fault"].is_null() && text(&reply["value"]) == text(wanted),
        "expect_at_least" => text(&reply["value"]).parse().ok() >= wanted.as_f64(),
        "expect_fault" => reply["fault"] == *wanted,
        "fault_value" => text(&reply["value"]) == text(wanted),
        "expect_exit" => reply["exited"] == *wanted,
        _ => true,
    })
}

#[test]
#[ignore = "needs the corpus"]
fn every_conformance_case_gets_the_replies_listed() {
    let cases = index("conformance.json");
    let partners = json_in(&folder().join("partners.json"));
    let mut failures = Vec::new();
    for (file, case) in &cases {
        for steps in case["runs"].as_array().unwrap() {
            let scenario = json!({"steps": steps, "partners": partners}).to_string();
            let ran = amends(&["run", file, "--scenario", "-", "--json"], scenario);
            let replies = ran.json()["replies"].as_array().cloned().unwrap_or_default();
            let sends: Vec<&Value> =
                steps.as_array().unwrap().iter().filter(|step| step["send"].is_string()).collect();
            let all_expected = sends.iter().zip(&replies).all(|(step, reply)| is_expected(step, reply));
            if ran.status != 0 || replies.len() != sends.len() || !all_expected {
                failures.push(format!("{file}: {steps} gave {replies:?}, status {}", ran.status));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[ignore = "needs the corpus"]
fn every_invalid_process_gets_the_code_of_its_rule() {
    let cases = index("invalid.json");
    let lacks_code = |(file, case): &&(String, Value)| {
        !codes(&amends(&["check", file, "--json"], "")).iter().any(|code| case["rule"] == **code)
    };
    assert_eq!(
        cases.iter().filter(lacks_code).map(|case| &case.0).collect::<Vec<_>>(),
        Vec::<&String>::new()
    );
}

#[test]
#[ignore = "needs the corpus"]
fn every_real_file_that_is_not_broken_has_an_encoding_that_parses() {
    let cases = index("real.json");
    for (file, calculus) in cases.iter().flat_map(|(file, _)| CALCULI.map(|(calculus, _)| (file, calculus))) {
        let encoded = amends(&["encode", file, "--to", calculus], "");
        if let Some((_, reason)) = BROKEN.iter().find(|(name, _)| file.ends_with(name)) {
            assert!(encoded.status == 2 && encoded.stderr.contains(reason), "{file}: {encoded:?}");
        } else {
            assert_eq!(encoded.status, 0, "{file}: {}", encoded.stderr);
            let checked = amends(&["check", "-", "--language", calculus], &encoded.stdout);
            assert_eq!(checked.status, 0, "{file}: {}", checked.stderr);
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_verdicts_on_real_files_are_those_in_the_manual() {
    let cases = index("real.json");
    let mut files = BTreeMap::<(&str, String), Vec<&String>>::new();
    for (file, _) in cases.iter().filter(|(file, _)| !BROKEN.iter().any(|(name, _)| file.ends_with(name))) {
        let agreement = amends(&["agree", file, "--max-states", MAX_STATES, "--json"], "").json();
        for (calculus, _) in CALCULI {
            let verdict =
                agreement[calculus]["verdict"].as_str().unwrap_or_else(|| panic!("{file}: {agreement}"));
            files.entry((calculus, verdict.into())).or_default().push(file);
        }
    }
    assert_eq!(files.get(&("webpi", "differs".into())), None);
    let row = |(calculus, title): (&str, &str)| {
        let counts =
            VERDICTS.map(|verdict| files.get(&(calculus, verdict.into())).map_or(0, Vec::len).to_string());
        format!("| {title} | {} |\n", counts.join(" | "))
    };
    let table = CALCULI.map(row).concat();
    assert!(read("docs/real-files.md").contains(&table), "docs/real-files.md should have the rows\n{table}");
}
