//! The theory on Mazzara's slides: the labelled semantics, the bisimulations, and the two calculi of time.
//!
//! These rules rewrite whole terms, which are open to names from outside and all age together.

mod arena;
mod derive;
mod key;
mod library;
mod machine;
mod normal;
mod rules;
mod show;
mod statements;
mod states;
mod term;
#[cfg(test)]
pub(crate) mod tests;
mod upto;

pub use arena::Terms;
pub use machine::TermMachine;
pub use rules::Calculus;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// Weak barbed bisimilarity of the terms as they stand.
    Barbed,
    /// The left term weakly simulates the reductions and barbs of the right.
    Simulation,
    Asynchronous,
    /// Asynchronous bisimilarity that is closed under `inp` and `xtr`.
    Labelled,
}

impl Relation {
    /// Whether it looks at reductions and barbs, and not at labelled transitions.
    pub fn is_barbed(self) -> bool {
        matches!(self, Relation::Barbed | Relation::Simulation)
    }
}
