//! Grows a stubborn set from one thread.
//!
//! The search *holds* threads. The moves of a held thread are in the set, and it gets no other before one of the set
//! happens. So whoever could stop it, be stopped by it, or set a link that it waits for, is hindered. An event in the set
//! must [lead](crate::model::Precedence) all that the other threads may do.
//!
//! To *hinder* a thread, one thread inside it is held, which keeps it from going on, and what runs beside that one is
//! looked at in turn. An event handler is held apart from its scope. The end of the scope's body may take its move away,
//! which does no harm, since the moves of the held threads stay possible.

use super::Situation;
use super::doom::Doom;
use super::outlook::{Outlook, Part};
use super::tree::Index;
use crate::bpel::facts;
use crate::bpel::semantics::state::Phase;
use crate::bpel::semantics::{Action, Move, Site};
use crate::bpel::syntax::Kind;
use rustc_hash::FxHashSet;
use std::ops::Range;

#[derive(Clone, Copy)]
pub enum Held {
    Thread(Index),
    /// An event handler of this scope, by the position of its move.
    Handler(Index, usize),
}

type Matters<'a> = &'a dyn Fn(&Outlook) -> bool;

pub struct Closure<'a> {
    at: &'a Situation<'a>,
    doom: Option<&'a Doom>,
    /// By thread.
    pub is_held: Vec<bool>,
    /// By thread, whether it waits for a held one, and so cannot end.
    is_blocked: Vec<bool>,
    /// By move.
    pub is_in_set: Vec<bool>,
    size: usize,
    queue: Vec<Held>,
    /// The threads whose children were searched for rivals, each with the child that was left out.
    searched: FxHashSet<(Index, Option<Index>)>,
}

impl<'a> Closure<'a> {
    pub fn new(at: &'a Situation<'a>, doom: Option<&'a Doom>) -> Closure<'a> {
        let threads = at.tree.nodes.len();
        let mut closure = Closure {
            at,
            doom,
            is_held: vec![false; threads],
            is_blocked: vec![false; threads],
            is_in_set: vec![false; at.moves.len()],
            size: 0,
            queue: Vec::new(),
            searched: FxHashSet::default(),
        };
        for &thrower in doom.iter().flat_map(|doom| &doom.throwers) {
            closure.is_held[thrower] = true;
            closure.block_around(thrower);
        }
        closure
    }

    /// None if the set would have every move, or a thread that the doom does not stop.
    pub fn around(mut self, seed: Held) -> Option<Closure<'a>> {
        match seed {
            Held::Thread(index) => self.hold(index..index + 1),
            Held::Handler(scope, position) => self.hold_handler(scope, position),
        }
        let mut next = 0;
        while let Some(&held) = self.queue.get(next) {
            next += 1;
            self.account_for(held)?;
            if self.size == self.at.moves.len() {
                return None;
            }
        }
        Some(self)
    }

    pub fn positions(&self) -> Vec<usize> {
        (0..self.is_in_set.len()).filter(|&position| self.is_in_set[position]).collect()
    }

    fn hold(&mut self, threads: Range<Index>) {
        for index in threads {
            if std::mem::replace(&mut self.is_held[index], true) {
                continue;
            }
            let node = &self.at.tree.nodes[index];
            self.queue.push(Held::Thread(index));
            node.moves.clone().for_each(|position| _ = self.add(position));
            if node.thread.inner.is_empty() {
                self.block_around(index);
            }
        }
    }

    fn hold_handler(&mut self, scope: Index, position: usize) {
        if self.add(position) {
            self.queue.push(Held::Handler(scope, position));
        }
    }

    /// Says whether the move is new to the set.
    fn add(&mut self, position: usize) -> bool {
        let is_new = !std::mem::replace(&mut self.is_in_set[position], true);
        self.size += usize::from(is_new);
        is_new
    }

    fn block_around(&mut self, index: Index) {
        for around in self.at.tree.ancestors(index) {
            if std::mem::replace(&mut self.is_blocked[around], true) {
                return;
            }
        }
    }

    fn account_for(&mut self, held: Held) -> Option<()> {
        let at = self.at;
        let (index, moves) = match held {
            Held::Thread(index) => (index, at.tree.nodes[index].moves.clone()),
            Held::Handler(scope, position) => (scope, position..position + 1),
        };
        if self.doom.is_some_and(|doom| !doom.can_halt(at, index)) {
            return None;
        }
        if moves.is_empty() {
            self.keep_waiting(index)?;
        }
        for (around, child) in at.tree.levels(index) {
            let is_covered = self.doom.is_some_and(|doom| doom.covers(at, around));
            if !is_covered && self.searched.insert((around, child)) {
                self.hinder_inside(around, child, &|other| other.may_stop_others)?;
                self.hold_counted_rounds(around);
            }
        }
        at.moves[moves].iter().try_for_each(|taken| self.account_for_move(index, taken))
    }

    fn account_for_move(&mut self, index: Index, taken: &Move) -> Option<()> {
        let at = self.at;
        if let Some(scope) = at.reach(index, taken)? {
            if self.doom.is_some_and(|doom| doom.lies_in(at, scope)) {
                return None;
            }
            self.hold(at.tree.within(scope));
        }
        let site = taken.site().unwrap_or(Site::of(taken.place.at));
        for used in at.precise.iter().flat_map(|precise| precise.shared_by(site)) {
            self.hinder_beside(index, &|other| other.shared.iter().any(|&it| used.conflicts_with(it)))?;
        }
        if let Some(event) = at.rank(taken) {
            self.hinder_beside(index, &|other| !at.stubborn.order().leads_all(event, &other.events))?;
        }
        Some(())
    }

    fn hinder_beside(&mut self, index: Index, matters: Matters) -> Option<()> {
        self.at.tree.levels(index).try_for_each(|(around, child)| self.hinder_inside(around, child, matters))
    }

    /// Hinders what runs or may start in the thread `around`, apart from its child `own`, if it matters.
    fn hinder_inside(&mut self, around: Index, own: Option<Index>, matters: Matters) -> Option<()> {
        let at = self.at;
        for other in at.tree.children(around).filter(|&other| Some(other) != own) {
            self.hinder(other, matters)?;
        }
        let unborn = at.tree.unborn(at.process, at.facts, around, own);
        for part in unborn.into_iter().filter(|&part| matters(&at.outlook(part))) {
            let Part::Listening(_, trigger) = part else {
                self.hold(at.tree.within(around));
                break;
            };
            let fires = |&position: &usize| at.moves[position].action == Action::Trigger(trigger);
            // One that has no move waits for a start activity.
            self.hold_handler(around, at.tree.nodes[around].moves.clone().find(fires)?);
        }
        Some(())
    }

    fn hinder(&mut self, index: Index, matters: Matters) -> Option<()> {
        let at = self.at;
        let thread = at.tree.nodes[index].thread;
        // A default compensation stands for no activity, so no text tells what it does.
        let is_unwritten =
            matches!(thread.phase, Phase::Compensating(_)) && at.process.scope(thread.at).is_some();
        if !is_unwritten && !matters(&at.outlook(Part::of(thread))) {
            return Some(());
        }
        if thread.inner.is_empty() {
            self.hold(index..index + 1);
            return Some(());
        }
        self.hinder_inside(index, None, matters)?;
        if !self.is_blocked[index] {
            let innermost =
                at.tree.within(index).filter(|&inner| at.tree.nodes[inner].thread.inner.is_empty());
            let first = innermost.min_by_key(|&inner| {
                let node = &at.tree.nodes[inner];
                (node.thread.phase != Phase::Halted, node.moves.is_empty(), at.turn(node.thread.at))
            })?;
            self.hold(first..first + 1);
        }
        Some(())
    }

    /// Any round that a completion condition counts may stop the others by ending.
    fn hold_counted_rounds(&mut self, around: Index) {
        if matches!(self.at.tree.nodes[around].thread.phase, Phase::ForEach(tally) if tally.completion.is_some())
        {
            self.hold(self.at.tree.within(around));
        }
    }

    /// Holds the source of a link that a thread without moves waits for. None if it waits for something else.
    fn keep_waiting(&mut self, index: Index) -> Option<()> {
        let Situation { tree, process, facts, .. } = self.at;
        let thread = tree.nodes[index].thread;
        if thread.phase != Phase::Joining {
            return (!self.at.waits_for_others(index)).then_some(());
        }
        let links = tree.ancestors(index).find_map(|around| tree.nodes[around].thread.links())?;
        let incoming = process[thread.at].join.iter().flat_map(|join| &join.links);
        let missing = incoming.map(|&link| process[link].source).filter(|&source| !links.is_over(source));
        let holders: Vec<Index> = missing.filter_map(|source| tree.holder_of(facts, index, source)).collect();
        let is_held = |&&holder: &&Index| tree.within(holder).all(|inner| self.is_held[inner]);
        let holder = *holders.iter().find(is_held).or(holders.first())?;
        self.hold(tree.within(holder));
        Some(())
    }
}

impl Situation<'_> {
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
            _ if self.precise.is_some_and(|it| it.is_contesting(self.process, taken)) => None,
            _ if self.waits_for_others(index) => None,
            (Action::Perform, Kind::Exit) => None,
            (Action::Perform | Action::Undo(_), Kind::Scope(_)) if is_isolated() => None,
            (Action::Join, _) if self.facts.links.joins_from_isolation(self.process, at) => None,
            (Action::Perform, Kind::Compensate(_)) if self.stubborn.contested.contains(&at) => None,
            (Action::Raise, _) | (Action::Perform, Kind::Throw { .. } | Kind::Rethrow) => {
                strikes(self.tree.scope_around(index)?)
            }
            (Action::Trigger(_) | Action::Complete, Kind::Scope(_)) if self.facts.faults.is_at_risk(at) => {
                strikes(index)
            }
            _ => Some(None),
        }
    }
}
