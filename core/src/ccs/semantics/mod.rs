//! The structural operational semantics of CCS.

mod explain;
mod moves;
mod picture;
mod rules;
mod show;
mod terms;

use super::syntax::Program;
use crate::model::{Alphabet, Ending, Explanation, Label, Limit, Options, Picture, Semantics, Steps};
use crate::text::Doc;
use moves::{Engine, Move};
use show::Shown;
use std::rc::Rc;
use terms::{Act, HOLE, Id, NIL, Terms};

const FINISHED: [u32; 2] = [HOLE, NIL];

pub struct Machine {
    engine: Engine,
    /// How a run ends that stops in a term other than `0`.
    deadlock: Ending,
    alphabet: Alphabet,
    /// By the number of the action, for those that a step has shown.
    labels: Vec<Option<Label>>,
    limit: Option<Limit>,
    /// The moves of the state that was looked at last, and room for a target.
    moves: Vec<Move>,
    target: Vec<u32>,
}

impl Machine {
    /// CCS has one ending: nothing tells a deadlock from `0`.
    pub fn new(program: Rc<Program>, _: &Options) -> Machine {
        Machine {
            engine: Engine::new(Terms::new(program)),
            deadlock: Ending::Completed,
            alphabet: Alphabet::default(),
            labels: vec![Some(Label::SILENT)],
            limit: None,
            moves: Vec::new(),
            target: Vec::new(),
        }
    }

    /// The same steps, but a run is stuck if it stops while some part still waits.
    pub fn telling_deadlocks(self) -> Machine {
        Machine { deadlock: Ending::Stuck, ..self }
    }

    fn label(&mut self, action: Act) -> Label {
        let index = action.0 as usize;
        if self.labels.len() <= index {
            self.labels.resize(index + 1, None);
        }
        *self.labels[index].get_or_insert_with(|| {
            let event = self.engine.terms.action(action).event();
            event.map_or(Label::SILENT, |event| self.alphabet.label(&event))
        })
    }

    /// Adds the steps until one is too large, and leaves the moves of those that were added.
    #[cfg_attr(site, optimize(speed))]
    fn add_steps(&mut self, state: &[u32], steps: &mut Steps) -> Result<(), Limit> {
        self.engine.moves(state, &mut self.moves).inspect_err(|_| self.moves.clear())?;
        for position in 0..self.moves.len() {
            let step = self.moves[position];
            self.target.clear();
            self.target.extend_from_slice(state);
            self.engine.take(&mut self.target, step).inspect_err(|_| self.moves.truncate(position))?;
            let label = self.label(step.action);
            steps.push(label, &self.target);
        }
        Ok(())
    }

    /// The state as a term, with its moves at hand.
    fn look_at(&mut self, state: &[u32]) -> Option<Id> {
        // Only a search is cut short by a limit, and looking is not searching.
        let _ = self.add_steps(state, &mut Steps::default());
        self.engine.term(state).ok()
    }
}

impl Semantics for Machine {
    fn initial(&mut self) -> Vec<u32> {
        let main = self.engine.terms.active(self.engine.terms.main);
        main.and_then(|main| self.engine.state(main)).unwrap_or_else(|limit| {
            self.limit = Some(limit);
            FINISHED.to_vec()
        })
    }

    fn steps(&mut self, state: &[u32], steps: &mut Steps) {
        if let Err(limit) = self.add_steps(state, steps) {
            self.limit = Some(limit);
        }
    }

    fn ending(&mut self, state: &[u32]) -> Ending {
        if state == FINISHED { Ending::Completed } else { self.deadlock }
    }

    fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    fn explain(&mut self, state: &[u32]) -> Vec<Explanation> {
        let Some(term) = self.look_at(state) else { return Vec::new() };
        let mut shown = Shown::new(&self.engine);
        self.moves.iter().map(|&step| explain::explain(&mut shown, term, step)).collect()
    }

    fn show(&mut self, state: &[u32], step: Option<usize>) -> Doc {
        let Some(term) = self.look_at(state) else { return Doc::from(&crate::text::Symbol::ELLIPSIS) };
        let mut shown = Shown::new(&self.engine);
        match step.and_then(|position| self.moves.get(position)) {
            Some(&step) => shown.marked(term, step).whole(),
            None => shown.body(term).whole(),
        }
    }

    fn picture(&mut self, state: &[u32]) -> Picture {
        let term = self.look_at(state).unwrap_or(NIL);
        picture::picture(&mut Shown::new(&self.engine), term)
    }

    fn limit(&self) -> Option<Limit> {
        self.limit
    }

    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.engine.work)
    }
}
