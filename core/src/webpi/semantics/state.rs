//! A multiset of molecules as words: a bit for each of the first molecules, then the sorted numbers of all others.
//!
//! A step of a system of small molecules then changes a few bits in a few words.

use super::canonical::MoleculeId;

const MAX_BIT_WORDS: usize = 16;

#[derive(Clone, Copy)]
pub struct Packing {
    bit_words: usize,
}

impl Packing {
    /// With a bit for about as many molecules as this.
    pub fn new(molecules: usize) -> Packing {
        Packing { bit_words: molecules.div_ceil(32).min(MAX_BIT_WORDS) }
    }

    pub fn pack(self, molecules: &[MoleculeId]) -> Vec<u32> {
        let mut state = vec![0; self.bit_words];
        molecules.iter().for_each(|&id| self.add(&mut state, id));
        state
    }

    /// Adds each molecule of the state once to `distinct`.
    #[inline]
    #[cfg_attr(site, optimize(speed))]
    pub fn distinct(self, state: &[u32], distinct: &mut Vec<MoleculeId>) {
        let (bits, listed) = state.split_at(self.bit_words);
        let mut first = 0;
        for &word in bits {
            let mut rest = word;
            while rest != 0 {
                distinct.push(first + rest.trailing_zeros());
                rest &= rest - 1;
            }
            first += 32;
        }
        distinct.extend(listed.chunk_by(u32::eq).map(|copies| copies[0]).filter(|&id| !self.has_bit(id)));
    }

    pub fn unpack(self, state: &[u32]) -> Vec<MoleculeId> {
        let mut molecules = Vec::new();
        self.distinct(&state[..self.bit_words], &mut molecules);
        molecules.extend(&state[self.bit_words..]);
        molecules
    }

    /// Whether the state has a molecule, which it has, more than once.
    pub fn has_two(self, state: &[u32], id: MoleculeId) -> bool {
        let listed = &state[self.bit_words..];
        let first = listed.partition_point(|&other| other < id);
        listed.get(first + usize::from(!self.has_bit(id))) == Some(&id)
    }

    #[inline]
    #[cfg_attr(site, optimize(speed))]
    pub fn add(self, state: &mut Vec<u32>, id: MoleculeId) {
        let (word, bit) = (id as usize / 32, 1 << (id % 32));
        if self.has_bit(id) && state[word] & bit == 0 {
            state[word] |= bit;
        } else {
            let place = state[self.bit_words..].partition_point(|&other| other <= id);
            state.insert(self.bit_words + place, id);
        }
    }

    /// Removes one copy of a molecule that the state has.
    #[inline]
    #[cfg_attr(site, optimize(speed))]
    pub fn remove(self, state: &mut Vec<u32>, id: MoleculeId) {
        let has_list = state.len() > self.bit_words;
        match has_list.then(|| state[self.bit_words..].binary_search(&id)) {
            Some(Ok(place)) => _ = state.remove(self.bit_words + place),
            _ => state[id as usize / 32] &= !(1 << (id % 32)),
        }
    }

    fn has_bit(self, id: MoleculeId) -> bool {
        (id as usize) < 32 * self.bit_words
    }
}
