//! One order among all those in which commuting events can happen.
//!
//! Events have ranks, and an event *leads* those of higher rank that it commutes with. A trace is *ordered* if no event
//! comes right after one that it leads. Exchanging such neighbours turns every trace into an ordered one, so two systems
//! in which those events commute have the same traces if they have the same ordered ones.

use super::Concurrency;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::cell::RefCell;

/// The most pairs of events whose answer is remembered.
const MAX_KNOWN: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Rank(u32);

impl Rank {
    /// Any event that the order does not know.
    pub const OTHER: Rank = Rank(u32::MAX);
}

pub struct Precedence {
    events: IndexSet<String, FxBuildHasher>,
    rule: Rule,
}

enum Rule {
    /// The events that commute in all of the systems, apart from the pairs that a search has refuted.
    Commuting {
        systems: Vec<Concurrency>,
        refuted: RefCell<FxHashSet<(Rank, Rank)>>,
        known: RefCell<FxHashMap<(Rank, Rank), bool>>,
    },
    /// Nobody looks at the other events.
    Watching,
}

impl Precedence {
    pub fn new(mut systems: Vec<Concurrency>) -> Precedence {
        // A system that knows its branches also knows the better order.
        if systems.first().is_some_and(Concurrency::is_assumed) {
            systems.reverse();
        }
        let events = systems.iter().flat_map(Concurrency::events).map(str::to_owned).collect();
        Precedence {
            events,
            rule: Rule::Commuting { systems, refuted: RefCell::default(), known: RefCell::default() },
        }
    }

    /// For a question that only these events matter to. They keep their order, and any other may come first or last.
    pub fn watching(events: impl IntoIterator<Item = String>) -> Precedence {
        Precedence { events: events.into_iter().collect(), rule: Rule::Watching }
    }

    pub fn is_watching(&self) -> bool {
        matches!(self.rule, Rule::Watching)
    }

    pub fn knows(&self, event: &str) -> bool {
        self.events.contains(event)
    }

    pub fn rank(&self, event: &str) -> Rank {
        self.events.get_index_of(event).map_or(Rank::OTHER, |index| Rank(index as u32))
    }

    fn name(&self, rank: Rank) -> Option<&str> {
        self.events.get_index(rank.0 as usize).map(String::as_str)
    }

    /// Whether a search may take `first` at once, and leave out the runs in which `other` comes before it.
    pub fn leads(&self, first: Rank, other: Rank) -> bool {
        match self.rule {
            Rule::Watching => first == Rank::OTHER || other == Rank::OTHER,
            Rule::Commuting { .. } if first == other => first != Rank::OTHER,
            Rule::Commuting { .. } => first < other && self.commute(first, other),
        }
    }

    pub fn leads_all(&self, first: Rank, others: &[Rank]) -> bool {
        others.iter().all(|&other| self.leads(first, other))
    }

    /// False only if the event commutes with no other.
    pub fn may_commute(&self, rank: Rank) -> bool {
        let Rule::Commuting { systems, .. } = &self.rule else { return true };
        self.name(rank).is_some_and(|event| systems.iter().all(|system| system.may_commute(event)))
    }

    fn commute(&self, lower: Rank, higher: Rank) -> bool {
        let Rule::Commuting { systems, refuted, known } = &self.rule else { return false };
        let mut known = known.borrow_mut();
        if known.len() == MAX_KNOWN {
            known.clear();
        }
        *known.entry((lower, higher)).or_insert_with(|| {
            let (Some(one), Some(other)) = (self.name(lower), self.name(higher)) else { return false };
            !refuted.borrow().contains(&(lower, higher)) && systems.iter().all(|it| it.commute(one, other))
        })
    }

    /// One event was seen to bring about the other. Says whether they had been taken to commute.
    pub fn refute(&self, one: Rank, other: Rank) -> bool {
        let Rule::Commuting { refuted, known, .. } = &self.rule else { return false };
        let pair = (one.min(other), one.max(other));
        let was_wrong = one != other && self.commute(pair.0, pair.1);
        if was_wrong {
            refuted.borrow_mut().insert(pair);
            known.borrow_mut().remove(&pair);
        }
        was_wrong
    }
}
