//! A labelled transition system as plain data, which may be only partly explored.

use crate::model::{Alphabet, Ending, Label, Limit};
use std::ops::Range;

/// The initial state is 0.
pub type StateId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Edge {
    pub label: Label,
    pub to: StateId,
}

#[derive(Clone, Debug, Default)]
struct Node {
    edges: Range<u32>,
    ending: Option<Ending>,
    closed: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub alphabet: Alphabet,
    /// The limit that left some state open.
    pub limit: Option<Limit>,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn states(&self) -> Range<StateId> {
        0..self.nodes.len() as StateId
    }

    /// What its states and edges take.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.edges[..])
    }

    pub fn transitions(&self) -> usize {
        self.edges.len()
    }

    /// The distinct steps from a state. An open state may have more.
    pub fn edges(&self, state: StateId) -> &[Edge] {
        let edges = &self.nodes[state as usize].edges;
        &self.edges[edges.start as usize..edges.end as usize]
    }

    /// How a run ends here, if it does.
    pub fn ending(&self, state: StateId) -> Option<Ending> {
        self.nodes[state as usize].ending
    }

    /// Whether all of the state's steps are known.
    pub fn is_closed(&self, state: StateId) -> bool {
        self.nodes[state as usize].closed
    }

    /// Makes room for this many states. New ones are open.
    pub fn grow(&mut self, states: usize) {
        self.nodes.resize(states.max(self.len()), Node::default());
    }

    /// Records a state's steps, once.
    #[cfg_attr(site, optimize(speed))]
    pub fn set(&mut self, state: StateId, edges: &[Edge], ending: Option<Ending>, closed: bool) {
        let start = self.edges.len() as u32;
        self.edges.extend_from_slice(edges);
        self.nodes[state as usize] = Node { edges: start..self.edges.len() as u32, ending, closed };
    }
}
