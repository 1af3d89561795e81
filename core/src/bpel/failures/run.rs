//! One run in which a site fails, and how a step lengthens it.

use super::ledger::{Failure, Ledger};
use super::schedule::Holding;
use crate::bpel::facts::{self, FaultId};
use crate::bpel::semantics::{Action, Choice, Machine, Move, State, Step};
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::model::Ending;
use std::collections::{BTreeMap, BTreeSet};

/// What a search is after.
#[derive(Clone, Copy)]
pub enum Goal<'a> {
    /// The runs in which the site fails, and perhaps an invoke of a handler after it.
    Failure { site: Failure, second: bool },
    /// One run to this activity, at which the ledger passes the test. No partner fails.
    Arrival(ActivityId, &'a dyn Fn(&Ledger) -> bool),
}

#[derive(Clone, Default)]
pub struct Run {
    /// How it has ended, and by which fault.
    pub end: Option<Ending>,
    pub uncaught: Option<FaultId>,
    pub ledger: Ledger,
    pub choices: Vec<Choice>,
    /// The hazards that stopped other branches in it.
    pub hazards: BTreeSet<ActivityId>,
    /// The loops whose condition it has tested.
    pub loops: BTreeSet<ActivityId>,
    pub holding: Holding,
    /// The number of the last decision that it passed, among those of its search.
    pub last_decision: Option<usize>,
    pub branching: Branching,
}

/// The ways that a run went, by which a search tells whether it is worth following.
#[derive(Clone, Default)]
pub struct Branching {
    pub ways: BTreeSet<(ActivityId, u32)>,
    pub visits: BTreeMap<ActivityId, u32>,
    /// How often it went another way than at the decision before. The steadiest runs differ most, and go first.
    pub switches: u32,
    last_way: Option<u32>,
}

impl Branching {
    fn decide(&mut self, at: ActivityId, way: u32) {
        self.switches += u32::from(self.last_way.is_some_and(|last| last != way));
        self.last_way = Some(way);
        self.ways.insert((at, way));
    }
}

impl Goal<'_> {
    pub fn site(self) -> ActivityId {
        match self {
            Goal::Failure { site, .. } => site.at,
            Goal::Arrival(at, _) => at,
        }
    }

    pub fn has_arrived(self, run: &Run, moves: &[Move]) -> bool {
        let Goal::Arrival(at, test) = self else { return false };
        let waits =
            |it: &Move| it.place.at == at && matches!(it.action, Action::Perform | Action::Trigger(_));
        moves.iter().any(waits) && test(&run.ledger)
    }

    pub fn may_fail(self, process: &Process, ledger: &Ledger, taken: &Move) -> bool {
        self.is_site(ledger, taken) || self.may_fail_second(process, ledger, taken)
    }

    fn is_site(self, ledger: &Ledger, taken: &Move) -> bool {
        let is_failure = matches!(self, Goal::Failure { .. });
        is_failure && !ledger.has_failed && taken.action == Action::Perform && taken.place.at == self.site()
    }

    fn may_fail_second(self, process: &Process, ledger: &Ledger, taken: &Move) -> bool {
        matches!(self, Goal::Failure { second: true, .. })
            && ledger.has_failed
            && ledger.second.is_none()
            && matches!(process[taken.place.at].kind, Kind::Invoke(_))
            && facts::enclosing_handler(process, taken.place.at).is_some()
    }

    /// The run after each wanted outcome of the move at this position.
    pub fn successors(
        self,
        machine: &Machine,
        state: &State,
        run: &Run,
        (index, taken): (usize, &Move),
    ) -> Vec<(State, Run)> {
        let (process, id) = (machine.process(), taken.place.at);
        let steps = match machine.is_plain(taken) && !self.may_fail(process, &run.ledger, taken) {
            true => vec![machine.plain_step(state.clone(), taken)],
            false => machine.outcomes(state, taken),
        };
        let has_several = steps.len() > 1;
        let mut next = Vec::new();
        for (outcome, step) in steps.into_iter().enumerate() {
            let Some(mut after) = self.continued(process, state, run, &step) else { continue };
            match (taken.action, &process[id].kind) {
                (Action::Trigger(branch), Kind::Pick(_)) => after.branching.decide(id, branch as u32),
                (Action::Perform, Kind::Invoke(_)) => {}
                _ if has_several => after.branching.decide(id, outcome as u32),
                _ => {}
            }
            self.note(process, &mut after, &step, Choice::new(index, outcome));
            next.push((step.target, after));
        }
        next
    }

    /// The run with the failure that this step is, if it is one. None for a step that is not wanted.
    fn continued(self, process: &Process, state: &State, run: &Run, step: &Step) -> Option<Run> {
        let (taken, at) = (&step.taken, step.taken.place.at);
        let is_site = self.is_site(&run.ledger, taken);
        let is_wanted = matches!(self, Goal::Failure { site, .. } if step.failure() == Some(site.fault));
        let is_thrown = matches!(process[at].kind, Kind::Throw { .. });
        let comes_again = || process.ancestors(at).any(|id| facts::is_repeated(process, id));
        let mut run = match step.failure() {
            _ if is_site && (is_wanted || is_thrown) => run.clone(),
            Some(_) if self.may_fail_second(process, &run.ledger, taken) => run.clone(),
            None if !is_site || comes_again() => return Some(run.clone()),
            _ => return None,
        };
        if is_site {
            run.ledger.fail(process, state, taken);
        } else {
            run.ledger.second = step.failure().map(|fault| Failure { at, fault });
        }
        Some(run)
    }

    pub fn note(self, process: &Process, run: &mut Run, step: &Step, choice: Choice) {
        let (taken, id) = (&step.taken, step.taken.place.at);
        let stops_others = match taken.action {
            Action::Raise | Action::Count => true,
            Action::Perform => matches!(process[id].kind, Kind::Throw { .. } | Kind::Rethrow | Kind::Exit),
            _ => false,
        };
        run.hazards.extend(stops_others.then_some(id));
        run.loops.extend((taken.action == Action::Test).then_some(id));
        run.choices.push(choice);
        run.ledger.record(process, self.site(), step);
    }
}
