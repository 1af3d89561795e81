//! From a semantics to its graph of states.

mod census;
mod explorer;
mod lts;
mod store;

pub use census::census;
pub use explorer::{Explorer, Search};
pub use lts::{Edge, Graph, StateId};
