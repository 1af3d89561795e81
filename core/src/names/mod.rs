//! Names that are bound, passed and made private: what webπ∞ and the π-calculus have in common.
//!
//! A calculus gives its forms as an [`Operator`]. It gets substitution, the scope laws, states up to structural
//! congruence, the names that an environment can send, and spellings for binders that capture nothing.

pub mod key;
mod known;
mod library;
mod normal;
mod speller;
mod states;
mod term;

pub use known::{Action, Known};
pub use library::{Library, Spelling, Written};
pub use normal::{Normaliser, normal};
pub use speller::Speller;
pub use states::{COST, States};
pub use term::{Guard, Name, Operator, Part, Term, Use};
