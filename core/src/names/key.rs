//! Tells normal terms apart up to the names of binders and the order of `|` and `+`.
//!
//! A key lists a term with its parts sorted and its binders numbered by depth. Private names are numbered in
//! the order of a hash of their surroundings, and where hashes tie each choice is tried and the least key kept.
//! The hash only orders names: two keys are equal only if the terms are congruent.

use super::{Guard, Name, Operator, Part, Term};
use crate::model::Arrange;
use rustc_hash::FxHashMap;

pub type Key = Vec<u32>;

/// How many ties one key may try both ways. After that a very symmetric term may have several keys.
const MAX_TRIES: usize = 256;

pub fn key<F: Operator>(term: &Term<F>) -> Key {
    key_and_cost(term).0
}

/// The key, and how many parts were read to number the private names. A chain of n names reads about n² parts.
pub fn key_and_cost<F: Operator>(term: &Term<F>) -> (Key, usize) {
    let mut writer = Writer { depths: FxHashMap::default(), tries: 0, read: 0 };
    (writer.term(term, 0), writer.read)
}

/// The smallest terms of which this one is the parallel composition, each with its key.
pub fn split<F: Operator>(term: &Term<F>) -> Vec<(Key, Term<F>)> {
    let group = |(private, members): (Vec<Name>, Vec<usize>)| {
        let group = Term { private, parts: members.into_iter().map(|at| term.parts[at].clone()).collect() };
        (key(&group), group)
    };
    components(&term.private, &term.parts.iter().collect::<Vec<_>>()).into_iter().map(group).collect()
}

/// Groups the parts that share some of `names`, by their positions, with the names of each group.
fn components<F: Operator>(names: &[Name], parts: &[&Part<F>]) -> Vec<(Vec<Name>, Vec<usize>)> {
    fn root(leaders: &mut [usize], mut part: usize) -> usize {
        while leaders[part] != part {
            leaders[part] = leaders[leaders[part]];
            part = leaders[part];
        }
        part
    }
    let mut leaders: Vec<usize> = (0..parts.len()).collect();
    let mut first_use: FxHashMap<Name, Option<usize>> = names.iter().map(|&name| (name, None)).collect();
    for (index, part) in parts.iter().enumerate().filter(|_| !names.is_empty()) {
        part.each_part(&mut |inner| {
            inner.form.own_names(&mut |name, _| {
                if let Some(first) = first_use.get_mut(&name) {
                    let roots = [*first.get_or_insert(index), index].map(|part| root(&mut leaders, part));
                    leaders[roots[0].max(roots[1])] = roots[0].min(roots[1]);
                }
            })
        });
    }
    let mut groups = vec![(Vec::new(), Vec::new()); parts.len()];
    (0..parts.len()).for_each(|part| groups[root(&mut leaders, part)].1.push(part));
    for name in names {
        first_use[name].into_iter().for_each(|part| groups[root(&mut leaders, part)].0.push(*name));
    }
    groups.retain(|(_, members)| !members.is_empty());
    groups
}

/// The same on every machine, because the order of steps rests on it.
fn mix(hash: u64, word: u64) -> u64 {
    let mixed = (hash.rotate_left(23) ^ word).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    mixed ^ (mixed >> 29)
}

const RESTRICTION: u32 = 8;

fn sorted(mut keys: Vec<Key>) -> Key {
    keys.sort_unstable();
    std::iter::once(keys.len() as u32).chain(keys.into_iter().flatten()).collect()
}

struct Writer {
    /// The binders that have their numbers.
    depths: FxHashMap<Name, u32>,
    tries: usize,
    read: usize,
}

/// Occurrences of names that have no number yet, each with a hash of what is around it.
type Surroundings = Vec<(Name, u64)>;

impl Writer {
    fn code(&self, name: Name) -> Option<u32> {
        match name {
            Name::Free(number) => Some(3 * number),
            Name::Learned(number) => Some(3 * number + 1),
            Name::Bound { .. } => self.depths.get(&name).map(|depth| 3 * depth + 2),
        }
    }

    fn numbering(&mut self, names: &[Name], depth: u32, write: impl FnOnce(&mut Self, u32) -> Key) -> Key {
        self.depths.extend(names.iter().copied().zip(depth..));
        let key = write(self, depth + names.len() as u32);
        for name in names {
            self.depths.remove(name);
        }
        key
    }

    fn term<F: Operator>(&mut self, term: &Term<F>, depth: u32) -> Key {
        self.parallel(&term.private, &term.parts.iter().collect::<Vec<_>>(), depth)
    }

    fn parallel<F: Operator>(&mut self, names: &[Name], parts: &[&Part<F>], depth: u32) -> Key {
        let mut keys = Vec::new();
        for (names, members) in components(names, parts) {
            let members: Vec<&Part<F>> = members.into_iter().map(|member| parts[member]).collect();
            keys.push(match names.is_empty() {
                true => self.part(members[0], depth),
                false => self.restriction(&names, &members, depth),
            });
        }
        sorted(keys)
    }

    fn restriction<F: Operator>(&mut self, names: &[Name], parts: &[&Part<F>], depth: u32) -> Key {
        let mut best: Option<Key> = None;
        for first in self.first_names(names, parts) {
            if best.is_some() && self.tries == MAX_TRIES {
                break;
            }
            self.tries += usize::from(best.is_some());
            self.read += parts.len();
            let rest: Vec<Name> = names.iter().copied().filter(|name| !first.contains(name)).collect();
            let mut key = vec![RESTRICTION, first.len() as u32];
            key.extend(self.numbering(&first, depth, |writer, depth| writer.parallel(&rest, parts, depth)));
            best = best.filter(|best| *best < key).or(Some(key));
        }
        best.unwrap_or_default()
    }

    /// The names to number next: all whose surroundings are unlike any other's, or else any one of a tie.
    fn first_names<F: Operator>(&self, names: &[Name], parts: &[&Part<F>]) -> Vec<Vec<Name>> {
        let mut hashes: FxHashMap<Name, u64> = names.iter().map(|&name| (name, 0)).collect();
        let mut found = Surroundings::new();
        parts.iter().filter(|_| names.len() > 1).for_each(|part| _ = self.hash_part(part, &mut found));
        for (name, hash) in found {
            hashes.entry(name).and_modify(|sum| *sum = sum.wrapping_add(hash));
        }
        let mut names = names.to_vec();
        names.arrange_by(|name| hashes[name]);
        let ties: Vec<&[Name]> = names.chunk_by(|a, b| hashes[a] == hashes[b]).collect();
        let unique: Vec<Name> = ties.iter().filter(|tie| tie.len() == 1).map(|tie| tie[0]).collect();
        match ties.iter().min_by_key(|tie| tie.len()) {
            Some(tie) if unique.is_empty() => tie.iter().map(|&name| vec![name]).collect(),
            _ => vec![unique],
        }
    }

    fn part<F: Operator>(&mut self, part: &Part<F>, depth: u32) -> Key {
        let mut key = part.form.heading().to_vec();
        part.form.direct_names(&mut |name, _| key.extend(self.code(name)));
        let mut guards = Vec::new();
        for guard in part.form.guards() {
            guards.push(self.numbering(&guard.parameters, depth, |writer, depth| {
                let mut key = vec![guard.parameters.len() as u32, u32::from(guard.event.is_some())];
                key.extend(
                    [guard.channel].into_iter().chain(guard.event).filter_map(|name| writer.code(name)),
                );
                key.extend(writer.term(&guard.then, depth));
                key
            }));
        }
        key.extend(sorted(guards));
        if let summands @ [_, ..] = part.form.summands() {
            key.extend(sorted(summands.iter().map(|summand| self.term(summand, depth)).collect()));
        }
        for operand in part.form.operands().into_iter().flatten() {
            key.extend(self.term(operand, depth));
        }
        key
    }

    fn hash_name(&self, hash: u64, name: Name, found: &mut Surroundings) -> u64 {
        let code = self.code(name);
        found.extend(code.is_none().then_some((name, hash)));
        mix(hash, code.map_or(u64::MAX, u64::from))
    }

    fn hash_term<F: Operator>(&self, hash: u64, term: &Term<F>, found: &mut Surroundings) -> u64 {
        let start = found.len();
        let sum = term.parts.iter().fold(0u64, |sum, part| sum.wrapping_add(self.hash_part(part, found)));
        surround(&mut found[start..], mix(hash, sum))
    }

    fn hash_guard<F: Operator>(&self, guard: &Guard<F>, found: &mut Surroundings) -> u64 {
        let start = found.len();
        let names = [guard.channel].into_iter().chain(guard.event);
        let hash = names.fold(guard.parameters.len() as u64, |hash, name| self.hash_name(hash, name, found));
        let hash = self.hash_term(hash, &guard.then, found);
        surround(&mut found[start..], hash)
    }

    fn hash_part<F: Operator>(&self, part: &Part<F>, found: &mut Surroundings) -> u64 {
        let start = found.len();
        let mut hash = part.form.heading().into_iter().map(u64::from).fold(0, mix);
        part.form.direct_names(&mut |name, _| hash = self.hash_name(hash, name, found));
        hash = part
            .form
            .guards()
            .iter()
            .fold(hash, |sum, guard| sum.wrapping_add(self.hash_guard(guard, found)));
        for summand in part.form.summands() {
            hash = hash.wrapping_add(self.hash_term(0, summand, found));
        }
        hash = part
            .form
            .operands()
            .into_iter()
            .flatten()
            .fold(hash, |hash, term| self.hash_term(hash, term, found));
        surround(&mut found[start..], hash)
    }
}

fn surround(inside: &mut [(Name, u64)], hash: u64) -> u64 {
    inside.iter_mut().for_each(|(_, around)| *around = mix(*around, hash));
    hash
}
