//! Small constructors, so that an encoding reads like its equation.

use crate::text::Span;
use crate::webpi::syntax::{Input, Name, Process};

impl std::ops::BitOr for Process {
    type Output = Process;

    fn bitor(self, other: Process) -> Process {
        parallel([self, other])
    }
}

/// `P | Q | …`, flat and without `0`.
pub fn parallel(parts: impl IntoIterator<Item = Process>) -> Process {
    let mut flat = Vec::new();
    for part in parts {
        match part {
            Process::Nil => {}
            Process::Parallel(inner) => flat.extend(inner),
            part => flat.push(part),
        }
    }
    if flat.len() > 1 { Process::Parallel(flat) } else { flat.pop().unwrap_or_default() }
}

pub fn owned<'a>(names: impl IntoIterator<Item = &'a Name>) -> Vec<Name> {
    names.into_iter().cloned().collect()
}

/// `x<a, b>`
pub fn send<'a>(channel: &Name, names: impl IntoIterator<Item = &'a Name>) -> Process {
    Process::Output(channel.clone(), owned(names))
}

/// `x<>`
pub fn signal(channel: &Name) -> Process {
    send(channel, [])
}

/// `x(a, b).P`, as one branch of a sum.
pub fn guard<'a>(channel: &Name, names: impl IntoIterator<Item = &'a Name>, then: Process) -> Input {
    Input { channel: channel.clone(), parameters: owned(names), event: None, then }
}

pub fn sum(inputs: impl IntoIterator<Item = Input>) -> Process {
    Process::Sum(inputs.into_iter().collect())
}

/// `x(a, b).P`
pub fn receive<'a>(channel: &Name, names: impl IntoIterator<Item = &'a Name>, then: Process) -> Process {
    sum([guard(channel, names, then)])
}

/// `x().P`
pub fn after(channel: &Name, then: Process) -> Process {
    receive(channel, [], then)
}

/// `x().(x<> | P)`: waits for a token and leaves it there.
pub fn pass(token: &Name, then: Process) -> Process {
    after(token, signal(token) | then)
}

/// `(new x, y) P`. It takes in the restrictions directly below it, which is safe since all names differ.
pub fn new<'a>(names: impl IntoIterator<Item = &'a Name>, body: Process) -> Process {
    let mut names = owned(names);
    if names.is_empty() {
        return body;
    }
    let parts = if let Process::Parallel(parts) = body { parts } else { vec![body] };
    let body = parallel(parts.into_iter().map(|part| match part {
        Process::New(inner, part) => {
            names.extend(inner);
            *part
        }
        part => part,
    }));
    Process::New(names, Box::new(body))
}

/// `if x = y then P else Q`
pub fn test(left: &Name, right: &Name, then: Process, otherwise: Process) -> Process {
    Process::If {
        left: left.clone(),
        right: right.clone(),
        then: Box::new(then),
        otherwise: Box::new(otherwise),
    }
}

/// `<| P ; Q |>x`
pub fn transaction(body: Process, handler: Process, name: Option<&Name>) -> Process {
    Process::Transaction {
        body: Box::new(body),
        handler: Box::new(handler),
        name: name.cloned(),
        deadline: None,
    }
}

/// `<| P ; 0 |>`: it moves out of any transaction around it, and nothing can abort it.
pub fn protected(body: Process) -> Process {
    transaction(body, Process::Nil, None)
}

pub fn at(span: Span, term: Process) -> Process {
    if term == Process::Nil { term } else { Process::At(span, Box::new(term)) }
}
