//! The synchronous, polyadic π-calculus of Milner, Parrow and Walker, as lecture notes and other tools spell it.

mod check;
mod parse;
mod print;
mod semantics;
pub mod syntax;
#[cfg(test)]
pub(crate) mod tests;

use crate::model::Arrange;
use crate::text::Diagnostic;
pub use print::print;
pub use semantics::{Early, Machine, Matching};
pub use syntax::Program;

/// The program, unless the text has an error, and everything that is wrong with it.
pub fn read(text: &str) -> (Option<Program>, Vec<Diagnostic>) {
    let parsed = parse::program(text);
    let Ok((program, warnings)) = parsed else { return (None, Vec::from_iter(parsed.err())) };
    let mut found = [warnings, check::check(&program)].concat();
    found.arrange_by(|diagnostic| diagnostic.span.start);
    (Some(program).filter(|_| !found.iter().any(Diagnostic::is_error)), found)
}
