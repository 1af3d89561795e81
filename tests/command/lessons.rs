//! The lessons: every example opens, every solution passes, and what the student starts from does not.

use crate::examples::assert_opens;
use crate::support::{files, read};
use amends_core::api::*;
use amends_core::unstable::{AnswerForm, TryOut};
use serde_json::Value;
use std::path::PathBuf;

fn index() -> Vec<(PathBuf, Value)> {
    let entries: Vec<Value> = serde_json::from_str(&read("static/lessons/index.json")).unwrap();
    entries
        .into_iter()
        .map(|entry| (format!("static/lessons/{}", entry["file"].as_str().unwrap()).into(), entry))
        .collect()
}

/// Checks the blocks of a lesson, and returns how many examples and exercises it has.
pub fn assert_works(lesson: &Lesson) -> [usize; 2] {
    let mut counts = [0, 0];
    for block in &lesson.blocks {
        match block {
            Block::Example(title, scene) => {
                assert_opens(title, scene);
                counts[0] += 1;
            }
            Block::Exercise { scene, solution } => {
                assert_solvable(scene, solution.as_deref());
                counts[1] += 1;
            }
            _ => {}
        }
    }
    counts
}

fn assert_solvable(scene: &Scene, solution: Option<&str>) {
    let Exercise { task, goal, .. } = scene.exercise.clone().unwrap();
    // A hole is no term in every calculus.
    if !scene.source.contains(Exercise::HOLE) {
        assert_opens(&task, scene);
    }
    assert_eq!(solution.is_none(), goal.form() == AnswerForm::Run, "{task}");
    let flaws = Engine::new().ask(TryOut::new(scene, solution.map(String::from)).unwrap()).unwrap();
    assert!(flaws.is_empty(), "{task}: {flaws:?}");
}

#[test]
fn every_lesson_has_examples_that_open_and_exercises_that_can_be_solved() {
    for (file, entry) in index() {
        let lesson = Lesson::read(&read(&file)).unwrap_or_else(|why| panic!("{file:?}: {why}"));
        assert!(entry["title"] == lesson.title && entry["about"].is_string(), "{file:?}");
        assert!(!assert_works(&lesson).contains(&0), "{file:?}");
    }
}

#[test]
fn every_lesson_is_in_the_index() {
    let mut listed: Vec<PathBuf> = index().into_iter().map(|(file, _)| file).collect();
    listed.push("static/lessons/index.json".into());
    listed.sort();
    assert_eq!(listed, files("static/lessons"));
}

#[test]
fn a_lesson_reads_into_blocks_and_a_flawed_one_is_refused() {
    let lesson =
        Lesson::read("# T\n\nSay `a ** b`\n**twice**.\n\n- one\n- two\n\n## H\n```\nx\n```\n").unwrap();
    let text = |text: &str| Inline::Text(text.into());
    let paragraph = vec![
        text("Say "),
        Inline::Code("a ** b".into()),
        text(" "),
        Inline::Strong("twice".into()),
        text("."),
    ];
    let list = Block::List(vec![vec![text("one")], vec![text("two")]]);
    assert_eq!(
        lesson.blocks,
        [Block::Paragraph(paragraph), list, Block::Heading("H".into()), Block::Code("x".into())]
    );
    for fence in [
        "ccsp example",
        "lotos example\ntitle: t",
        "ccsp exercise\ntask: t",
        "ccsp example\ntitle: t\ntab: x",
    ] {
        assert!(Lesson::read(&format!("# T\n```{fence}\n```\n")).is_err(), "{fence}");
    }
}

#[test]
fn the_lessons_on_encodings_show_the_verdicts_that_they_talk_about() {
    let verdicts = |file: &str| -> Vec<[bool; 3]> {
        let blocks = Lesson::read(&read(format!("static/lessons/{file}.md"))).unwrap().blocks;
        let scenes =
            blocks.iter().filter_map(|it| if let Block::Example(_, scene) = it { Some(scene) } else { None });
        let agrees = |scene: &Scene, calculus| {
            let agreement = Engine::new().ask(Agree::new(scene.subject().encoded_as(Some(calculus))));
            agreement.unwrap().verdict == AgreementVerdict::Agrees
        };
        let calculi = [Language::Webpi, Language::Ccsp, Language::Bpel0];
        scenes.map(|scene| calculi.map(|calculus| agrees(scene, calculus))).collect()
    };
    assert_eq!(verdicts("encodings"), [[true; 3], [true; 3], [false, true, true]]);
    assert_eq!(verdicts("disagreement"), [[true, false, true], [true, false, false], [true, false, true]]);
}
