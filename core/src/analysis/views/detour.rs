//! The way to a state that keeps as much as it can of the run so far.

use super::{Atlas, Run, Survey, Way};
use crate::graph::{Edge, Graph, StateId};
use crate::model::Meter;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// How many steps of the run are tried as the place to leave it.
const RETREATS: usize = 64;

impl Atlas {
    /// Extends the run to a neighbour, goes back to a state that it passed, or leaves it as late as it can.
    pub async fn way_from(&mut self, run: &Run<'_>, to: StateId, meter: &Meter) -> Way {
        let way = match self {
            Atlas::Steps(survey) => by_steps(survey, run, |state| state == to, meter).await,
            Atlas::Merged(survey, quotient, _) => {
                by_steps(survey, run, |state| quotient.class(state) == Some(to), meter).await
            }
            Atlas::Events(events) => {
                let graph = &events.graph;
                let passed = events.follow(run.events, None);
                let passed = &passed[..passed.len().min(run.events.len() + 1)];
                detour(graph, passed, |state| state == to).map(|(kept, edges)| {
                    let labels = edges.iter().map(|edge| edge.label).filter(|label| label.is_event());
                    let added = labels.map(|label| graph.alphabet.name(label).to_owned());
                    Way::Trace(run.events[..kept].iter().cloned().chain(added).collect(), graph.ending(to))
                })
            }
        };
        way.unwrap_or_else(|| self.way(to))
    }
}

async fn by_steps(
    survey: &mut Survey,
    run: &Run<'_>,
    is_wanted: impl Fn(StateId) -> bool,
    meter: &Meter,
) -> Option<Way> {
    let passed = survey.follow(run.positions, meter).await;
    let (kept, edges) = detour(survey.graph(), &passed, is_wanted)?;
    let mut positions = run.positions[..kept].to_vec();
    let mut here = passed[kept];
    for edge in edges {
        positions.push(survey.position(here, edge)?);
        here = edge.to;
    }
    Some(Way::Steps(positions))
}

/// How many steps of the run to keep, and the edges to take after them.
fn detour(
    graph: &Graph,
    passed: &[StateId],
    is_wanted: impl Fn(StateId) -> bool,
) -> Option<(usize, Vec<Edge>)> {
    let steps = passed.len() - 1;
    let onward = shortest(graph, passed[steps], &is_wanted);
    let is_neighbour = onward.as_ref().is_some_and(|edges| edges.len() <= 1);
    let earlier = passed.iter().rposition(|&state| is_wanted(state));
    if let Some(kept) = earlier.filter(|_| !is_neighbour) {
        return Some((kept, Vec::new()));
    }
    let leaving_at = |kept: usize| Some((kept, shortest(graph, passed[kept], &is_wanted)?));
    onward.map(|edges| (steps, edges)).or_else(|| (0..steps).rev().take(RETREATS).find_map(leaving_at))
}

fn shortest(graph: &Graph, from: StateId, is_wanted: &impl Fn(StateId) -> bool) -> Option<Vec<Edge>> {
    let mut arrivals: FxHashMap<StateId, Option<(StateId, Edge)>> = [(from, None)].into_iter().collect();
    let mut waiting = VecDeque::from([from]);
    while let Some(state) = waiting.pop_front() {
        if is_wanted(state) {
            let backwards = std::iter::successors(arrivals[&state], |(before, _)| arrivals[before]);
            let mut edges: Vec<Edge> = backwards.map(|(_, edge)| edge).collect();
            edges.reverse();
            return Some(edges);
        }
        for &edge in graph.edges(state) {
            arrivals.entry(edge.to).or_insert_with(|| {
                waiting.push_back(edge.to);
                Some((state, edge))
            });
        }
    }
    None
}
