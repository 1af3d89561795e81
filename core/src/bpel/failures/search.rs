//! The runs in which one site fails: all that can end differently, or those of one schedule.
//!
//! Under a schedule, a few of the runs that meet at a decision go on as they are. Beyond those, a run goes on only if
//! it has something that none of them has, or lacks something that all have. So subsets of branches are not listed.

use super::independence::Independence;
use super::ledger::{Failure, Ledger};
use super::run::{Branching, Goal, Run};
use super::schedule::{Schedule, is_endless};
use crate::analysis::components::components;
use crate::bpel::semantics::{Action, Choice, Machine, Move, State};
use crate::bpel::syntax::{ActivityId, Process};
use crate::model::{Limit, Meter};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};

/// The most runs that may wait to be followed. Each holds a whole state and its past.
const MAX_WAITING: usize = 20_000;

/// Which runs are followed.
#[derive(Clone, Copy)]
pub enum Breadth<'a> {
    /// Those of the schedule. So many go on from a decision whatever they have.
    Scheduled { width: usize },
    /// Every branch, and every order of moves that depend on each other, until so much work is done.
    Exhaustive { independence: &'a Independence<'a>, budget: usize },
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Feature {
    Way(ActivityId, u32),
    Done(ActivityId),
    Called(ActivityId, bool),
    Open(ActivityId, Option<u32>),
    Handler(ActivityId),
}

/// The runs that have gone on from one decision.
#[derive(Default)]
struct Meeting {
    runs: usize,
    in_some: BTreeSet<Feature>,
    in_all: BTreeSet<Feature>,
}

/// A decision, the how-manieth visit to it this is, and the failures so far.
type Point = (ActivityId, u32, bool, Option<Failure>);

#[derive(Default)]
pub struct Searched {
    /// The runs that met the goal. One that has not ended goes on for ever.
    pub runs: Vec<Run>,
    /// The activities that have taken a step. In a search for a failure, only those after it count.
    pub reached: FxHashSet<ActivityId>,
    /// Some combination of branches was not followed.
    pub is_sample: bool,
    /// Another fault or an `exit` was made to wait for the failure to reach its handler.
    pub has_held_back: bool,
    pub work: usize,
    pub limit: Option<Limit>,
}

/// A run that has failed, at a decision where it can only begin another round of a loop.
struct Lap {
    at: ActivityId,
    /// The loops say that they never end.
    is_endless: bool,
    run: Run,
}

pub struct Search<'a> {
    machine: &'a Machine,
    process: &'a Process,
    schedule: Schedule<'a>,
    goal: Goal<'a>,
    breadth: Breadth<'a>,
    /// The number of each decision that a run has come to, by the hash of its state and its ledger.
    seen: FxHashMap<u64, usize>,
    /// For each decision, those that come next.
    next: Vec<Vec<usize>>,
    meetings: FxHashMap<Point, Meeting>,
    waiting: BTreeMap<(u32, usize), (State, Run)>,
    numbered: usize,
    /// By the number of their decision.
    laps: FxHashMap<usize, Lap>,
    found: Searched,
}

impl<'a> Search<'a> {
    pub fn new(machine: &'a Machine, schedule: Schedule<'a>, goal: Goal<'a>, breadth: Breadth<'a>) -> Self {
        Search {
            machine,
            process: machine.process(),
            schedule,
            goal,
            breadth,
            seen: FxHashMap::default(),
            next: Vec::new(),
            meetings: FxHashMap::default(),
            waiting: BTreeMap::new(),
            numbered: 0,
            laps: FxHashMap::default(),
            found: Searched::default(),
        }
    }

    pub async fn run(mut self, max_states: u32, meter: &Meter) -> Searched {
        self.wait(self.machine.start(), Run::default());
        while let Some((_, (state, run))) = self.waiting.pop_first() {
            self.follow(state, run, meter).await;
            let is_spent = match self.breadth {
                Breadth::Scheduled { .. } => false,
                Breadth::Exhaustive { budget, .. } => self.found.work > budget && !self.waiting.is_empty(),
            };
            if is_spent || self.seen.len() > max_states as usize || self.waiting.len() > MAX_WAITING {
                self.found.limit = Some(Limit::States);
                break;
            }
        }
        self.add_endless_runs();
        Searched { has_held_back: self.schedule.has_held_back(), ..self.found }
    }

    /// A run goes on for ever at a loop that says so, or at the outermost loop of a circle that has no way out.
    fn add_endless_runs(&mut self) {
        let mut laps = std::mem::take(&mut self.laps);
        if laps.is_empty() {
            return;
        }
        for component in components(&self.next) {
            let inside: FxHashSet<usize> = component.iter().copied().collect();
            let targets = || component.iter().flat_map(|&decision| &self.next[decision]);
            if !targets().any(|target| inside.contains(target)) {
                continue;
            }
            let is_trap = self.found.limit.is_none() && targets().all(|target| inside.contains(target));
            let mut own: Vec<Lap> = component.iter().filter_map(|decision| laps.remove(decision)).collect();
            let needs_other = is_trap && !own.iter().any(|lap| lap.is_endless);
            let outermost = own.iter().map(|lap| lap.at).min().filter(|_| needs_other);
            own.retain(|lap| lap.is_endless || Some(lap.at) == outermost);
            self.found.runs.extend(own.into_iter().map(|lap| lap.run));
        }
    }

    fn wait(&mut self, state: State, mut run: Run) {
        if matches!(self.breadth, Breadth::Exhaustive { .. }) {
            run.branching = Branching::default();
        }
        self.numbered += 1;
        self.waiting.insert((run.branching.switches, self.numbered), (state, run));
    }

    async fn spend(&mut self, work: usize, meter: &Meter) {
        self.found.work += work;
        meter.spend(work).await;
    }

    /// Takes the run up to its next decision, and leaves the ways from there waiting.
    async fn follow(&mut self, mut state: State, mut run: Run, meter: &Meter) {
        let (machine, process, goal) = (self.machine, self.process, self.goal);
        let mut moves = Vec::new();
        loop {
            machine.list_moves(&state, &mut moves);
            self.spend(100 + 2 * moves.len(), meter).await;
            if goal.has_arrived(&run, &moves) {
                self.waiting.clear();
                return self.found.runs.push(run);
            }
            if moves.is_empty() {
                return self.finish(&state, run);
            }
            let chosen = self.choose(&state, &moves, &mut run);
            let first = &moves[chosen[0]];
            if run.ledger.has_failed || matches!(goal, Goal::Arrival(..)) {
                self.found.reached.extend(chosen.iter().map(|&index| moves[index].place.at));
            }
            if chosen.len() == 1 && machine.is_plain(first) && !goal.may_fail(process, &run.ledger, first) {
                let step = machine.plain_step(state, first);
                goal.note(process, &mut run, &step, Choice::new(chosen[0], 0));
                state = step.target;
                continue;
            }
            let successors = |run: &Run| -> Vec<(State, Run)> {
                let of_move = |&index: &usize| goal.successors(machine, &state, run, (index, &moves[index]));
                chosen.iter().flat_map(of_move).collect()
            };
            let work = 200 + 40 * moves.len();
            self.spend(work, meter).await;
            let is_pending = matches!(goal, Goal::Failure { .. }) && !run.ledger.has_failed;
            if is_pending && !machine.may_reach(&state, goal.site()) {
                return self.finish(&state, run);
            }
            let is_single = chosen.len() == 1 && first.action != Action::Test;
            let mut early = is_single.then(|| successors(&run));
            if let Some(only) = early.take_if(|next| next.len() == 1).and_then(|mut next| next.pop()) {
                (state, run) = only;
                continue;
            }
            let Some(decision) = self.admit(&state, &run, &moves, &chosen) else { return };
            let next = early.unwrap_or_else(|| successors(&run));
            self.spend(next.len() * work, meter).await;
            meter.add_states(next.len());
            for (state, mut run) in next {
                run.last_decision = Some(decision);
                *run.branching.visits.entry(first.place.at).or_default() += 1;
                self.wait(state, run);
            }
            return;
        }
    }

    fn choose(&self, state: &State, moves: &[Move], run: &mut Run) -> Vec<usize> {
        match self.breadth {
            Breadth::Scheduled { .. } => self.schedule.choose(state, moves, &run.ledger, &mut run.holding),
            Breadth::Exhaustive { independence, .. } => {
                let is_private = |taken: &Move| independence.is_private(state, taken, run);
                self.schedule.exhaust(state, moves, &run.ledger, is_private)
            }
        }
    }

    fn finish(&mut self, state: &State, mut run: Run) {
        self.arrive(&run, self.next.len());
        self.next.push(Vec::new());
        run.end = state.end();
        run.uncaught = self.machine.uncaught(state);
        self.found.runs.extend(run.ledger.has_failed.then_some(run));
    }

    fn arrive(&mut self, run: &Run, decision: usize) {
        run.last_decision.into_iter().for_each(|last| self.next[last].push(decision));
    }

    /// The number of this decision, if the run is worth following from it.
    fn admit(&mut self, state: &State, run: &Run, moves: &[Move], chosen: &[usize]) -> Option<usize> {
        let mut hasher = DefaultHasher::new();
        (state.pack(), &run.ledger, chosen).hash(&mut hasher);
        if matches!(self.breadth, Breadth::Exhaustive { .. }) {
            // So no circle of decisions holds the first test of a loop, which is taken alone.
            run.loops.hash(&mut hasher);
        }
        let decision = *self.seen.entry(hasher.finish()).or_insert(self.next.len());
        self.arrive(run, decision);
        if decision < self.next.len() {
            return None;
        }
        self.next.push(Vec::new());

        let at = moves[chosen[0]].place.at;
        let tried = || chosen.iter().map(|&index| &moves[index]);
        if run.ledger.has_failed && tried().all(|taken| taken.action == Action::Test) {
            let is_endless = tried().all(|taken| is_endless(self.process, taken.place.at));
            self.laps.insert(decision, Lap { at, is_endless, run: run.clone() });
        }
        let Breadth::Scheduled { width } = self.breadth else { return Some(decision) };
        let visits = run.branching.visits.get(&at).copied().unwrap_or_default();
        let meeting = self.meetings.entry((at, visits, run.ledger.has_failed, run.ledger.second));
        let is_admitted = meeting.or_default().admits(features(run), width);
        self.found.is_sample |= !is_admitted;
        is_admitted.then_some(decision)
    }
}

impl Meeting {
    fn admits(&mut self, features: BTreeSet<Feature>, width: usize) -> bool {
        let is_new = !features.is_subset(&self.in_some) || !self.in_all.is_subset(&features);
        if self.runs >= width && !is_new {
            return false;
        }
        self.in_all = if self.runs == 0 { features.clone() } else { &self.in_all & &features };
        self.in_some.extend(features);
        self.runs += 1;
        true
    }
}

fn features(run: &Run) -> BTreeSet<Feature> {
    let Ledger { done, called, open, handlers, .. } = &run.ledger;
    let mut features: BTreeSet<_> =
        run.branching.ways.iter().map(|&(at, way)| Feature::Way(at, way)).collect();
    features.extend(done.keys().map(|&scope| Feature::Done(scope)));
    features.extend(called.iter().map(|&(scope, has_finished)| Feature::Called(scope, has_finished)));
    features.extend(open.iter().map(|(request, _)| Feature::Open(request.at, request.branch)));
    features.extend(handlers.iter().map(|&handler| Feature::Handler(handler)));
    features
}
