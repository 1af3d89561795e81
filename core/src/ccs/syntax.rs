//! Terms of CCS as they are written.

use crate::model::Calling;
use crate::text::Span;
use std::rc::Rc;

pub type Name = Rc<str>;

/// What a name may have after its first letter, besides letters, digits, `_` and `'`. They are CAAL's.
pub const SIGNS: &str = "-?!#^";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub sets: Vec<Set>,
    pub definitions: Vec<Definition>,
    /// What runs: the bare term, or else a call of the last definition.
    pub main: Process,
}

/// `set L = {a, b}`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Set {
    pub span: Span,
    pub name: Name,
    pub members: Vec<Name>,
}

/// `Name = P`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub span: Span,
    pub name: Name,
    pub body: Process,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Process {
    pub span: Span,
    pub form: Form,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    /// `0`
    Nil,
    /// `a.P`
    Prefix(Action, Box<Process>),
    /// `P + Q`
    Sum(Vec<Process>),
    /// `P | Q`
    Parallel(Vec<Process>),
    /// `P \ {a, b}`
    Restriction(Box<Process>, Channels),
    /// `P[b/a]`, as pairs of the old channel and the new action.
    Relabelling(Box<Process>, Vec<(Name, Action)>),
    /// `Name`
    Call(Name),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// `tau`
    Silent,
    /// `a`
    Input(Name),
    /// `'a`
    Output(Name),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Channels {
    /// `{a, b}`
    Listed(Vec<Name>),
    /// `L`, a declared set.
    Named(Name),
}

impl Action {
    pub fn complement(self) -> Action {
        match self {
            Action::Silent => Action::Silent,
            Action::Input(channel) => Action::Output(channel),
            Action::Output(channel) => Action::Input(channel),
        }
    }

    /// Its name in a trace.
    pub fn event(&self) -> Option<String> {
        match self {
            Action::Silent => None,
            Action::Input(channel) => Some(channel.to_string()),
            Action::Output(channel) => Some(format!("'{channel}")),
        }
    }
}

impl Process {
    /// The terms directly inside this one.
    pub fn children(&self) -> &[Process] {
        match &self.form {
            Form::Nil | Form::Call(_) => &[],
            Form::Sum(parts) | Form::Parallel(parts) => parts,
            Form::Prefix(_, inner) | Form::Restriction(inner, _) | Form::Relabelling(inner, _) => {
                std::slice::from_ref(inner)
            }
        }
    }

    /// The calls that are under no prefix.
    fn unguarded_calls(&self) -> Vec<&str> {
        match &self.form {
            Form::Prefix(..) => Vec::new(),
            Form::Call(name) => vec![name],
            _ => self.children().iter().flat_map(Process::unguarded_calls).collect(),
        }
    }
}

impl Program {
    pub fn calling(&self) -> Vec<Calling<'_>> {
        let definitions = self.definitions.iter();
        definitions
            .map(|it| Calling { name: &it.name, span: it.span, callees: it.body.unguarded_calls() })
            .collect()
    }

    /// Every term in the program, in the order of the text.
    pub fn terms(&self) -> impl Iterator<Item = &Process> {
        let bodies = self.definitions.iter().map(|definition| &definition.body);
        let mut pending: Vec<&Process> = bodies.chain([&self.main]).rev().collect();
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.children().iter().rev());
            Some(next)
        })
    }
}

impl Definition {
    pub fn call(&self) -> Process {
        Process { span: self.span, form: Form::Call(self.name.clone()) }
    }
}
