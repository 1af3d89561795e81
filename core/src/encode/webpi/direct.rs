//! Compensation without cells, for the simple style. A cell holds the name of a handler. Where there is only one
//! handler that it could hold, the parent calls that by name, and asks first only if the scope may not have completed.

use super::definitions::Reserved;
use super::needs::Needs;
use super::terms::{after, at, guard, new, parallel, signal, sum};
use super::{Catcher, Encoder, Shared};
use crate::bpel::facts::{self, Handler, Plan};
use crate::bpel::syntax::{self as bpel, ActivityId, Kind, Scope};
use crate::encode::sagas::Survey;
use crate::webpi::syntax::{Name, Process};
use rustc_hash::FxHashMap;

/// How the parent of a scope learns whether the scope's compensation is installed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Record {
    /// It knows, in its fault handlers and in its own compensation.
    Known { on_fault: bool, on_compensation: bool },
    /// From a flag: the scope turns `no_S<>` into `did_S<>`.
    Flag,
}

/// The scopes that need no cell.
#[derive(Default)]
pub(super) struct Direct {
    records: FxHashMap<ActivityId, Record>,
    handlers: FxHashMap<ActivityId, Undo>,
}

/// The definition of a scope's compensation.
#[derive(Clone, Copy)]
struct Undo {
    definition: Reserved,
    /// It also takes its caller's transaction.
    may_fail: bool,
}

impl Direct {
    pub fn new(survey: &Survey, needs: &Needs) -> Direct {
        let (process, facts) = (survey.process, &survey.facts);
        let callers = callers(process);
        let keeps_accounts = |scope| needs.claiming.contains(&scope) || facts.may_repeat_compensation(scope);
        let mut direct = Direct::default();
        for owner in process.ids().rev().filter(|&id| process.scope(id).is_some()) {
            if facts.is_undo_exposed(owner) || keeps_accounts(owner) {
                continue;
            }
            for unit in facts.plan(owner).units() {
                let Plan::Scope(child) = *unit else { continue };
                // The parent can call only a handler that uses no name from inside the scope.
                let is_closed = !keeps_accounts(child)
                    && facts.plan(child).units().into_iter().all(|inner| direct.is_known(inner));
                let is_called_once = process.children(owner).into_iter().all(|handler| {
                    let count = |target| callers.get(&(handler, target)).copied().unwrap_or(0);
                    count(None) + count(Some(child)) <= 1
                });
                if is_closed && is_called_once && !facts::is_isolated(process, child) {
                    direct.records.insert(child, record(survey, needs, owner, child));
                }
            }
        }
        direct
    }

    pub fn record(&self, scope: ActivityId) -> Option<Record> {
        self.records.get(&scope).copied()
    }

    /// The record of a part of a plan, if that is a scope with no cell.
    pub fn of_unit(&self, unit: &Plan) -> Option<Record> {
        if let Plan::Scope(scope) = unit { self.record(*scope) } else { None }
    }

    fn is_known(&self, unit: &Plan) -> bool {
        matches!(self.of_unit(unit), Some(Record::Known { .. }))
    }
}

/// For each handler and target, how many `compensate`s there are. One in a loop counts twice.
fn callers(process: &bpel::Process) -> FxHashMap<(ActivityId, Option<ActivityId>), usize> {
    let mut callers = FxHashMap::default();
    for id in process.ids() {
        let Kind::Compensate(target) = process[id].kind else { continue };
        let Some(handler) = facts::enclosing_handler(process, id) else { continue };
        let mut inside = process.ancestors(id).take_while(|&id| id != handler.body);
        let is_repeated = inside.any(|id| facts::is_repeated(process, id));
        *callers.entry((handler.body, target)).or_default() += 1 + usize::from(is_repeated);
    }
    callers
}

fn record(survey: &Survey, needs: &Needs, owner: ActivityId, child: ActivityId) -> Record {
    let on_fault = survey.is_installed(child, Handler::Fault);
    let never_asked = (!needs.installing.contains(&owner)).then_some(true);
    let on_compensation = survey.is_installed(child, Handler::Compensation).or(never_asked);
    match on_fault.zip(on_compensation) {
        Some((on_fault, on_compensation)) if !survey.facts.is_exposed(owner) => {
            Record::Known { on_fault, on_compensation }
        }
        _ => Record::Flag,
    }
}

impl Encoder<'_> {
    /// Declares the flags of a scope's children.
    pub(super) fn declare_flags(&mut self, owner: ActivityId, term: Process) -> Process {
        let mut flagged = self.facts.plan(owner).units();
        flagged.retain(|unit| self.direct.of_unit(unit) == Some(Record::Flag));
        let flags: Vec<[Name; 2]> = flagged.iter().map(|unit| self.flag(unit.activity())).collect();
        new(flags.iter().flatten(), parallel(flags.iter().map(|[not_yet, _]| signal(not_yet))) | term)
    }

    fn flag(&mut self, scope: ActivityId) -> [Name; 2] {
        [Shared::NotYet(scope), Shared::Did(scope)].map(|shared| self.name(shared))
    }

    /// Defines the scope's compensation, raises its flag if it has one, and goes on with `leave`.
    pub(super) fn install_directly(
        &mut self,
        id: ActivityId,
        scope: &Scope,
        record: Record,
        leave: Process,
    ) -> Process {
        let definition = self.definitions.reserve(&format!("{}_undo", self.title(id)));
        let [done, abort, fault] = self.fresh(["done", "abort", "fault"]);
        let catcher = Catcher::new(Some(&abort), &fault);
        let body = self.with_catcher(catcher.clone(), |this| this.compensation(id, scope, false, &done));
        let may_fail = catcher.used.get();
        let parameters = if may_fail { vec![&done, &abort, &fault] } else { vec![&done] };
        self.definitions.fill(
            definition,
            parameters,
            at(self.process[scope.compensation.unwrap_or(id)].span, body),
        );
        self.direct.handlers.insert(id, Undo { definition, may_fail });
        self.keep_if_subject(id, definition);
        match record {
            Record::Known { .. } => leave,
            Record::Flag => {
                let [not_yet, did] = self.flag(id);
                after(&not_yet, signal(&did) | leave)
            }
        }
    }

    /// ⟦compensateScope S⟧y = ⟦C⟧y, or y⟨⟩, or did_S().⟦C⟧y + no_S().y⟨⟩, in a handler of this kind.
    pub(super) fn undo_directly(
        &mut self,
        id: ActivityId,
        record: Record,
        kind: Handler,
        done: &Name,
    ) -> Process {
        let Record::Known { on_fault, on_compensation } = record else {
            let [not_yet, did] = self.flag(id);
            return sum([guard(&did, [], self.call_undo(id, done)), guard(&not_yet, [], signal(done))]);
        };
        let is_installed = match kind {
            Handler::Fault => on_fault,
            Handler::Compensation | Handler::Termination => on_compensation,
        };
        if is_installed { self.call_undo(id, done) } else { signal(done) }
    }

    fn call_undo(&mut self, id: ActivityId, done: &Name) -> Process {
        let Undo { definition, may_fail } = self.direct.handlers[&id];
        if !may_fail {
            return self.definitions.call(definition, [done]);
        }
        self.as_caller(done, |this, caller| this.definitions.call(definition, caller))
    }
}
