//! `compensate`, spelled out as one `undo` for each scope.

use super::terms::{after, awaiting, flow, not, read, sequence, when};
use super::{Encoder, Shared};
use crate::bpel::facts::Plan;
use crate::bpel::syntax::ActivityId;
use crate::bpel0::syntax::{Activity, Expression, Name};
use crate::encode::sagas::Claim;

struct Call {
    /// A `compensate`, or the scope whose default handler this is.
    at: ActivityId,
    /// The body of a handler that is written out.
    handler: Option<ActivityId>,
    /// The assignment that claims, in one step, the scopes that another `compensate` may have taken.
    claims: Vec<(Name, Expression)>,
}

impl Encoder<'_> {
    pub(super) fn compensate(&mut self, at: ActivityId, target: Option<ActivityId>) -> Activity {
        let Some((handler, plan)) = self.survey.requested(at, target) else { return Activity::Skip };
        let mut call = Call { at, handler: Some(handler.body), claims: Vec::new() };
        let Some(undos) = self.undos(&plan, &mut call) else { return Activity::Skip };
        if self.context.sees != Some(handler.scope) {
            self.survey.gap(
                at,
                "hides a handler's closures from the scopes inside it, so this `undo` finds nothing.",
            );
        }
        after((!call.claims.is_empty()).then_some(Activity::Assign(call.claims)), undos)
    }

    pub(super) fn by_default(&mut self, at: ActivityId) -> Option<Activity> {
        self.undos(self.survey.facts.plan(at), &mut Call { at, handler: None, claims: Vec::new() })
    }

    fn undos(&mut self, plan: &Plan, call: &mut Call) -> Option<Activity> {
        let (parts, at_once): (Vec<_>, _) = match plan {
            _ if !self.survey.has_room(call.at, 1) => return None,
            Plan::Scope(id) => return self.undo(*id, call),
            Plan::Ordered(parts) => return Some(self.ordered(parts, call)),
            Plan::Series(parts) | Plan::Parallel(parts) => {
                let undos = parts.iter().filter_map(|part| self.undos(part, call));
                (undos.collect(), matches!(plan, Plan::Parallel(_)))
            }
            Plan::Rounds { body, parallel, each } => {
                let Some(&copies) = self.copied.get(body) else { return self.undos(each, call) };
                let round = |copy| self.in_copy(*body, copy, |encoder| encoder.undos(each, call));
                ((0..copies).rev().filter_map(round).collect(), *parallel)
            }
        };
        (!parts.is_empty()).then(|| if at_once { flow(Vec::new(), parts) } else { sequence(parts) })
    }

    /// `undo` leaves the closure in place, but BPEL compensates a scope only once.
    fn undo(&mut self, id: ActivityId, call: &mut Call) -> Option<Activity> {
        let undo = Activity::Undo(self.name(Shared::Scope(id)));
        match call.handler.map_or(Claim::First, |handler| self.survey.claim(call.at, handler, id)) {
            Claim::First => Some(undo),
            Claim::Spent => None,
            Claim::Contested => {
                let undone = self.name(Shared::Undone(id));
                let due = self.fresh(&format!("due_{}", self.survey.title(id)));
                call.claims.extend([(due.clone(), not(read(&undone))), (undone, Expression::TRUE)]);
                Some(when(read(&due), undo))
            }
        }
    }

    /// The order that links gave the scopes is reversed with links.
    fn ordered(&mut self, parts: &[(Plan, Vec<usize>)], call: &mut Call) -> Activity {
        let mut ends: Vec<Option<Name>> = vec![None; parts.len()];
        for &earlier in parts.iter().flat_map(|(_, waits)| waits) {
            let title = self.survey.title(parts[earlier].0.activity());
            ends[earlier].get_or_insert_with(|| self.fresh(&format!("after_{title}")));
        }
        let mut branches = Vec::new();
        for ((part, waits), end) in parts.iter().zip(&ends) {
            let waits: Vec<Name> = waits.iter().filter_map(|&earlier| ends[earlier].clone()).collect();
            let undo = awaiting(&waits, sequence(self.undos(part, call)));
            branches.push(match end {
                Some(end) => Activity::Links(undo.into(), vec![(end.clone(), Expression::TRUE)]),
                None => undo,
            });
        }
        flow(ends.into_iter().flatten().collect(), branches)
    }
}
