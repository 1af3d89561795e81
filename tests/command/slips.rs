//! Small slips in what people type: each is forgiven, or is named where it is.

use crate::support::amends;
use amends_core::api::{Check, Engine, Language, Run, Scenario, Subject};

const PROCESS: &str = "<sequence>
  <if name='check'>
    <condition>$a > 1</condition>
    <sequence>
      <invoke partnerLink='p' operation='o'/>
      <empty/>
    </sequence>
  </if>
</sequence>";

/// Every message about the text, each after its line.
fn problems(text: &str, language: Language) -> Vec<String> {
    let checked = Engine::new().ask(Check::new(Subject::new(text, language)));
    let found = checked.map_or_else(|rejection| rejection.diagnostics, |checked| checked.diagnostics);
    found.iter().map(|problem| format!("{}: {}", problem.line, problem.message)).collect()
}

#[test]
fn a_lost_bracket_is_named_on_its_own_line() {
    for (whole, broken, wanted) in [
        ("</if>", "</if", "8: expected `>` to end `</if`"),
        ("'check'>", "'check'", "2: expected `>` to end `<if`"),
        ("'o'/>", "'o'/", "5: expected `>` to end `<invoke`"),
        ("    <sequence>", "    <sequence", "4: expected `>` to end `<sequence`"),
        ("<if", "if", "2: expected `<` before `if`"),
        ("    <sequence>", "    sequence>", "4: expected `<` before `sequence`"),
        ("<condition>", "condition>", "3: expected `<` before `condition`"),
        ("</condition>", "/condition>", "3: expected `<` before `/condition`"),
        ("\n</sequence>", "\n/sequence>", "9: expected `<` before `/sequence`"),
        ("<invoke", "invoke", "5: the text `invoke"),
    ] {
        for line_end in ["\n", "\r\n"] {
            let found = problems(&PROCESS.replace(whole, broken).replace('\n', line_end), Language::Bpel);
            assert!(found.iter().any(|problem| problem.starts_with(wanted)), "{broken}: {found:?}");
        }
    }
    assert!(problems(PROCESS, Language::Bpel).iter().all(|problem| !problem.contains("expected")));
}

#[test]
fn a_scenario_may_have_comments_trailing_commas_and_a_time_in_quotes() {
    let strict = r#"{"steps": [{"wait_ms": 500, "send": "a", "value": "// ,] \\\" /* #"}]}"#;
    let loose = r#"// Zürich
        {"steps": [{"wait_ms": "500", /* é */ "send": "a", "value": "// ,] \\\" /* #",}, // last
        ],}"#;
    assert_eq!(Scenario::read(loose).unwrap(), Scenario::read(strict).unwrap());
    let error =
        &Scenario::read("/* é\n */ {\"steps\": [{\"wait_ms\": \"soon\"}]}").unwrap_err().diagnostics[0];
    assert_eq!((error.line, &*error.message), (2, "expected a number, found `\"soon\"`"));
}

#[test]
fn a_filter_or_an_expectation_takes_20_and_20_0_for_the_same_number() {
    let process = "<sequence>
        <receive partnerLink='c' operation='ask' variable='x' createInstance='yes'/>
        <invoke partnerLink='p' operation='price' inputVariable='x' outputVariable='y'/>
        <reply partnerLink='c' operation='ask' variable='y'/></sequence>";
    for (sent, wanted) in [("20", "7.0"), ("\"20.00\"", "7"), ("200", "8"), ("2", "8")] {
        let scenario = format!(
            r#"{{"steps": [{{"send": "ask", "value": {sent}, "expect": {wanted}}}], "partners": [
                {{"operation": "price", "when": 20.0, "value": 7}}, {{"operation": "price", "value": 8}}]}}"#
        );
        let played = Engine::new().ask(Run::new(Subject::new(process, Language::Bpel), scenario)).unwrap();
        assert_eq!(played.met, [Some(true)], "{sent}: {:?}", played.replies);
    }
}

#[test]
fn the_limit_on_brackets_that_a_message_cites_is_the_true_one() {
    for (language, open, inside) in [(Language::Ccsp, "(", "a"), (Language::Ccsp, "(a ; ", "a")] {
        let nested = |depth: usize| {
            let text = format!("{}{inside}{}", open.repeat(depth), ")".repeat(depth));
            amends(&["check", "-", "--language", language.name(), "--json"], text).json()["diagnostics"]
                .clone()
        };
        let refusal = nested(600);
        let cited = refusal[0]["message"]
            .as_str()
            .unwrap()
            .split(' ')
            .find_map(|word| word.parse::<usize>().ok())
            .unwrap();
        assert_eq!(
            (nested(cited)[0].is_null(), nested(cited + 1)[0].is_null()),
            (true, false),
            "{open} {refusal}"
        );
    }
}

#[test]
fn standard_input_is_one_file() {
    let ran = amends(&["compare", "-", "-", "--by", "traces"], "a ; b");
    assert!(ran.status == 2 && ran.stderr.contains("only once"), "{ran:?}");
}

#[test]
fn an_archive_is_not_taken_for_a_term() {
    let ran = amends(&["check", "-"], "PK\u{3}\u{4}\u{14}\0\0\0");
    assert!(ran.status == 2 && format!("{ran:?}").contains("a ZIP archive"), "{ran:?}");
}
