//! The moves that depend on another thread's in the precise model, though they do not in the control model.

use super::Precise;
use super::cells::VariableId;
use super::exchanges::{Exchanges, Site};
use crate::bpel::facts;
use crate::bpel::semantics::{Action, Move};
use crate::bpel::syntax::{ActivityId, Kind, Process};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Use {
    pub(super) shared: Shared,
    pub(super) writes: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shared {
    Variable(VariableId),
    /// The open requests of an operation.
    Requests(usize),
}

impl Use {
    pub fn conflicts_with(self, other: Use) -> bool {
        self.shared == other.shared && (self.writes || other.writes)
    }
}

/// The activities of the operations of which two threads may open or answer a request at the same time.
pub fn activities(process: &Process, exchanges: &Exchanges) -> FxHashMap<ActivityId, Vec<Use>> {
    let mut sites = FxHashMap::<usize, Vec<Site>>::default();
    let mut requests = FxHashSet::default();
    for (&site, port) in &exchanges.ports {
        sites.entry(port.operation).or_default().push(site);
        requests.extend((port.is_request || site.is_reply(process)).then_some(port.operation));
    }
    requests.retain(|operation| may_meet(process, &sites[operation]));
    let mut uses = FxHashMap::<ActivityId, Vec<Use>>::default();
    for operation in requests {
        let used = Use { shared: Shared::Requests(operation), writes: true };
        sites[&operation].iter().for_each(|site| uses.entry(site.at).or_default().push(used));
    }
    uses
}

fn may_meet(process: &Process, sites: &[Site]) -> bool {
    // By fork, the one part of it in which a site has been seen.
    let mut parts = FxHashMap::default();
    sites.iter().any(|site| {
        let is_event = process.scope(site.at).is_some();
        is_event
            || process.ancestors(site.at).any(|part| {
                let fork = process[part].parent.filter(|&parent| facts::is_fork(process, parent));
                facts::runs_side_by_side(process, part)
                    || matches!(facts::handler_kind(process, part), Some(facts::Handler::Compensation))
                    || fork.is_some_and(|fork| *parts.entry(fork).or_insert(part) != part)
            })
    })
}

impl Precise {
    /// What the activity uses that another thread may use too. With a branch, only what that branch or handler does.
    pub fn shared_by(&self, site: Site) -> impl Iterator<Item = Use> {
        let own = self.exchanges.ports.get(&site).filter(|_| site.branch.is_some());
        let is_own =
            move |used: &&Use| own.is_none_or(|port| used.shared == Shared::Requests(port.operation));
        let requests = self.sharing_requests.get(&site.at).into_iter().flatten().filter(is_own);
        self.delicate.racing.get(&site.at).into_iter().flatten().chain(requests).copied()
    }

    /// Whether the move can decide which receives wait for one message. Its order with any other move can then matter.
    pub fn is_contesting(&self, process: &Process, taken: &Move) -> bool {
        let at = taken.place.at;
        // A fault starts a handler, which may begin with a contested receive.
        let may_strike = match taken.action {
            Action::Perform => matches!(process[at].kind, Kind::Throw { .. } | Kind::Rethrow),
            action => action == Action::Raise,
        };
        self.delicate.contesting.contains(&at)
            || self.is_contested(taken)
            || (may_strike && self.has_contested_receive)
    }
}
