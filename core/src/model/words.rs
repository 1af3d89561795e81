//! Copying and comparing states. Most are a few words long, and for those a loop beats the library's calls,
//! above all in WebAssembly.

use postcard::ser_flavors::Flavor;
use serde::Serialize;

const SHORT: usize = 8;

#[inline(always)]
pub fn append(words: &mut Vec<u32>, more: &[u32]) {
    if more.len() > SHORT {
        return words.extend_from_slice(more);
    }
    for &word in more {
        words.push(word);
    }
}

#[inline(always)]
pub fn same(one: &[u32], other: &[u32]) -> bool {
    if one.len() > SHORT || one.len() != other.len() {
        return one == other;
    }
    let mut at = 0;
    while at < one.len() && one[at] == other[at] {
        at += 1;
    }
    at == one.len()
}

/// A value in postcard's format, four bytes to a word, padded with zeros.
pub fn serialised(value: &impl Serialize) -> Option<Vec<u32>> {
    let filling = Filling { words: Vec::with_capacity(8 * SHORT), last: 0, bits: 0 };
    postcard::serialize_with_flavor(value, filling).ok()
}

struct Filling {
    words: Vec<u32>,
    /// The word that is not full yet, and how many bits it has.
    last: u32,
    bits: u32,
}

impl Flavor for Filling {
    type Output = Vec<u32>;

    #[cfg_attr(site, optimize(speed))]
    fn try_extend(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        for &byte in bytes {
            self.try_push(byte)?;
        }
        Ok(())
    }

    #[inline]
    #[cfg_attr(site, optimize(speed))]
    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.last |= u32::from(byte) << self.bits;
        self.bits = (self.bits + u8::BITS) % u32::BITS;
        if self.bits == 0 {
            self.words.push(std::mem::take(&mut self.last));
        }
        Ok(())
    }

    fn finalize(mut self) -> postcard::Result<Vec<u32>> {
        if self.bits > 0 {
            self.words.push(self.last);
        }
        Ok(self.words)
    }
}

#[test]
fn serialised_words_hold_postcards_bytes() {
    for length in 0..10 {
        let value = (vec![300_u32; length], "a".repeat(length));
        let mut expected = postcard::to_allocvec(&value).unwrap();
        expected.resize(expected.len().next_multiple_of(4), 0);
        let words = serialised(&value).unwrap();
        assert_eq!(Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes())), expected);
    }
}
