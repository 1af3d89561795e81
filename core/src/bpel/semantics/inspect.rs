//! A look inside the machine, for findings and for the runs that show them.

use super::reduced::Lead;
use super::state::{Phase, Thread};
use super::{Action, Fault, Machine, Move, State, Step};
use crate::bpel::syntax::ActivityId;
use crate::graph::Search;
use crate::model::Options;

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

/// The path in `actual` of the thread that has this path in `searched`, which lacks some branches of flows.
fn same_thread(mut searched: &Thread, mut actual: &Thread, path: &[usize]) -> Option<Vec<usize>> {
    let mut found = Vec::new();
    for &index in path {
        let at = searched.inner[index].at;
        let earlier = searched.inner[..index].iter().filter(|other| other.at == at).count();
        let (position, same) =
            actual.inner.iter().enumerate().filter(|(_, other)| other.at == at).nth(earlier)?;
        found.push(position);
        (searched, actual) = (&searched.inner[index], same);
    }
    Some(found)
}

impl Machine {
    pub fn watched_by(mut self, watcher: impl Fn(&Step) + 'static) -> Machine {
        self.watchers.push(Box::new(watcher));
        self
    }

    /// A machine for the same process, under options that are not those of the precise model.
    pub fn in_control_model(&self, options: &Options) -> Machine {
        Machine::new(self.process.clone(), options)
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

    /// The steps that an edge of a search stands for, taken from the state `actual`. That differs from the state `from`
    /// of the search in the threads that the search has halted.
    pub fn unfold(
        &self,
        actual: &State,
        [from, to]: [&State; 2],
        label: Option<&str>,
        search: Search,
    ) -> Option<Vec<Step>> {
        let Lead { moves, halted } = match search {
            Search::Full => Lead { moves: self.moves(from), halted: None },
            Search::Reduced => self.lead(from),
        };
        let forced = |state: &State| (search == Search::Reduced).then(|| self.forced_step(state)).flatten();
        let way =
            |first: Option<Step>| Vec::from_iter(std::iter::successors(first, |step| forced(&step.target)));
        let arrives = |steps: &[Step], start: &State| steps.last().map_or(start, |last| &last.target) == to;
        if let Some(halted) = halted.filter(|_| label.is_none()) {
            let steps = way(forced(&halted));
            if arrives(&steps, &halted) {
                return self.repeat([actual, &halted], &steps, 0);
            }
        }
        let firsts = moves.iter().flat_map(|taken| self.outcomes(from, taken).into_iter().enumerate());
        let firsts = firsts.filter(|(_, step)| self.label(step).as_deref() == label);
        let mut ways = firsts.map(|(outcome, first)| (outcome, way(Some(first))));
        let (outcome, steps) = ways.find(|(_, steps)| arrives(steps, from))?;
        if actual == from { Some(steps) } else { self.repeat([actual, from], &steps, outcome) }
    }

    /// The steps that begin in the state `searched`, taken from the state `actual`. The first takes this one of its
    /// outcomes, and the others have only one.
    fn repeat<'a>(
        &self,
        [actual, mut searched]: [&'a State; 2],
        steps: &'a [Step],
        mut outcome: usize,
    ) -> Option<Vec<Step>> {
        let mut repeated = Vec::<Step>::new();
        for step in steps {
            let state = repeated.last().map_or(actual, |last| &last.target);
            let path = same_thread(&searched.instance.root, &state.instance.root, &step.taken.path)?;
            let is_same = |taken: &Move| taken.action == step.taken.action && taken.path == path;
            let taken = self.moves(state).into_iter().find(is_same)?;
            repeated.push(self.outcomes(state, &taken).into_iter().nth(std::mem::take(&mut outcome))?);
            searched = &step.target;
        }
        Some(repeated)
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
