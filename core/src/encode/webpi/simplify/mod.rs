//! The rewriting that makes the simple style. Each rule keeps the traces and endings, and no rule copies more than
//! one message, so the term never grows.
//!
//! It works on the encoder's own names, which all differ, so a term can move without capturing one.

mod census;
mod inline;
mod signals;
#[cfg(test)]
mod tests;
mod values;

use super::definitions::Definitions;
use crate::text::Span;
use crate::webpi::syntax::{Name, Process};
use rustc_hash::FxHashSet;

/// A constant travels one link a round, so a long chain of links keeps some of its tests.
const MAX_ROUNDS: usize = 12;
/// No rule makes a term deeper than this. A long sequence keeps a signal now and then.
const MAX_HEIGHT: usize = 48;

/// What the encoder knows of its names, and the term alone does not tell.
#[derive(Default)]
pub(super) struct Hints {
    /// The transactions that can be aborted while something in them runs.
    pub racing: FxHashSet<Name>,
    /// The transactions of scopes with fault handlers. They stay, even if nothing aborts them.
    pub catching: FxHashSet<Name>,
    /// The channels of faults that are the only reason for an abort, so that the handler need not wait for them.
    pub only_cause: FxHashSet<Name>,
    /// The message that says that a fault has left the process.
    pub uncaught: Option<Name>,
    /// Links, cells and locks. They mean something in the process, and outlive a transaction.
    pub lasting: FxHashSet<Name>,
    /// The definitions that must not be inlined or dropped.
    pub kept: FxHashSet<Name>,
}

/// What can stop a term where it stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Context {
    /// Nothing: it is in no transaction that has a name.
    #[default]
    Safe,
    /// Only its own fault.
    Calm,
    /// A fault from elsewhere, between any two of its steps.
    Racing,
}

impl Hints {
    /// The context of the body of the transaction with this name.
    fn inside(&self, abort: Option<&Name>) -> Context {
        match abort {
            None => Context::Safe,
            Some(abort) if self.racing.contains(abort) => Context::Racing,
            Some(_) => Context::Calm,
        }
    }
}

pub(super) fn simplify(main: &mut Process, definitions: &mut Definitions, hints: &Hints) {
    for _ in 0..MAX_ROUNDS {
        inline::set_aside_uncalled(main, definitions, hints);
        let lightened = values::lighten(main, definitions, hints);
        let shortened = signals::shorten(main, definitions, hints);
        inline::set_aside_uncalled(main, definitions, hints);
        let inlined = inline::inline(main, definitions, hints);
        if !(lightened || shortened || inlined) {
            break;
        }
    }
}

/// Whether the term, or any inside it, passes the test.
fn any(term: &Process, test: &impl Fn(&Process) -> bool) -> bool {
    test(term) || term.children().into_iter().any(|child| any(child, test))
}

/// Whether a reader would miss the term: it has an event, or a call that may lead to one.
fn is_notable(term: &Process) -> bool {
    any(term, &|part| matches!(part, Process::Call(..)) || has_event(part))
}

fn has_event(term: &Process) -> bool {
    term.inputs().iter().any(|input| input.event.is_some())
}

fn height(term: &Process) -> usize {
    levels(term) + term.children().into_iter().map(height).max().unwrap_or(0)
}

/// How much deeper the children of the term are than itself, as they are written.
fn levels(term: &Process) -> usize {
    usize::from(!matches!(term, Process::At(..)))
}

/// The term with this origin, unless it has one of its own.
fn placed(origin: Option<Span>, term: Process) -> Process {
    match (origin, term) {
        (Some(span), term) if !matches!(term, Process::At(..)) => super::terms::at(span, term),
        (_, term) => term,
    }
}
