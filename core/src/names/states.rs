//! Numbers terms up to structural congruence.

use super::key::{Key, key_and_cost};
use super::{Library, Operator, Term, normal};
use crate::graph::StateId;
use crate::model::Limit;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::rc::Rc;

/// The most parts that all terms may have together. It keeps a search within a browser tab.
const MAX_PARTS: usize = 2 << 20;

/// How often a key usually reads each part. `work` allows for that.
const USUAL_READS: usize = 3;

/// The meter's units for each part handled.
pub const COST: usize = 24;

pub struct States<F> {
    pub library: Library<F>,
    /// Set once a term was refused.
    pub limit: Option<Limit>,
    /// How many parts have been handled.
    pub work: usize,
    /// How many more were read again and again, to number private names that look alike.
    reread: usize,
    /// Each class by the first of its terms that was seen, which keeps the order and names of the source.
    terms: IndexMap<Key, (Rc<Term<F>>, usize), FxBuildHasher>,
    parts: usize,
}

impl<F> Default for States<F> {
    fn default() -> Self {
        States {
            library: Library::default(),
            limit: None,
            work: 0,
            reread: 0,
            terms: IndexMap::default(),
            parts: 0,
        }
    }
}

impl<F: Operator> States<F> {
    pub fn add(&mut self, term: &Term<F>) -> Option<StateId> {
        let added = self.insert(term);
        self.limit = self.limit.or(added.err());
        added.ok()
    }

    fn insert(&mut self, term: &Term<F>) -> Result<StateId, Limit> {
        let (term, size) = normal(term, &self.library)?;
        self.work += size + 4;
        let (key, read) = key_and_cost(&term);
        self.reread += read.saturating_sub(USUAL_READS * size);
        let entry = self.terms.entry(key);
        let id = entry.index();
        if let indexmap::map::Entry::Vacant(place) = entry {
            if self.parts > MAX_PARTS {
                return Err(Limit::Size);
            }
            self.parts += size + 1;
            place.insert((Rc::new(term), size));
        }
        Ok(id as StateId)
    }

    /// All the work so far, in parts. To read a part again takes about as long as to handle three.
    pub fn effort(&self) -> usize {
        self.work + 3 * self.reread
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn term(&self, id: StateId) -> Rc<Term<F>> {
        self.terms[id as usize].0.clone()
    }

    pub fn size(&self, id: StateId) -> usize {
        self.terms[id as usize].1
    }

    /// Orders states in a way that does not depend on which was found first.
    pub fn key(&self, id: StateId) -> Option<&Key> {
        self.terms.get_index(id as usize).map(|(key, _)| key)
    }
}
