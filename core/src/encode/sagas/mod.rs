//! What the encodings into cCSP and BPEL0 share. Both calculi have compensation built in, so both encoders ask
//! the same questions of a process, and fall short of BPEL in some of the same places.

mod claims;
mod notes;
mod places;
mod rounds;
#[cfg(test)]
mod tests;

pub use notes::remarks;

pub use claims::Claim;
pub use rounds::Rounds;

use super::{Encoded, Encoding, Inexpressible, Note};
use crate::bpel::facts::{self, Facts, FaultId};
use crate::bpel::syntax::{ActivityId, Kind, Process, Scope};
use crate::model::{Arrange, Options};
use crate::text::{Doc, Span};
use rustc_hash::FxHashSet;
use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

/// How many parts an encoding may have: this many, and so many more for each activity.
const MAX_PARTS: (usize, usize) = (100_000, 40);

/// A process with what is known about it, and what its encoder has had to say so far.
pub struct Survey<'a> {
    pub process: &'a Process,
    pub facts: Facts,
    calculus: &'static str,
    places: Vec<places::Place>,
    claims: claims::Claims,
    starts: usize,
    gaps: RefCell<BTreeSet<(Span, String)>>,
    /// How many more parts may be written, or the activity at which there were none left.
    room: Cell<Result<usize, ActivityId>>,
}

/// What a scope does about a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Response {
    Handler(ActivityId),
    /// `exitOnStandardFault`
    Exit,
    /// It compensates and throws again.
    Default,
}

impl<'a> Survey<'a> {
    pub fn new(process: &'a Process, options: &Options, calculus: &'static str) -> Self {
        let facts = Facts::new(process, options);
        let survey = Survey {
            process,
            calculus,
            places: places::survey(process, &facts),
            claims: claims::Claims::new(process, &facts),
            starts: process.ids().filter(|&id| facts::is_start(process, id)).count(),
            gaps: RefCell::default(),
            room: Cell::new(Ok(MAX_PARTS.0 + MAX_PARTS.1 * process.activities.len())),
            facts,
        };
        survey.note_common_gaps();
        survey
    }

    /// Whether so many more parts may be written for the activity. This keeps an encoding linear in its process.
    pub fn has_room(&self, id: ActivityId, parts: usize) -> bool {
        self.room.set(self.room.get().and_then(|room| room.checked_sub(parts).ok_or(id)));
        self.room.get().is_ok()
    }

    /// Fails if some part was left out for want of room.
    pub fn check_room(&self) -> Result<(), Inexpressible> {
        let Err(id) = self.room.get() else { return Ok(()) };
        let message = format!(
            "{} would have to spell out this `{}` case by case, and the term would be too large.",
            self.calculus, self.process[id].element
        );
        Err(Inexpressible { construct: "size", note: Note { span: self.process[id].span, message } })
    }

    pub fn finish(self, source: Doc) -> Encoded {
        self.check_room()?;
        let mut notes = notes::remarks(self.process, &self.facts);
        notes.extend(self.gaps.into_inner().into_iter().map(|(span, message)| Note { span, message }));
        notes.arrange_by(|note| note.span);
        Ok(Encoding { source, notes })
    }

    pub fn title(&self, id: ActivityId) -> &'a str {
        self.process.title(id).unwrap_or(&self.process[id].element)
    }

    pub fn raises(&self, id: ActivityId) -> bool {
        !self.facts.faults.leaving(id).is_empty()
    }

    pub fn has_links(&self, id: ActivityId) -> bool {
        self.process[id].join.is_some() || !self.process[id].sources.is_empty()
    }

    /// The steps of a sequence that has no links. Any other activity is one step.
    pub fn steps(&self, id: ActivityId) -> Vec<ActivityId> {
        match &self.process[id].kind {
            Kind::Sequence(steps) if !self.has_links(id) => steps.clone(),
            _ => vec![id],
        }
    }

    /// The responses of a scope that some fault gets, each with those faults. The default comes last.
    pub fn responses(&self, id: ActivityId, scope: &Scope) -> Vec<(Response, Vec<FaultId>)> {
        let faults = &self.facts.faults;
        let caught: FxHashSet<_> =
            scope.fault_handlers().flat_map(|handler| faults.taken_by(handler)).collect();
        let (exit, default) = (faults.arriving(id).iter().filter(|fault| !caught.contains(fault)))
            .partition(|&&fault| scope.exit_on_standard_fault && faults[fault].exits());
        (scope
            .fault_handlers()
            .map(|handler| (Response::Handler(handler), faults.taken_by(handler).to_vec())))
        .chain([(Response::Exit, exit), (Response::Default, default)])
        .filter(|(_, faults)| !faults.is_empty())
        .collect()
    }

    /// Whether some fault reaches a handler that the scope has written.
    pub fn catches(&self, id: ActivityId) -> bool {
        let mut handlers = self.process.scope(id).into_iter().flat_map(Scope::fault_handlers);
        handlers.any(|handler| !self.facts.faults.taken_by(handler).is_empty())
    }

    /// The start activity that the scope's event handlers wait for, and the steps after it, if it comes first.
    pub fn opening(&self, scope: &Scope) -> Option<(ActivityId, Vec<ActivityId>)> {
        let steps = self.steps(scope.body);
        let (&first, rest) = steps.split_first()?;
        let is_start = matches!(self.process[first].kind, Kind::Receive(_)) && self.facts.holds_start(first);
        (is_start && self.starts == 1 && self.process[first].join.is_none() && !scope.events.is_empty())
            .then(|| (first, rest.to_vec()))
    }
}
