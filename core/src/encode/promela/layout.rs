//! Where in the model's arrays each run of each part of a process keeps its state.

use crate::bpel::facts::{self, Facts};
use crate::bpel::syntax::{ActivityId, Kind, LinkId, Process};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// Hands out the elements of an array.
#[derive(Default)]
pub struct Cells(usize);

impl Cells {
    pub fn after(reserved: usize) -> Cells {
        Cells(reserved)
    }

    /// The first of so many new ones.
    pub fn take(&mut self, count: usize) -> usize {
        let first = self.0;
        self.0 = first.saturating_add(count);
        first
    }

    pub fn len(&self) -> usize {
        self.0
    }
}

#[derive(Default)]
pub struct Layout {
    /// By activity, how many runs of it may have state at once.
    runs: Vec<usize>,
    pub handlers: Cells,
    /// By scope, the slots of its children.
    pub children: FxHashMap<ActivityId, Slots>,
    /// By child, its parent and its own slots among those.
    pub slots: FxHashMap<ActivityId, (ActivityId, Slots)>,
    pub sources: Cells,
    pub links: Cells,
    pub source_cells: FxHashMap<ActivityId, usize>,
    pub link_cells: FxHashMap<LinkId, usize>,
    /// The sources by the activity that gives them new links for each of its runs.
    pub sources_of: BTreeMap<ActivityId, Vec<ActivityId>>,
    /// The sources that may be dead, and must then wait for others.
    pub awaiting: FxHashMap<ActivityId, Vec<ActivityId>>,
    /// The operations that are replied to, by the event of their request.
    pub requests: IndexSet<String>,
    /// The scopes that a `compensateScope` names.
    pub targets: FxHashSet<ActivityId>,
    /// By isolated scope, the number with which its first run holds the lock.
    pub lockers: FxHashMap<ActivityId, usize>,
    pub may_exit: bool,
}

/// So many slots for each run of a scope, from the first on.
#[derive(Clone, Copy)]
pub struct Slots {
    pub first: usize,
    pub count: usize,
}

impl Layout {
    pub fn new(process: &Process, facts: &Facts) -> Layout {
        let mut layout = Layout::default();
        for id in process.ids() {
            let outer = process[id].parent.map_or(1, |parent| layout.runs(parent));
            layout.runs.push(outer.saturating_mul(rounds(process, facts, id)));
            match &process[id].kind {
                Kind::Reply { message, .. } => _ = layout.requests.insert(message.event("receive")),
                Kind::Compensate(target) => layout.targets.extend(target),
                Kind::Exit => layout.may_exit = true,
                Kind::Scope(scope) => layout.may_exit |= scope.exit_on_standard_fault,
                _ => {}
            }
        }
        let mut lockers = Cells::after(1);
        for id in process.ids() {
            if facts::is_isolated(process, id) {
                layout.lockers.insert(id, lockers.take(layout.runs(id)));
            }
            layout.add_children(facts, id);
            layout.add_links(process, id);
        }
        for source in process
            .ids()
            .filter(|&id| may_die(process, facts, id))
            .flat_map(|id| facts.links.dying(process, id))
        {
            layout.awaiting.entry(source).or_insert_with(|| facts.links.awaited(process, source));
        }
        layout.awaiting.retain(|_, awaited| !awaited.is_empty());
        layout
    }

    pub fn runs(&self, id: ActivityId) -> usize {
        self.runs[id.0 as usize]
    }

    fn add_children(&mut self, facts: &Facts, scope: ActivityId) {
        let mut own = Cells::default();
        for child in facts.plan(scope).scopes() {
            let count = self.runs(child) / self.runs(scope);
            self.slots.insert(child, (scope, Slots { first: own.take(count), count }));
        }
        if own.len() > 0 {
            let first = self.handlers.take(own.len().saturating_mul(self.runs(scope)));
            self.children.insert(scope, Slots { first, count: own.len() });
        }
    }

    fn add_links(&mut self, process: &Process, id: ActivityId) {
        if process[id].sources.is_empty() {
            return;
        }
        let runs = self.runs(id);
        self.source_cells.insert(id, self.sources.take(runs));
        for source in &process[id].sources {
            self.link_cells.insert(source.link, self.links.take(runs));
        }
        self.sources_of.entry(unit_of(process, id)).or_default().push(id);
    }
}

/// The activity around this one whose runs have links of their own.
pub fn unit_of(process: &Process, id: ActivityId) -> ActivityId {
    process.ancestors(id).find(|&id| facts::is_sealed(process, id)).unwrap_or(Process::ROOT)
}

/// How many runs of the activity each run of its parent has. The rounds of a loop that installs nothing share one.
pub fn rounds(process: &Process, facts: &Facts, id: ActivityId) -> usize {
    let Some(parent) = process[id].parent else { return 1 };
    let is_bounded = match &process[parent].kind {
        Kind::While(..) | Kind::RepeatUntil(..) => facts.is_bounded_loop(parent),
        Kind::ForEach(_) => true,
        Kind::Scope(scope) => {
            scope.events.iter().any(|trigger| trigger.body == id && facts::repeats(trigger))
        }
        _ => false,
    };
    if is_bounded { facts.bound as usize } else { 1 }
}

/// Whether dead-path elimination may start at the activity.
fn may_die(process: &Process, facts: &Facts, id: ActivityId) -> bool {
    let is_skipped = process[id].join.as_ref().is_some_and(|join| join.suppress);
    let is_left_out = |parent: ActivityId| match &process[parent].kind {
        Kind::If { .. } | Kind::Pick(_) => true,
        Kind::Scope(scope) => scope.body != id || !facts.faults.arriving(parent).is_empty(),
        _ => false,
    };
    !process.links.is_empty() && (is_skipped || process[id].parent.is_some_and(is_left_out))
}
