//! What a thread may still do to the threads beside it, read from the text of its activity.

use crate::bpel::facts::{self, Facts};
use crate::bpel::semantics::precise::{Precise, Site, Use};
use crate::bpel::semantics::state::{Phase, Stage, Thread};
use crate::bpel::syntax::{ActivityId, Kind, On, Process};
use crate::model::{Precedence, Rank, distinct};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Default)]
pub struct Outlook {
    pub events: Vec<Rank>,
    /// A fault may leave it, or it may end the process.
    pub may_stop_others: bool,
    /// The data and requests that another thread may use too.
    pub shared: Vec<Use>,
}

/// Something that runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    /// An activity that nothing outside it has stopped.
    Running(ActivityId),
    /// An activity whose scopes may be terminated and compensated.
    Stirred(ActivityId),
    /// The compensation handler of a scope.
    Undoing(ActivityId),
    /// An event handler of a scope, from its message on.
    Listening(ActivityId, usize),
    /// A thread that only waits to be stopped.
    Halted,
}

impl Part {
    pub fn of(thread: &Thread) -> Part {
        match &thread.phase {
            Phase::Scope(frame) if frame.task.is_some() => Part::Undoing(thread.at),
            Phase::Scope(frame) if frame.orphan || frame.stage != Stage::Active => Part::Stirred(thread.at),
            Phase::Round(round) if round.stopped => Part::Stirred(thread.at),
            Phase::Halted => Part::Halted,
            _ => Part::Running(thread.at),
        }
    }
}

pub struct Outlooks {
    pub order: Rc<Precedence>,
    known: RefCell<FxHashMap<Part, Rc<Outlook>>>,
}

impl Outlooks {
    pub fn new(order: Rc<Precedence>) -> Outlooks {
        Outlooks { order, known: RefCell::default() }
    }

    pub fn of(&self, process: &Process, facts: &Facts, precise: Option<&Precise>, part: Part) -> Rc<Outlook> {
        let mut known = self.known.borrow_mut();
        known.entry(part).or_insert_with(|| Rc::new(self.read(process, facts, precise, part))).clone()
    }

    fn read(&self, process: &Process, facts: &Facts, precise: Option<&Precise>, whole: Part) -> Outlook {
        let mut events = Vec::new();
        let mut may_exit = false;
        let mut shared = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![whole];
        while let Some(part) = pending.pop() {
            match part {
                Part::Running(id) | Part::Stirred(id) => {
                    may_exit |= exits(process, facts, id);
                    shared.extend(precise.iter().flat_map(|it| it.shared_by(Site::of(id))));
                    let own = if process.scope(id).is_none() { process.events(id) } else { Vec::new() };
                    events.extend(own.iter().map(|event| self.order.rank(event)));
                }
                Part::Listening(id, index) => {
                    let site = Site { at: id, branch: Some(index as u32) };
                    shared.extend(precise.iter().flat_map(|it| it.shared_by(site)));
                    if let On::Message(message) = &process.triggers(id)[index].on {
                        events.push(self.order.rank(&message.event("receive")));
                    }
                }
                Part::Undoing(_) | Part::Halted => {}
            }
            pending.extend(parts(process, facts, part).into_iter().filter(|&inner| seen.insert(inner)));
        }
        let faults = match whole {
            Part::Running(id) | Part::Stirred(id) => facts.faults.leaving(id),
            Part::Undoing(id) => facts.faults.of_compensating(id, Some(id)),
            Part::Listening(id, index) => facts.faults.leaving(process.triggers(id)[index].body),
            Part::Halted => return Outlook::default(),
        };
        let fails_to_start = matches!(whole, Part::Listening(id, _) if facts.faults.is_at_risk(id));
        Outlook {
            events: distinct(events),
            may_stop_others: may_exit || fails_to_start || !faults.is_empty(),
            shared: distinct(shared),
        }
    }
}

/// The activities that may start, to judge by the text alone.
pub fn may_start(process: &Process, facts: &Facts) -> FxHashSet<ActivityId> {
    let mut seen = FxHashSet::from_iter([Part::Running(Process::ROOT)]);
    let may_end = may_end(process);
    let mut pending = vec![Part::Running(Process::ROOT)];
    while let Some(part) = pending.pop() {
        let mut inner = parts(process, facts, part);
        if let Part::Running(id) | Part::Stirred(id) = part
            && let Kind::Sequence(steps) = &process[id].kind
        {
            inner.truncate(
                steps.iter().position(|step| !may_end[step.0 as usize]).map_or(steps.len(), |last| last + 1),
            );
        }
        // Only a scope whose body ends installs its compensation handler.
        inner.retain(|part| match *part {
            Part::Undoing(id) => process.scope(id).is_none_or(|scope| may_end[scope.body.0 as usize]),
            _ => true,
        });
        pending.extend(inner.into_iter().filter(|&inner| seen.insert(inner)));
    }
    let started = |part| match part {
        Part::Running(id) | Part::Stirred(id) => Some(id),
        Part::Undoing(_) | Part::Listening(..) | Part::Halted => None,
    };
    seen.into_iter().filter_map(started).collect()
}

/// By activity, false if it is bound to throw or to exit, so that what follows it never starts.
fn may_end(process: &Process) -> Vec<bool> {
    let mut may_end = vec![true; process.activities.len()];
    for id in process.ids().rev().filter(|&id| process[id].join.is_none()) {
        let ends = |part: &ActivityId| may_end[part.0 as usize];
        may_end[id.0 as usize] = match &process[id].kind {
            Kind::Throw { .. } | Kind::Exit => false,
            Kind::Sequence(parts) | Kind::Flow(parts) => parts.iter().all(ends),
            Kind::Scope(scope) => ends(&scope.body) || scope.fault_handlers().any(|handler| ends(&handler)),
            _ => true,
        };
    }
    may_end
}

fn exits(process: &Process, facts: &Facts, id: ActivityId) -> bool {
    match &process[id].kind {
        Kind::Exit => true,
        Kind::Scope(scope) => scope.exit_on_standard_fault && !facts.faults.arriving(id).is_empty(),
        _ => false,
    }
}

/// What may run inside a part.
fn parts(process: &Process, facts: &Facts, part: Part) -> Vec<Part> {
    let children_undone = |scope| facts.plan(scope).scopes().into_iter().map(Part::Undoing);
    let (id, is_stirred) = match part {
        Part::Running(id) => (id, false),
        Part::Stirred(id) => (id, true),
        Part::Listening(id, index) => return vec![Part::Running(process.triggers(id)[index].body)],
        Part::Halted => return Vec::new(),
        // A handler that is stopped goes on as this part.
        Part::Undoing(id) => match process.scope(id).and_then(|scope| scope.compensation) {
            Some(handler) => return vec![Part::Stirred(handler)],
            None => return children_undone(id).collect(),
        },
    };
    let inner = |is_stirred: bool| if is_stirred { Part::Stirred } else { Part::Running };
    // A fault in a handler stops the scopes in it.
    let handler = |body| inner(!facts.faults.leaving(body).is_empty())(body);
    match &process[id].kind {
        Kind::Compensate(Some(target)) => vec![Part::Undoing(*target)],
        Kind::Compensate(None) => facts::enclosing_handler(process, id)
            .into_iter()
            .flat_map(|handler| children_undone(handler.scope))
            .collect(),
        Kind::ForEach(each) => vec![inner(is_stirred || each.completion.is_some())(each.body)],
        Kind::Scope(scope) => {
            let may_fault = !facts.faults.arriving(id).is_empty();
            let mut parts: Vec<Part> =
                facts::active_parts(scope).map(inner(is_stirred || may_fault)).collect();
            parts.extend((0..scope.events.len()).map(|index| Part::Listening(id, index)));
            let handlers: Vec<_> =
                facts.faults.arriving(id).iter().map(|&it| facts.faults.handler(scope, it)).collect();
            parts.extend(handlers.iter().flatten().map(|&it| handler(it)));
            parts.extend(scope.termination.filter(|_| is_stirred).map(handler));
            if handlers.contains(&None) || (is_stirred && scope.termination.is_none()) {
                parts.extend(children_undone(id));
            }
            parts
        }
        _ => process.children(id).into_iter().map(inner(is_stirred)).collect(),
    }
}
