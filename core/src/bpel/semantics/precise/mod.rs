//! The precise model: the same control flow, with open requests and the data that the process itself decides.
//!
//! [`Precise`] is what can be worked out before a run. [`Knowledge`] is the part of a state that changes, and
//! [`Known`] answers the questions of the control flow from the two.

mod cells;
mod compile;
mod delicate;
mod entangled;
mod exchanges;
mod knowledge;
mod known;
mod loops;
mod requests;
mod risks;
mod terms;
#[cfg(test)]
mod tests;
mod tracking;
mod values;

pub use entangled::Use;
pub use exchanges::Site;
pub use knowledge::{Knowledge, Mishap};
pub(super) use known::Known;
pub use loops::{MAX_PARALLEL_ROUNDS, MAX_ROUNDS};
pub use risks::{DataFaults, Trust, can_fail_on_data};

use super::Move;
use crate::bpel::facts::{Facts, Partners};
use crate::bpel::syntax::{ActivityId, Process};
use crate::model::Options;
use compile::Code;
use delicate::Delicate;
use exchanges::Exchanges;
use risks::Guards;
use rustc_hash::{FxHashMap, FxHashSet};
use tracking::Tracking;

pub struct Precise {
    code: Code,
    tracking: Tracking,
    exchanges: Exchanges,
    guards: Guards,
    /// The scopes of which each run has something of its own. The others share the frame around them.
    framed: FxHashSet<ActivityId>,
    delicate: Delicate,
    /// The activities that open or answer a request while another thread may do so for the same operation.
    sharing_requests: FxHashMap<ActivityId, Vec<Use>>,
    has_contested_receive: bool,
}

impl Precise {
    /// The tables of a process, and its facts with the faults that this model adds.
    pub fn new(
        process: &Process,
        options: &Options,
        data_faults: DataFaults,
        partners: Partners,
        trust: &Trust,
    ) -> (Precise, Facts) {
        let mut code = Code::new(process);
        let tracking = Tracking::new(process, &mut code);
        let exchanges = Exchanges::new(process);
        let guards = Guards::new(process, data_faults);
        let facts =
            Facts::with_risks(process, options, partners, guards.risks(process, &code, &exchanges, trust));

        let mut framed = exchanges.scopes.clone();
        framed.extend(tracking.owners(&code));
        framed.extend(loops::owners(process, &facts));
        let delicate = Delicate::new(process, &facts, &code, &tracking, &exchanges);
        let sharing_requests = entangled::activities(process, &exchanges);
        let has_contested_receive = exchanges.ports.values().any(|port| port.is_contested);
        (
            Precise {
                code,
                tracking,
                exchanges,
                guards,
                framed,
                delicate,
                sharing_requests,
                has_contested_receive,
            },
            facts,
        )
    }

    /// Whether the order of a silent move of the activity and another thread's move can matter,
    /// although it does not when nothing is known of data and requests.
    pub fn is_delicate(&self, id: ActivityId) -> bool {
        self.delicate.contains(id)
    }

    /// The same for the move with which a scope starts, which looks for no open request.
    pub fn has_delicate_start(&self, scope: ActivityId) -> bool {
        self.delicate.racing.contains_key(&scope) || self.delicate.contesting.contains(&scope)
    }

    /// The same for a write, where it matters only how runs end.
    pub fn is_delicate_write(&self, id: ActivityId) -> bool {
        self.has_delicate_start(id) || (self.is_delicate(id) && !self.delicate.unread.contains(&id))
    }

    /// Whether another receive may be waiting for the message that the move takes.
    pub fn is_contested(&self, taken: &Move) -> bool {
        taken.site().and_then(|site| self.exchanges.ports.get(&site)).is_some_and(|port| port.is_contested)
    }

    /// The known values and the open requests, for people.
    pub fn describe(&self, process: &Process, knowledge: &Knowledge) -> Vec<String> {
        let cells = &self.code.cells;
        let values = knowledge.frames.iter().flat_map(|frame| &frame.values);
        let values = values.filter(|&(&cell, _)| !cells.is_private(cell));
        let values = values.map(|(&cell, stored)| format!("{} = {}", cells.name(cell), stored.text.trim()));
        let open = knowledge.unanswered().filter_map(|site| site.message(process));
        values.chain(open.map(|message| format!("the caller of {} waits", message.operation))).collect()
    }
}

/// The nearest scope around an activity.
fn scope_around(process: &Process, id: ActivityId) -> ActivityId {
    process.ancestors(id).skip(1).find(|&id| process.scope(id).is_some()).unwrap_or(Process::ROOT)
}
