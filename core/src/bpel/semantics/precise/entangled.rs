//! The moves that depend on another thread's in the precise model, though they do not in the control model.

use super::Precise;
use super::exchanges::{Exchanges, Site};
use crate::bpel::facts;
use crate::bpel::semantics::{Action, Move};
use crate::bpel::syntax::{Kind, Process};
use rustc_hash::{FxHashMap, FxHashSet};

/// The operations of which two threads may open or answer a request at the same time.
pub fn operations(process: &Process, exchanges: &Exchanges) -> FxHashSet<usize> {
    let mut sites = FxHashMap::<usize, Vec<Site>>::default();
    let mut requests = FxHashSet::default();
    for (&site, port) in &exchanges.ports {
        sites.entry(port.operation).or_default().push(site);
        requests.extend((port.is_request || site.is_reply(process)).then_some(port.operation));
    }
    requests.retain(|operation| may_meet(process, &sites[operation]));
    requests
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
    /// Whether the move's order with another thread's move can matter to data or to requests.
    pub fn is_entangled(&self, process: &Process, taken: &Move) -> bool {
        let at = taken.place.at;
        let port = taken.site().and_then(|site| self.exchanges.ports.get(&site));
        // A fault starts a handler, which may begin with a contested receive.
        let may_strike = match taken.action {
            Action::Perform => matches!(process[at].kind, Kind::Throw { .. } | Kind::Rethrow),
            action => action == Action::Raise,
        };
        self.is_delicate(at)
            || port.is_some_and(|port| port.is_contested || self.shared_operations.contains(&port.operation))
            || (may_strike && self.has_contested_receive)
    }
}
