//! Stubborn sets: a few threads, one of whose moves may as well come first, whatever the other threads do.
//!
//! The search *holds* threads. The moves of a held thread are in the set, and it gets no other before one of the set
//! happens. So whoever could stop it, be stopped by it, or set a link that it waits for, is held too. An event in the set
//! must [lead](Precedence) all that the other threads may do. Every move of the set stays possible until one happens.

mod doom;
mod outlook;
mod tree;

use super::precise::Precise;
use super::state::{Instance, Phase};
use super::{Action, Machine, Move};
use crate::bpel::facts::{self, Facts};
use crate::bpel::forks::Forks;
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::model::{Arrange, Precedence, Rank};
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

/// One attempt at a set.
struct Attempt {
    is_held: Vec<bool>,
    queue: Vec<Index>,
    moves: usize,
    /// The threads whose children were searched for rivals, each with the child that was left out.
    searched: FxHashSet<(Index, Option<Index>)>,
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
        let mut seeds: Vec<Index> =
            (0..nodes.len()).filter(|&index| !nodes[index].moves.is_empty()).collect();
        // A scope that listens for events comes after all that runs in it.
        seeds.arrange_by(|&index| (!nodes[index].thread.inner.is_empty(), self.turn(index)));
        seeds.iter().filter(|_| seeds.len() > 1).find_map(|&seed| self.close(seed))
    }

    fn turn(&self, index: Index) -> u32 {
        self.stubborn.turns[self.tree.nodes[index].thread.at.0 as usize]
    }

    /// None if the set would have every move.
    fn close(&self, seed: Index) -> Option<Vec<usize>> {
        let is_held = vec![false; self.tree.nodes.len()];
        let mut attempt = Attempt { is_held, queue: Vec::new(), moves: 0, searched: FxHashSet::default() };
        self.hold(seed..seed + 1, &mut attempt);
        let mut next = 0;
        while let Some(&index) = attempt.queue.get(next) {
            next += 1;
            self.account_for(index, &mut attempt)?;
            if attempt.moves == self.moves.len() {
                return None;
            }
        }
        let held = self.tree.nodes.iter().zip(attempt.is_held).filter(|&(_, is_held)| is_held);
        Some(held.flat_map(|(node, _)| node.moves.clone()).collect())
    }

    fn hold(&self, threads: std::ops::Range<Index>, attempt: &mut Attempt) {
        for index in threads {
            if !std::mem::replace(&mut attempt.is_held[index], true) {
                attempt.queue.push(index);
                attempt.moves += self.tree.nodes[index].moves.len();
            }
        }
    }

    fn account_for(&self, index: Index, attempt: &mut Attempt) -> Option<()> {
        let node = &self.tree.nodes[index];
        if node.moves.is_empty() {
            self.keep_waiting(index, attempt)?;
        }
        for (around, child) in self.tree.levels(index) {
            if attempt.searched.insert((around, child)) {
                self.hold_beside(around, child, &|other| other.may_stop_others, attempt);
                self.hold_ending(around, child, attempt);
            }
        }
        for taken in &self.moves[node.moves.clone()] {
            if let Some(victims) = self.reach(index, taken)? {
                self.hold(self.tree.within(victims), attempt);
            }
            let Some(event) = self.rank(taken) else { continue };
            let is_not_led = |other: &Outlook| !self.stubborn.outlooks.order.leads_all(event, &other.events);
            self.tree
                .levels(index)
                .for_each(|(around, child)| self.hold_beside(around, child, &is_not_led, attempt));
        }
        Some(())
    }

    fn rank(&self, taken: &Move) -> Option<Rank> {
        taken.event(self.process).map(|event| self.stubborn.outlooks.order.rank(&event))
    }

    fn outlook(&self, part: Part) -> Rc<Outlook> {
        self.stubborn.outlooks.of(self.process, self.facts, part)
    }

    /// Holds what runs or may start in the thread `around`, apart from its child `own`, if it matters.
    fn hold_beside(
        &self,
        around: Index,
        own: Option<Index>,
        matters: &dyn Fn(&Outlook) -> bool,
        attempt: &mut Attempt,
    ) {
        for other in self.tree.children(around).filter(|&other| Some(other) != own) {
            if matters(&self.outlook(Part::of(self.tree.nodes[other].thread))) {
                self.hold(self.tree.within(other), attempt);
            }
        }
        if self
            .tree
            .unborn(self.process, self.facts, around, own)
            .into_iter()
            .any(|part| matters(&self.outlook(part)))
        {
            let is_scope = self.tree.nodes[around].thread.frame().is_some();
            self.hold(if is_scope { around..around + 1 } else { self.tree.within(around) }, attempt);
        }
    }

    /// Holds what can take a move away by ending: the rounds that a completion condition counts, and the body of a scope
    /// whose event handlers are in the set.
    fn hold_ending(&self, around: Index, own: Option<Index>, attempt: &mut Attempt) {
        let thread = self.tree.nodes[around].thread;
        match (&thread.phase, &self.process[thread.at].kind) {
            (Phase::ForEach(tally), _) if tally.completion.is_some() => {
                self.hold(self.tree.within(around), attempt)
            }
            (Phase::Scope(frame), Kind::Scope(scope)) if own.is_none() && !frame.fired.is_empty() => {
                let body =
                    self.tree.children(around).find(|&child| self.tree.nodes[child].thread.at == scope.body);
                body.into_iter().for_each(|body| self.hold(self.tree.within(body), attempt));
            }
            _ => {}
        }
    }

    /// Holds the source of a link that a thread without moves waits for. None if it waits for something else.
    fn keep_waiting(&self, index: Index, attempt: &mut Attempt) -> Option<()> {
        let thread = self.tree.nodes[index].thread;
        match &thread.phase {
            Phase::Joining => {
                let links =
                    self.tree.ancestors(index).find_map(|around| self.tree.nodes[around].thread.links())?;
                let incoming = self.process[thread.at].join.iter().flat_map(|join| &join.links);
                let sources = incoming.map(|&link| self.process[link].source);
                let missing = sources.filter(|source| !links.sources.contains_key(source));
                let holders: Vec<Index> =
                    missing.filter_map(|source| self.tree.holder_of(self.facts, index, source)).collect();
                let is_held =
                    |&&holder: &&Index| self.tree.within(holder).all(|inner| attempt.is_held[inner]);
                let holder = *holders.iter().find(is_held).or(holders.first())?;
                self.hold(self.tree.within(holder), attempt);
                Some(())
            }
            _ => (!self.waits_for_others(index)).then_some(()),
        }
    }

    /// Whether something outside the thread, other than a link, may give it a move that it does not have.
    fn waits_for_others(&self, index: Index) -> bool {
        let node = &self.tree.nodes[index];
        match &node.thread.phase {
            Phase::Ready => node.moves.is_empty(),
            Phase::Compensating(_) => self.stubborn.has_isolation,
            Phase::Scope(frame) => {
                !frame.fired.is_empty() && !self.instance.created && self.facts.holds_start(node.thread.at)
            }
            _ => false,
        }
    }

    /// The thread inside which a move may stop or hinder others, if there is one. None if it may do so anywhere.
    fn reach(&self, index: Index, taken: &Move) -> Option<Option<Index>> {
        let at = taken.place.at;
        let is_isolated = || self.stubborn.has_isolation && facts::is_isolated(self.process, at);
        let strikes = |scope: Index| {
            let may_exit = self.process.scope(self.tree.nodes[scope].thread.at)?.exit_on_standard_fault;
            (!may_exit).then_some(Some(scope))
        };
        match (taken.action, &self.process[at].kind) {
            _ if self.precise.is_some_and(|it| it.is_entangled(self.process, taken))
                || self.waits_for_others(index) =>
            {
                None
            }
            (Action::Perform, Kind::Exit) => None,
            (Action::Perform | Action::Undo(_), Kind::Scope(_)) if is_isolated() => None,
            (Action::Join, _) if self.facts.links.joins_from_isolation(self.process, at) => None,
            (Action::Perform, Kind::Compensate(_)) if self.stubborn.contested.contains(&at) => None,
            (Action::Raise, _) | (Action::Perform, Kind::Throw { .. } | Kind::Rethrow) => {
                strikes(self.tree.scope_around(index)?)
            }
            (Action::Trigger(_), Kind::Scope(_)) if self.facts.faults.is_at_risk(at) => strikes(index),
            _ => Some(None),
        }
    }
}
