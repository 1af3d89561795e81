//! Which reductions must come before which, gathered from all that a search has taken.
//!
//! If an event is followed in a run by silent reductions and a second event, and no chain of such needs leads from the
//! first to the second, then the run can be reordered so that the second comes first. Every run is a reordering of one
//! that the search takes, so the events that are never chained like this commute.

use super::prospects::Prospects;
use super::tokens::{Ground, Naming, Node};
use crate::model::Rank;
use crate::webpi::semantics::code::{Kind, Value};
use crate::webpi::semantics::reduce::network::Network;
use crate::webpi::semantics::rules::Redex;
use crate::webpi::semantics::soup::Index;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Causes {
    reductions: IndexSet<Reduction, FxBuildHasher>,
    /// Those of the step in hand, each with the components that it gave.
    pending: Vec<(Reduction, Vec<usize>)>,
    words: usize,
}

#[derive(PartialEq, Eq, Hash)]
struct Reduction {
    event: Option<Value>,
    needs: Vec<Fact>,
    gives: Vec<Fact>,
}

/// What one reduction can bring about for a later one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fact {
    /// This component is there.
    Present(Node),
    /// This message was borrowed and put back, which cannot happen once it is taken for good.
    Borrowed(Node),
    /// Something in this transaction has acted, which cannot happen once it is aborted.
    Acted(Ground),
}

impl Causes {
    pub fn size(&self) -> usize {
        self.words
    }

    /// The reduction has just been taken, and has made the components and the private names from these numbers on.
    pub fn record(
        &mut self,
        network: &Network,
        naming: &Naming,
        redex: Redex,
        [first_given, first_name]: [usize; 2],
    ) {
        let soup = &network.soup;
        let event = redex.event(network.code, soup);
        let mut needs = vec![Fact::Present(naming.nodes[redex.receiver as usize])];
        // An input on a name that is made here gets its message by a chain that begins here too. That chain is enough.
        let waits_for_own = |component: usize| {
            let is_new =
                |offer| soup.private(network.offer(offer).channel).is_some_and(|name| name >= first_name);
            soup.components[component].kind == Kind::Sum && network.offers_of(component as Index).all(is_new)
        };
        let given: Vec<usize> = (first_given..naming.nodes.len()).filter(|&it| !waits_for_own(it)).collect();
        let mut gives: Vec<Fact> =
            given.iter().map(|&component| Fact::Present(naming.nodes[component])).collect();
        if let Some(message) = redex.message.map(|message| naming.nodes[message as usize]) {
            needs.push(Fact::Present(message));
            let put_back = gives.iter_mut().find(|given| **given == Fact::Present(message));
            match put_back.filter(|_| network.borrows(network.offer_of(redex))) {
                Some(given) => *given = Fact::Borrowed(message),
                None => needs.push(Fact::Borrowed(message)),
            }
        }
        let receiver = soup.at(redex.receiver);
        let acted = Fact::Acted(naming.ground(soup, receiver.transaction));
        if receiver.kind == Kind::Transaction {
            needs.push(acted);
        } else if receiver.is_member() {
            gives.push(acted);
        }
        self.pending.push((Reduction { event, needs, gives }, given));
    }

    /// A component that was garbage at once brings nothing about, though an equal one may have done so earlier.
    pub fn end_step(&mut self, is_garbage: impl Fn(usize) -> bool) {
        for (mut reduction, components) in std::mem::take(&mut self.pending) {
            let mut components = components.into_iter();
            reduction.gives.retain(|_| !components.next().is_some_and(&is_garbage));
            let words = 32 + 2 * reduction.gives.len();
            if self.reductions.insert(reduction) {
                self.words += words;
            }
        }
    }

    /// The pairs of events with a chain of silent reductions from the first to the second.
    pub fn pairs(&self, prospects: &Prospects) -> Vec<(Rank, Rank)> {
        let mut needing = FxHashMap::<Fact, Vec<&Reduction>>::default();
        let mut given_by = FxHashMap::<Rank, Vec<Fact>>::default();
        for reduction in &self.reductions {
            reduction.needs.iter().for_each(|&fact| needing.entry(fact).or_default().push(reduction));
            let rank = reduction.event.map(|event| prospects.rank(event));
            if let Some(rank) = rank.filter(|&rank| prospects.order.may_commute(rank)) {
                given_by.entry(rank).or_default().extend(&reduction.gives);
            }
        }
        let mut pairs = FxHashSet::default();
        for (cause, mut pending) in given_by {
            let mut seen = FxHashSet::default();
            while let Some(fact) = pending.pop() {
                for next in needing.get(&fact).filter(|_| seen.insert(fact)).into_iter().flatten() {
                    match next.event {
                        Some(effect) => _ = pairs.insert((cause, prospects.rank(effect))),
                        None => pending.extend(&next.gives),
                    }
                }
            }
        }
        pairs.into_iter().collect()
    }
}
