//! Terms of webπ∞ as they are written.

pub mod short;

use crate::model::Ending;
use crate::text::Span;
use std::rc::Rc;

pub type Name = Rc<str>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    /// Printed above the program. The parser drops comments.
    pub comment: Option<String>,
    /// `event a, b`: a reduction on one of these free channels is an event of that name.
    pub events: Vec<Name>,
    /// `ending completed = done`: a run that stops with a message on this free channel ends so.
    pub endings: Vec<(Ending, Name)>,
    pub definitions: Vec<Definition>,
    pub main: Process,
    pub shorthand: short::Shorthand,
}

/// `Name(x, y) = P`. Other free names of `P` are the program's free names, wherever it is called.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub comment: Option<String>,
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Process,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Process {
    /// `0`
    #[default]
    Nil,
    /// `x<a, b>`
    Output(Name, Vec<Name>),
    /// `x(u).P + y(v).Q`, with at least one input.
    Sum(Vec<Input>),
    /// `!x(u).P`
    Replicated(Box<Input>),
    /// `P | Q`
    Parallel(Vec<Process>),
    /// `(new x, y) P`
    New(Vec<Name>, Box<Process>),
    /// `if x = y then P else Q`
    If { left: Name, right: Name, then: Box<Process>, otherwise: Box<Process> },
    /// `<| P ; Q |>x`. Without a name it cannot be aborted. Timed webπ adds a deadline: `<| P ; Q |>x^3`.
    Transaction { body: Box<Process>, handler: Box<Process>, name: Option<Name>, deadline: Option<u32> },
    /// `timer^3(x(u).P, Q)`, of Timed-π.
    Timer { ticks: u32, input: Box<Input>, timeout: Box<Process> },
    /// `Name(a, b)`
    Call(Name, Vec<Name>),
    /// Where the term came from: its own text if it was parsed, or the BPEL that it encodes.
    At(Span, Box<Process>),
}

/// `x(u).P`, or `x(u)[e].P`, whose reduction is the event `e` as long as `e` stands for a free name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    pub channel: Name,
    pub parameters: Vec<Name>,
    pub event: Option<Name>,
    pub then: Process,
}

/// These terms and all inside them, in the order in which they are written, each with its origin.
pub fn preorder<'a>(terms: impl IntoIterator<Item = &'a Process>) -> Vec<(&'a Process, Option<Span>)> {
    let mut pending: Vec<_> = terms.into_iter().map(|term| (term, None)).collect();
    pending.reverse();
    let mut found = Vec::new();
    while let Some((term, origin)) = pending.pop() {
        let origin = if let Process::At(span, _) = term { Some(*span) } else { origin };
        found.push((term, origin));
        pending.extend(term.children().into_iter().rev().map(|child| (child, origin)));
    }
    found
}

impl Process {
    /// The term without the notes on where it came from.
    pub fn bare(&self) -> &Process {
        let mut process = self;
        while let Process::At(_, inner) = process {
            process = inner;
        }
        process
    }

    /// The inputs that the term itself offers, as a sum, a replication or a timer.
    pub fn inputs(&self) -> &[Input] {
        match self {
            Process::Sum(inputs) => inputs,
            Process::Replicated(input) | Process::Timer { input, .. } => std::slice::from_ref(input),
            _ => &[],
        }
    }

    /// Whether it is a term whose branches a step can start: a sum, a test, a transaction and the like.
    pub fn can_step(&self) -> bool {
        !self.inputs().is_empty() || matches!(self, Process::If { .. } | Process::Transaction { .. })
    }

    /// Like `children`, to change them.
    pub fn children_mut(&mut self) -> Vec<&mut Process> {
        match self {
            Process::Nil | Process::Output(..) | Process::Call(..) => Vec::new(),
            Process::Sum(inputs) => inputs.iter_mut().map(|input| &mut input.then).collect(),
            Process::Replicated(input) => vec![&mut input.then],
            Process::Parallel(parts) => parts.iter_mut().collect(),
            Process::New(_, inner) | Process::At(_, inner) => vec![inner],
            Process::If { then, otherwise, .. } => vec![then, otherwise],
            Process::Transaction { body, handler, .. } => vec![body, handler],
            Process::Timer { input, timeout, .. } => vec![&mut input.then, timeout],
        }
    }

    /// The terms directly inside this one, in the order they are written.
    pub fn children(&self) -> Vec<&Process> {
        match self {
            Process::Nil | Process::Output(..) | Process::Call(..) => Vec::new(),
            Process::Sum(_) | Process::Replicated(_) => {
                self.inputs().iter().map(|input| &input.then).collect()
            }
            Process::Parallel(parts) => parts.iter().collect(),
            Process::New(_, inner) | Process::At(_, inner) => vec![inner],
            Process::If { then, otherwise, .. } => vec![then, otherwise],
            Process::Transaction { body, handler, .. } => vec![body, handler],
            Process::Timer { input, timeout, .. } => vec![&input.then, timeout],
        }
    }
}
