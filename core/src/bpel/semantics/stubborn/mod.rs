//! Stubborn sets: a few threads, one of whose moves may as well come first, whatever the other threads do.
//!
//! [`closure`] grows a set from one thread, and [`doom`] does so where a fault is about to stop that thread.

mod closure;
mod doom;
mod outlook;
mod tree;

use super::precise::Precise;
use super::state::Instance;
use super::{Machine, Move};
use crate::bpel::facts::{self, Facts};
use crate::bpel::forks::Forks;
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::model::{Arrange, Precedence, Rank};
use closure::{Closure, Held};
pub use outlook::may_start;
use outlook::{Outlook, Outlooks, Part};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use tree::{Index, Tree};

pub struct Stubborn {
    outlooks: Outlooks,
    turns: Vec<u32>,
    /// The `compensate`s that may run beside another which wants the same handler.
    contested: FxHashSet<ActivityId>,
    has_isolation: bool,
}

/// One state, while a set is chosen for it.
pub struct Situation<'a> {
    stubborn: &'a Stubborn,
    process: &'a Process,
    facts: &'a Facts,
    instance: &'a Instance,
    moves: &'a [Move],
    tree: Tree<'a>,
    precise: Option<&'a Precise>,
}

impl Stubborn {
    pub fn new(process: &Process, facts: &Facts, order: Rc<Precedence>) -> Stubborn {
        Stubborn {
            outlooks: Outlooks::new(order),
            turns: Forks::new(process, facts).turns,
            contested: contested(process),
            has_isolation: process.ids().any(|id| facts::is_isolated(process, id)),
        }
    }

    pub fn order(&self) -> &Precedence {
        &self.outlooks.order
    }

    pub fn look_at<'a>(
        &'a self,
        machine: &'a Machine,
        instance: &'a Instance,
        moves: &'a [Move],
    ) -> Situation<'a> {
        let Machine { process, facts, precise, .. } = machine;
        Situation {
            stubborn: self,
            process,
            facts,
            instance,
            moves,
            tree: Tree::new(instance, moves),
            precise: precise.as_ref(),
        }
    }
}

fn contested(process: &Process) -> FxHashSet<ActivityId> {
    let mut calls = FxHashMap::<ActivityId, Vec<(ActivityId, Option<ActivityId>)>>::default();
    for id in process.ids() {
        let Kind::Compensate(target) = process[id].kind else { continue };
        if let Some(handler) = facts::enclosing_handler(process, id) {
            calls.entry(handler.body).or_default().push((id, target));
        }
    }
    let is_shared = |calls: &&Vec<(ActivityId, Option<ActivityId>)>| {
        let targets: FxHashSet<_> = calls.iter().map(|&(_, target)| target).collect();
        let repeats =
            |&(id, _): &(ActivityId, _)| process.ancestors(id).any(|id| facts::is_repeated(process, id));
        let overlap = targets.len() < calls.len() || (calls.len() > 1 && targets.contains(&None));
        overlap || calls.iter().any(repeats)
    };
    calls.values().filter(is_shared).flatten().map(|&(id, _)| id).collect()
}

impl Situation<'_> {
    /// The positions of the moves of a set that leaves one out. The threads are tried in their turns, so one branch is run at a time.
    pub fn stubborn_moves(&self) -> Option<Vec<usize>> {
        let nodes = &self.tree.nodes;
        // An event handler is no seed while the body of its scope runs, since the end of the body disables it.
        let is_seed = |&index: &Index| {
            !nodes[index].moves.is_empty() && self.tree.running_body(self.process, index).is_none()
        };
        let mut seeds: Vec<Index> = (0..nodes.len()).filter(is_seed).collect();
        // A scope that listens for events comes after all that runs in it.
        seeds.arrange_by(|&index| (!nodes[index].thread.inner.is_empty(), self.turn(nodes[index].thread.at)));
        let closure = seeds.into_iter().find_map(|seed| Closure::new(self, None).around(Held::Thread(seed)));
        closure.map(|closure| closure.positions())
    }

    fn turn(&self, activity: ActivityId) -> u32 {
        self.stubborn.turns[activity.0 as usize]
    }

    fn rank(&self, taken: &Move) -> Option<Rank> {
        taken.event(self.process).map(|event| self.stubborn.outlooks.order.rank(&event))
    }

    fn outlook(&self, part: Part) -> Rc<Outlook> {
        self.stubborn.outlooks.of(self.process, self.facts, self.precise, part)
    }
}
