//! A scope is compensated at most once. Which `compensate` of a handler gets to do it?

use super::Survey;
use crate::bpel::facts::{self, Enclosing, Facts, Plan};
use crate::bpel::syntax::{ActivityId, Kind, Process};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// None has come before this one.
    First,
    /// An earlier one has.
    Spent,
    /// It depends on the run.
    Contested,
}

/// The `compensate` activities of one handler that have one target, or none.
#[derive(Clone, Copy)]
struct Callers {
    first: ActivityId,
    /// The first is reached through sequences alone, so it runs before all that follow it.
    straight: bool,
    /// There are several, or the one is in a loop.
    many: bool,
}

pub(super) struct Claims {
    callers: FxHashMap<(ActivityId, Option<ActivityId>), Callers>,
    /// The first of any target in each handler.
    earliest: FxHashMap<ActivityId, ActivityId>,
    /// The scope that can compensate each scope.
    owners: FxHashMap<ActivityId, ActivityId>,
}

impl Claims {
    pub fn new(process: &Process, facts: &Facts) -> Claims {
        let children = |owner| facts.plan(owner).scopes().into_iter().map(move |child| (child, owner));
        let owners = process.ids().flat_map(children).collect();
        let mut claims = Claims { callers: FxHashMap::default(), earliest: FxHashMap::default(), owners };
        for id in process.ids() {
            let Kind::Compensate(target) = process[id].kind else { continue };
            let Some(handler) = facts::enclosing_handler(process, id) else { continue };
            let path = || process.ancestors(id).take_while(|&outer| outer != handler.scope);
            let straight = path().all(|outer| {
                process[outer].join.is_none()
                    && (outer == id || matches!(process[outer].kind, Kind::Sequence(_)))
            });
            let many = path().any(|outer| facts::is_repeated(process, outer));
            let entry = claims.callers.entry((handler.body, target));
            entry.and_modify(|callers| callers.many = true).or_insert(Callers { first: id, straight, many });
            claims.earliest.entry(handler.body).or_insert(id);
        }
        claims
    }
}

impl Survey<'_> {
    /// The first `compensate` or `compensateScope` of a handler.
    pub fn first_compensate(&self, handler: ActivityId) -> Option<ActivityId> {
        self.claims.earliest.get(&handler).copied()
    }

    /// The handler around a `compensate` and what it asks for, unless that is nothing.
    pub fn requested(
        &self,
        id: ActivityId,
        target: Option<ActivityId>,
    ) -> Option<(Enclosing, Cow<'_, Plan>)> {
        let handler = facts::enclosing_handler(self.process, id)?;
        if self.claims.callers.get(&(handler.body, None)).is_some_and(|all| all.straight && all.first < id) {
            return None;
        }
        let Some(target) = target else {
            return Some((handler, Cow::Borrowed(self.facts.plan(handler.scope))));
        };
        self.claims.owners.get(&target).filter(|&&owner| owner == handler.scope)?;
        let around = self.process.ancestors(target).take_while(|&outer| outer != handler.scope);
        let plan =
            around.filter_map(|body| self.rounds_of(body)).fold(Plan::Scope(target), |each, rounds| {
                Plan::Rounds { body: rounds.body, parallel: rounds.parallel, each: Box::new(each) }
            });
        Some((handler, Cow::Owned(plan)))
    }

    /// The claim on a scope of the `compensate` that is `id`, in this handler.
    pub fn claim(&self, id: ActivityId, handler: ActivityId, scope: ActivityId) -> Claim {
        let rivals = [None, Some(scope)].map(|target| self.claims.callers.get(&(handler, target)));
        let rivals = || rivals.iter().flatten();
        match rivals().min_by_key(|callers| callers.first) {
            _ if rivals().any(|callers| callers.straight && callers.first < id) => Claim::Spent,
            Some(callers) if callers.straight || (!callers.many && rivals().count() == 1) => Claim::First,
            _ => Claim::Contested,
        }
    }
}
