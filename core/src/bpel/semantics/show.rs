//! An instance as an outline of what is running, and as marks on the diagram.

use super::Fault;
use super::state::{Frame, Installed, Instance, Next, Phase, Stage, Task, Thread};
use crate::bpel::facts::Facts;
use crate::bpel::syntax::{ActivityId, Process};
use crate::bpel::wording::label;
use crate::model::{Ending, Item, Picture, Status};
use crate::text::{Doc, Role};
use std::collections::BTreeMap;

pub(super) fn fault_name(facts: &Facts, fault: Fault) -> &str {
    facts.faults[fault.kind(facts)].label()
}

pub(super) fn instance(
    process: &Process,
    facts: &Facts,
    instance: &Instance,
    redex: Option<&[usize]>,
) -> Doc {
    match (instance.ending(), instance.fault()) {
        (_, Some(fault)) => Doc::keyword("faulted") + " with " + Doc::text(fault_name(facts, fault)),
        (Some(ending), _) => Doc::keyword(ending.name()),
        _ => outline(process, facts, &instance.root, redex),
    }
}

/// What is known beside the threads, a line each.
pub(super) fn remarks(lines: Vec<String>) -> Doc {
    Doc::concat(lines.into_iter().map(|line| Doc::newline() + Doc::text(line).role(Role::Comment)))
}

fn outline(process: &Process, facts: &Facts, thread: &Thread, redex: Option<&[usize]>) -> Doc {
    let activity = &process[thread.at];
    let mut head = match thread.phase {
        Phase::Round(_) | Phase::Finished { .. } => Doc::keyword("round"),
        Phase::Compensating(_) if process.scope(thread.at).is_some() => Doc::keyword("compensate"),
        _ => {
            let name =
                process.title(thread.at).map(|title| Doc::from(" ") + Doc::text(title).role(Role::Defined));
            Doc::text(&activity.element).role(Role::Keyword) + Doc::concat(name)
        }
    };
    if redex.is_some_and(<[usize]>::is_empty) {
        head = head.role(Role::Redex);
    }
    let remark =
        remark(process, facts, thread).map(|remark| Doc::text(format!("  ({remark})")).role(Role::Comment));
    let inner = thread.inner.iter().enumerate().map(|(index, inner)| {
        Doc::newline() + outline(process, facts, inner, redex.and_then(|path| path.strip_prefix(&[index])))
    });
    head.role(Role::Origin(activity.span)) + Doc::concat(remark) + Doc::concat(inner).nest(2)
}

fn names<'a>(process: &Process, handlers: impl Iterator<Item = &'a Installed>) -> String {
    let name = |handler: &Installed| process.title(handler.scope).unwrap_or("a scope");
    handlers.map(name).collect::<Vec<_>>().join(", ")
}

fn remark(process: &Process, facts: &Facts, thread: &Thread) -> Option<String> {
    Some(match &thread.phase {
        Phase::Joining => "waits for its links".into(),
        Phase::Raising(fault) => format!("raises {}", fault_name(facts, *fault)),
        Phase::Linking => "sets its links".into(),
        Phase::Sequence(step) => format!("{} of {}", step + 1, process.children(thread.at).len()),
        Phase::Loop { rounds: rounds @ 1.. } => format!("round {rounds}"),
        Phase::ForEach(tally) => format!("{} of {} started", tally.started, tally.rounds),
        Phase::Finished { successful } => if *successful { "completed" } else { "handled a fault" }.into(),
        Phase::Compensating(tasks) => {
            let waiting = tasks
                .iter()
                .filter_map(|task| if let Task::Waiting(it, _) = task { it.as_ref() } else { None });
            Some(names(process, waiting))
                .filter(|names| !names.is_empty())
                .map(|names| format!("to undo: {names}"))?
        }
        Phase::Scope(frame) => {
            let installed = (!frame.installed.is_empty())
                .then(|| format!("can undo {}", names(process, frame.installed.iter())));
            let remarks: Vec<String> = stage(facts, frame).into_iter().chain(installed).collect();
            (!remarks.is_empty()).then(|| remarks.join("; "))?
        }
        _ => return None,
    })
}

fn stage(facts: &Facts, frame: &Frame) -> Option<String> {
    Some(match frame.stage {
        Stage::Active if frame.task.is_some() => "being compensated".into(),
        Stage::Active => (!frame.fired.is_empty()).then_some("listens for events")?.into(),
        Stage::Stopping(Next::Handle(fault) | Next::Rethrow(fault)) => {
            format!("stopped by {}", fault_name(facts, fault))
        }
        Stage::Stopping(_) => "stopped".into(),
        Stage::Handling { fault, .. } => format!("handles {}", fault_name(facts, fault)),
        Stage::Terminating => "terminating".into(),
    })
}

fn visit<'a>(thread: &'a Thread, threads: &mut Vec<&'a Thread>) {
    threads.push(thread);
    thread.inner.iter().for_each(|inner| visit(inner, threads));
}

fn installed_tree(process: &Process, handler: &Installed) -> Item {
    let rounds: String = handler.rounds.iter().map(|round| format!(", round {}", round + 1)).collect();
    let children = handler.children.iter().map(|child| installed_tree(process, child)).collect();
    Item::tree(label(process, handler.scope) + &rounds, children)
}

/// The latest status of each activity in the history, or without one, the activities that are running.
pub(super) fn picture(
    process: &Process,
    facts: &Facts,
    instance: &Instance,
    history: &[(ActivityId, Status)],
) -> Picture {
    let mut threads = Vec::new();
    if instance.ending().is_none() {
        visit(&instance.root, &mut threads);
    }
    let running = threads.iter().filter(|thread| history.is_empty() && thread.phase != Phase::Joining);
    let mut statuses = BTreeMap::new();
    // `collect` would add a copy of the library's sort to the site.
    statuses.extend(running.map(|thread| (thread.at, Status::Running)));
    for &(id, status) in history {
        // A new round starts with a clean slate, and what is skipped is skipped whole.
        if matches!(status, Status::Running | Status::Skipped) {
            statuses.retain(|&inner, _| !facts.links.contains(id, inner));
        }
        statuses.insert(id, status);
        if status == Status::Compensated {
            mark_default_parents(process, facts, id, &mut statuses);
        }
    }
    if instance.ending() == Some(Ending::Exited) {
        statuses
            .values_mut()
            .filter(|status| **status == Status::Running)
            .for_each(|it| *it = Status::Terminated);
    }
    let installed =
        threads.iter().filter_map(|thread| thread.frame()).flat_map(|frame| frame.installed.iter());
    let installed: Vec<Item> = installed.map(|handler| installed_tree(process, handler)).collect();
    let trees = (!installed.is_empty()).then(|| Item::tree("Installed compensation", installed));
    Picture::Progress(
        statuses.into_iter().map(|(id, status)| (process[id].span, status)).collect(),
        trees.into_iter().collect(),
    )
}

/// A completed scope with the default handler is compensated once its completed children are.
fn mark_default_parents(
    process: &Process,
    facts: &Facts,
    id: ActivityId,
    statuses: &mut BTreeMap<ActivityId, Status>,
) {
    for parent in process.ancestors(id).skip(1).filter(|&id| process.scope(id).is_some()) {
        let is_completed = |id: &ActivityId| statuses.get(id) == Some(&Status::Completed);
        let has_own = process.scope(parent).is_some_and(|scope| scope.compensation.is_some());
        if has_own || !is_completed(&parent) || facts.plan(parent).scopes().iter().any(is_completed) {
            return;
        }
        statuses.insert(parent, Status::Compensated);
    }
}
