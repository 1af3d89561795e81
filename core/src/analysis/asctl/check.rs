//! The model checker: one backward pass over the graph for each temporal operator.
//!
//! Silent steps are skipped, so a subformula is asked only at the start and just after an event. A path is
//! maximal: it ends, or goes on for ever, with or without further events.

use super::syntax::{Formula, Id, Node, Until};
use crate::analysis::predecessors::Predecessors;
use crate::graph::{Edge, Graph, StateId};
use crate::model::{Label, Meter};

/// `Maybe` is for what depends on states that a limit left open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    No,
    Maybe,
    Yes,
}

/// What a step does to a path that is being matched against an until.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Satisfies,
    Continues,
    Violates,
}

pub struct Checker<'a> {
    pub graph: &'a Graph,
    pub formula: &'a Formula,
    predecessors: Predecessors,
    /// For each subformula, its value in each state and then after a run has ended.
    values: Vec<Vec<Truth>>,
}

/// An until, with `Maybe` read as false (`enough` is `Yes`) or as true (`enough` is `Maybe`).
pub struct Judge<'a> {
    checker: &'a Checker<'a>,
    until: &'a Until,
    enough: Truth,
    /// For each event, whether it matches `along` and `last`.
    matches: Vec<Option<(bool, bool)>>,
}

impl Truth {
    pub fn of(value: bool) -> Truth {
        if value { Truth::Yes } else { Truth::No }
    }

    fn not(self) -> Truth {
        [Truth::Yes, Truth::Maybe, Truth::No][self as usize]
    }
}

impl<'a> Checker<'a> {
    pub async fn new(graph: &'a Graph, formula: &'a Formula, meter: &Meter) -> Checker<'a> {
        let predecessors = Predecessors::new(graph, meter).await;
        let mut checker = Checker { graph, formula, predecessors, values: Vec::new() };
        let all = 0..=graph.len() as StateId;
        for node in &formula.nodes {
            let of = |parts: &'a [Id], state| parts.iter().map(move |&part| (part, state));
            let value = |(part, state)| checker.value(part, state);
            let values = match node {
                Node::Constant(value) => vec![Truth::of(*value); graph.len() + 1],
                Node::Not(inner) => checker.values[*inner].iter().map(|truth| truth.not()).collect(),
                Node::And(parts) => {
                    all.clone().map(|at| of(parts, at).map(value).fold(Truth::Yes, Ord::min)).collect()
                }
                Node::Or(parts) => {
                    all.clone().map(|at| of(parts, at).map(value).fold(Truth::No, Ord::max)).collect()
                }
                Node::Until(until) => checker.until(until, meter).await,
            };
            checker.values.push(values);
            meter.spend(graph.len()).await;
        }
        checker
    }

    pub fn value(&self, id: Id, state: StateId) -> Truth {
        self.values[id][state as usize]
    }

    async fn until(&self, until: &Until, meter: &Meter) -> Vec<Truth> {
        let surely = self.judge(until, Truth::Yes).paths(meter).await;
        let is_complete = self.graph.states().all(|state| self.graph.is_closed(state));
        let possibly =
            if is_complete { surely.clone() } else { self.judge(until, Truth::Maybe).paths(meter).await };
        let truth = |(&surely, &possibly): (&bool, &bool)| {
            if possibly && !surely { Truth::Maybe } else { Truth::of(surely) }
        };
        let paths = surely.iter().zip(&possibly).map(truth).chain([Truth::of(until.weak)]);
        paths.zip(&self.values[until.stay]).map(|(paths, &stay)| paths.min(stay)).collect()
    }

    pub fn judge<'b>(&'b self, until: &'b Until, enough: Truth) -> Judge<'b> {
        let events = self.graph.alphabet.events_from(0);
        let matches = events.map(|event| until.matches(event)).collect();
        Judge { checker: self, until, enough, matches }
    }
}

impl Judge<'_> {
    pub fn holds(&self, id: Id, state: StateId) -> bool {
        self.checker.value(id, state) >= self.enough
    }

    /// Whether a label matches `along` and `last`. None for a step that is skipped.
    pub fn matches(&self, label: Label) -> Option<(bool, bool)> {
        label.is_event().then(|| self.matches[(label.0 - Label::TICK.0 - 1) as usize]).flatten()
    }

    pub fn fate(&self, Edge { label, to }: Edge) -> Fate {
        match self.matches(label) {
            None => Fate::Continues,
            Some((_, true)) if self.holds(self.until.goal, to) => Fate::Satisfies,
            Some((true, _)) if self.holds(self.until.stay, to) => Fate::Continues,
            Some(_) => Fate::Violates,
        }
    }

    /// The steps of a state. Time that passes and changes nothing is no step: partners always answer.
    pub fn edges(&self, state: StateId) -> impl Iterator<Item = Edge> {
        let idle = Edge { label: Label::TICK, to: state };
        self.checker.graph.edges(state).iter().copied().filter(move |edge| *edge != idle)
    }

    /// The fate of a path that stops in this state, or that leaves what has been explored.
    pub fn exit(&self, state: StateId) -> Option<Fate> {
        let (graph, until) = (self.checker.graph, self.until);
        let satisfies = match graph.ending(state) {
            _ if !graph.is_closed(state) => self.enough == Truth::Maybe,
            None if self.edges(state).next().is_some() => return None,
            None => until.weak,
            Some(ending) => {
                let reaches = until.last.matches_ending(ending) == Some(true);
                (reaches && self.holds(until.goal, graph.len() as StateId))
                    || (until.weak && until.along.matches_ending(ending) != Some(false))
            }
        };
        Some(if satisfies { Fate::Satisfies } else { Fate::Violates })
    }

    /// For each state, whether its paths are as the until wants, not counting `stay` in that state itself.
    ///
    /// U is the least set from which some path, or every path, comes to a step that satisfies it.
    /// W fails on the least set from which every path, or some path, comes to a step that violates it.
    pub async fn paths(&self, meter: &Meter) -> Vec<bool> {
        let Until { all, weak, .. } = *self.until;
        let sought = if weak { Fate::Violates } else { Fate::Satisfies };
        // How many more of a state's steps must be found to lead to what is sought.
        let mut missing = Vec::with_capacity(self.checker.graph.len());
        for state in self.checker.graph.states() {
            let mut fates = self.edges(state).map(|edge| self.fate(edge)).chain(self.exit(state));
            missing.push(match all != weak {
                true => fates.filter(|&fate| fate != sought).count() as u32,
                false => u32::from(!fates.any(|fate| fate == sought)),
            });
            meter.spend(4 + self.checker.graph.edges(state).len()).await;
        }
        let mut found: Vec<StateId> =
            self.checker.graph.states().filter(|&at| missing[at as usize] == 0).collect();
        while let Some(to) = found.pop() {
            let incoming = self.checker.predecessors.of(to);
            for &(from, label) in incoming {
                if missing[from as usize] > 0 && self.fate(Edge { label, to }) == Fate::Continues {
                    missing[from as usize] -= 1;
                    found.extend((missing[from as usize] == 0).then_some(from));
                }
            }
            meter.spend(4 + incoming.len()).await;
        }
        missing.into_iter().map(|missing| (missing == 0) != weak).collect()
    }
}
