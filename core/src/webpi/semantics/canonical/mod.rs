//! Structural congruence (Definition 3.2) as a canonical form.
//!
//! A term is a multiset of *molecules*: groups of components that private names hold together. A molecule is
//! written as a set of facts about its names, and two are congruent exactly when some renaming turns the facts of
//! one into those of the other. Hashes only choose the renaming; the renamed facts are compared in full.

mod facts;
mod groups;
mod labelling;
mod molecules;
mod pinned;
mod shapes;

pub use facts::mix;
pub use molecules::{MoleculeId, Molecules, groups};
pub use pinned::pinned;
