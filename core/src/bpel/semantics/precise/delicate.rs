//! The activities whose silent moves a reduced search must not take ahead of the other threads.

use super::cells::{CellId, VariableId};
use super::compile::{Code, Moment};
use super::exchanges::Exchanges;
use super::tracking::Tracking;
use crate::bpel::facts::{self, Facts, Handler};
use crate::bpel::syntax::{ActivityId, Kind, Process};
use rustc_hash::{FxHashMap, FxHashSet};

/// A use of a variable that a state may know something about.
struct Access {
    at: ActivityId,
    variable: VariableId,
    owner: ActivityId,
    writes: bool,
}

/// The parts of a fork that use a variable, and those that write it.
#[derive(Default)]
struct Users {
    all: FxHashSet<ActivityId>,
    writers: FxHashSet<ActivityId>,
}

pub fn activities(
    process: &Process,
    facts: &Facts,
    code: &Code,
    tracking: &Tracking,
    exchanges: &Exchanges,
) -> FxHashSet<ActivityId> {
    let accesses = accesses(code, tracking);
    let mut delicate = racing(process, &accesses);
    // What an activity writes stays, even if its thread is then stopped.
    let writers = accesses.iter().filter(|access| access.writes).map(|access| access.at);
    delicate
        .extend(writers.filter(|&at| {
            facts.is_exposed(at) && matches!(process[at].kind, Kind::Assign(_) | Kind::Opaque)
        }));

    // It matters when a contested receive starts to wait, and when a scope looks for open requests.
    let contested: Vec<_> = exchanges.ports.iter().filter(|(_, port)| port.is_contested).collect();
    for (site, _) in &contested {
        mark_way_in(process, site.at, &mut delicate);
    }
    for &id in &exchanges.checked {
        delicate.insert(id);
        process
            .scope(id)
            .into_iter()
            .flat_map(|it| it.fault_handlers())
            .for_each(|it| mark_last(process, it, &mut delicate));
    }
    if !contested.is_empty() || exchanges.checked.len() > 1 {
        let ends_elsewhere = |&id: &ActivityId| {
            matches!(facts::handler_kind(process, id), Some(Handler::Compensation | Handler::Termination))
        };
        process.ids().filter(ends_elsewhere).for_each(|handler| mark_last(process, handler, &mut delicate));
    }
    delicate
}

fn accesses(code: &Code, tracking: &Tracking) -> Vec<Access> {
    let watched: FxHashMap<VariableId, ActivityId> =
        tracking.watched(code).map(|cell| (code.cells[cell].variable, code.cells.owner(cell))).collect();
    let mut accesses = Vec::new();
    let mut add = |at, cell: Option<CellId>, writes| {
        let mut add = |(&variable, &owner)| accesses.push(Access { at, variable, owner, writes });
        match cell {
            Some(cell) => watched.get_key_value(&code.cells[cell].variable).into_iter().for_each(&mut add),
            None => watched.iter().for_each(&mut add),
        }
    };
    for (&cell, readers) in &tracking.cells {
        readers.activities.iter().for_each(|&at| add(at, Some(cell), false));
    }
    for (&test, askers) in &tracking.tests {
        for &cell in &code.test(test).cells {
            askers.activities.iter().for_each(|&at| add(at, Some(cell), false));
        }
    }
    for (moment, copies) in code.copies.iter().filter(|(moment, _)| !matches!(moment, Moment::Round(_))) {
        copies.iter().for_each(|copy| add(moment.activity(), copy.target, true));
    }
    accesses
}

/// The activities that use a variable while another thread may write it, or write it while another may use it.
fn racing(process: &Process, accesses: &[Access]) -> FxHashSet<ActivityId> {
    let mut users = FxHashMap::<(VariableId, ActivityId), Users>::default();
    for access in accesses {
        for (fork, part) in forks(process, access) {
            let users = users.entry((access.variable, fork)).or_default();
            users.all.insert(part);
            users.writers.extend(access.writes.then_some(part));
        }
    }
    let races = |access: &&Access| {
        forks(process, access).any(|(fork, part)| {
            let users = &users[&(access.variable, fork)];
            let rivals = if access.writes { &users.all } else { &users.writers };
            let is_own_rival = part == fork || facts::runs_side_by_side(process, part);
            rivals.iter().any(|&rival| rival != part || is_own_rival)
        })
    };
    let in_doubt = compensates_beside_others(process);
    accesses.iter().filter(|access| in_doubt || races(access)).map(|access| access.at).collect()
}

/// The forks between an access and the scope of its variable, each with the part that holds the access.
/// The events of a scope are a part of it that runs beside all the others.
fn forks(process: &Process, access: &Access) -> impl Iterator<Item = (ActivityId, ActivityId)> {
    let (at, owner) = (access.at, access.owner);
    let own = (process.scope(at).is_some() && facts::is_fork(process, at)).then_some((at, at));
    let parts = process.ancestors(at).take_while(move |&part| part != owner);
    let around = parts.filter_map(|part| Some((process[part].parent?, part)));
    own.into_iter().chain(around.filter(|&(fork, _)| facts::is_fork(process, fork)))
}

/// Whether a handler starts compensation handlers beside other work, which the document's shape does not show.
fn compensates_beside_others(process: &Process) -> bool {
    let mut calls = process.ids().filter(|&id| matches!(process[id].kind, Kind::Compensate(_)));
    calls.any(|call| {
        let owner = facts::enclosing_handler(process, call).map(|handler| handler.scope);
        process.ancestors(call).take_while(|&id| Some(id) != owner).any(|id| facts::is_fork(process, id))
    })
}

/// Marks the activities whose moves can make this one ready.
fn mark_way_in(process: &Process, target: ActivityId, marked: &mut FxHashSet<ActivityId>) {
    for id in process.ancestors(target) {
        marked.insert(id);
        if let Some(Kind::Sequence(steps)) = process[id].parent.map(|parent| &process[parent].kind)
            && let Ok(position @ 1..) = steps.binary_search(&id)
        {
            return mark_last(process, steps[position - 1], marked);
        }
    }
}

/// Marks the activities whose moves can end this one.
fn mark_last(process: &Process, id: ActivityId, marked: &mut FxHashSet<ActivityId>) {
    marked.insert(id);
    let last = match &process[id].kind {
        // If the last step is skipped, that too is a move of its own.
        Kind::Sequence(steps) => Vec::from_iter(steps.last().copied()),
        _ => process.children(id),
    };
    last.into_iter().for_each(|inner| mark_last(process, inner, marked));
}
