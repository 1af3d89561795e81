//! Every state found so far, once each, in one arena.

use super::StateId;
use crate::model::Limit;
use hashbrown::{HashTable, hash_table::Entry};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// Keeps a search of large states within what a browser tab can hold.
const MAX_WORDS: usize = 96 << 20;

pub struct Store {
    words: Vec<u32>,
    /// State `i` is `words[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    table: HashTable<StateId>,
    capacity: usize,
}

impl Store {
    pub fn new(max_states: u32) -> Self {
        Store {
            words: Vec::new(),
            starts: vec![0],
            table: HashTable::new(),
            capacity: max_states.max(1) as usize,
        }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn get(&self, id: StateId) -> &[u32] {
        slice(&self.words, &self.starts, id)
    }

    /// The state's number. A new state gets the next one, if there is room.
    #[inline]
    pub fn intern(&mut self, state: &[u32]) -> Result<StateId, Limit> {
        let Store { words, starts, table, capacity } = self;
        let same = |&id: &StateId| slice(words, starts, id) == state;
        let rehash = |&id: &StateId| FxBuildHasher.hash_one(slice(words, starts, id));
        match table.entry(FxBuildHasher.hash_one(state), same, rehash) {
            Entry::Occupied(known) => Ok(*known.get()),
            Entry::Vacant(_) if starts.len() > *capacity => Err(Limit::States),
            Entry::Vacant(_) if words.len() > MAX_WORDS => Err(Limit::Size),
            Entry::Vacant(place) => {
                let id = starts.len() as StateId - 1;
                place.insert(id);
                words.extend_from_slice(state);
                starts.push(words.len() as u32);
                Ok(id)
            }
        }
    }
}

#[inline]
fn slice<'a>(words: &'a [u32], starts: &[u32], id: StateId) -> &'a [u32] {
    &words[starts[id as usize] as usize..starts[id as usize + 1] as usize]
}
