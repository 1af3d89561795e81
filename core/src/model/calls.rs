//! The order in which definitions call each other.

use crate::text::{Diagnostic, Span};
use indexmap::{IndexMap, IndexSet};

/// A definition, with the calls in its body that are under no prefix.
pub struct Calling<'a> {
    pub name: &'a str,
    pub span: Span,
    pub callees: Vec<&'a str>,
}

impl CallOrder {
    /// A callee that is not defined is left out.
    pub fn of(definitions: &[Calling]) -> CallOrder {
        let numbers: IndexMap<&str, usize> = definitions.iter().map(|it| it.name).zip(0..).collect();
        let callees =
            |caller: &Calling| caller.callees.iter().filter_map(|name| numbers.get(name).copied()).collect();
        call_order(&definitions.iter().map(callees).collect::<Vec<_>>())
    }
}

/// An error for one definition on each cycle of calls.
pub fn unguarded(definitions: &[Calling]) -> Vec<Diagnostic> {
    let callers: IndexSet<usize> =
        CallOrder::of(definitions).closing.into_iter().map(|(caller, _)| caller).collect();
    let error = |caller: usize| {
        let Calling { name, span, .. } = definitions[caller];
        Diagnostic::error("unguarded", span, format!("`{name}` calls itself before it takes any step"))
            .with_hint(format!("put the call under a prefix, as in `tau.{name}`"))
    };
    callers.into_iter().map(error).collect()
}

pub struct CallOrder {
    /// Every definition, after those that it calls, except around a cycle.
    pub callees_first: Vec<usize>,
    /// Calls, as a caller and a position among its callees, of which every cycle has one.
    pub closing: Vec<(usize, usize)>,
}

/// A depth-first search with its own stack, because a chain of definitions may be very long.
pub fn call_order(callees: &[Vec<usize>]) -> CallOrder {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Unseen,
        Open,
        Done,
    }
    let mut visits = vec![Visit::Unseen; callees.len()];
    let mut order = CallOrder { callees_first: Vec::new(), closing: Vec::new() };
    let mut stack: Vec<(usize, usize)> = (0..callees.len()).rev().map(|root| (root, 0)).collect();
    while let Some((caller, position)) = stack.pop() {
        if visits[caller] == Visit::Done {
            continue;
        }
        let Some(&callee) = callees[caller].get(position) else {
            visits[caller] = Visit::Done;
            order.callees_first.push(caller);
            continue;
        };
        visits[caller] = Visit::Open;
        stack.push((caller, position + 1));
        match visits[callee] {
            Visit::Unseen => stack.push((callee, 0)),
            Visit::Open => order.closing.push((caller, position)),
            Visit::Done => {}
        }
    }
    order
}
