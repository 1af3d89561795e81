//! Stubborn sets: silent reductions one of which may as well come first, whatever the rest of the term does.
//!
//! The search *holds* offers. An offer that is held takes part in no reduction before one of the set happens:
//! either its own reductions are in the set, or whoever could send it a message is held too.

use super::LARGE;
use super::network::{Network, OfferId, READERS, TIES, Tie};
use crate::webpi::semantics::code::{Kind, Value};
use crate::webpi::semantics::rules::Redex;
use crate::webpi::semantics::soup::Index;

#[derive(Default)]
pub struct Closure {
    pub set: Vec<Redex>,
    pub queue: Vec<OfferId>,
    /// By offer, and by name and tie, the number of the last search that held it.
    offers: Vec<u32>,
    lists: Vec<[u32; TIES]>,
    search: u32,
}

/// What makes sure that a reduction inside a transaction is not lost to an abort.
#[derive(Clone, Copy)]
pub enum Shelter {
    /// No abort comes before it.
    Unaborted,
    /// An abort wipes out all that it does. The transaction stays abortable, if need be because this component waits.
    Contained(Option<Index>),
}

impl Closure {
    pub fn is_alone(&mut self, network: &mut Network, redex: Redex) -> bool {
        // Thousands may be able to abort the transaction, and a reduction that is contained need not ask them all.
        let is_large = network.offers.len() > LARGE;
        (is_large && self.find_contained(network, redex, 1)) || self.find(network, redex, 1)
    }

    /// The smallest set found, or nothing if none leaves out a reduction.
    pub fn smallest(&mut self, network: &mut Network, enabled: &[Redex]) -> Vec<Redex> {
        let mut best = Vec::new();
        for &seed in enabled {
            let most = if best.is_empty() { enabled.len() } else { best.len() } - 1;
            if most > 0 && network.is_silent(seed) && self.find(network, seed, most) {
                best.clone_from(&self.set);
            }
        }
        best
    }

    fn find(&mut self, network: &mut Network, seed: Redex, most: usize) -> bool {
        self.close(network, seed, Shelter::Unaborted, most) || self.find_contained(network, seed, most)
    }

    fn find_contained(&mut self, network: &mut Network, seed: Redex, most: usize) -> bool {
        network.soup.at(seed.receiver).is_member()
            && contained(network, seed).is_some_and(|shelter| self.close(network, seed, shelter, most))
    }

    /// Looks for a set of at most `most` reductions in which the seed stays possible until one of them happens.
    #[cfg_attr(site, optimize(speed))]
    fn close(&mut self, network: &Network, seed: Redex, shelter: Shelter, most: usize) -> bool {
        self.restart(network, seed);
        let receiver = network.soup.at(seed.receiver);
        match seed.channel(&network.soup) {
            // A replicated input may serve others meanwhile, as long as nobody else takes this message.
            Some(channel) if network.replicates(seed) => {
                let own = network.offer_of(seed);
                network
                    .tied(channel, Tie::Waiting)
                    .filter(|&other| other != own)
                    .for_each(|other| self.hold(other));
                READERS[1..].iter().for_each(|&tie| self.hold_all(network, channel, tie));
            }
            _ => network.offers_of(seed.receiver).for_each(|offer| self.hold(offer)),
        }
        match shelter {
            Shelter::Unaborted if receiver.is_member() => {
                self.hold_all(network, receiver.transaction, Tie::Handler)
            }
            Shelter::Contained(Some(waiting)) => {
                network.offers_of(waiting).for_each(|offer| self.hold(offer))
            }
            _ => {}
        }
        let mut next = 0;
        while let Some(&offer) = self.queue.get(next) {
            next += 1;
            if !self.account_for(network, offer) || self.set.len() > most {
                return false;
            }
        }
        true
    }

    /// Holds whoever could enable the offer or compete with it. Fails if it can do an event now.
    fn account_for(&mut self, network: &Network, id: OfferId) -> bool {
        let offer = network.offer(id);
        if !network.is_there(id) {
            return true;
        }
        let mut enabled = false;
        for redex in network.redexes(id) {
            if !network.is_silent(redex) {
                return false;
            }
            enabled = true;
            if !self.set.iter().any(|&known| are_alike(network, known, redex)) {
                self.set.push(redex);
            }
        }
        if offer.kind == Kind::If {
            return true;
        }
        if enabled || offer.kind == Kind::Message {
            READERS.iter().for_each(|&tie| self.hold_all(network, offer.channel, tie));
        }
        // One more message that carries nothing changes nothing for an input that already has one.
        if offer.kind != Kind::Message && !(enabled && offer.arity == 0) {
            self.hold_all(network, offer.channel, Tie::Sender);
        }
        if enabled && offer.kind == Kind::Transaction {
            self.hold_all(network, network.soup.at(offer.component).transaction, Tie::Member);
        }
        true
    }

    pub fn restart(&mut self, network: &Network, seed: Redex) {
        if self.search == u32::MAX {
            *self = Closure::default();
        }
        self.search += 1;
        self.offers.resize(self.offers.len().max(network.offers.len()), 0);
        self.lists.resize(self.lists.len().max(network.soup.names() as usize), [0; TIES]);
        self.queue.clear();
        self.set.clear();
        self.set.push(seed);
    }

    pub fn holds(&self, offer: OfferId) -> bool {
        self.offers[offer as usize] == self.search
    }

    #[cfg_attr(site, optimize(speed))]
    pub fn hold(&mut self, offer: OfferId) {
        if std::mem::replace(&mut self.offers[offer as usize], self.search) != self.search {
            self.queue.push(offer);
        }
    }

    #[cfg_attr(site, optimize(speed))]
    pub fn hold_all(&mut self, network: &Network, name: Value, tie: Tie) {
        if std::mem::replace(&mut self.lists[name as usize][tie as usize], self.search) != self.search {
            network.tied(name, tie).for_each(|offer| self.hold(offer));
        }
    }
}

/// The same branch, with equal messages.
pub fn are_alike(network: &Network, a: Redex, b: Redex) -> bool {
    let sent = |redex: Redex| redex.message.map(|message| network.soup.held(message));
    (a.receiver, a.branch) == (b.receiver, b.branch) && sent(a) == sent(b)
}

/// Whether a member's reduction starts only members of its transaction, and messages that only members can read.
pub fn contained(network: &mut Network, redex: Redex) -> Option<Shelter> {
    let (code, soup) = (network.code, &mut network.soup);
    let (inside, first) = (soup.at(redex.receiver).transaction, soup.components.len() as Index);
    let (body, frame) = (&redex.code(code, soup).body, redex.frame(soup));
    let (sent, starts_member) = soup.trial(code, body, frame, |soup| {
        let (messages, others): (Vec<Index>, Vec<Index>) =
            (first..soup.components.len() as Index).partition(|&index| soup.at(index).kind == Kind::Message);
        let sent: Vec<Value> = messages.into_iter().map(|message| soup.held(message)[0]).collect();
        others.iter().all(|&index| soup.at(index).transaction == inside).then_some((sent, !others.is_empty()))
    })??;
    let component = |offer| network.offer(offer).component;
    let is_inside = |offer| {
        let reader = network.soup.at(component(offer));
        reader.is_member() && reader.transaction == inside
    };
    let is_spent = |offer| component(offer) == redex.receiver && !network.replicates(redex);
    let is_internal = |&channel: &Value| {
        network.tied(channel, Tie::Waiting).chain(network.tied(channel, Tie::Listener)).all(is_inside)
            && network.tied(channel, Tie::Escaping).all(is_spent)
    };
    let mut channels = sent.iter().copied().chain(redex.channel(&network.soup));
    if channels.any(|channel| code.ending_on(channel).is_some()) || !sent.iter().all(is_internal) {
        return None;
    }
    if starts_member || network.replicates(redex) {
        return Some(Shelter::Contained(None));
    }
    let readers = sent.iter().flat_map(|&channel| network.tied(channel, Tie::Waiting));
    let other = readers
        .chain(network.tied(inside, Tie::Member))
        .map(component)
        .find(|&index| index != redex.receiver);
    other.map(|waiting| Shelter::Contained(Some(waiting)))
}
