//! Looks for what can go wrong, with no formula.

use crate::analysis::findings::{Found, Shown};
use crate::api::engine::Context;
use crate::api::{Evidence, FindingKind, Limit, Note, Rejection, Subject};
use crate::model::Arrange;
use crate::text::Lines;
use serde::{Deserialize, Serialize};

/// Asks for runs that get stuck. Of BPEL it also asks for uncaught faults, requests without a reply, and
/// activities and compensation handlers that can never run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Examine {
    /// What to run.
    pub subject: Subject,
}

/// What was found, the gravest first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Findings {
    /// Each of them is certain, even if a limit was hit.
    pub findings: Vec<Finding>,
    /// Why there may be more.
    pub limit: Option<Limit>,
    /// The bound, if the search rests on it.
    pub bound: Option<u32>,
}

/// One thing that can go wrong.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// What it is about.
    pub kind: FindingKind,
    /// What is wrong, and where.
    #[serde(flatten)]
    pub note: Note,
    /// A run that shows it, where one can.
    pub witness: Option<Evidence>,
}

impl Examine {
    /// Examines the subject.
    pub fn new(subject: Subject) -> Examine {
        Examine { subject }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Findings, Rejection> {
        let loaded = cx.load(&self.subject)?;
        let (found, limit) = loaded.program.findings(&loaded, &cx.meter).await;
        let (lines, encoding) = (Lines::new(&self.subject.text), self.subject.encoding);
        let located = found.into_iter().map(|Found { kind, span, message, run }| Finding {
            kind,
            note: Note::at(&lines, loaded.origin(span).unwrap_or_default(), message),
            witness: run.map(|Shown { events, end, steps }| Evidence {
                events,
                end,
                repeats_from: None,
                encoding,
                steps,
            }),
        });
        let mut findings: Vec<Finding> = located.collect();
        findings.arrange_by(|finding| (finding.kind, finding.note.span));
        Ok(Findings { findings, limit, bound: loaded.bound() })
    }
}
