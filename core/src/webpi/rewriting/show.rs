//! Terms back into notation.

use super::rules::{Action, Place};
use super::term::{Form, Guard, Name, Operator, Part, Term};
use crate::model::{Item, Picture};
use crate::names;
use crate::text::{Doc, Notation, Role};
use crate::webpi::print::{self, Layout};
use crate::webpi::syntax::{self, Input, Process};

/// The longest label in a picture, in characters.
const LABEL: usize = 44;

pub type Speller<'a> = names::Speller<'a, Form>;

impl Speller<'_> {
    fn within(&mut self, binders: &[Name], parts: &[Part]) -> (Vec<syntax::Name>, Process) {
        let names = self.bind(binders);
        let mut parts: Vec<Process> = present(parts).map(|(_, part)| self.process(part)).collect();
        self.release(&names);
        let body = if parts.len() > 1 { Process::Parallel(parts) } else { parts.pop().unwrap_or_default() };
        (names, body)
    }

    fn inner(&mut self, term: &Term) -> Process {
        let (names, body) = self.within(&term.private, &term.parts);
        if names.is_empty() { body } else { Process::New(names, Box::new(body)) }
    }

    fn input(&mut self, guard: &Guard) -> Input {
        let (parameters, then) = self.within(&guard.parameters, &[Form::Group(guard.then.clone()).into()]);
        Input {
            channel: self.name(guard.channel),
            parameters,
            event: guard.event.map(|it| self.name(it)),
            then,
        }
    }

    fn process(&mut self, part: &Part) -> Process {
        let process = match &part.form {
            Form::Message(channel, values) => Process::Output(self.name(*channel), self.names(values)),
            Form::Sum(guards) => Process::Sum(guards.iter().map(|guard| self.input(guard)).collect()),
            Form::Replicated(guard) => Process::Replicated(Box::new(self.input(guard))),
            Form::If([left, right], branches) => Process::If {
                left: self.name(*left),
                right: self.name(*right),
                then: Box::new(self.inner(&branches[0])),
                otherwise: Box::new(self.inner(&branches[1])),
            },
            Form::Unit(unit) => Process::Transaction {
                body: Box::new(self.inner(&unit.body)),
                handler: Box::new(self.inner(&unit.handler)),
                name: unit.name.map(|name| self.name(name)),
                deadline: unit.deadline,
            },
            Form::Timer(timer) => Process::Timer {
                ticks: timer.ticks,
                input: Box::new(self.input(&timer.guard)),
                timeout: Box::new(self.inner(&timer.timeout)),
            },
            Form::Call(number, values) => {
                Process::Call(self.library.definitions[*number].spelling.clone(), self.names(values))
            }
            Form::Group(term) => self.inner(term),
        };
        match part.origin {
            Some(span) => Process::At(span, Box::new(process)),
            None => process,
        }
    }

    /// Some parts side by side, without the restrictions around them.
    pub fn parts<'p>(&mut self, parts: impl IntoIterator<Item = &'p Part>) -> Doc {
        let parts: Vec<Part> = parts.into_iter().cloned().collect();
        print::term(&self.within(&[], &parts).1)
    }

    /// The whole term, with these places marked as the redex.
    pub fn term(&mut self, term: &Term, redex: &[Place]) -> Doc {
        let marked =
            |layout: Layout, place| if redex.contains(&place) { layout.role(Role::Redex) } else { layout };
        let mut parts = Vec::new();
        for (position, part) in present(&term.parts) {
            let layout = match &part.form {
                Form::Unit(unit)
                    if redex.iter().any(|place| place.part == position && place.inner.is_some()) =>
                {
                    let body = present(&unit.body.parts).map(|(inner, part)| {
                        marked(
                            print::layout(&self.process(part)),
                            Place { part: position, inner: Some(inner) },
                        )
                    });
                    let body = Layout::parallel(body.collect());
                    let (handler, name) = (self.inner(&unit.handler), unit.name.map(|name| self.name(name)));
                    Layout::transaction(body, print::layout(&handler), name.as_ref(), unit.deadline)
                }
                _ => print::layout(&self.process(part)),
            };
            parts.push(marked(layout, Place { part: position, inner: None }));
        }
        Layout::restricted(&self.names(&term.private), Layout::parallel(parts)).whole()
    }

    pub fn action(&self, action: &Action) -> Doc {
        match action {
            Action::Silent => "τ".into(),
            Action::Output { channel, values, revealed } => {
                let message = print::layout(&Process::Output(self.name(*channel), self.names(values)));
                Layout::restricted(&self.names(revealed), message).whole()
            }
            Action::Input { channel, values } => {
                let (channel, parameters) = (self.name(*channel), self.names(values));
                print::prefix(&Input { channel, parameters, event: None, then: Process::Nil })
            }
        }
    }

    pub fn picture(&mut self, term: &Term) -> Picture {
        Picture::Network(term.parts.iter().map(|part| self.item(part)).collect())
    }

    fn item(&mut self, part: &Part) -> Item {
        let mut item = match &part.form {
            Form::Unit(unit) => {
                let name = unit.name.map_or("workunit".to_owned(), |name| self.name(name).to_string());
                let label = unit.deadline.map_or(name.clone(), |left| format!("{name}, {left} left"));
                Item::tree(label, unit.body.parts.iter().map(|inner| self.item(inner)).collect())
            }
            _ => {
                let text = self.parts([part]).render(Notation::Math, 1 << 20).text;
                let cut = text.char_indices().nth(LABEL).map(|(at, _)| format!("{}…", &text[..at]));
                Item::leaf(cut.unwrap_or(text))
            }
        };
        let listens = match &part.form {
            Form::Unit(unit) => Vec::from_iter(unit.name),
            form => form.guards().iter().map(|guard| guard.channel).collect(),
        };
        item.listens = listens.into_iter().map(|name| self.name(name).to_string()).collect();
        if let Form::Message(channel, _) = part.form {
            item.sends.push(self.name(channel).to_string());
        }
        item
    }
}

/// The parts by their positions, without the gaps that a transition left.
fn present(parts: &[Part]) -> impl Iterator<Item = (usize, &Part)> {
    parts
        .iter()
        .enumerate()
        .filter(|(_, part)| !matches!(&part.form, Form::Group(term) if term.parts.is_empty()))
}
