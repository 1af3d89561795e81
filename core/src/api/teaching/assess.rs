//! Checks an answer against the whole of an exercise: its context, its constructs and its goal.

use super::answer::Answer;
use super::constructs::Usage;
use super::exercise::AnswerForm;
use super::grade::flaw;
use super::hole::Frame;
use crate::api::engine::Context;
use crate::api::{Check, Exercise, Goal, Grade, Graded, Rejection, Scene, Subject, Verify};
use serde::{Deserialize, Serialize};

/// Asks whether an answer solves an exercise. It is rejected if the answer or the exercise has an error.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Assess {
    pub exercise: Exercise,
    /// The starting text. Its language and options are those of the answer, whatever the student has chosen.
    pub start: Subject,
    pub answer: Answer,
}

impl Assess {
    /// `None` for a scene that has no exercise.
    pub fn new(set: &Scene, answer: Answer) -> Option<Assess> {
        Some(Assess { exercise: set.exercise.clone()?, start: set.exercise_start(), answer })
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Graded, Rejection> {
        let goal = &self.exercise.goal;
        match (&self.answer, goal.form()) {
            (Answer::Text(text), AnswerForm::Text) => self.text(text, cx).await,
            (Answer::Run(_) | Answer::Formula(_), AnswerForm::Text) => {
                Ok(Graded::refused("This exercise is answered by a text."))
            }
            (Answer::Run(steps), AnswerForm::Run) => self.grade(self.start.clone(), steps, cx).await,
            (_, AnswerForm::Run) => Ok(Graded::refused("This exercise is answered by a run.")),
            (Answer::Formula(formula), AnswerForm::Formula) => self.formula(formula, cx).await,
            (_, AnswerForm::Formula) => Ok(Graded::refused("This exercise is answered by a formula.")),
        }
    }

    fn subject(&self, text: &str) -> Subject {
        let answer = Subject::new(text, self.start.language).with_options(self.start.options);
        Subject { attachments: self.start.attachments.clone(), ..answer.running(self.start.process.clone()) }
    }

    async fn grade(&self, subject: Subject, steps: &[u32], cx: &Context) -> Result<Graded, Rejection> {
        if self.exercise.homework {
            return Ok(left_to_the_teacher());
        }
        Grade::new(subject, steps.to_vec(), self.exercise.goal.clone()).answer(cx).await
    }

    async fn text(&self, text: &str, cx: &Context) -> Result<Graded, Rejection> {
        let mode = self.start.language.abilities().editor;
        let frame = self.exercise.context.as_deref().map(|context| Frame::new(context, mode)).transpose()?;
        let filling = match frame.as_ref().map(|frame| frame.filling(text)).transpose() {
            Ok(filling) => filling,
            Err(misfit) => return Ok(Graded::refused(misfit.message())),
        };
        let subject = self.subject(text);
        let usage = Usage::of(&cx.load(&subject)?.program, &subject, filling);
        if let Some(breach) = usage.breach(&self.exercise) {
            return Ok(Graded::refused(breach));
        }
        let graded = self.grade(subject, &[], cx).await?;
        let enclosed = frame.zip(filling).and_then(|(frame, filling)| frame.enclosing(filling));
        match enclosed {
            Some(enclosed) if graded.solved == Some(true) => {
                Ok(self.stays_in_the_hole(&enclosed, graded, cx).await)
            }
            _ => Ok(graded),
        }
    }

    /// In `a ; ___`, the text `b [] c` is not one term: its operator takes the context apart.
    async fn stays_in_the_hole(&self, enclosed: &str, solved: Graded, cx: &Context) -> Graded {
        match self.grade(self.subject(enclosed), &[], cx).await.map(|graded| graded.solved) {
            Ok(Some(true)) => solved,
            Ok(None) => Graded::unknown(),
            Ok(Some(false)) | Err(_) => Graded::refused(
                "What you wrote reaches out of the hole. It must also be right with parentheses around it.",
            ),
        }
    }

    async fn formula(&self, formula: &str, cx: &Context) -> Result<Graded, Rejection> {
        let Goal::Distinguish { source, language } = &self.exercise.goal else {
            return Ok(left_to_the_teacher());
        };
        let other = Subject { labelled: self.start.labelled, ..Subject::new(source, *language) };
        let mut verdicts = Vec::new();
        for term in [self.start.clone(), other.with_options(self.start.options)] {
            let checked = Check::new(term.clone()).answer(cx).await;
            checked.map_err(|why| flaw(format!("one of its terms has an error at {why}")))?;
            verdicts.push(Verify::new(term, formula).answer(cx).await?.holds);
        }
        Ok(match verdicts[..] {
            _ if self.exercise.homework => left_to_the_teacher(),
            [Some(true), Some(false)] => Graded::solved("It holds of the first term, and not of the second."),
            [Some(false), Some(true)] => Graded::solved("It holds of the second term, and not of the first."),
            [Some(true), Some(true)] => Graded::refused("It holds of both terms."),
            [Some(false), Some(false)] => Graded::refused("It holds of neither term."),
            _ => Graded::unknown(),
        })
    }
}

fn left_to_the_teacher() -> Graded {
    Graded { solved: None, message: "It is marked once you hand it in.".into(), evidence: None }
}
