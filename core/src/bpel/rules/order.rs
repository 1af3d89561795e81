//! The rules about the tree as a whole: start activities, cycles and nested scopes.

use crate::analysis::components::components;
use crate::bpel::data_syntax::Initiate;
use crate::bpel::parse::Document;
use crate::bpel::syntax::{ActivityId, Kind, Message, Process, QName};
use crate::text::{Diagnostic, Span};
use rustc_hash::FxHashMap;

pub fn check(document: &Document, process: &Process, warnings: &mut Vec<Diagnostic>) {
    let mut warn = |code, span, message: String| warnings.push(Diagnostic::warning(code, span, message));
    if document.executable {
        start_activities(process, document.root.head, &mut warn);
    }
    for (id, scope) in process.ids().filter_map(|id| Some((id, process.scope(id)?))) {
        if scope.isolated
            && process.ancestors(id).skip(1).any(|id| process.scope(id).is_some_and(|it| it.isolated))
        {
            warn(
                "SA00091",
                start_of(process, id),
                "an isolated scope cannot be inside another isolated scope".into(),
            );
        }
        let exits = |name: &QName| scope.exit_on_standard_fault && name.exits();
        for catch in scope.catches.iter().filter(|catch| catch.fault.as_ref().is_some_and(exits)) {
            warn("SA00003", catch.span, "with `exitOnStandardFault`, this fault is never caught".into());
        }
    }
    if !process.links.is_empty() {
        control_cycles(process, &mut warn);
        peer_cycles(process, &mut warn);
    }
}

type Warn<'a> = dyn FnMut(&'static str, Span, String) + 'a;

/// The name in an activity's start tag, so that a message does not mark all that is inside.
fn start_of(process: &Process, id: ActivityId) -> Span {
    let Span { start, end } = process[id].span;
    Span { start, end: end.min(start + 1) }
}

fn start_activities(process: &Process, head: Span, warn: &mut Warn) {
    let creates = |id| process.received_by(id).filter(|message| message.data.create_instance);
    let starts: Vec<(ActivityId, Vec<&Message>)> =
        process.ids().map(|id| (id, creates(id).collect::<Vec<_>>())).filter(|it| !it.1.is_empty()).collect();
    let Some((_, first)) = starts.first() else {
        return warn(
            "SA00015",
            head,
            "no `<receive>` or `<pick>` has `createInstance=\"yes\"`, so nothing starts this process".into(),
        );
    };
    if let Err(early) = starts_before_anything(process, Process::ROOT) {
        warn(
            "SA00056",
            start_of(process, early),
            "this can run before any start activity has created the instance".into(),
        );
    }
    let joins = |message: &Message, set: &str| {
        message.data.correlations.iter().any(|it| it.set == set && it.initiate == Initiate::Join)
    };
    let is_shared = |set: &str| starts.iter().flat_map(|start| &start.1).all(|message| joins(message, set));
    if let Some(&(second, _)) =
        starts.get(1).filter(|_| !first[0].data.correlations.iter().take(16).any(|it| is_shared(&it.set)))
    {
        let message = "several start activities must share a correlation set, each with `initiate=\"join\"`";
        warn("SA00057", start_of(process, second), message.into());
    }
}

/// Whether the activity waits for a start activity or a link, or else one in it that does not.
fn starts_before_anything(process: &Process, id: ActivityId) -> Result<bool, ActivityId> {
    if process[id].join.is_some() || process.received_by(id).any(|message| message.data.create_instance) {
        return Ok(true);
    }
    match &process[id].kind {
        Kind::Empty | Kind::Opaque => Ok(false),
        Kind::Scope(scope) => starts_before_anything(process, scope.body),
        Kind::Sequence(steps) => steps
            .iter()
            .try_fold(false, |started, &step| Ok(started || starts_before_anything(process, step)?)),
        Kind::Flow(branches) => branches
            .iter()
            .try_fold(false, |started, &branch| Ok(starts_before_anything(process, branch)? || started)),
        _ => Err(id),
    }
}

fn start(id: ActivityId) -> usize {
    3 * id.0 as usize
}

fn end(id: ActivityId) -> usize {
    start(id) + 1
}

/// A scope as one point, in the order among its peers.
fn whole(id: ActivityId) -> usize {
    start(id) + 2
}

/// The strongly connected component of each point, where an edge says "comes before".
///
/// `outside` gives the first and the last point of an activity as its parent sees it, and `ends` the activities
/// that stand for the two ends of a link.
fn ordering(
    process: &Process,
    outside: impl Fn(ActivityId) -> (usize, usize),
    ends: impl Fn(ActivityId, ActivityId) -> Option<(ActivityId, ActivityId)>,
) -> Vec<usize> {
    let mut after = vec![Vec::new(); 3 * process.activities.len()];
    for id in process.ids() {
        after[start(id)].push(end(id));
        if let Some(parent) = process[id].parent {
            after[start(parent)].push(outside(id).0);
            after[outside(id).1].push(end(parent));
        }
        if let Kind::Sequence(steps) = &process[id].kind {
            steps.windows(2).for_each(|pair| after[outside(pair[0]).1].push(outside(pair[1]).0));
        }
    }
    for (source, target) in process.links.iter().filter_map(|link| ends(link.source, link.target)) {
        after[outside(source).1].push(outside(target).0);
    }
    let mut component_of = vec![0; after.len()];
    for (number, points) in components(&after).into_iter().enumerate() {
        points.into_iter().for_each(|point| component_of[point] = number);
    }
    component_of
}

fn control_cycles(process: &Process, warn: &mut Warn) {
    let component = ordering(process, |id| (start(id), end(id)), |source, target| Some((source, target)));
    for link in
        process.links.iter().filter(|link| component[end(link.source)] == component[start(link.target)])
    {
        let message =
            format!("the link `{}` is in a cycle: its source cannot end before its target starts", link.name);
        warn("SA00072", link.span, message);
    }
}

/// Peer scopes are those with the same scope around them (section 12.5.2).
fn peer_cycles(process: &Process, warn: &mut Warn) {
    let is_scope = |id: &ActivityId| process.scope(*id).is_some();
    // Each end of a link counts as the outermost scope that has it and not the other end.
    let lifted = |id, other| {
        let around: Vec<ActivityId> = process.ancestors(other).collect();
        let is_apart = |id: &ActivityId| around.binary_search_by(|it| id.cmp(it)).is_err();
        is_apart(&id)
            .then(|| process.ancestors(id).take_while(is_apart).filter(is_scope).last().unwrap_or(id))
    };
    let outside = |id| if is_scope(&id) { (whole(id), whole(id)) } else { (start(id), end(id)) };
    let component =
        ordering(process, outside, |source, target| lifted(source, target).zip(lifted(target, source)));
    let mut first = FxHashMap::default();
    for id in process.ids().filter(is_scope) {
        let peer = *first.entry(component[whole(id)]).or_insert(id);
        if peer != id {
            let name =
                process[peer].name.as_ref().map_or("an earlier one".into(), |name| format!("`{name}`"));
            let message = format!(
                "this scope and {name} each wait for something in the other, so neither can be compensated first"
            );
            warn("SA00082", start_of(process, id), message);
        }
    }
}
