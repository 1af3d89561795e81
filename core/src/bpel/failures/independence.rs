//! Which moves may be taken first and alone, with no outcome of a row lost.
//!
//! Such a move is *private*: it stops no other thread, and shares no data, request or lock with one. If something can
//! stop its own thread, it must also leave no mark, as the completion of a scope with a compensation handler does.

use super::run::{Goal, Run};
use crate::bpel::facts;
use crate::bpel::races::{has_rivals, side_by_side};
use crate::bpel::semantics::{Action, Machine, Move, State, Step};
use crate::bpel::syntax::{ActivityId, Kind, Message, Process, Scope};
use crate::model::Status;
use std::cell::OnceCell;
use std::collections::BTreeSet;

/// What can stop other threads in a process whose partners all answer.
pub struct Hazards {
    faults: Vec<ActivityId>,
    exits: Vec<ActivityId>,
    /// A scope turns standard faults into an `exit`.
    faults_may_exit: bool,
    /// A `compensate` starts handlers beside other work, which the document's shape does not show.
    compensates_beside_others: bool,
    /// The events that open a request.
    requests: BTreeSet<String>,
}

/// What can happen beside an activity.
#[derive(Clone, Copy)]
struct Surroundings {
    /// The site, as long as it has yet to fail.
    has_site: bool,
    /// Something that stops the activity.
    has_hazard: bool,
}

pub struct Independence<'a> {
    machine: &'a Machine,
    process: &'a Process,
    hazards: &'a Hazards,
    goal: Goal<'a>,
    /// The invokes that may fail in this row.
    failing: Vec<ActivityId>,
    surroundings: Vec<OnceCell<Surroundings>>,
}

fn is_in_handler(process: &Process, id: ActivityId) -> bool {
    facts::enclosing_handler(process, id).is_some()
}

impl Hazards {
    pub fn new(machine: &Machine) -> Hazards {
        let process = machine.process();
        let kind = |id: ActivityId| &process[id].kind;
        let calls = process.ids().filter(|&id| matches!(kind(id), Kind::Compensate(_)));
        let is_beside_others = |call| {
            let owner = facts::enclosing_handler(process, call).map(|handler| handler.scope);
            process.ancestors(call).take_while(|&id| Some(id) != owner).any(|id| facts::is_fork(process, id))
        };
        Hazards {
            faults: process.ids().filter(|&id| may_stop_others(machine, id)).collect(),
            exits: process.ids().filter(|&id| matches!(kind(id), Kind::Exit)).collect(),
            faults_may_exit: process
                .ids()
                .any(|id| process.scope(id).is_some_and(|it| it.exit_on_standard_fault)),
            compensates_beside_others: calls.into_iter().any(is_beside_others),
            requests: facts::requests(process).into_iter().collect(),
        }
    }

    fn opens_request(&self, process: &Process, id: ActivityId) -> bool {
        let is_request = |message: &Message| self.requests.contains(&message.event("receive"));
        !self.requests.is_empty() && process.received_by(id).any(is_request)
    }

    /// Whether the activity, beside others, can make the order of branches matter to more than its own scopes.
    pub fn is_order_sensitive(&self, machine: &Machine, id: ActivityId) -> bool {
        let process = machine.process();
        let is_sensitive = match &process[id].kind {
            Kind::Exit | Kind::While(..) | Kind::RepeatUntil(..) | Kind::ForEach(_) => true,
            Kind::Reply { .. } | Kind::Compensate(_) => true,
            Kind::Receive(_) | Kind::Pick(_) => self.opens_request(process, id),
            Kind::Scope(scope) => scope.isolated || scope.exit_on_standard_fault,
            _ => false,
        };
        let is_entangled =
            process[id].join.is_some() || machine.is_delicate(id) || facts::is_repeated(process, id);
        (is_sensitive || is_entangled || may_stop_others(machine, id)) && has_rivals(process, id)
    }
}

/// Whether the activity can raise a fault although its partner answers, or is a round that may end the other rounds.
fn may_stop_others(machine: &Machine, id: ActivityId) -> bool {
    let (process, faults) = (machine.process(), &machine.facts().faults);
    let activity = &process[id];
    let raises = match activity.kind {
        Kind::Invoke(_) => false,
        Kind::Throw { .. } | Kind::Rethrow => true,
        _ => !faults.raised_by(id).is_empty(),
    };
    let is_counted = activity.parent.is_some_and(
        |parent| matches!(&process[parent].kind, Kind::ForEach(each) if each.completion.is_some()),
    );
    raises || is_counted || faults.is_at_risk(id) || activity.join.as_ref().is_some_and(|join| !join.suppress)
}

impl<'a> Independence<'a> {
    pub fn new(machine: &'a Machine, hazards: &'a Hazards, goal: Goal<'a>) -> Self {
        let process = machine.process();
        let mut failing = vec![goal.site()];
        if matches!(goal, Goal::Failure { second: true, .. }) {
            let invokes = process.ids().filter(|&id| matches!(process[id].kind, Kind::Invoke(_)));
            failing.extend(invokes.filter(|&id| is_in_handler(process, id)));
        }
        let surroundings = vec![OnceCell::new(); process.activities.len()];
        Independence { machine, process, hazards, goal, failing, surroundings }
    }

    pub fn is_private(&self, state: &State, taken: &Move, run: &Run) -> bool {
        let (process, id, ledger) = (self.process, taken.place.at, &run.ledger);
        if self.goal.may_fail(process, ledger, taken) || self.machine.is_delicate_move(state, taken) {
            return false;
        }
        let actor = match (taken.action, process.scope(id)) {
            (Action::Undo(_), Some(scope)) => scope.compensation.unwrap_or(id),
            _ => id,
        };
        let around = self.surroundings(actor);
        let is_safe = !around.has_hazard && (ledger.has_failed || !around.has_site);
        // Any step of a handler may be its last, and it shows whether a handler has finished.
        if !is_safe && is_in_handler(process, actor) {
            return false;
        }
        let has_links = self.machine.facts().links.has_sources_in(id);
        match (taken.action, &process[id].kind) {
            (Action::Raise, _) | (Action::Perform, Kind::Throw { .. }) => {
                self.only_passes_through(state, taken)
            }
            (Action::Count | Action::Disable, _) => false,
            (Action::Trigger(_), Kind::Scope(_)) => false,
            (Action::Perform, Kind::Rethrow | Kind::Exit | Kind::Reply { .. }) => false,
            (Action::Perform, Kind::Compensate(_)) => !self.hazards.compensates_beside_others,
            (Action::Trigger(_), _) | (Action::Perform, Kind::Receive(_) | Kind::Pick(_)) => {
                let is_noticed = facts::is_start(process, id) || self.hazards.opens_request(process, id);
                !is_noticed && (is_safe || !has_links)
            }
            (Action::Undo(_) | Action::Perform, Kind::Scope(_)) if facts::is_isolated(process, id) => false,
            (Action::Perform, Kind::Scope(scope)) => is_safe || (scope.termination.is_none() && !has_links),
            (Action::Complete, kind) => {
                let terminates = matches!(kind, Kind::Scope(scope) if scope.termination.is_some());
                let leaves_mark = terminates || has_links || self.machine.facts().is_compensable(id);
                (is_safe || !leaves_mark) && !self.machine.may_raise(state, taken)
            }
            (Action::Undo(_) | Action::Link, _) => is_safe,
            (Action::Join, _) => is_safe && !self.machine.facts().links.joins_from_isolation(process, id),
            (Action::Test, _) => !run.loops.contains(&id) || self.can_leave(state, taken),
            (Action::Perform, _) => is_safe || !has_links,
        }
    }

    /// Whether the fault strikes a scope that has nothing to stop, to undo or to handle, and so only passes it on.
    fn only_passes_through(&self, state: &State, taken: &Move) -> bool {
        let (process, facts, id) = (self.process, self.machine.facts(), taken.place.at);
        let struck = state.activity_at(state.struck_by(process, taken));
        let is_bare = |scope: &Scope| scope.fault_handlers().next().is_none() && scope.termination.is_none();
        let mut way_out = process.ancestors(id).take_while(|&around| around != struck).chain([struck]);
        struck != Process::ROOT
            && !is_in_handler(process, id)
            && process.scope(struck).is_some_and(is_bare)
            && facts.plan(struck).is_empty()
            && !facts.links.has_sources_in(struck)
            && !way_out.any(|around| facts::is_fork(process, around))
    }

    /// A loop that has had its turn and cannot end here might never give the other threads their turn.
    fn can_leave(&self, state: &State, test: &Move) -> bool {
        let leaves = |step: &Step| step.record.observed.contains(&(test.place.at, Status::Completed));
        self.machine.outcomes(state, test).iter().any(leaves)
    }

    fn surroundings(&self, id: ActivityId) -> Surroundings {
        *self.surroundings[id.0 as usize].get_or_init(|| {
            let Hazards { faults, exits, faults_may_exit, .. } = self.hazards;
            let is_beside = |&other: &ActivityId| self.is_beside(id, other);
            // A handler is out of the reach of the faults that arise outside handlers.
            let is_sheltered = is_in_handler(self.process, id);
            let reaches = |&other: &ActivityId| {
                let is_near = !is_sheltered || is_in_handler(self.process, other);
                *faults_may_exit || (is_near && self.is_exposed(id))
            };
            let faults = faults.iter().chain(&self.failing).copied();
            Surroundings {
                has_site: is_beside(&self.goal.site()),
                has_hazard: exits.iter().any(is_beside) || faults.filter(is_beside).any(|it| reaches(&it)),
            }
        })
    }

    /// A scope's own moves are made inside it, where the faults of its events reach them too.
    fn is_exposed(&self, id: ActivityId) -> bool {
        self.machine.facts().is_exposed(id) || self.machine.facts().is_exposed(self.process.inside(id))
    }

    fn is_beside(&self, id: ActivityId, other: ActivityId) -> bool {
        let process = self.process;
        let listens = process.scope(other).is_some_and(|scope| !scope.events.is_empty());
        let are_handlers = || is_in_handler(process, id) && is_in_handler(process, other);
        side_by_side(process, id, other)
            || (listens && self.machine.facts().links.contains(other, id))
            || (self.hazards.compensates_beside_others && are_handlers())
    }
}
