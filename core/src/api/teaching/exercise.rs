//! Tasks that the core can check.

use crate::api::{Ending, Language, Relation};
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
}

/// What an answer must achieve. A trace is its events and then its ending, with spaces between them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Goal {
    /// Step until the run has these events and, if the trace names one, this ending.
    Run(String),
    /// Step until the state is the one that these steps lead to, by any way.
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
}

impl Goal {
    /// The events of a written trace, and its ending if its last word is one.
    pub fn read_trace(trace: &str) -> (Vec<String>, Option<Ending>) {
        let mut events: Vec<String> = trace.split_whitespace().map(String::from).collect();
        let end = Ending::ALL.into_iter().find(|end| events.last().is_some_and(|last| last == end.name()));
        events.truncate(events.len() - usize::from(end.is_some()));
        (events, end)
    }
}

impl Exercise {
    /// An exercise with no hint.
    pub fn new(task: impl Into<String>, goal: Goal) -> Exercise {
        Exercise { task: task.into(), goal, hint: None }
    }
}
