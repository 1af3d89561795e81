//! What only the page and the command need. It may change in any release, so other programs should not use it.

pub use crate::api::languages::definition::{Abilities, EditorMode};
pub use crate::api::requests::fit::{Course, Fit, Fitted, Outcome};
pub use crate::api::scenes::stored::Stored;
pub use crate::api::scenes::trail::{Deed, Track, Trail, Trails};
