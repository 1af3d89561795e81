//! Lists a subject's traces.

use crate::analysis::traces::traces;
use crate::api::engine::Context;
use crate::api::{Limit, Rejection, Subject, Trace};
use crate::graph::Search;
use serde::{Deserialize, Serialize};

/// Asks for the events and endings of all runs that cannot go on, shortest first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Traces {
    /// What to run.
    pub subject: Subject,
    /// The most traces to list.
    pub max_traces: u32,
}

/// Traces, shortest first and then in alphabetical order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TraceList {
    /// There are no others.
    pub complete: bool,
    /// The traces that were found.
    pub traces: Vec<Trace>,
    /// Why the list is not complete.
    pub limit: Option<Limit>,
    /// The bound, if the list rests on it.
    pub bound: Option<u32>,
}

impl Traces {
    /// Lists up to 100,000 traces.
    pub fn new(subject: Subject) -> Traces {
        Traces { subject, max_traces: 100_000 }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<TraceList, Rejection> {
        let loaded = cx.load(&self.subject)?;
        let found = traces(&mut loaded.explorer(Search::Reduced), self.max_traces as usize, &cx.meter).await;
        Ok(TraceList {
            complete: found.limit.is_none(),
            traces: found.traces,
            limit: found.limit,
            bound: loaded.bound(),
        })
    }
}
