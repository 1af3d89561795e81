//! Runs a protocol interface: a tree of calls, with a stack of completed actions for each block.

mod explain;
mod links;
mod rules;
mod state;
mod view;

use super::automaton::{ActionId, Automaton, NEVER, RETURN, THROW};
use super::syntax::{Action, Part, Program, Term};
use crate::model::{
    Alphabet, Ending, Explanation, Label, Limit, Options, Picture, Semantics, Steps, action_set,
};
use crate::text::Doc;
use indexmap::IndexSet;
use links::Links;
use rules::Move;
use rustc_hash::FxBuildHasher;
use state::{BlockId, Node, Stacks, State};
use std::rc::Rc;

/// Recursion can make the tree grow for ever, and a loop can do the same to a stack.
const MAX_NODES: usize = 1_000;
const MAX_STACK: usize = 10_000;
/// The most silent moves folded into one step, which cuts a silent loop short.
const MAX_FOLDED: usize = 256;

pub struct Machine {
    program: Rc<Program>,
    automaton: Automaton,
    links: Links,
    blocks: IndexSet<String, FxBuildHasher>,
    provided: IndexSet<ActionId, FxBuildHasher>,
    /// The provided action that the initial state has called already.
    called: Option<ActionId>,
    /// The event that each action shows.
    events: Vec<Option<String>>,
    nodes: IndexSet<Node, FxBuildHasher>,
    stacks: Stacks,
    alphabet: Alphabet,
    limit: Option<Limit>,
}

impl Machine {
    /// The whole interface. Its first step is a client's call of a provided action.
    pub fn new(program: Rc<Program>, _: &Options) -> Machine {
        let automaton = Automaton::new(&program);
        let mut events = vec![None; automaton.actions.len()];
        for (action, event) in program.events.iter().flatten() {
            automaton
                .actions
                .get_index_of(action)
                .into_iter()
                .for_each(|id| events[id] = Some(event.clone()));
        }
        let provided =
            program.provided.iter().filter_map(|(action, _)| automaton.actions.get_index_of(action));
        let machine = Machine {
            links: Links::new(&automaton),
            blocks: program.blocks().map(|(block, _)| block.to_owned()).collect(),
            provided: provided.collect(),
            called: None,
            events,
            nodes: IndexSet::default(),
            stacks: Stacks::default(),
            alphabet: Alphabet::default(),
            limit: None,
            automaton,
            program,
        };
        if machine.program.events.is_some() { machine } else { machine.showing_actions() }
    }

    /// Labels steps with their actions, whatever the `events` list says.
    pub fn showing_actions(self) -> Machine {
        Machine {
            events: self.automaton.actions.iter().map(|action| Some(action.to_string())).collect(),
            ..self
        }
    }

    /// LTS(T, a): starts just after the call of a provided action.
    pub fn after_calling(self, action: &Action) -> Machine {
        Machine { called: self.automaton.actions.get_index_of(action), ..self }
    }

    /// The position of the client's call among the first steps of the whole interface.
    pub fn position_of_call(&self) -> Option<usize> {
        self.provided.get_index_of(&self.called?)
    }

    fn block(&self, name: &str) -> BlockId {
        self.blocks.get_index_of(name).unwrap_or_default()
    }

    fn decode(&self, words: &[u32]) -> State {
        let (bits, nodes) = words.split_at(self.links.words());
        State { nodes: nodes.iter().map(|&node| self.nodes[node as usize]).collect(), bits: bits.to_vec() }
    }

    fn encode(&mut self, state: State) -> Vec<u32> {
        let mut words = state.bits;
        words.extend(state.nodes.into_iter().map(|node| self.nodes.insert_full(node).0 as u32));
        words
    }

    /// Each move with its target. One that would bring a leaf to `never` is not offered.
    fn successors(&mut self, state: &State) -> Vec<(Move, State)> {
        let mut moves = Vec::new();
        if state.nodes.is_empty() {
            moves.extend(self.provided.iter().copied().map(Move::Client));
        }
        for leaf in (0..state.nodes.len()).filter(|&at| state.is_leaf(at)) {
            self.moves_of(state, leaf, &mut moves);
        }
        let mut successors = Vec::with_capacity(moves.len());
        for &step in &moves {
            let mut target = state.clone();
            self.apply(&mut target, step);
            let refuted = |at: usize| target.nodes[at].location == NEVER && target.is_leaf(at);
            if self.is_too_large(&target, step) {
                self.limit = Some(Limit::Size);
            } else if !(0..target.nodes.len()).any(refuted) {
                successors.push((step, target));
            }
        }
        if successors.is_empty() && !moves.is_empty() && self.limit.is_none() {
            successors.push((Move::Discard, state.clone()));
        }
        successors
    }

    fn is_too_large(&self, state: &State, after: Move) -> bool {
        let is_tall = |node: &Node| self.stacks.entries(node.stack).nth(MAX_STACK).is_some();
        state.nodes.len() > MAX_NODES
            || (matches!(after, Move::Return { .. }) && state.nodes.iter().any(is_tall))
    }

    fn event(&self, step: &Move) -> Option<String> {
        action_set::label(
            self.invoked(step).iter().filter_map(|&action| self.events[action].as_deref()).collect(),
        )
    }

    fn add_steps(&mut self, words: &[u32], steps: &mut Steps, fold: bool) {
        for (step, mut target) in self.successors(&self.decode(words)) {
            let label = self.event(&step).map_or(Label::SILENT, |event| self.alphabet.label(&event));
            if fold && !matches!(step, Move::Discard) {
                self.fold_silent_moves(&mut target);
            }
            steps.push(label, &self.encode(target));
        }
    }

    fn fold_silent_moves(&mut self, state: &mut State) {
        let (mut at, mut folded, mut moves) = (0, 0, Vec::new());
        while at < state.nodes.len() && folded < MAX_FOLDED {
            moves.clear();
            if state.is_leaf(at) {
                self.moves_of(state, at, &mut moves);
            }
            match moves[..] {
                [only] if self.is_confluent(state, only) => {
                    self.apply(state, only);
                    (at, folded) = (at.saturating_sub(1), folded + 1);
                }
                _ => at += 1,
            }
        }
    }

    /// Whether a leaf's only move is silent and touches nothing that another leaf can see.
    fn is_confluent(&self, state: &State, step: Move) -> bool {
        let is_local = |transition: usize| {
            let step = &self.automaton.transitions[transition];
            self.automaton.outgoing[step.from].len() == 1
                && step.to != NEVER
                && !self.automaton.is_join(step.from)
                && !self.automaton.is_join(step.to)
                && (matches!(step.term, Term::Tau | Term::Begin { .. }) || !step.term.calls().is_empty())
        };
        let is_quiet = |&action: &ActionId| {
            self.events[action].is_none() && self.automaton.start(action, Part::Normal) != Some(NEVER)
        };
        let is_free = match step {
            Move::Take { transition, .. } => is_local(transition),
            Move::Begin { transition, then, .. } => is_local(transition) && is_local(then),
            Move::Return { leaf } => {
                state.parent(leaf).map(|parent| state.nodes[parent]).is_some_and(|parent| {
                    let waits = !parent.racing && !matches!(parent.task, state::Task::Undo(_));
                    waits && parent.location != NEVER && self.entry_for(&state.nodes[leaf]).is_none()
                })
            }
            _ => false,
        };
        is_free && self.invoked(&step).iter().all(is_quiet)
    }
}

impl Semantics for Machine {
    fn initial(&mut self) -> Vec<u32> {
        let mut state = State { nodes: Vec::new(), bits: vec![0; self.links.words()] };
        if let Some(action) = self.called {
            self.apply(&mut state, Move::Client(action));
        }
        self.encode(state)
    }

    fn steps(&mut self, state: &[u32], steps: &mut Steps) {
        self.add_steps(state, steps, false);
    }

    /// Only confluent moves are folded, so this keeps branching too.
    fn reduced_steps(&mut self, state: &[u32], steps: &mut Steps) {
        self.add_steps(state, steps, true);
    }

    fn ending(&mut self, state: &[u32]) -> Ending {
        let exits =
            |action| self.program.exits.iter().any(|(exit, _)| *exit == self.automaton.actions[action]);
        match self.decode(state).nodes[..] {
            [] | [Node { location: RETURN, .. }] => Ending::Completed,
            [Node { location: THROW, action, .. }] if exits(action) => Ending::Exited,
            [Node { location: THROW, .. }] => Ending::Faulted,
            _ => Ending::Stuck,
        }
    }

    fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    fn explain(&mut self, state: &[u32]) -> Vec<Explanation> {
        let state = self.decode(state);
        self.successors(&state).iter().map(|(step, _)| self.explanation(&state, *step)).collect()
    }

    fn show(&mut self, state: &[u32], step: Option<usize>) -> Doc {
        let state = self.decode(state);
        let leaf = step.and_then(|step| self.successors(&state).get(step)?.0.leaf());
        self.term(&state, leaf)
    }

    fn picture(&mut self, state: &[u32]) -> Picture {
        Picture::Trees(self.trees(&self.decode(state)))
    }

    fn limit(&self) -> Option<Limit> {
        self.limit
    }
}
