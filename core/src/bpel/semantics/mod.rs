//! BPEL's own semantics: one control flow, with every decision about data behind [`Data`].
//!
//! An [`Instance`] is a tree of threads. [`moves`] lists what it can do, and [`apply`] does one of them.
//! [`Machine`] explores all moves: with unknown data, or in the [`precise`] model.

mod activities;
mod compensation;
mod data;
mod drive;
#[cfg(test)]
mod hard_cases;
pub mod inspect;
mod labels;
mod links;
mod machine;
mod meaning;
mod moves;
mod precise;
mod reduced;
mod rules;
mod run;
mod scopes;
mod show;
mod state;
mod stretch;
mod stubborn;
#[cfg(test)]
mod tests;
mod unknown;

pub use data::{Allowance, Counts, Data, Env, Fault, Place};
pub use drive::Choice;
#[cfg(test)]
pub use hard_cases::{hard_cases, shorthand};
pub use labels::Marks;
pub use machine::{Detail, Machine, State, Step};
pub use moves::{Action, Move, moves};
pub use precise::{DataFaults, MAX_PARALLEL_ROUNDS, MAX_ROUNDS, Mishap, Site, Trust, can_fail_on_data};
pub use run::apply;
pub use state::Instance;
pub use stubborn::may_start;
pub use unknown::Delivery;
