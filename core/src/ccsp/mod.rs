//! Compensating CSP, after Butler, Hoare and Ferreira, in the notation of Ripon, Uddin and Barua.

mod check;
mod code;
mod parse;
pub mod print;
mod semantics;
mod slips;
pub mod syntax;
#[cfg(test)]
mod tests;

use crate::model::Arrange;
use crate::text::Diagnostic;
pub use print::print;
pub use semantics::{Compensating, FORWARD, Machine};
pub use syntax::Program;

/// The program, unless one of the diagnostics is an error.
pub fn read(text: &str) -> (Option<Program>, Vec<Diagnostic>) {
    match parse::program(text) {
        Ok(program) => {
            let mut diagnostics = check::definitions(&program);
            diagnostics.extend(code::Code::new(&program).1);
            diagnostics.extend(slips::warnings(&program, text));
            diagnostics.arrange_by(|diagnostic| diagnostic.span.start);
            ((!diagnostics.iter().any(Diagnostic::is_error)).then_some(program), diagnostics)
        }
        Err(error) => (None, vec![slips::or_cspm(error, text)]),
    }
}
