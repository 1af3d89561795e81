//! A run that shows a verdict or a finding.

use crate::api::{Ending, Language};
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
}
