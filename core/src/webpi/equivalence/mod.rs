//! The relations on Mazzara's slides, as games on the terms of the [rewriting](super::rewriting) interpreter.

mod arena;
#[cfg(test)]
pub(crate) mod tests;
mod upto;

pub use arena::Terms;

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
