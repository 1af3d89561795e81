//! Tests that hold several languages to one property.

mod broken_encodings;
pub mod grammars;
mod questions;
mod shortcuts;
