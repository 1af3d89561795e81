//! Checks an encoding against the process that it came from.

use crate::analysis::inclusion::{Difference, Side};
use crate::analysis::ordered::Comparison;
use crate::analysis::{Verdict, barbs};
use crate::api::engine::Context;
use crate::api::engine::load::{Loaded, Outlook, Unusable};
use crate::api::{Ending, Limit, Note, Options, Rejection, Relation, Response, Subject};
use crate::graph::Search;
use crate::model::Meter;
use serde::{Deserialize, Serialize};

/// A check that has found so many states with no verdict is first made for one round of whatever repeats.
const PATIENCE: u64 = 5_000;

/// Asks whether a process and its encoding have the same traces. A term of the π-calculus and its encoding
/// have no events, so they are asked to be weakly barbed bisimilar, and a witness is a barb `↓x` or is empty.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Agree {
    /// The process, with the target as its encoding.
    pub subject: Subject,
}

/// How an encoding relates to its process.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Agreement {
    /// The outcome of the check.
    pub verdict: AgreementVerdict,
    /// The bound, if the verdict holds only within it.
    pub bound: Option<u32>,
    /// What the encoder says about the places where it is not faithful.
    pub notes: Vec<Note>,
    /// How many states the two searches found together.
    pub states: u64,
    /// What is known in spite of the limit, if the verdict is unknown.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub covered: Option<Covered>,
}

/// What a check that hit a limit has shown.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Covered {
    /// No trace with at most so many events differs.
    pub events: u32,
    /// The verdict with the bound 1, where a greater bound was asked for.
    pub first_round: Option<AgreementVerdict>,
}

impl std::fmt::Display for Covered {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.events {
            0 => out.write_str("No trace could be compared in full.")?,
            1 => out.write_str("No trace of one event differs.")?,
            events => write!(out, "No trace of up to {events} events differs.")?,
        }
        match self.first_round {
            Some(AgreementVerdict::Agrees) => out.write_str(" With the bound 1, the two agree."),
            Some(AgreementVerdict::Differs(_)) => out.write_str(" With the bound 1, the two differ."),
            Some(AgreementVerdict::Inexpressible(_) | AgreementVerdict::Unknown(_)) | None => Ok(()),
        }
    }
}

/// The four outcomes of checking an encoding.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum AgreementVerdict {
    /// Both have the same traces.
    Agrees,
    /// One has a trace that the other lacks.
    Differs(Witness),
    /// There is no encoding.
    Inexpressible(Inexpressible),
    /// A limit was hit before any difference was found.
    Unknown(Limit),
}

/// A shortest trace that only one side has.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Witness {
    /// The events of the run.
    pub events: Vec<String>,
    /// `None` when the sides differ only in runs that never end.
    pub end: Option<Ending>,
    /// The side that has it.
    pub only_in: OnlyIn,
    /// How many of the events the other side can follow.
    pub shared: u32,
}

/// A side of the check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum OnlyIn {
    /// The process itself.
    Bpel,
    /// Its encoding.
    Encoding,
}

/// A construct to which nothing in the calculus comes close.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Inexpressible {
    /// Its name.
    pub construct: String,
    /// Where it is, and what the calculus lacks.
    pub note: Note,
}

impl Agree {
    /// Checks the subject's encoding.
    pub fn new(subject: Subject) -> Agree {
        Agree { subject }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Agreement, Rejection> {
        let mut whole = std::pin::pin!(self.check(cx));
        let mut first_round = None;
        let mut agreement = match cx.meter.within(PATIENCE, whole.as_mut()).await {
            Some(agreement) => agreement?,
            None => {
                first_round = self.first_round(cx).await;
                whole.await?
            }
        };
        if let AgreementVerdict::Unknown(_) = agreement.verdict {
            agreement.covered = Some(Covered { events: cx.meter.depth(), first_round });
        }
        Ok(agreement)
    }

    /// The verdict with the bound 1, which is shown while the work goes on.
    async fn first_round(&self, cx: &Context) -> Option<AgreementVerdict> {
        cx.load(&self.subject.clone().encoded_as(None)).ok()?.bound().filter(|&bound| bound > 1)?;
        let once = self.subject.clone().with_options(Options { bound: 1, ..self.subject.options });
        let agreement = Agree::new(once).check(cx).await.ok()?;
        cx.meter.set_depth(0);
        let verdict = agreement.verdict.clone();
        if !matches!(verdict, AgreementVerdict::Unknown(_)) {
            cx.show_so_far(|agreement: Agreement| Response::Agree(Box::new(agreement)));
            cx.meter.offer(agreement);
        }
        Some(verdict)
    }

    async fn check(&self, cx: &Context) -> Result<Agreement, Rejection> {
        let process = cx.load(&self.subject.clone().encoded_as(None).by_control_flow())?;
        let translation =
            cx.cache().read(&self.subject).translate(self.subject.runs_in(), &process.options)?;
        let (verdict, notes) = match &translation.result {
            Err(lack) => (AgreementVerdict::Inexpressible(lack.clone()), vec![lack.note.clone()]),
            Ok(encoding) => match cx.cache().load(&self.subject) {
                Ok(encoded) => (compare(&process, &encoded, &cx.meter).await, encoding.notes.clone()),
                Err(Unusable::TooLarge(rejection)) => {
                    let notes = rejection.diagnostics.into_iter().map(Note::from).collect();
                    (AgreementVerdict::Unknown(Limit::Size), notes)
                }
                Err(Unusable::Wrong(rejection)) => return Err(rejection),
            },
        };
        Ok(Agreement { verdict, bound: process.bound(), notes, states: cx.meter.states(), covered: None })
    }
}

async fn compare_barbs(sides: [&Loaded; 2], meter: &Meter) -> AgreementVerdict {
    let mut explorers = sides.map(|side| {
        let mut side = side.clone();
        side.outlook = Outlook::Barbs;
        side.explorer(Search::Full)
    });
    let by_choices = Witness { events: Vec::new(), end: None, only_in: OnlyIn::Encoding, shared: 0 };
    match barbs::bisimilar(&mut explorers, meter).await {
        Verdict::Holds => AgreementVerdict::Agrees,
        Verdict::Fails(barb) => {
            AgreementVerdict::Differs(Witness { end: None, ..barb.map_or(by_choices, Witness::of) })
        }
        Verdict::Unknown(limit) => AgreementVerdict::Unknown(limit),
    }
}

async fn compare(process: &Loaded, encoded: &Loaded, meter: &Meter) -> AgreementVerdict {
    if process.language.checked_by() == Relation::Barbed {
        return compare_barbs([process, encoded], meter).await;
    }
    let start = |side: Side| [process, encoded][side as usize].semantics();
    let comparison =
        Comparison { start: &start, suspects: &Side::BOTH, max_states: process.options.max_states };
    match comparison.verdict(meter).await {
        Verdict::Holds => AgreementVerdict::Agrees,
        Verdict::Fails(difference) => AgreementVerdict::Differs(Witness::of(difference)),
        Verdict::Unknown(limit) => AgreementVerdict::Unknown(limit),
    }
}

impl Witness {
    /// What it says where the check was by barbs, with these names for the process and for its encoding.
    #[doc(hidden)]
    pub fn about_barbs(&self, [process, encoding]: [&str; 2]) -> String {
        let side = if self.only_in == OnlyIn::Bpel { process } else { encoding };
        match self.events.last() {
            Some(barb) => format!("only {side} can come to send on {}", barb.trim_start_matches('↓')),
            None => "both can come to send on the same channels, but one can lose that chance where the other cannot".into(),
        }
    }

    fn of(Difference { events, end, only_in, shared }: Difference) -> Witness {
        let only_in = if only_in == Side::Left { OnlyIn::Bpel } else { OnlyIn::Encoding };
        Witness { events, end, only_in, shared: shared as u32 }
    }
}
