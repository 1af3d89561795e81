//! The spellings that the parser and the printer share.

use crate::text::Symbol;

pub const RESERVED: &[&str] = &["new", "if", "then", "else"];

pub const PARALLEL: Symbol = Symbol::new("|", "|", "\\mid");
pub const PLUS: Symbol = Symbol::new("+", "+", "+");
pub const EITHER: Symbol = Symbol::new("(+)", "⊕", "\\oplus");
pub const BANG: Symbol = Symbol::new("!", "!", "{!}");
pub const NEW: Symbol = Symbol::new("new ", "ν", "\\nu");
pub const OPEN_MESSAGE: Symbol = Symbol::new("<", "⟨", "\\langle");
pub const CLOSE_MESSAGE: Symbol = Symbol::new(">", "⟩", "\\rangle");
pub const OPEN_TRANSACTION: Symbol = Symbol::new("<|", "⟨|", "\\langle\\!|");
pub const CLOSE_TRANSACTION: Symbol = Symbol::new("|>", "|⟩", "|\\!\\rangle");
pub const HANDLER: Symbol = Symbol::new(";", ";", ";");
pub const OPEN_TIME: Symbol = Symbol::new("^", "^", "{}^{");
pub const CLOSE_TIME: Symbol = Symbol::new("", "", "}");

/// The length of the dots and words, such as `.hotel.book`, with which the text starts.
pub fn dotted_tail(text: &str) -> usize {
    let mut rest = text;
    while let Some(segment) = rest.strip_prefix('.') {
        let after = segment.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '\'');
        if after.len() == segment.len() {
            break;
        }
        rest = after;
    }
    text.len() - rest.len()
}
