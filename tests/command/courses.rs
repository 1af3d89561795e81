//! The calculi as courses write them, through the command.

use crate::support::{amends, cases, trace_line};
use serde_json::Value;

fn traces(arguments: &[&str], text: &str) -> Vec<String> {
    let found = amends(&[&["traces", "-", "--json"], arguments].concat(), text).json();
    let traces = found["traces"].as_array().unwrap_or_else(|| panic!("{text}: {found}"));
    let mut lines: Vec<String> = traces.iter().map(trace_line).collect();
    lines.sort();
    lines
}

fn diagnostics(language: &str, text: &str) -> Vec<Value> {
    let checked = amends(&["check", "-", "--language", language, "--json"], text).json();
    checked["diagnostics"].as_array().unwrap().clone()
}

#[test]
fn two_processes_of_a_file_are_bisimilar_exactly_when_caal_says_so() {
    for case in cases("ccs.json") {
        let source = case["source"].as_str().unwrap();
        for by in ["strong", "weak"] {
            let ran =
                amends(&["compare", "-", "--left", "Left", "--right", "Right", "--by", by, "--json"], source);
            assert_eq!(ran.json()["holds"], case["related"][by], "{by} in {source}");
        }
    }
}

#[test]
fn a_definition_can_be_chosen_to_run() {
    for (language, text) in [
        ("ccs", "A = a.0; B = b.0"),
        ("ccsp", "A = a\nB = b"),
        ("webpi", "event a, b\nA = a<> | a().0\nB = b<> | b().0"),
    ] {
        assert_eq!(traces(&["--language", language], text), ["b completed"]);
        assert_eq!(traces(&["--language", language, "--process", "A"], text), ["a completed"]);
        let refused = amends(&["traces", "-", "--language", language, "--process", "C"], text);
        assert_eq!(refused.status, 2);
        assert!(refused.stderr.contains("no process `C` to run; it has A, B"), "{refused:?}");
    }
}

#[test]
fn a_deadlock_in_ccs_is_bisimilar_to_nil_and_is_found_all_the_same() {
    let text = "Nil = 0; Dead = (a.0) \\ {a}";
    assert_eq!(amends(&["compare", "-", "--left", "Nil", "--by", "strong"], text).status, 0);
    assert_eq!(amends(&["verify", "-", "--json"], text).json()["findings"][0]["kind"], "stuck");
    assert_eq!(amends(&["verify", "-", "--process", "Nil"], text).status, 0);
}

#[test]
fn an_action_called_tick_is_not_the_passing_of_time() {
    let text = "Once = tick.0; Twice = tick.tick.0";
    assert_eq!(traces(&[], text), ["tick tick completed"]);
    for by in ["strong", "weak", "traces"] {
        let ran = amends(&["compare", "-", "--left", "Once", "--by", by], text);
        assert!(ran.status == 1 && !ran.stdout.contains("time"), "{ran:?}");
    }
}

#[test]
fn the_papers_subscripts_and_the_arrows_of_csp_are_read() {
    for (language, text, expected) in [
        ("ccsp", "a -> b → SKIP [] c -> THROW", &["a b completed", "c faulted"][..]),
        ("ccsp", "set A = {a}\n(a ; b) ∥_A (a)", &["a b completed"]),
        ("ccsp", "a ; b ||_{a, b} a ; b", &["a b completed"]),
        ("ccsp", "_a ||_a", &["_a _a completed"]),
        ("bpel0", "{ skip ? rep u : skip }_n ; undo n", &["reply.u completed"]),
        ("bpel0", "{ skip ? rep u : skip }_n ; undo _n", &["reply.u completed"]),
        ("bpel0", "rep a links {l := true} ||_{l} join (l) rep b", &["reply.a reply.b completed"]),
    ] {
        assert_eq!(traces(&["--language", language], text), expected, "{text}");
    }
}

#[test]
fn what_looks_like_a_slip_gets_a_message_that_says_so() {
    for (language, text, severity, words) in [
        ("ccsp", "a -> STOP", "warning", "cCSP has no `STOP`"),
        ("ccsp", "Door = push -> Dorr", "warning", "did you mean `Door`?"),
        ("ccsp", "Order ; Skip", "warning", "did you mean `SKIP`?"),
        ("ccsp", "Lamp = on.off.Lamp", "warning", "on -> off -> Lamp"),
        ("ccsp", "a ∥_A b", "warning", "neither a set nor a channel"),
        ("ccsp", "channel a, b\nP = a -> P", "error", "CSPm"),
        ("ccsp", "P = a -> P ||| b -> P", "error", "CSPm"),
        ("ccsp", "a ; b // why", "error", "a comment starts with `--`"),
    ] {
        let found = &diagnostics(language, text)[0];
        assert!(found["severity"] == severity && found.to_string().contains(words), "{text}: {found}");
    }
    for text in ["Order ; Pay", "a ; \"STOP\"", "RFQ.m ; b"] {
        assert_eq!(diagnostics("ccsp", text), [] as [Value; 0], "{text}");
    }
}
