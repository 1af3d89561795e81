//! The machine one move at a time, for searches that choose their own moves.

use super::moves::moves_in;
use super::state::{Phase, Stage, Thread};
use super::unknown::Unknown;
use super::{Action, Delivery, Machine, Move, Site, State, Step, rules};
use crate::bpel::facts::{self, FaultId, Handler, Standard};
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::model::Ending;

/// One step of a run: the position of its move among the state's, and of its outcome among the move's.
#[derive(Clone, Copy)]
pub struct Choice {
    pub index: u32,
    pub outcome: u32,
}

impl Choice {
    pub fn new(index: usize, outcome: usize) -> Choice {
        Choice { index: index as u32, outcome: outcome as u32 }
    }
}

/// Whether a handler names a fault of data. Any step may then have that fault as a further outcome.
pub(super) fn names_data_faults(process: &Process) -> bool {
    let catches = process.ids().filter_map(|id| process.scope(id)).flat_map(|scope| &scope.catches);
    catches.filter_map(|catch| Standard::of(catch.fault.as_ref()?)).any(Standard::depends_on_data)
}

impl Machine {
    pub fn process(&self) -> &Process {
        &self.process
    }

    /// Like `moves`, into a list that is used again.
    pub fn list_moves(&self, state: &State, moves: &mut Vec<Move>) {
        *moves = moves_in(
            std::mem::take(moves),
            &self.process,
            &self.facts,
            &state.instance,
            Some(self.facts.bound),
        );
    }

    pub fn is_delicate(&self, id: ActivityId) -> bool {
        self.precise.as_ref().is_some_and(|precise| precise.is_delicate(id))
    }

    /// Whether the order of this move and another thread's can change how a run ends, by data or by requests.
    pub fn is_delicate_move(&self, state: &State, taken: &Move) -> bool {
        let id = taken.place.at;
        let Some(precise) = self.precise.as_ref().filter(|precise| precise.is_delicate(id)) else {
            return false;
        };
        match (taken.action, &self.process[id].kind) {
            (Action::Perform, Kind::Scope(_)) => precise.has_delicate_start(id),
            (Action::Perform, Kind::Assign(_) | Kind::Opaque) => precise.is_delicate_write(id),
            _ if facts::enclosing_handler(&self.process, id).is_some() => true,
            (Action::Raise, _) => precise.has_delicate_start(id),
            // Nothing runs in the scope any more, so a request that is not open now never will be.
            (Action::Complete, _) => precise.has_delicate_start(id) || self.may_raise(state, taken),
            _ => true,
        }
    }

    pub fn may_raise(&self, state: &State, taken: &Move) -> bool {
        self.facts.faults.is_at_risk(taken.place.at)
            && self.outcomes(state, taken).iter().any(|step| !step.record.arisen.is_empty())
    }

    /// False if the activity can take no more steps. One in a compensation handler always may.
    pub fn may_reach(&self, state: &State, id: ActivityId) -> bool {
        let is_undo = |id| facts::handler_kind(&self.process, id) == Some(Handler::Compensation);
        self.process.ancestors(id).any(is_undo)
            || state.instance.future(&self.process, &self.facts).iter().any(|range| range.contains(&id))
    }

    /// Whether the move has one outcome, apart from those in which a partner fails.
    pub fn is_plain(&self, taken: &Move) -> bool {
        let decides = match (taken.action, &self.process[taken.place.at].kind) {
            (Action::Undo(_) | Action::Complete | Action::Raise, _) => false,
            (Action::Perform, Kind::If { .. } | Kind::ForEach(_) | Kind::Receive(_)) => true,
            (Action::Perform, _) => false,
            _ => true,
        };
        !decides && !self.explores_data_faults
    }

    /// The first outcome of a plain move. It spares the copy of the state that `outcomes` makes.
    pub fn plain_step(&self, mut state: State, taken: &Move) -> Step {
        let mut unknown = Unknown::new(&self.process, &self.facts, false);
        self.advance(&mut state, taken, &[], &mut unknown);
        let step = Step { taken: taken.clone(), target: state, record: unknown.record };
        self.watchers.iter().for_each(|watcher| watcher(&step));
        step
    }

    /// Makes a run again. `visit` is given each step with its position in the list of next steps.
    pub fn replay(&self, run: &[Choice], mut visit: impl FnMut(u32, &Step)) -> Option<()> {
        let (mut state, mut moves) = (self.start(), Vec::new());
        for &Choice { index, outcome } in run {
            self.list_moves(&state, &mut moves);
            let (earlier, taken) = (moves.get(..index as usize)?, moves.get(index as usize)?);
            let position =
                earlier.iter().map(|it| self.count_outcomes(&state, it)).sum::<usize>() as u32 + outcome;
            let step = match outcome == 0 && self.is_plain(taken) {
                true => self.plain_step(state, taken),
                false => self.outcomes(&state, taken).into_iter().nth(outcome as usize)?,
            };
            visit(position, &step);
            state = step.target;
        }
        Some(())
    }

    fn count_outcomes(&self, state: &State, taken: &Move) -> usize {
        match (taken.action, &self.process[taken.place.at].kind) {
            _ if !self.is_plain(taken) => self.outcomes(state, taken).len(),
            (Action::Perform, Kind::Invoke(_)) => 1 + self.facts.faults.raised_by(taken.place.at).len(),
            _ => 1,
        }
    }

    /// A step in a few words, as the stepper lists it.
    pub fn describe(&self, before: &State, step: &Step) -> String {
        rules::explain(&self.process, &self.facts, &before.instance, step).subject
    }

    /// The fault that has left the process.
    pub fn uncaught(&self, state: &State) -> Option<FaultId> {
        state.instance.fault().map(|fault| fault.kind(&self.facts))
    }
}

impl Step {
    /// The fault with which its invoke ends.
    pub fn failure(&self) -> Option<FaultId> {
        if let Delivery::Failed(fault) = self.record.delivery { Some(fault) } else { None }
    }

    /// False where a fault came before the move's message.
    pub fn is_delivered(&self) -> bool {
        self.record.delivery != Delivery::Withheld
    }
}

impl Move {
    /// The way from the process's thread to that of the move.
    pub fn path(&self) -> &[usize] {
        &self.path
    }
}

impl State {
    /// How a run ends that has no move here. None if it is the bound that stops an endless loop.
    pub fn end(&self) -> Option<Ending> {
        self.instance.ending().or((!self.is_at_loop_test()).then_some(Ending::Stuck))
    }

    fn is_at_loop_test(&self) -> bool {
        self.instance
            .root
            .any(&|thread| matches!(thread.phase, Phase::Loop { .. }) && thread.inner.is_empty())
    }

    pub fn has_one_thread(&self) -> bool {
        let listens = |thread: &Thread| thread.frame().is_some_and(|frame| !frame.fired.is_empty());
        let forks =
            |thread: &Thread| thread.inner.len() > 1 || matches!(thread.phase, Phase::Compensating(_));
        !self.instance.root.any(&|thread| forks(thread) || listens(thread))
    }

    /// Whether a request that was taken at this site still waits for its reply.
    pub fn is_open(&self, site: Site) -> bool {
        self.knowledge.iter().flat_map(|knowledge| knowledge.unanswered()).any(|open| open == site)
    }

    pub fn activity_at(&self, path: &[usize]) -> ActivityId {
        self.instance.thread(path).at
    }

    /// The path of the thread whose inside a fault of this move stops.
    pub fn struck_by<'m>(&self, process: &Process, taken: &'m Move) -> &'m [usize] {
        let scope = self.instance.around(&taken.path, |thread| thread.frame().is_some()).unwrap_or_default();
        let may_exit = process.scope(self.activity_at(scope)).is_some_and(|it| it.exit_on_standard_fault);
        if may_exit { &[] } else { scope }
    }

    /// The threads that a fault of this move can pass, and those of them whose fault handlers are in force.
    pub fn route_of_fault(&self, taken: &Move) -> (Vec<ActivityId>, Vec<ActivityId>) {
        let (mut route, mut takers) = (Vec::new(), Vec::new());
        for depth in (0..=taken.path.len()).rev() {
            let thread = self.instance.thread(&taken.path[..depth]);
            route.push(thread.at);
            match thread.frame() {
                // A fault from a scope that is being terminated goes nowhere.
                Some(frame) if frame.orphan || frame.stage == Stage::Terminating => break,
                Some(frame) if frame.stage == Stage::Active && frame.task.is_none() => takers.push(thread.at),
                _ => {}
            }
        }
        (route, takers)
    }
}
