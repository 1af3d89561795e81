//! A term as a multiset of facts about names, and the bytes in which facts and soups are kept.

use crate::webpi::semantics::code::Value;

/// A hash that is the same on every machine, so that steps come in the same order everywhere.
#[inline]
pub fn mix(hash: u64, word: u64) -> u64 {
    let product = (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (product ^ (product >> 29)).wrapping_add(0x632b_e59b_d9b4_e019)
}

/// What a fact says about its names.
#[derive(Clone, Copy, Debug)]
pub struct Head {
    pub id: u32,
    /// Depends only on what the head stands for. The `id` also depends on what was met before it.
    pub fingerprint: u64,
}

impl Head {
    pub fn fixed(id: u32) -> Head {
        Head { id, fingerprint: mix(1, id.into()) }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Fact {
    pub head: Head,
    start: u32,
    end: u32,
}

/// The first name of each fact is the transaction or the component that it is part of.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    pub list: Vec<Fact>,
    /// One more than the largest name.
    pub names: Value,
    values: Vec<Value>,
}

impl Facts {
    pub fn reset(&mut self, names: Value) {
        self.list.clear();
        self.values.clear();
        self.names = names;
    }

    /// The first of `count` new names.
    pub fn fresh(&mut self, count: usize) -> Value {
        self.names += count as Value;
        self.names - count as Value
    }

    #[cfg_attr(site, optimize(speed))]
    pub fn add(&mut self, head: Head, part_of: Value, names: impl Iterator<Item = Value>) {
        let start = self.values.len() as u32;
        self.values.push(part_of);
        self.values.extend(names);
        self.list.push(Fact { head, start, end: self.values.len() as u32 });
    }

    pub fn names_of(&self, fact: &Fact) -> &[Value] {
        &self.values[fact.start as usize..fact.end as usize]
    }

    /// Every occurrence of a name.
    pub fn occurrences(&self) -> &[Value] {
        &self.values
    }

    pub fn rename(&mut self, renamed: impl Fn(Value) -> Value) {
        self.values.iter_mut().for_each(|value| *value = renamed(*value));
    }

    #[inline]
    #[cfg_attr(site, optimize(speed))]
    pub fn hash(&self, fact: &Fact, colour: impl Fn(Value) -> u64) -> u64 {
        self.names_of(fact).iter().fold(fact.head.fingerprint, |hash, &name| mix(hash, colour(name)))
    }

    /// Appends bytes that are equal only for equal multisets of facts, and gives their fingerprint.
    #[cfg_attr(site, optimize(speed))]
    pub fn write(&self, bytes: &mut Vec<u8>) -> u64 {
        let mut sorted: Vec<(u64, &Fact)> =
            self.list.iter().map(|fact| (self.hash(fact, u64::from), fact)).collect();
        sorted.sort_unstable_by_key(|&(hash, _)| hash);
        for (_, fact) in &sorted {
            write_number(fact.head.id, bytes);
            write_number(fact.end - fact.start, bytes);
            self.names_of(fact).iter().for_each(|&name| write_number(name, bytes));
        }
        sorted.iter().fold(0, |fingerprint, &(hash, _)| mix(fingerprint, hash))
    }
}

/// Seven bits a byte, low bits first.
#[inline]
pub fn write_number(mut number: u32, bytes: &mut Vec<u8>) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline]
pub fn read_number(bytes: &mut &[u8]) -> u32 {
    let (mut number, mut shift) = (0, 0);
    while let Some(&byte) = bytes.split_off_first() {
        number |= u32::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            break;
        }
        shift += 7;
    }
    number
}
