//! A soup with, for each name, who has to do with it now or may later.

use super::uses::{Abilities, ESCAPES, LISTENS, SENDS, TAKES, Uses, borrows};
use crate::model::Limit;
use crate::webpi::semantics::code::{Code, Kind, NOBODY, Value};
use crate::webpi::semantics::rules::Redex;
use crate::webpi::semantics::soup::{Index, Soup};
use std::ops::Range;

/// One step may make the soup this much larger.
const MAX_COMPONENTS: usize = 2_000_000;

pub type OfferId = u32;

/// One way in which a component can take part in a reduction: a message, a branch of an input, the branch
/// that an `if` will take, or a transaction's handler.
#[derive(Clone, Copy)]
pub struct Offer {
    pub component: Index,
    pub branch: u32,
    /// `NOBODY` for an `if`.
    pub channel: Value,
    pub arity: u32,
    pub kind: Kind,
}

/// How an offer stands to a name.
#[derive(Clone, Copy)]
pub enum Tie {
    /// It is a message on it.
    Message,
    /// It waits on it.
    Waiting,
    /// What it leads to may send on it.
    Sender,
    /// What it leads to may listen on it, from inside the offer's transaction.
    Listener,
    /// What it leads to may listen on it, from anywhere.
    Escaping,
    /// It is in the body of the transaction with this identity.
    Member,
    /// It is the handler of the transaction with this identity.
    Handler,
}

pub const TIES: usize = 7;
pub const READERS: [Tie; 3] = [Tie::Waiting, Tie::Listener, Tie::Escaping];

#[derive(Clone, Copy)]
struct Link {
    offer: OfferId,
    /// The list's next link. Link 0 is none.
    next: u32,
}

#[derive(Clone)]
pub struct Network<'a> {
    pub code: &'a Code,
    uses: &'a Uses,
    pub soup: Soup,
    pub offers: Vec<Offer>,
    /// By component, its first offer; and one more for the end.
    first_offers: Vec<OfferId>,
    /// By name and tie, the first link of a list of offers.
    lists: Vec<[u32; TIES]>,
    links: Vec<Link>,
}

impl<'a> Network<'a> {
    pub fn new(code: &'a Code, uses: &'a Uses, soup: Soup) -> Network<'a> {
        let links = vec![Link { offer: 0, next: 0 }];
        let mut network =
            Network { code, uses, soup, offers: Vec::new(), first_offers: vec![0], lists: Vec::new(), links };
        network.index_new_components();
        network
    }

    #[cfg_attr(site, optimize(speed))]
    pub fn offer(&self, id: OfferId) -> Offer {
        self.offers[id as usize]
    }

    pub fn offers_of(&self, component: Index) -> Range<OfferId> {
        self.first_offers[component as usize]..self.first_offers[component as usize + 1]
    }

    pub fn offer_of(&self, redex: Redex) -> OfferId {
        self.offers_of(redex.receiver).start + redex.message.map_or(0, |_| redex.branch)
    }

    /// The offers that are still there and stand so to the name.
    #[inline]
    #[cfg_attr(site, optimize(speed))]
    pub fn tied(&self, name: Value, tie: Tie) -> impl Iterator<Item = OfferId> + Clone {
        let mut next = self.lists.get(name as usize).map_or(0, |lists| lists[tie as usize]);
        let all = std::iter::from_fn(move || {
            let link = (next != 0).then(|| self.links[next as usize])?;
            next = link.next;
            Some(link.offer)
        });
        all.filter(|&offer| !self.soup.at(self.offer(offer).component).gone)
    }

    /// Whether the offer's component is still there. A transaction with an empty body has committed.
    pub fn is_there(&self, id: OfferId) -> bool {
        let component = self.soup.at(self.offer(id).component);
        !component.gone
            && (component.kind != Kind::Transaction
                || self.tied(component.transaction, Tie::Member).next().is_some())
    }

    /// The reductions of an offer, with one for all equal messages that carry nothing.
    pub fn redexes(&self, id: OfferId) -> impl Iterator<Item = Redex> {
        let Offer { component: receiver, branch, channel, arity, kind } = self.offer(id);
        let active = kind != Kind::Message && self.is_there(id);
        let messages = self.tied(channel, Tie::Message).map(|message| self.offer(message));
        let fitting =
            messages.filter(move |message| message.arity == arity).map(|message| Some(message.component));
        let most = if !active {
            0
        } else if arity == 0 {
            1
        } else {
            usize::MAX
        };
        fitting.chain((kind == Kind::If).then_some(None)).take(most).map(move |message| Redex {
            receiver,
            branch,
            message,
        })
    }

    pub fn enabled(&self) -> Vec<Redex> {
        (0..self.offers.len() as OfferId).flat_map(|offer| self.redexes(offer)).collect()
    }

    pub fn is_silent(&self, redex: Redex) -> bool {
        redex.event(self.code, &self.soup).is_none()
    }

    /// Takes the reduction, and queues the offers that it may have enabled. Says whether it is repeatable.
    pub fn reduce(&mut self, redex: Redex, queue: &mut Vec<OfferId>) -> Result<bool, Limit> {
        let repeats = redex.reduce(self.code, &mut self.soup)?;
        if self.soup.components.len() > MAX_COMPONENTS {
            return Err(Limit::Size);
        }
        if let Some(channel) = redex.channel(&self.soup) {
            self.shorten(channel, Tie::Message);
            self.shorten(channel, Tie::Waiting);
        }
        self.shorten(self.soup.at(redex.receiver).transaction, Tie::Member);
        let first = self.offers.len() as OfferId;
        self.index_new_components();
        for id in first..self.offers.len() as OfferId {
            match self.offer(id) {
                Offer { kind: Kind::Message, channel, .. } => {
                    queue.extend(self.tied(channel, Tie::Waiting).filter(|&old| old < first))
                }
                _ => queue.push(id),
            }
        }
        Ok(repeats)
    }

    /// Drops what is gone from the front of a list, so that a long run does not walk over it again and again.
    fn shorten(&mut self, name: Value, tie: Tie) {
        let first = &mut self.lists[name as usize][tie as usize];
        while *first != 0 {
            let link = self.links[*first as usize];
            if !self.soup.at(self.offers[link.offer as usize].component).gone {
                return;
            }
            *first = link.next;
        }
    }

    /// Whether the offer is an input that puts its message back at once.
    pub fn borrows(&self, id: OfferId) -> bool {
        let offer = self.offer(id);
        let branches = &self.code.site(self.soup.at(offer.component).site).branches;
        matches!(offer.kind, Kind::Sum | Kind::Replicated)
            && borrows(self.code, &branches[offer.branch as usize])
    }

    /// The offers that may take a message on the channel for good, now or later.
    pub fn takers(&self, channel: Value) -> impl Iterator<Item = OfferId> {
        let may_take = move |&id: &OfferId| {
            let mut takes = false;
            self.for_each_use(self.offer(id), |name, abilities| {
                takes |= name == channel && abilities & TAKES != 0
            });
            takes
        };
        let later =
            self.tied(channel, Tie::Listener).chain(self.tied(channel, Tie::Escaping)).filter(may_take);
        self.tied(channel, Tie::Waiting).filter(|&id| !self.borrows(id)).chain(later)
    }

    /// What may be done with which names once the offer is taken.
    #[inline]
    pub fn for_each_use(&self, offer: Offer, visit: impl FnMut(Value, Abilities)) {
        for_each_use(self.uses, &self.soup, offer, visit);
    }

    #[cfg_attr(site, optimize(speed))]
    fn index_new_components(&mut self) {
        let Network { code, uses, soup, offers, first_offers, lists, links } = self;
        lists.resize(soup.names() as usize, [0; TIES]);
        for index in first_offers.len() as Index - 1..soup.components.len() as Index {
            let component = soup.at(index);
            for_each_offer(code, soup, index, |offer| {
                let mut tie = |name: Value, tie: Tie| {
                    let next = std::mem::replace(&mut lists[name as usize][tie as usize], links.len() as u32);
                    links.push(Link { offer: offers.len() as OfferId, next });
                };
                match offer.kind {
                    Kind::Message => tie(offer.channel, Tie::Message),
                    Kind::If => {}
                    _ => tie(offer.channel, Tie::Waiting),
                }
                if component.transaction != NOBODY {
                    tie(
                        component.transaction,
                        if component.is_member() { Tie::Member } else { Tie::Handler },
                    );
                }
                for_each_use(uses, soup, offer, |name, abilities| {
                    if abilities & SENDS != 0 {
                        tie(name, Tie::Sender);
                    }
                    if abilities & LISTENS != 0 {
                        tie(name, if abilities & ESCAPES == 0 { Tie::Listener } else { Tie::Escaping });
                    }
                });
                offers.push(offer);
            });
            first_offers.push(offers.len() as OfferId);
        }
    }

    pub fn replicates(&self, redex: Redex) -> bool {
        self.soup.at(redex.receiver).kind == Kind::Replicated
    }
}

#[inline]
fn for_each_offer(code: &Code, soup: &Soup, component: Index, mut visit: impl FnMut(Offer)) {
    let kind = soup.at(component).kind;
    let plain = Offer { component, branch: 0, channel: NOBODY, arity: 0, kind };
    match kind {
        Kind::Message => visit(Offer {
            channel: soup.held(component)[0],
            arity: soup.held(component).len() as u32 - 1,
            ..plain
        }),
        Kind::If => visit(Offer { branch: Redex::conditional(code, soup, component).branch, ..plain }),
        _ => {
            for (input, branch) in code.site(soup.at(component).site).branches.iter().zip(0..) {
                visit(Offer {
                    branch,
                    channel: soup.value(component, input.subject),
                    arity: input.arity as u32,
                    ..plain
                });
            }
        }
    }
}

#[inline]
fn for_each_use(uses: &Uses, soup: &Soup, offer: Offer, mut visit: impl FnMut(Value, Abilities)) {
    if offer.kind == Kind::Message {
        let carried = soup.held(offer.component)[1..].iter().zip(uses.of_passed(offer.arity as usize));
        carried.for_each(|(&name, &abilities)| visit(name, abilities));
    } else {
        for &(operand, abilities) in uses.of_branch(soup.at(offer.component).site, offer.branch) {
            visit(soup.value(offer.component, operand), abilities);
        }
    }
}
