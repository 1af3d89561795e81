//! BPEL4WS 1.1's `repeatedCompensation`. One message says, for each cell of a scope, which handler a
//! `compensate` has called from it. A `compensate` that finds one there throws.

use super::terms::{guard, new, protected, receive, send, signal, sum, test};
use super::{Encoder, Shared};
use crate::bpel::facts::{Faults, Plan};
use crate::bpel::syntax::ActivityId;
use crate::webpi::syntax::{Name, Process};

/// A cell, and the target of the `compensate`s that empty it. Without a target, they are those of all children.
type Watched = (Option<ActivityId>, Name);

impl Encoder<'_> {
    fn watched(&mut self, owner: ActivityId) -> Vec<Watched> {
        let plan = self.facts.plan(owner);
        let targeted = self.targets(owner).into_iter().map(|target| (Some(target), plan.only(target)));
        let plans: Vec<(_, Plan)> = targeted.chain([(None, plan.clone())]).collect();
        let units =
            plans.iter().flat_map(|(target, plan)| plan.units().into_iter().map(|unit| (*target, unit)));
        units.map(|(target, unit)| (target, self.cell(unit, target))).collect()
    }

    /// Declares the message of a scope, if it needs one.
    pub(super) fn declare_called(&mut self, owner: ActivityId, term: Process) -> Process {
        if !self.facts.may_repeat_compensation(owner) {
            return term;
        }
        let called = self.name(Shared::Called(owner));
        let count = self.watched(owner).len();
        new([&called], send(&called, vec![&self.nobody; count]) | term)
    }

    /// Goes on with `run`, unless a handler that it wants has been called before.
    pub(super) fn unless_called(
        &mut self,
        owner: ActivityId,
        target: Option<ActivityId>,
        call: ActivityId,
        run: Process,
    ) -> Process {
        if !self.facts.may_repeat_compensation(owner) {
            return run;
        }
        let called = self.name(Shared::Called(owner));
        let [first, again] = self.fresh(["first", "again"]);
        let watched = self.watched(owner);
        let before: Vec<Name> = watched.iter().map(|_| self.definitions.fresh("was")).collect();
        let wanted: Vec<usize> =
            (0..watched.len()).filter(|&it| target.is_none() || watched[it].0 == target).collect();
        let mut after = before.clone();
        wanted.iter().for_each(|&index| after[index] = self.definitions.fresh("undo"));

        let noted = self.nest(&wanted, send(&called, &after) | signal(&first), |_, &index, rest| {
            let cell = &watched[index].1;
            receive(cell, [&after[index]], send(cell, [&after[index]]) | rest)
        });
        if self.facts.faults.raised_by(call).is_empty() {
            let go_on = sum([guard(&first, [], run)]);
            return receive(&called, &before, new([&first], protected(noted) | go_on));
        }
        let checked = self.nest(&wanted, noted, |this, &index, rest| {
            test(&before[index], &this.nobody, rest, send(&called, &before) | signal(&again))
        });
        let throw = self.catcher.clone().throw(&self.name(Shared::Fault(Faults::REPEATED_COMPENSATION)));
        let go_on = sum([guard(&first, [], run), guard(&again, [], throw)]);
        receive(&called, &before, new([&first, &again], protected(checked) | go_on))
    }
}
