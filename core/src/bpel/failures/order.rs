//! The order of undos, told from runs that took the branches in opposite orders.

use serde::{Deserialize, Serialize};

/// Compensation handlers in the order in which they run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Order<T> {
    Scope(T),
    /// First to last.
    InTurn(Vec<Order<T>>),
    Concurrently(Vec<Order<T>>),
}

impl Order<usize> {
    /// `runs` give each undo's position in each run. One undo comes before another if it does in all of them.
    /// The undos are numbered in the order of the first run.
    pub fn of(runs: &[Vec<usize>]) -> Order<usize> {
        let count = runs.first().map_or(0, Vec::len);
        match in_turn(&Vec::from_iter(0..count), runs) {
            steps @ Order::InTurn(_) => steps,
            only => Order::InTurn(vec![only]),
        }
    }
}

fn in_turn(undos: &[usize], runs: &[Vec<usize>]) -> Order<usize> {
    let mut is_cut = vec![true; undos.len()];
    for run in runs {
        let mut positions: Vec<usize> = undos.iter().map(|&undo| run[undo]).collect();
        positions.sort_unstable();
        let mut latest = 0;
        for (index, &undo) in undos.iter().enumerate() {
            latest = latest.max(run[undo]);
            is_cut[index] &= latest == positions[index];
        }
    }
    let (mut steps, mut start) = (Vec::new(), 0);
    for end in (0..undos.len()).filter(|&end| is_cut[end]) {
        steps.push(concurrently(&undos[start..=end], runs));
        start = end + 1;
    }
    if steps.len() == 1 { steps.remove(0) } else { Order::InTurn(steps) }
}

fn concurrently(undos: &[usize], runs: &[Vec<usize>]) -> Order<usize> {
    if let [only] = undos {
        return Order::Scope(*only);
    }
    let mut chains: Vec<Vec<usize>> = Vec::new();
    for &undo in undos {
        let precedes = |&earlier: &usize| runs.iter().all(|run| run[earlier] < run[undo]);
        let mut joined: Vec<usize> =
            chains.extract_if(.., |chain| chain.iter().any(precedes)).flatten().collect();
        joined.push(undo);
        joined.sort_unstable();
        chains.push(joined);
    }
    chains.sort_unstable();
    // Links can make an order that nests in neither way. It is then shown without them.
    if chains.len() == 1 {
        return Order::Concurrently(undos.iter().map(|&undo| Order::Scope(undo)).collect());
    }
    Order::Concurrently(chains.iter().map(|chain| in_turn(chain, runs)).collect())
}

impl<T> Order<T> {
    pub fn map<U>(&self, name: &impl Fn(&T) -> U) -> Order<U> {
        let all = |parts: &[Order<T>]| parts.iter().map(|part| part.map(name)).collect();
        match self {
            Order::Scope(scope) => Order::Scope(name(scope)),
            Order::InTurn(parts) => Order::InTurn(all(parts)),
            Order::Concurrently(parts) => Order::Concurrently(all(parts)),
        }
    }
}
