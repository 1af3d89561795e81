//! Looks for what can go wrong, with no formula.

use super::assumption::Assumption;
use crate::analysis::findings::{Examined, Found};
use crate::api::engine::Context;
use crate::api::engine::load::Loaded;
use crate::api::{Evidence, FindingKind, Limit, Note, Rejection, Response, Subject};
use crate::bpel::failures;
use crate::model::Arrange;
use crate::text::Lines;
use serde::{Deserialize, Serialize};

/// Asks for runs that get stuck. Of BPEL it also asks for uncaught faults, requests without a reply or
/// in conflict, and activities and compensation handlers that can never run. It uses BPEL's precise model.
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
    /// What is worth a look, and is no fault.
    #[doc(hidden)]
    #[serde(default)]
    pub advice: Vec<Finding>,
    /// What the search has left out.
    #[doc(hidden)]
    #[serde(default)]
    pub assumes: Vec<Assumption>,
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
        let mut findings = self.of(&loaded, cx).await;
        // An encoding shows only that it gets stuck. What is wrong with its process is still wrong.
        if loaded.is_encoding() && loaded.source().bpel().is_some() {
            let source = self.of(&cx.load(&self.subject.clone().encoded_as(None))?, cx).await;
            findings.findings.extend(source.findings);
            findings.limit = findings.limit.or(source.limit);
            findings.assumes = source.assumes;
            findings.advice = source.advice;
        }
        findings.findings.arrange_by(|finding| (finding.kind.rank(), finding.note.span));
        Ok(findings)
    }

    async fn of(&self, loaded: &Loaded, cx: &Context) -> Findings {
        let (request, searched) = (self.clone(), loaded.clone());
        cx.show_so_far(move |so_far| {
            Response::Examine(Box::new(request.locate(&searched, so_far, Vec::new())))
        });
        let examined = loaded.program.findings(loaded, &cx.meter).await;
        let advice = match loaded.program.bpel() {
            Some(process) => failures::advice(process, &loaded.options, &cx.meter).await,
            None => Vec::new(),
        };
        self.locate(loaded, examined, advice)
    }

    fn locate(
        &self,
        loaded: &Loaded,
        Examined { found, limit, premises }: Examined,
        advice: Vec<Found>,
    ) -> Findings {
        let lines = Lines::new(&self.subject.text);
        let encoding = self.subject.encoding.filter(|_| loaded.is_encoding());
        let located = |Found { kind, span, message, run }| Finding {
            kind,
            note: Note::at(&lines, loaded.origin(span).unwrap_or_default(), message),
            witness: run.map(|run| Evidence::of(run, &lines, encoding)),
        };
        let findings = found.into_iter().map(located).collect();
        let advice = advice.into_iter().map(located).collect();
        let assumes = Assumption::all(&lines, premises);
        let bound =
            if loaded.is_encoding() { loaded.bound() } else { Assumption::bound(&assumes, &loaded.options) };
        Findings { findings, limit, bound, advice, assumes }
    }
}
