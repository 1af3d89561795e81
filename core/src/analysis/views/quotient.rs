//! A graph with its bisimilar states merged.

use crate::analysis::partition::{Strength, classes};
use crate::graph::{Edge, Graph, StateId};
use crate::model::{Label, Limit, Meter};
use std::collections::BTreeSet;

pub struct Quotient {
    pub graph: Graph,
    classes: Vec<StateId>,
    /// The first member of each class, or the first that ends if one does.
    representatives: Vec<StateId>,
}

impl Quotient {
    pub async fn new(source: &Graph, strength: Strength, meter: &Meter) -> Result<Quotient, Limit> {
        let classes = classes(source, strength, meter).await?;
        let mut representatives = Vec::new();
        let (mut edges, mut endings) = (Vec::<BTreeSet<Edge>>::new(), Vec::new());
        for (state, &class) in source.states().zip(&classes) {
            if class as usize == representatives.len() {
                representatives.push(state);
                edges.push(BTreeSet::new());
                endings.push(None);
            }
            let merged =
                source.edges(state).iter().map(|&edge| Edge { to: classes[edge.to as usize], ..edge });
            let is_inert =
                |edge: &Edge| strength == Strength::Weak && *edge == Edge { label: Label::SILENT, to: class };
            edges[class as usize].extend(merged.filter(|edge| !is_inert(edge)));
            if endings[class as usize].is_none() && source.ending(state).is_some() {
                (endings[class as usize], representatives[class as usize]) = (source.ending(state), state);
            }
            meter.spend(8 * (1 + source.edges(state).len())).await;
        }
        let mut graph = Graph::default();
        graph.alphabet = source.alphabet.clone();
        graph.grow(representatives.len());
        for (class, (mut edges, ending)) in (0..).zip(edges.into_iter().zip(endings)) {
            let is_closed = source.is_closed(representatives[class as usize]);
            // What neither ends nor leaves its class goes on silently for ever.
            if is_closed && edges.is_empty() && ending.is_none() {
                edges.insert(Edge { label: Label::SILENT, to: class });
            }
            graph.set(class, &Vec::from_iter(edges), ending, is_closed);
            graph.limit = graph.limit.or((!is_closed).then(|| source.limit.unwrap_or(Limit::States)));
        }
        Ok(Quotient { graph, classes, representatives })
    }

    pub fn class(&self, state: StateId) -> Option<StateId> {
        self.classes.get(state as usize).copied()
    }

    pub fn representative(&self, class: StateId) -> StateId {
        self.representatives[class as usize]
    }
}
