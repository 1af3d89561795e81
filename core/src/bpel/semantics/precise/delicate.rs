//! The activities whose silent moves a reduced search must not take ahead of the other threads.

use super::cells::{CellId, VariableId};
use super::compile::{Code, Moment};
use super::entangled::{Shared, Use};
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

/// The activities by why the order of their moves matters.
pub struct Delicate {
    /// With what they use that another thread may use too.
    pub racing: FxHashMap<ActivityId, Vec<Use>>,
    /// They decide when a contested receive starts to wait.
    pub contesting: FxHashSet<ActivityId>,
    /// They leave a mark that stays, even if their thread is then stopped.
    pub lasting: FxHashSet<ActivityId>,
    /// Of those, the writes that nobody can read once their thread is stopped.
    pub unread: FxHashSet<ActivityId>,
}

impl Delicate {
    pub fn new(
        process: &Process,
        facts: &Facts,
        code: &Code,
        tracking: &Tracking,
        exchanges: &Exchanges,
    ) -> Delicate {
        let accesses = accesses(code, tracking);
        let writers = accesses.iter().filter(|access| access.writes).map(|access| access.at);
        let is_exposed = |&at: &ActivityId| {
            facts.is_exposed(at) && matches!(process[at].kind, Kind::Assign(_) | Kind::Opaque)
        };
        let mut lasting: FxHashSet<_> = writers.filter(is_exposed).collect();
        let unread = &lasting - &read_after_a_stop(process, facts, &accesses);
        // A scope looks for open requests when its body or a handler ends.
        for &id in &exchanges.checked {
            lasting.insert(id);
            let handlers = process.scope(id).into_iter().flat_map(|it| it.fault_handlers());
            handlers.for_each(|handler| mark_last(process, handler, &mut lasting));
        }
        if exchanges.checked.len() > 1 {
            mark_displaced_ends(process, &mut lasting);
        }

        let mut contesting = FxHashSet::default();
        for (site, _) in exchanges.ports.iter().filter(|(_, port)| port.is_contested) {
            mark_way_in(process, site.at, &mut contesting);
        }
        if !contesting.is_empty() {
            mark_displaced_ends(process, &mut contesting);
            // The end of a scope may be a `missingReply`, whose handler may begin with such a receive.
            contesting.extend(&lasting);
        }
        Delicate { racing: racing(process, &accesses), contesting, lasting, unread }
    }

    pub fn contains(&self, id: ActivityId) -> bool {
        self.racing.contains_key(&id) || self.contesting.contains(&id) || self.lasting.contains(&id)
    }
}

/// The writers of a variable that is read outside their own branch, or by a handler, or when that branch runs again.
fn read_after_a_stop(process: &Process, facts: &Facts, accesses: &[Access]) -> FxHashSet<ActivityId> {
    let is_in_handler = |id| facts::enclosing_handler(process, id).is_some();
    // The first and the last reader of each variable. A handler counts as being everywhere.
    let mut readers = FxHashMap::<VariableId, (ActivityId, ActivityId)>::default();
    for access in accesses.iter().filter(|access| !access.writes) {
        let at = if is_in_handler(access.at) { Process::ROOT } else { access.at };
        let (first, last) = readers.entry(access.variable).or_insert((at, at));
        *first = at.min(*first);
        *last = at.max(*last);
    }
    let stays_in_branch = |write: &Access| {
        let is_branch = |&id: &ActivityId| process[id].parent.is_some_and(|it| facts::is_fork(process, it));
        let Some(branch) = process.ancestors(write.at).find(is_branch) else { return false };
        let is_inside = |id| facts.links.contains(branch, id);
        !is_in_handler(write.at)
            && !process.ancestors(branch).any(|id| facts::is_repeated(process, id))
            && readers.get(&write.variable).is_none_or(|&(first, last)| is_inside(first) && is_inside(last))
    };
    accesses.iter().filter(|access| access.writes && !stays_in_branch(access)).map(|write| write.at).collect()
}

/// Marks the ends of the handlers that run away from their place in the document.
fn mark_displaced_ends(process: &Process, marked: &mut FxHashSet<ActivityId>) {
    let ends_elsewhere = |&id: &ActivityId| {
        matches!(facts::handler_kind(process, id), Some(Handler::Compensation | Handler::Termination))
    };
    process.ids().filter(ends_elsewhere).for_each(|handler| mark_last(process, handler, marked));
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
fn racing(process: &Process, accesses: &[Access]) -> FxHashMap<ActivityId, Vec<Use>> {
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
    let mut racing = FxHashMap::<ActivityId, Vec<Use>>::default();
    for access in accesses.iter().filter(|access| in_doubt || races(access)) {
        let used = Use { shared: Shared::Variable(access.variable), writes: access.writes };
        racing.entry(access.at).or_default().push(used);
    }
    racing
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
