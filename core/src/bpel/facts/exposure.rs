//! Which activities can be stopped from outside while they run. The others need no means of interruption.

use super::faults::Faults;
use super::plan::Plans;
use super::{enclosing_handler, ending_handlers};
use crate::bpel::syntax::{ActivityId, Kind, Process, Trigger};

pub(super) struct Exposure {
    pub activity: Vec<bool>,
    /// For a scope: the compensation handlers of its children.
    pub undo: Vec<bool>,
}

struct Walk<'a> {
    process: &'a Process,
    plans: &'a Plans,
    faults: &'a Faults,
    found: Exposure,
}

impl Exposure {
    pub fn new(process: &Process, plans: &Plans, faults: &Faults) -> Exposure {
        let none = vec![false; process.activities.len()];
        let mut walk =
            Walk { process, plans, faults, found: Exposure { activity: none.clone(), undo: none } };
        walk.visit(Process::ROOT, false, false);
        walk.found
    }
}

impl Walk<'_> {
    /// Whether compensating the scope's children can run two handlers at once, at any depth of default handlers.
    fn undoes_concurrently(&self, scope: ActivityId) -> bool {
        let by_default =
            |&id: &ActivityId| self.process.scope(id).is_some_and(|scope| scope.compensation.is_none());
        let plan = self.plans.of(scope);
        plan.is_concurrent()
            || plan.scopes().into_iter().filter(by_default).any(|id| self.undoes_concurrently(id))
    }

    /// `undo` says whether a compensation handler installed here would be exposed.
    fn visit(&mut self, id: ActivityId, exposed: bool, undo: bool) {
        let (process, faults) = (self.process, self.faults);
        let raises = |id: ActivityId| !faults.leaving(id).is_empty();
        self.found.activity[id.0 as usize] = exposed;
        match &process[id].kind {
            Kind::Flow(branches) => {
                let raising = branches.iter().filter(|&&branch| raises(branch)).count();
                for &branch in branches {
                    self.visit(branch, exposed || raising > usize::from(raises(branch)), undo);
                }
            }
            Kind::ForEach(each) => {
                let rivals = each.parallel && (each.completion.is_some() || raises(each.body));
                self.visit(each.body, exposed || rivals, undo);
            }
            Kind::Compensate(_) => {
                if let Some(handler) = enclosing_handler(process, id) {
                    self.found.undo[handler.scope.0 as usize] |= exposed;
                }
            }
            Kind::Scope(scope) => {
                let rivals = !faults.of_compensating(id, None).is_empty() && self.undoes_concurrently(id);
                self.found.undo[id.0 as usize] = rivals || (undo && scope.compensation.is_none());
                ending_handlers(scope).for_each(|handler| self.visit(handler, false, false));
                scope.compensation.iter().for_each(|&handler| self.visit(handler, undo, false));

                let undo = self.found.undo[id.0 as usize];
                let fails = |trigger: &Trigger| raises(trigger.body) || faults.is_at_risk(id);
                let exposed = exposed || scope.events.iter().any(fails);
                self.visit(scope.body, exposed, undo);
                scope
                    .events
                    .iter()
                    .for_each(|trigger| self.visit(trigger.body, exposed || raises(scope.body), undo));
            }
            _ => process.children(id).into_iter().for_each(|child| self.visit(child, exposed, undo)),
        }
    }
}
