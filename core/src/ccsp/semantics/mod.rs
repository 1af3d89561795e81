//! The operational semantics of cCSP. A state is the number of a term.
//!
//! The only silent step is the last of a run, in which the whole process ends. So only an order of events can reduce it.

mod compensating;
mod explain;
mod forks;
mod moves;
mod ordered;
mod rules;
mod show;
mod terms;

use super::print;
use super::syntax::{Program, Terminal};
use crate::model::{
    Alphabet, Concurrency, Ending, Explanation, Item, Label, Limit, Options, Picture, Precedence, Semantics,
    Steps,
};
use crate::text::Doc;
pub use compensating::{Compensating, FORWARD};
use moves::{Action, Engine, Move, Proof};
use ordered::Ordered;
use show::Shown;
use std::rc::Rc;
use terms::{Id, Term, Terms};

/// How much of a state is shown.
const MAX_SHOWN: usize = 50_000;

pub struct Machine {
    engine: Engine,
    limit: Option<Limit>,
    ordered: Option<Ordered>,
}

fn ending(terminal: Terminal) -> Ending {
    [Ending::Completed, Ending::Yielded, Ending::Faulted][terminal as usize]
}

impl Machine {
    pub fn new(program: Rc<Program>, _: &Options) -> Machine {
        Machine { engine: Engine::new(Terms::new(program)), limit: None, ordered: None }
    }

    fn has_ended(&self, term: Id) -> bool {
        matches!(self.engine.terms.get(term), Term::Ended(_))
    }

    /// The moves that are steps. Outside every block a compensation is dropped, so each ending is one step.
    fn offered<'a>(&'a mut self, moves: &'a [Move]) -> impl Iterator<Item = (Move, Label, Id)> {
        let mut ended = [false; Terminal::ALL.len()];
        moves.iter().filter_map(move |&step| match step.action {
            Action::End(terminal) => (!std::mem::replace(&mut ended[terminal as usize], true))
                .then(|| (step, Label::SILENT, self.engine.terms.intern(Term::Ended(terminal)))),
            Action::Event(label) => {
                let too_large = self.engine.terms.check_size(step.target).err();
                self.limit = self.limit.or(too_large);
                too_large.is_none().then_some((step, label, step.target))
            }
        })
    }

    fn proved_steps(&mut self, term: Id) -> (Vec<Move>, Vec<Proof>) {
        if self.has_ended(term) {
            return Default::default();
        }
        let (moves, proofs) = self.engine.proved_moves(term);
        (self.offered(&moves).map(|(step, ..)| step).collect(), proofs)
    }

    /// A state that is only a call is that call's body, which says more.
    fn unfolded(&mut self, mut term: Id) -> Id {
        while let Term::Call(definition, env) = self.engine.terms.get(term) {
            term = self.engine.terms.unfold(definition, env);
        }
        term
    }
}

impl Semantics for Machine {
    fn initial(&mut self) -> Vec<u32> {
        vec![self.engine.terms.written(self.engine.terms.code.main, 0)]
    }

    #[cfg_attr(site, optimize(speed))]
    fn steps(&mut self, state: &[u32], steps: &mut Steps) {
        if self.has_ended(state[0]) {
            return;
        }
        match self.engine.moves(state[0]) {
            Ok(moves) => self.offered(&moves).for_each(|(_, label, target)| steps.push(label, &[target])),
            Err(limit) => self.limit = Some(limit),
        }
    }

    fn reduced_steps(&mut self, state: &[u32], steps: &mut Steps) {
        let Some(ordered) = &mut self.ordered else { return self.steps(state, steps) };
        let has_forced_a_choice = ordered.has_forced_a_choice;
        let Some(moves) = ordered.moves(&mut self.engine, state[0]) else {
            self.steps(state, steps);
            // The branch that was made to choose might have kept this run from being stuck.
            if has_forced_a_choice && steps.len() == 0 && !self.has_ended(state[0]) {
                self.limit = Some(Limit::Size);
            }
            return;
        };
        for (label, target) in moves {
            match self.engine.terms.check_size(target) {
                Ok(()) => steps.push(label, &[target]),
                Err(limit) => self.limit = Some(limit),
            }
        }
    }

    fn concurrency(&mut self) -> Concurrency {
        let main = self.initial()[0];
        forks::concurrency(&mut self.engine.terms, main)
    }

    fn follow(&mut self, order: Rc<Precedence>) {
        self.ordered = Some(Ordered::new(order));
    }

    fn ending(&mut self, state: &[u32]) -> Ending {
        if let Term::Ended(terminal) = self.engine.terms.get(state[0]) {
            ending(terminal)
        } else {
            Ending::Stuck
        }
    }

    fn alphabet(&self) -> &Alphabet {
        &self.engine.alphabet
    }

    fn explain(&mut self, state: &[u32]) -> Vec<Explanation> {
        let (steps, proofs) = self.proved_steps(state[0]);
        steps.into_iter().map(|step| self.engine.explanation(step, &proofs)).collect()
    }

    fn show(&mut self, state: &[u32], step: Option<usize>) -> Doc {
        let term = self.unfolded(state[0]);
        let (steps, proofs) = step.map(|_| self.proved_steps(term)).unwrap_or_default();
        let why = step.and_then(|index| steps.get(index)).map(|step| step.why);
        print::process(&Shown::new(&mut self.engine.terms, &proofs, MAX_SHOWN).term((term, why)))
    }

    fn picture(&mut self, state: &[u32]) -> Picture {
        Picture::Trees(vec![Item::tree("Compensations, next first", self.engine.gathered(state[0]))])
    }

    fn bytes(&self) -> usize {
        self.engine.terms.bytes() + self.engine.cached_bytes
    }

    fn limit(&self) -> Option<Limit> {
        self.limit
    }
}
