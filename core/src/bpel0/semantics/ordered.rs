//! Picks one branch of the running flows whose moves may as well come first.

use super::moves::{Around, Configuration, Engine, Move, Wanted};
use super::terms::{DONE, Id, Store, Term, Terms};
use crate::bpel0::code::NodeId;
use crate::bpel0::forks::{Flow, Forks};
use crate::bpel0::syntax::{Name, Value};
use crate::model::{Arrange, Precedence, Rank, distinct};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

const VAST: usize = 128;

/// Which half of each `Both` on the way holds the branch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Half {
    Left,
    Right,
}

pub struct Ordered {
    order: Rc<Precedence>,
    flows: FxHashMap<NodeId, Ranked>,
}

struct Ranked {
    flow: Flow,
    /// By branch, its events.
    events: Vec<Vec<Rank>>,
    /// The branches, by their first events. The one that may fail comes first.
    turns: Vec<usize>,
    /// The tree of branches that was looked at last, and its leaves. The next one mostly differs in a single leaf.
    last: RefCell<(Option<Id>, Vec<Id>)>,
}

/// A running flow around the branch in question.
struct Level<'a> {
    ranked: &'a Ranked,
    /// By branch, what is left of it.
    terms: Rc<[Id]>,
    own: usize,
}

impl Ordered {
    pub fn new(forks: Forks, order: Rc<Precedence>) -> Ordered {
        let rank = |flow: Flow| {
            let ranks = |events: &[String]| distinct(events.iter().map(|event| order.rank(event)));
            let events: Vec<Vec<Rank>> = flow.branches.iter().map(|it| ranks(&it.summary.events)).collect();
            let mut turns: Vec<usize> = (0..events.len()).collect();
            turns.arrange_by(|&index| (flow.failing != Some(index), events[index].first().copied()));
            let last = RefCell::new((None, vec![DONE; turns.len()]));
            Ranked { flow, events, turns, last }
        };
        let flows = forks.flows.into_iter().map(|(node, flow)| (node, rank(flow))).collect();
        Ordered { order, flows }
    }

    /// The flows whose failure may come before what their other branches do.
    pub fn lenient_flows(&self) -> impl Iterator<Item = NodeId> {
        self.flows.iter().filter(|(_, ranked)| ranked.flow.failing.is_some()).map(|(&node, _)| node)
    }

    /// The flows with so many branches that looking through them all at each step costs more than it saves.
    pub fn vast_flows(&self) -> impl Iterator<Item = NodeId> {
        self.flows.iter().filter(|(_, ranked)| ranked.turns.len() > VAST).map(|(&node, _)| node)
    }

    /// None if no branch can go first.
    pub fn moves(&self, engine: &mut Engine, from: Configuration) -> Option<Vec<Move>> {
        engine.route.clear();
        self.inside(engine, from, from.term, &mut Vec::new())
    }

    fn inside<'a>(
        &'a self,
        engine: &mut Engine,
        from: Configuration,
        term: Id,
        levels: &mut Vec<Level<'a>>,
    ) -> Option<Vec<Move>> {
        let running = running_flow(&mut engine.terms, term, from.store);
        let Some((ranked, tree)) = running.and_then(|(node, tree)| Some((self.flows.get(&node)?, tree)))
        else {
            return self.of_branch(engine, from, levels);
        };
        let terms = ranked.branches(&engine.terms, tree);
        let route = engine.route.len();
        let undecided = ranked.flow.failing.filter(|&failing| is_running(terms[failing]));
        for &own in ranked.turns.iter().filter(|&&own| is_running(terms[own])) {
            if ranked.flow.branches[own].is_entangled || undecided.is_some_and(|failing| failing != own) {
                continue;
            }
            engine.route.truncate(route);
            add_route(own, terms.len(), &mut engine.route);
            levels.push(Level { ranked, terms: terms.clone(), own });
            let found = self.inside(engine, from, terms[own], levels);
            levels.pop();
            if found.is_some() {
                return found;
            }
        }
        None
    }

    /// The moves at the end of the engine's route, if their events lead all that can happen before them.
    fn of_branch(&self, engine: &mut Engine, from: Configuration, levels: &[Level]) -> Option<Vec<Move>> {
        if engine.route.is_empty() {
            return None;
        }
        let moves = engine.moves(from, Around { route: Some(0), ..Around::nothing(Wanted::Actions, true) });
        let events = moves.iter().filter(|step| step.label.is_event());
        let mut ranks = events.map(|step| self.order.rank(engine.alphabet.name(step.label)));
        let leads = |rank| {
            (0..levels.len()).all(|depth| self.leads(&engine.terms, from.store, &levels[depth..], rank))
        };
        (!moves.is_empty() && ranks.all(leads)).then_some(moves)
    }

    /// Whether the event leads what the other branches of the first of these flows may do.
    fn leads(&self, terms: &Terms, store: Store, levels: &[Level], event: Rank) -> bool {
        let level = &levels[0];
        let Ranked { flow, events, turns, .. } = level.ranked;
        // A branch is held up if it has not begun, and needs a link from the branch in question or from one that is held up.
        let mut is_held = vec![false; turns.len()];
        // Only the branch in question can have set a link already.
        let is_missing = |(link, setter): &(Name, usize)| {
            *setter != level.own || terms.read(store, link) == Value::Undetermined
        };
        // In an outer flow, another part of the same branch may set the link.
        is_held[level.own] = levels.len() == 1;
        for &other in turns.iter().filter(|&&other| other != level.own && is_running(level.terms[other])) {
            let branch = &flow.branches[other];
            let mut held = branch.gates.iter().filter(|&&(_, setter)| is_held[setter]);
            is_held[other] =
                terms.get(level.terms[other]) == Term::Written(branch.node) && held.any(is_missing);
            if !is_held[other] && !self.order.leads_all(event, &events[other]) {
                return false;
            }
        }
        true
    }
}

fn is_running(term: Id) -> bool {
    term > super::terms::FAILED
}

/// The outermost flow that the term's next step would be a step of, with its tree of branches.
fn running_flow(terms: &mut Terms, mut term: Id, store: Store) -> Option<(NodeId, Id)> {
    loop {
        if terms.must_forget_links(term, store) {
            return None;
        }
        match terms.open(term) {
            Term::Flow(tree, node) => return Some((node, tree)),
            Term::Sequence(inner, _)
            | Term::Links(inner, _)
            | Term::Scope(inner, ..)
            | Term::Within(inner, ..) => {
                term = inner;
            }
            Term::Ended(_) | Term::Written(_) | Term::Waiting(..) | Term::Both(..) | Term::Branch(..) => {
                return None;
            }
        }
    }
}

impl Ranked {
    fn branches(&self, terms: &Terms, tree: Id) -> Rc<[Id]> {
        let (last, branches) = &mut *self.last.borrow_mut();
        update_branches(terms, last.replace(tree), tree, branches);
        branches[..].into()
    }
}

/// Turns the leaves of the tree `old` into those of `new`.
fn update_branches(terms: &Terms, old: Option<Id>, new: Id, branches: &mut [Id]) {
    match terms.get(new) {
        _ if old == Some(new) => {}
        Term::Both(left, right, _) => {
            let [old_left, old_right] = match old.map(|old| terms.get(old)) {
                Some(Term::Both(left, right, _)) => [Some(left), Some(right)],
                _ => [None; 2],
            };
            let (first, second) = branches.split_at_mut(branches.len() / 2);
            update_branches(terms, old_left, left, first);
            update_branches(terms, old_right, right, second);
        }
        Term::Branch(branch, _) => branches.fill(branch),
        _ => {}
    }
}

/// The way to a branch in the balanced tree of so many.
fn add_route(mut branch: usize, mut count: usize, route: &mut Vec<Half>) {
    while count > 1 {
        let left = count / 2;
        if branch < left {
            route.push(Half::Left);
            count = left;
        } else {
            route.push(Half::Right);
            branch -= left;
            count -= left;
        }
    }
}
