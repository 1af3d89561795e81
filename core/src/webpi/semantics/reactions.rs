//! The steps inside each molecule, and between each two, worked out once.

use super::canonical::{MoleculeId, Molecules, mix};
use super::code::{Code, Value};
use super::rules::{Redex, redexes};
use super::soup::{Index, Soup};
use super::state::Packing;
use crate::model::{Arrange, Limit};
use rustc_hash::FxHashMap;
use std::ops::Range;

pub type ReactionId = u32;

pub struct Reaction {
    /// The molecule of the redex's receiver, and that of its message if it is in another.
    pub between: (MoleculeId, Option<MoleculeId>),
    /// In the soup of those molecules, in that order.
    pub redex: Redex,
    pub event: Option<Value>,
    /// Orders the steps of a state by channel, and otherwise by what they do. It depends on no numbering.
    rank: u64,
    /// What it takes and what it gives, without what it puts back, as places in `Reactions::changes`.
    taken: Range<u32>,
    given: Range<u32>,
}

#[derive(Default)]
pub struct Reactions {
    list: Vec<Reaction>,
    changes: Vec<MoleculeId>,
    known: Vec<Option<Known>>,
    pairs: FxHashMap<(MoleculeId, MoleculeId), Range<ReactionId>>,
    /// Set once a reaction was withheld.
    pub limit: Option<Limit>,
    /// Scratch: the molecules of a state; and by free channel, a linked list of those with a message on it.
    present: Vec<MoleculeId>,
    last_sender: Vec<u32>,
    senders: Vec<Sender>,
}

/// What is known of one molecule as a receiver.
#[derive(Clone)]
struct Known {
    inner: Range<ReactionId>,
    /// Most receivers keep meeting the same sender, which spares a look in `pairs`.
    last_pair: Option<(MoleculeId, Range<ReactionId>)>,
}

#[derive(Clone, Copy)]
struct Sender {
    molecule: MoleculeId,
    channel: Value,
    /// One more than the position of the sender before it on this channel, or 0.
    before: u32,
}

impl Reactions {
    pub fn get(&self, id: ReactionId) -> &Reaction {
        &self.list[id as usize]
    }

    /// Lists the reactions of a state in order, each with its rank.
    #[cfg_attr(site, optimize(speed))]
    pub fn enabled(
        &mut self,
        code: &Code,
        molecules: &mut Molecules,
        packing: Packing,
        state: &[u32],
        found: &mut Vec<(u64, ReactionId)>,
    ) {
        let mut present = std::mem::take(&mut self.present);
        present.clear();
        packing.distinct(state, &mut present);
        self.last_sender.resize(code.first_private() as usize, 0);
        for &molecule in &present {
            for &channel in molecules.get(molecule).barbs() {
                let next = self.senders.len() as u32 + 1;
                let before = std::mem::replace(&mut self.last_sender[channel as usize], next);
                self.senders.push(Sender { molecule, channel, before });
            }
        }
        found.clear();
        for &receiver in &present {
            let Known { inner, last_pair } = self.known(code, molecules, receiver);
            self.list_ranked(inner, found);
            for position in 0..molecules.get(receiver).listens().len() {
                let mut link = self.last_sender[molecules.get(receiver).listens()[position] as usize];
                while link != 0 {
                    let Sender { molecule, before, .. } = self.senders[link as usize - 1];
                    if molecule != receiver || packing.has_two(state, receiver) {
                        let pair = match &last_pair {
                            Some((sender, pair)) if *sender == molecule => pair.clone(),
                            _ => self.pair(code, molecules, receiver, molecule),
                        };
                        self.list_ranked(pair, found);
                    }
                    link = before;
                }
            }
        }
        for sender in &self.senders {
            self.last_sender[sender.channel as usize] = 0;
        }
        self.senders.clear();
        self.present = present;
        found.sort_unstable();
        // Two molecules may meet on several channels.
        found.dedup();
    }

    #[inline(always)]
    fn list_ranked(&self, reactions: Range<ReactionId>, found: &mut Vec<(u64, ReactionId)>) {
        for id in reactions {
            found.push((self.get(id).rank, id));
        }
    }

    #[inline]
    #[cfg_attr(site, optimize(speed))]
    pub fn apply(&self, reaction: &Reaction, packing: Packing, state: &mut Vec<u32>) {
        let (changes, Reaction { taken, given, .. }) = (self.changes.as_slice(), reaction);
        for &id in &changes[taken.start as usize..taken.end as usize] {
            packing.remove(state, id);
        }
        for &id in &changes[given.start as usize..given.end as usize] {
            packing.add(state, id);
        }
    }

    #[inline]
    fn known(&mut self, code: &Code, molecules: &mut Molecules, id: MoleculeId) -> Known {
        if let Some(Some(known)) = self.known.get(id as usize) {
            return known.clone();
        }
        let inner = self.discover(code, molecules, (id, None));
        self.known.resize(self.known.len().max(id as usize + 1), None);
        self.known[id as usize].insert(Known { inner, last_pair: None }).clone()
    }

    #[inline(never)]
    #[cfg_attr(site, optimize(speed))]
    fn pair(
        &mut self,
        code: &Code,
        molecules: &mut Molecules,
        receiver: MoleculeId,
        sender: MoleculeId,
    ) -> Range<ReactionId> {
        let found = self.pairs.get(&(receiver, sender)).cloned().unwrap_or_else(|| {
            let found = self.discover(code, molecules, (receiver, Some(sender)));
            self.pairs.entry((receiver, sender)).or_insert(found).clone()
        });
        if let Some(known) = &mut self.known[receiver as usize] {
            known.last_pair = Some((sender, found.clone()));
        }
        found
    }

    #[cold]
    fn discover(
        &mut self,
        code: &Code,
        molecules: &mut Molecules,
        between: (MoleculeId, Option<MoleculeId>),
    ) -> Range<ReactionId> {
        let mut soup = Soup::new(code);
        molecules.unpack(code, between.0, &mut soup);
        let border = soup.components.len() as Index;
        between.1.inspect(|&sender| molecules.unpack(code, sender, &mut soup));
        let crosses = |redex: &Redex| redex.receiver < border && redex.message >= Some(border);
        let mut outcomes = Vec::new();
        for redex in redexes(code, &soup).into_iter().filter(|redex| between.1.is_none() || crosses(redex)) {
            let mut after = soup.clone();
            match redex.reduce(code, &mut after).and_then(|_| molecules.split(code, &mut after)) {
                Ok(products) => {
                    let channel = redex.channel(&soup).filter(|&channel| soup.private(channel).is_none());
                    outcomes
                        .push(((channel, redex.rule(&soup).name, redex.event(code, &soup), products), redex));
                }
                Err(limit) => self.limit = Some(limit),
            }
        }
        // Redexes that are copies of each other are one step.
        outcomes.arrange_by(|(outcome, _)| outcome.clone());
        outcomes.dedup_by(|a, b| a.0 == b.0);
        let first = self.list.len() as ReactionId;
        for ((channel, rule, event, products), redex) in outcomes {
            let fingerprint = |id: &MoleculeId| molecules.get(*id).fingerprint;
            let result = products.iter().map(fingerprint).fold(0, u64::wrapping_add);
            let parties = [fingerprint(&between.0), between.1.as_ref().map_or(0, fingerprint), result];
            let hash = rule.bytes().map(u64::from).chain(event.map(u64::from)).chain(parties).fold(0, mix);
            let rank = u64::from(channel.unwrap_or(u32::MAX).min(0xffff)) << 48 | hash >> 16;
            molecules.bytes += size_of::<Reaction>() + 4 * products.len() + 32;
            let (taken, given) = self.record_changes(between, products);
            self.list.push(Reaction { between, redex, event, rank, taken, given });
        }
        first..self.list.len() as ReactionId
    }

    fn record_changes(
        &mut self,
        between: (MoleculeId, Option<MoleculeId>),
        mut products: Vec<MoleculeId>,
    ) -> (Range<u32>, Range<u32>) {
        let start = self.changes.len() as u32;
        for taken in [between.0].into_iter().chain(between.1) {
            match products.binary_search(&taken) {
                Ok(put_back) => _ = products.remove(put_back),
                Err(_) => self.changes.push(taken),
            }
        }
        let middle = self.changes.len() as u32;
        self.changes.extend(products);
        (start..middle, middle..self.changes.len() as u32)
    }
}
