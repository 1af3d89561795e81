//! How far down each node goes.

use super::Arc;

/// Every arc joins two different ranks, and points upwards only to close a cycle.
pub fn ranks(nodes: usize, arcs: &[Arc]) -> Vec<usize> {
    let (mut targets, mut sources) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
    for arc in arcs {
        targets[arc.from].push(arc.to);
        sources[arc.to].push(arc.from);
    }
    // Kosaraju's algorithm, which finds the strongly connected components in topological order.
    let mut seen = vec![false; nodes];
    let finished: Vec<usize> = (0..nodes).flat_map(|root| postorder(root, &targets, &mut seen)).collect();
    seen.fill(false);
    let mut ranks = vec![None; nodes];
    for &root in finished.iter().rev() {
        let mut component = postorder(root, &sources, &mut seen);
        component.sort_unstable();
        for node in component {
            let above = sources[node].iter().chain(&targets[node]).filter_map(|&other| ranks[other]).max();
            ranks[node] = Some(above.map_or(0, |rank| rank + 1));
        }
    }
    ranks.into_iter().flatten().collect()
}

/// The nodes not yet seen that can be reached from the root, each after those that it led to.
fn postorder(root: usize, next: &[Vec<usize>], seen: &mut [bool]) -> Vec<usize> {
    let (mut finished, mut path) = (Vec::new(), Vec::new());
    if !std::mem::replace(&mut seen[root], true) {
        path.push((root, next[root].iter()));
    }
    while let Some((node, rest)) = path.last_mut() {
        if let Some(&other) = rest.find(|&&other| !seen[other]) {
            seen[other] = true;
            path.push((other, next[other].iter()));
        } else {
            finished.push(*node);
            path.pop();
        }
    }
    finished
}
