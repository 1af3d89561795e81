//! What one run has done so far, as far as a row of the table tells of it.

use crate::bpel::facts::{self, FaultId};
use crate::bpel::races::in_other_branches;
use crate::bpel::semantics::{Action, Move, Site, State, Step};
use crate::bpel::syntax::{ActivityId, Kind, Message, Process};
use crate::model::Status;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{Hash, Hasher};

/// Runs are told apart by how often a scope has completed, up to this number.
const MAX_COUNT: u32 = 4;

/// An invoke with the fault that it fails with, or a `throw`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Failure {
    pub at: ActivityId,
    pub fault: FaultId,
}

/// Where a request was taken.
pub type Request = Site;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Answer {
    Reply,
    FaultReply(String),
    Uncaught(FaultId),
    Nothing,
}

#[derive(Clone, Default)]
pub struct Ledger {
    /// Whether the site has failed.
    pub has_failed: bool,
    pub second: Option<Failure>,
    /// How often each scope with a compensation handler of its own has completed without that being called.
    pub done: BTreeMap<ActivityId, u32>,
    /// The compensation handlers in the order in which they started, and whether each has finished.
    pub called: Vec<(ActivityId, bool)>,
    /// The fault handlers that the failure has started.
    pub handlers: Vec<ActivityId>,
    /// The open requests, and whether each was open when the site failed.
    pub open: Vec<(Request, bool)>,
    pub answered: BTreeSet<(Request, Answer)>,
    /// The threads around the site when it failed, as far out as its fault can go.
    route: Vec<ActivityId>,
    /// Those of them that are scopes whose fault handlers were in force.
    takers: Vec<ActivityId>,
}

impl Request {
    /// The activity in whose branch it is taken.
    pub fn place(self, process: &Process) -> ActivityId {
        self.branch.map_or(self.at, |index| process.triggers(self.at)[index as usize].body)
    }

    pub fn is_answered_by(self, process: &Process, reply: &Message) -> bool {
        self.message(process).is_some_and(|taken| {
            taken.partner_link == reply.partner_link
                && taken.operation == reply.operation
                && taken.data.exchange == reply.data.exchange
        })
    }
}

impl Ledger {
    /// The site is about to fail by this move.
    pub fn fail(&mut self, process: &Process, at: &State, taken: &Move) {
        self.has_failed = true;
        (self.route, self.takers) = at.route_of_fault(taken);
        self.open.iter_mut().for_each(|(_, was_waiting)| *was_waiting = true);
        // What was undone earlier belongs to the story only if the site is a part of that undoing.
        if facts::enclosing_handler(process, taken.place.at).is_none() {
            self.called.retain(|&(_, has_finished)| !has_finished);
        }
    }

    pub fn record(&mut self, process: &Process, site: ActivityId, step: &Step) {
        let (taken, observed) = (&step.taken, &step.record.observed);
        let at = taken.place.at;
        let has_own_handler =
            |id| id != Process::ROOT && process.scope(id).is_some_and(|it| it.compensation.is_some());
        match (taken.action, &process[at].kind) {
            (Action::Complete, _) if has_own_handler(at) && observed.contains(&(at, Status::Completed)) => {
                *self.done.entry(at).or_default() += 1;
            }
            (Action::Undo(_), _) if has_own_handler(at) => self.call(at),
            (Action::Perform, Kind::Reply { message, fault }) if step.is_delivered() => {
                let answer = fault.as_ref().map_or(Answer::Reply, |it| Answer::FaultReply(it.local.clone()));
                self.reply(process, site, at, message, answer);
            }
            (Action::Perform, Kind::Receive(_)) | (Action::Trigger(_), _) => {
                let request = taken.site().filter(|&site| step.target.is_open(site));
                self.open.extend(request.map(|request| (request, false)));
            }
            _ => {}
        }
        for &(id, status) in observed {
            match status {
                Status::Compensated => {
                    let running = self.called.iter_mut().rfind(|called| **called == (id, false));
                    running.into_iter().for_each(|(_, has_finished)| *has_finished = true);
                }
                Status::Running if self.is_own_handler(process, id) => self.handlers.push(id),
                _ => {}
            }
        }
    }

    fn call(&mut self, scope: ActivityId) {
        self.called.push((scope, false));
        match self.done.get_mut(&scope) {
            Some(count) if *count > 1 => *count -= 1,
            _ => _ = self.done.remove(&scope),
        }
    }

    /// A reply that races with the failure is told whichever of them came first.
    fn reply(
        &mut self,
        process: &Process,
        site: ActivityId,
        at: ActivityId,
        reply: &Message,
        answer: Answer,
    ) {
        let Some(index) = self.open.iter().position(|(it, _)| it.is_answered_by(process, reply)) else {
            return;
        };
        let (request, was_waiting) = self.open.remove(index);
        let races = |id| in_other_branches(process, id, site);
        if was_waiting || (races(at) && !races(request.place(process))) {
            self.answered.insert((request, answer));
        }
    }

    fn is_own_handler(&self, process: &Process, body: ActivityId) -> bool {
        let Some(owner) = process[body].parent.filter(|owner| self.takers.contains(owner)) else {
            return false;
        };
        let is_handler =
            process.scope(owner).is_some_and(|scope| scope.fault_handlers().any(|it| it == body));
        // A fault only travels outwards. An inner scope's handler is that of a later round.
        let is_further = self.handlers.last().is_none_or(|&last| process[last].parent > Some(owner));
        is_handler && is_further
    }

    /// Whether another hazard, which stops the thread at this path, would come before the failure's handler.
    pub fn is_overtaken_by(&self, at: &State, hazard: &Move, stopped: &[usize]) -> bool {
        let is_under_way = self.has_failed && self.handlers.is_empty();
        let is_inside = |id: &ActivityId| self.route.contains(id);
        is_under_way && !is_inside(&hazard.place.at) && is_inside(&at.activity_at(stopped))
    }

    /// The scopes whose handler has finished, in the order in which those started.
    pub fn undone(&self) -> impl Iterator<Item = ActivityId> {
        self.called.iter().filter(|called| called.1).map(|called| called.0)
    }

    pub fn interrupted(&self) -> impl Iterator<Item = ActivityId> {
        self.called.iter().filter(|called| !called.1).map(|called| called.0)
    }
}

/// High counts are all alike, so that a loop comes back to a state that is known.
impl Hash for Ledger {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let called: indexmap::IndexSet<_, rustc_hash::FxBuildHasher> = self.called.iter().collect();
        called.as_slice().hash(hasher);
        self.done
            .iter()
            .map(|(scope, &count)| (scope, count.min(MAX_COUNT)))
            .collect::<Vec<_>>()
            .hash(hasher);
        self.open.iter().collect::<BTreeSet<_>>().hash(hasher);
        (self.has_failed, self.second, &self.handlers, &self.answered, &self.takers).hash(hasher);
    }
}
