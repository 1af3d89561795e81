//! Compatibility and composition: Definitions 2 and 7.

use super::signature::{Breach, Signature};
use super::syntax::{Action, Body, Guard, Location, Part, Program, Term};
use super::well_formed;
use crate::analysis::inclusion::Side;
use rustc_hash::FxHashSet;

pub const DISJOINT_LOCATIONS: &str = "the two interfaces share no location but `return` and `throw`";
pub const DISJOINT_BLOCKS: &str = "the two interfaces share no block";

/// The composition, or the first condition of compatibility that fails.
/// If either is a signature interface, the two are composed as signatures.
pub fn compose(left: &Program, right: &Program) -> Result<Program, Breach> {
    if left.events.is_some() && right.events.is_some() {
        return compose_as_written(&qualified(left, "A"), &qualified(right, "B"));
    }
    compose_as_written(left, right)
}

fn compose_as_written(left: &Program, right: &Program) -> Result<Program, Breach> {
    let signature = Signature::of(left, Side::Left).compose(Signature::of(right, Side::Right))?;
    if left.is_signature || right.is_signature {
        return Ok(signature.into_program());
    }
    let locations: FxHashSet<_> = left.locations().map(|(location, _)| location.name()).collect();
    if let Some((shared, span)) = right.locations().find(|(location, _)| locations.contains(&location.name()))
    {
        let message = format!("both have the location `{}`", shared.name().unwrap_or_default());
        return Err(Breach::new(DISJOINT_LOCATIONS, (Side::Right, span), message));
    }
    let blocks: FxHashSet<_> = left.blocks().map(|(block, _)| block).collect();
    if let Some((shared, span)) = right.blocks().find(|(block, _)| blocks.contains(block)) {
        return Err(Breach::new(
            DISJOINT_BLOCKS,
            (Side::Right, span),
            format!("both have the block `{shared}`"),
        ));
    }
    let mut union = left.clone();
    union.provided.extend_from_slice(&right.provided);
    union.exits.extend_from_slice(&right.exits);
    union.entries.extend_from_slice(&right.entries);
    union.events = left.events.as_ref().zip(right.events.as_ref()).map(|(a, b)| [&a[..], b].concat());
    let on_the_left: FxHashSet<_> = left.entries.iter().map(|entry| (&entry.action, entry.span)).collect();
    let place = |action: &Action, span| {
        let found = on_the_left.contains(&(action, span)) || left.provided.contains(&(action.clone(), span));
        (if found { Side::Left } else { Side::Right }, span)
    };
    well_formed::of_protocol(&union, place).into_iter().next().map_or(Ok(union), Err)
}

/// An interface that lists its events has said what others may see. Its locations, inner blocks and private
/// actions get a prefix, so that two translations never clash over `q0` or `sequence1.OK`.
fn qualified(program: &Program, prefix: &str) -> Program {
    let provided: FxHashSet<&str> = program.provided.iter().map(|(action, _)| &*action.method).collect();
    let supported = program.entries.iter().filter(|entry| entry.part == Part::Normal);
    let supported: FxHashSet<&str> = supported.map(|entry| &*entry.action.method).collect();
    let name = |name: &mut String| *name = format!("{prefix}_{name}");
    let block = |block: &mut String| {
        if !provided.contains(block.as_str()) {
            name(block);
        }
    };
    let action = |action: &Action| {
        let mut action = action.clone();
        if supported.contains(&*action.method) {
            block(&mut action.method);
        }
        action
    };
    let location = |location: &mut Location| {
        if let Location::Plain(inner) | Location::Join(inner) = location {
            name(inner);
        }
    };
    let mut renamed = program.clone();
    renamed.events.iter_mut().flatten().for_each(|(called, _)| *called = action(called));
    for entry in &mut renamed.entries {
        entry.action = action(&entry.action);
        match &mut entry.body {
            Body::Calls(_) => {}
            Body::Location(start) => location(start),
            Body::Transitions(transitions) => {
                for step in transitions {
                    [&mut step.from, &mut step.to].into_iter().for_each(location);
                    step.term = step.term.map(action);
                    match &mut step.term {
                        Term::Begin { block: inner, parent } => [inner, parent].into_iter().for_each(block),
                        Term::Undo { block: undone, only } => only.iter_mut().chain([undone]).for_each(block),
                        Term::Dead(links) | Term::Reset(links) => links.iter_mut().for_each(name),
                        Term::If(guard) => rename_links(guard, &name),
                        _ => {}
                    }
                }
            }
        }
    }
    renamed
}

fn rename_links(guard: &mut Guard, rename: &impl Fn(&mut String)) {
    match guard {
        Guard::Constant(_) => {}
        Guard::Link(link) => rename(link),
        Guard::Not(operand) => rename_links(operand, rename),
        Guard::And(operands) | Guard::Or(operands) => {
            operands.iter_mut().for_each(|operand| rename_links(operand, rename));
        }
    }
}
