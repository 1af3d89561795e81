//! From programs as they are written to terms.

use super::term::{Form, Guard, Part, Term, Timer, Unit};
use crate::names::{self, Written};
use crate::text::Span;
use crate::webpi::print;
use crate::webpi::syntax::{Input, Process, Program};

pub type Library = names::Library<Form>;

impl Library {
    /// Takes in the program's definitions, and gives its main term.
    pub fn add(&mut self, program: &Program) -> Term {
        let written = program.definitions.iter().map(|it| Written {
            name: &it.name,
            parameters: &it.parameters,
            body: &it.body,
            text: print::term(&it.body).flat(),
        });
        self.define(written.collect(), |library, body| library.term(body, None));
        self.term(&program.main, None)
    }

    fn guard(&mut self, input: &Input, origin: Option<Span>) -> Guard {
        let (parameters, then) = self.binding(&input.parameters, |library| library.term(&input.then, origin));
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
                let (mut private, body) = self.binding(names, |library| library.term(body, origin));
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
            Process::Call(callee, values) => Form::Call(self.callee(callee), self.names(values)),
        };
        Term::of(vec![Part { form, origin }])
    }
}
