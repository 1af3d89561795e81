//! The two abbreviations. A tree always holds the plain terms: the parser builds them here, and the printer
//! finds them again.
//!
//! ```text
//! [e].P   = world()[e].(world<> | P)         in a program that runs beside one world<>
//! P (+) Q = (new c)(c<> | c().P + c().Q)     where c is new
//! ```

use super::{Input, Name, Process};

/// The channel of the one message that every event prefix takes and puts back.
pub const WORLD: &str = "world";

/// Which abbreviations a program is written with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shorthand {
    /// It has an event prefix, so its `world<>` goes without saying.
    pub events: bool,
    pub choices: bool,
}

pub fn token() -> Process {
    Process::Output(WORLD.into(), Vec::new())
}

/// `world<> | P`
pub fn beside_token(process: Process) -> Process {
    match process {
        Process::Nil => token(),
        Process::Parallel(parts) => Process::Parallel([token()].into_iter().chain(parts).collect()),
        part => Process::Parallel(vec![token(), part]),
    }
}

/// The parts of P in `world<> | P`.
pub fn without_token(process: &Process) -> Option<&[Process]> {
    let (first, rest) = match process.bare() {
        Process::Parallel(parts) => parts.split_first()?,
        only => (only, &[][..]),
    };
    is_signal(first, WORLD).then_some(rest)
}

/// Whether `world<>` is among the components that the term starts with.
pub fn has_token(process: &Process) -> bool {
    match process.bare() {
        Process::Parallel(parts) => parts.iter().any(has_token),
        Process::New(_, inner) => has_token(inner),
        other => is_signal(other, WORLD),
    }
}

/// `[e].P`
pub fn event(event: Name, then: Process) -> Input {
    Input { channel: WORLD.into(), parameters: Vec::new(), event: Some(event), then: beside_token(then) }
}

/// The event and the parts of P, if the input is `[e].P`.
pub fn as_event(input: &Input) -> Option<(&Name, &[Process])> {
    if &*input.channel != WORLD || !input.parameters.is_empty() {
        return None;
    }
    input.event.as_ref().zip(without_token(&input.then))
}

/// `P (+) Q`
pub fn choice(branches: Vec<Process>) -> Process {
    let mut toss = Name::from("toss");
    while branches.iter().any(|branch| is_free(&toss, branch)) {
        toss = format!("{toss}'").into();
    }
    let guarded = |then| Input { channel: toss.clone(), parameters: Vec::new(), event: None, then };
    let sum = Process::Sum(branches.into_iter().map(guarded).collect());
    let message = Process::Output(toss.clone(), Vec::new());
    Process::New(vec![toss], Box::new(Process::Parallel(vec![message, sum])))
}

/// The sum of `c().P` and `c().Q`, if the term is `P (+) Q`.
pub fn as_choice(process: &Process) -> Option<&Process> {
    let Process::New(names, body) = process else { return None };
    let ([toss], Process::Parallel(parts)) = (&names[..], body.bare()) else { return None };
    let [message, sum] = &parts[..] else { return None };
    let Process::Sum(inputs) = sum.bare() else { return None };
    let is_branch = |input: &Input| {
        let is_plain = input.parameters.is_empty() && input.event.is_none();
        input.channel == *toss && is_plain && !is_free(toss, &input.then)
    };
    (is_signal(message, toss) && inputs.len() > 1 && inputs.iter().all(is_branch)).then(|| sum.bare())
}

fn is_signal(process: &Process, name: &str) -> bool {
    matches!(process.bare(), Process::Output(channel, names) if &**channel == name && names.is_empty())
}

fn is_free(name: &Name, process: &Process) -> bool {
    let in_input = |input: &Input| {
        let is_inside = input.event.as_ref() == Some(name) || is_free(name, &input.then);
        input.channel == *name || (is_inside && !input.parameters.contains(name))
    };
    let in_children = || process.children().into_iter().any(|child| is_free(name, child));
    match process {
        Process::Nil => false,
        Process::Output(channel, names) => channel == name || names.contains(name),
        Process::Call(_, names) => names.contains(name),
        Process::Sum(_) | Process::Replicated(_) => process.inputs().iter().any(in_input),
        Process::Timer { input, timeout, .. } => in_input(input) || is_free(name, timeout),
        Process::New(names, _) => !names.contains(name) && in_children(),
        Process::If { left, right, .. } => left == name || right == name || in_children(),
        Process::Transaction { name: abort, .. } => abort.as_ref() == Some(name) || in_children(),
        Process::Parallel(_) | Process::At(..) => in_children(),
    }
}
