//! What every notation shares: places in a text, messages about them, scanning and printing.

mod diagnostic;
mod doc;
mod latex;
mod phrase;
mod scanner;
mod span;
pub mod spellings;

pub use diagnostic::{Diagnostic, Severity};
pub use doc::{Doc, Mark, Notation, Printed, Role, Symbol};
pub use latex::plain;
pub use phrase::Phrase;
pub use scanner::{MAX_DEPTH, MAX_SOURCE_BYTES, Parsed, Scanner, is_identifier, quoted};
pub use span::{Lines, Span};
