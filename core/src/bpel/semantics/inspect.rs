//! A look inside the machine, for findings.

use super::machine::{pack, unpack};
use super::state::{Phase, Thread};
use super::{Machine, Step};
use crate::bpel::facts::FaultId;
use crate::bpel::syntax::ActivityId;
use crate::model::Semantics;

/// Why a run that has stopped did not complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    Fault(FaultId),
    /// This activity still waits for a link.
    Waiting(ActivityId),
}

/// None also for an endless loop that only the bound has stopped.
pub fn cause(state: &[u32]) -> Option<Cause> {
    fn waiting(thread: &Thread) -> Option<ActivityId> {
        if thread.phase == Phase::Joining { Some(thread.at) } else { thread.inner.iter().find_map(waiting) }
    }
    let instance = unpack(state);
    let is_cut_short =
        |thread: &Thread| matches!(thread.phase, Phase::Loop { .. }) && thread.inner.is_empty();
    match instance.fault() {
        Some(fault) => Some(Cause::Fault(FaultId(fault.0))),
        None if instance.root.any(&is_cut_short) => None,
        None => waiting(&instance.root).map(Cause::Waiting),
    }
}

impl Machine {
    pub fn watched_by(mut self, watcher: impl Fn(&Step) + 'static) -> Machine {
        self.watcher = Some(Box::new(watcher));
        self
    }

    /// The steps of the run with these positions.
    pub fn run(&mut self, positions: &[u32]) -> impl Iterator<Item = Step> {
        let mut state = self.initial();
        positions.iter().map_while(move |&position| {
            let step = self.detailed_steps(&state).into_iter().nth(position as usize)?;
            state = pack(&step.target);
            Some(step)
        })
    }
}
