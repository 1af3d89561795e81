//! What a student makes of an exercise, apart from the scene in which it was made.

use super::exercise::AnswerForm;
use crate::api::scenes::trail::{Track, Trail};
use crate::api::{Scene, Subject};
use serde::{Deserialize, Serialize};

/// A student's answer. All else, such as the language and the options, is taken from the exercise.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Answer {
    Text(String),
    /// Positions in the lists of next steps.
    Run(Vec<u32>),
    Formula(String),
}

impl Answer {
    /// The answer that a scene shows to the exercise of `set`. A run of another text or calculus is none.
    pub fn shown_in(scene: &Scene, set: &Scene) -> Option<Answer> {
        match set.exercise.as_ref()?.goal.form() {
            AnswerForm::Text => Some(Answer::Text(scene.source.clone())),
            AnswerForm::Formula => Some(Answer::Formula(scene.formulas.first().cloned().unwrap_or_default())),
            AnswerForm::Run => {
                let start = set.exercise_start();
                let mut stepped = scene.subject();
                stepped.options.max_states = start.options.max_states;
                (stepped == start).then(|| Answer::Run(scene.steps.clone()))
            }
        }
    }

    /// The scene of an exercise, with this answer in it.
    pub fn placed_in(&self, set: &Scene) -> Scene {
        let mut scene = set.clone();
        match self {
            Answer::Text(text) => scene.source.clone_from(text),
            Answer::Run(steps) => scene.steps.clone_from(steps),
            Answer::Formula(formula) => scene.formulas = vec![formula.clone()],
        }
        scene
    }

    pub fn is_blank(&self) -> bool {
        match self {
            Answer::Text(text) | Answer::Formula(text) => text.trim().is_empty(),
            Answer::Run(steps) => steps.is_empty(),
        }
    }
}

impl Scene {
    /// What the scene's exercise starts from.
    #[doc(hidden)]
    pub fn exercise_start(&self) -> Subject {
        let start = self.exercise.as_ref().and_then(|exercise| exercise.start.clone());
        start.unwrap_or_else(|| self.subject())
    }

    /// Makes the exercise remember the present text as its start, unless it has one.
    #[doc(hidden)]
    pub fn fix_exercise_start(&mut self) {
        let start = self.exercise.is_some().then(|| self.exercise_start());
        if let Some(exercise) = &mut self.exercise {
            exercise.start = start;
        }
    }

    /// The scene as its exercise was set, with no trace of an answer.
    #[doc(hidden)]
    pub fn as_set(&self) -> Scene {
        let Some(exercise) = &self.exercise else { return self.clone() };
        let start = self.exercise_start();
        let mut scene = self.clone();
        scene.source = start.text;
        scene.language = Some(start.language);
        scene.options = start.options;
        scene.encoding = start.encoding;
        scene.labelled = start.labelled;
        scene.process = start.process;
        scene.set_trail(Track::Run, Trail::default());
        scene.set_trail(Track::Game, Trail::default());
        scene.formula_game = None;
        scene.lockstep = None;
        scene.lockstep_end = None;
        if exercise.goal.form() == AnswerForm::Formula {
            scene.formulas.clear();
        }
        scene
    }
}
