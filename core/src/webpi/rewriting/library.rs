//! From programs as they are written to terms, with one table of spellings and definitions for all of them.

use super::term::{Form, Guard, Name, Part, Term, Timer, Unit};
use crate::text::Span;
use crate::webpi::print;
use crate::webpi::syntax::{self, Input, Process, Program};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Definition {
    pub spelling: syntax::Name,
    pub parameters: Vec<Name>,
    pub body: Term,
    text: String,
}

#[derive(Default)]
pub struct Library {
    pub definitions: Vec<Definition>,
    /// The free names of all definitions, which any call may come to use.
    pub global_names: IndexSet<Name>,
    spellings: IndexSet<syntax::Name>,
    numbers: FxHashMap<syntax::Name, usize>,
    scope: FxHashMap<u32, Vec<Name>>,
    binders: u32,
}

impl Library {
    /// Takes in the program's definitions, and gives its main term. Programs that agree on the definitions
    /// which both have share them, so that their common parts are seen to be equal.
    pub fn add(&mut self, program: &Program) -> Term {
        let text = |it: &syntax::Definition| format!("{:?} {}", it.parameters, print::term(&it.body).flat());
        let texts: Vec<String> = program.definitions.iter().map(text).collect();
        let differs = |(new, text): (&syntax::Definition, &String)| {
            self.numbers.get(&new.name).is_some_and(|&known| self.definitions[known].text != *text)
        };
        if program.definitions.iter().zip(&texts).any(differs) {
            self.numbers.clear();
        }
        let new: Vec<_> = program
            .definitions
            .iter()
            .zip(texts)
            .filter(|(it, _)| !self.numbers.contains_key(&it.name))
            .collect();
        self.numbers.extend(new.iter().map(|(it, _)| it.name.clone()).zip(self.definitions.len()..));
        for (written, text) in new {
            let (parameters, body) = self.within(&written.parameters, &written.body, None);
            body.each_name(&mut |name, _| {
                self.global_names.extend(matches!(name, Name::Free(_)).then_some(name))
            });
            self.definitions.push(Definition { spelling: written.name.clone(), parameters, body, text });
        }
        self.term(&program.main, None)
    }

    pub fn free(&mut self, spelling: &syntax::Name) -> Name {
        Name::Free(self.number(spelling))
    }

    /// How the source writes the name. A learned name is `n1`, `n2` and so on, unless the source has those.
    pub fn spelling(&self, name: Name) -> syntax::Name {
        match name {
            Name::Free(spelling) | Name::Bound { spelling, .. } => self.spellings[spelling as usize].clone(),
            Name::Learned(number) => {
                let mut spelling = format!("n{}", number + 1);
                while self.spellings.contains(spelling.as_str()) {
                    spelling.push('\'');
                }
                spelling.into()
            }
        }
    }

    fn number(&mut self, spelling: &syntax::Name) -> u32 {
        self.spellings.insert_full(spelling.clone()).0 as u32
    }

    fn name(&mut self, spelling: &syntax::Name) -> Name {
        let number = self.number(spelling);
        self.scope.get(&number).and_then(|binders| binders.last().copied()).unwrap_or(Name::Free(number))
    }

    fn names(&mut self, spellings: &[syntax::Name]) -> Vec<Name> {
        spellings.iter().map(|spelling| self.name(spelling)).collect()
    }

    /// A term under binders, and those binders.
    fn within(
        &mut self,
        binders: &[syntax::Name],
        body: &Process,
        origin: Option<Span>,
    ) -> (Vec<Name>, Term) {
        let spellings: Vec<u32> = binders.iter().map(|binder| self.number(binder)).collect();
        let mut names = Vec::new();
        for &spelling in &spellings {
            self.binders += 1;
            let name = Name::Bound { id: self.binders, spelling };
            self.scope.entry(spelling).or_default().push(name);
            names.push(name);
        }
        let body = self.term(body, origin);
        for spelling in spellings {
            self.scope.entry(spelling).or_default().pop();
        }
        (names, body)
    }

    fn guard(&mut self, input: &Input, origin: Option<Span>) -> Guard {
        let (parameters, then) = self.within(&input.parameters, &input.then, origin);
        let event =
            input.event.as_ref().map(|event| match input.parameters.iter().position(|it| it == event) {
                Some(received) => parameters[received],
                None => self.name(event),
            });
        Guard { channel: self.name(&input.channel), parameters, event, then }
    }

    fn term(&mut self, mut process: &Process, mut origin: Option<Span>) -> Term {
        while let Process::At(span, inner) = process {
            (process, origin) = (inner, Some(*span));
        }
        let form = match process {
            Process::Nil | Process::At(..) => return Term::default(),
            Process::Parallel(parts) => {
                return Term::of(
                    parts.iter().map(|part| Form::Group(self.term(part, origin)).into()).collect(),
                );
            }
            Process::New(names, body) => {
                let (mut private, body) = self.within(names, body, origin);
                private.extend(body.private);
                return Term { private, parts: body.parts };
            }
            Process::Output(channel, values) => Form::Message(self.name(channel), self.names(values)),
            Process::Sum(inputs) => Form::Sum(inputs.iter().map(|input| self.guard(input, origin)).collect()),
            Process::Replicated(input) => Form::Replicated(Box::new(self.guard(input, origin))),
            Process::If { left, right, then, otherwise } => {
                let branches = Box::new([self.term(then, origin), self.term(otherwise, origin)]);
                Form::If([self.name(left), self.name(right)], branches)
            }
            Process::Transaction { body, handler, name, deadline } => Form::Unit(Box::new(Unit {
                body: self.term(body, origin),
                handler: self.term(handler, origin),
                name: name.as_ref().map(|name| self.name(name)),
                deadline: *deadline,
            })),
            Process::Timer { ticks, input, timeout } => Form::Timer(Box::new(Timer {
                ticks: *ticks,
                guard: self.guard(input, origin),
                timeout: self.term(timeout, origin),
            })),
            Process::Call(callee, values) => Form::Call(self.numbers[callee], self.names(values)),
        };
        Term::of(vec![Part { form, origin }])
    }
}
