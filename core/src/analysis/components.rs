//! The strongly connected components of a directed graph, by Kosaraju's algorithm.

/// The nodes of each component, in topological order. `targets` has the successors of each node.
pub fn components(targets: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut sources = vec![Vec::new(); targets.len()];
    for (from, targets) in targets.iter().enumerate() {
        targets.iter().for_each(|&to| sources[to].push(from));
    }
    let mut seen = vec![false; targets.len()];
    let finished: Vec<usize> =
        (0..targets.len()).flat_map(|root| postorder(root, targets, &mut seen)).collect();
    seen.fill(false);
    let found = finished.into_iter().rev().map(|root| postorder(root, &sources, &mut seen));
    found.filter(|component| !component.is_empty()).collect()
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
