//! A run through a graph, as evidence.

use crate::graph::{Edge, Graph, StateId};
use crate::model::{Ending, Meter};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// A path from the initial state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Run {
    pub edges: Vec<Edge>,
    /// How it ends, if that is part of the evidence.
    pub end: Option<Ending>,
    /// The position in `edges` from which the rest repeats for ever.
    pub repeats_from: Option<usize>,
}

impl Run {
    /// The state that it has come to.
    pub fn state(&self) -> StateId {
        self.edges.last().map_or(0, |edge| edge.to)
    }

    /// Its events, and how many of them come before the part that repeats.
    pub fn events(&self, graph: &Graph) -> (Vec<String>, Option<usize>) {
        let labels =
            |edges: &[Edge]| Vec::from_iter(edges.iter().map(|edge| edge.label).filter(|it| it.is_event()));
        let events = labels(&self.edges).into_iter().map(|label| graph.alphabet.name(label).to_owned());
        (events.collect(), self.repeats_from.map(|at| labels(&self.edges[..at]).len()))
    }

    /// A shortest run to a state that is wanted, with that state's ending.
    pub async fn to(graph: &Graph, wanted: impl Fn(StateId) -> bool, meter: &Meter) -> Option<Run> {
        let edges = shortest_path(0, |state| graph.edges(state).iter().copied(), wanted, meter).await?;
        let run = Run { edges, ..Run::default() };
        Some(Run { end: graph.ending(run.state()), ..run })
    }
}

/// Searches breadth first, along the edges given, for a state that is wanted.
pub async fn shortest_path<Edges: Iterator<Item = Edge>>(
    start: StateId,
    edges: impl Fn(StateId) -> Edges,
    wanted: impl Fn(StateId) -> bool,
    meter: &Meter,
) -> Option<Vec<Edge>> {
    let mut reached = IndexMap::<_, _, FxBuildHasher>::from_iter([(start, None)]);
    let mut next = 0;
    while let Some((&state, &last)) = reached.get_index(next) {
        if wanted(state) {
            let back = std::iter::successors(last, |&(before, _)| reached[before]);
            let mut path: Vec<Edge> = back.map(|(_, edge): (usize, Edge)| edge).collect();
            path.reverse();
            return Some(path);
        }
        for edge in edges(state) {
            reached.entry(edge.to).or_insert(Some((next, edge)));
        }
        next += 1;
        meter.spend(32).await;
    }
    None
}
