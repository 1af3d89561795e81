//! What only the page and the command need. It may change in any release, so other programs should not use it.

pub use crate::api::languages::definition::{Abilities, EditorMode};
