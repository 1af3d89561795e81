//! Signature and protocol interfaces, after Chen, Wang, Dong and Qi.

mod automaton;
pub mod compatibility;
mod parse;
mod print;
mod semantics;
mod signature;
pub mod substitutivity;
pub mod syntax;
#[cfg(test)]
mod tests;
mod well_formed;

pub use print::print;
pub use semantics::Machine;
pub use signature::Breach;
pub use syntax::Program;

use crate::text::Diagnostic;

/// Reads an interface. One that is not well-formed gets warnings, and still runs.
pub fn read(text: &str) -> (Option<Program>, Vec<Diagnostic>) {
    match parse::parse(text) {
        Ok(program) => {
            let warnings = well_formed::breaches(&program).iter().map(Breach::warning).collect();
            (Some(program), warnings)
        }
        Err(error) => (None, vec![error]),
    }
}
