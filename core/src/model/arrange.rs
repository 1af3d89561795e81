//! Stable sorting for code that is not in a search's inner loop.
//!
//! The library compiles its sort anew for every type and key, which makes the site larger. These share one copy.

use std::cmp::Ordering;

pub trait Arrange<T> {
    /// Like `sort`.
    fn arrange(&mut self)
    where
        T: Ord;

    /// Like `sort_by_cached_key`.
    fn arrange_by<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Arrange<T> for [T] {
    fn arrange(&mut self)
    where
        T: Ord,
    {
        for (a, b) in swaps(self.len(), &|a, b| self[a].cmp(&self[b])) {
            self.swap(a, b);
        }
    }

    fn arrange_by<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        for (a, b) in swaps(keys.len(), &|a, b| keys[a].cmp(&keys[b])) {
            self.swap(a, b);
        }
    }
}

/// The items in order, each once.
pub fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.arrange();
    items.dedup();
    items
}

/// The swaps that sort so many items, which are compared by their positions before any swap.
#[inline(never)]
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    if (1..count).all(|at| compare(at - 1, at).is_le()) {
        return Vec::new();
    }
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    let mut swaps = Vec::new();
    for start in 0..count {
        // Along a cycle of the permutation, each swap fills one place and carries the first item on.
        let mut at = start;
        while sources[at] != start && sources[at] != at {
            swaps.push((at, sources[at]));
            at = std::mem::replace(&mut sources[at], at);
        }
        sources[at] = at;
    }
    swaps
}

#[test]
fn arranging_is_the_librarys_stable_sort() {
    let mut random = fastrand::Rng::with_seed(1);
    for length in 0..200 {
        let items: Vec<(u8, u8)> = (0..length).map(|_| (random.u8(..8), random.u8(..))).collect();
        let [mut ours, mut theirs] = [items.clone(), items];
        ours.arrange_by(|item| item.0);
        theirs.sort_by_key(|item| item.0);
        assert_eq!(ours, theirs);
        ours.arrange();
        theirs.sort();
        assert_eq!(ours, theirs);
    }
}
