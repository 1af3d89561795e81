//! Well-formedness of a protocol interface, and the last condition of Definition 6.

use super::automaton::Automaton;
use super::signature::{Breach, Signature};
use super::syntax::{Action, Part, Program, Term};
use crate::analysis::inclusion::Side;
use crate::model::Arrange;
use crate::text::Span;
use rustc_hash::FxHashSet;

pub const PROVIDED_IS_SUPPORTED: &str = "a provided action is supported";
pub const TERMINATING: [&str; 3] = [
    "the start location of every action is terminating",
    "the start location of every compensation is terminating",
    "the start location of every fault handling is terminating",
];
pub const BLOCKS_EXIST: &str = "a block is a provided method, or is begun by `<block, parent>`";
pub const BLOCKS_INVOKE: &str = "`<block, parent>` is followed by an action or a choice of actions";

pub fn breaches(program: &Program) -> Vec<Breach> {
    let mut breaches = Signature::of(program, Side::Left).breaches();
    if !program.is_signature {
        breaches.extend(of_protocol(program, |_, span| (Side::Left, span)));
        breaches.extend(of_blocks(program));
    }
    breaches.arrange_by(|breach| breach.span);
    breaches
}

/// The conditions beyond those on the signature. `place` tells, by the action's name, whose entry it is.
pub fn of_protocol(program: &Program, place: impl Fn(&Action, Span) -> (Side, Span)) -> Vec<Breach> {
    let automaton = Automaton::new(program);
    let terminating = automaton.terminating();
    let start = |action, part| automaton.start(automaton.actions.get_index_of(action)?, part);
    let mut breaches = Vec::new();
    for (action, span) in program.provided.iter().filter(|(action, _)| start(action, Part::Normal).is_none())
    {
        let message = format!("`{action}` is provided, but no `{action} ->R` says what it does");
        breaches.push(Breach::new(PROVIDED_IS_SUPPORTED, place(action, *span), message).by(action));
    }
    for entry in &program.entries {
        let (action, part) = (&entry.action, entry.part);
        if start(action, part).is_some_and(|location| !terminating[location]) {
            let message = format!("{} can never reach `return` or `throw`", part.describe(action));
            breaches
                .push(Breach::new(TERMINATING[part as usize], place(action, entry.span), message).by(action));
        }
    }
    breaches
}

/// Slips that the paper's rules leave without a step.
fn of_blocks(program: &Program) -> Vec<Breach> {
    let blocks: FxHashSet<&str> = program.blocks().map(|(block, _)| block).collect();
    let invoking = program.transitions().filter(|step| matches!(step.term, Term::Call(_) | Term::Choice(_)));
    let invoking: FxHashSet<_> = invoking.map(|step| &step.from).collect();
    let mut breaches = Vec::new();
    for step in program.transitions() {
        let place = (Side::Left, step.span);
        let named = match &step.term {
            Term::Begin { parent, .. } => vec![parent],
            Term::Undo { block, only } => only.iter().chain([block]).collect(),
            _ => Vec::new(),
        };
        for block in named.into_iter().filter(|block| !blocks.contains(block.as_str())) {
            breaches.push(Breach::new(BLOCKS_EXIST, place, format!("there is no block `{block}`")));
        }
        if let Term::Begin { block, .. } = &step.term
            && !invoking.contains(&step.to)
        {
            breaches.push(Breach::new(BLOCKS_INVOKE, place, format!("the block `{block}` invokes nothing")));
        }
    }
    breaches
}
