//! Terms back into notation.

use super::term::{Form, Library, Part, Term};
use crate::names::{Action, Name, Speller};
use crate::pi::print;
use crate::pi::syntax::{self, Process, Test};
use crate::text::{Doc, Symbol};

/// Shows a state, its parts, and what its transitions make of them.
pub struct Shown<'a> {
    pub speller: Speller<'a, Form>,
    /// The state's private names, which keep their spellings throughout.
    outer: Vec<Name>,
}

impl<'a> Shown<'a> {
    pub fn new(library: &'a Library, state: &Term) -> Self {
        Shown { speller: Speller::new(library, state), outer: state.private.clone() }
    }

    pub fn term(&mut self, term: &Term) -> Doc {
        self.marked(term, &[])
    }

    /// With the prefixes at the ends of these paths marked.
    pub fn marked(&mut self, term: &Term, redex: &[&[usize]]) -> Doc {
        print::term(&self.process(term, redex))
    }

    pub fn action(&self, action: &Action) -> Doc {
        let names = |names: &[Name]| self.speller.names(names);
        match action {
            Action::Silent => Doc::from(&Symbol::TAU),
            Action::Input { channel, values } => print::input(&self.speller.name(*channel), &names(values)),
            Action::Output { channel, values, revealed } => {
                let restriction =
                    if revealed.is_empty() { Doc::nil() } else { print::restriction(&names(revealed)) };
                restriction + print::output(&self.speller.name(*channel), &names(values))
            }
        }
    }

    fn process(&mut self, term: &Term, redex: &[&[usize]]) -> Process {
        let inner: Vec<Name> =
            term.private.iter().copied().filter(|name| !self.outer.contains(name)).collect();
        let spellings = self.speller.bind(&inner);
        let mut parts = Vec::new();
        for (position, part) in term.parts.iter().enumerate() {
            match self.part(part, &through(redex, Some(position))) {
                Process { form: syntax::Form::Nil, .. } => {}
                Process { form: syntax::Form::Parallel(inner), .. } => parts.extend(inner),
                part => parts.push(part),
            }
        }
        self.speller.release(&spellings);
        let body = match parts.len() {
            0 => syntax::Form::Nil.into(),
            1 => parts.remove(0),
            _ => syntax::Form::Parallel(parts).into(),
        };
        if term.private.is_empty() {
            body
        } else {
            syntax::Form::New(self.speller.names(&term.private), body.into()).into()
        }
    }

    fn part(&mut self, part: &Part, redex: &[&[usize]]) -> Process {
        let form = match &part.form {
            Form::Group(term) => return self.process(term, &[]),
            Form::Output(channel, values, then) => syntax::Form::Output(
                self.speller.name(*channel),
                self.speller.names(values),
                self.process(then, &[]).into(),
            ),
            Form::Input(guard) => {
                let parameters = self.speller.bind(&guard.parameters);
                let then = self.process(&guard.then, &[]);
                self.speller.release(&parameters);
                syntax::Form::Input(self.speller.name(guard.channel), parameters, then.into())
            }
            Form::Silent(then) => syntax::Form::Silent(self.process(then, &[]).into()),
            Form::Sum(summands) => {
                let summands = summands.iter().enumerate();
                syntax::Form::Sum(
                    summands.map(|(at, it)| self.process(it, &through(redex, Some(at)))).collect(),
                )
            }
            Form::Match { names, equal, then } => {
                let test = Test { names: names.map(|name| self.speller.name(name)), equal: *equal };
                syntax::Form::Match(test, self.process(then, &through(redex, None)).into())
            }
            Form::Replicated(body) => {
                syntax::Form::Replicated(self.process(body, &through(redex, None)).into())
            }
            Form::Call(number, values) => syntax::Form::Call(
                self.speller.library.definitions[*number].spelling.clone(),
                self.speller.names(values),
            ),
        };
        let process = Process { span: part.origin.unwrap_or_default(), form };
        if redex.iter().any(|path| path.is_empty()) {
            syntax::Form::Redex(process.into()).into()
        } else {
            process
        }
    }
}

/// The rest of the paths that go through this position, or through any.
fn through<'p>(paths: &[&'p [usize]], position: Option<usize>) -> Vec<&'p [usize]> {
    let split = paths.iter().filter_map(|path| path.split_first());
    split
        .filter(|(first, _)| position.is_none_or(|position| position == **first))
        .map(|(_, rest)| rest)
        .collect()
}
