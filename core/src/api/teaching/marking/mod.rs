//! Marks the answers of a class to a sheet.

mod csv;
pub(crate) mod hand_in;
mod papers;

use super::answer::Answer;
use super::assess::Assess;
use super::budget::{MAX_STATES, assess_within};
use super::try_out::is_about_the_exercise;
use crate::api::engine::Context;
use crate::api::{Lesson, Mismatch, Rejection, Scene};
use papers::{Entry, Sorter};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// Asks for the marks of a class.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MarkSheet {
    /// The teacher's Markdown, with its goals.
    pub sheet: String,
    pub files: Vec<Submitted>,
    /// The most states that a search may store for one answer.
    pub max_states: u32,
}

/// A file in the folder of answers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Submitted {
    /// From that folder, with `/` between names. A path that ends in `/` is a folder, which may be empty.
    pub path: String,
    /// Its text, or why it could not be read.
    pub content: Result<String, String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Marks {
    pub title: String,
    /// The task of each exercise.
    pub tasks: Vec<String>,
    pub students: Vec<Student>,
    /// The files that belong to no student.
    pub ignored: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Student {
    pub name: String,
    /// The file or the folder that the answers came from.
    pub path: String,
    /// One for each exercise.
    pub answers: Vec<Marked>,
    /// What is odd about the student's files.
    pub notes: Vec<String>,
}

/// One answer with its mark.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Marked {
    pub standing: Standing,
    /// Why it earns no point, with notation between backticks.
    pub reason: Option<String>,
    pub counterexample: Option<Mismatch>,
    pub answer: Option<Answer>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    Right,
    Wrong,
    /// A limit, or a flaw of the exercise, leaves it for the teacher to look at.
    Unknown,
    Missing,
}

impl Standing {
    /// Whether it earns the point. `None` if there is no answer.
    pub fn mark(self) -> Option<bool> {
        match self {
            Standing::Right => Some(true),
            Standing::Wrong | Standing::Unknown => Some(false),
            Standing::Missing => None,
        }
    }

    pub fn sign(self) -> &'static str {
        match self {
            Standing::Right => "✓",
            Standing::Wrong => "✗",
            Standing::Unknown => "?",
            Standing::Missing => "–",
        }
    }
}

impl Student {
    pub fn points(&self) -> usize {
        self.answers.iter().filter(|answer| answer.standing == Standing::Right).count()
    }
}

impl MarkSheet {
    pub fn new(sheet: String, files: Vec<Submitted>) -> MarkSheet {
        MarkSheet { sheet, files, max_states: MAX_STATES }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Marks, Rejection> {
        let lesson = Lesson::read(&self.sheet)?;
        let scenes = lesson.exercises();
        let exercises = || scenes.iter().filter_map(|scene| scene.exercise.as_ref());
        if scenes.is_empty() {
            return Err(Rejection::because("sheet", "this sheet has no exercise to mark"));
        }
        if exercises().any(|exercise| exercise.homework) {
            let message =
                "this is the students' copy of a homework; marking needs the sheet with its solutions";
            return Err(Rejection::because("sheet", message));
        }
        let (papers, ignored) = Sorter { title: &lesson.title, exercises: &scenes }.sort(&self.files);
        // Many students give the same answer.
        let mut known = FxHashMap::<(usize, Option<Entry>), Marked>::default();
        let mut students = Vec::new();
        for paper in papers {
            let mut answers = Vec::new();
            for (at, entry) in paper.entries.into_iter().enumerate() {
                let key = (at, entry.clone());
                let marked = match known.get(&key) {
                    Some(marked) => marked.clone(),
                    None => self.mark(entry, scenes[at], cx).await,
                };
                answers.push(marked.clone());
                known.insert(key, marked);
            }
            students.push(Student { name: paper.name, path: paper.path, answers, notes: paper.notes });
        }
        let tasks = exercises().map(|exercise| exercise.task.clone()).collect();
        Ok(Marks { title: lesson.title.clone(), tasks, students, ignored })
    }

    async fn mark(&self, entry: Option<Entry>, set: &Scene, cx: &Context) -> Marked {
        let missing =
            Marked { standing: Standing::Missing, reason: None, counterexample: None, answer: None };
        let question = match entry {
            Some(Ok(answer)) => Assess::new(set, answer),
            Some(Err(why)) => return Marked { standing: Standing::Wrong, reason: Some(why), ..missing },
            None => None,
        };
        let Some(question) = question else { return missing };
        let given = Marked { answer: Some(question.answer.clone()), ..missing };
        let because = |standing, reason: String| Marked { standing, reason: Some(reason), ..given.clone() };
        match assess_within(question, self.max_states, cx).await {
            Ok(graded) => match graded.solved {
                Some(true) => Marked { standing: Standing::Right, ..given },
                Some(false) => Marked {
                    counterexample: graded.evidence.clone(),
                    ..because(Standing::Wrong, graded.reason())
                },
                None => because(Standing::Unknown, graded.reason()),
            },
            Err(why) if is_about_the_exercise(&why) => because(Standing::Unknown, why.to_string()),
            Err(why) => because(Standing::Wrong, format!("There is an error at {why}.")),
        }
    }
}
