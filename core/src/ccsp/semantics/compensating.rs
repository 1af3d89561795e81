//! A compensable process with its compensations in sight.
//!
//! Its meaning is a set of pairs: a forward trace, and a trace of the compensation that this one leaves. Here the
//! two follow each other in one run, with an event such as `forward.completed` between them.

use super::moves::{Action, Move};
use super::{Machine, ending};
use crate::model::{Alphabet, Ending, Explanation, Label, Limit, Picture, Semantics, Steps};
use crate::text::Doc;

/// What the event between the two parts starts with. The ending of the forward part follows.
pub const FORWARD: &str = "forward.";

/// A state is a term, and after the forward part one more word.
pub struct Compensating(Machine);

const COMPENSATES: u32 = 1;

impl Compensating {
    /// `None` for a standard process.
    pub fn new(machine: Machine) -> Option<Compensating> {
        machine.engine.terms.code.is_compensable().then_some(Compensating(machine))
    }

    fn forward_step(&mut self, step: Move, steps: &mut Steps) {
        match step.action {
            Action::Event(label) => steps.push(label, &[step.target]),
            Action::End(terminal) => steps.push(self.between(ending(terminal)), &[step.target, COMPENSATES]),
        }
    }

    fn between(&mut self, ending: Ending) -> Label {
        self.0.engine.alphabet.label(&format!("{FORWARD}{}", ending.name()))
    }
}

fn is_forward(state: &[u32]) -> bool {
    state.len() == 1
}

impl Semantics for Compensating {
    fn initial(&mut self) -> Vec<u32> {
        self.0.initial()
    }

    fn steps(&mut self, state: &[u32], steps: &mut Steps) {
        if is_forward(state) {
            let moves = self.0.engine.terms.check_size(state[0]).and_then(|()| self.0.engine.moves(state[0]));
            self.0.limit = self.0.limit.or(moves.as_ref().err().copied());
            return moves.unwrap_or_default().iter().for_each(|&step| self.forward_step(step, steps));
        }
        // A compensation that does nothing is the term that has ended well, so it has no step left.
        let mut standard = Steps::default();
        self.0.steps(&state[..1], &mut standard);
        standard.iter().for_each(|(label, target)| steps.push(label, &[target[0], COMPENSATES]));
    }

    fn ending(&mut self, state: &[u32]) -> Ending {
        self.0.ending(state)
    }

    fn alphabet(&self) -> &Alphabet {
        self.0.alphabet()
    }

    fn explain(&mut self, state: &[u32]) -> Vec<Explanation> {
        if !is_forward(state) {
            return self.0.explain(state);
        }
        let (moves, proofs) = self.0.engine.proved_moves(state[0]);
        moves.iter().map(|&step| self.0.engine.explanation(step, &proofs)).collect()
    }

    /// The plain machine merges the forward endings, so its steps have other positions there.
    fn show(&mut self, state: &[u32], step: Option<usize>) -> Doc {
        self.0.show(state, step.filter(|_| !is_forward(state)))
    }

    fn picture(&mut self, state: &[u32]) -> Picture {
        self.0.picture(state)
    }

    fn limit(&self) -> Option<Limit> {
        self.0.limit
    }
}
