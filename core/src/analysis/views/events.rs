//! The traces of a semantics as the smallest deterministic graph.

use super::quotient::Quotient;
use crate::analysis::automaton::{Automaton, Subset};
use crate::analysis::partition::Strength;
use crate::graph::{Edge, Explorer, Graph, StateId};
use crate::model::{Ending, Label, Limit, Meter};
use indexmap::IndexSet;

pub struct Events {
    pub graph: Graph,
    /// For each state but the first, the state and the label before it on a shortest way.
    arrivals: Vec<Option<(StateId, Label)>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    After(Subset),
    /// Where a run may either end or go on, a silent step leads to its ending.
    Ended(Ending),
}

impl Events {
    pub async fn new(mut explorer: Explorer, meter: &Meter) -> Result<Events, Limit> {
        let subsets = determinise(Automaton::new(&mut explorer), meter).await;
        let graph = Quotient::new(&subsets, Strength::Strong, meter).await?.graph;
        // States are numbered breadth first, so the first arrow into one is on a shortest way.
        let mut arrivals = vec![None; graph.len()];
        for state in graph.states() {
            for edge in graph.edges(state).iter().filter(|edge| edge.to > state) {
                arrivals[edge.to as usize].get_or_insert((state, edge.label));
            }
        }
        Ok(Events { graph, arrivals })
    }

    pub fn follow(&self, events: &[String], ending: Option<Ending>) -> Vec<StateId> {
        let (mut here, mut states) = (0, vec![0]);
        for event in events {
            let label = self.graph.alphabet.find(event);
            let Some(edge) = self.graph.edges(here).iter().find(|edge| Some(edge.label) == label) else {
                return states;
            };
            here = edge.to;
            states.push(here);
        }
        let ends_so = |edge: &&Edge| edge.label == Label::SILENT && self.graph.ending(edge.to) == ending;
        states.extend(self.graph.edges(here).iter().find(ends_so).map(|edge| edge.to));
        states
    }

    pub fn leading_to(&self, state: StateId) -> Vec<String> {
        let arrival = |state: StateId| self.arrivals[state as usize];
        let labels =
            std::iter::successors(arrival(state), |&(before, _)| arrival(before)).map(|(_, label)| label);
        let mut events: Vec<String> = labels
            .filter(|label| label.is_event())
            .map(|label| self.graph.alphabet.name(label).into())
            .collect();
        events.reverse();
        events
    }
}

async fn determinise(mut automaton: Automaton<'_>, meter: &Meter) -> Graph {
    let mut nodes = IndexSet::from([Node::After(Automaton::START)]);
    let mut graph = Graph::default();
    let mut next = 0;
    while let Some(&node) = nodes.get_index(next as usize).filter(|_| automaton.limit().is_none()) {
        let (targets, ending, is_closed) = match node {
            Node::Ended(ending) => (Vec::new(), Some(ending), true),
            Node::After(subset) => {
                let choices = automaton.choices(subset, meter).await;
                let moves =
                    choices.moves.iter().map(|(event, to)| (graph.alphabet.label(event), Node::After(*to)));
                let ends = choices.endings.iter().map(|&ending| (Label::SILENT, Node::Ended(ending)));
                match moves.chain(ends).collect::<Vec<_>>()[..] {
                    [(_, Node::Ended(ending))] if choices.closed => (Vec::new(), Some(ending), true),
                    ref targets => (targets.to_vec(), None, choices.closed),
                }
            }
        };
        let edge = |(label, node)| Edge { label, to: nodes.insert_full(node).0 as StateId };
        let edges: Vec<Edge> = targets.into_iter().map(edge).collect();
        graph.grow(nodes.len());
        graph.set(next, &edges, ending, is_closed);
        next += 1;
    }
    graph.grow(nodes.len());
    graph.limit = automaton.limit();
    graph
}
