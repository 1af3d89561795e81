//! How far down each node goes.

use super::Arc;
use crate::analysis::components::components;

/// Every arc joins two different ranks, and points upwards only to close a cycle.
pub fn ranks(nodes: usize, arcs: &[Arc]) -> Vec<usize> {
    let (mut targets, mut sources) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
    for arc in arcs {
        targets[arc.from].push(arc.to);
        sources[arc.to].push(arc.from);
    }
    let mut ranks = vec![None; nodes];
    for mut component in components(&targets) {
        component.sort_unstable();
        for node in component {
            let above = sources[node].iter().chain(&targets[node]).filter_map(|&other| ranks[other]).max();
            ranks[node] = Some(above.map_or(0, |rank| rank + 1));
        }
    }
    ranks.into_iter().flatten().collect()
}
