//! If this fails, what is undone? Runs of the precise model, chosen so that their number stays small.
//!
//! A few schedules give every outcome where branches only race with the failure. Where they also depend on each other,
//! an exhaustive search follows. If that runs out of its share of the work, the row says that it may lack something.

mod independence;
mod ledger;
mod order;
mod outcomes;
mod run;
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
use super::facts;
use super::findings::{self, Guesses};
use super::races::{self, Races};
use super::semantics::Choice;
use super::syntax::{ActivityId, Kind, Process};
use crate::analysis::findings::Shown;
use crate::model::{Ending, Limit, Meter, Options, Semantics};
use independence::{Hazards, Independence};
use run::{Goal, Run};
use rustc_hash::FxHashSet;
use schedule::{Direction, Schedule};
use search::{Breadth, Search, Searched};
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

const NARROW: Breadth = Breadth::Scheduled { width: 16 };
/// For the further search for a site that has not been reached.
const WIDE: Breadth = Breadth::Scheduled { width: 256 };

/// The work that the exhaustive searches of one table may do, for each state that the options allow.
const WORK_PER_STATE: u64 = 96;
/// One search may do this share of the work that is left. If that is too little, half of the rest is given up.
const SHARE: u64 = 8;
/// It may do this share of all the work in any case, so that a few large rows do not cut the small ones.
const LEAST_SHARE: u64 = 1024;

pub struct Analysis {
    pub machine: Machine,
    /// What the searches so far have had to guess.
    pub guesses: Guesses,
    races: Races,
    hazards: Hazards,
    max_states: u32,
    /// The activities that make the order of branches matter.
    sensitive: Vec<ActivityId>,
    has_branches: bool,
    reached: OnceCell<FxHashSet<ActivityId>>,
    reached_after_failure: RefCell<FxHashSet<ActivityId>>,
    work_left: Cell<u64>,
}

/// What follows the failure of one site. It has no outcome if no run reaches the site.
pub struct Row {
    pub outcomes: Vec<Outcome>,
    /// No order of the branches and no combination of them has another outcome.
    pub is_complete: bool,
    /// Another fault or an `exit` could have overtaken the failure.
    pub has_held_back: bool,
    pub limit: Option<Limit>,
}

impl Analysis {
    pub fn new(process: &Rc<Process>, options: &Options) -> Analysis {
        let races = Races::new(process);
        let guesses = Guesses::default();
        let machine = guesses.watch(Machine::new(process.clone(), &Analysis::options(options)));
        let hazards = Hazards::new(&machine);
        Analysis {
            sensitive: process.ids().filter(|&id| hazards.is_order_sensitive(&machine, id)).collect(),
            machine,
            guesses,
            hazards,
            has_branches: process.ids().any(|id| races::has_rivals(process, id)),
            races,
            reached: OnceCell::new(),
            reached_after_failure: RefCell::default(),
            work_left: Cell::new(u64::from(options.max_states) * WORK_PER_STATE),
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
        let goal = Goal::Failure { site, second };
        let mut searches = self.both_ways(goal, NARROW, meter).await;
        let mut is_complete = !searches.iter().any(|it| it.is_sample) && !self.has_entangled_branches(goal);
        let mut exhausted = Vec::new();
        if !is_complete {
            exhausted = self.exhaust(goal, meter).await;
            is_complete = exhausted.iter().all(|it| it.limit.is_none());
        }
        let is_unreached = searches.iter().chain(&exhausted).all(|it| it.runs.is_empty());
        if is_unreached && !is_complete && self.is_reached_widely(site.at, meter).await {
            searches = self.both_ways(goal, WIDE, meter).await;
        }
        let limit = searches.iter().find_map(|it| it.limit).filter(|_| !is_complete).or(self.machine.limit());
        searches.append(&mut exhausted);
        self.reached_after_failure.borrow_mut().extend(searches.iter().flat_map(|it| &it.reached));
        let has_held_back = searches.iter().any(|it| it.has_held_back);
        let mut runs = searches.into_iter().map(|it| it.runs);
        let forward = runs.next().unwrap_or_default();
        let others: Vec<Run> = runs.flatten().collect();
        let outcomes = outcomes::outcomes(self.machine.process(), site, &forward, &others);
        Row { outcomes, is_complete: is_complete && limit.is_none(), has_held_back, limit }
    }

    /// Whether the activity has run after the failure of one of the rows so far.
    pub fn follows_a_failure(&self, id: ActivityId) -> bool {
        self.reached_after_failure.borrow().contains(&id)
    }

    /// Whether branches do more to each other than be stopped by the site.
    fn has_entangled_branches(&self, goal: Goal) -> bool {
        let (process, site) = (self.machine.process(), goal.site());
        let is_only_thrown = matches!(process[site].kind, Kind::Throw { .. })
            && process[site].join.is_none()
            && !self.machine.is_delicate(site)
            && !facts::is_repeated(process, site);
        let fails_twice = matches!(goal, Goal::Failure { second: true, .. });
        let repeats = process.ids().any(|id| self.machine.facts().may_repeat_compensation(id));
        let has_others = self.sensitive.iter().any(|&id| id != site || !is_only_thrown);
        self.has_branches && (has_others || fails_twice || repeats)
    }

    /// The search in the order of the document, and the reverse one if it may show more.
    async fn both_ways(&self, goal: Goal<'_>, breadth: Breadth<'_>, meter: &Meter) -> Vec<Searched> {
        let mut searches = vec![self.search(goal, Direction::Forward, breadth, meter).await];
        let has_order = self.has_branches && self.undoes_several(goal, &searches[0].runs);
        let is_wanted = match breadth {
            Breadth::Scheduled { .. } => has_order || self.has_entangled_branches(goal),
            Breadth::Exhaustive { .. } => has_order && searches[0].limit.is_none(),
        };
        if is_wanted {
            searches.push(self.search(goal, Direction::Mirrored, breadth, meter).await);
        }
        searches
    }

    /// Whether some outcome of these runs has undos to put in order.
    fn undoes_several(&self, goal: Goal, runs: &[Run]) -> bool {
        let Goal::Failure { site, .. } = goal else { return false };
        let outcomes = outcomes::outcomes(self.machine.process(), site, runs, &[]);
        outcomes.iter().any(|outcome| outcome.undone.always.len() > 1)
    }

    async fn exhaust(&self, goal: Goal<'_>, meter: &Meter) -> Vec<Searched> {
        let independence = Independence::new(&self.machine, &self.hazards, goal);
        let least = u64::from(self.max_states) * WORK_PER_STATE / LEAST_SHARE;
        let share = least.max(self.work_left.get() / SHARE);
        let budget = usize::try_from(share).unwrap_or(usize::MAX);
        let searches =
            self.both_ways(goal, Breadth::Exhaustive { independence: &independence, budget }, meter).await;
        let work: u64 = searches.iter().map(|it| it.work as u64).sum();
        let is_cut = searches.iter().any(|it| it.limit.is_some());
        let left = self.work_left.get().saturating_sub(work);
        self.work_left.set(if is_cut { left / 2 } else { left });
        searches
    }

    /// One wider search serves all the sites that the usual ones do not reach.
    async fn is_reached_widely(&self, site: ActivityId, meter: &Meter) -> bool {
        if self.reached.get().is_none() {
            let goal = Goal::Arrival(Process::ROOT, &|_| false);
            let searches = self.both_ways(goal, WIDE, meter).await;
            _ = self.reached.set(searches.into_iter().flat_map(|it| it.reached).collect());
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

    async fn search(
        &self,
        goal: Goal<'_>,
        direction: Direction,
        breadth: Breadth<'_>,
        meter: &Meter,
    ) -> Searched {
        let schedule = Schedule::new(&self.machine, &self.races, goal.site(), direction);
        meter.spend(8 * self.machine.process().activities.len()).await;
        Search::new(&self.machine, schedule, goal, breadth).run(self.max_states, meter).await
    }
}
