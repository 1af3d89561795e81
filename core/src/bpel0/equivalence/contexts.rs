//! `mul`, `tree`, `path` and `Equiv`: when two compensation contexts are alike.
//!
//! A simple sequence is kept as its tree, with each handler replaced by its class of bisimilar handlers. Two
//! trees are then equal exactly when they have the same paths and bisimilar handlers at each, which is `equiv`.

use super::configurations::Part;
use crate::bpel0::Machine;
use crate::bpel0::semantics::{Context, Entry};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::BTreeSet;

/// The most simple sequences that one context may stand for. Each `∥` can double them.
const MAX_SEQUENCES: usize = 1 << 12;
/// The most edges that all trees may have together.
const MAX_EDGES: usize = 4 << 20;

/// `tree(α)`. 0 is the tree with no edge.
type Tree = usize;

#[derive(Default)]
pub struct Forest {
    /// The class of each handler that has been met.
    pub classes: FxHashMap<Part, usize>,
    /// The trees from 1 on: the class on the first edge, the tree below it, and the tree of the other edges.
    trees: IndexSet<(usize, Tree, Tree), FxBuildHasher>,
}

/// The handlers of a context, each before those that were installed inside its scope.
pub fn handlers(machines: &[Machine], (machine, context): (usize, Context)) -> Vec<Part> {
    let entries = |context| machines[machine].entries(context).collect::<Vec<_>>().into_iter().rev();
    let (mut found, mut pending) = (Vec::new(), Vec::from_iter(entries(context)));
    while let Some(entry) = pending.pop() {
        match entry {
            Entry::Closure(scope, inner) => {
                found.extend(machines[machine].handler(scope).map(|&(_, handler)| (machine, handler)));
                pending.extend(entries(inner));
            }
            Entry::Parallel(left, right) => pending.extend(entries(right).chain(entries(left))),
        }
    }
    found
}

impl Forest {
    /// `Equiv(α₁, α₂)`: every sequence of either `mul` is `equiv` to one of the other. `None` at a limit.
    pub fn equiv(&mut self, machines: &[Machine], contexts: [(usize, Context); 2]) -> Option<bool> {
        let [left, right] = contexts.map(|context| self.mul(machines, context, BTreeSet::from([0])));
        Some(left? == right?)
    }

    /// `mul(α ⌢ z)`, given `mul(z)`.
    fn mul(
        &mut self,
        machines: &[Machine],
        (machine, context): (usize, Context),
        mut rest: BTreeSet<Tree>,
    ) -> Option<BTreeSet<Tree>> {
        for entry in machines[machine].entries(context).collect::<Vec<_>>().into_iter().rev() {
            rest = match entry {
                // mul((C : α) ⌢ z) = {(C : u) ⌢ t | u ∈ mul(α), t ∈ mul(z)}
                Entry::Closure(scope, inner) => {
                    let class = self.classes[&(machine, machines[machine].handler(scope)?.1)];
                    let below = self.mul(machines, (machine, inner), BTreeSet::from([0]))?;
                    let pairs =
                        below.iter().flat_map(|&below| rest.iter().map(move |&rest| (class, below, rest)));
                    pairs.take(MAX_SEQUENCES + 1).map(|tree| self.trees.insert_full(tree).0 + 1).collect()
                }
                // mul((x ∥ y) ⌢ z) = mul(x ⌢ y ⌢ z) ∪ mul(y ⌢ x ⌢ z)
                Entry::Parallel(x, y) => {
                    let mut both = BTreeSet::new();
                    for [first, second] in [[x, y], [y, x]] {
                        let later = self.mul(machines, (machine, second), rest.clone())?;
                        both.extend(self.mul(machines, (machine, first), later)?);
                    }
                    both
                }
            };
            if rest.len() > MAX_SEQUENCES || self.trees.len() > MAX_EDGES {
                return None;
            }
        }
        Some(rest)
    }

    /// A handler of each side that makes the contexts differ. One is missing where its side has no closure to match.
    pub fn culprits(&self, handlers: &[Vec<Part>; 2]) -> [Option<Part>; 2] {
        let class = |handler: &Part| self.classes.get(handler);
        let unmatched = [0, 1].map(|side| {
            let count = |side: usize, like| {
                handlers[side].iter().filter(|&other| class(other) == class(like)).count()
            };
            handlers[side].iter().find(|&handler| count(side, handler) > count(1 - side, handler)).copied()
        });
        let out_of_order =
            handlers[0].iter().zip(&handlers[1]).find(|(left, right)| class(left) != class(right));
        match out_of_order {
            Some((&left, &right)) if unmatched == [None, None] => [Some(left), Some(right)],
            _ => unmatched,
        }
    }
}
