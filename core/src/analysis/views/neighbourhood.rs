//! Chooses a few states to draw from a graph that is too large to read.

use crate::graph::{Graph, StateId};
use indexmap::IndexSet;
use std::collections::VecDeque;

const MAX_STATES: usize = 24;
/// A state's own successors are the point of the picture, but further ones must not make it wider than this.
const MAX_WIDTH: usize = 8;
/// How many states of the run are shown before the current one.
const BEHIND: usize = 3;

/// Grows breadth first from the current state. It is an iterator over the states to [`widen`](Self::widen) from,
/// so that a search can find their steps only then.
pub struct Neighbourhood {
    states: IndexSet<StateId>,
    /// Each with its distance from the current state. Those behind it have none.
    waiting: VecDeque<(StateId, Option<usize>)>,
    distance: Option<usize>,
    /// How many states were added at each distance.
    widths: [usize; MAX_STATES + 2],
}

impl Neighbourhood {
    pub fn new(run: &[StateId]) -> Neighbourhood {
        let run = if run.is_empty() { &[0] } else { run };
        let states: IndexSet<StateId> = run[run.len().saturating_sub(BEHIND + 1)..].iter().copied().collect();
        let behind = states.iter().map(|&state| (state, None));
        let waiting = run.last().map(|&state| (state, Some(0))).into_iter().chain(behind).collect();
        Neighbourhood { states, waiting, distance: None, widths: [0; MAX_STATES + 2] }
    }

    /// Adds the successors of the state that was yielded last. Further out, it adds all of them or none.
    pub fn widen(&mut self, graph: &Graph, state: StateId) {
        let Some(distance) = self.distance else { return };
        let targets = graph.edges(state).iter().map(|edge| edge.to);
        let new: IndexSet<StateId> = targets.filter(|target| !self.states.contains(target)).collect();
        let room = MAX_STATES - self.states.len();
        if distance == 0 || new.len() <= room.min(MAX_WIDTH - self.widths[distance + 1]) {
            for target in new.into_iter().take(room) {
                self.states.insert(target);
                self.waiting.push_back((target, Some(distance + 1)));
                self.widths[distance + 1] += 1;
            }
        }
    }

    pub fn states(self) -> Vec<StateId> {
        self.states.into_iter().collect()
    }
}

impl Iterator for Neighbourhood {
    type Item = StateId;

    fn next(&mut self) -> Option<StateId> {
        let (state, distance) = self.waiting.pop_front()?;
        self.distance = distance;
        Some(state)
    }
}
