//! Activities that no run starts, and compensation handlers that no run calls.

use super::{describe, search, wander::wander};
use crate::analysis::findings::{FindingKind, Found};
use crate::bpel::Machine;
use crate::bpel::facts::Partners;
use crate::bpel::semantics::{DataFaults, Detail, may_start};
use crate::bpel::syntax::{ActivityId, Process, QName};
use crate::graph::{Explorer, Search, StateId};
use crate::model::{Limit, Meter, Options, Status};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

/// The activities that no step has started so far.
pub struct Started {
    missing: Rc<RefCell<BTreeSet<ActivityId>>>,
}

impl Started {
    pub fn new(process: &Process) -> Started {
        Started { missing: Rc::new(RefCell::new(process.ids().collect())) }
    }

    pub fn watch(&self, machine: Machine) -> Machine {
        let missing = self.missing.clone();
        machine.watched_by(move |step| {
            for (id, _) in step.record.observed.iter().filter(|(_, status)| *status == Status::Running) {
                missing.borrow_mut().remove(id);
            }
        })
    }

    /// After a complete search. A handler that is there for a fault is not dead code, so what is still missing is
    /// looked for again with partners and data that may fail. Where the bound has held counters back, their values
    /// prove nothing, so that search is in the control model.
    pub async fn unreached(
        &self,
        process: &Rc<Process>,
        options: &Options,
        rests_on_bound: bool,
        meter: &Meter,
    ) -> Result<Vec<Found>, Limit> {
        let excused: Vec<_> =
            process.ids().filter(|&id| process.ancestors(id).any(|id| is_excused(process, id))).collect();
        excused.iter().for_each(|id| _ = self.missing.borrow_mut().remove(id));
        let lenient = Options { partner_faults: true, precise: !rests_on_bound, ..*options };
        let detail = Detail {
            data_faults: DataFaults::Handled,
            partners: Some(Partners::FailWithCatchable),
            ..Detail::default()
        };
        if !self.missing.borrow().is_empty() {
            let machine = || self.watch(Machine::with_detail(process.clone(), &lenient, detail));
            let mut twin = machine();
            // What the text alone rules out need not be searched for.
            let possible = may_start(process, twin.facts());
            let (sought, impossible): (BTreeSet<_>, BTreeSet<_>) =
                self.missing.take().into_iter().partition(|id| possible.contains(id));
            self.missing.replace(sought);
            wander(&twin, process.activities.len(), || self.missing.borrow().len(), meter).await;
            let mut explorer = search::watching(machine(), &mut twin, Vec::new(), options.max_states);
            if self.is_sought_in_vain(&mut explorer, meter).await?
                && !search::ignores_nothing(&explorer, &twin, meter).await
            {
                explorer = Explorer::new(Box::new(machine()), Search::Reduced, options.max_states);
                self.is_sought_in_vain(&mut explorer, meter).await?;
            }
            self.missing.borrow_mut().extend(impossible);
        }
        let missing = self.missing.borrow();
        let outermost = missing
            .iter()
            .filter_map(|&id| Some((id, process[id].parent.filter(|it| !missing.contains(it))?)));
        Ok(outermost.map(|(id, parent)| finding(process, id, parent)).collect())
    }

    /// Searches until nothing is missing, depth first, since a handler runs late.
    async fn is_sought_in_vain(&self, explorer: &mut Explorer, meter: &Meter) -> Result<bool, Limit> {
        let mut pending = vec![0];
        while let Some(state) = pending.pop().filter(|_| !self.missing.borrow().is_empty()) {
            let known = explorer.graph().len() as StateId;
            explorer.expand(state, meter).await;
            explorer.graph().limit.map_or(Ok(()), Err)?;
            pending.extend(known..explorer.graph().len() as StateId);
        }
        Ok(!self.missing.borrow().is_empty())
    }
}

/// A handler that something other than the control flow can start: a fault from data, or the engine itself.
fn is_excused(process: &Process, id: ActivityId) -> bool {
    let Some((parent, scope)) = process[id].parent.and_then(|parent| Some((parent, process.scope(parent)?)))
    else {
        return false;
    };
    let from_data = |fault: &QName| fault.namespace == QName::STANDARD && fault.local != "joinFailure";
    scope.catch_all == Some(id)
        || (scope.termination == Some(id) && process.written_termination(scope).is_none())
        || scope.catch_with(id).is_some_and(|catch| catch.fault.as_ref().is_some_and(from_data))
        || (parent == Process::ROOT && scope.compensation == Some(id))
}

fn finding(process: &Process, id: ActivityId, parent: ActivityId) -> Found {
    let scope = process.scope(parent);
    let owner = process.title(parent).map_or(String::new(), |title| format!(" of `{title}`"));
    let catch = scope.and_then(|scope| scope.catch_with(id));
    let (kind, what) = match scope {
        Some(scope) if scope.compensation == Some(id) => {
            (FindingKind::NeverCompensated, format!("the compensation handler{owner} can never be called"))
        }
        Some(scope) if scope.termination == Some(id) => {
            (FindingKind::NeverRuns, format!("the termination handler{owner} can never run"))
        }
        _ if catch.is_some() => (FindingKind::NeverRuns, "no fault can reach this `catch`".into()),
        _ => (FindingKind::NeverRuns, format!("{} can never run", describe(process, id))),
    };
    let span = catch.map_or(process[id].span, |catch| catch.span);
    Found { kind, span, message: format!("{what}, even if partners fail"), run: None }
}
