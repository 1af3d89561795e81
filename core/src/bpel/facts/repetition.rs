//! Where BPEL4WS 1.1 may raise `repeatedCompensation` (13.3.2). In 2.0 a second call does nothing.

use super::plan::Plans;
use super::{enclosing_handler, is_repeated};
use crate::bpel::syntax::{ActivityId, Kind, Process, Version};
use indexmap::IndexMap;

/// The `compensate`s that may call a handler which the same run of their own handler has called before.
pub(super) fn repeating_calls(process: &Process, plans: &Plans) -> Vec<ActivityId> {
    let mut by_handler = IndexMap::<ActivityId, Vec<(ActivityId, Option<ActivityId>)>>::new();
    for id in process.ids().filter(|_| process.version == Version::V1) {
        if let Kind::Compensate(target) = process[id].kind
            && let Some(handler) = enclosing_handler(process, id)
            && target.map_or(!plans.of(handler.scope).is_empty(), |target| plans.is_compensable(target))
        {
            by_handler.entry(handler.body).or_default().push((id, target));
        }
    }
    let mut repeating = Vec::new();
    for (&handler, calls) in &by_handler {
        for &(call, target) in calls {
            let shares = |other: Option<ActivityId>| target.is_none() || other.is_none() || other == target;
            let mut inside = process.ancestors(call).take_while(|&id| id != handler);
            let is_in_loop = inside.any(|id| is_repeated(process, id));
            if is_in_loop
                || calls.iter().any(|&(other, wanted)| shares(wanted) && may_precede(process, other, call))
            {
                repeating.push(call);
            }
        }
    }
    repeating
}

/// Whether one activity can run before another that is not the same, leaving loops aside.
fn may_precede(process: &Process, first: ActivityId, then: ActivityId) -> bool {
    let around: Vec<ActivityId> = process.ancestors(then).collect();
    let common = process.ancestors(first).find(|id| around.contains(id));
    common.is_some_and(|common| match process[common].kind {
        Kind::Sequence(_) => first < then,
        Kind::If { .. } | Kind::Pick(_) => false,
        _ => first != then,
    })
}
