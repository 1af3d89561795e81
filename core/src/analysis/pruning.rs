//! Keeps the runs of a graph that end in a wanted way.

use super::predecessors::Predecessors;
use crate::graph::{Edge, Graph};
use crate::model::{Ending, Meter};

/// The graph without the steps after which no wanted ending can be reached, with the same state numbers.
/// A step of which a limit leaves that undecided is dropped too, and its state becomes open.
/// None if no run at all can end in a wanted way.
pub async fn towards(graph: &Graph, wanted: fn(Ending) -> bool, meter: &Meter) -> Option<Graph> {
    let predecessors = Predecessors::new(graph, meter).await;
    let ends_well = |state| graph.ending(state).is_some_and(wanted);
    let sure = predecessors.reaching(graph.states().filter(|&state| ends_well(state)).collect(), meter).await;
    let open = graph.states().filter(|&state| !graph.is_closed(state));
    let unsure = predecessors.reaching(open.collect(), meter).await;
    if !sure[0] && !unsure[0] {
        return None;
    }
    let mut pruned = Graph::default();
    (pruned.alphabet, pruned.limit) = (graph.alphabet.clone(), graph.limit);
    pruned.grow(graph.len());
    for state in graph.states().filter(|&state| sure[state as usize]) {
        let (kept, dropped): (Vec<Edge>, Vec<Edge>) =
            graph.edges(state).iter().partition(|edge| sure[edge.to as usize]);
        let closed = graph.is_closed(state) && !dropped.iter().any(|edge| unsure[edge.to as usize]);
        pruned.set(state, &kept, graph.ending(state), closed);
        meter.spend(8 + kept.len()).await;
    }
    Some(pruned)
}
