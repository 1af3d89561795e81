//! Sheets: their Markdown, the rules that an exercise can set, and what their links hold.

use crate::support::{amends, read};
use amends_core::api::*;
use amends_core::unstable::{Answer, Assess, Publish, Published, Purpose};

fn exercise(language: &str, body: &str) -> Scene {
    let sheet = format!("# T\n```{language} exercise\ntask: Do it.\n{body}\n```\n");
    Lesson::read(&sheet).unwrap().exercises()[0].clone()
}

fn assess(set: &Scene, answer: Answer) -> Graded {
    Engine::new().ask(Assess::new(set, answer).unwrap()).unwrap()
}

/// Each answer passes, or fails with a message that has these words.
fn assert_verdicts(set: &Scene, answers: &[(&str, Option<&str>)]) {
    for &(answer, why) in answers {
        let graded = assess(set, Answer::Text(answer.into()));
        assert_eq!(graded.solved, Some(why.is_none()), "{answer}: {graded:?}");
        assert!(graded.message.contains(why.unwrap_or_default()), "{answer}: {graded:?}");
    }
}

fn publish(text: &str, purpose: Purpose) -> Published {
    Engine::new().ask(Publish { text: text.into(), purpose }).unwrap()
}

#[test]
fn a_teachers_markdown_has_links_numbers_tables_and_no_markup_of_its_own() {
    let text = "\u{feff}\r\nWeek 1\r\n===\r\n3. See *this* [page](https://example.org), a <flow>,\r\n   and \
                [that](javascript:alert(1))<!-- note -->.\r\n\r\n| a |\r\n|---|\r\n| `b` |\r\n\r\n> q\r\n";
    let lesson = Lesson::read(text).unwrap();
    let text = |text: &str| Inline::Text(text.into());
    let item = vec![
        text("See "),
        Inline::Emphasis("this".into()),
        text(" "),
        Inline::Link { text: "page".into(), address: "https://example.org".into() },
        text(", a <flow>, and that."),
    ];
    let expected = [
        Block::Items { first: Some(3), items: vec![vec![Block::Paragraph(item)]] },
        Block::Table(vec![vec![vec![text("a")]], vec![vec![Inline::Code("b".into())]]]),
        Block::Quote(vec![Block::Paragraph(vec![text("q")])]),
    ];
    assert_eq!((&*lesson.title, &lesson.blocks[..]), ("Week 1", &expected[..]));
}

#[test]
fn a_flaw_in_a_sheet_is_reported_on_its_own_line() {
    for (text, line, words) in [
        ("Hello", 1, "title"),
        ("# T\n\n```ccsp excercise\n```", 3, "`excercise`"),
        ("# T\n\n```ccsp exercise\ntask: t\ngoal: {\"trace\": []}\n```", 5, "`goal` cannot be read"),
        ("# T\n\n1. x\n   ```ccsp example\n   title: t\n   a ; b\n   ```", 6, "=== source"),
        (&format!("# T\n\n{} deep", ">".repeat(5000)), 3, "nested deeper"),
    ] {
        let problem = &Lesson::read(text).unwrap_err().diagnostics[0];
        assert!(problem.line == line && problem.message.contains(words), "{problem:?}");
    }
}

#[test]
fn a_required_construct_must_be_in_what_runs_and_a_forbidden_one_must_not() {
    let model = "=== solution\n[ book / cancel ; pay / refund ; THROWW ]";
    assert_verdicts(
        &exercise("ccsp", &format!("requires: pay / refund\nforbids: []\n{model}")),
        &[
            ("[ book ÷ cancel ; pay÷refund ; THROWW ]", None),
            ("Pay = pay / refund\nMain = [ book / cancel ; Pay ; THROWW ]", None),
            ("book ; pay ; refund ; cancel -- pay / refund", Some("must use `pay / refund`")),
            ("Unused = pay / refund\nbook ; pay ; refund ; cancel", Some("must use")),
            ("[ book / cancel ; pay / refund ; (THROWW [] THROWW) ]", Some("without `[]`")),
        ],
    );
    assert_verdicts(
        &exercise("webpi", "forbids: |\nrequires: new\n=== solution\n0"),
        &[("(νt) <| 0 ; 0 |>t", None), ("(new t) (0 | <| 0 ; 0 |>t)", Some("without `|`"))],
    );
    assert_verdicts(
        &exercise("bpel", "requires: <scope>\nforbids: flow\n=== solution\n<empty/>"),
        &[
            ("<scope><empty name='flow'/></scope>", None),
            ("<empty><!-- <scope> --></empty>", Some("must use")),
            ("<scope><flow><empty/></flow></scope>", Some("without `flow`")),
        ],
    );
}

#[test]
fn an_answer_keeps_its_context_and_stays_in_the_hole() {
    assert_verdicts(
        &exercise("ccsp", "forbids: ;\n=== source\na ; ___ -- here\n=== solution\n(a ; b) [] c"),
        &[
            ("a ; ___", Some("in place of")),
            ("(a ; b) [] c", Some("must stay")),
            ("a ; b [] c", Some("reaches out")),
            ("a ; (b ; SKIP)", Some("without `;`")),
        ],
    );
    assert_verdicts(
        &exercise("ccsp", "=== source\n(a ; ___) ; d\n=== solution\na ; (b [] c) ; d"),
        &[
            ("( a;\n(b [] c) -- mine\n);d", None),
            ("(a ; SKIP) ; (b [] c) ; d", Some("close just what it opens")),
        ],
    );
    assert_verdicts(
        &exercise("bpel", "=== source\n<sequence>___<exit/></sequence>\n=== solution\n<exit/>"),
        &[("<sequence>\n  <empty/>\n  <exit/>\n</sequence>", None), ("<exit/>", Some("must stay"))],
    );
}

#[test]
fn a_given_process_is_the_model_where_there_is_no_other() {
    let set = exercise("ccsp", "=== given\n<invoke partnerLink='p' operation='o'/>");
    assert_eq!(set.exercise.as_ref().unwrap().given.as_ref().unwrap().language, Language::Bpel);
    assert_verdicts(&set, &[("invoke.p.o", None), ("SKIP", Some("should"))]);
}

#[test]
fn a_property_is_checked_and_a_run_shows_why_it_fails() {
    let set = exercise("ccsp", "holds: AF {ship}\nfails: AF {pay}");
    assert_verdicts(
        &set,
        &[("(pay [] SKIP) ; ship", None), ("pay ; ship", Some("should not")), ("pay", Some("`ship`"))],
    );
    let graded = assess(&set, Answer::Text("ship [] pay".into()));
    assert_eq!(graded.evidence.unwrap().events, ["pay"]);
}

#[test]
fn a_formula_must_hold_of_just_one_of_the_two_terms() {
    let set =
        exercise("ccsp", "goal: distinguish\n=== source\na ; (b [] c)\n=== second\n(a ; b) [] (a ; c) [] a");
    for (formula, solved) in [
        ("AF {b | c}", true),
        ("!AF {b | c}", true),
        ("[a]<b>tt", true),
        ("<d>tt", false),
        ("EF {b}", false),
        ("AF {b}", false),
    ] {
        assert_eq!(assess(&set, Answer::Formula(formula.into())).solved, Some(solved), "{formula}");
    }
}

#[test]
fn a_state_after_the_last_event_must_be_reached_by_the_same_events() {
    let run = |set: &Scene, trace: &str| {
        let (events, end) = Goal::read_trace(trace);
        Engine::new().ask(Replay::new(set.subject(), events, end)).unwrap().steps
    };
    for (source, goal, answer, solved) in [
        ("(left ; a) [] (right ; b)", "right b", "left a", false),
        ("(left ; a) [] (right ; b)", "right b completed", "left a completed", false),
        ("a || b", "a b completed", "b a completed", true),
        ("(a [] b) ; c", "a", "b", true),
    ] {
        let mut set = exercise("ccsp", &format!("goal: {{\"state\": []}}\n=== source\n{source}"));
        set.exercise.as_mut().unwrap().goal = Goal::State(run(&set, goal));
        assert_eq!(assess(&set, Answer::Run(run(&set, answer))).solved, Some(solved), "{source}: {answer}");
    }
}

#[test]
fn a_run_of_another_calculus_is_no_answer() {
    let mut set =
        exercise("bpel", "goal: {\"state\": [0]}\n=== source\n<invoke partnerLink='p' operation='o'/>");
    set.fix_exercise_start();
    let mut shown = Answer::Run(vec![0]).placed_in(&set);
    assert_eq!(Answer::shown_in(&shown, &set), Some(Answer::Run(vec![0])));
    shown.encoding = Some(Language::Ccsp);
    assert_eq!(Answer::shown_in(&shown, &set), None);
    assert_eq!(shown.as_set(), set);
}

const WITH_SECRETS: &str = r#"---
answers: secret0
---
# Week 2
<!-- secret1 -->
Text <!-- secret2 --> here.

> 1. First:
>    ```ccsp exercise
>    task: Repair it.
>    === source
>    a
>    === solution
>    secret3
>    === Solution
>    secret4
>    ```
> 2. Then rest.

```ccsp exercise
task: Match it.
goal: {"related": {"source": "secret5", "language": "ccsp", "holds": ["weak"]}}
```

```ccsp exercise
task: Get there.
goal: {"state": [1]}
=== source
(a ; c) [] (b ; d)
```

```ccsp exercise
task: Have these.
goal: {"traces": ["a completed"]}
requires: ;
=== solution
a ; SKIP -- secret6
```
"#;

#[test]
fn a_homework_holds_no_solution_and_keeps_all_that_a_student_needs() {
    let ran = amends(&["link", "-", "--homework", "--json"], WITH_SECRETS);
    let copy = amends(&["open", ran.json()["url"].as_str().unwrap()], "").stdout;
    assert!(!copy.contains("secret") && !copy.contains("[1]"), "{copy}");
    let (own, students) = (Lesson::read(WITH_SECRETS).unwrap(), Lesson::read(&copy).unwrap());
    assert_eq!(students.blocks.len(), own.blocks.len(), "{copy}");
    assert_eq!(students.exercises().len(), 4, "{copy}");
    for (own, students) in own.exercises().into_iter().zip(students.exercises()) {
        let [asked, copied] = [own, students].map(|scene| scene.exercise.clone().unwrap());
        assert_eq!(
            (&own.source, asked.task, asked.requires),
            (&students.source, copied.task, copied.requires)
        );
        assert!(copied.homework && asked.goal.form() == copied.goal.form());
    }
    assert!(copy.contains("a completed") && copy.contains("\"state\":\""), "{copy}");
    assert_eq!(assess(students.exercises()[3], Answer::Text("a ; SKIP".into())).solved, None);
}

#[test]
fn a_practice_sheet_is_the_teachers_text_without_the_comments() {
    let file = "static/sheets/first.md";
    let ran = amends(&["link", file, "--json"], "").json();
    let copy = Scene::from_link(ran["url"].as_str().unwrap()).unwrap().scene.sheet.unwrap();
    assert_eq!(ran["warnings"].as_array().unwrap().len(), 0, "{ran}");
    assert!(Lesson::read(&copy) == Lesson::read(&read(file)) && !copy.contains("<!--"));
}

#[test]
fn an_exercise_that_is_solved_already_or_cannot_be_solved_is_reported() {
    for (body, words) in [
        ("=== source\na ; SKIP\n=== solution\na", "solved before"),
        ("goal: {\"traces\": [\"b completed\"]}\n=== solution\na", "does not pass"),
        ("forbids: ;\n=== solution\na ; b", "does not pass"),
        ("=== solution\na ;", "has an error"),
        ("goal: {\"run\": \"b\"}\n=== source\na", "No run has"),
        ("holds: AF (\n=== source\na", "cannot be checked"),
        ("=== context\na\n=== solution\nb", "one hole"),
        ("goal: distinguish\n=== source\na [] a\n=== second\na", "no formula tells"),
        ("hnt: x\n=== solution\na", "`hnt` means nothing"),
    ] {
        let sheet = format!("# T\n```ccsp exercise\ntask: t\n{body}\n```\n");
        let warnings = publish(&sheet, Purpose::Practice).warnings;
        assert!(warnings.len() == 1 && warnings[0].message.contains(words), "{body}: {warnings:?}");
    }
}

#[test]
fn every_live_block_of_the_course_is_written_so_that_it_reads_back() {
    for file in crate::support::files("static/lessons").iter().filter(|file| !file.ends_with("index.json")) {
        for block in Lesson::read(&read(file)).unwrap().live_blocks() {
            let written = match block {
                Block::Example(title, scene) => scene.to_example(title),
                Block::Exercise { scene, solution } => scene.to_exercise(solution.as_deref()),
                _ => unreachable!(),
            };
            assert_eq!(&Lesson::read(&format!("# T\n{written}")).unwrap().blocks[0], block, "{file:?}");
        }
    }
}
