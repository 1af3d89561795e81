//! Every state found so far, once each, in one arena.

use super::{Edge, StateId};
use crate::model::{Limit, Steps, words};

/// No job may hold more, however the states came here.
const MAX_WORDS: usize = 96 << 20;

/// A place in the table. The hash only spares comparisons: states are equal when their words are.
#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    id: StateId,
}

const EMPTY: Slot = Slot { hash: 0, id: StateId::MAX };

pub struct Store {
    words: Vec<u32>,
    /// State `i` is `words[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    /// Open addressing, at most half full. It is our own so that a batch of look-ups can wait for memory together.
    table: Vec<Slot>,
    capacity: usize,
}

impl Store {
    pub fn new(max_states: u32) -> Self {
        let capacity = max_states.max(1) as usize;
        Store { words: Vec::new(), starts: vec![0], table: vec![EMPTY; 16], capacity }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + size_of_val(&self.starts[..]) + size_of_val(&self.table[..])
    }

    #[inline(always)]
    pub fn get(&self, id: StateId) -> &[u32] {
        let (words, starts) = (self.words.as_slice(), self.starts.as_slice());
        &words[starts[id as usize] as usize..starts[id as usize + 1] as usize]
    }

    /// The state's number. A new state gets the next one, if there is room.
    pub fn intern(&mut self, state: &[u32]) -> Result<StateId, Limit> {
        self.intern_hashed(state, hash(state))
    }

    /// Replaces `edges` by one for each step, in order. Gives the limit that kept a target out, if one did.
    #[cfg_attr(site, optimize(speed))]
    pub fn intern_targets(&mut self, steps: &Steps, edges: &mut Vec<Edge>) -> Option<Limit> {
        edges.clear();
        let mut fetched = 0;
        for (label, target) in steps.iter() {
            // Until its target has a number, the edge holds the hash.
            let hash = hash(target);
            edges.push(Edge { label, to: hash });
            // Independent loads, which bring all the slots into the cache at once.
            fetched ^= self.table[self.home(hash)].id;
        }
        std::hint::black_box(fetched);
        let (mut kept, mut limit) = (0, None);
        let hashed = &mut edges[..];
        for (at, (label, target)) in steps.iter().enumerate() {
            match self.intern_hashed(target, hashed[at].to) {
                Ok(to) => {
                    hashed[kept] = Edge { label, to };
                    kept += 1;
                }
                Err(hit) => limit = Some(hit),
            }
        }
        edges.truncate(kept);
        limit
    }

    #[inline]
    #[cfg_attr(site, optimize(speed))]
    fn intern_hashed(&mut self, state: &[u32], hash: u32) -> Result<StateId, Limit> {
        let (table, mut place) = (&self.table[..], self.home(hash));
        while table[place].id != EMPTY.id {
            let slot = table[place];
            if slot.hash == hash && words::same(self.get(slot.id), state) {
                return Ok(slot.id);
            }
            place = self.after(place);
        }
        if self.len() == self.capacity {
            return Err(Limit::States);
        }
        if self.words.len() > MAX_WORDS {
            return Err(Limit::Size);
        }
        let id = self.len() as StateId;
        self.table[place] = Slot { hash, id };
        words::append(&mut self.words, state);
        self.starts.push(self.words.len() as u32);
        if 2 * self.len() > self.table.len() {
            self.grow();
        }
        Ok(id)
    }

    #[cold]
    #[cfg_attr(site, optimize(speed))]
    fn grow(&mut self) {
        let larger = vec![EMPTY; 2 * self.table.len()];
        for slot in std::mem::replace(&mut self.table, larger).into_iter().filter(|slot| slot.id != EMPTY.id)
        {
            let mut place = self.home(slot.hash);
            while self.table[place].id != EMPTY.id {
                place = self.after(place);
            }
            self.table[place] = slot;
        }
    }

    /// By the hash's high bits, so that growing the table walks through memory in order.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.table.len() as u64) >> 32) as usize
    }

    #[inline]
    fn after(&self, place: usize) -> usize {
        (place + 1) & (self.table.len() - 1)
    }
}

#[inline]
fn hash(state: &[u32]) -> u32 {
    let mut hash = state.len() as u64;
    for &word in state {
        hash = (hash.rotate_left(26) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    ((hash ^ (hash >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn states_with_one_hash_stay_apart_while_the_table_grows() {
        let mut store = Store::new(100);
        for _ in 0..2 {
            let ids: Vec<_> = (0..100).map(|word| store.intern_hashed(&[word], u32::MAX)).collect();
            assert_eq!(ids, (0..100).map(Ok).collect::<Vec<_>>());
        }
        assert_eq!(store.intern(&[1, 2]), Err(Limit::States));
    }
}
