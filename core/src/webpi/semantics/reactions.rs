//! The steps inside each molecule, and between each two, worked out once.

use super::canonical::{MoleculeId, Molecules, mix};
use super::code::{Code, Value};
use super::rules::{Redex, redexes};
use super::soup::{Index, Soup};
use super::state::Packing;
use crate::model::Limit;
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
    inner: Vec<Option<Range<ReactionId>>>,
    pairs: FxHashMap<(MoleculeId, MoleculeId), Range<ReactionId>>,
    /// Set once a reaction was withheld.
    pub limit: Option<Limit>,
    /// Scratch: the molecules of a state; and by free channel, a linked list of those with a message on it.
    present: Vec<MoleculeId>,
    last_sender: Vec<u32>,
    senders: Vec<Sender>,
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
            let inner = self.inner(code, molecules, receiver);
            found.extend(inner.map(|id| (self.get(id).rank, id)));
            for position in 0..molecules.get(receiver).listens().len() {
                let mut link = self.last_sender[molecules.get(receiver).listens()[position] as usize];
                while link != 0 {
                    let Sender { molecule, before, .. } = self.senders[link as usize - 1];
                    if molecule != receiver || packing.has_two(state, receiver) {
                        let pair = self.pair(code, molecules, receiver, molecule);
                        found.extend(pair.map(|id| (self.get(id).rank, id)));
                    }
                    link = before;
                }
            }
        }
        self.senders.drain(..).for_each(|sender| self.last_sender[sender.channel as usize] = 0);
        self.present = present;
        found.sort_unstable();
        // Two molecules may meet on several channels.
        found.dedup();
    }

    #[inline]
    pub fn apply(&self, reaction: &Reaction, packing: Packing, state: &mut Vec<u32>) {
        let changes = |range: &Range<u32>| &self.changes[range.start as usize..range.end as usize];
        changes(&reaction.taken).iter().for_each(|&id| packing.remove(state, id));
        changes(&reaction.given).iter().for_each(|&id| packing.add(state, id));
    }

    #[inline]
    fn inner(&mut self, code: &Code, molecules: &mut Molecules, id: MoleculeId) -> Range<ReactionId> {
        if let Some(Some(known)) = self.inner.get(id as usize) {
            return known.clone();
        }
        let found = self.discover(code, molecules, (id, None));
        self.inner.resize(self.inner.len().max(id as usize + 1), None);
        self.inner[id as usize].insert(found).clone()
    }

    #[inline]
    fn pair(
        &mut self,
        code: &Code,
        molecules: &mut Molecules,
        receiver: MoleculeId,
        sender: MoleculeId,
    ) -> Range<ReactionId> {
        if let Some(known) = self.pairs.get(&(receiver, sender)) {
            return known.clone();
        }
        let found = self.discover(code, molecules, (receiver, Some(sender)));
        self.pairs.entry((receiver, sender)).or_insert(found).clone()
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
        outcomes.sort_by(|a, b| a.0.cmp(&b.0));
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
