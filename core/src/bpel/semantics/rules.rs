//! The rules of BPEL's semantics by name, with the section of WS-BPEL 2.0 that each follows.

use super::moves::Action;
use super::show::fault_name;
use super::state::{Instance, Phase};
use super::{Counts, Delivery, Fault, Step};
use crate::bpel::facts::Facts;
use crate::bpel::syntax::{Kind, Process};
use crate::bpel::wording::label;
use crate::model::{Derivation, Explanation, Rule, Status, Turn};
use crate::text::Doc;

static MESSAGE: Rule =
    Rule::new("message", &[], "A —e→ done", "The process exchanges a message with a partner (10.3, 10.4).");
static WORK: Rule =
    Rule::new("work", &[], "A → done", "The activity does its work, which no partner sees (10.5 to 10.8).");
static THROW: Rule = Rule::new(
    "throw",
    &["S is the nearest scope around A"],
    "S[A raises f] → S stopped by f",
    "A fault stops everything in the scope at once. Scopes inside terminate, and then a fault handler runs (12.5, 12.6).",
).marked(Turn::Fault);
static EXIT: Rule =
    Rule::new("exit", &[], "P[exit] → exited", "The whole process ends, and no handler runs (10.10).")
        .marked(Turn::Fault);
static CHOOSE: Rule = Rule::new(
    "if",
    &["the condition of B holds"],
    "A → B",
    "One branch is taken, and links from the others become false (11.2).",
);
static PICK: Rule = Rule::new(
    "pick",
    &["the message or alarm of B comes"],
    "A → B",
    "The first message or alarm decides the branch (11.5).",
);
static TEST: Rule = Rule::new(
    "loop",
    &[],
    "A → body ; A   or   A → done",
    "The condition decides on another round (11.3, 11.4).",
);
static FOR_EACH: Rule = Rule::new(
    "forEach",
    &[],
    "A → n rounds",
    "The number of rounds is fixed before the first starts (11.7).",
);
static COUNT: Rule = Rule::new(
    "completion",
    &["A is a round that is over"],
    "forEach[A] → forEach",
    "The completion condition counts a round. Once it is met, the others are terminated (11.7).",
);
static JOIN: Rule = Rule::new(
    "join",
    &["all links into A are known"],
    "waiting A → A",
    "The join condition lets the activity run. If it is false, the activity is skipped or fails (11.6.2).",
);
static LINK: Rule =
    Rule::new("links", &["A has completed"], "A → done", "Its transition conditions set its links (11.6.2).");
static ENTER: Rule =
    Rule::new("enter", &[], "A → A[body]", "The scope starts, and its handlers are in force (12.1).");
static EVENT: Rule = Rule::new(
    "event",
    &["the scope A is listening"],
    "A[body] → A[body ∥ B]",
    "A message or alarm starts an event handler beside the scope's body (12.7).",
);
static DISABLE: Rule = Rule::new(
    "disable",
    &["the body of A has completed"],
    "A listening → A",
    "Event handlers take no more events. Those that are running go on (12.7.5).",
);
static COMPLETE: Rule = Rule::new(
    "complete",
    &["nothing runs in A"],
    "A[done] → done",
    "The scope completes, and only now installs its compensation handler (12.4.1).",
);
static COMPENSATE: Rule = Rule::new(
    "compensate",
    &[],
    "A → the installed handlers",
    "The installed handlers are taken, so each runs at most once, in the reverse of the scopes' order (12.4.3).",
).marked(Turn::Recovery);
static UNDO: Rule = Rule::new(
    "undo",
    &["the scopes that depend on A are compensated"],
    "installed A → handler of A",
    "A compensation handler starts (12.5.2).",
)
.marked(Turn::Recovery);

fn rule_of(action: Action, kind: &Kind) -> &'static Rule {
    match (action, kind) {
        (Action::Perform, Kind::Receive(_) | Kind::Reply { .. } | Kind::Invoke(_)) => &MESSAGE,
        (Action::Perform, Kind::Throw { .. } | Kind::Rethrow) | (Action::Raise, _) => &THROW,
        (Action::Perform, Kind::Exit) => &EXIT,
        (Action::Perform, Kind::If { .. }) => &CHOOSE,
        (Action::Perform, Kind::ForEach(_)) => &FOR_EACH,
        (Action::Perform, Kind::Scope(_)) => &ENTER,
        (Action::Perform, Kind::Compensate(_)) => &COMPENSATE,
        (Action::Perform, _) => &WORK,
        (Action::Trigger(_), Kind::Pick(_)) => &PICK,
        (Action::Trigger(_), _) => &EVENT,
        (Action::Test, _) => &TEST,
        (Action::Count, _) => &COUNT,
        (Action::Join, _) => &JOIN,
        (Action::Link, _) => &LINK,
        (Action::Disable, _) => &DISABLE,
        (Action::Complete, _) => &COMPLETE,
        (Action::Undo(_), _) => &UNDO,
    }
}

/// What tells this outcome of the move from its others.
fn outcome(process: &Process, facts: &Facts, before: &Instance, step: &Step) -> Option<String> {
    let at = step.taken.place.at;
    let record = &step.record;
    let became = |status| record.observed.contains(&(at, status));
    let started = record
        .observed
        .iter()
        .find(|&&(id, status)| process[id].parent == Some(at) && status == Status::Running);
    let is_thrown = |fault: &Fault| facts.faults.raised_by(at).contains(&fault.kind(facts));
    if let Delivery::Failed(fault) = record.delivery {
        return Some(format!("fails with {}", facts.faults[fault].label()));
    }
    Some(match (step.taken.action, &process[at].kind) {
        (Action::Join, _) if became(Status::Faulted) => "fails".into(),
        (Action::Perform, Kind::Throw { .. }) if record.arisen.iter().all(is_thrown) => return None,
        _ if !record.arisen.is_empty() => format!("raises {}", fault_name(facts, record.arisen[0])),
        (Action::Perform, Kind::If { branches, otherwise }) => {
            let mut bodies = branches.iter().map(|branch| branch.1).chain(*otherwise);
            let taken = bodies.find(|&body| record.choice == Some((at, Some(body))));
            taken.map_or("takes no branch".into(), |body| format!("takes {}", label(process, body)))
        }
        (Action::Perform, Kind::ForEach(_)) => match record.counts? {
            Counts { rounds, needed: Some(needed) } => format!("needs {needed} of {rounds}"),
            Counts { rounds, needed: None } => format!("rounds: {rounds}"),
        },
        (Action::Trigger(_), _) if step.taken.event(process).is_none() => {
            format!("alarm starts {}", label(process, started?.0))
        }
        (Action::Test, _) if record.observed.is_empty() && !record.bounded.is_empty() => {
            "goes round for ever".into()
        }
        (Action::Test, _) => if became(Status::Completed) { "ends" } else { "goes round" }.into(),
        (Action::Join, _) if became(Status::Skipped) => "is skipped".into(),
        (Action::Link, _) if !record.answers.is_empty() => {
            record.answers.iter().map(bool::to_string).collect::<Vec<_>>().join(", ")
        }
        (Action::Raise, _) => match before.thread(&step.taken.path).phase {
            Phase::Raising(fault) => format!("raises {}", fault_name(facts, fault)),
            _ => return None,
        },
        _ => return None,
    })
}

pub(super) fn explain(process: &Process, facts: &Facts, before: &Instance, step: &Step) -> Explanation {
    let (taken, at) = (&step.taken, step.taken.place.at);
    let rule = rule_of(taken.action, &process[at].kind);
    let sent = taken.event(process).filter(|_| step.record.delivery != Delivery::Withheld);
    let actor = sent.unwrap_or_else(|| label(process, at));
    let subject =
        outcome(process, facts, before, step).map_or(actor.clone(), |outcome| format!("{actor}: {outcome}"));
    let mut letters = vec![("A", Doc::text(label(process, at)))];
    if rule == &THROW {
        let scope = before.around(&taken.path, |thread| thread.frame().is_some());
        letters.extend(scope.map(|scope| ("S", Doc::text(label(process, before.thread(scope).at)))));
    }
    letters.extend(taken.trigger(process).map(|trigger| ("B", Doc::text(label(process, trigger.body)))));
    let derivation =
        Derivation { rule, conclusion: Doc::text(subject.clone()), letters, premises: Vec::new() };
    let origin = taken.trigger(process).map_or(process[at].span, |trigger| trigger.span);
    Explanation { rule, subject, origins: vec![origin], derivation }
}
