//! A fault that is about to strike stops all the threads of its scope at once, wherever each of them has got to.
//!
//! Those places can be chosen one thread at a time. A thread either moves before the fault, or not at all, and then it may
//! as well be taken away now, if stopping it would run no handler.

use super::Situation;
use super::outlook::{Outlook, Part};
use super::tree::Index;
use crate::bpel::semantics::Action;
use crate::bpel::semantics::state::{Instance, Phase, Stage};
use crate::bpel::syntax::Kind;
use crate::model::Arrange;
use std::ops::Range;

/// A thread that moves next, or is stopped.
pub struct Victim {
    /// The positions of its moves.
    pub moves: Range<usize>,
    path: Vec<usize>,
}

impl Victim {
    pub fn remove_from(&self, instance: &mut Instance) {
        if let Some((&position, around)) = self.path.split_last() {
            instance.thread_mut(around).inner.remove(position);
        }
    }
}

impl Situation<'_> {
    pub fn victim(&self) -> Option<Victim> {
        let thrower = (0..self.tree.nodes.len()).find(|&index| self.is_about_to_throw(index))?;
        let scope = self.tree.scope_around(thrower)?;
        let levels = self.tree.levels(thrower).take_while(|&(around, _)| around >= scope);
        let mut threads = Vec::new();
        for (around, own) in levels {
            // A completion condition could stop the thrower and spare the others.
            if matches!(self.tree.nodes[around].thread.phase, Phase::ForEach(_)) {
                return None;
            }
            threads.extend(self.tree.children(around).filter(|&other| Some(other) != own));
        }
        threads.arrange_by(|&index| self.turn(index));
        let found = threads.into_iter().find(|&index| self.can_go_first(index, thrower))?;
        let last = self.tree.within(found).end - 1;
        let moves = self.tree.nodes[found].moves.start..self.tree.nodes[last].moves.end;
        Some(Victim { moves, path: self.tree.path(found) })
    }

    fn is_about_to_throw(&self, index: Index) -> bool {
        self.moves[self.tree.nodes[index].moves.clone()].iter().any(|taken| match taken.action {
            Action::Perform => matches!(self.process[taken.place.at].kind, Kind::Throw { .. }),
            action => action == Action::Raise,
        })
    }

    fn can_go_first(&self, victim: Index, thrower: Index) -> bool {
        self.tree.within(victim).all(|index| {
            let node = &self.tree.nodes[index];
            let is_joining = node.thread.phase == Phase::Joining && node.moves.is_empty();
            let stays_inside =
                |taken| self.reach(index, taken).is_some_and(|it| it.is_none_or(|scope| scope >= victim));
            let leads =
                |taken| self.rank(taken).is_none_or(|event| self.leads_the_rest(event, victim, thrower));
            !is_joining
                && !self.waits_for_others(index)
                && self.leaves_no_trace(index)
                && self.moves[node.moves.clone()].iter().all(|taken| stays_inside(taken) && leads(taken))
        })
    }

    fn leaves_no_trace(&self, index: Index) -> bool {
        let thread = self.tree.nodes[index].thread;
        let Some(frame) = thread.frame() else { return true };
        let has_handler = self.process.scope(thread.at).is_some_and(|scope| scope.termination.is_some());
        frame.stage == Stage::Active
            && frame.installed.is_empty()
            && !has_handler
            && !self.stubborn.has_isolation
    }

    /// Whether the event leads all that may happen before the fault, outside the victim.
    fn leads_the_rest(&self, event: crate::model::Rank, victim: Index, thrower: Index) -> bool {
        let is_led = |other: &Outlook| self.stubborn.outlooks.order.leads_all(event, &other.events);
        self.tree.levels(thrower).all(|(around, own)| {
            let others = self.tree.children(around).filter(|&other| Some(other) != own && other != victim);
            let running = others.map(|other| Part::of(self.tree.nodes[other].thread));
            let unborn = self.tree.unborn(self.process, self.facts, around, own);
            running.chain(unborn).all(|part| is_led(&self.outlook(part)))
        })
    }
}
