//! webπ∞: the asynchronous π-calculus with transactions.

mod calls;
mod check;
mod parse;
mod print;
mod symbols;
pub mod syntax;

pub use parse::read;
pub use print::{print, term};
pub use syntax::Program;
