//! Finds the steps of a run that has a given trace.

use crate::analysis::replay::Replayer;
use crate::api::engine::Context;
use crate::api::{Ending, Limit, Rejection, Subject};
use crate::graph::{Explorer, Search};
use crate::model::Meter;
use serde::{Deserialize, Serialize};

/// Asks for a run with these events, for the stepper.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Replay {
    /// What to run.
    pub subject: Subject,
    /// The events, without silent steps and ticks.
    pub events: Vec<String>,
    /// How the run must end. Without an ending it stops right after the last event.
    pub end: Option<Ending>,
}

/// A run that follows a trace as far as any run can.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Replayed {
    /// The run, as positions in the lists of next steps.
    pub steps: Vec<u32>,
    /// How many of the events it has.
    pub followed: u32,
    /// It has all the events, and the ending.
    pub complete: bool,
    /// Set when a limit, and not the subject, kept it from going further.
    pub limit: Option<Limit>,
}

impl Replay {
    /// Looks for a run of the subject with this trace.
    pub fn new(subject: Subject, events: Vec<String>, end: Option<Ending>) -> Replay {
        Replay { subject, events, end }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Replayed, Rejection> {
        let mut explorer = cx.load(&self.subject)?.explorer(Search::Reduced);
        Ok(replay(&mut explorer, &self.events, self.end, &cx.meter).await)
    }
}

/// The explorer is a reduced search.
pub(crate) async fn replay(
    explorer: &mut Explorer,
    events: &[String],
    end: Option<Ending>,
    meter: &Meter,
) -> Replayed {
    let mut whole = Replayer::new(explorer, events, end);
    let (run, followed, complete) = match whole.run(meter).await.transpose() {
        Some(run) => (run, events.len(), true),
        None => {
            let followed = whole.furthest();
            let part = Replayer::new(explorer, &events[..followed], None).run(meter).await;
            (part.map(Option::unwrap_or_default), followed, false)
        }
    };
    match run {
        Ok(steps) => Replayed { steps, followed: followed as u32, complete, limit: None },
        Err(limit) => Replayed { steps: Vec::new(), followed: 0, complete: false, limit: Some(limit) },
    }
}
