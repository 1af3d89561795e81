//! `P{ṽ/ũ}`: puts names for the free names of a term, and renames any binder that would capture one.

use super::syntax::{Input, Name, Process};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

pub type Renaming = FxHashMap<Name, Name>;

pub fn substitute(process: &Process, renaming: &Renaming) -> Process {
    let name = |name| renamed(name, renaming);
    let inner = |process: &Process| Box::new(substitute(process, renaming));
    match process {
        Process::Nil => Process::Nil,
        Process::Output(channel, names) => Process::Output(name(channel), names.iter().map(name).collect()),
        Process::Sum(inputs) => Process::Sum(inputs.iter().map(|each| input(each, renaming)).collect()),
        Process::Replicated(server) => Process::Replicated(Box::new(input(server, renaming))),
        Process::Parallel(parts) => {
            Process::Parallel(parts.iter().map(|part| substitute(part, renaming)).collect())
        }
        Process::New(binders, body) => {
            let (binders, renaming) = under(binders, body, renaming);
            Process::New(binders, Box::new(substitute(body, &renaming)))
        }
        Process::If { left, right, then, otherwise } => Process::If {
            left: name(left),
            right: name(right),
            then: inner(then),
            otherwise: inner(otherwise),
        },
        Process::Transaction { body, handler, name: abort, deadline } => Process::Transaction {
            body: inner(body),
            handler: inner(handler),
            name: abort.as_ref().map(name),
            deadline: *deadline,
        },
        Process::Timer { ticks, input: waiting, timeout } => Process::Timer {
            ticks: *ticks,
            input: Box::new(input(waiting, renaming)),
            timeout: inner(timeout),
        },
        Process::Call(callee, names) => Process::Call(callee.clone(), names.iter().map(name).collect()),
        Process::At(span, process) => Process::At(*span, inner(process)),
    }
}

fn renamed(name: &Name, renaming: &Renaming) -> Name {
    renaming.get(name).unwrap_or(name).clone()
}

fn input(input: &Input, renaming: &Renaming) -> Input {
    let channel = renamed(&input.channel, renaming);
    let (parameters, renaming) = under(&input.parameters, &input.then, renaming);
    let event = input.event.as_ref().map(|event| renamed(event, &renaming));
    Input { channel, parameters, event, then: substitute(&input.then, &renaming) }
}

/// The binders as they must be spelled, and the renaming for the term in their scope.
fn under<'a>(binders: &[Name], scope: &Process, renaming: &'a Renaming) -> (Vec<Name>, Cow<'a, Renaming>) {
    let mut inside = Cow::Borrowed(renaming);
    for binder in binders.iter().filter(|&binder| renaming.contains_key(binder)) {
        inside.to_mut().remove(binder);
    }
    let mut spelled = binders.to_vec();
    for (position, binder) in binders.iter().enumerate() {
        if inside.values().any(|name| name == binder) {
            let taken = written_names(scope);
            let mut primed = binder.clone();
            while taken.contains(&primed)
                || spelled.contains(&primed)
                || inside.values().any(|name| *name == primed)
            {
                primed = format!("{primed}'").into();
            }
            inside.to_mut().insert(binder.clone(), primed.clone());
            spelled[position] = primed;
        }
    }
    (spelled, inside)
}

/// Every name that the term uses, bound or free.
fn written_names(process: &Process) -> FxHashSet<&Name> {
    let (mut names, mut pending) = (FxHashSet::default(), vec![process]);
    while let Some(process) = pending.pop() {
        match process {
            Process::Output(channel, sent) => names.extend(sent.iter().chain([channel])),
            Process::Call(_, given) => names.extend(given),
            Process::If { left, right, .. } => names.extend([left, right]),
            Process::Transaction { name, .. } => names.extend(name),
            _ => names
                .extend(process.inputs().iter().flat_map(|input| input.event.iter().chain([&input.channel]))),
        }
        pending.extend(process.children());
    }
    names
}
