//! What only the definitions together can tell: which are compensable, and whether recursion is guarded.

use super::syntax::*;
use crate::text::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};

pub type Numbers<'a> = FxHashMap<&'a str, usize>;

pub fn numbers(program: &Program) -> Numbers<'_> {
    program.definitions.iter().enumerate().map(|(number, definition)| (&*definition.name, number)).collect()
}

pub fn definitions(program: &Program) -> Vec<Diagnostic> {
    let sets = program.sets.iter().map(|set| ("set", &set.name, set.span));
    let processes =
        program.definitions.iter().map(|definition| ("process", &definition.name, definition.span));
    let mut seen = FxHashSet::default();
    let mut errors: Vec<_> = (sets.chain(processes).filter(|&(kind, name, _)| !seen.insert((kind, name))))
        .map(|(kind, name, span)| {
            Diagnostic::error("duplicate", span, format!("the {kind} `{name}` is defined twice"))
        })
        .collect();
    if let Some(last) =
        program.definitions.last().filter(|last| program.main.is_none() && !last.parameters.is_empty())
    {
        let message =
            format!("the last definition is the one that runs, but `{}` takes parameters", last.name);
        errors
            .push(Diagnostic::error("arity", last.span, message).with_hint("end the file with a call of it"));
    }
    errors.extend(unguarded(program).map(|Definition { name, span, .. }| {
        Diagnostic::error("unguarded", *span, format!("`{name}` calls itself before it does anything"))
            .with_hint(format!("put an event first, as in `a ; {name}`"))
    }));
    errors
}

/// For each definition, whether it has a pair outside every block, itself or through a call.
pub fn compensable(program: &Program, numbers: &Numbers) -> Vec<bool> {
    let mut callers = vec![Vec::new(); program.definitions.len()];
    let mut pending = Vec::new();
    for (number, definition) in program.definitions.iter().enumerate() {
        let mut parts = vec![&definition.body];
        while let Some(part) = parts.pop() {
            match part.bare() {
                Process::Pair(..) | Process::BasicPair(_) => pending.push(number),
                Process::Call(name, _) => {
                    numbers.get(&**name).into_iter().for_each(|&called| callers[called].push(number))
                }
                Process::Chain(operator, inner) if *operator != Operator::Handle => parts.extend(inner),
                Process::Synchronised(left, _, right) => parts.extend([&**left, right]),
                Process::Indexed(_, _, body) => parts.push(body),
                _ => {}
            }
        }
    }
    let mut compensable = vec![false; callers.len()];
    while let Some(number) = pending.pop() {
        compensable[number] = true;
        pending.append(&mut callers[number]);
    }
    compensable
}

/// The calls that nothing comes before.
fn first_calls(body: &Process, numbers: &Numbers) -> Vec<usize> {
    let (mut parts, mut calls) = (vec![body], Vec::new());
    while let Some(part) = parts.pop() {
        match part.bare() {
            Process::Call(name, _) => calls.extend(numbers.get(&**name)),
            Process::Chain(Operator::Sequence | Operator::Handle, inner) => {
                parts.extend(
                    inner
                        .iter()
                        .find(|part| !matches!(part.bare(), Process::Basic(_) | Process::BasicPair(_))),
                );
            }
            Process::Chain(_, inner) => parts.extend(inner),
            Process::Synchronised(left, _, right) => parts.extend([&**left, right]),
            Process::Pair(first, _) | Process::Block(first) | Process::Indexed(_, _, first) => {
                parts.push(first)
            }
            _ => {}
        }
    }
    calls
}

/// A definition on a cycle of first calls.
fn unguarded(program: &Program) -> Option<&Definition> {
    let numbers = numbers(program);
    let mut calls: Vec<_> =
        program.definitions.iter().map(|definition| first_calls(&definition.body, &numbers)).collect();
    let mut on_path = vec![false; calls.len()];
    for start in 0..calls.len() {
        let mut path = vec![start];
        while let Some(&current) = path.last() {
            on_path[current] = true;
            match calls[current].pop() {
                Some(next) if on_path[next] => return Some(&program.definitions[next]),
                Some(next) => path.push(next),
                None => {
                    on_path[current] = false;
                    path.pop();
                }
            }
        }
    }
    None
}
