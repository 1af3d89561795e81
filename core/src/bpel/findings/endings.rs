//! Runs that get stuck, faults that nothing catches, and requests that go wrong.

use super::describe;
use super::runs::Teller;
use crate::analysis::findings::{FindingKind, Found};
use crate::analysis::run::Run;
use crate::bpel::facts::{Facts, FaultId, Standard};
use crate::bpel::semantics::inspect::{Cause, cause};
use crate::bpel::semantics::{Mishap, Site, State};
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::graph::{Explorer, Search, StateId};
use crate::model::{Ending, Meter};
use indexmap::IndexMap;
use std::collections::BTreeMap;

/// One finding.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Trouble {
    Stuck(ActivityId),
    /// A fault that arose here leaves the process.
    Uncaught(ActivityId),
    Breach(Mishap),
    NoReply(Site),
}

/// One of the ways in which a trouble shows, the gravest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Way {
    /// The caller waits for ever.
    Silence,
    Exit,
    Fault(FaultId),
    /// `missingReply` is raised, and no handler is written for it.
    Raised,
}

/// For each trouble, the first state that shows it in each way.
type Troubles = IndexMap<Trouble, BTreeMap<Way, StateId>>;

/// What the states of a search show. Only the last states of runs are read, unless `everywhere` is set.
pub async fn troubles(
    process: &Process,
    teller: &Teller,
    explorer: &Explorer,
    everywhere: bool,
    meter: &Meter,
) -> Vec<Found> {
    let graph = explorer.graph();
    let facts = teller.precise.facts();
    let mut troubles = Troubles::new();
    for id in graph.states().filter(|&id| everywhere || graph.ending(id).is_some()) {
        let Some(state) = State::unpack(explorer.state(id)) else { continue };
        for (trouble, way) in shown_by(process, facts, &state, graph.ending(id)) {
            troubles.entry(trouble).or_default().entry(way).or_insert(id);
        }
        meter.spend(explorer.state(id).len() * 8).await;
    }
    let mut found = Vec::new();
    for (&trouble, ways) in &troubles {
        let Some(last) = ways.values().next() else { continue };
        let Some(run) = Run::to(graph, |state| state == *last, meter).await else { continue };
        let run = teller.path(explorer, Search::Reduced, &run, meter).await;
        found.push(Found { run, ..finding(process, facts, trouble, &Vec::from_iter(ways.keys().copied())) });
    }
    found
}

fn shown_by(process: &Process, facts: &Facts, state: &State, ending: Option<Ending>) -> Vec<(Trouble, Way)> {
    let Some(knowledge) = &state.knowledge else { return Vec::new() };
    let missing_reply = facts.faults.standard(Standard::MissingReply);
    let mut shown = Vec::new();
    for &mishap in &knowledge.mishaps {
        let is_no_reply = mishap.fault == missing_reply;
        shown.push((
            if is_no_reply { Trouble::NoReply(mishap.site) } else { Trouble::Breach(mishap) },
            Way::Raised,
        ));
    }
    let fate = match (ending, cause(state)) {
        (None, _) | (Some(Ending::Stuck), None) => return shown,
        (_, Some(Cause::Waiting(at))) => {
            shown.push((Trouble::Stuck(at), Way::Silence));
            Way::Silence
        }
        (_, Some(Cause::Fault(fault))) => {
            let kind = fault.kind(facts);
            let origin = fault.origin(facts).unwrap_or(Process::ROOT);
            let is_own = facts.faults.raised_by(origin).contains(&kind);
            let is_told =
                knowledge.mishaps.iter().any(|mishap| mishap.fault == kind) || kind == missing_reply;
            if is_own || !is_told || matches!(process[origin].kind, Kind::Invoke(_)) {
                shown.push((Trouble::Uncaught(origin), Way::Fault(kind)));
            }
            Way::Fault(kind)
        }
        (Some(Ending::Exited), None) => Way::Exit,
        (Some(Ending::Completed | Ending::Faulted | Ending::Yielded), None) => Way::Silence,
    };
    shown.extend(knowledge.unanswered().map(|site| (Trouble::NoReply(site), fate)));
    shown
}

fn finding(process: &Process, facts: &Facts, trouble: Trouble, ways: &[Way]) -> Found {
    let (kind, span, message) = match trouble {
        Trouble::Stuck(at) => {
            let message = format!("a run gets stuck: {} waits for ever for a link", describe(process, at));
            (FindingKind::Stuck, process[at].span, message)
        }
        Trouble::Uncaught(at) => {
            let message = format!(
                "{} of {} leaves the process: nothing catches it for good",
                faults(facts, ways),
                describe(process, at)
            );
            (FindingKind::UncaughtFault, process[at].span, message)
        }
        Trouble::Breach(mishap) => {
            (FindingKind::StandardFault, mishap.site.span(process), breach(process, facts, mishap))
        }
        Trouble::NoReply(site) => {
            let request = site.message(process).map(|message| message.event("receive")).unwrap_or_default();
            let message = format!("the request `{request}` may get no reply: {}", caller(facts, ways));
            (FindingKind::NoReply, site.span(process), message)
        }
    };
    Found { kind, span, message, run: None }
}

/// The faults among the ways, as a noun.
fn faults(facts: &Facts, ways: &[Way]) -> String {
    const LISTED: usize = 3;
    let kinds = ways
        .iter()
        .filter_map(|way| if let Way::Fault(fault) = way { Some(&facts.faults[*fault]) } else { None });
    let (named, unnamed): (Vec<_>, Vec<_>) = kinds.partition(|kind| kind.name.is_some());
    let mut names: Vec<_> = named.iter().map(|kind| format!("`{}`", kind.label())).collect();
    names.dedup();
    match &names[..] {
        [] => "a partner's fault".into(),
        _ if !unnamed.is_empty() || names.len() > LISTED => "a fault".into(),
        _ => format!("the fault {}", names.join(" or ")),
    }
}

fn caller(facts: &Facts, ways: &[Way]) -> String {
    let waits = match (ways.contains(&Way::Silence), ways.contains(&Way::Exit)) {
        (true, _) => Some("the caller waits for ever"),
        (false, true) => Some("the process exits, and the caller waits for ever"),
        (false, false) => None,
    };
    let fault = ways.iter().any(|way| matches!(way, Way::Fault(_))).then(|| faults(facts, ways));
    match (waits, fault) {
        (Some(waits), Some(fault)) => format!("{waits}, or in other runs gets {fault}"),
        (Some(waits), None) => waits.into(),
        (None, Some(fault)) => format!("the caller gets {fault}"),
        (None, None) => "its scope ends first and raises `missingReply`, so the caller gets only what a handler for other faults sends".into(),
    }
}

fn breach(process: &Process, facts: &Facts, Mishap { site, fault }: Mishap) -> String {
    let operation = site.message(process).map_or("", |message| &message.operation);
    let kind = &facts.faults[fault];
    let what = match kind.name.as_ref().and_then(Standard::of) {
        Some(Standard::MissingRequest) => {
            format!("this reply may come when no request for `{operation}` is open")
        }
        Some(Standard::ConflictingRequest) => {
            format!("a request for `{operation}` may come here while an earlier one is still open")
        }
        _ => format!(
            "another receive may wait for `{operation}` at the same time, with the same correlation sets"
        ),
    };
    format!("{what}: that raises `{}`, which nothing catches by name", kind.label())
}
