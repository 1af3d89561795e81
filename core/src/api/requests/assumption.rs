//! What an answer has left out of its subject.

use crate::analysis::findings::{AssumptionKind, Premise};
use crate::api::{Note, Options, Side};
use crate::text::Lines;
use serde::{Deserialize, Serialize};

/// The most places that one assumption lists.
const LISTED: usize = 200;

/// One thing that an answer rests on. Its texts have notation between backticks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Assumption {
    pub kind: AssumptionKind,
    /// A few words that follow "assumes that".
    pub message: String,
    /// What that means, and how to do without it.
    pub detail: String,
    /// The command's option that lifts it, if one does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flag: Option<String>,
    /// The places that it concerns.
    pub places: Vec<Note>,
    /// In a comparison, the side whose text they are in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub side: Option<Side>,
}

impl Assumption {
    pub(crate) fn all(lines: &Lines, premises: Vec<Premise>) -> Vec<Assumption> {
        let located = premises.into_iter().map(|Premise { kind, summary, detail, places }| Assumption {
            kind,
            message: summary,
            detail,
            side: None,
            flag: kind.flag().map(String::from),
            places: places.into_iter().take(LISTED).map(|(span, what)| Note::at(lines, span, what)).collect(),
        });
        located.collect()
    }

    /// The bound, if one of them is about it.
    pub(crate) fn bound(assumptions: &[Assumption], options: &Options) -> Option<u32> {
        assumptions.iter().any(|it| it.kind == AssumptionKind::Bound).then_some(options.bound)
    }
}
