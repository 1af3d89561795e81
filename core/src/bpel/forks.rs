//! Where each event stands among the parallel branches of a process, and the order in which to run those.

use super::facts::{self, Facts};
use super::syntax::{ActivityId, Kind, On, Process, Scope, Trigger};
use crate::model::{Concurrency, ForkId, Leg, Phase, Place};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

pub struct Forks {
    pub concurrency: Concurrency,
    /// By activity, its turn. A branch that may stop the others comes before them, and a link's source before its target.
    pub turns: Vec<u32>,
}

/// Where in the process the reader stands.
#[derive(Clone, Default)]
struct Spot {
    place: Place,
    /// The nearest scope.
    scope: Option<ActivityId>,
    is_in_loop: bool,
    /// Two runs of what stands here may follow each other with no event between them, or overlap.
    is_repeated: bool,
    /// So many of the forks around it lie outside a scope that may compensate its children by itself.
    locally_undone: usize,
}

struct Reader<'a> {
    process: &'a Process,
    facts: &'a Facts,
    found: Forks,
    next_turn: u32,
    /// By flow, the pairs of branches that a link joins. The number after the last branch stands for all that is outside.
    links: FxHashMap<ActivityId, Vec<(usize, usize)>>,
    /// The scopes whose handlers compensate their children one by one.
    choosy: FxHashSet<ActivityId>,
    /// The forks whose branches are not always compensated side by side.
    undone_in_turn: FxHashSet<ForkId>,
    /// The scopes whose compensation handlers have yet to be read.
    undoable: BTreeMap<ActivityId, Spot>,
    exits: BTreeSet<ActivityId>,
}

impl Forks {
    pub fn new(process: &Process, facts: &Facts) -> Forks {
        let targets = process.activities.iter().filter_map(|activity| match activity.kind {
            Kind::Compensate(target) => target,
            _ => None,
        });
        let scope_around = |id| process.ancestors(id).skip(1).find(|&id| process.scope(id).is_some());
        let mut reader = Reader {
            process,
            facts,
            found: Forks { concurrency: Concurrency::default(), turns: vec![0; process.activities.len()] },
            next_turn: 0,
            links: links_between_branches(process),
            choosy: targets.filter_map(scope_around).collect(),
            undone_in_turn: FxHashSet::default(),
            undoable: BTreeMap::new(),
            exits: process.ids().filter(|&id| matches!(process[id].kind, Kind::Exit)).collect(),
        };
        reader.activity(Process::ROOT, &Spot::default());
        while let Some(&scope) = reader.undoable.keys().next() {
            reader.compensation(scope);
        }
        // Any branch may have to wait for the lock that another holds.
        if process.ids().any(|id| facts::is_isolated(process, id)) {
            reader.found.concurrency = Concurrency::default();
        }
        reader.found
    }
}

impl Reader<'_> {
    fn activity(&mut self, id: ActivityId, spot: &Spot) {
        let process = self.process;
        self.found.turns[id.0 as usize] = self.next_turn;
        self.next_turn += 1;
        match &process[id].kind {
            Kind::Scope(scope) => return self.scope(id, scope, spot),
            Kind::Flow(branches) => return self.flow(id, branches, spot),
            _ => {}
        }
        // Event handlers wait for a start activity.
        let waited_for =
            facts::is_start(process, id) && process.ancestors(id).any(|id| has_events(process, id));
        let place = if waited_for { &tied(&spot.place) } else { &spot.place };
        process.events(id).into_iter().for_each(|event| self.found.concurrency.add_event(event, place));
        let inner = match &process[id].kind {
            Kind::While(_, body) | Kind::RepeatUntil(body, _) => {
                let is_repeated = spot.is_repeated || !self.has_an_event_each_round(*body);
                &Spot { is_in_loop: true, is_repeated, ..spot.clone() }
            }
            Kind::ForEach(_) => &Spot { is_in_loop: true, is_repeated: true, ..spot.clone() },
            _ => spot,
        };
        process.children(id).into_iter().for_each(|child| self.activity(child, inner));
    }

    fn has_an_event_each_round(&self, body: ActivityId) -> bool {
        let Kind::Sequence(steps) = &self.process[body].kind else { return false };
        steps.iter().any(|&step| self.process[step].join.is_none() && self.process.event(step).is_some())
    }

    fn fork(&mut self, spot: &Spot) -> ForkId {
        let fork = self.found.concurrency.add_fork();
        if spot.is_repeated {
            self.found.concurrency.dissolve(fork..fork + 1);
        }
        if spot.is_in_loop || spot.scope.is_some_and(|scope| self.choosy.contains(&scope)) {
            self.undone_in_turn.insert(fork);
        }
        fork
    }

    fn flow(&mut self, id: ActivityId, branches: &[ActivityId], spot: &Spot) {
        let fork = self.fork(spot);
        let mut sources = vec![Vec::new(); branches.len() + 1];
        for (source, target) in self.links.remove(&id).unwrap_or_default() {
            self.found.concurrency.tie(fork, source as u32, target as u32);
            sources[target].push(source);
        }
        let raises = |&index: &usize| self.may_stop_others(branches[index]);
        let wanted = (0..branches.len()).filter(raises).chain(0..branches.len());
        for index in
            sources_first(wanted.collect(), &sources).into_iter().filter(|&index| index < branches.len())
        {
            self.activity(
                branches[index],
                &Spot { place: spot.place.enter(fork, index as u32), ..spot.clone() },
            );
        }
    }

    fn scope(&mut self, id: ActivityId, scope: &Scope, spot: &Spot) {
        self.undoable.insert(id, spot.clone());
        let mut inner = Spot { scope: Some(id), ..spot.clone() };
        if self.facts.is_exposed(id) || !self.facts.faults.arriving(id).is_empty() {
            inner.locally_undone = spot.place.depth();
        }
        if scope.events.is_empty() {
            self.activity(scope.body, &inner);
        } else {
            self.with_event_handlers(scope, &inner);
        }
        scope.fault_handlers().for_each(|handler| self.activity(handler, &inner));
        if let Some(handler) = scope.termination {
            self.activity(handler, &Spot { place: tied(&spot.place), is_repeated: spot.is_in_loop, ..inner });
        }
    }

    fn with_event_handlers(&mut self, scope: &Scope, spot: &Spot) {
        let fork = self.fork(spot);
        let handlers = scope.events.iter().zip(1..);
        let (stopping, others): (Vec<_>, Vec<_>) =
            handlers.partition(|(trigger, _)| self.may_stop_others(trigger.body));
        for (trigger, branch) in stopping {
            self.event_handler(trigger, spot.place.enter(fork, branch), spot);
        }
        self.activity(scope.body, &Spot { place: spot.place.enter(fork, 0), ..spot.clone() });
        for (trigger, branch) in others {
            self.event_handler(trigger, spot.place.enter(fork, branch), spot);
        }
    }

    fn event_handler(&mut self, trigger: &Trigger, place: Place, spot: &Spot) {
        if let On::Message(message) = &trigger.on {
            self.found.concurrency.add_event(message.event("receive"), &place);
        }
        self.activity(trigger.body, &Spot { place, is_in_loop: true, is_repeated: true, ..spot.clone() });
    }

    fn may_stop_others(&self, id: ActivityId) -> bool {
        let inside = self.facts.links.subtree(id);
        !self.facts.faults.leaving(id).is_empty() || self.exits.range(inside).next().is_some()
    }

    /// Reads compensation handlers in the order in which they run.
    fn compensation(&mut self, id: ActivityId) {
        let Some(spot) = self.undoable.remove(&id) else { return };
        if let Some(handler) = self.process.scope(id).and_then(|scope| scope.compensation) {
            let turned = |depth: usize, leg: Leg| {
                let is_side_by_side =
                    depth >= spot.locally_undone && !self.undone_in_turn.contains(&leg.fork);
                if leg.phase == Phase::Forward && is_side_by_side { Phase::Backward } else { Phase::Tied }
            };
            let place = spot.place.rephased(turned);
            self.activity(handler, &Spot { place, scope: Some(id), is_repeated: spot.is_in_loop, ..spot });
        }
        self.facts.plan(id).scopes().into_iter().for_each(|child| self.compensation(child));
    }
}

fn has_events(process: &Process, id: ActivityId) -> bool {
    process.scope(id).is_some_and(|scope| !scope.events.is_empty())
}

fn tied(place: &Place) -> Place {
    place.rephased(|_, _| Phase::Tied)
}

fn links_between_branches(process: &Process) -> FxHashMap<ActivityId, Vec<(usize, usize)>> {
    let branches_around = |id: ActivityId| -> FxHashMap<ActivityId, usize> {
        let in_flow = |branch: ActivityId| {
            let flow = process[branch].parent?;
            let Kind::Flow(branches) = &process[flow].kind else { return None };
            Some((flow, branches.binary_search(&branch).ok()?))
        };
        process.ancestors(id).filter_map(in_flow).collect()
    };
    let mut pairs = FxHashMap::<ActivityId, Vec<(usize, usize)>>::default();
    for link in &process.links {
        let sources = branches_around(link.source);
        let targets = branches_around(link.target);
        for flow in sources.keys().chain(targets.keys().filter(|flow| !sources.contains_key(flow))) {
            let Kind::Flow(branches) = &process[*flow].kind else { continue };
            let branch =
                |ends: &FxHashMap<ActivityId, usize>| ends.get(flow).copied().unwrap_or(branches.len());
            pairs.entry(*flow).or_default().push((branch(&sources), branch(&targets)));
        }
    }
    pairs
}

/// The wanted branches, each once and after its sources, unless those form a cycle.
fn sources_first(wanted: Vec<usize>, sources: &[Vec<usize>]) -> Vec<usize> {
    let mut order = Vec::new();
    let mut entered = vec![false; sources.len()];
    let mut pending: Vec<(usize, bool)> = wanted.into_iter().rev().map(|branch| (branch, false)).collect();
    while let Some((branch, is_ready)) = pending.pop() {
        if is_ready {
            order.push(branch);
        } else if !std::mem::replace(&mut entered[branch], true) {
            pending.push((branch, true));
            pending.extend(sources[branch].iter().rev().map(|&source| (source, false)));
        }
    }
    order
}
