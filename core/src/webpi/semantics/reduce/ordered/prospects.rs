//! The events that an offer may lead to by itself, read from its text.

use super::tokens::{Naming, Node};
use crate::model::{Precedence, Rank, distinct};
use crate::webpi::semantics::code::{Block, Branch, Code, Kind, NOBODY, Operand, Spelling, Value};
use crate::webpi::semantics::reduce::network::{Network, OfferId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A longer text may lead to any event.
const MAX_READ: usize = 2_000;

#[derive(Default)]
pub struct Prospect {
    /// Sorted. They include the offer's own.
    pub events: Vec<Rank>,
    /// These too, and those that wait on a new name which the text only hands out, as a compensation handler does.
    pub with_handlers: Vec<Rank>,
    /// The channels on which such names are handed out. Someone else must read one before a handler can run.
    pub outlets: Vec<Operand>,
    /// The channels from which it may take a name and then send on it or pass it on. None stands for any.
    pub relays: Option<Vec<Operand>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Free(Value),
    /// A private name, by its first position among those that the offer holds.
    Held(u32),
    New(Spelling),
}

/// What can be told of a name from the text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Known {
    Is(Name),
    ReceivedOn(Name),
    Unknown,
}

pub struct Prospects {
    pub order: Rc<Precedence>,
    /// By free name.
    ranks: Vec<Rank>,
    has_event_channels: bool,
    known: FxHashMap<(Node, u32), Rc<Prospect>>,
}

/// What one walk through a text has met.
#[derive(Default)]
struct Reading {
    events: Vec<Rank>,
    /// Each message as its channel and what it carries.
    messages: Vec<Rc<[Known]>>,
    /// The new names that an input waits on.
    awaited: FxHashSet<Spelling>,
}

impl Prospects {
    pub fn new(code: &Code, order: Rc<Precedence>) -> Prospects {
        Prospects {
            ranks: code.free.iter().map(|free| order.rank(&free.name)).collect(),
            order,
            has_event_channels: code.free.iter().any(|free| free.is_event),
            known: FxHashMap::default(),
        }
    }

    pub fn rank(&self, event: Value) -> Rank {
        self.ranks[event as usize]
    }

    pub fn of(&mut self, network: &Network, naming: &Naming, id: OfferId) -> Rc<Prospect> {
        let offer = network.offer(id);
        let key = (naming.nodes[offer.component as usize], offer.branch);
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let (code, soup) = (network.code, &network.soup);
        let names = soup.held(offer.component);
        let position = |name: Value| names.iter().position(|&other| other == name).unwrap_or_default() as u32;
        let known = |&name: &Value| {
            code.free_name(name).map_or_else(|| Name::Held(position(name)), |_| Name::Free(name))
        };
        let held: Rc<[Known]> = names.iter().map(known).map(Known::Is).collect();
        let branch = code.site(soup.at(offer.component).site).branches.get(offer.branch as usize);
        let any = || Prospect {
            events: vec![Rank::OTHER],
            with_handlers: vec![Rank::OTHER],
            outlets: Vec::new(),
            relays: None,
        };
        let prospect =
            branch.map(|branch| self.prospect(code, offer.kind, branch, &held).unwrap_or_else(any));
        self.known.entry(key).or_insert(Rc::new(prospect.unwrap_or_default())).clone()
    }

    fn prospect(&self, code: &Code, kind: Kind, branch: &Branch, held: &Rc<[Known]>) -> Option<Prospect> {
        let whole = self.read(code, kind, branch, held, &FxHashSet::default())?;
        let mut outlets = Vec::new();
        let mut dormant = whole.awaited.clone();
        dormant.retain(|&name| whole.outlets_of(name).map(|own| outlets.extend(own)).is_some());
        let relays = whole.relays();
        let awake = self.read(code, kind, branch, held, &dormant)?;
        Some(Prospect {
            events: distinct(awake.events),
            with_handlers: distinct(whole.events),
            outlets: distinct(outlets),
            relays,
        })
    }

    /// Reads all that follows a branch, but for what waits on a dormant name. None if that is too much.
    fn read(
        &self,
        code: &Code,
        kind: Kind,
        first: &Branch,
        held: &Rc<[Known]>,
        dormant: &FxHashSet<Spelling>,
    ) -> Option<Reading> {
        let mut reading = Reading::default();
        let mut calls = FxHashSet::default();
        let mut branches = vec![(kind, first, held.clone())];
        let mut blocks: Vec<(&Block, Rc<[Known]>, Known)> = Vec::new();
        let mut left = MAX_READ;
        while let Some((kind, branch, held)) = branches.pop() {
            let channel = resolve(branch.subject, &held);
            if let (Known::Is(Name::New(name)), false) = (channel, kind == Kind::If) {
                reading.awaited.insert(name);
                if dormant.contains(&name) {
                    continue;
                }
            }
            reading.events.extend(self.event(code, kind, branch, &held));
            let received =
                if let Known::Is(name) = channel { Known::ReceivedOn(name) } else { Known::Unknown };
            blocks.push((&branch.body, held, received));
            while let Some((block, around, received)) = blocks.pop() {
                left = left.checked_sub(block.parts.len())?;
                let inside = |&operand: &Operand| match operand {
                    Operand::Received(_) => received,
                    Operand::Fresh(position) => Known::Is(Name::New(block.fresh[position as usize])),
                    Operand::Free(_) | Operand::Held(_) => resolve(operand, &around),
                };
                for site in block.parts.iter().map(|part| code.site(part.site)) {
                    let held: Rc<[Known]> = site.holds.iter().map(inside).collect();
                    match site.kind {
                        Kind::Message => reading.messages.push(held),
                        Kind::Call(definition) if calls.insert((definition, held.clone())) => {
                            blocks.push((&code.definitions[definition as usize].body, held, Known::Unknown));
                        }
                        kind => {
                            branches.extend(site.branches.iter().map(|branch| (kind, branch, held.clone())))
                        }
                    }
                }
            }
        }
        Some(reading)
    }

    /// As in [`Redex::event`](crate::webpi::semantics::rules::Redex::event).
    fn event(&self, code: &Code, kind: Kind, branch: &Branch, held: &[Known]) -> Option<Rank> {
        match (resolve(branch.event, held), resolve(branch.subject, held)) {
            _ if kind == Kind::If => None,
            (Known::ReceivedOn(_) | Known::Unknown, _) => Some(Rank::OTHER),
            (Known::Is(Name::Free(mark)), _) if mark != NOBODY => Some(self.rank(mark)),
            (_, Known::Is(Name::Free(channel))) => {
                code.free[channel as usize].is_event.then(|| self.rank(channel))
            }
            (_, Known::ReceivedOn(_) | Known::Unknown) => self.has_event_channels.then_some(Rank::OTHER),
            (_, Known::Is(_)) => None,
        }
    }
}

impl Reading {
    fn relays(&self) -> Option<Vec<Operand>> {
        let mut relays = Vec::new();
        for used in self.messages.iter().flat_map(|message| message.iter()) {
            match *used {
                Known::ReceivedOn(Name::Free(value)) => relays.push(Operand::Free(value)),
                Known::ReceivedOn(Name::Held(position)) => relays.push(Operand::Held(position)),
                Known::ReceivedOn(Name::New(_)) | Known::Is(_) => {}
                Known::Unknown => return None,
            }
        }
        Some(distinct(relays))
    }

    /// The channels on which a new name is handed out. None if the text itself may come to send on it.
    fn outlets_of(&self, name: Spelling) -> Option<Vec<Operand>> {
        let mut outlets = Vec::new();
        for message in self.messages.iter().filter(|message| message.contains(&Known::Is(Name::New(name)))) {
            let (outlet, operand) = match message[0] {
                Known::Is(outlet @ Name::Free(value)) => (outlet, Operand::Free(value)),
                Known::Is(outlet @ Name::Held(position)) => (outlet, Operand::Held(position)),
                Known::Is(Name::New(_)) | Known::ReceivedOn(_) | Known::Unknown => return None,
            };
            let may_be_it = |used: &Known| [Known::ReceivedOn(outlet), Known::Unknown].contains(used);
            if self.messages.iter().any(|message| message.iter().any(may_be_it)) {
                return None;
            }
            outlets.push(operand);
        }
        Some(outlets)
    }
}

/// A name as the site that holds it sees it.
fn resolve(operand: Operand, held: &[Known]) -> Known {
    match operand {
        Operand::Free(name) => Known::Is(Name::Free(name)),
        Operand::Held(position) => held[position as usize],
        Operand::Received(_) | Operand::Fresh(_) => Known::Unknown,
    }
}
