//! The edges of a graph, backwards.

use crate::graph::{Graph, StateId};
use crate::model::{Label, Meter};

pub struct Predecessors {
    /// The edges into state `i` are `edges[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    edges: Vec<(StateId, Label)>,
}

impl Predecessors {
    pub async fn new(graph: &Graph, meter: &Meter) -> Predecessors {
        let mut starts = vec![0u32; graph.len() + 1];
        for state in graph.states() {
            graph.edges(state).iter().for_each(|edge| starts[edge.to as usize] += 1);
            meter.spend(graph.edges(state).len()).await;
        }
        (1..starts.len()).for_each(|state| starts[state] += starts[state - 1]);
        let mut edges = vec![(0, Label::SILENT); starts[graph.len()] as usize];
        for state in graph.states() {
            for edge in graph.edges(state) {
                starts[edge.to as usize] -= 1;
                edges[starts[edge.to as usize] as usize] = (state, edge.label);
            }
            meter.spend(graph.edges(state).len()).await;
        }
        Predecessors { starts, edges }
    }

    /// The source and label of each edge into a state.
    pub fn of(&self, state: StateId) -> &[(StateId, Label)] {
        &self.edges[self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize]
    }

    /// For each state, whether it can reach one of the targets.
    pub async fn reaching(&self, mut targets: Vec<StateId>, meter: &Meter) -> Vec<bool> {
        let mut reaches = vec![false; self.starts.len() - 1];
        while let Some(state) = targets.pop() {
            if !std::mem::replace(&mut reaches[state as usize], true) {
                targets.extend(self.of(state).iter().map(|&(from, _)| from));
                meter.spend(self.of(state).len()).await;
            }
        }
        reaches
    }
}
