//! A search that remembers how it came to each state.

use crate::graph::{Edge, Explorer, Graph, Search, StateId};
use crate::model::{Explanation, Label, Limit, Meter, Semantics, Steps};
use crate::text::Doc;
use rustc_hash::FxHashMap;

/// Room for the states along a run that leaves the part which was swept.
const SPARE_STATES: u32 = 200_000;

pub struct Survey {
    explorer: Explorer,
    /// The state from which each was first found. Within the sweep, that is on a shortest way.
    parents: Vec<StateId>,
    /// The position of the step from the parent, once it was asked for.
    positions: FxHashMap<StateId, u32>,
    is_complete: bool,
}

impl Survey {
    /// Sweeps breadth first, until more than `max_states` are known. Only a full search knows positions.
    pub async fn new(
        semantics: Box<dyn Semantics>,
        search: Search,
        max_states: u32,
        meter: &Meter,
    ) -> Survey {
        let explorer = Explorer::new(semantics, search, max_states.saturating_add(SPARE_STATES));
        let mut survey =
            Survey { explorer, parents: vec![0], positions: FxHashMap::default(), is_complete: false };
        let mut next = 0;
        while !survey.is_complete
            && survey.parents.len() <= max_states as usize
            && survey.graph().limit.is_none()
        {
            survey.expand(next, meter).await;
            next += 1;
            survey.is_complete = next as usize == survey.parents.len();
        }
        survey
    }

    pub fn graph(&self) -> &Graph {
        self.explorer.graph()
    }

    pub fn limit(&self) -> Option<Limit> {
        self.graph().limit.or((!self.is_complete).then_some(Limit::States))
    }

    pub async fn expand(&mut self, state: StateId, meter: &Meter) {
        self.explorer.expand(state, meter).await;
        self.parents.resize(self.graph().len(), state);
    }

    /// The states of a run, as far as its positions fit.
    pub async fn follow(&mut self, positions: &[u32], meter: &Meter) -> Vec<StateId> {
        let (mut here, mut states) = (0, vec![0]);
        for &position in positions {
            self.expand(here, meter).await;
            let steps = self.steps(here);
            let Some(Ok(next)) = steps.get(position as usize).map(|(_, target)| self.explorer.add(target))
            else {
                break;
            };
            self.parents.resize(self.graph().len(), here);
            here = next;
            states.push(here);
        }
        states
    }

    /// The positions of the steps from the start to the state.
    pub fn positions(&mut self, mut state: StateId) -> Vec<u32> {
        let mut positions = Vec::new();
        while state != 0 {
            let parent = self.parents[state as usize];
            if !self.positions.contains_key(&state) {
                let position = self.steps(parent).iter().position(|(_, to)| to == self.explorer.state(state));
                self.positions.insert(state, position.unwrap_or_default() as u32);
            }
            positions.push(self.positions[&state]);
            state = parent;
        }
        positions.reverse();
        positions
    }

    /// The position of the step that an edge from this state stands for.
    pub fn position(&mut self, from: StateId, edge: Edge) -> Option<u32> {
        let steps = self.steps(from);
        let position = steps.iter().position(|step| step == (edge.label, self.explorer.state(edge.to)));
        position.map(|position| position as u32)
    }

    /// The target of each silent step from the state, with the reason for the step.
    pub fn silent_reasons(&mut self, state: StateId) -> Vec<(StateId, Explanation)> {
        if self.graph().edges(state).iter().all(|edge| edge.label != Label::SILENT) {
            return Vec::new();
        }
        let words = self.explorer.state(state).to_vec();
        let (steps, reasons) = (self.steps(state), self.explorer.semantics().explain(&words));
        let edges = self.graph().edges(state);
        let silent = steps.iter().zip(reasons).filter(|((label, _), _)| *label == Label::SILENT);
        silent
            .filter_map(|((_, target), reason)| {
                let edge = edges.iter().find(|edge| self.explorer.state(edge.to) == target)?;
                Some((edge.to, reason))
            })
            .collect()
    }

    pub fn show(&mut self, state: StateId) -> Doc {
        let words = self.explorer.state(state).to_vec();
        self.explorer.semantics().show(&words, None)
    }

    fn steps(&mut self, state: StateId) -> Steps {
        let (words, mut steps) = (self.explorer.state(state).to_vec(), Steps::default());
        self.explorer.semantics().steps(&words, &mut steps);
        steps
    }
}
