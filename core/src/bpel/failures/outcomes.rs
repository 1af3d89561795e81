//! From the runs of one site to its few distinct outcomes.

use super::ledger::{Answer, Failure, Request};
use super::order::Order;
use super::run::Run;
use crate::bpel::facts::FaultId;
use crate::bpel::races::{in_other_branches, side_by_side};
use crate::bpel::semantics::Choice;
use crate::bpel::syntax::{ActivityId, Process};
use crate::model::Ending;
use indexmap::IndexMap;
use std::collections::{BTreeMap, BTreeSet};

/// More outcomes than this that differ only in their scopes are told as one, with the scopes as "maybe".
const MAX_VARIANTS: usize = 6;

/// What all of some runs have, and what only some of them have.
pub struct Split<T> {
    pub always: Vec<T>,
    pub maybe: Vec<T>,
}

pub struct Outcome {
    pub head: Head,
    pub undone: Split<ActivityId>,
    pub order: Order<ActivityId>,
    pub kept: Split<ActivityId>,
    /// The scopes whose compensation handler started, and failed or was stopped.
    pub interrupted: Split<ActivityId>,
    pub callers: Split<(Request, Answer)>,
    pub witness: Vec<Choice>,
}

/// What tells outcomes apart, however many there are.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Head {
    pub second: Option<Failure>,
    pub handlers: Vec<ActivityId>,
    /// None for a process that goes on.
    pub end: Option<Ending>,
    pub uncaught: Option<FaultId>,
    /// What the callers get whose requests do not race with the failure.
    callers: Vec<(Request, Answer)>,
}

/// What the branches have decided: the scopes that do not race with the failure.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Variant {
    undone: Vec<ActivityId>,
    kept: Vec<ActivityId>,
}

/// A run, with whether it took the branches in another order than that of the document.
type Directed<'r> = (&'r Run, bool);

pub fn outcomes(process: &Process, site: Failure, forward: &[Run], others: &[Run]) -> Vec<Outcome> {
    let runs = || forward.iter().map(|run| (run, false)).chain(others.iter().map(|run| (run, true)));
    let hazards: BTreeSet<ActivityId> = runs().flat_map(|(run, _)| run.hazards.iter().copied()).collect();
    let scopes = runs().flat_map(|(run, _)| run.ledger.undone().chain(run.ledger.done.keys().copied()));
    let mut racing: BTreeSet<ActivityId> = scopes.collect();
    racing.retain(|&scope| {
        hazards.iter().chain([&site.at]).any(|&hazard| side_by_side(process, scope, hazard))
    });

    let mut heads = IndexMap::<Head, Vec<Directed>>::new();
    runs().for_each(|run| heads.entry(Head::of(process, site, run.0)).or_default().push(run));
    let mut outcomes = Vec::new();
    for (head, runs) in heads {
        let mut variants = variants(&runs, &racing);
        if variants.len() > MAX_VARIANTS {
            variants = vec![runs];
        }
        outcomes.extend(variants.iter().map(|runs| Outcome::of(head.clone(), runs)));
    }
    outcomes
}

/// A run in another order that only undoes in another order shows that the undos are concurrent, and is no new variant.
fn variants<'r>(runs: &[Directed<'r>], racing: &BTreeSet<ActivityId>) -> Vec<Vec<Directed<'r>>> {
    let mut variants = IndexMap::<Variant, Vec<Directed>>::new();
    let mut by_scopes = IndexMap::<Variant, usize>::new();
    for &(run, is_reordered) in runs {
        let settled = |scope: &ActivityId| !racing.contains(scope);
        let undone = run.ledger.undone().filter(settled).collect();
        let variant = Variant { undone, kept: run.ledger.done.keys().copied().filter(settled).collect() };
        let mut unordered = variant.clone();
        unordered.undone.sort_unstable();
        let alike = by_scopes.get(&unordered).copied().filter(|_| is_reordered);
        let index = variants.get_index_of(&variant).or(alike);
        let index = index.unwrap_or_else(|| variants.insert_full(variant, Vec::new()).0);
        by_scopes.entry(unordered).or_insert(index);
        variants[index].push((run, is_reordered));
    }
    variants.into_values().collect()
}

pub(super) fn callers(run: &Run) -> Vec<(Request, Answer)> {
    let left = run.uncaught.map_or(Answer::Nothing, Answer::Uncaught);
    let open = run.ledger.open.iter().map(|&(request, _)| (request, left.clone()));
    let all: BTreeSet<_> = run.ledger.answered.iter().cloned().chain(open).collect();
    all.into_iter().collect()
}

impl Head {
    fn of(process: &Process, site: Failure, run: &Run) -> Head {
        let mut callers = callers(run);
        callers.retain(|(request, _)| !in_other_branches(process, request.place(process), site.at));
        Head {
            second: run.ledger.second,
            handlers: run.ledger.handlers.clone(),
            end: run.end,
            uncaught: run.uncaught,
            callers,
        }
    }
}

impl Outcome {
    fn of(head: Head, runs: &[Directed]) -> Outcome {
        let runs: Vec<&Run> = runs.iter().map(|directed| directed.0).collect();
        let lists = |list: fn(&Run) -> Vec<ActivityId>| runs.iter().map(|run| list(run)).collect::<Vec<_>>();
        let undos = lists(|run| run.ledger.undone().collect());
        let undone = Split::of(&undos);
        let positions: Vec<Vec<usize>> = undos.iter().map(|run| positions(&undone.always, run)).collect();
        // The run that shows the most is the best one to watch.
        let shown =
            |run: &&&Run| (run.ledger.called.len(), run.ledger.done.len(), usize::MAX - run.choices.len());
        Outcome {
            head,
            order: Order::of(&positions).map(&|&undo| undone.always[undo]),
            undone,
            kept: Split::of(&lists(|run| run.ledger.done.keys().copied().collect())),
            interrupted: Split::of(&lists(|run| run.ledger.interrupted().collect())),
            callers: Split::of(&runs.iter().map(|run| callers(run)).collect::<Vec<_>>()),
            witness: runs.iter().rev().max_by_key(shown).map_or(Vec::new(), |run| run.choices.clone()),
        }
    }
}

/// Each item with how many of the same come before it.
fn numbered<T: Clone + Ord>(list: &[T]) -> impl Iterator<Item = (T, usize)> {
    let mut counts = BTreeMap::<T, usize>::new();
    list.iter().map(move |item| {
        let count = counts.entry(item.clone()).or_default();
        *count += 1;
        (item.clone(), *count - 1)
    })
}

fn positions(undos: &[ActivityId], run: &[ActivityId]) -> Vec<usize> {
    let places: BTreeMap<(ActivityId, usize), usize> = numbered(run).zip(0..).collect();
    numbered(undos).map(|undo| places[&undo]).collect()
}

impl<T: Clone + Ord> Split<T> {
    /// `always` has the order of the first list. What comes more often in some lists is in both parts.
    fn of(lists: &[Vec<T>]) -> Split<T> {
        let mut counts = BTreeMap::<(T, usize), usize>::new();
        lists.iter().flat_map(|list| numbered(list)).for_each(|item| *counts.entry(item).or_default() += 1);
        let first = lists.first().map_or(&[][..], Vec::as_slice);
        let always = numbered(first).filter(|item| counts[item] == lists.len()).map(|item| item.0).collect();
        let some = counts.into_iter().filter(|&(_, count)| count < lists.len());
        let mut maybe: Vec<T> = some.map(|((item, _), _)| item).collect();
        maybe.dedup();
        Split { always, maybe }
    }
}
