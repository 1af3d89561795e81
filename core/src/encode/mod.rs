//! From BPEL to the calculi. This is the only module that sees two languages at once.

pub mod bpel0;
pub mod ccsp;
pub mod equations;
pub mod interface;
mod names;
pub mod promela;
mod sagas;
pub mod webpi;

pub mod synchrony;
#[cfg(test)]
mod synchrony_tests;
pub mod timers;

#[cfg(test)]
mod tests;

pub use sagas::remarks;

use crate::text::{Doc, Span};

/// Plain source in a calculus. Its [`Role::Origin`](crate::text::Role) marks lead back to the BPEL.
pub struct Encoding {
    pub source: Doc,
    /// Where the encoding is not faithful, or rests on a choice that the reader should know.
    pub notes: Vec<Note>,
}

/// A remark on a place in the BPEL.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub span: Span,
    pub message: String,
}

/// A construct to which nothing in the calculus comes close.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inexpressible {
    pub construct: &'static str,
    pub note: Note,
}

pub type Encoded = Result<Encoding, Inexpressible>;
