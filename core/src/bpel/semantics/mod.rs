//! BPEL's own semantics: one control flow, with every decision about data behind [`Data`].
//!
//! An [`Instance`] is a tree of threads. [`moves`] lists what it can do, and [`apply`] does one of them.
//! [`Machine`] explores all moves with unknown data.

mod activities;
mod compensation;
mod data;
#[cfg(test)]
mod hard_cases;
pub mod inspect;
mod links;
mod machine;
mod moves;
mod rules;
mod run;
mod scopes;
mod show;
mod state;
#[cfg(test)]
mod tests;
mod unknown;

pub use data::{Counts, Data, Env, Fault, Place};
#[cfg(test)]
pub use hard_cases::{hard_cases, shorthand};
pub use machine::{Machine, Step};
pub use moves::{Action, Move, moves};
pub use run::apply;
pub use state::Instance;
