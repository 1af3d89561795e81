//! A fault that is about to strike stops all the threads of its scope at once, wherever each of them has got to.
//!
//! Those places can be chosen a few threads at a time. Either one of them moves before the fault, or none does, and then
//! they may as well be *halted* now. That also covers the runs in which another fault comes first, so the threads that
//! could raise one need not be held. An `exit` is treated in the same way.

use super::Situation;
use super::closure::{Closure, Held};
use super::tree::{Index, most_rounds};
use crate::bpel::semantics::Action;
use crate::bpel::semantics::state::{Instance, Phase, Stage, Thread};
use crate::bpel::syntax::{ActivityId, Kind};
use crate::model::Arrange;

pub struct Doom {
    /// The threads that are about to throw or to exit. There is at least one.
    pub throwers: Vec<Index>,
    /// Whatever becomes of them, what is active in this scope is stopped.
    scope: Index,
    /// A fault that reaches a scope further out stops it too.
    is_all_active: bool,
}

impl Doom {
    /// Whether the thread is certain to be stopped, and can wait for that.
    pub fn can_halt(&self, at: &Situation, index: Index) -> bool {
        let node = &at.tree.nodes[index];
        let mut between = at.tree.ancestors(index).take_while(|&around| around != self.scope);
        let starts_handlers = matches!(node.thread.phase, Phase::Compensating(_)) && !node.moves.is_empty();
        at.tree.within(self.scope).contains(&index)
            && between.all(|around| is_active(at.tree.nodes[around].thread))
            && (!starts_handlers || node.thread.inner.is_empty())
    }

    /// Whether a fault that leaves a child of this thread stops all that can be halted.
    pub fn covers(&self, at: &Situation, around: Index) -> bool {
        self.lies_in(at, around) && (around >= self.scope || self.is_all_active)
    }

    /// Whether a thrower runs inside this thread.
    pub fn lies_in(&self, at: &Situation, around: Index) -> bool {
        self.throwers.iter().any(|thrower| at.tree.within(around).contains(thrower))
    }
}

/// A scope that is already ending goes on when what is around it is stopped.
fn is_active(thread: &Thread) -> bool {
    thread.frame().is_none_or(|frame| frame.stage == Stage::Active)
}

impl Situation<'_> {
    /// The positions of the moves of a few doomed threads, and the instance in which those are halted.
    pub fn doomed_moves(&self) -> Option<(Vec<usize>, Instance)> {
        let throws =
            (0..self.tree.nodes.len()).filter_map(|index| Some((self.scope_doomed_by(index)?, index)));
        let mut throws: Vec<(Index, Index)> = throws.collect();
        throws.arrange();
        throws.chunk_by(|one, other| one.0 == other.0).find_map(|throws| {
            let scope = throws[0].0;
            let is_all_active =
                self.tree.ancestors(scope).all(|around| is_active(self.tree.nodes[around].thread));
            let throwers = throws.iter().map(|&(_, thrower)| thrower).collect();
            self.moves_under(&Doom { throwers, scope, is_all_active })
        })
    }

    fn moves_under(&self, doom: &Doom) -> Option<(Vec<usize>, Instance)> {
        let mut seeds = Vec::new();
        for index in self.tree.within(doom.scope).filter(|index| !doom.throwers.contains(index)) {
            let node = &self.tree.nodes[index];
            let handlers =
                node.moves.clone().filter(|_| node.thread.frame().is_some()).filter_map(|position| {
                    let trigger = self.moves[position].trigger(self.process)?;
                    Some((self.turn(trigger.body), Held::Handler(index, position)))
                });
            let before = seeds.len();
            seeds.extend(handlers);
            if seeds.len() == before && !node.moves.is_empty() {
                seeds.push((self.turn(node.thread.at), Held::Thread(index)));
            }
        }
        seeds.arrange_by(|&(turn, seed)| (turn, matches!(seed, Held::Handler(..))));
        let closure = seeds.into_iter().find_map(|(_, seed)| Closure::new(self, Some(doom)).around(seed))?;
        let root = self.halt(0, doom, &closure);
        Some((closure.positions(), Instance { root, created: self.instance.created, ending: None }))
    }

    fn scope_doomed_by(&self, thrower: Index) -> Option<Index> {
        let [only] = &self.moves[self.tree.nodes[thrower].moves.clone()] else { return None };
        match (only.action, &self.process[only.place.at].kind) {
            (Action::Raise, _) | (Action::Perform, Kind::Throw { .. }) => self.tree.scope_around(thrower),
            (Action::Perform, Kind::Exit) => self.tree.ancestors(thrower).find(|&it| self.may_be_struck(it)),
            _ => None,
        }
    }

    /// Whether it is a scope that may be stopped while the scope around it is not.
    fn may_be_struck(&self, index: Index) -> bool {
        let thread = self.tree.nodes[index].thread;
        let is_counted = |parent: ActivityId| matches!(self.process[parent].kind, Kind::ForEach(_));
        thread.frame().is_some_and(|frame| {
            frame.stage != Stage::Active
                || frame.task.is_some()
                || !self.facts.faults.arriving(thread.at).is_empty()
                || self.process[thread.at].parent.is_none_or(is_counted)
        })
    }

    /// The thread without the moves of the set.
    fn halt(&self, index: Index, doom: &Doom, closure: &Closure) -> Thread {
        let node = &self.tree.nodes[index];
        let at = node.thread.at;
        let inner = self.tree.children(index).map(|child| self.halt(child, doom, closure)).collect();
        let mut thread = Thread { at, phase: node.thread.phase.clone(), inner };
        for position in node.moves.clone().filter(|&position| closure.is_in_set[position]) {
            match (self.moves[position].action, &mut thread.phase, &self.process[at].kind) {
                (Action::Trigger(trigger), Phase::Scope(frame), Kind::Scope(scope)) => {
                    frame.fired[trigger] = most_rounds(&scope.events[trigger], self.facts);
                }
                // A body that never ends keeps the scope from ending.
                (_, Phase::Scope(_), Kind::Scope(scope)) => {
                    thread.inner.push(Thread::new(scope.body, Phase::Halted))
                }
                _ => return Thread::new(at, Phase::Halted),
            }
        }
        // Which branches of a flow have ended and which are halted no longer matters. One stands for all, and comes last.
        if matches!((&thread.phase, &self.process[at].kind), (Phase::Waiting, Kind::Flow(_))) {
            let halted = thread.inner.extract_if(.., |branch| branch.phase == Phase::Halted).count();
            thread.inner.extend((halted > 0).then(|| Thread::new(at, Phase::Halted)));
        }
        let is_idle = match thread.inner.is_empty() {
            true => closure.is_held[index] && !doom.throwers.contains(&index),
            false => thread.inner.iter().all(|inner| inner.phase == Phase::Halted),
        };
        if is_idle && self.leaves_no_trace(&thread) { Thread::new(at, Phase::Halted) } else { thread }
    }

    /// Whether it starts nothing by itself, and stopping it runs no handler.
    fn leaves_no_trace(&self, thread: &Thread) -> bool {
        let (Phase::Scope(frame), Some(scope)) = (&thread.phase, self.process.scope(thread.at)) else {
            return !matches!(thread.phase, Phase::Compensating(_));
        };
        let mut handlers = scope.events.iter().zip(&frame.fired);
        frame.stage == Stage::Active
            && frame.installed.is_empty()
            && scope.termination.is_none()
            && !self.stubborn.has_isolation
            && handlers.all(|(trigger, &fired)| fired >= most_rounds(trigger, self.facts))
    }
}
