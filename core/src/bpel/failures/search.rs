//! The runs in which one site fails, under one schedule.
//!
//! Where runs meet at a decision, a few of them go on as they are. Beyond those, a run goes on only if it has
//! something that none of them has, or lacks something that all have. So subsets of branches are not listed either.

use super::ledger::{Failure, Ledger};
use super::schedule::{Held, Schedule, is_endless};
use crate::bpel::facts::{self, FaultId};
use crate::bpel::semantics::{Action, Choice, Machine, Move, State, Step};
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::model::{Ending, Limit, Meter};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};

/// The most runs that may wait to be followed. Each holds a whole state and its past.
const MAX_WAITING: usize = 20_000;

/// What the search is after.
#[derive(Clone, Copy)]
pub enum Goal<'a> {
    /// The runs in which the site fails, and perhaps an invoke of a handler after it.
    Failure { site: Failure, second: bool },
    /// One run to this activity, at which the ledger passes the test. No partner fails.
    Arrival(ActivityId, &'a dyn Fn(&Ledger) -> bool),
}

#[derive(Clone, Default)]
pub struct Run {
    /// How it has ended, and by which fault.
    pub end: Option<Ending>,
    pub uncaught: Option<FaultId>,
    pub ledger: Ledger,
    pub choices: Vec<Choice>,
    /// The hazards that stopped other branches in it.
    pub hazards: BTreeSet<ActivityId>,
    offered: Vec<Held>,
    /// The ways that it went at decisions.
    ways: BTreeSet<(ActivityId, u32)>,
    visits: BTreeMap<ActivityId, u32>,
    last_way: Option<u32>,
    /// How often it went another way than at the decision before. The steadiest runs differ most, and go first.
    switches: u32,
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
    /// The activities that have taken a step, in a search for an arrival.
    pub reached: FxHashSet<ActivityId>,
    /// Some combination of branches was not followed.
    pub is_sample: bool,
    pub limit: Option<Limit>,
}

pub struct Search<'a> {
    machine: &'a Machine,
    process: &'a Process,
    schedule: Schedule<'a>,
    goal: Goal<'a>,
    /// How many runs go on from a decision whatever they have.
    width: usize,
    seen: FxHashSet<u64>,
    meetings: FxHashMap<Point, Meeting>,
    waiting: BTreeMap<(u32, usize), (State, Run)>,
    numbered: usize,
    /// A run that came back to an earlier state after the failure.
    circling: Option<Run>,
    found: Searched,
}

impl<'a> Search<'a> {
    pub fn new(machine: &'a Machine, schedule: Schedule<'a>, goal: Goal<'a>, width: usize) -> Self {
        Search {
            machine,
            process: machine.process(),
            schedule,
            goal,
            width,
            seen: FxHashSet::default(),
            meetings: FxHashMap::default(),
            waiting: BTreeMap::new(),
            numbered: 0,
            circling: None,
            found: Searched::default(),
        }
    }

    pub async fn run(mut self, max_states: u32, meter: &Meter) -> Searched {
        self.wait(self.machine.start(), Run::default());
        while let Some((_, (state, run))) = self.waiting.pop_first() {
            self.follow(state, run, meter).await;
            if self.seen.len() > max_states as usize || self.waiting.len() > MAX_WAITING {
                self.found.limit = Some(Limit::States);
                break;
            }
        }
        if self.found.runs.is_empty() {
            self.found.runs.extend(self.circling);
        }
        self.found
    }

    fn site(&self) -> ActivityId {
        match self.goal {
            Goal::Failure { site, .. } => site.at,
            Goal::Arrival(at, _) => at,
        }
    }

    fn wait(&mut self, state: State, run: Run) {
        self.numbered += 1;
        self.waiting.insert((run.switches, self.numbered), (state, run));
    }

    /// Takes the run up to its next decision, and leaves the ways from there waiting.
    async fn follow(&mut self, mut state: State, mut run: Run, meter: &Meter) {
        let mut moves = Vec::new();
        loop {
            self.machine.list_moves(&state, &mut moves);
            meter.spend(16 + 2 * moves.len()).await;
            if self.has_arrived(&run, &moves) {
                self.waiting.clear();
                return self.found.runs.push(run);
            }
            if moves.is_empty() {
                run.end = state.end();
                run.uncaught = self.machine.uncaught(&state);
                return self.found.runs.extend(run.ledger.has_failed.then_some(run));
            }
            let chosen = self.schedule.choose(&state, &moves, &run.ledger, &mut run.offered);
            let first = &moves[chosen[0]];
            if matches!(self.goal, Goal::Arrival(..)) {
                self.found.reached.extend(chosen.iter().map(|&index| moves[index].place.at));
            }
            if chosen.len() == 1 && self.machine.is_plain(first) && !self.may_fail(&run.ledger, first) {
                let step = self.machine.plain_step(state, first);
                self.note(&mut run, &step, Choice::new(chosen[0], 0));
                state = step.target;
                continue;
            }
            meter.spend(chosen.len() * (200 + 40 * moves.len())).await;
            let is_loop = chosen.iter().any(|&index| moves[index].action == Action::Test);
            let mut next = self.successors(&state, &run, &moves, &chosen);
            if next.len() == 1 && !is_loop {
                (state, run) = next.remove(0);
                continue;
            }
            if self.admits(&state, &run, &moves, &chosen) {
                meter.add_states(next.len());
                for (state, mut run) in next {
                    *run.visits.entry(first.place.at).or_default() += 1;
                    self.wait(state, run);
                }
            }
            return;
        }
    }

    fn has_arrived(&self, run: &Run, moves: &[Move]) -> bool {
        let Goal::Arrival(at, test) = self.goal else { return false };
        let waits =
            |it: &Move| it.place.at == at && matches!(it.action, Action::Perform | Action::Trigger(_));
        moves.iter().any(waits) && test(&run.ledger)
    }

    fn is_site(&self, ledger: &Ledger, taken: &Move) -> bool {
        let is_failure = matches!(self.goal, Goal::Failure { .. });
        is_failure && !ledger.has_failed && taken.action == Action::Perform && taken.place.at == self.site()
    }

    fn may_fail_second(&self, ledger: &Ledger, taken: &Move) -> bool {
        matches!(self.goal, Goal::Failure { second: true, .. })
            && ledger.has_failed
            && ledger.second.is_none()
            && facts::enclosing_handler(self.process, taken.place.at).is_some()
    }

    fn may_fail(&self, ledger: &Ledger, taken: &Move) -> bool {
        self.is_site(ledger, taken) || self.may_fail_second(ledger, taken)
    }

    fn successors(&self, state: &State, run: &Run, moves: &[Move], chosen: &[usize]) -> Vec<(State, Run)> {
        let mut next = Vec::new();
        for &index in chosen {
            let (taken, id) = (&moves[index], moves[index].place.at);
            let outcomes = self.machine.outcomes(state, taken);
            let has_several = outcomes.len() > 1;
            for (outcome, step) in outcomes.into_iter().enumerate() {
                let Some(mut after) = self.continued(state, run, &step) else { continue };
                match (taken.action, &self.process[id].kind) {
                    (Action::Trigger(branch), Kind::Pick(_)) => after.decide(id, branch as u32),
                    (Action::Perform, Kind::Invoke(_)) => {}
                    _ if has_several => after.decide(id, outcome as u32),
                    _ => {}
                }
                self.note(&mut after, &step, Choice::new(index, outcome));
                next.push((step.target, after));
            }
        }
        next
    }

    /// The run with the failure that this step is, if it is one. None for a step that is not wanted.
    fn continued(&self, state: &State, run: &Run, step: &Step) -> Option<Run> {
        let (taken, at) = (&step.taken, step.taken.place.at);
        let is_site = self.is_site(&run.ledger, taken);
        let is_wanted = matches!(self.goal, Goal::Failure { site, .. } if step.failure() == Some(site.fault));
        let is_thrown = matches!(self.process[at].kind, Kind::Throw { .. });
        let comes_again = || self.process.ancestors(at).any(|id| facts::is_repeated(self.process, id));
        let mut run = match step.failure() {
            _ if is_site && (is_wanted || is_thrown) => run.clone(),
            Some(_) if self.may_fail_second(&run.ledger, taken) => run.clone(),
            None if !is_site || comes_again() => return Some(run.clone()),
            _ => return None,
        };
        if is_site {
            run.ledger.fail(self.process, state, taken);
        } else {
            run.ledger.second = step.failure().map(|fault| Failure { at, fault });
        }
        Some(run)
    }

    fn note(&self, run: &mut Run, step: &Step, choice: Choice) {
        let (taken, id) = (&step.taken, step.taken.place.at);
        let stops_others = match taken.action {
            Action::Raise | Action::Count => true,
            Action::Perform => {
                matches!(self.process[id].kind, Kind::Throw { .. } | Kind::Rethrow | Kind::Exit)
            }
            _ => false,
        };
        run.hazards.extend(stops_others.then_some(id));
        run.choices.push(choice);
        run.ledger.record(self.process, self.site(), step);
    }

    /// Whether the run is worth following from this decision.
    fn admits(&mut self, state: &State, run: &Run, moves: &[Move], chosen: &[usize]) -> bool {
        let mut hasher = DefaultHasher::new();
        (state.pack(), &run.ledger, chosen).hash(&mut hasher);
        let is_loop = |&index: &usize| moves[index].action == Action::Test;
        let is_only_loops = run.ledger.has_failed && chosen.iter().all(is_loop);
        if !self.seen.insert(hasher.finish()) {
            if is_only_loops && chosen.iter().all(|&index| is_endless(self.process, moves[index].place.at)) {
                self.found.runs.push(run.clone());
            } else if is_only_loops && self.circling.is_none() {
                self.circling = Some(run.clone());
            }
            return false;
        }
        let decision = moves[chosen[0]].place.at;
        let visits = run.visits.get(&decision).copied().unwrap_or_default();
        let meeting = self.meetings.entry((decision, visits, run.ledger.has_failed, run.ledger.second));
        let is_admitted = meeting.or_default().admits(run.features(), self.width);
        self.found.is_sample |= !is_admitted;
        is_admitted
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

impl Run {
    fn decide(&mut self, at: ActivityId, way: u32) {
        self.switches += u32::from(self.last_way.is_some_and(|last| last != way));
        self.last_way = Some(way);
        self.ways.insert((at, way));
    }

    fn features(&self) -> BTreeSet<Feature> {
        let Ledger { done, called, open, handlers, .. } = &self.ledger;
        let mut features: BTreeSet<_> = self.ways.iter().map(|&(at, way)| Feature::Way(at, way)).collect();
        features.extend(done.keys().map(|&scope| Feature::Done(scope)));
        features.extend(called.iter().map(|&(scope, has_finished)| Feature::Called(scope, has_finished)));
        features.extend(open.iter().map(|(request, _)| Feature::Open(request.at, request.branch)));
        features.extend(handlers.iter().map(|&handler| Feature::Handler(handler)));
        features
    }
}
