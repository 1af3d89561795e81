//! Random terms, for tests.

use super::syntax::{Definition, Input, Name, Process, Program};
use crate::model::Ending;
use fastrand::Rng;

pub struct Generator {
    pub rng: Rng,
    /// The names that a term may use at this point.
    scope: Vec<Name>,
    /// The arities of the definitions that a guarded term may call.
    definitions: Vec<usize>,
    events: Vec<Name>,
}

fn names(spelled: &[&str]) -> Vec<Name> {
    spelled.iter().map(|&name| name.into()).collect()
}

impl Generator {
    /// For terms over these free names.
    pub fn new(seed: u64, free: &[&str]) -> Generator {
        Generator {
            rng: Rng::with_seed(seed),
            scope: names(free),
            definitions: Vec::new(),
            events: Vec::new(),
        }
    }

    /// A lively program with events, and at random with endings and recursive definitions.
    pub fn program(&mut self, size: usize) -> Program {
        self.events = names(&["e1", "e2", "invoke.p.e3"]);
        self.definitions = (0..self.rng.usize(..3)).map(|_| self.rng.usize(..3)).collect();
        let mut program = Program::default();
        for (index, arity) in self.definitions.clone().into_iter().enumerate() {
            let parameters = names(&["p", "q"][..arity]);
            let body = self.binding(&parameters, |generator| generator.term(size / 4, false));
            program.definitions.push(Definition {
                comment: None,
                name: format!("D{index}").into(),
                parameters,
                body,
            });
        }
        if self.rng.bool() {
            program.endings = vec![(Ending::Completed, self.name()), (Ending::Faulted, self.name())];
        }
        if self.rng.u8(..4) == 0 {
            program.events.push(self.name());
        }
        let private = names(&["k", "l"]);
        let parts = self.binding(&private, |generator| {
            let mut parts: Vec<Process> =
                (0..generator.rng.usize(2..6)).map(|_| generator.message()).collect();
            parts.extend((0..3).map(|_| generator.term(size / 3, true)));
            parts
        });
        program.main = Process::New(private, Box::new(parallel(parts)));
        program
    }

    /// A term with about this many operators, which has calls outside prefixes only if `guarded`.
    pub fn term(&mut self, size: usize, guarded: bool) -> Process {
        let (part, rest) = (self.rng.usize(..=size / 2), size.saturating_sub(1));
        match self.rng.u8(..20) {
            0..4 if size == 0 && guarded && !self.definitions.is_empty() => {
                let callee = self.rng.usize(..self.definitions.len());
                Process::Call(
                    format!("D{callee}").into(),
                    (0..self.definitions[callee]).map(|_| self.name()).collect(),
                )
            }
            0..5 if size == 0 => Process::Nil,
            _ if size == 0 => self.message(),
            0..5 => Process::Sum(vec![self.input(rest)]),
            5..7 => Process::Sum(vec![self.input(part), self.input(rest - part)]),
            7 => Process::Replicated(Box::new(self.input(rest))),
            8..13 => parallel(vec![self.term(part, guarded), self.term(rest - part, guarded)]),
            13..15 => {
                let binders = names(&["r", "s"][..self.rng.usize(1..3)]);
                let body = self.binding(&binders, |generator| generator.term(rest, guarded));
                Process::New(binders, Box::new(body))
            }
            15 => {
                let (then, otherwise) =
                    (Box::new(self.term(part, true)), Box::new(self.term(rest - part, true)));
                Process::If { left: self.name(), right: self.name(), then, otherwise }
            }
            _ => {
                let (body, handler) = (self.term(rest - part / 2, guarded), self.term(part / 2, true));
                transaction(body, handler, (self.rng.u8(..6) > 0).then(|| self.name()))
            }
        }
    }

    fn name(&mut self) -> Name {
        // The larger of two draws favours the names that were bound last.
        let draw = self.rng.usize(..self.scope.len()).max(self.rng.usize(..self.scope.len()) / 2 * 2);
        self.scope[draw].clone()
    }

    fn arity(&mut self) -> usize {
        [0, 0, 0, 0, 0, 1, 1, 2][self.rng.usize(..8)]
    }

    fn message(&mut self) -> Process {
        Process::Output(self.name(), (0..self.arity()).map(|_| self.name()).collect())
    }

    fn input(&mut self, size: usize) -> Input {
        let (channel, parameters) = (self.name(), names(&["u", "v"][..self.arity()]));
        let event = self.events.get(self.rng.usize(..8)).cloned();
        let then = self.binding(&parameters, |generator| generator.term(size, true));
        Input { channel, parameters, event, then }
    }

    fn binding<T>(&mut self, binders: &[Name], build: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.extend(binders.iter().cloned());
        let built = build(self);
        self.scope.truncate(self.scope.len() - binders.len());
        built
    }
}

/// Flat, as the parser gives it.
fn parallel(parts: Vec<Process>) -> Process {
    let flat = parts
        .into_iter()
        .flat_map(|part| if let Process::Parallel(inner) = part { inner } else { vec![part] });
    Process::Parallel(flat.collect())
}

pub fn transaction(body: Process, handler: Process, name: Option<Name>) -> Process {
    Process::Transaction { body: Box::new(body), handler: Box::new(handler), name, deadline: None }
}

/// The term with each of the terms directly inside it changed.
pub fn map_children(process: &Process, change: &mut impl FnMut(&Process) -> Process) -> Process {
    let mut changed = process.clone();
    changed.children_mut().into_iter().for_each(|child| *child = change(child));
    changed
}
