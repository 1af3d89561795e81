//! If this fails, what is undone? Runs of the precise model, chosen so that their number stays small.

mod ledger;
mod order;
mod outcomes;
mod schedule;
mod search;
#[cfg(test)]
mod tests;
mod waits;

pub use ledger::{Answer, Failure, Request};
pub use order::Order;
pub use outcomes::Outcome;
pub use schedule::is_endless;
pub use waits::advice;

use super::Machine;
use super::findings::{self, Guesses};
use super::races::{self, Races};
use super::semantics::Choice;
use super::syntax::{ActivityId, Kind, Process};
use crate::analysis::findings::Shown;
use crate::model::{Ending, Limit, Meter, Options, Semantics};
use rustc_hash::FxHashSet;
use schedule::{Direction, Schedule, is_order_sensitive};
use search::{Goal, Search, Searched};
use std::cell::OnceCell;
use std::rc::Rc;

/// How many runs go on from a decision whatever they have.
pub const WIDTH: usize = 16;
/// The same, in the further search for a site that has not been reached.
const WIDER: usize = 256;

pub struct Analysis {
    pub machine: Machine,
    /// What the searches so far have had to guess.
    pub guesses: Guesses,
    races: Races,
    max_states: u32,
    /// The activities that make the order of branches matter.
    sensitive: Vec<ActivityId>,
    has_branches: bool,
    reached: OnceCell<FxHashSet<ActivityId>>,
}

/// What follows the failure of one site. It has no outcome if no run reaches the site.
pub struct Row {
    pub outcomes: Vec<Outcome>,
    /// Every branch was followed, but not every combination of branches.
    pub is_sample: bool,
    pub limit: Option<Limit>,
}

impl Analysis {
    pub fn new(process: &Rc<Process>, options: &Options) -> Analysis {
        let races = Races::new(process);
        let guesses = Guesses::default();
        Analysis {
            machine: guesses.watch(Machine::new(process.clone(), &Analysis::options(options))),
            guesses,
            sensitive: process.ids().filter(|&id| is_order_sensitive(process, &races, id)).collect(),
            has_branches: process.ids().any(|id| races::has_rivals(process, id)),
            races,
            reached: OnceCell::new(),
            max_states: options.max_states,
        }
    }

    /// The options under which the runs are made, and can be replayed.
    pub fn options(options: &Options) -> Options {
        Options { precise: true, partner_faults: true, ..*options }
    }

    /// Each invoke with each fault that it can end with, and each `throw`.
    pub fn sites(&self) -> Vec<Failure> {
        let (process, faults) = (self.machine.process(), &self.machine.facts().faults);
        let can_fail = |&id: &ActivityId| matches!(process[id].kind, Kind::Invoke(_) | Kind::Throw { .. });
        let sites = |at| faults.raised_by(at).iter().map(move |&fault| Failure { at, fault });
        process.ids().filter(can_fail).flat_map(sites).collect()
    }

    /// With `second`, an invoke in a handler may fail too, once the site has.
    pub async fn row(&self, site: Failure, second: bool, meter: &Meter) -> Row {
        let row = self.row_within(site, second, WIDTH, meter).await;
        if row.outcomes.is_empty() && row.is_sample && self.is_reached_widely(site.at, meter).await {
            return self.row_within(site, second, WIDER, meter).await;
        }
        row
    }

    /// One wider search serves all the sites that the usual ones do not reach.
    async fn is_reached_widely(&self, site: ActivityId, meter: &Meter) -> bool {
        if self.reached.get().is_none() {
            let goal = Goal::Arrival(Process::ROOT, &|_| false);
            let mut reached =
                self.search(Process::ROOT, goal, Direction::Forward, WIDER, meter).await.reached;
            if self.has_branches {
                reached.extend(
                    self.search(Process::ROOT, goal, Direction::Mirrored, WIDER, meter).await.reached,
                );
            }
            _ = self.reached.set(reached);
        }
        self.reached.get().is_some_and(|reached| reached.contains(&site))
    }

    /// One of its runs, for people to read and for the stepper to replay under [`Analysis::options`].
    pub fn shown(&self, run: &[Choice], end: Option<Ending>) -> Shown {
        let (mut shown, mut positions) = (Shown { end, ..Shown::default() }, Vec::new());
        let replayed = self.machine.replay(run, |position, step| {
            positions.push(position);
            findings::tell(&self.machine, step, &mut shown);
        });
        shown.assumed.dedup();
        Shown { precise_steps: replayed.map(|()| positions), ..shown }
    }

    async fn row_within(&self, site: Failure, second: bool, width: usize, meter: &Meter) -> Row {
        let (process, goal) = (self.machine.process(), Goal::Failure { site, second });
        let forward = self.search(site.at, goal, Direction::Forward, width, meter).await;
        let mut outcomes = outcomes::outcomes(process, site, &forward.runs, &[]);
        let has_order = self.has_branches && outcomes.iter().any(|outcome| outcome.undone.always.len() > 1);
        let mut mirrored = Searched::default();
        if has_order || second || self.sensitive.iter().any(|&id| id != site.at) {
            mirrored = self.search(site.at, goal, Direction::Mirrored, width, meter).await;
            outcomes = outcomes::outcomes(process, site, &forward.runs, &mirrored.runs);
        }
        let limit = forward.limit.or(mirrored.limit).or(self.machine.limit());
        Row { outcomes, is_sample: forward.is_sample || mirrored.is_sample, limit }
    }

    async fn search(
        &self,
        site: ActivityId,
        goal: Goal<'_>,
        direction: Direction,
        width: usize,
        meter: &Meter,
    ) -> Searched {
        let schedule = Schedule::new(&self.machine, &self.races, site, direction);
        meter.spend(8 * self.machine.process().activities.len()).await;
        Search::new(&self.machine, schedule, goal, width).run(self.max_states, meter).await
    }
}
