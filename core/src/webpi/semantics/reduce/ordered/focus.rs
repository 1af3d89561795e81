//! Stubborn sets that may hold events.
//!
//! They differ from the [silent ones](crate::webpi::semantics::reduce::stubborn) in two ways. An event in the set must
//! lead all that can happen before it. And every reduction in the set stays possible until one of them happens, or is
//! wiped out by an abort. So only a silent loop inside a transaction needs care during the search. For any other cycle it
//! is enough to check afterwards that an ending can always be reached.
//!
//! An abort that nothing can prevent need not be in the set of a few members of its transaction. Either one of them acts
//! before the abort, or none does, and then they may as well be *halted* now.

use super::prospects::Prospects;
use super::tokens::Naming;
use crate::model::{Arrange, Rank};
use crate::webpi::semantics::code::{Kind, NOBODY, Operand, Value};
use crate::webpi::semantics::reduce::network::{Network, OfferId, READERS, Tie};
use crate::webpi::semantics::reduce::stubborn::{Closure, Shelter, are_alike, contained};
use crate::webpi::semantics::rules::Redex;
use rustc_hash::FxHashMap;

/// How far back the search looks for the reason why an offer must wait.
const MAX_WAITS: usize = 100;

pub struct Focus<'a> {
    pub closure: &'a mut Closure,
    pub prospects: &'a mut Prospects,
    pub naming: &'a Naming,
}

pub struct Choice {
    pub chosen: Vec<Redex>,
    /// The abort of their transaction was left out, so halting their receivers is one more step.
    pub is_doomed: bool,
}

/// How a set deals with the abort of a transaction in which it has a reduction.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Guard {
    /// Whoever could abort it is held.
    Hold,
    /// Unless the reduction is silent, and the abort would wipe out all that it does.
    Contain,
    /// The abort by this handler is certain to come, and the set has members of its transaction only.
    Doom(OfferId),
}

/// One attempt at a set.
struct Attempt {
    guard: Guard,
    most: usize,
    /// The events that are known to lead.
    leading: Vec<Rank>,
    /// Whether an offer is known to wait for one that is held.
    waiting: FxHashMap<OfferId, bool>,
}

impl Focus<'_> {
    /// The reductions to take. Those that lead to the first events are tried first, so one branch is run at a time.
    pub fn choose(&mut self, network: &mut Network, enabled: &[Redex]) -> Choice {
        let mut seeds = if enabled.len() < 2 { Vec::new() } else { enabled.to_vec() };
        seeds.arrange_by(|&seed| self.first_event(network, seed));
        let found = seeds.into_iter().find_map(|seed| self.smallest(network, seed, enabled.len() - 1));
        found.unwrap_or_else(|| Choice { chosen: enabled.to_vec(), is_doomed: false })
    }

    fn smallest(&mut self, network: &mut Network, seed: Redex, mut most: usize) -> Option<Choice> {
        let receiver = *network.soup.at(seed.receiver);
        let doom = receiver.is_member().then(|| certain_abort(network, receiver.transaction)).flatten();
        let contain = (receiver.is_member() && network.is_silent(seed)).then_some(Guard::Contain);
        let mut best = None;
        for guard in [doom.map(Guard::Doom), Some(Guard::Hold), contain].into_iter().flatten() {
            let attempt = Attempt { guard, most, leading: Vec::new(), waiting: FxHashMap::default() };
            if most > 0 && self.close(network, seed, attempt) {
                let is_doomed = matches!(guard, Guard::Doom(_));
                most = self.closure.set.len() - usize::from(!is_doomed);
                best = Some(Choice { chosen: self.closure.set.clone(), is_doomed });
            }
        }
        best
    }

    /// Of all the branches of the receiver, since they are chosen among together.
    fn first_event(&mut self, network: &Network, seed: Redex) -> Option<Rank> {
        let prospects =
            network.offers_of(seed.receiver).map(|id| self.prospects.of(network, self.naming, id));
        prospects.filter_map(|prospect| prospect.events.first().copied()).min()
    }

    fn close(&mut self, network: &mut Network, seed: Redex, mut attempt: Attempt) -> bool {
        self.closure.restart(network, seed);
        let doom = if let Guard::Doom(handler) = attempt.guard { Some(handler) } else { None };
        // What the handler does comes after the set, so it is held, and nothing else need be for its sake.
        doom.into_iter().for_each(|handler| self.closure.hold(handler));
        let mut next = self.closure.queue.len();
        self.closure.hold(network.offer_of(seed));
        while let Some(&offer) = self.closure.queue.get(next) {
            next += 1;
            self.account_for(network, offer, &mut attempt);
            if self.closure.set.len() > attempt.most {
                return false;
            }
        }
        let transaction = network.soup.at(seed.receiver).transaction;
        let is_stopped = |redex: &Redex| network.soup.at(redex.receiver).transaction == transaction;
        doom.is_none() || self.closure.set.iter().all(is_stopped)
    }

    /// Holds whoever could enable the offer, compete with it, or come before it with an event that it does not lead.
    fn account_for(&mut self, network: &mut Network, id: OfferId, attempt: &mut Attempt) {
        let offer = network.offer(id);
        if !network.is_there(id) {
            return;
        }
        if offer.kind == Kind::Message {
            return READERS.iter().for_each(|&tie| self.closure.hold_all(network, offer.channel, tie));
        }
        let redexes: Vec<Redex> = network.redexes(id).collect();
        if !redexes.is_empty() {
            self.hold_rivals(network, id);
        }
        for &redex in &redexes {
            if !self.closure.set.iter().any(|&known| are_alike(network, known, redex)) {
                self.closure.set.push(redex);
            }
            self.shelter(network, redex, attempt);
            if let Some(event) = redex.event(network.code, &network.soup) {
                self.let_lead(network, self.prospects.rank(event), attempt);
            }
        }
        // One more message that carries nothing changes nothing for an input that already has one.
        let has_enough = offer.kind == Kind::If || (offer.arity == 0 && !redexes.is_empty());
        if !has_enough {
            network
                .tied(offer.channel, Tie::Sender)
                .for_each(|sender| self.hold_back(network, sender, attempt));
        }
    }

    /// Holds the other branches of an offer that can be taken, and whoever else may take its message.
    fn hold_rivals(&mut self, network: &Network, id: OfferId) {
        let offer = network.offer(id);
        network.offers_of(offer.component).for_each(|other| self.closure.hold(other));
        if offer.kind == Kind::Transaction {
            self.closure.hold_all(network, network.soup.at(offer.component).transaction, Tie::Member);
        }
        if network.borrows(id) {
            network.takers(offer.channel).for_each(|taker| self.closure.hold(taker));
        } else if offer.kind != Kind::If {
            READERS.iter().for_each(|&tie| self.closure.hold_all(network, offer.channel, tie));
        }
    }

    /// Makes sure that the reduction is not lost to an abort of its transaction.
    fn shelter(&mut self, network: &mut Network, redex: Redex, attempt: &Attempt) {
        let receiver = *network.soup.at(redex.receiver);
        if !receiver.is_member() {
            return;
        }
        let may_contain = attempt.guard == Guard::Contain && network.is_silent(redex);
        match may_contain.then(|| contained(network, redex)).flatten().unwrap_or(Shelter::Unaborted) {
            Shelter::Unaborted => self.closure.hold_all(network, receiver.transaction, Tie::Handler),
            Shelter::Contained(Some(waiting)) => {
                network.offers_of(waiting).for_each(|it| self.closure.hold(it))
            }
            Shelter::Contained(None) => {}
        }
    }

    fn let_lead(&mut self, network: &Network, event: Rank, attempt: &mut Attempt) {
        if attempt.leading.contains(&event) {
            return;
        }
        attempt.leading.push(event);
        for id in 0..network.offers.len() as OfferId {
            if network.offer(id).kind == Kind::Message || self.closure.holds(id) {
                continue;
            }
            let prospect = self.prospects.of(network, self.naming, id);
            if self.prospects.order.leads_all(event, &prospect.with_handlers)
                || self.waits(network, id, MAX_WAITS, attempt)
            {
                continue;
            }
            if !self.prospects.order.leads_all(event, &prospect.events) {
                self.closure.hold(id);
                continue;
            }
            for &outlet in &prospect.outlets {
                self.hold_relays(network, network.soup.value(network.offer(id).component, outlet), attempt);
            }
        }
    }

    /// Holds back whoever may take a name from the channel and use it.
    fn hold_relays(&mut self, network: &Network, channel: Value, attempt: &mut Attempt) {
        for reader in READERS.into_iter().flat_map(|tie| network.tied(channel, tie)) {
            let component = network.offer(reader).component;
            let is_channel = |&relay: &Operand| network.soup.value(component, relay) == channel;
            let prospect = self.prospects.of(network, self.naming, reader);
            if prospect.relays.as_ref().is_none_or(|relays| relays.iter().any(is_channel)) {
                self.hold_back(network, reader, attempt);
            }
        }
    }

    /// Keeps an offer from sending anything and from doing an event.
    fn hold_back(&mut self, network: &Network, id: OfferId, attempt: &mut Attempt) {
        if !self.waits(network, id, MAX_WAITS, attempt) {
            self.closure.hold(id);
        }
    }

    /// Whether the offer is held, or first needs a message that only such offers could send. That may be any message of
    /// a chain `x().y().z().P`, so a flow's join waits for the branch in focus, whichever it is.
    fn waits(&self, network: &Network, id: OfferId, depth: usize, attempt: &mut Attempt) -> bool {
        if self.closure.holds(id) {
            return true;
        }
        if let Some(&known) = attempt.waiting.get(&id) {
            return known;
        }
        attempt.waiting.insert(id, false);
        let is_dry = |channel: Value| {
            network.tied(channel, Tie::Message).next().is_none()
                && network
                    .tied(channel, Tie::Sender)
                    .all(|sender| self.waits(network, sender, depth - 1, attempt))
        };
        let waits = depth > 0 && gates(network, id).into_iter().any(is_dry);
        attempt.waiting.insert(id, waits);
        waits
    }
}

/// The handler of a transaction, if its message has come and nobody else can take that.
fn certain_abort(network: &Network, transaction: Value) -> Option<OfferId> {
    let handler = network.tied(transaction, Tie::Handler).next()?;
    let abort = network.redexes(handler).next()?;
    let mut readers = READERS.into_iter().flat_map(|tie| network.tied(network.offer(handler).channel, tie));
    (network.is_silent(abort) && readers.all(|reader| reader == handler)).then_some(handler)
}

/// The channels on which an offer must get messages before it does anything else.
fn gates(network: &Network, id: OfferId) -> Vec<Value> {
    let (code, soup, offer) = (network.code, &network.soup, network.offer(id));
    match offer.kind {
        Kind::Message | Kind::If | Kind::Call(_) => return Vec::new(),
        Kind::Transaction | Kind::Replicated => return vec![offer.channel],
        Kind::Sum => {}
    }
    let mut gates = vec![offer.channel];
    let mut branch = &code.site(soup.at(offer.component).site).branches[offer.branch as usize];
    let mut held = soup.held(offer.component).to_vec();
    let resolve = |operand: Operand, held: &[Value]| match operand {
        Operand::Free(name) => name,
        Operand::Held(position) => held[position as usize],
        Operand::Received(_) | Operand::Fresh(_) => NOBODY,
    };
    loop {
        let is_event = gates.last().and_then(|&gate| code.free_name(gate)).is_some_and(|free| free.is_event);
        let is_silent = !is_event && branch.event == Operand::Free(NOBODY);
        let [only] = branch.body.parts[..] else { return gates };
        let site = code.site(only.site);
        let (Kind::Sum, [next], true) = (site.kind, &site.branches[..], is_silent) else { return gates };
        held = site.holds.iter().map(|&operand| resolve(operand, &held)).collect();
        match resolve(next.subject, &held) {
            NOBODY => return gates,
            channel => gates.push(channel),
        }
        branch = next;
    }
}
