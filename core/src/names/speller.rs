//! A spelling for each binder that captures nothing.

use super::{Library, Name, Operator, Spelling, Term};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Speller<'a, F> {
    pub library: &'a Library<F>,
    bound: FxHashMap<Name, Spelling>,
    taken: FxHashSet<Spelling>,
}

impl<'a, F: Operator> Speller<'a, F> {
    /// Ready for the term, its parts, and what a transition makes of them.
    pub fn new(library: &'a Library<F>, term: &Term<F>) -> Self {
        let mut taken = FxHashSet::default();
        term.each_name(&mut |name, _| {
            taken.extend(matches!(name, Name::Free(_)).then(|| library.spelling(name)))
        });
        let mut speller = Speller { library, bound: FxHashMap::default(), taken };
        speller.bind(&term.private);
        speller
    }

    pub fn name(&self, name: Name) -> Spelling {
        self.bound.get(&name).cloned().unwrap_or_else(|| self.library.spelling(name))
    }

    pub fn names(&self, names: &[Name]) -> Vec<Spelling> {
        names.iter().map(|&name| self.name(name)).collect()
    }

    /// Spells binders whose scope begins here.
    pub fn bind(&mut self, binders: &[Name]) -> Vec<Spelling> {
        for &binder in binders {
            let written = self.library.spelling(binder);
            let numbered = (2..).map(|number| format!("{written}_{number}").into());
            let unused = std::iter::once(written.clone()).chain(numbered).find(|it| !self.taken.contains(it));
            self.taken.extend(unused.clone());
            self.bound.extend(unused.map(|spelling| (binder, spelling)));
        }
        self.names(binders)
    }

    /// Frees the spellings of binders whose scope ends here.
    pub fn release(&mut self, spellings: &[Spelling]) {
        for spelling in spellings {
            self.taken.remove(spelling);
        }
    }
}
