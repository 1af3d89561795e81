//! Where a protocol interface cannot do what the process does.

use crate::bpel::facts::{self, Facts, Handler};
use crate::bpel::syntax::{ActivityId, Kind, Process, Scope};
use crate::encode::Note;
use crate::model::distinct;

const TERMINATION: &str = "an exception cuts the other branches off at once, so this scope is not terminated: \
                           it runs no termination handler, compensates nothing, and does not finish a handler";
const STACK_ORDER: &str = "a stack compensates one scope at a time, the last to complete first; BPEL goes by \
                           control dependency, and compensates independent scopes at the same time";
const FAILING_COMPENSATION: &str = "an action's result is fixed before its compensation runs, so the runs in \
                                    which this handler fails or exits are left out";
const ISOLATION: &str = "an interface has no locks, so this scope is not isolated";
const COMPLETION: &str = "the completion condition is left out: every round that starts also finishes";
const SHARED_LINKS: &str = "an interface has one copy of each link, so the instances that run at the same time \
                            share the links of this flow";
const EARLY_DEATH: &str = "if this activity is on a dead path, its links become false without waiting for the \
                           links that lead to it";

pub fn notes(process: &Process, facts: &Facts) -> Vec<Note> {
    let mut notes = Vec::new();
    let mut note =
        |id: ActivityId, message: &str| notes.push(Note { span: process[id].span, message: message.into() });
    for id in process.ids() {
        match &process[id].kind {
            Kind::Scope(scope) => {
                if needs_termination(facts, id, scope) {
                    note(id, TERMINATION);
                }
                if facts.plan(id).is_concurrent() || orders_by_inner_links(process, facts, id) {
                    note(id, STACK_ORDER);
                }
                if let Some(handler) =
                    scope.compensation.filter(|&handler| !facts.faults.leaving(handler).is_empty())
                {
                    note(handler, FAILING_COMPENSATION);
                }
                if facts::is_isolated(process, id) {
                    note(id, ISOLATION);
                }
            }
            Kind::Exit if process.ancestors(id).any(|id| is_compensation(process, id)) => {
                note(id, FAILING_COMPENSATION)
            }
            Kind::ForEach(each) if each.completion.is_some() => note(id, COMPLETION),
            _ => {}
        }
        if !process[id].sources.is_empty() && dies_early(process, facts, id) {
            note(id, EARLY_DEATH);
        }
    }
    let flows = distinct(process.links.iter().map(|link| link.flow));
    for flow in flows.into_iter().filter(|&flow| process.ancestors(flow).any(|id| has_twins(process, id))) {
        note(flow, SHARED_LINKS);
    }
    notes
}

fn is_compensation(process: &Process, id: ActivityId) -> bool {
    facts::enclosing_handler(process, id).is_some_and(|handler| handler.kind == Handler::Compensation)
}

fn needs_termination(facts: &Facts, id: ActivityId, scope: &Scope) -> bool {
    let handles = scope.fault_handlers().any(|handler| !facts.faults.taken_by(handler).is_empty());
    facts.is_exposed(id) && (handles || scope.termination.is_some() || !facts.plan(id).is_empty())
}

/// A link from or to the inside of a scope orders its compensation, but not its completion.
fn orders_by_inner_links(process: &Process, facts: &Facts, id: ActivityId) -> bool {
    let children = facts.plan(id).scopes();
    let leaves = |&child: &ActivityId| {
        let mut sources = facts.links.dying(process, child).into_iter();
        sources.any(|source| source != child)
    };
    children.len() > 1 && children.iter().any(leaves)
}

/// Whether a source can be on a dead path while a link that leads to it is still unknown.
fn dies_early(process: &Process, facts: &Facts, source: ActivityId) -> bool {
    let order = &facts.links;
    let can_die = |root: ActivityId| {
        let is_skipped = root != source && process[root].join.as_ref().is_some_and(|join| join.suppress);
        is_skipped
            || process[root].parent.is_some_and(|parent| match &process[parent].kind {
                Kind::Scope(scope) => scope.body != root || !facts.faults.arriving(parent).is_empty(),
                kind => matches!(kind, Kind::If { .. } | Kind::Pick(_)),
            })
    };
    let leaves =
        |root| process[source].sources.iter().any(|it| !order.contains(root, process[it.link].target));
    let waits = |root| {
        let awaited = order.awaited(process, source).into_iter().flat_map(|id| &process[id].sources);
        awaited
            .map(|it| &process[it.link])
            .any(|link| order.contains(root, link.target) && !order.contains(root, link.source))
    };
    process.ancestors(source).take_while(|&root| leaves(root)).any(|root| can_die(root) && waits(root))
}

/// Whether several runs of the activity can go on at once.
fn has_twins(process: &Process, id: ActivityId) -> bool {
    process[id].parent.is_some_and(|parent| match &process[parent].kind {
        Kind::ForEach(each) => each.parallel,
        Kind::Scope(scope) => {
            scope.events.iter().any(|trigger| trigger.body == id && facts::repeats(trigger))
        }
        _ => false,
    })
}
