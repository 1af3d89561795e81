//! A graph with its bisimilar states merged.

use crate::analysis::partition::{Strength, classes};
use crate::graph::{Edge, Graph, StateId};
use crate::model::{Label, Limit, Meter};
use std::collections::BTreeSet;

pub struct Quotient {
    pub graph: Graph,
    classes: Vec<StateId>,
    first_members: Vec<StateId>,
}

impl Quotient {
    pub async fn new(source: &Graph, strength: Strength, meter: &Meter) -> Result<Quotient, Limit> {
        let classes = classes(source, strength, meter).await?;
        let mut first_members = Vec::new();
        let (mut edges, mut endings) = (Vec::<BTreeSet<Edge>>::new(), Vec::new());
        for (state, &class) in source.states().zip(&classes) {
            if class as usize == first_members.len() {
                first_members.push(state);
                edges.push(BTreeSet::new());
                endings.push(None);
            }
            let merged =
                source.edges(state).iter().map(|&edge| Edge { to: classes[edge.to as usize], ..edge });
            let is_inert =
                |edge: &Edge| strength == Strength::Weak && *edge == Edge { label: Label::SILENT, to: class };
            edges[class as usize].extend(merged.filter(|edge| !is_inert(edge)));
            endings[class as usize] = endings[class as usize].or(source.ending(state));
            meter.spend(8 * (1 + source.edges(state).len())).await;
        }
        let mut graph = Graph::default();
        graph.alphabet = source.alphabet.clone();
        graph.grow(first_members.len());
        for (class, (mut edges, ending)) in (0..).zip(edges.into_iter().zip(endings)) {
            let is_closed = source.is_closed(first_members[class as usize]);
            // What neither ends nor leaves its class goes on silently for ever.
            if is_closed && edges.is_empty() && ending.is_none() {
                edges.insert(Edge { label: Label::SILENT, to: class });
            }
            graph.set(class, &Vec::from_iter(edges), ending, is_closed);
            graph.limit = graph.limit.or((!is_closed).then(|| source.limit.unwrap_or(Limit::States)));
        }
        Ok(Quotient { graph, classes, first_members })
    }

    pub fn class(&self, state: StateId) -> Option<StateId> {
        self.classes.get(state as usize).copied()
    }

    pub fn first_member(&self, class: StateId) -> StateId {
        self.first_members[class as usize]
    }
}
