//! Which machinery each part of a process needs, so that it gets no more.

use crate::bpel::facts::{self, Facts};
use crate::bpel::syntax::{ActivityId, ForEach, Kind, Process, Scope};
use crate::model::{Arrange, Style};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(super) struct Needs {
    /// The process can exit.
    pub exits: bool,
    /// Some event handler waits for a start activity.
    pub awaits_start: bool,
    /// Some compensation handler can fail or be stopped, so callers also pass their transaction.
    pub fallible_undo: bool,
    /// The scopes that are transactions. Any other runs in the transaction around it.
    pub transactions: FxHashSet<ActivityId>,
    /// The activities that hold something which a concurrent fault can stop.
    pub racy: FxHashSet<ActivityId>,
    /// The scopes whose compensation handler their parent can reach.
    pub installing: FxHashSet<ActivityId>,
    /// For each scope, the targets of the `compensateScope`s in its handlers.
    pub targets: FxHashMap<ActivityId, Vec<ActivityId>>,
    /// The scopes in whose handlers a `compensate` can meet another, so that each must claim what it runs.
    pub claiming: FxHashSet<ActivityId>,
}

/// A parallel `forEach` with a completion condition stops its own rounds, so it is a transaction.
pub(super) fn ends_early(each: &ForEach) -> bool {
    each.parallel && each.completion.is_some()
}

/// Whether a fault can reach the transaction around a `forEach` while rounds are running.
pub(super) fn is_for_each_exposed(facts: &Facts, id: ActivityId) -> bool {
    facts.is_exposed(id) || !facts.faults.leaving(id).is_empty()
}

impl Needs {
    pub fn new(process: &Process, facts: &Facts, style: Style) -> Needs {
        let mut needs = Needs::default();
        // The activities that give the transaction around them something to stop.
        let mut slotted = FxHashSet::default();
        let mut compensates = FxHashMap::<ActivityId, usize>::default();
        let mut with_all = Vec::new();
        for id in process.ids().rev() {
            let children = process.children(id);
            let has_race = children.iter().any(|child| needs.racy.contains(child));
            let mut has_slots = children.iter().any(|child| slotted.contains(child));
            match &process[id].kind {
                Kind::Exit => needs.exits = true,
                Kind::ForEach(each) if ends_early(each) => has_slots = is_for_each_exposed(facts, id),
                Kind::Compensate(target) => {
                    let Some(handler) = facts::enclosing_handler(process, id) else { continue };
                    has_slots = facts.is_undo_exposed(handler.scope);
                    let mut inside = process.ancestors(id).take_while(|&id| id != handler.body);
                    let repeated = inside.any(|id| facts::is_repeated(process, id));
                    *compensates.entry(handler.body).or_default() += 1 + usize::from(repeated);
                    match target {
                        Some(target) => needs.targets.entry(handler.scope).or_default().push(*target),
                        None => with_all.push(handler),
                    }
                }
                Kind::Scope(scope) => {
                    has_slots = facts::active_parts(scope).any(|part| slotted.contains(&part));
                    needs.scope(facts, id, scope);
                    // The process stops what still runs beside a fault. The simple style asks if anything can.
                    let is_last_resort = id == Process::ROOT && (style != Style::Simple || has_race);
                    if is_transaction(process, facts, id, scope, has_slots || is_last_resort) {
                        needs.transactions.insert(id);
                        has_slots = facts.is_exposed(id);
                    }
                }
                _ => {}
            }
            slotted.extend(has_slots.then_some(id));
            if facts.is_exposed(id) || has_race {
                needs.racy.insert(id);
            }
        }
        needs.claiming.extend(with_all.iter().filter(|it| compensates[&it.body] > 1).map(|it| it.scope));
        for targets in needs.targets.values_mut() {
            targets.arrange();
            targets.dedup();
        }
        needs
    }

    fn scope(&mut self, facts: &Facts, id: ActivityId, scope: &Scope) {
        self.exits |= may_exit(facts, id, scope);
        self.awaits_start |= !scope.events.is_empty() && facts.holds_start(id);
        self.fallible_undo |= facts.is_undo_exposed(id) || !facts.faults.of_compensating(id, None).is_empty();
        self.installing.extend(facts.plan(id).scopes());
    }
}

fn may_exit(facts: &Facts, id: ActivityId, scope: &Scope) -> bool {
    scope.exit_on_standard_fault && facts.faults.arriving(id).iter().any(|&fault| facts.faults[fault].exits())
}

/// A scope is a transaction unless a fault or a termination would simply pass through it.
fn is_transaction(process: &Process, facts: &Facts, id: ActivityId, scope: &Scope, must_stop: bool) -> bool {
    let compensates = !facts.plan(id).is_empty();
    let mut parts = facts::ending_handlers(scope).chain([scope.body]);
    let acts_on_fault = must_stop
        || compensates
        || may_exit(facts, id, scope)
        || parts.any(|part| !facts.links.dying(process, part).is_empty());
    scope.fault_handlers().next().is_some()
        || facts::is_isolated(process, id)
        || (facts.is_exposed(id) && (compensates || scope.termination.is_some()))
        || (!facts.faults.arriving(id).is_empty() && acts_on_fault)
}
