//! The rules as data, and each move as a use of one.

use super::Machine;
use super::rules::Move;
use super::state::{State, Task};
use crate::interface::automaton::TransitionId;
use crate::interface::print;
use crate::interface::syntax::{ARROW, Part, Term};
use crate::model::{Derivation, Explanation, Rule};
use crate::text::Doc;

macro_rules! rules {
    ($($rule:ident $name:literal: $premises:expr => $conclusion:literal, $meaning:literal;)*) => {
        $(static $rule: Rule = Rule::new($name, &$premises, $conclusion, $meaning);)*
    };
}

// `p: q` is the node p at the location q, and `p: q ▹ x` gives it the children x.
rules! {
    CLIENT "Invoke": ["a ∈ D"] => "ρ: R(a)",
        "A client calls a provided action. It runs as the outermost block.";
    EMPTY "Empty": ["δ(q) = (τ, q′)"] => "p: q → p: q′",
        "The leaf moves on and invokes nothing.";
    COORDINATION "Coordination": ["δ(q) = (ℓ, q′)"] => "p: q → p: ⊥,  s′ = s ∪ {(q, ℓ, q′)}",
        "The leaf signals the join location q′ and returns.";
    PUSHDOWN "Pushdown": ["δ(q) = (r, q′)", "r invokes M"] => "p: q —M→ p: q′ ▹ {R(a) | a ∈ M}",
        "The leaf gets a child for each action that it invokes, and waits for them.";
    TB_BEGIN "TB-Begin": ["δ(q) = (⟨n₁, n⟩, q₁)", "δ(q₁) = (r, q′)", "r invokes c"]
        => "p: q —c→ p: q′ ▹ R(c),  g′(n₁) = empty",
        "The action runs as a transaction block, with an empty stack of its own.";
    CP_BEGIN "CP-Begin": ["δ(q) = (undo n, q′)", "a = Pop(g(n)), if there is one"]
        => "p: q —cpb→ p: q′ ▹ ⊚ ▹ μ(a)",
        "Default compensation starts with the action that completed last. An empty stack needs nothing.";
    RETURN "Return": ["the leaf is at ⊥"] => "p: q ▹ ⊥ —ret→ p: q",
        "The call is over. If it was a block, its action goes on the stack of the block around it.";
    RETURN_FIRST "Return ⊞": ["the leaf is at ⊥", "p has the type ⊞"] => "p: q ▹ ⊥, … —ret→ p: q",
        "The first branch of a fork-choice to return cuts off the others.";
    RETURN_NEXT "Return ⊚": ["the leaf is at ⊥", "a = Pop(g(n)), if there is one"] => "⊚ ▹ ⊥ —ret→ ⊚ ▹ μ(a)",
        "One compensation is over. The next on the stack starts, until the stack is empty.";
    RAISE "Exception": ["the leaf is at ⊠", "under ⊞, so is every other child"] => "p: q ▹ ⊠, … —exp→ p: ⊠",
        "The exception passes to the caller, and cuts off the caller's other branches.";
    HANDLE "Exception in a block": ["the leaf runs the action w as a block"] => "p: ⊠ —exp→ p: R_F(w)",
        "The block has failed, so its fault handling runs in its place.";
    DEAD "Dead-Path": ["δ(q) = (dead L, q′)"] => "p: q → p: q′,  each link of L without a value is false",
        "The links can no longer be signalled, so their targets need not wait for them.";
    RESET "Reset": ["δ(q) = (reset L, q′)"] => "p: q → p: q′,  no link of L has a value",
        "A new round of the flow starts with fresh links.";
    GUARD "Guard": ["δ(q) = (if b, q′)", "b is true of the links"] => "p: q → p: q′",
        "The join condition decides whether the activity runs.";
    DISCARD "Discard": ["every other step would reach ∅"] => "t → t",
        "This run cannot have the result that it was called for. It never ends, and is no behaviour.";
}

impl Move {
    pub(super) fn leaf(self) -> Option<usize> {
        match self {
            Move::Take { leaf, .. } | Move::Begin { leaf, .. } => Some(leaf),
            Move::Return { leaf } | Move::Exception { leaf } => Some(leaf),
            Move::Client(_) | Move::Discard => None,
        }
    }

    fn transitions(self) -> Vec<TransitionId> {
        match self {
            Move::Take { transition, .. } => vec![transition],
            Move::Begin { transition, then, .. } => vec![transition, then],
            _ => Vec::new(),
        }
    }
}

impl Machine {
    fn rule(&self, state: &State, step: Move) -> &'static Rule {
        match step {
            Move::Client(_) => &CLIENT,
            Move::Take { transition, .. } => match self.automaton.transitions[transition].term {
                Term::Tau => &EMPTY,
                Term::Coordinate => &COORDINATION,
                Term::Undo { .. } => &CP_BEGIN,
                Term::Dead(_) => &DEAD,
                Term::Reset(_) => &RESET,
                Term::If(_) => &GUARD,
                _ => &PUSHDOWN,
            },
            Move::Begin { .. } => &TB_BEGIN,
            Move::Return { leaf } => match state.parent(leaf).map(|parent| state.nodes[parent]) {
                Some(parent) if parent.racing => &RETURN_FIRST,
                Some(parent) if matches!(parent.task, Task::Undo(_)) => &RETURN_NEXT,
                _ => &RETURN,
            },
            Move::Exception { leaf } if self.fault_handling(&state.nodes[leaf]).is_some() => &HANDLE,
            Move::Exception { .. } => &RAISE,
            Move::Discard => &DISCARD,
        }
    }

    pub(super) fn explanation(&mut self, state: &State, step: Move) -> Explanation {
        let (rule, transitions, invoked) =
            (self.rule(state, step), step.transitions(), self.invoked(&step).to_vec());
        let node = step.leaf().map(|leaf| state.nodes[leaf]);
        let actor = node.map(|node| node.action).or(invoked.first().copied());
        let named = if invoked.is_empty() { Vec::from_iter(actor) } else { invoked.clone() };
        let subject: Vec<_> =
            named.iter().map(|&action| self.automaton.actions[action].to_string()).collect();

        let mut origins: Vec<_> =
            transitions.iter().rev().map(|&id| self.automaton.transitions[id].span).collect();
        if origins.is_empty() {
            // A partner's action is written nowhere, so its caller stands for it.
            let mut upwards = std::iter::successors(step.leaf(), |&at| state.parent(at));
            let written = upwards.find_map(|at| self.entry(&state.nodes[at]));
            origins.extend(written.or_else(|| self.automaton.span(actor?, Part::Normal)));
        }

        let mut letters = Vec::new();
        letters.extend(node.map(|node| ("p", self.title(&node))));
        letters.extend(transitions.iter().map(|&id| ("δ", self.transition(id))));
        if !invoked.is_empty() {
            let letter = match step {
                Move::Client(_) => "a",
                Move::Begin { .. } => "c",
                _ => "M",
            };
            letters.push((letter, Doc::join(invoked.iter().map(|&action| self.action(action)), ", ")));
        }

        // The part of the tree that the rule rewrites: the leaf, or its parent if the leaf goes.
        let goes = matches!(step, Move::Return { .. }) || rule == &RAISE;
        let mut top =
            step.leaf().and_then(|leaf| if goes { state.parent(leaf) } else { Some(leaf) }).unwrap_or(0);
        if rule == &RETURN_NEXT {
            top = state.parent(top).unwrap_or(top);
        }
        let mut target = state.clone();
        self.apply(&mut target, step);
        let conclusion =
            (self.subtree(state, top) + Doc::line() + &ARROW + " " + self.subtree(&target, top)).group();
        let derivation = Derivation { rule, conclusion, letters, premises: Vec::new() };
        Explanation { rule, subject: subject.join(", "), origins, derivation }
    }

    pub(super) fn transition(&self, id: TransitionId) -> Doc {
        let (step, locations) = (&self.automaton.transitions[id], &self.automaton.locations);
        let term = step.term.map(|&action| self.automaton.actions[action].clone());
        print::transition(&locations[step.from], &term, &locations[step.to])
    }
}
