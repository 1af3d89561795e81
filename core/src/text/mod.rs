//! What every notation shares: places in a text, messages about them, scanning and printing.

mod diagnostic;
mod doc;
mod scanner;
mod span;

pub use diagnostic::{Diagnostic, Severity};
pub use doc::{Doc, Mark, Notation, Printed, Role, Symbol};
pub use scanner::{MAX_DEPTH, MAX_SOURCE_BYTES, Parsed, Scanner, is_identifier, quoted};
pub use span::{Lines, Span};
