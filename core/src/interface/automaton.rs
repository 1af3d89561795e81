//! A protocol interface with everything numbered: G, D, R, R_C and R_F of Definitions 5 and 6.

use super::syntax::{Action, Location, Part, Program, Term};
use crate::text::Span;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

pub type ActionId = usize;
pub type LocationId = usize;
pub type TransitionId = usize;

pub const RETURN: LocationId = 0;
pub const THROW: LocationId = 1;
pub const NEVER: LocationId = 2;

pub struct Transition {
    pub from: LocationId,
    pub term: Term<ActionId>,
    pub to: LocationId,
    pub span: Span,
}

pub struct Automaton {
    pub actions: IndexSet<Action, FxBuildHasher>,
    pub locations: IndexSet<Location, FxBuildHasher>,
    pub transitions: Vec<Transition>,
    /// out(q), for each location.
    pub outgoing: Vec<Vec<TransitionId>>,
    /// R, R_C and R_F of each action, with the entries that say so.
    starts: Vec<[Option<(LocationId, Span)>; 3]>,
}

impl Automaton {
    pub fn new(program: &Program) -> Automaton {
        let mut actions: IndexSet<_, _> = program.actions().cloned().collect();
        let mut locations = IndexSet::from_iter([Location::Return, Location::Throw, Location::Never]);
        let mut number = |location: &Location| locations.insert_full(location.clone()).0;
        let mut seen = FxHashSet::default();
        let distinct = program.transitions().filter(|step| seen.insert((&step.from, &step.term, &step.to)));
        let transitions: Vec<Transition> = distinct
            .map(|step| Transition {
                from: number(&step.from),
                term: step.term.map(|action| actions.insert_full(action.clone()).0),
                to: number(&step.to),
                span: step.span,
            })
            .collect();
        let mut starts = vec![[None; 3]; actions.len()];
        for entry in &program.entries {
            let start = entry.body.start().map(|start| (number(start), entry.span));
            starts[actions.insert_full(entry.action.clone()).0][entry.part as usize] = start;
        }
        let mut outgoing = vec![Vec::new(); locations.len()];
        transitions.iter().enumerate().for_each(|(id, step)| outgoing[step.from].push(id));
        Automaton { actions, locations, transitions, outgoing, starts }
    }

    pub fn start(&self, action: ActionId, part: Part) -> Option<LocationId> {
        self.starts[action][part as usize].map(|(location, _)| location)
    }

    /// Where the entry is written.
    pub fn span(&self, action: ActionId, part: Part) -> Option<Span> {
        self.starts[action][part as usize].map(|(_, span)| span)
    }

    pub fn is_join(&self, location: LocationId) -> bool {
        matches!(self.locations[location], Location::Join(_))
    }

    /// sigl(q): the actions that can be invoked from a location. A coordination transition ends the search.
    pub fn sigl(&self, start: LocationId) -> IndexSet<ActionId, FxBuildHasher> {
        let mut reached = IndexSet::<_, FxBuildHasher>::from_iter([start]);
        let mut calls = IndexSet::default();
        let mut next = 0;
        while let Some(&location) = reached.get_index(next) {
            for step in self.outgoing[location].iter().map(|&id| &self.transitions[id]) {
                if step.term != Term::Coordinate {
                    calls.extend(step.term.calls());
                    reached.insert(step.to);
                }
            }
            next += 1;
        }
        calls
    }

    /// For each location, whether some way from it reaches an end and invokes only actions that can end.
    pub fn terminating(&self) -> Vec<bool> {
        // Each way out of a location waits for a number of other locations to be found terminating.
        let mut ways: Vec<(LocationId, usize)> = Vec::new();
        let mut waiting = vec![Vec::new(); self.locations.len()];
        for step in &self.transitions {
            let starts =
                step.term.calls().iter().map(|&call| self.start(call, Part::Normal).unwrap_or(RETURN));
            let alternatives: Vec<Vec<LocationId>> = match step.term {
                Term::Coordinate => vec![vec![RETURN]],
                Term::Choice(_) => starts.map(|start| vec![start, step.to]).collect(),
                _ => vec![starts.chain([step.to]).collect()],
            };
            for needed in alternatives {
                needed.iter().for_each(|&location| waiting[location].push(ways.len()));
                ways.push((step.from, needed.len()));
            }
        }
        let mut terminating = vec![false; self.locations.len()];
        let mut found = vec![RETURN, THROW, NEVER];
        while let Some(location) = found.pop() {
            if std::mem::replace(&mut terminating[location], true) {
                continue;
            }
            for &way in &waiting[location] {
                ways[way].1 -= 1;
                found.extend((ways[way].1 == 0).then_some(ways[way].0));
            }
        }
        terminating
    }
}
