//! BPEL0, the scope-based compensable flow language of Pu et al.

mod code;
pub mod equivalence;
mod expression;
mod forks;
mod parse;
pub mod print;
mod semantics;
pub mod syntax;
#[cfg(test)]
mod tests;

use crate::text::Diagnostic;
pub use print::print;
pub use semantics::Machine;
pub use syntax::Program;

/// The program, unless one of the diagnostics is an error.
pub fn read(text: &str) -> (Option<Program>, Vec<Diagnostic>) {
    match parse::program(text) {
        Ok(program) => {
            let diagnostics = code::Code::new(&program, false).1;
            ((!diagnostics.iter().any(Diagnostic::is_error)).then_some(program), diagnostics)
        }
        Err(error) => (None, vec![error]),
    }
}
