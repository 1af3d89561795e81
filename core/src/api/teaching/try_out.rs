//! Tries an exercise before it is shared: its model answer passes, and its starting text does not.

use super::answer::Answer;
use super::assess::Assess;
use super::budget::{MAX_STATES, assess_within};
use super::exercise::AnswerForm;
use crate::api::engine::Context;
use crate::api::{Compare, Exercise, Goal, Graded, Input, Rejection, Relation, Replay, Scene, Subject};
use serde::{Deserialize, Serialize};

/// Asks what is wrong with an exercise. The answer has a sentence for each flaw.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TryOut {
    pub exercise: Exercise,
    pub start: Subject,
    /// The text or the formula that is meant to solve it.
    pub solution: Option<String>,
}

impl TryOut {
    /// `None` for a scene that has no exercise.
    pub fn new(set: &Scene, solution: Option<String>) -> Option<TryOut> {
        Some(TryOut { exercise: set.exercise.clone()?, start: set.exercise_start(), solution })
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Vec<String>, Rejection> {
        if self.exercise.homework {
            return Ok(Vec::new());
        }
        let mut flaws = Vec::from_iter(self.flaw_of_start(cx).await);
        flaws.extend(self.flaw_of_model(cx).await);
        flaws.dedup();
        Ok(flaws)
    }

    async fn assess(&self, answer: Answer, cx: &Context) -> Result<Graded, Rejection> {
        let question = Assess { exercise: self.exercise.clone(), start: self.start.clone(), answer };
        assess_within(question, MAX_STATES, cx).await
    }

    async fn flaw_of_start(&self, cx: &Context) -> Option<String> {
        let form = self.exercise.goal.form();
        let untouched = match form {
            AnswerForm::Text if self.start.text.trim().is_empty() => return None,
            AnswerForm::Text => Answer::Text(self.start.text.clone()),
            AnswerForm::Run => Answer::Run(Vec::new()),
            AnswerForm::Formula => return None,
        };
        match self.assess(untouched, cx).await {
            Ok(Graded { solved: Some(true), .. }) => {
                Some("It is solved before the student has done anything.".into())
            }
            Ok(_) => None,
            Err(why) if is_about_the_exercise(&why) => Some(why.to_string()),
            // Mending an error may be the very task.
            Err(_) if form == AnswerForm::Text => None,
            Err(why) => Some(format!("The text to step has an error at {why}.")),
        }
    }

    async fn flaw_of_model(&self, cx: &Context) -> Option<String> {
        let model = match (&self.exercise.goal, self.solution.clone()) {
            (Goal::State(steps), _) => Answer::Run(steps.clone()),
            (Goal::Run(trace), _) => return self.flaw_of_run(trace, cx).await,
            (Goal::Distinguish { .. }, Some(formula)) => Answer::Formula(formula.trim().into()),
            (Goal::Distinguish { source, language }, None) => {
                return self.flaw_of_terms(Subject::new(source, *language), cx).await;
            }
            (_, Some(text)) => Answer::Text(text),
            (Goal::Like { source, language }, None) if *language == self.start.language => {
                Answer::Text(source.clone())
            }
            (_, None) => return None,
        };
        match self.assess(model, cx).await {
            Ok(Graded { solved: Some(true), .. }) => None,
            Ok(Graded { solved: None, .. }) => {
                Some("The model answer has too many states to be checked.".into())
            }
            Ok(graded) => Some(format!("The model answer does not pass. {}", graded.reason())),
            Err(why) if is_about_the_exercise(&why) => Some(why.to_string()),
            Err(why) => Some(format!("The model answer has an error at {why}.")),
        }
    }

    async fn flaw_of_terms(&self, second: Subject, cx: &Context) -> Option<String> {
        let mut first = self.start.clone();
        first.options.max_states = MAX_STATES;
        let second = second.with_options(first.options);
        match Compare::new(first, second, Relation::Strong).answer(cx).await.map(|compared| compared.holds) {
            Ok(Some(false)) => None,
            Ok(Some(true)) => {
                Some("The two terms are strongly bisimilar, so no formula tells them apart.".into())
            }
            Ok(None) => Some("The two terms have too many states to be compared.".into()),
            Err(why) => Some(format!("One of the terms has an error at {why}.")),
        }
    }

    async fn flaw_of_run(&self, trace: &str, cx: &Context) -> Option<String> {
        let (events, end) = Goal::read_trace(trace);
        let mut subject = self.start.clone();
        subject.options.max_states = MAX_STATES;
        let replayed = Replay::new(subject, events, end).answer(cx).await.ok()?;
        match (replayed.complete, replayed.limit) {
            (true, _) => None,
            (false, Some(_)) => {
                Some(format!("There are too many states to find a run with the trace `{trace}`."))
            }
            (false, None) => Some(format!("No run has the trace `{trace}`.")),
        }
    }
}

/// Whether a rejection blames the exercise, and not a place in the answer.
pub fn is_about_the_exercise(why: &Rejection) -> bool {
    why.diagnostics.iter().any(|problem| problem.input == Input::Request)
}

impl Graded {
    /// The message and its trace, on one line.
    pub(super) fn reason(&self) -> String {
        let Some(trace) = &self.evidence else { return self.message.clone() };
        let ending = trace.end.map_or("…", |end| end.name());
        let words: Vec<&str> = trace.events.iter().map(String::as_str).chain([ending]).collect();
        format!("{} `{}`", self.message, words.join(" "))
    }
}
