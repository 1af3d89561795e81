//! Which steps a reduced search takes.

use super::precise::Precise;
use super::stubborn::{Situation, Stubborn};
use super::{Action, Machine, Move, State, Step};
use crate::bpel::facts;
use crate::bpel::syntax::{ActivityId, Kind};

/// How the edges of a reduced search begin in one state.
pub(super) struct Lead {
    pub moves: Vec<Move>,
    /// Where a fault is about to stop the threads of those moves: the state in which they only wait for it.
    pub halted: Option<State>,
}

impl Machine {
    /// Whether a silent move commutes with every other, so that it may be taken first and alone.
    /// A loop's test never counts, so no cycle is made of such moves.
    pub fn is_confluent(&self, taken: &Move) -> bool {
        let (process, at) = (&self.process, taken.place.at);
        // A move that only advances its own thread leaves no mark if the thread is then stopped.
        let unrivalled = !self.facts.is_exposed(at);
        let is_delicate = |precise: &Precise| match (taken.action, &process[at].kind) {
            // Its initial values are lost with it, so only its end can leave a mark.
            (Action::Perform, Kind::Scope(_)) => precise.has_delicate_start(at),
            _ => precise.is_delicate(at),
        };
        match (taken.action, &process[at].kind) {
            _ if self.precise.as_ref().is_some_and(is_delicate) => false,
            (
                Action::Perform,
                Kind::Empty | Kind::Opaque | Kind::Assign(_) | Kind::Wait(_) | Kind::ForEach(_),
            ) => true,
            (Action::Perform, Kind::If { .. }) => unrivalled || process.links.is_empty(),
            (Action::Perform, Kind::Scope(_)) => {
                (unrivalled || self.stops_quietly(at)) && !facts::is_isolated(process, at)
            }
            (Action::Join, _) => unrivalled && !self.facts.links.joins_from_isolation(process, at),
            (Action::Complete, _) if !unrivalled => {
                self.stops_quietly(at) && !self.facts.is_compensable(at) && process.links.is_empty()
            }
            (Action::Complete | Action::Link, _) => unrivalled,
            (Action::Undo(_), _) => !facts::is_isolated(process, at),
            _ => false,
        }
    }

    /// Whether a search that follows an order may take the scope to have no termination handler of its own.
    fn stops_quietly(&self, scope: ActivityId) -> bool {
        self.stubborn.is_some() && self.process.scope(scope).is_some_and(|scope| scope.termination.is_none())
    }

    fn situation<'a>(&'a self, state: &'a State, moves: &'a [Move]) -> Option<Situation<'a>> {
        let stubborn: &Stubborn = self.stubborn.as_ref().filter(|_| moves.len() > 1)?;
        Some(stubborn.look_at(self, &state.instance, moves))
    }

    pub(super) fn lead(&self, state: &State) -> Lead {
        let moves = self.moves(state);
        let situation = self.situation(state, &moves);
        if let Some((positions, instance)) = situation.as_ref().and_then(Situation::doomed_moves) {
            let halted = Some(State { instance, knowledge: state.knowledge.clone() });
            return Lead {
                moves: positions.into_iter().map(|position| moves[position].clone()).collect(),
                halted,
            };
        }
        let chosen = situation.and_then(|it| it.stubborn_moves());
        Lead { moves: self.leading_moves(state, moves, chosen), halted: None }
    }

    /// `chosen` are the positions of a stubborn set among the moves.
    fn leading_moves(&self, state: &State, mut moves: Vec<Move>, chosen: Option<Vec<usize>>) -> Vec<Move> {
        // One thread at a time is better than all the choices of all threads first.
        let is_one_thread =
            |chosen: &Vec<usize>| chosen.iter().all(|&it| moves[it].path == moves[chosen[0]].path);
        let confluent = moves.iter().position(|taken| self.is_confluent(taken));
        if let Some(index) = confluent.filter(|_| !chosen.as_ref().is_some_and(is_one_thread)) {
            return vec![moves.swap_remove(index)];
        }
        let Some(chosen) = chosen else {
            return moves;
        };
        // The bound may rule out every outcome of a loop's test, which then is no step to wait for.
        let is_void = |taken: &Move| taken.action == Action::Test && self.outcomes(state, taken).is_empty();
        let chosen: Vec<Move> = chosen.into_iter().map(|position| moves[position].clone()).collect();
        if self.precise.is_some() && chosen.iter().any(is_void) { moves } else { chosen }
    }

    /// Whether a reduced search takes every move of the state.
    pub fn leaves_nothing_out(&self, state: &State) -> bool {
        let lead = self.lead(state);
        lead.halted.is_none() && lead.moves.len() == self.moves(state).len()
    }

    /// A step that a reduced search folds into the edge before it: the one outcome of a confluent move, or the only thing
    /// that can happen, if nobody looks at it.
    pub(super) fn forced_step(&self, state: &State) -> Option<Step> {
        let moves = self.moves(state);
        let confluent = moves.iter().find(|taken| self.is_confluent(taken));
        let unseen = || moves.first().filter(|only| moves.len() == 1 && self.is_unseen(only));
        let taken = confluent.or_else(unseen).filter(|taken| !self.may_fail_at_partner(taken))?;
        let [only] = self.outcomes(state, taken).try_into().ok()?;
        // A state remembers only the last breach of the rules for requests, so each must get a state of its own.
        (confluent.is_some() || only.record.arisen.is_empty()).then_some(only)
    }

    /// Such a move has several outcomes, and perhaps thousands, which need not be worked out to see that.
    fn may_fail_at_partner(&self, taken: &Move) -> bool {
        let at = taken.place.at;
        let is_call = taken.action == Action::Perform && matches!(self.process[at].kind, Kind::Invoke(_));
        is_call && !self.facts.faults.raised_by(at).is_empty()
    }

    fn is_unseen(&self, taken: &Move) -> bool {
        let is_watched =
            |order: &crate::model::Precedence| taken.event(&self.process).is_some_and(|it| order.knows(&it));
        let order = self.stubborn.as_ref().map(Stubborn::order);
        taken.action != Action::Test && order.is_some_and(|order| order.is_watching() && !is_watched(order))
    }

    pub(super) fn settle(&self, mut state: State) -> State {
        while let Some(step) = self.forced_step(&state) {
            state = step.target;
        }
        state
    }
}
