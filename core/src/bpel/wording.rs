//! What happens in a process, in a few words. Its own steps and those of every encoding are told alike.

use super::facts::{self, Handler};
use super::syntax::{ActivityId, Condition, Kind, Process};
use crate::model::Ending;

/// The most characters of a condition that are quoted.
const MAX_QUOTED: usize = 40;

/// `scope Hotel`, or `sequence`.
pub fn label(process: &Process, id: ActivityId) -> String {
    let element = if id == Process::ROOT { "process" } else { &process[id].element };
    process.title(id).map_or(element.into(), |title| format!("{element} {title}"))
}

/// `Hotel`, or `the sequence`.
pub fn called(process: &Process, id: ActivityId) -> String {
    match &process[id].name {
        Some(name) => name.clone(),
        None if process.title(id).is_some() => label(process, id),
        None => format!("the {}", label(process, id)),
    }
}

/// An event of the process. With the activity at which it happens, it also names the handler that it belongs to.
pub fn event(process: &Process, event: &str, at: Option<ActivityId>) -> Option<String> {
    let said = at.into_iter().chain(process.ids()).find_map(|id| message(process, id, event))?;
    let Some(handler) = at.and_then(|at| facts::enclosing_handler(process, at)) else { return Some(said) };
    let scope = called(process, handler.scope);
    Some(match handler.kind {
        Handler::Compensation => format!("to undo {scope}, {said}"),
        Handler::Fault => format!("to handle the fault in {scope}, {said}"),
        Handler::Termination => format!("to terminate {scope}, {said}"),
    })
}

fn message(process: &Process, id: ActivityId, event: &str) -> Option<String> {
    match &process[id].kind {
        Kind::Invoke(sent) if sent.event("invoke") == event => {
            Some(format!("{} is invoked on {}", sent.operation, sent.partner_link))
        }
        Kind::Reply { message, .. } if message.event("reply") == event => {
            Some(format!("{} gets the reply to {}", message.partner_link, message.operation))
        }
        _ => {
            let taken = process.received_by(id).find(|taken| taken.event("receive") == event)?;
            Some(format!("{} arrives from {}", taken.operation, taken.partner_link))
        }
    }
}

/// An `if` takes this branch, or none, and in the same step throws if that is all that the branch does.
pub fn branch(process: &Process, choice: ActivityId, taken: Option<ActivityId>) -> String {
    let decision = decision(process, choice, taken);
    match taken.filter(|&taken| matches!(process[taken].kind, Kind::Throw { .. })) {
        Some(throw) => format!("{decision}, so {}", performed(process, throw)),
        None => decision,
    }
}

/// An `if` takes this branch, or none.
pub fn decision(process: &Process, choice: ActivityId, taken: Option<ActivityId>) -> String {
    let Kind::If { branches, .. } = &process[choice].kind else { return String::new() };
    match (branches.iter().find(|(_, body)| Some(*body) == taken), &branches[..]) {
        (Some((condition, _)), _) => truth(condition, true),
        (None, [(only, _)]) => truth(only, false),
        (None, _) => format!("no condition of {} is true", called(process, choice)),
    }
}

/// A loop decides on another round.
pub fn round(process: &Process, id: ActivityId, goes_on: bool) -> String {
    let outcome = if goes_on { "starts another round" } else { "starts no more rounds" };
    format!("{} {outcome}", called(process, id))
}

/// A partner answers an `invoke`, perhaps with a fault.
pub fn answer(process: &Process, id: ActivityId, fault: Option<&str>) -> String {
    let asked = called(process, id);
    fault.map_or(format!("{asked} succeeds"), |fault| format!("{asked} fails with {fault}"))
}

/// A basic activity with no event takes its step.
pub fn performed(process: &Process, id: ActivityId) -> String {
    match &process[id].kind {
        Kind::Throw { fault, .. } => format!("{} is thrown", fault.local),
        Kind::Rethrow => "the fault is thrown again".into(),
        Kind::Exit => ending(Ending::Exited),
        Kind::Wait(_) => format!("{} is over", called(process, id)),
        _ => format!("{} is done", called(process, id)),
    }
}

/// A scope completes.
pub fn completed(process: &Process, id: ActivityId) -> String {
    let scope = called(process, id);
    let has_handler = process.scope(id).is_some_and(|it| it.compensation.is_some());
    if has_handler { installed(&scope) } else { format!("{scope} completes") }
}

pub fn ending(ending: Ending) -> String {
    let said = match ending {
        Ending::Completed => "the process completes",
        Ending::Faulted => "a fault leaves the process",
        Ending::Exited => "the process exits",
        Ending::Yielded => "the process gives way to a fault",
        Ending::Stuck => "the process is stuck",
    };
    said.into()
}

pub fn installed(scope: &str) -> String {
    format!("{scope}'s handler is installed")
}

pub fn truth(condition: &Condition, holds: bool) -> String {
    let words: Vec<&str> = match condition {
        Condition::Depends(expression) => expression.text.split_whitespace().collect(),
        Condition::Always(_) => Vec::new(),
    };
    let text = if words.is_empty() { "the condition".into() } else { words.join(" ") };
    format!("{} is {holds}", shortened(text, MAX_QUOTED))
}

/// The text, cut after so many characters.
pub fn shortened(mut text: String, most: usize) -> String {
    if let Some((cut, _)) = text.char_indices().nth(most) {
        text.replace_range(cut.., "…");
    }
    text
}
