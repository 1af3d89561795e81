//! The standard faults that data can cause. One is explored only where a handler names it.

use super::cells::Reading;
use super::compile::{Code, Moment, Source};
use super::exchanges::{Exchanges, Site};
use super::scope_around;
use super::terms::Term;
use crate::bpel::data_syntax::{Assignment, MessageData, Payload, Spec};
use crate::bpel::facts::{self, Handler, Risks, Standard};
use crate::bpel::syntax::{ActivityId, Condition, Kind, On, Process, Scope, Version};
use crate::model::distinct;
use Standard::*;
use rustc_hash::FxHashSet;

/// What evaluating an expression can raise.
pub const EVALUATION: &[Standard] = &[
    UninitializedVariable,
    Selection,
    SubLanguage,
    InvalidExpressionValue,
    XsltInvalidSource,
    XsltStylesheetNotFound,
];

/// What breaks the rules for requests and replies. The text alone seldom shows that an activity keeps them.
pub const BREACHES: &[Standard] = &[MissingRequest, ConflictingRequest, MissingReply];

/// The activities that are taken to keep the rules for requests. A reduced search leaves out more orders if it need not
/// fear their faults. It still finds the first breach of a run, but nothing after that is complete.
#[derive(Clone, Debug, Default)]
pub enum Trust {
    #[default]
    Nobody,
    AllBut(FxHashSet<ActivityId>),
}

impl Trust {
    pub fn covers(&self, id: ActivityId) -> bool {
        matches!(self, Trust::AllBut(suspects) if !suspects.contains(&id))
    }
}

/// Where a fault of data is explored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DataFaults {
    /// Where a `catch` names it.
    #[default]
    Named,
    /// Also where a `catchAll` would take it.
    Handled,
}

#[derive(Clone, Copy, Default)]
struct Set(u32);

/// What the handlers around an activity are written for.
#[derive(Clone, Copy, Default)]
struct Guard {
    explored: Set,
    /// The faults that reach a `catch` with their name, before any `catchAll` that keeps them.
    caught: Set,
}

pub struct Guards(Vec<Guard>);

impl Set {
    const ALL: Set = Set(u32::MAX);

    fn has(self, fault: Standard) -> bool {
        self.0 >> fault as u32 & 1 == 1
    }

    fn with(self, other: Set) -> Set {
        Set(self.0 | other.0)
    }

    /// In 2.0, a `catch` with a variable takes only a fault with data, and these have none.
    fn named_by(scope: &Scope, version: Version) -> Set {
        let catches = scope.catches.iter().filter(|catch| catch.variable.is_none() || version == Version::V1);
        let named = catches.filter_map(|catch| Standard::of(catch.fault.as_ref()?));
        Set(named.fold(0, |set, fault| set | 1 << fault as u32))
    }
}

impl Guards {
    pub fn new(process: &Process, data_faults: DataFaults) -> Guards {
        let rethrows = process.ids().filter(|&id| matches!(process[id].kind, Kind::Rethrow));
        let rethrowing: FxHashSet<_> =
            rethrows.filter_map(|id| facts::enclosing_handler(process, id)).map(|it| it.body).collect();
        let around_compensate = named_around_compensate(process);
        let mut guards = vec![Guard::default(); process.activities.len()];
        for id in process.ids() {
            let outside = guards[id.0 as usize];
            let inside = process.scope(id).map_or(outside, |scope| {
                let named = Set::named_by(scope, process.version);
                let takes_all = scope.catch_all.is_some() && data_faults == DataFaults::Handled;
                let keeps_all = scope.catch_all.is_some_and(|body| !rethrowing.contains(&body));
                Guard {
                    explored: if takes_all { Set::ALL } else { outside.explored.with(named) },
                    caught: if keeps_all { named } else { outside.caught.with(named) },
                }
            });
            for child in process.children(id) {
                guards[child.0 as usize] = match facts::handler_kind(process, child) {
                    None => inside,
                    Some(Handler::Fault) => outside,
                    Some(Handler::Termination) => Guard::default(),
                    // It is called from a handler of the scope around its own.
                    Some(Handler::Compensation) => {
                        let caller = guards[scope_around(process, id).0 as usize];
                        Guard {
                            explored: caller.explored.with(around_compensate),
                            caught: caller.caught.with(around_compensate),
                        }
                    }
                };
            }
        }
        Guards(guards)
    }

    pub fn explores(&self, at: ActivityId, fault: Standard) -> bool {
        self.0[at.0 as usize].explored.has(fault)
    }

    pub fn explores_any(&self, at: ActivityId) -> bool {
        self.0[at.0 as usize].explored.0 != 0
    }

    pub fn catches_by_name(&self, at: ActivityId, fault: Standard) -> bool {
        self.0[at.0 as usize].caught.has(fault)
    }

    /// At least all that each activity raises in the precise model.
    pub fn risks(&self, process: &Process, code: &Code, exchanges: &Exchanges, trust: &Trust) -> Risks {
        let mut risks = Risks::default();
        let mut add = |at, fault| {
            if !(BREACHES.contains(&fault) && trust.covers(at)) {
                risks.entry(at).or_default().push(fault);
            }
        };
        for id in process.ids() {
            let is_explored = |fault| self.explores(id, fault) || self.explores(process.inside(id), fault);
            let is_harmless =
                matches!(&process[id].kind, Kind::Assign(copies) if is_harmless(code, id, copies));
            let has_conditions = process.conditions(id).any(|it| matches!(it, Condition::Depends(_)));
            if has_conditions || (can_fail_on_data(process, id) && !is_harmless) {
                let faults = Standard::ALL.iter().copied().filter(|fault| fault.depends_on_data());
                faults.filter(|&fault| is_explored(fault)).for_each(|fault| add(id, fault));
            }
            if matches!(process[id].kind, Kind::ForEach(_)) {
                add(id, InvalidExpressionValue);
                add(id, InvalidBranchCondition);
            }
            if exchanges.checked.contains(&id) {
                add(id, MissingReply);
            }
        }
        for (&Site { at, .. }, port) in &exchanges.ports {
            let is_reply = matches!(process[at].kind, Kind::Reply { .. });
            let possible = [
                (MissingRequest, is_reply),
                (ConflictingRequest, port.is_request),
                (ConflictingReceive, port.is_contested),
                (AmbiguousReceive, port.is_contested),
            ];
            possible.into_iter().filter(|it| it.1).for_each(|(fault, _)| add(at, fault));
        }
        risks.values_mut().for_each(|faults| *faults = distinct(std::mem::take(faults)));
        risks
    }
}

/// What is named by the scopes that lie inside a handler, around a `compensate`.
fn named_around_compensate(process: &Process) -> Set {
    let calls = process.ids().filter(|&id| matches!(process[id].kind, Kind::Compensate(_)));
    let around = calls.flat_map(|call| {
        let owner = facts::enclosing_handler(process, call).map(|handler| handler.scope);
        process.ancestors(call).take_while(move |&id| owner.is_some_and(|owner| owner != id))
    });
    let scopes = around.filter_map(|id| process.scope(id));
    scopes.fold(Set::default(), |set, scope| set.with(Set::named_by(scope, process.version)))
}

/// Whether every copy of an activity puts a constant into the whole of a variable of a simple type.
pub(super) fn is_harmless(code: &Code, at: ActivityId, written: &[Assignment]) -> bool {
    let is_checked = written.iter().any(|copy| copy.validate || copy.keep_name);
    !is_checked
        && code.copies(Moment::Perform(at)).iter().all(|copy| {
            let is_constant = |term: &Term| term.is_followed() && term.cells().is_empty();
            let is_simple = |cell| matches!(code.cells.reading(cell), Reading::Simple(_));
            matches!(&copy.source, Source::Term(term) if is_constant(term))
                && copy.target.is_some_and(is_simple)
        })
}

/// Whether something other than its conditions can make the activity raise a fault of data.
pub fn can_fail_on_data(process: &Process, id: ActivityId) -> bool {
    let by_trigger = process.triggers(id).iter().any(|trigger| match &trigger.on {
        On::Message(message) => !of_receiving(&message.data).is_empty(),
        On::Alarm { .. } => true,
    });
    let by_answer =
        matches!(&process[id].kind, Kind::Invoke(message) if !of_receiving(&message.data).is_empty());
    by_trigger
        || by_answer
        || !of_step(process, id).is_empty()
        || matches!(process[id].kind, Kind::ForEach(_) | Kind::Wait(_))
}

/// What an activity can raise in its own step. An invoke or a reply has then sent nothing.
pub(super) fn of_step(process: &Process, id: ActivityId) -> Vec<Standard> {
    match &process[id].kind {
        Kind::Assign(assignments) => distinct(assignments.iter().flat_map(of_copy)),
        Kind::Opaque if process.is_validation(id) => vec![InvalidVariables, UninitializedVariable],
        Kind::Opaque => Standard::ALL.iter().copied().filter(|fault| fault.depends_on_data()).collect(),
        Kind::Receive(message) => of_receiving(&message.data),
        Kind::Reply { message, .. } => of_sending(&message.data),
        Kind::Invoke(message) => {
            let scopes = process.ancestors(id).filter_map(|id| process.scope(id));
            let mut links = scopes.flat_map(|scope| &scope.declarations.partner_links);
            let link = links.find(|link| link.name == message.partner_link);
            let may_be_unset = link.is_some_and(|link| link.initialize == Some(false));
            of_sending(&message.data)
                .into_iter()
                .chain(may_be_unset.then_some(UninitializedPartnerRole))
                .collect()
        }
        Kind::Throw { variable: Some(_), .. } => vec![UninitializedVariable],
        Kind::Scope(scope) if scope.declarations.variables.iter().any(|it| it.initial.is_some()) => {
            vec![ScopeInitialization]
        }
        _ => Vec::new(),
    }
}

fn of_copy(copy: &Assignment) -> Vec<Standard> {
    let mut faults = [EVALUATION, &[MismatchedAssignment]].concat();
    faults.extend(copy.validate.then_some(InvalidVariables));
    faults.extend(matches!(copy.from, Spec::PartnerLink { .. }).then_some(UninitializedPartnerRole));
    faults.extend(matches!(copy.to, Spec::PartnerLink { .. }).then_some(UnsupportedReference));
    faults
}

fn of_sending(data: &MessageData) -> Vec<Standard> {
    let Payload { variable, parts } = &data.sent;
    let reads = variable.is_some() || !parts.is_empty();
    of_correlating(data).iter().copied().chain(reads.then_some(UninitializedVariable)).collect()
}

pub(super) fn of_receiving(data: &MessageData) -> Vec<Standard> {
    let selects = !data.received.parts.is_empty();
    distinct(of_correlating(data).iter().copied().chain(selects.then_some(Selection)))
}

fn of_correlating(data: &MessageData) -> &'static [Standard] {
    if data.correlations.is_empty() { &[] } else { &[CorrelationViolation, Selection] }
}
