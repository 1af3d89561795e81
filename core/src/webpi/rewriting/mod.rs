//! The second interpreter of webπ∞, which rewrites whole terms. The first, `semantics`, is faster but closed.
//!
//! It runs the slides' labelled semantics, whose terms are open to names from outside, and the two
//! [timed](super::timed) calculi.

mod derive;
mod labelled;
pub(super) mod library;
mod machine;
mod normal;
pub(super) mod rules;
pub(super) mod show;
pub(super) mod term;
#[cfg(test)]
pub(crate) mod tests;

pub use machine::TermMachine;
pub use rules::Calculus;
