//! Laws with process variables.

use crate::compare::compare;
use crate::examples::scenes;
use crate::support::{Ran, amends};
use amends_core::api::Engine;
use amends_core::unstable::Law;
use serde_json::json;

fn law(language: &str, left: &str, right: &str, more: &[&str]) -> Ran {
    amends(&[&["law", left, right, "--language", language, "--json"], more].concat(), "")
}

#[test]
fn a_false_law_gets_its_smallest_counterexample() {
    for (language, left, right, values) in [
        ("ccsp", "P |> Q", "P", &["THROW", "SKIP"][..]),
        ("ccsp", "P ; Q", "Q ; P", &["THROW", "a"]),
        ("ccsp", "[ PP ; THROWW ]", "[ PP ]", &["a / b"]),
        ("ccsp", "P / Q", "P / R", &["SKIP", "SKIP", "THROW"]),
        ("ccs", "tau.P + Q", "P + Q", &["0", "a.0"]),
        ("ccs", "(P | Q) \\ {c}", "P \\ {c} | Q \\ {c}", &["c.0", "'c.a.0"]),
        ("pi", "x(u).P", "x(v).P", &["u<>.0"]),
        ("webpi", "P | (new u) Q", "(new u)(P | Q)", &["u<>", "0"]),
        ("webpi", "<| P ; Q |>x", "P", &["a().0", "0"]),
    ] {
        let ran = law(language, left, right, &["--instances", "5000"]);
        let found = ran.json();
        assert_eq!((ran.status, &found["holds"]), (1, &json!(false)), "{left}");
        assert_eq!(found["counterexample"]["values"], json!(values), "{left}");
        let side = |side| (language, found["counterexample"]["instance"][side]["text"].as_str().unwrap());
        assert_eq!(compare([side("left"), side("right")], found["by"].as_str().unwrap(), &[]).status, 1);
    }
}

#[test]
fn a_true_law_is_never_said_to_hold() {
    for (language, left, right, conditions) in [
        ("ccsp", "THROW |> P", "P", ""),
        ("ccsp", "PP || QQ", "QQ || PP", ""),
        ("ccs", "* P = a.0\nP + tau.P", "tau.P", ""),
        ("webpi", "P | (new u) Q", "(new u)(P | Q)", "u ∉ fn(P)"),
    ] {
        let ran = law(language, left, right, &["--instances", "150", "--where", conditions]);
        let found = ran.json();
        assert_eq!(
            (ran.status, &found["holds"], &found["instances"]),
            (3, &json!(null), &json!(150)),
            "{left}"
        );
    }
    let said = amends(&["law", "P | Q", "Q | P", "--instances", "40"], "").stdout;
    assert_eq!(said, "not refuted: No counterexample among 40 instances.\n");
}

#[test]
fn two_files_are_a_law_only_on_request() {
    let sides = [("ccsp", "P |> Q"), ("ccsp", "P")];
    assert_eq!([&[][..], &["--law"]].map(|flags| compare(sides, "weak", flags).status), [0, 1]);
}

#[test]
fn a_law_that_cannot_be_tested_is_refused_with_its_reason() {
    for (language, left, right, conditions, input, message) in [
        ("ccsp", "a", "a", "", "request", "no variable"),
        ("bpel0", "P", "P", "", "request", "this is BPEL0"),
        ("ccs", "P", "P + )", "", "second", "expected"),
        ("ccsp", "PP |> Q", "Q", "", "request", "must be standard"),
        ("ccs", "P", "P", "a not in Q", "formula", "no variable `Q`"),
        ("ccs", "A|B|C|D|E|F|G|H|I", "0", "", "request", "limit of 8"),
    ] {
        let ran = law(language, left, right, &["--instances", "20", "--where", conditions]);
        let problem = &ran.json()["diagnostics"][0];
        assert_eq!((ran.status, &problem["input"]), (2, &json!(input)), "{ran:?}");
        assert!(problem["message"].as_str().unwrap().contains(message), "{ran:?}");
    }
}

#[test]
fn the_laws_among_the_examples_are_refuted_exactly_where_they_say_so() {
    let refuted = [
        "A handler is not needless",
        "Two pairs are not one",
        "A silent step can decide a choice",
        "A prefix does not distribute",
        "Decoupling, for any Q",
        "A transaction is not its body",
    ];
    let laws: Vec<_> =
        scenes().into_iter().filter_map(|(title, scene)| Some((title, scene.stated_law()?))).collect();
    assert!(laws.len() > 2 * refuted.len());
    for (title, law) in laws {
        let is_false = refuted.contains(&&*title);
        let instances = if is_false { law.instances } else { 120 };
        let tested =
            Engine::new().ask(Law { instances, ..law }).unwrap_or_else(|why| panic!("{title}: {why}"));
        assert_eq!(tested.counterexample.is_some(), is_false, "{title}: {}", tested.verdict());
        assert!(is_false || tested.instances == instances, "{title}: {tested:?}");
    }
}
