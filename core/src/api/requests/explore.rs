//! Counts a subject's states.

use crate::api::engine::Context;
use crate::api::{Limit, Rejection, Subject};
use crate::graph::{Search, census};
use serde::{Deserialize, Serialize};

/// Asks how many states and transitions there are.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Explore {
    /// What to run.
    pub subject: Subject,
    /// Visit only as many states as keep the traces and endings.
    pub reduce: bool,
}

/// The size of a graph, or of the part that was explored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Explored {
    /// No limit was hit.
    pub complete: bool,
    /// How many states were found.
    pub states: u64,
    /// How many distinct steps there are between them.
    pub transitions: u64,
    /// In how many of them a run ends.
    #[serde(rename = "final")]
    pub finals: u64,
    /// Why the search is not complete.
    pub limit: Option<Limit>,
    /// The bound, if the counts rest on it.
    pub bound: Option<u32>,
}

impl Explore {
    /// Counts every state.
    pub fn new(subject: Subject) -> Explore {
        Explore { subject, reduce: false }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Explored, Rejection> {
        let loaded = cx.load(&self.subject)?;
        let search = if self.reduce { Search::Reduced } else { Search::Full };
        let found = census(loaded.semantics(), search, loaded.options.max_states, &cx.meter).await;
        Ok(Explored {
            complete: found.limit.is_none(),
            states: found.states as u64,
            transitions: found.transitions,
            finals: found.finals as u64,
            limit: found.limit,
            bound: loaded.bound(),
        })
    }
}
