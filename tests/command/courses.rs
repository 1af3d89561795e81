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
        ("webpi", "event b\n(x)(⟨| a().0 ; b<> |⟩_x | x<>) | b().0", &["b completed"]),
        ("webpi", "event b\n(x, y) <| a().0 ; b<> |>_{x} | x<> | b().0", &["stuck"]),
        ("webpi", "event b\n<| a().0 ; b<> |>_x | _x<> | b().0", &["b completed"]),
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
        ("webpi", "ā<z> | a(y).0", "warning", "`ā` is another name than `a`"),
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

#[test]
fn every_term_as_courses_write_it_has_its_listed_states_with_no_language_named() {
    for case in cases("notation.json") {
        let found = amends(&["explore", "-", "--json"], case["source"].as_str().unwrap()).json();
        assert_eq!(
            [&found["states"], &found["final"]],
            [&case["states"], &case["final"]],
            "{}",
            case["source"]
        );
    }
}

#[test]
fn where_the_language_is_in_doubt_the_other_is_offered() {
    for (text, arguments, offer) in [
        ("Lamp = on.off.Lamp", &[][..], "as CCS; --language ccsp"),
        ("ā<z> | a(y).0", &[], "as π-calculus; --language webpi"),
        ("a<z> | a(y).0", &[], "as webπ∞; --language pi"),
        ("a<z>.b<> | a(y).0", &["--language", "webpi"], "as webπ∞; --language pi"),
        ("a ; b", &[], ""),
        ("a || b", &[], ""),
        ("a<z> | a(y).0", &["--language", "webpi"], ""),
    ] {
        let ran = amends(&[&["check", "-"], arguments].concat(), text);
        assert!(ran.stderr.contains(offer) && ran.stderr.is_empty() == offer.is_empty(), "{text}: {ran:?}");
    }
}

#[test]
fn the_encoding_of_the_pi_calculus_is_checked_by_its_barbs() {
    for (text, verdict) in [
        ("a<x>.b<y>.0 | b(z).0", "agrees"),
        ("(new r) a<r>.r(v).v<> | !a(c).c<ok> | a(c).0 + b().0", "agrees"),
        ("P(x) = a(y).x<y>\n(new y)(P(y) + b().0 | a<c> | y(z).[z=c]ok<>)", "agrees"),
        ("!(new z) a<z>.z() | a(x).x<>.ok<>", "agrees"),
        ("a<x>.ok<> | a().0", "differs"),
        ("a<x> | a().0 | a(y).ok<>", "differs"),
        ("a<>.b<> + c().0", "inexpressible"),
        ("tau.b<> + c().0", "inexpressible"),
    ] {
        let found = &amends(&["agree", "-", "--language", "pi", "--json"], text).json()["webpi"];
        assert_eq!([&found["verdict"], &found["relation"]], [verdict, "barbed"], "{text}: {found}");
    }
    let wrong = amends(&["agree", "-"], "a<x>.ok<> | a().0");
    assert!(wrong.stdout.contains("only webπ∞ can come to send on ok"), "{wrong:?}");
}

#[test]
fn two_terms_of_the_pi_calculus_are_compared_by_their_labelled_transitions() {
    for (left, right, by, holds) in [
        ("a<b>.0", "a<c>.0", "strong", false),
        ("tau.a<b>", "a<b>", "weak", true),
        ("a(x).0", "a(x).(new z)[z=b]c<>", "strong", true),
        ("a(x).x<>.L", "a(x).(x<>.R + b<>)", "simulation", true),
        ("a(x).(x<> + b<>)", "a(x).x<> + a(x).b<>", "weak-simulation", false),
        ("a(x).(x<> + b<>)", "a(x).x<> + a(x).b<>", "traces", true),
        ("a(x).a(y).0", "a(x).a(y).[x=y]b<>", "prefixes", false),
        ("a(x).a(y).0", "a(x).a(y).(new z) z<x, y, b>", "branching", true),
        ("a<b>", "tau.a<c>.d<>", "barbed", true),
        ("a<b>", "a(b)", "barbed", false),
    ] {
        let text = format!("L = {left}\nR = {right}");
        let ran = amends(&["compare", "-", "--language", "pi", "--left", "L", "--by", by, "--json"], &text);
        assert_eq!(ran.json()["holds"], holds, "{by} in {text}");
    }
    assert_eq!(amends(&["compare", "-", "--to", "webpi", "--by", "barbed"], "a<b>.c<> | a(x).0").status, 0);
}
