//! The bisimulation game, for any relation that can be put as attacks and answers.
//!
//! In each round the attacker moves on one side and the defender answers on the other. The defender loses
//! when it has no answer, and wins a game that never ends. Two states are related when the defender can win.

mod branching;
mod graphs;
mod play;
mod solver;
#[cfg(test)]
mod tests;
mod trace;

pub use branching::Branching;
pub use graphs::Graphs;
pub use play::{End, Player, Round, Turn, play};
pub use solver::{Outcome, Solved, Solver};
pub use trace::distinguishing_trace;

use super::inclusion::Side;
use crate::graph::StateId;
use crate::model::{Limit, Meter};
use crate::text::Doc;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::rc::Rc;

/// A position: the left state and the right state.
pub type Pair = [StateId; 2];

pub const SIDES: [Side; 2] = [Side::Left, Side::Right];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Takes the step with this label.
    Step,
    /// Shows that the side has this ending.
    Ending,
    /// Shows a message on this channel.
    Barb,
    /// Goes on with what would survive an abort on each side.
    Extract,
    /// Goes back to the states just before the last attack and the step that matched it.
    Back,
    /// Points at a difference that the relation forbids, so it has no answer.
    Difference,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attack {
    pub side: Side,
    pub kind: Kind,
    /// The label, ending or channel, or a sentence for a difference.
    pub subject: Rc<str>,
    /// The attacking side's state afterwards.
    pub to: StateId,
}

impl Attack {
    /// The position after the defender has moved to this state.
    pub fn against(&self, defender: StateId) -> Pair {
        if self.side == Side::Left { [self.to, defender] } else { [defender, self.to] }
    }

    pub fn defender(&self) -> usize {
        1 - self.side as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answer {
    pub next: Pair,
    /// The defender does not take the message that the attacker took, and leaves it pending.
    pub declines: bool,
}

impl Answer {
    pub fn to(next: Pair) -> Answer {
        Answer { next, declines: false }
    }
}

#[derive(Clone, Debug)]
pub struct Moves<T> {
    pub list: Vec<T>,
    /// No move was lost to a limit.
    pub complete: bool,
}

impl<T> Moves<T> {
    pub fn all(list: Vec<T>) -> Self {
        Moves { list, complete: true }
    }

    pub fn map<U>(self, change: impl FnMut(T) -> U) -> Moves<U> {
        Moves { list: self.list.into_iter().map(change).collect(), complete: self.complete }
    }
}

/// The rules of one relation's game.
pub trait Arena {
    /// Always in the same order.
    async fn attacks(&mut self, pair: Pair, meter: &Meter) -> Moves<Attack>;

    /// The most promising first. A search for silent steps may stop after `reach` states.
    async fn answers(&mut self, pair: Pair, attack: &Attack, reach: usize, meter: &Meter) -> Moves<Answer>;

    /// Whether the pair is known to be related without playing.
    fn is_related(&self, pair: Pair) -> bool;

    /// Up-to techniques: lists of simpler pairs, such that this one is related if all in any one list are.
    async fn shortcuts(&mut self, _pair: Pair, _meter: &Meter) -> Vec<Vec<Pair>> {
        Vec::new()
    }

    /// Where positions can grow without bound, the smaller ones are searched first.
    fn size(&self, _pair: Pair) -> usize {
        0
    }

    /// Set once more effort would not find more moves.
    fn limit(&self) -> Option<Limit>;

    fn show(&mut self, side: Side, state: StateId) -> Doc;
}

/// The states that `from` leads to by any number of `steps`, nearest first, or about `reach` of them.
pub async fn closure(
    from: Moves<StateId>,
    reach: usize,
    mut steps: impl AsyncFnMut(StateId) -> Moves<StateId>,
) -> Moves<StateId> {
    let mut found = IndexSet::<_, FxBuildHasher>::from_iter(from.list);
    let (mut complete, mut next) = (from.complete, 0);
    while let Some(&state) = found.get_index(next).filter(|_| next < reach) {
        let further = steps(state).await;
        complete &= further.complete;
        found.extend(further.list);
        next += 1;
    }
    Moves { complete: complete && next == found.len(), list: found.into_iter().collect() }
}

/// The states that `from` leads to by exactly one of `steps`.
pub async fn after(
    from: &Moves<StateId>,
    mut steps: impl AsyncFnMut(StateId) -> Moves<StateId>,
) -> Moves<StateId> {
    let (mut found, mut complete) = (IndexSet::<_, FxBuildHasher>::default(), from.complete);
    for &state in &from.list {
        let further = steps(state).await;
        complete &= further.complete;
        found.extend(further.list);
    }
    Moves { list: found.into_iter().collect(), complete }
}
