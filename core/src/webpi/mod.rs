//! webπ∞: the asynchronous π-calculus with transactions.

mod calls;
mod check;
#[cfg(test)]
mod generate;
mod parse;
mod print;
mod semantics;
mod substitute;
mod symbols;
pub mod syntax;
#[cfg(test)]
mod tests;
pub mod theory;

pub use parse::read;
pub use print::print;
pub use semantics::Machine;
pub use syntax::Program;
