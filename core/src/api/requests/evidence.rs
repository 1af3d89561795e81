//! A run that shows a verdict or a finding.

use crate::analysis::findings::Shown;
use crate::api::{Ending, Language, Note};
use crate::model::outcome;
use crate::text::Lines;
use serde::{Deserialize, Serialize};

/// A run, for people to read and for the stepper to replay.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// Its events, or its actions if the property is about a provided action.
    pub events: Vec<String>,
    /// How it ends, if that matters.
    pub end: Option<Ending>,
    /// For a run that never ends: after this many events the rest, which may be none, repeats for ever.
    pub repeats_from: Option<u32>,
    /// The encoding that it is a run of. `None` is the source itself.
    pub encoding: Option<Language>,
    /// Its positions in the lists of next steps. Without them, [`Replay`](crate::api::Replay) finds such a run.
    pub steps: Option<Vec<u32>>,
    /// For a run of BPEL, how each event went: `ok`, or the name of its fault.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub outcomes: Vec<String>,
    /// The conditions that it takes to be true or false, in order.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumes: Vec<Note>,
    /// Its positions under [`Options::precise`](crate::api::Options::precise), if only that model has it.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub precise_steps: Option<Vec<u32>>,
}

impl Evidence {
    pub(crate) fn of(shown: Shown, lines: &Lines, encoding: Option<Language>) -> Evidence {
        let Shown { events, outcomes, assumed, repeats_from, end, steps, precise_steps } = shown;
        let assumes = assumed.into_iter().map(|(span, what)| Note::at(lines, span, what)).collect();
        Evidence { events, end, repeats_from, encoding, steps, outcomes, assumes, precise_steps }
    }

    /// Its events, with the fault after each that failed.
    #[doc(hidden)]
    pub fn labels(&self) -> Vec<String> {
        let fault =
            |index: usize| self.outcomes.get(index).map(String::as_str).filter(|it| *it != outcome::OK);
        self.events.iter().enumerate().map(|(index, event)| outcome::label(event, fault(index))).collect()
    }
}
