//! A look inside the machine, for findings and for the runs that show them.

use super::state::{Phase, Thread};
use super::{Action, Fault, Machine, State, Step};
use crate::bpel::syntax::ActivityId;
use crate::graph::Search;

/// Why a run that has stopped did not complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Fault(Fault),
    /// This activity still waits for a link.
    Waiting(ActivityId),
}

/// None also for an endless loop that only the bound has stopped.
pub fn cause(state: &State) -> Option<Cause> {
    fn waiting(thread: &Thread) -> Option<ActivityId> {
        if thread.phase == Phase::Joining { Some(thread.at) } else { thread.inner.iter().find_map(waiting) }
    }
    let instance = &state.instance;
    let is_cut_short =
        |thread: &Thread| matches!(thread.phase, Phase::Loop { .. }) && thread.inner.is_empty();
    match instance.fault() {
        Some(fault) => Some(Cause::Fault(fault)),
        None if instance.root.any(&is_cut_short) => None,
        None => waiting(&instance.root).map(Cause::Waiting),
    }
}

impl Machine {
    pub fn watched_by(mut self, watcher: impl Fn(&Step) + 'static) -> Machine {
        self.watchers.push(Box::new(watcher));
        self
    }

    /// The steps of the run with these positions.
    pub fn run(&self, positions: &[u32]) -> impl Iterator<Item = Step> {
        let mut state = self.start();
        positions.iter().map_while(move |&position| {
            let step = self.detailed_steps(&state).into_iter().nth(position as usize)?;
            state = step.target.clone();
            Some(step)
        })
    }

    /// The steps that an edge of a search stands for.
    pub fn unfold(&self, from: &State, label: Option<&str>, to: &State, search: Search) -> Option<Vec<Step>> {
        let moves = match search {
            Search::Full => self.moves(from),
            Search::Reduced => self.leading_moves(from),
        };
        let firsts = moves.iter().flat_map(|taken| self.outcomes(from, taken));
        let next =
            |step: &Step| (search == Search::Reduced).then(|| self.forced_step(&step.target)).flatten();
        let firsts = firsts.filter(|step| self.label(step).as_deref() == label);
        let mut ways = firsts.map(|first| Vec::from_iter(std::iter::successors(Some(first), next)));
        ways.find(|steps| steps.last().is_some_and(|last| last.target == *to))
    }

    /// The positions of a run's steps in the lists of next steps.
    pub fn positions(&self, run: &[Step]) -> Option<Vec<u32>> {
        self.retrace(run, |ours, theirs| ours.record == theirs.record && ours.target == theirs.target)
    }

    /// The same for a run of the precise model in the control model, if that has the same run.
    pub fn imitate(&self, precise: &Machine, run: &[Step]) -> Option<Vec<u32>> {
        self.retrace(run, |ours, theirs| {
            let (own, other) = (&ours.record, &theirs.record);
            let own_faults = own.arisen.iter().map(|fault| fault.kind(&self.facts));
            // At the bound, the control model ends a loop without asking its condition.
            (ours.taken.action == Action::Test || own.answers == other.answers)
                && own_faults.eq(other.arisen.iter().map(|fault| fault.kind(&precise.facts)))
                && (&own.observed, own.choice, own.counts, own.delivery)
                    == (&other.observed, other.choice, other.counts, other.delivery)
        })
    }

    fn retrace(&self, run: &[Step], is_alike: impl Fn(&Step, &Step) -> bool) -> Option<Vec<u32>> {
        let mut state = self.start();
        let positions = run.iter().map(|wanted| {
            let (position, step) = {
                let steps = self.moves(&state).into_iter().flat_map(|taken| self.outcomes(&state, &taken));
                (0..)
                    .zip(steps)
                    .find(|(_, step)| step.taken.is_same(&wanted.taken) && is_alike(step, wanted))?
            };
            state = step.target;
            Some(position)
        });
        positions.collect()
    }
}
