//! Turns a trace into a run of the full semantics.
//!
//! The full graph of an encoding is too large to search. So the run is built depth first, and a step is
//! taken only if the reduced graph says that the rest of the trace is still possible after it.

use crate::graph::{Explorer, StateId};
use crate::model::{Arrange, Ending, Label, Limit, Meter, Steps};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most states of the full semantics that are tried.
const MAX_TRIED: usize = 100_000;
/// After this many silent steps in a row the order of trying is random, so no endless branch starves the rest.
const PATIENCE: usize = 64;

/// A state of the reduced graph, and how many events of the trace lie behind it.
type Place = (StateId, usize);

pub struct Replayer<'a> {
    /// A reduced search.
    explorer: &'a mut Explorer,
    events: &'a [String],
    /// Without an ending, the run stops right after the last event.
    end: Option<Ending>,
    /// Whether the rest of the trace is possible from a place.
    known: FxHashMap<Place, bool>,
    furthest: usize,
}

/// A state of the run that is being built, with the steps from it that are left to try.
struct Fork {
    steps: Steps,
    /// Positions in `steps`, each with the number of events behind its target. The best comes last.
    untried: Vec<(u32, usize)>,
    taken: u32,
    done: usize,
    silent_steps: usize,
}

impl<'a> Replayer<'a> {
    pub fn new(explorer: &'a mut Explorer, events: &'a [String], end: Option<Ending>) -> Self {
        Replayer { explorer, events, end, known: FxHashMap::default(), furthest: 0 }
    }

    /// The most events that any run followed, in the searches so far.
    pub fn furthest(&self) -> usize {
        self.furthest
    }

    /// The positions of the steps of a run with this trace, if there is one.
    pub async fn run(&mut self, meter: &Meter) -> Result<Option<Vec<u32>>, Limit> {
        let mut random = fastrand::Rng::with_seed(0);
        let mut tried = FxHashSet::default();
        let mut forks = Vec::<Fork>::new();
        let mut next = Some((self.explorer.state(0).to_vec(), 0));
        while let Some((state, done)) = next {
            if tried.len() == MAX_TRIED {
                return Err(Limit::States);
            }
            if tried.insert((self.explorer.add(&state)?, done)) && self.possible(&state, done, meter).await? {
                let mut steps = Steps::default();
                let semantics = self.explorer.semantics();
                semantics.steps(&state, &mut steps);
                let ending = steps.is_final(&state).then(|| semantics.ending(&state));
                if self.is_goal(done, ending) {
                    return Ok(Some(forks.iter().map(|fork| fork.taken).collect()));
                }
                meter.spend((state.len() + 8) * (steps.len() + 1)).await;
                let silent_steps =
                    forks.last().filter(|last| last.done == done).map_or(0, |last| last.silent_steps + 1);
                let fitting =
                    steps.iter().zip(0..).filter_map(|((label, _), at)| Some((at, self.after(label, done)?)));
                let mut untried: Vec<(u32, usize)> = fitting.collect();
                untried.reverse();
                if silent_steps > PATIENCE {
                    random.shuffle(&mut untried);
                }
                untried.arrange_by(|&(_, done)| done);
                forks.push(Fork { steps, untried, taken: 0, done, silent_steps });
            }
            next = next_untried(&mut forks);
        }
        Ok(None)
    }

    /// Whether the trace can be completed from a state that has `done` of its events behind it.
    pub async fn possible(&mut self, state: &[u32], done: usize, meter: &Meter) -> Result<bool, Limit> {
        let start = (self.explorer.add(state)?, done);
        // Each place that was found, with the one that it was found from.
        let mut found = FxHashMap::from_iter([(start, None)]);
        let mut pending = vec![start];
        while let Some(place @ (id, done)) = pending.pop() {
            if self.known.get(&place) == Some(&false) {
                continue;
            }
            self.furthest = self.furthest.max(done);
            self.explorer.expand(id, meter).await;
            let graph = self.explorer.graph();
            if self.known.contains_key(&place) || self.is_goal(done, graph.ending(id)) {
                let way = std::iter::successors(Some(place), |place| found[place]);
                self.known.extend(way.map(|place| (place, true)));
                return Ok(true);
            }
            if !graph.is_closed(id) {
                return Err(graph.limit.unwrap_or(Limit::States));
            }
            let edges = graph.edges(id).to_vec();
            let first_new = pending.len();
            for edge in &edges {
                let next = self.after(edge.label, done).map(|done| (edge.to, done));
                if let Some(next) = next.filter(|next| !found.contains_key(next)) {
                    found.insert(next, Some(place));
                    pending.push(next);
                }
            }
            pending[first_new..].arrange_by(|next| (self.known.contains_key(next), next.1));
            meter.spend(8 * (edges.len() + 1)).await;
        }
        self.known.extend(found.into_keys().map(|place| (place, false)));
        Ok(false)
    }

    fn is_goal(&self, done: usize, ending: Option<Ending>) -> bool {
        done == self.events.len() && (self.end.is_none() || self.end == ending)
    }

    /// How many events are done after a step with this label, if the trace allows the step.
    fn after(&mut self, label: Label, done: usize) -> Option<usize> {
        if !label.is_event() {
            return Some(done);
        }
        (self.events.get(done)? == self.explorer.semantics().alphabet().name(label)).then_some(done + 1)
    }
}

/// The target of the next step to try, after backing out of the states that have none left.
fn next_untried(forks: &mut Vec<Fork>) -> Option<(Vec<u32>, usize)> {
    loop {
        let fork = forks.last_mut()?;
        if let Some((position, done)) = fork.untried.pop() {
            fork.taken = position;
            return fork.steps.get(position as usize).map(|(_, target)| (target.to_vec(), done));
        }
        forks.pop();
    }
}
