//! webπ∞: the asynchronous π-calculus with transactions.

mod check;
pub mod equivalence;
#[cfg(test)]
pub mod generate;
mod parse;
mod print;
pub mod rewriting;
mod semantics;
mod slips;
mod substitute;
mod symbols;
pub mod syntax;
#[cfg(test)]
mod tests;
mod timed;

pub use parse::read;
pub use print::print;
pub use semantics::Machine;
pub use syntax::Program;
