//! What is worth telling about a process without being asked. Runs that get stuck exist in every language.

use super::replay::Replayer;
use super::run::Run;
use crate::graph::Explorer;
use crate::model::{Ending, Limit, Meter, Semantics, Steps};
use crate::text::{Notation, Role, Span};
use serde::{Deserialize, Serialize};

/// What a finding is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FindingKind {
    /// A run can do nothing, and has not finished.
    Stuck,
    /// A fault leaves the process.
    UncaughtFault,
    /// A run ends after a request, without replying to it.
    NoReply,
    /// No run starts an activity.
    NeverRuns,
    /// No run calls a compensation handler.
    NeverCompensated,
    /// A reply finds no open request, or two receives or two requests conflict, and nothing catches that by name.
    StandardFault,
    /// A message from one process to another is never taken.
    UnreadMessage,
    /// A process calls an operation that its partner lacks.
    UnknownOperation,
    /// A file of a project has no meaning.
    Unreadable,
    /// Advice: no alarm ends a wait for a callback, while a caller is held.
    NoTimeout,
}

impl FindingKind {
    #[doc(hidden)]
    pub const NAMES: &[&str] = &[
        "stuck",
        "uncaught_fault",
        "no_reply",
        "never_runs",
        "never_compensated",
        "standard_fault",
        "unread_message",
        "unknown_operation",
        "unreadable",
        "no_timeout",
    ];

    /// As in JSON.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        FindingKind::NAMES[self as usize]
    }

    #[doc(hidden)]
    pub fn title(self) -> &'static str {
        match self {
            FindingKind::Stuck => "A run gets stuck",
            FindingKind::UncaughtFault => "A fault is not caught",
            FindingKind::NoReply => "A request may get no reply",
            FindingKind::NeverRuns => "Something never runs",
            FindingKind::NeverCompensated => "A compensation is never called",
            FindingKind::StandardFault => "The engine raises a standard fault",
            FindingKind::UnreadMessage => "A message is never taken",
            FindingKind::UnknownOperation => "A partner lacks an operation",
            FindingKind::Unreadable => "A file cannot be read",
            FindingKind::NoTimeout => "A wait has no alarm",
        }
    }

    /// Less is graver. A kind that is added later keeps the numbers of the others as they were released.
    pub(crate) fn rank(self) -> (FindingKind, bool) {
        if self == FindingKind::StandardFault { (FindingKind::Stuck, true) } else { (self, false) }
    }
}

/// What an answer can leave out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AssumptionKind {
    PartnersNeverFail,
    UnknownConditions,
    /// An operation needs no reply.
    OneWay,
    Opaque,
    /// A message holds the element that a `catch` wants, or does not.
    FaultTypes,
    /// Data cause only the faults that a handler names.
    DataFaults,
    /// A fault reply is a reply like any other.
    Outcomes,
    Bound,
    /// No invoke fails while a failure is handled.
    OneFailure,
    /// Not every combination of branches was followed.
    Combinations,
    /// Conditions and assigns in which two processes differ.
    NotCompared,
    /// What the definition of a relation does not ask.
    Definition,
}

impl AssumptionKind {
    /// The command's option that lifts it.
    pub fn flag(self) -> Option<&'static str> {
        match self {
            AssumptionKind::PartnersNeverFail => Some("--partner-faults"),
            AssumptionKind::OneWay | AssumptionKind::FaultTypes => Some("--wsdl"),
            AssumptionKind::Bound => Some("--bound"),
            AssumptionKind::OneFailure => Some("--second-failure"),
            AssumptionKind::UnknownConditions
            | AssumptionKind::Combinations
            | AssumptionKind::Opaque
            | AssumptionKind::DataFaults
            | AssumptionKind::Outcomes
            | AssumptionKind::NotCompared
            | AssumptionKind::Definition => None,
        }
    }
}

/// Something that an answer has left out, with the places in the source that it concerns.
pub struct Premise {
    pub kind: AssumptionKind,
    pub summary: String,
    pub detail: String,
    pub places: Vec<(Span, String)>,
}

/// What a search for findings came to.
#[derive(Default)]
pub struct Examined {
    pub found: Vec<Found>,
    /// Why there may be more.
    pub limit: Option<Limit>,
    pub premises: Vec<Premise>,
}

#[derive(Clone)]
pub struct Found {
    pub kind: FindingKind,
    pub span: Span,
    pub message: String,
    pub run: Option<Shown>,
}

/// A run that shows a finding.
#[derive(Clone, Default)]
pub struct Shown {
    pub events: Vec<String>,
    /// How each event went, in a language that tells.
    pub outcomes: Vec<String>,
    /// The conditions that it takes to be true or false.
    pub assumed: Vec<(Span, String)>,
    /// For a run that never ends, the number of events before the part that repeats.
    pub repeats_from: Option<u32>,
    pub end: Option<Ending>,
    /// Its positions in the lists of steps, where the trace alone might replay as another run.
    pub steps: Option<Vec<u32>>,
    /// The same in the precise model, if the model that was asked for has no such run.
    pub precise_steps: Option<Vec<u32>>,
}

/// A shortest run that gets stuck, at the first part of the source that is left in its last state.
pub async fn stuck(explorer: &mut Explorer, meter: &Meter) -> Option<Found> {
    let graph = explorer.explore(meter).await;
    let run = Run::to(graph, |state| graph.ending(state) == Some(Ending::Stuck), meter).await?;
    let events = run.events(graph).0;
    // A reduced search may have dropped what waits for ever, so the run is made again in full.
    let steps = Replayer::new(explorer, &events, run.end).run(meter).await.ok().flatten();
    let state = match &steps {
        Some(positions) => after(explorer.semantics(), positions),
        None => explorer.state(run.state()).to_vec(),
    };
    let shown = Shown { events, end: run.end, steps, ..Shown::default() };
    let marks = explorer.semantics().show(&state, None).render(Notation::Ascii, 1 << 20).marks;
    let origins =
        marks.iter().filter_map(|mark| if let Role::Origin(span) = mark.role { Some(span) } else { None });
    // A part that is only around others, like a caller that waits, is not where the run is stuck.
    let span =
        origins.reduce(|outer, next| if outer.contains(next) { next } else { outer }).unwrap_or_default();
    let message = "a run gets stuck here: it can do nothing more, and has not finished".into();
    Some(Found { kind: FindingKind::Stuck, span, message, run: Some(shown) })
}

fn after(semantics: &mut dyn Semantics, positions: &[u32]) -> Vec<u32> {
    positions.iter().fold(semantics.initial(), |state, &position| {
        let mut steps = Steps::default();
        semantics.steps(&state, &mut steps);
        steps.get(position as usize).map_or(state, |(_, target)| target.to_vec())
    })
}
