//! Waits for a callback that have no alarm, while a caller is held.

use super::ledger::{Ledger, Request};
use super::run::Goal;
use super::schedule::Direction;
use super::{Analysis, NARROW};
use crate::analysis::findings::{FindingKind, Found, Shown};
use crate::bpel::facts;
use crate::bpel::races::in_other_branches;
use crate::bpel::syntax::{ActivityId, Kind, Message, On, Process};
use crate::model::{Meter, Options};
use std::rc::Rc;

/// One piece of advice for each such wait.
pub async fn advice(process: &Rc<Process>, options: &Options, meter: &Meter) -> Vec<Found> {
    let mut found = Vec::new();
    let mut analysis = None;
    if facts::requests(process).is_empty() {
        return found;
    }
    for (at, callback) in process.ids().filter_map(|id| Some((id, unguarded_callback(process, id)?))) {
        let analysis = analysis.get_or_insert_with(|| Analysis::new(process, options));
        let held =
            |ledger: &Ledger| ledger.open.iter().map(|open| open.0).find(|&it| is_held(process, it, at));
        let holds_caller = |ledger: &Ledger| held(ledger).is_some();
        let searched =
            analysis.search(Goal::Arrival(at, &holds_caller), Direction::Forward, NARROW, meter).await;
        for run in searched.runs {
            let Some(caller) = held(&run.ledger).and_then(|request| request.message(process)) else {
                continue;
            };
            let message = format!(
                "no alarm ends the wait for `{}`, and the caller of `{}` is held until it comes",
                callback.event("receive"),
                caller.event("receive")
            );
            let run = Some(Shown { precise_steps: None, ..analysis.shown(&run.choices, None) });
            found.push(Found { kind: FindingKind::NoTimeout, span: process[at].span, message, run });
        }
    }
    found
}

/// The message that the activity waits for, if it comes from a partner that the process calls, and no alarm is set.
fn unguarded_callback(process: &Process, id: ActivityId) -> Option<&Message> {
    let is_wait =
        matches!(process[id].kind, Kind::Receive(_) | Kind::Pick(_)) && !facts::is_start(process, id);
    let has_alarm = |id| process.triggers(id).iter().any(|trigger| matches!(trigger.on, On::Alarm { .. }));
    // An alarm counts on the pick itself, and on a scope around it.
    let guards = |around| (around == id || process.scope(around).is_some()) && has_alarm(around);
    if !is_wait || process.ancestors(id).any(guards) {
        return None;
    }
    let is_called = |link: &str| {
        process
            .activities
            .iter()
            .any(|it| matches!(&it.kind, Kind::Invoke(sent) if sent.partner_link == link))
    };
    process.received_by(id).find(|message| is_called(&message.partner_link))
}

/// A caller whom another branch can answer does not wait for this one.
fn is_held(process: &Process, request: Request, wait: ActivityId) -> bool {
    let answers_meanwhile = |id: ActivityId| match &process[id].kind {
        Kind::Reply { message, .. } => {
            request.is_answered_by(process, message)
                && in_other_branches(process, id, wait)
                && !process.ancestors(id).any(|id| process[id].join.is_some())
        }
        _ => false,
    };
    !process.ids().any(answers_meanwhile)
}
