//! What scripts rely on: exit statuses, JSON, pipes and limits.

use crate::support::{amends, root, shell};
use serde_json::json;

const SAGA: &str = "static/examples/start/saga.bpel";
const LOOP: &str = "static/examples/bpel/loop.bpel";
/// Endlessly many states, and no end.
const GROWS: &str = "a<> | !a().(a<> | b<>)";

#[test]
fn unusable_input_gets_status_2_and_what_check_prints_from_every_command() {
    let broken = "<process>\n  <sequence>\n</process>";
    let checked = amends(&["check", "-", "--json"], broken);
    let error = checked.json()["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["severity"] == "error")
        .cloned();
    assert_eq!((checked.status, &error.unwrap()["line"]), (2, &json!(3)));
    for command in
        [&["encode", "--to", "webpi"][..], &["traces"], &["explore"], &["agree"], &["traces", "--as", "ccsp"]]
    {
        let ran = amends(&[command, &["-", "--json"]].concat(), broken);
        assert_eq!((ran.status, &ran.stdout, &*ran.stderr), (2, &checked.stdout, ""), "{command:?}");
    }
}

#[test]
fn a_request_that_makes_no_sense_gets_status_2_and_a_diagnostic() {
    for (arguments, code) in [
        (&["check", "no-such-file.bpel"][..], "file"),
        (&["check", "static"], "file"),
        (&["traces", SAGA, "--as", "lotos"], "usage"),
        (&["explore", SAGA, "--max-states", "0"], "usage"),
        (&["traces", SAGA, "--bound", "4000000000"], "limit"),
        (&["agree", "-", "--language", "ccsp"], "encoding"),
        (&["encode", "-", "--language", "ccsp", "--to", "webpi"], "encoding"),
        (&["open", "https://example.org/#top"], "link"),
    ] {
        let ran = amends(&[arguments, &["--json"]].concat(), "a ; b");
        assert_eq!((ran.status, &ran.json()["diagnostics"][0]["code"]), (2, &json!(code)), "{arguments:?}");
        let ran = amends(arguments, "a ; b");
        assert!(ran.status == 2 && ran.stdout.is_empty() && ran.stderr.starts_with("error"), "{ran:?}");
    }
}

#[test]
fn an_error_is_shown_in_its_line_without_colour() {
    let ran = amends(&["check", "-", "--language", "ccsp"], "a ;\r\nété ; ; b\r\n");
    assert!(
        ran.stderr.contains("<stdin>:2:7") && ran.stderr.contains("2 | été ; ; b\n  |       ^"),
        "{ran:?}"
    );
    assert!(!ran.stderr.contains('\u{1b}') && !amends(&["agree", SAGA], "").stdout.contains('\u{1b}'));
}

#[test]
fn a_search_that_hits_its_limit_gets_status_3() {
    for command in ["explore", "traces"] {
        let ran = amends(&[command, "-", "--max-states", "3", "--json"], "a ; b ; c ; d ; e");
        assert_eq!((ran.status, &ran.json()["complete"]), (3, &json!(false)), "{command}");
    }
    let ran = amends(&["explore", "-", "--max-states", "50", "--json"], GROWS);
    assert_eq!((ran.status, &ran.json()["states"]), (3, &json!(50)));
    let ran = amends(&["agree", SAGA, "--max-states", "3", "--json"], "");
    assert_eq!((ran.status, &ran.json()["webpi"]["verdict"]), (3, &json!("unknown")));
}

#[test]
fn the_printed_encoding_differs_with_status_1_and_a_witness() {
    let ran = amends(&["agree", SAGA, "--printed", "--json"], "");
    let found = ran.json();
    assert_eq!(
        (ran.status, &found["webpi"]["verdict"], &found["ccsp"]["verdict"]),
        (1, &json!("differs"), &json!("agrees"))
    );
    assert!(found["webpi"]["witness"]["events"].is_array() && found["webpi"]["witness"]["end"].is_string());
}

#[test]
fn an_answer_has_a_bound_only_if_it_rests_on_one() {
    for command in [&["traces"][..], &["explore"], &["encode", "--to", "webpi"]] {
        let bound = |file| {
            amends(&[command, &[file, "--bound", "3", "--json"]].concat(), "").json().get("bound").cloned()
        };
        assert_eq!([bound(LOOP), bound(SAGA)], [Some(json!(3)), None], "{command:?}");
    }
    assert!(amends(&["agree", LOOP, "--to", "webpi"], "").stdout.contains("agrees up to 2 rounds"));
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let ran = shell("echo 'a || b || c || d || e || f || g || h' | amends traces - | head -n 1", &root());
    assert_eq!((ran.status, &*ran.stdout, &*ran.stderr), (0, "a b c d e f g h completed\n", ""));
}

#[test]
fn deep_and_endless_input_is_refused_within_a_gibibyte() {
    let deep = |open: &str, language| {
        format!("yes '{open}' | head -n 100000 | amends check - --language {language}")
    };
    let lines = [deep("(", "webpi"), deep("(", "ccsp"), deep("(", "bpel0"), deep("<sequence>", "bpel")];
    for line in lines.iter().map(String::as_str).chain(["yes | amends check -"]) {
        let ran = shell(&format!("ulimit -v 1048576; {line} --json"), &root());
        assert_eq!((ran.status, &ran.json()["diagnostics"][0]["code"]), (2, &json!("limit")), "{line}");
    }
}

#[test]
fn every_command_has_help_with_an_example_and_is_completed() {
    let (help, completions) = (amends(&["--help"], ""), amends(&["completions", "bash"], "").stdout);
    let listed = help
        .stdout
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(commands.contains(&"agree"));
    for command in commands.into_iter().filter(|command| !["help", ""].contains(command)) {
        let ran = amends(&[command, "--help"], "");
        let examples = ran.stdout.split_once("Example").map_or("", |(_, examples)| examples);
        assert!(ran.status == 0 && examples.contains(&format!("amends {command}")), "{command}");
        assert!(completions.contains(&format!("amends,{command})")), "{command}");
    }
}
