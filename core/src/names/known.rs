//! What a term and its environment can say to each other.

use super::{Library, Name, Operator, Term};
use crate::model::distinct;

/// The most tuples of names that one input is offered.
const MAX_TUPLES: usize = 4096;

/// What the environment sees of a transition.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    Silent,
    Output { channel: Name, values: Vec<Name>, revealed: Vec<Name> },
    Input { channel: Name, values: Vec<Name> },
}

/// The names that a term shares with its environment.
#[derive(Clone, Debug, Default)]
pub struct Known(Vec<Name>);

impl Known {
    /// The free names of these terms.
    pub fn of<F: Operator>(
        terms: impl IntoIterator<Item = impl AsRef<Term<F>>>,
        library: &Library<F>,
    ) -> Known {
        let mut names = Vec::new();
        for term in terms {
            let term = term.as_ref();
            term.each_name(&mut |name, _| {
                names.extend((!matches!(name, Name::Bound { .. })).then_some(name))
            });
            if term.has_call() {
                names.extend(&library.global_names);
            }
        }
        Known::listed(names)
    }

    /// These names and some more.
    pub fn with(self, more: &[Name]) -> Known {
        Known::listed(self.0.into_iter().chain(more.iter().copied()))
    }

    /// Names that are not bound.
    pub fn listed(names: impl IntoIterator<Item = Name>) -> Known {
        Known(distinct(names))
    }

    /// Names that are new to both, always the same ones.
    pub fn fresh(&self) -> impl Iterator<Item = Name> {
        (0..).map(Name::Learned).filter(|name| !self.0.contains(name))
    }

    /// Every tuple of known names and new ones, up to the choice of the new ones, and whether all fitted.
    pub fn tuples(&self, arity: usize) -> (Vec<Vec<Name>>, bool) {
        let (mut tuples, mut complete) = (vec![Vec::new()], true);
        for _ in 0..arity {
            let longer = tuples.iter().flat_map(|tuple: &Vec<Name>| {
                let used = self.fresh().take_while(|name| tuple.contains(name)).count();
                let fresh: Vec<Name> = self.fresh().take(used + 1).collect();
                fresh
                    .into_iter()
                    .rev()
                    .chain(self.0.iter().copied())
                    .map(move |name| [&tuple[..], &[name]].concat())
            });
            tuples = longer.take(MAX_TUPLES + 1).collect();
            complete &= tuples.len() <= MAX_TUPLES;
        }
        (tuples, complete)
    }
}
