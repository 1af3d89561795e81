//! Hennessy–Milner logic with weak modalities and recursion, in the notation of CAAL, over any graph.
//!
//! A formula and a state make a position of a game, in which a defender claims the formula and an attacker denies
//! it. `check` lists the positions, `solve` says who wins each, and `play` makes the moves.

mod check;
mod distinguish;
mod parse;
mod play;
mod print;
mod solve;
pub mod syntax;
#[cfg(test)]
mod tests;
mod trim;

pub use check::Checker;
pub use distinguish::{of_strategy, of_trace, smallest};
pub use parse::{parse, resembles};
pub use play::{Choice, Claim, Finish};
pub use print::print;
pub use trim::{tells_apart, trimmed};
