//! The set s of transitions taken, as far as join locations need it, and the values of links.

use super::state::State;
use crate::interface::automaton::{Automaton, LocationId, TransitionId};
use crate::interface::syntax::Term;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Where a state's bits are. First comes one for each transition into a join location.
pub struct Links {
    /// The bit that says a transition has been taken.
    taken: IndexMap<TransitionId, (), FxBuildHasher>,
    /// in(q), for each join location.
    incoming: FxHashMap<LocationId, Vec<TransitionId>>,
    /// The links that some term reads or writes, with their coordination transitions. Each has two bits.
    named: IndexMap<String, Vec<TransitionId>, FxBuildHasher>,
}

impl Links {
    pub fn new(automaton: &Automaton) -> Links {
        let names = automaton.transitions.iter().flat_map(|step| step.term.links());
        let named = names.map(|name| (name.to_owned(), Vec::new())).collect();
        let mut links = Links { taken: IndexMap::default(), incoming: FxHashMap::default(), named };
        for (id, step) in automaton.transitions.iter().enumerate() {
            if automaton.is_join(step.to) {
                links.taken.insert(id, ());
                links.incoming.entry(step.to).or_default().push(id);
            }
            let link = automaton.locations[step.from].name().filter(|_| step.term == Term::Coordinate);
            link.and_then(|link| links.named.get_mut(link)).into_iter().for_each(|steps| steps.push(id));
        }
        links
    }

    /// How many words the bits take.
    pub fn words(&self) -> usize {
        (self.taken.len() + 2 * self.named.len()).div_ceil(32)
    }

    pub fn incoming(&self, location: LocationId) -> &[TransitionId] {
        self.incoming.get(&location).map_or(&[], Vec::as_slice)
    }

    pub fn is_taken(&self, state: &State, transition: TransitionId) -> bool {
        self.taken.get_index_of(&transition).is_some_and(|bit| state.bit(bit))
    }

    pub fn set_taken(&self, state: &mut State, transition: TransitionId, taken: bool) {
        self.taken.get_index_of(&transition).into_iter().for_each(|bit| state.set_bit(bit, taken));
    }

    /// in(q) ⊆ s, which only a join location has to wait for.
    pub fn can_leave(&self, state: &State, location: LocationId) -> bool {
        self.incoming(location).iter().all(|&transition| self.is_taken(state, transition))
    }

    /// The transitions that some join location has not used yet.
    pub fn taken(&self, state: &State) -> impl Iterator<Item = TransitionId> {
        self.taken.keys().copied().filter(|&transition| self.is_taken(state, transition))
    }

    pub fn values(&self, state: &State) -> impl Iterator<Item = (&str, bool)> {
        self.named.keys().filter_map(|link| Some((link.as_str(), self.value(state, link)?)))
    }

    pub fn value(&self, state: &State, link: &str) -> Option<bool> {
        let bit = self.taken.len() + 2 * self.named.get_index_of(link)?;
        state.bit(bit).then(|| state.bit(bit + 1))
    }

    /// A link that has a value, true or false, counts as taken.
    pub fn set_value(&self, state: &mut State, link: &str, value: Option<bool>) {
        let Some((index, _, transitions)) = self.named.get_full(link) else { return };
        let bit = self.taken.len() + 2 * index;
        state.set_bit(bit, value.is_some());
        state.set_bit(bit + 1, value == Some(true));
        transitions.iter().for_each(|&transition| self.set_taken(state, transition, value.is_some()));
    }
}
