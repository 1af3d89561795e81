//! Tasks that the core can check.

use crate::api::{Ending, Language, Relation, Subject};
use serde::{Deserialize, Serialize};

/// A task for a student. The scene that holds it gives the starting text, its language and the options.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Exercise {
    /// What to do, as plain text.
    pub task: String,
    /// What counts as done.
    pub goal: Goal,
    /// Help that is shown on request.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// A process that is shown with the task, such as the BPEL to encode.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub given: Option<Subject>,
    /// What the answer must use: operators, keywords, phrases of them, or names of BPEL's elements.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub requires: Vec<String>,
    /// What the answer must not use.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub forbids: Vec<String>,
    /// A text with one [hole](Exercise::HOLE). The answer is that text, with a term in the hole.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub context: Option<String>,
    /// The answer is marked by the teacher, and is not checked on the page.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub homework: bool,
    /// What the student started from, which outlasts the edits of the scene that holds the exercise.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<Subject>,
}

/// What an answer must achieve. A trace is its events and then its ending, with spaces between them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Goal {
    /// Step until the run has these events and, if the trace names one, this ending.
    Run(String),
    /// Step until the state is the one that these steps lead to, by any way. All runs look alike once their
    /// last event is over, so a state from which no event follows must be reached by the same events.
    State(Vec<u32>),
    /// Write or repair the source so that it has exactly these traces.
    Traces(Vec<String>),
    /// Write or repair the source so that it has the traces of a model answer, which may be endlessly many.
    Like {
        /// The model answer.
        source: String,
        /// Its language.
        language: Language,
    },
    /// Write or repair the source so that it is related to another term in some ways, and not in others.
    Related {
        /// The right side of each comparison.
        source: String,
        /// Its language.
        language: Language,
        /// The relations that must hold.
        holds: Vec<Relation>,
        /// The relations that must not.
        #[serde(default)]
        fails: Vec<Relation>,
    },
    /// Write or repair the source so that some formulas hold of it, and others do not.
    Property {
        /// The formulas that must hold.
        #[serde(default)]
        holds: Vec<String>,
        /// The formulas that must not.
        #[serde(default)]
        fails: Vec<String>,
    },
    /// Write a formula that holds of exactly one of the source and another term.
    Distinguish {
        /// The other term.
        source: String,
        /// Its language.
        language: Language,
    },
    /// In the students' copy of a homework: a goal that would give the solution away.
    #[doc(hidden)]
    Withheld {
        form: AnswerForm,
        /// The state to reach, as it is printed.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        state: Option<String>,
    },
}

/// What a student makes in order to meet a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum AnswerForm {
    /// A text, in the editor.
    Text,
    /// A run of the starting text.
    Run,
    /// A formula about the starting text.
    Formula,
}

impl Goal {
    /// The events of a written trace, and its ending if its last word is one.
    pub fn read_trace(trace: &str) -> (Vec<String>, Option<Ending>) {
        let mut events: Vec<String> = trace.split_whitespace().map(String::from).collect();
        let end = Ending::ALL.into_iter().find(|end| events.last().is_some_and(|last| last == end.name()));
        events.truncate(events.len() - usize::from(end.is_some()));
        (events, end)
    }

    #[doc(hidden)]
    pub fn form(&self) -> AnswerForm {
        match self {
            Goal::Run(_) | Goal::State(_) => AnswerForm::Run,
            Goal::Traces(_) | Goal::Like { .. } | Goal::Related { .. } | Goal::Property { .. } => {
                AnswerForm::Text
            }
            Goal::Distinguish { .. } => AnswerForm::Formula,
            Goal::Withheld { form, .. } => *form,
        }
    }
}

impl Exercise {
    /// The place in a context that the student fills.
    pub const HOLE: &str = "___";

    /// An exercise with no hint.
    pub fn new(task: impl Into<String>, goal: Goal) -> Exercise {
        Exercise {
            task: task.into(),
            goal,
            hint: None,
            given: None,
            requires: Vec::new(),
            forbids: Vec::new(),
            context: None,
            homework: false,
            start: None,
        }
    }
}
