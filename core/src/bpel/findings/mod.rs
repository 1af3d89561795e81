//! What can go wrong in a process, found with no formula.

mod endings;
#[cfg(test)]
mod tests;
mod unreached;

use super::Machine;
use super::syntax::{ActivityId, Kind, Process};
use crate::analysis::asctl::{self, Runs, written};
use crate::analysis::findings::{FindingKind, Found, Shown};
use crate::graph::{Explorer, Search};
use crate::model::{Limit, Meter, Options};
use crate::text::Span;
use indexmap::IndexMap;
use std::rc::Rc;
use unreached::Started;

/// The findings, and the limit that may have hidden others.
pub async fn findings(
    process: &Rc<Process>,
    options: &Options,
    meter: &Meter,
) -> (Vec<Found>, Option<Limit>) {
    let started = Started::new(process);
    let machine = started.watch(Machine::new(process.clone(), options));
    let mut explorer = Explorer::new(Box::new(machine), Search::Reduced, options.max_states);
    let mut limit = explorer.explore(meter).await.limit;
    let mut found = endings::bad_endings(process, options, &explorer, meter).await;
    found.extend(unanswered(process, &mut explorer, meter).await);
    drop(explorer);
    if limit.is_none() {
        match started.unreached(process, options, meter).await {
            Ok(unreached) => found.extend(unreached),
            Err(hit) => limit = Some(hit),
        }
    }
    (found, limit)
}

/// The activity, as the subject of a sentence.
fn describe(process: &Process, id: ActivityId) -> String {
    let element = &process[id].element;
    process.title(id).map_or_else(|| format!("this `{element}`"), |title| format!("the {element} `{title}`"))
}

/// An operation that the process both receives and replies to.
pub struct Request {
    pub receive: String,
    pub reply: String,
    /// Its first receive.
    span: Span,
}

/// Without a WSDL, an operation is known to expect a reply only because the process has one.
pub fn requests(process: &Process) -> Vec<Request> {
    let mut receives = IndexMap::new();
    for id in process.ids() {
        for message in process.received_by(id) {
            receives.entry(message.event("receive")).or_insert(process[id].span);
        }
    }
    let replies = process.activities.iter().filter_map(|activity| {
        let Kind::Reply { message, .. } = &activity.kind else { return None };
        let (receive, span) = receives.swap_remove_entry(&message.event("receive"))?;
        Some(Request { receive, reply: message.event("reply"), span })
    });
    replies.collect()
}

async fn unanswered(process: &Process, explorer: &mut Explorer, meter: &Meter) -> Vec<Found> {
    let mut found = Vec::new();
    for Request { receive, reply, span } in requests(process) {
        let text = format!(
            "EF {{{}}} E[{{!{}}} U {{completed, faulted, exited}}]",
            written(&receive),
            written(&reply)
        );
        let Ok(property) = asctl::parse(&text) else { continue };
        let outcome = asctl::verify(explorer, &property.formula, Runs::All, meter).await;
        if let Some(run) = outcome.filter(|outcome| outcome.holds == Ok(true)).and_then(|outcome| outcome.run)
        {
            let message = format!("the request `{receive}` may get no reply");
            let run = Some(Shown { events: run.events(explorer.graph()).0, end: run.end, steps: None });
            found.push(Found { kind: FindingKind::NoReply, span, message, run });
        }
    }
    found
}
