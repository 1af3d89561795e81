//! Milner's Calculus of Communicating Systems, in his notation and in that of CAAL and the Concurrency Workbench.

mod check;
mod parse;
mod print;
mod semantics;
pub mod syntax;
#[cfg(test)]
mod tests;

use crate::model::Arrange;
use crate::text::Diagnostic;
pub use print::print;
pub use semantics::Machine;
pub use syntax::Program;

/// The program, unless one of the diagnostics is an error.
pub fn read(text: &str) -> (Option<Program>, Vec<Diagnostic>) {
    let (program, mut diagnostics) = match parse::program(text) {
        Ok(read) => read,
        Err(error) => return (None, vec![error]),
    };
    diagnostics.extend(check::check(&program));
    diagnostics.arrange_by(|diagnostic| diagnostic.span.start);
    let has_meaning = !diagnostics.iter().any(Diagnostic::is_error);
    (has_meaning.then_some(program), diagnostics)
}
