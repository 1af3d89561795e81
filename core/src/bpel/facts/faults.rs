//! Which faults there are when data is unknown, which can leave each activity, and which catch takes each.

use super::catches::{self, Suitability};
use super::plan::Plans;
use super::{Handler, Risks, Standard, active_parts, declaration, enclosing_handler, repetition};
use crate::bpel::data_syntax::Sort;
use crate::bpel::syntax::{ActivityId, Catch, Formula, Join, Kind, Process, QName, Scope, Version};
use crate::model::distinct;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct FaultId(pub u32);

/// What a catch can tell about a fault.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FaultKind {
    /// None for a name that no catch mentions.
    pub name: Option<QName>,
    pub data: Payload,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Payload {
    Nothing,
    /// Data, with its type if it is declared.
    Data(Option<(Sort, QName)>),
}

/// The faults with which an `invoke` may end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Partners {
    Answer,
    /// Those that a scope around it names, and one that none names.
    FailWithAny,
    /// The same without the scopes in whose handlers it stands. They cannot catch its faults, so the same activities run.
    FailWithCatchable,
}

/// A sorted list. Each of thousands of invokes may fail with each of thousands of faults, so they share one list.
type Shared = Rc<[FaultId]>;

pub struct Faults {
    kinds: IndexSet<FaultKind>,
    version: Version,
    message_elements: FxHashMap<QName, Option<QName>>,
    /// By the body of a scope and a name, the positions of its catches that are written with that name.
    catching: FxHashMap<(ActivityId, Option<QName>), Vec<usize>>,
    /// What each `catch` is written for, by its body.
    wanted: FxHashMap<ActivityId, FaultId>,
    /// What an activity raises by itself, apart from a join failure.
    own: FxHashMap<ActivityId, Shared>,
    /// What the precise model adds to that.
    risks: Risks,
    /// The number of each [`Standard`] fault.
    standard: Vec<FaultId>,
    leaving: Vec<Shared>,
    /// For a scope, what its body and event handlers raise. For a fault handler's body, what it takes.
    arriving: FxHashMap<ActivityId, Vec<FaultId>>,
    taken: FxHashMap<ActivityId, Vec<FaultId>>,
    /// For a scope, what its compensation handler raises, and what those of its children raise.
    undoing: FxHashMap<ActivityId, Vec<FaultId>>,
    undoing_children: FxHashMap<ActivityId, Vec<FaultId>>,
}

impl std::ops::Index<FaultId> for Faults {
    type Output = FaultKind;

    fn index(&self, id: FaultId) -> &FaultKind {
        &self.kinds[id.0 as usize]
    }
}

impl FaultKind {
    /// The local name, for people.
    pub fn label(&self) -> &str {
        self.name.as_ref().map_or("partnerFault", |name| &name.local)
    }

    /// Whether `exitOnStandardFault` applies to it.
    pub fn exits(&self) -> bool {
        self.name.as_ref().is_some_and(QName::exits)
    }

    /// In 1.1 the type is that of a variable that is declared outside the catch.
    fn of(process: &Process, catch: &Catch) -> FaultKind {
        let data = catch.variable.as_ref().map(|variable| Payload::of(process, catch.body, &variable.name));
        FaultKind { name: catch.fault.clone(), data: data.unwrap_or(Payload::Nothing) }
    }
}

impl Payload {
    /// The data in the variable that this name means at an activity.
    fn of(process: &Process, at: ActivityId, name: &str) -> Payload {
        let variable = declaration(process, at, name).map(|found| found.variable);
        Payload::Data(variable.and_then(|variable| Some((variable.sort, variable.declared_as.clone()?))))
    }
}

fn listed(table: &FxHashMap<ActivityId, Vec<FaultId>>, id: ActivityId) -> &[FaultId] {
    table.get(&id).map_or(&[], Vec::as_slice)
}

fn union(mut lists: Vec<Shared>) -> Shared {
    lists.retain(|list| !list.is_empty());
    lists.dedup_by(|one, other| Rc::ptr_eq(one, other));
    match &lists[..] {
        [] => Shared::default(),
        [only] => only.clone(),
        _ => distinct(lists.iter().flat_map(|list| list.iter().copied())).into(),
    }
}

impl Faults {
    pub const JOIN_FAILURE: FaultId = FaultId(0);
    pub const COMPLETION_FAILURE: FaultId = FaultId(1);
    pub const REPEATED_COMPENSATION: FaultId = FaultId(2);

    pub(super) fn new(process: &Process, plans: &Plans, partners: Partners, risks: Risks) -> Faults {
        let standard = |local| FaultKind { name: Some(QName::standard(local)), data: Payload::Nothing };
        let mut faults = Faults {
            kinds: ["joinFailure", "completionConditionFailure", "repeatedCompensation"].map(standard).into(),
            version: process.version,
            message_elements: process.message_elements.clone(),
            catching: FxHashMap::default(),
            wanted: FxHashMap::default(),
            own: FxHashMap::default(),
            risks,
            standard: Vec::new(),
            leaving: vec![Shared::default(); process.activities.len()],
            arriving: FxHashMap::default(),
            taken: FxHashMap::default(),
            undoing: FxHashMap::default(),
            undoing_children: FxHashMap::default(),
        };
        let mut of_invokes = FxHashMap::<Vec<ActivityId>, Shared>::default();
        for id in process.ids() {
            process.scope(id).inspect(|scope| faults.add_catches(process, scope));
            let own = match &process[id].kind {
                Kind::Invoke(_) if partners != Partners::Answer => {
                    let known = of_invokes.entry(catching_scopes(process, id, partners));
                    known.or_insert_with_key(|scopes| faults.number(partners_kinds(process, scopes))).clone()
                }
                _ => faults.number(own_kind(process, id)),
            };
            faults.own.extend((!own.is_empty()).then_some((id, own)));
        }
        for call in repetition::repeating_calls(process, plans) {
            faults.own.insert(call, [Faults::REPEATED_COMPENSATION].into());
        }
        // These come last, so that the others have the same numbers in both models.
        for fault in Standard::ALL {
            faults.standard.push(FaultId(faults.kinds.insert_full(standard(fault.name())).0 as u32));
        }
        faults.follow(process, plans, Process::ROOT);
        faults
    }

    pub fn count(&self) -> u32 {
        self.kinds.len() as u32
    }

    pub fn standard(&self, fault: Standard) -> FaultId {
        self.standard[fault as usize]
    }

    /// The name of every fault, for people.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.kinds.iter().map(FaultKind::label)
    }

    /// Whether the precise model has faults of the activity that the control model lacks.
    pub fn is_at_risk(&self, id: ActivityId) -> bool {
        self.risks.contains_key(&id)
    }

    fn risked_by(&self, id: ActivityId) -> Vec<FaultId> {
        self.risks.get(&id).into_iter().flatten().map(|&fault| self.standard(fault)).collect()
    }

    /// The fault of a `throw`, or those with which an `invoke` may fail after its event.
    /// For a `compensate` that may come to a handler for the second time, `repeatedCompensation`.
    pub fn raised_by(&self, id: ActivityId) -> &[FaultId] {
        self.own.get(&id).map_or(&[], |own| own)
    }

    /// The fault that a catch is written for.
    pub fn named_by(&self, catch: &Catch) -> Option<FaultId> {
        self.wanted.get(&catch.body).copied()
    }

    /// The faults that can leave the activity. Every branch counts, whatever its condition.
    pub fn leaving(&self, id: ActivityId) -> &[FaultId] {
        &self.leaving[id.0 as usize]
    }

    /// The faults that can arise in the scope's body and event handlers.
    pub fn arriving(&self, scope: ActivityId) -> &[FaultId] {
        listed(&self.arriving, scope)
    }

    /// The faults that this fault handler can be given.
    pub fn taken_by(&self, handler: ActivityId) -> &[FaultId] {
        listed(&self.taken, handler)
    }

    /// The faults that compensating one of the scope's children, or all of them, can raise.
    pub fn of_compensating(&self, scope: ActivityId, target: Option<ActivityId>) -> &[FaultId] {
        target.map_or(listed(&self.undoing_children, scope), |target| listed(&self.undoing, target))
    }

    fn add_catches(&mut self, process: &Process, scope: &Scope) {
        for (position, catch) in scope.catches.iter().enumerate() {
            let kind = self.kinds.insert_full(FaultKind::of(process, catch)).0;
            self.wanted.insert(catch.body, FaultId(kind as u32));
            self.catching.entry((scope.body, catch.fault.clone())).or_default().push(position);
        }
    }

    /// The handler that takes the fault (WS-BPEL 2.0, 12.5), or None for the default one.
    pub fn handler(&self, scope: &Scope, fault: FaultId) -> Option<ActivityId> {
        let names = [None, self[fault].name.clone()].into_iter();
        let positions = names.filter_map(|name| self.catching.get(&(scope.body, name))).flatten();
        let suiting = positions
            .map(|&position| &scope.catches[position])
            .filter_map(|catch| Some((self.suitability(catch, fault)?, catch.body)));
        let best = suiting.filter(|(suitability, _)| *suitability != Suitability::Unlikely).min();
        best.map(|(_, body)| body).or(scope.catch_all)
    }

    /// Whether only a WSDL file could tell if the catch takes the fault.
    pub fn is_in_doubt(&self, catch: &Catch, fault: FaultId) -> bool {
        matches!(self.suitability(catch, fault), Some(Suitability::Likely | Suitability::Unlikely))
    }

    fn suitability(&self, catch: &Catch, fault: FaultId) -> Option<Suitability> {
        let fault = &self[fault];
        if catch.fault.is_some() && catch.fault != fault.name {
            return None;
        }
        catches::suitability(&self[self.named_by(catch)?], fault, self.version, &self.message_elements)
    }

    fn number(&mut self, kinds: impl IntoIterator<Item = FaultKind>) -> Shared {
        distinct(kinds.into_iter().map(|kind| FaultId(self.kinds.insert_full(kind).0 as u32))).into()
    }

    fn follow(&mut self, process: &Process, plans: &Plans, id: ActivityId) {
        let handler = || enclosing_handler(process, id);
        let mut more = self.risked_by(id);
        let mut lists = Vec::from_iter(self.own.get(&id).cloned());
        match &process[id].kind {
            Kind::Scope(scope) => lists.push(self.follow_scope(process, plans, id, scope)),
            Kind::Rethrow => {
                let handler = handler().filter(|handler| handler.kind == Handler::Fault);
                more.extend(handler.iter().flat_map(|handler| self.taken_by(handler.body)));
            }
            Kind::Compensate(target) => {
                more.extend(
                    handler().iter().flat_map(|handler| self.of_compensating(handler.scope, *target)),
                );
            }
            _ => lists.push(self.follow_all(process, plans, process.children(id))),
        }
        let may_fail = |join: &&Join| !join.suppress && join.condition != Formula::Constant(true);
        more.extend(process[id].join.as_ref().filter(may_fail).map(|_| Faults::JOIN_FAILURE));
        lists.push(distinct(more).into());
        self.leaving[id.0 as usize] = union(lists);
    }

    fn follow_all(
        &mut self,
        process: &Process,
        plans: &Plans,
        ids: impl IntoIterator<Item = ActivityId>,
    ) -> Shared {
        let mut lists = Vec::new();
        for id in ids {
            self.follow(process, plans, id);
            lists.push(self.leaving[id.0 as usize].clone());
        }
        union(lists)
    }

    fn follow_scope(&mut self, process: &Process, plans: &Plans, id: ActivityId, scope: &Scope) -> Shared {
        let mut arriving = self.follow_all(process, plans, active_parts(scope)).to_vec();
        arriving.extend(self.risked_by(id));
        let children = distinct(
            plans.of(id).scopes().into_iter().flat_map(|child| listed(&self.undoing, child)).copied(),
        );
        let mut leaving = Vec::new();
        for &fault in &arriving {
            match self.handler(scope, fault) {
                _ if scope.exit_on_standard_fault && self[fault].exits() => {}
                Some(handler) => self.taken.entry(handler).or_default().push(fault),
                None => leaving.extend(children.iter().chain([&fault])),
            }
        }
        self.arriving.insert(id, arriving);
        self.undoing_children.insert(id, children.clone());
        let of_handlers = self.follow_all(process, plans, scope.fault_handlers());
        self.follow_all(process, plans, scope.termination);
        let own = self.follow_all(process, plans, scope.compensation);
        let undoing = if scope.compensation.is_some() { own.to_vec() } else { children };
        self.undoing.insert(id, [undoing, self.risked_by(id)].concat());
        union(vec![distinct(leaving).into(), of_handlers])
    }
}

/// The scopes around an invoke whose catches say how its partner may fail.
fn catching_scopes(process: &Process, id: ActivityId, partners: Partners) -> Vec<ActivityId> {
    let counts = |&part: &ActivityId| {
        partners == Partners::FailWithAny || super::handler_kind(process, part).is_none()
    };
    let around = process.ancestors(id).filter(counts).filter_map(|part| process[part].parent);
    around.filter(|&id| process.scope(id).is_some_and(|scope| !scope.catches.is_empty())).collect()
}

fn partners_kinds(process: &Process, scopes: &[ActivityId]) -> Vec<FaultKind> {
    let unnamed = FaultKind { name: None, data: Payload::Nothing };
    let catches = scopes.iter().filter_map(|&id| process.scope(id)).flat_map(|scope| &scope.catches);
    catches.map(|catch| FaultKind::of(process, catch)).chain([unnamed]).collect()
}

fn own_kind(process: &Process, id: ActivityId) -> Option<FaultKind> {
    match &process[id].kind {
        Kind::Throw { fault, variable } => {
            let data = variable.as_ref().map_or(Payload::Nothing, |name| Payload::of(process, id, name));
            Some(FaultKind { name: Some(fault.clone()), data })
        }
        Kind::ForEach(each)
            if each.completion.as_ref().is_some_and(|completion| completion.successful_only) =>
        {
            Some(FaultKind {
                name: Some(QName::standard("completionConditionFailure")),
                data: Payload::Nothing,
            })
        }
        _ => None,
    }
}
