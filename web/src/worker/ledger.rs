//! The page's record of what the worker has been asked, and its judgement of whether the worker is alive.

use super::{JobId, Order};
use amends_core::api::Request;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Seconds of silence that are borne from a worker that is starting, or in one turn of a wanted job.
const PATIENCE_WITH_WORK: u32 = 30;
/// From a worker that is between turns.
const PATIENCE_WITH_REST: u32 = 5;
/// From a worker that is in a turn of a job that nobody wants any more.
const PATIENCE_WITH_STALE_WORK: u32 = 2;
/// A worker that has had a search of so many states holds memory that is worth giving back.
const HEAVY: u64 = 50_000;

pub struct Entry<L> {
    pub request: Rc<Request>,
    pub listener: L,
    pub paused: bool,
    pub states: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Activity {
    #[default]
    Starting,
    Resting,
    Working(JobId),
}

pub struct Ledger<L> {
    pub jobs: BTreeMap<JobId, Entry<L>>,
    /// The most states that a job of this worker has had.
    most_states: u64,
    activity: Activity,
    silent_seconds: u32,
}

impl<L> Default for Ledger<L> {
    fn default() -> Self {
        Ledger { jobs: BTreeMap::new(), most_states: 0, activity: Activity::Starting, silent_seconds: 0 }
    }
}

impl<L> Ledger<L> {
    pub fn add(&mut self, id: JobId, request: Rc<Request>, listener: L) {
        self.jobs.insert(id, Entry { request, listener, paused: false, states: 0 });
    }

    pub fn count(&mut self, id: JobId, states: u64) {
        self.jobs.entry(id).and_modify(|job| job.states = states);
        self.most_states = self.most_states.max(states);
    }

    pub fn is_heavy(&self) -> bool {
        self.most_states > HEAVY
    }

    /// The jobs are now those of a new worker.
    pub fn start_afresh(&mut self) {
        self.most_states = 0;
        self.heard(Activity::Starting);
    }

    /// A verdict that takes turns with another search. Of several, it is the one that loses least by starting again.
    pub fn crowded_verdict(&self) -> Option<JobId> {
        let searches = || self.jobs.iter().filter(|(_, job)| job.states > 0 && !job.paused);
        let verdicts = searches().filter(|(_, job)| matches!(*job.request, Request::Agree(_)));
        verdicts.min_by_key(|(_, job)| job.states).map(|(&id, _)| id).filter(|_| searches().count() > 1)
    }

    pub fn heard(&mut self, activity: Activity) {
        (self.activity, self.silent_seconds) = (activity, 0);
    }

    /// Whether the worker is busy with a job that was cancelled.
    pub fn is_on_stale_work(&self) -> bool {
        matches!(self.activity, Activity::Working(id) if !self.jobs.contains_key(&id))
    }

    /// Counts a second, and says whether the worker should be given up.
    pub fn is_overdue_after_a_second(&mut self) -> bool {
        let waiting = self.jobs.values().any(|job| !job.paused);
        self.silent_seconds = if waiting { self.silent_seconds + 1 } else { 0 };
        self.silent_seconds
            > match self.activity {
                Activity::Resting => PATIENCE_WITH_REST,
                _ if self.is_on_stale_work() => PATIENCE_WITH_STALE_WORK,
                _ => PATIENCE_WITH_WORK,
            }
    }

    /// Takes out the jobs that must not be tried again on a new worker: the one that it died of, or all of
    /// them if it never started.
    pub fn bury(&mut self) -> Vec<L> {
        let lost = match self.activity {
            Activity::Starting => std::mem::take(&mut self.jobs).into_values().collect(),
            Activity::Working(id) => self.jobs.remove(&id).into_iter().collect(),
            Activity::Resting => Vec::new(),
        };
        self.heard(Activity::Starting);
        lost.into_iter().map(|job: Entry<L>| job.listener).collect()
    }

    /// What a new worker must be told.
    pub fn orders(&self) -> impl Iterator<Item = Order> {
        self.jobs.iter().flat_map(|(&id, job)| {
            std::iter::once(Order::Start(id, job.request.clone()))
                .chain(job.paused.then_some(Order::Pause(id)))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use amends_core::api::{Agree, Check, Language, Subject};

    fn ledger(activity: Activity) -> Ledger<&'static str> {
        let mut ledger = Ledger::default();
        for (id, name) in (1..).zip(["first", "second"]) {
            ledger.add(id, Rc::new(Check::new(Subject::new(name, Language::Ccsp)).into()), name);
        }
        ledger.heard(activity);
        ledger
    }

    fn seconds_until_overdue(mut ledger: Ledger<&str>) -> Option<u32> {
        (0..100).find(|_| ledger.is_overdue_after_a_second())
    }

    #[test]
    fn only_the_job_that_killed_the_worker_is_lost() {
        let mut ledger = ledger(Activity::Working(1));
        assert_eq!(ledger.bury(), ["first"]);
        assert!(matches!(ledger.orders().collect::<Vec<_>>()[..], [Order::Start(2, _)]));
    }

    #[test]
    fn a_worker_that_cannot_start_is_not_started_again_and_again() {
        let mut ledger = ledger(Activity::Starting);
        assert_eq!(ledger.bury(), ["first", "second"]);
        assert_eq!(ledger.orders().count(), 0);
    }

    #[test]
    fn patience_depends_on_what_the_worker_is_doing() {
        let patience = |activity| seconds_until_overdue(ledger(activity));
        assert_eq!(patience(Activity::Working(1)), Some(PATIENCE_WITH_WORK));
        assert_eq!(patience(Activity::Working(7)), Some(PATIENCE_WITH_STALE_WORK));
        assert_eq!(patience(Activity::Resting), Some(PATIENCE_WITH_REST));
    }

    #[test]
    fn only_a_verdict_that_shares_its_worker_with_another_search_wants_one_of_its_own() {
        let mut ledger = ledger(Activity::Resting);
        for id in [3, 4] {
            ledger.add(id, Rc::new(Agree::new(Subject::new("<empty/>", Language::Bpel)).into()), "verdict");
        }
        ledger.count(3, 900);
        assert_eq!(ledger.crowded_verdict(), None);
        ledger.count(1, 10);
        assert_eq!(ledger.crowded_verdict(), Some(3));
        ledger.count(4, 200);
        assert_eq!(ledger.crowded_verdict(), Some(4));
    }

    #[test]
    fn a_worker_stays_heavy_after_its_large_search_has_gone() {
        let mut ledger = ledger(Activity::Resting);
        ledger.count(1, HEAVY + 1);
        ledger.jobs.clear();
        assert!(ledger.is_heavy());
        ledger.start_afresh();
        assert!(!ledger.is_heavy());
    }

    #[test]
    fn silence_is_fine_while_every_job_is_paused() {
        let mut ledger = ledger(Activity::Resting);
        ledger.jobs.values_mut().for_each(|job| job.paused = true);
        assert_eq!(seconds_until_overdue(ledger), None);
    }
}
