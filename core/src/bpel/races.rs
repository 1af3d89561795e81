//! Which activities can run side by side, and which of them then share a variable that a condition reads.

use super::data_syntax::Spec;
use super::facts;
use super::syntax::{ActivityId, Condition, Kind, Process};
use super::tokens::{Token, tokens};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Races {
    /// The assigns to a variable that some condition reads.
    tested_writes: FxHashSet<ActivityId>,
    /// The activities whose condition reads what a concurrent assign writes.
    raced_tests: FxHashSet<ActivityId>,
}

impl Races {
    pub fn new(process: &Process) -> Races {
        let mut writers = FxHashMap::<&str, Vec<ActivityId>>::default();
        let mut readers = FxHashMap::<&str, Vec<ActivityId>>::default();
        for id in process.ids() {
            written(process, id).for_each(|name| writers.entry(name).or_default().push(id));
            tested(process, id).for_each(|name| readers.entry(name).or_default().push(id));
        }
        follow_copies(process, &writers, &mut readers);
        let none = FxHashSet::default;
        let mut races = Races { tested_writes: none(), raced_tests: none() };
        for (name, readers) in &readers {
            let writers = writers.get(name).map_or(&[][..], Vec::as_slice);
            races.tested_writes.extend(writers);
            races.raced_tests.extend(racing(process, readers, writers));
        }
        races
    }

    pub fn is_tested_write(&self, id: ActivityId) -> bool {
        self.tested_writes.contains(&id)
    }

    pub fn is_raced_test(&self, id: ActivityId) -> bool {
        self.raced_tests.contains(&id)
    }
}

type Users<'a> = FxHashMap<&'a str, Vec<ActivityId>>;

/// An assign to a variable that is tested counts as a test of the variables that it reads.
fn follow_copies<'a>(process: &'a Process, writers: &Users<'a>, readers: &mut Users<'a>) {
    let mut pending: Vec<&str> = readers.keys().copied().collect();
    while let Some(name) = pending.pop() {
        for &writer in writers.get(name).into_iter().flatten() {
            let Kind::Assign(copies) = &process[writer].kind else { continue };
            let copies = copies.iter().filter(|copy| copy.to.variable() == Some(name));
            let sources = copies.flat_map(|copy| match &copy.from {
                Spec::Expression(expression) => mentioned(&expression.text),
                other => Vec::from_iter(other.variable()),
            });
            for source in sources.filter(|&source| source != name) {
                pending.extend((!readers.contains_key(source)).then_some(source));
                readers.entry(source).or_default().push(writer);
            }
        }
    }
}

fn racing(process: &Process, these: &[ActivityId], others: &[ActivityId]) -> Vec<ActivityId> {
    let others: Vec<ActivityId> = others.iter().copied().filter(|&id| has_rivals(process, id)).collect();
    let races = |&id: &ActivityId| others.iter().any(|&other| side_by_side(process, id, other));
    these.iter().copied().filter(races).collect()
}

fn written(process: &Process, id: ActivityId) -> impl Iterator<Item = &str> {
    let copies = if let Kind::Assign(copies) = &process[id].kind { &copies[..] } else { &[] };
    copies.iter().filter_map(|copy| copy.to.variable())
}

fn tested(process: &Process, id: ActivityId) -> impl Iterator<Item = &str> {
    let mut conditions: Vec<&Condition> =
        process[id].sources.iter().map(|source| &source.condition).collect();
    match &process[id].kind {
        Kind::If { branches, .. } => conditions.extend(branches.iter().map(|branch| &branch.0)),
        Kind::While(condition, _) | Kind::RepeatUntil(_, condition) => conditions.push(condition),
        _ => {}
    }
    conditions.into_iter().flat_map(|condition| match condition {
        Condition::Depends(expression) => mentioned(&expression.text),
        Condition::Always(_) => Vec::new(),
    })
}

/// The variables in an expression. BPEL 1.1 names one as the first argument of a function.
fn mentioned(expression: &str) -> Vec<&str> {
    let tokens = tokens(expression);
    let named = tokens.iter().enumerate().filter_map(|(at, token)| match (token, &tokens[..at]) {
        (Token::Variable(name), _) => name.split('.').next(),
        (Token::Literal(name), [.., Token::Function(function), _]) if function.contains("getVariable") => {
            Some(*name)
        }
        _ => None,
    });
    named.collect()
}

/// Whether the two are in different branches of a flow, or one is in an event handler that runs beside the other.
/// Links may still order them.
pub fn in_other_branches(process: &Process, one: ActivityId, other: ActivityId) -> bool {
    let Some((left, right)) = fork(process, one, other) else { return false };
    match process[left].parent.map(|parent| &process[parent].kind) {
        Some(Kind::Flow(_)) => true,
        Some(Kind::Scope(scope)) => {
            let is_active = |id| facts::active_parts(scope).any(|part| part == id);
            is_active(left) && is_active(right)
        }
        _ => false,
    }
}

/// Like `in_other_branches`, but also for two rounds of what repeats in parallel.
pub fn side_by_side(process: &Process, one: ActivityId, other: ActivityId) -> bool {
    let holds_other = |id| process.ancestors(other).any(|ancestor| ancestor == id);
    in_other_branches(process, one, other)
        || process.ancestors(one).any(|id| repeats_in_parallel(process, id) && holds_other(id))
}

/// Whether anything can run beside the activity.
pub fn has_rivals(process: &Process, id: ActivityId) -> bool {
    process.ancestors(id).any(|id| match process[id].parent.map(|parent| &process[parent].kind) {
        Some(Kind::Flow(branches)) => branches.len() > 1,
        Some(Kind::ForEach(each)) => each.parallel,
        Some(Kind::Scope(scope)) => {
            !scope.events.is_empty() && facts::active_parts(scope).any(|part| part == id)
        }
        _ => false,
    })
}

fn repeats_in_parallel(process: &Process, body: ActivityId) -> bool {
    match process[body].parent.map(|parent| &process[parent].kind) {
        Some(Kind::ForEach(each)) => each.parallel,
        Some(Kind::Scope(scope)) => scope.events.iter().any(|it| it.body == body && facts::repeats(it)),
        _ => false,
    }
}

/// The two siblings that hold the activities. None if one of these holds the other.
fn fork(process: &Process, mut one: ActivityId, mut other: ActivityId) -> Option<(ActivityId, ActivityId)> {
    // A parent has a lower number than its children, so the one with the later parent is not above the fork.
    while one != other && process[one].parent != process[other].parent {
        if process[one].parent > process[other].parent {
            one = process[one].parent?;
        } else {
            other = process[other].parent?;
        }
    }
    (one != other).then_some((one, other))
}
