//! What the stepper says of a step: its meaning, its laws, and the names that it leaves.

use crate::support::{files, read};
use amends_core::api::{Engine, Language, Move, Options, Step, Stepped, Style, Subject};
use std::collections::BTreeSet;

fn term(text: &str) -> Subject {
    Subject::new(text, Language::Webpi)
}

fn process(path: &str, calculus: Option<Language>, style: Style) -> Subject {
    let mut subject = Subject::new(read(path), Language::Bpel).encoded_as(calculus);
    subject.options = Options::default().with_style(style);
    subject
}

/// Takes for each word the first step that has it in its rule and subject, or in its meaning.
fn after(subject: &Subject, words: &[&str]) -> Stepped {
    let engine = Engine::new();
    let mut stepped = engine.ask(Step::new(subject.clone(), Vec::new())).unwrap();
    for word in words {
        let fits = |step: &Move| format!("{} {} {:?}", step.rule, step.subject, step.meaning).contains(word);
        let position =
            stepped.next.iter().position(fits).unwrap_or_else(|| panic!("no {word} in {:?}", stepped.next));
        stepped =
            engine.ask(Step::new(subject.clone(), [stepped.steps, vec![position as u32]].concat())).unwrap();
    }
    stepped
}

fn meanings(steps: &[Move]) -> Vec<&str> {
    steps.iter().map(|step| step.meaning.as_deref().unwrap_or_default()).collect()
}

#[test]
fn the_sagas_fault_is_told_in_the_words_of_the_process() {
    let saga = process("static/examples/start/saga.bpel", Some(Language::Webpi), Style::Simple);
    let stepped = after(&saga, &["", "", "", "is true", "", "", ""]);
    let expected = [
        "order arrives from client",
        "book is invoked on hotel",
        "book is invoked on airline",
        "$declined is true, so CardDeclined is thrown",
        "the body of Trip is stopped",
        "to undo Flight, cancel is invoked on airline",
        "to undo Hotel, cancel is invoked on hotel",
    ];
    assert_eq!(meanings(&stepped.history), expected);
}

#[test]
fn a_shared_definition_says_whose_handler_it_installs() {
    for calculus in [Language::Webpi, Language::Bpel0] {
        let saga = process("static/examples/start/saga.bpel", Some(calculus), Style::Full);
        let history = after(&saga, &[""; 9]).history;
        assert!(meanings(&history).contains(&"Hotel's handler is installed"), "{:?}", meanings(&history));
    }
}

#[test]
fn every_step_of_a_process_and_its_encodings_has_a_meaning_of_its_own() {
    let encodings = [
        (Language::Webpi, Style::Simple),
        (Language::Webpi, Style::Full),
        (Language::Ccsp, Style::Simple),
        (Language::Bpel0, Style::Simple),
    ];
    let paths = files("tests/cases/bpel").into_iter().chain(files("static/examples/bpel"));
    for (seed, path) in paths.filter(|path| path.extension().is_some_and(|it| it == "bpel")).enumerate() {
        for (calculus, style) in encodings
            .map(|(calculus, style)| (Some(calculus), style))
            .into_iter()
            .chain([(None, Style::Full)])
        {
            let mut request = Step::new(process(path.to_str().unwrap(), calculus, style), Vec::new());
            request.subject.options.partner_faults = seed % 3 == 0;
            request.random = Some(seed as u32);
            let engine = Engine::new();
            let Ok(run) = engine.ask(request.clone()) else { continue };
            for taken in 0..run.steps.len().min(60) {
                let next =
                    engine.ask(Step::new(request.subject.clone(), run.steps[..taken].into())).unwrap().next;
                let distinct = BTreeSet::from_iter(meanings(&next));
                assert!(
                    distinct.len() == next.len() && !distinct.contains(""),
                    "{path:?} {calculus:?} {next:#?}"
                );
            }
        }
    }
}

#[test]
fn steps_of_a_plain_term_that_read_alike_are_told_apart_by_what_follows() {
    let sorted =
        |subject| BTreeSet::from_iter(after(&subject, &[]).next.into_iter().filter_map(|step| step.meaning));
    assert_eq!(sorted(term("a<> (+) b<> | c<> | c().0")), ["then a<>".into(), "then b<>".into()].into());
    assert_eq!(sorted(term("x<a> | x<b> | x(u).u<>")), ["then a<>".into(), "then b<>".into()].into());
    assert_eq!(sorted(Subject::new("(a ; b) [] (a ; c)", Language::Ccsp)).len(), 2);
}

#[test]
fn the_laws_that_act_with_a_step_are_named() {
    for (text, expected) in [
        ("a<> | a().b<>", ""),
        ("a<> | <| a().(b<> | c().0) ; 0 |>t", "floating"),
        ("a<> | <| a().b<> ; 0 |>t", "floating, commit"),
        ("a<> | <| a().0 | c().0 ; 0 |>t", ""),
        ("A = <| c().0 ; 0 |>\na<> | <| a().A ; 0 |>t", "flattening, commit"),
        ("t<> | <| a().0 ; b<> |>t", ""),
        ("(new k) a<k> | a(u).u<>", "scope extrusion"),
        ("<| [e].(a<> (+) b<>) ; 0 |>t", ""),
    ] {
        assert_eq!(after(&term(text), &[""]).history[0].laws.join(", "), expected, "{text}");
    }
    let floating = term(&read("static/examples/webpi/floating.webpi"));
    assert_eq!(after(&floating, &[]).opening_laws, ["flattening", "floating"]);
    assert_eq!(after(&term("<| 0 ; a<> |>t"), &[]).opening_laws, ["commit"]);
}

#[test]
fn a_private_name_keeps_its_own_spelling_and_place() {
    let text = "(new hotel, flight)(<| ok().booked<> ; undo<> |>hotel\n| <| ok().booked<> ; undo<> |>flight\n\
                | hotel<> | go().flight<> | go<>)";
    let stepped = after(&term(text), &["FAIL hotel", "COM go"]);
    assert!(
        stepped.term.text.contains("|>flight") && !stepped.term.text.contains("hotel"),
        "{}",
        stepped.term.text
    );
    let [last] = &stepped.next[..] else { panic!("{:?}", stepped.next) };
    assert_eq!(last.subject, "flight");
    assert!(text[..last.origins[0].end as usize].ends_with("|>flight"));
}

#[test]
fn a_copy_of_a_name_keeps_its_number_when_the_first_is_gone() {
    let text = "A(go) = (new k)(go().k<> | k().0)\nA(a) | A(b) | a<> | b<>";
    let stepped = after(&term(text), &["COM a", "COM k", "COM b"]);
    let subjects = BTreeSet::from([&*stepped.history[1].subject, &stepped.next[0].subject]);
    assert_eq!(subjects, ["k", "k_2"].into());
}

#[test]
fn a_state_is_shown_with_the_abbreviations_of_its_program() {
    let stepped = after(&term("[a].([b].0 (+) c<>)"), &[""]);
    assert_eq!(stepped.term.text, "world<> | ([b].0 (+) c<>)");
}
