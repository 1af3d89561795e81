//! What only the page and the command need. It may change in any release, so other programs should not use it.

pub use crate::analysis::findings::AssumptionKind;
pub use crate::api::engine::observer::{EventMap, Observer};
pub use crate::api::languages::definition::{Abilities, EditorMode};
pub use crate::api::requests::advice::{Advice, Advise};
pub use crate::api::requests::assumption::Assumption;
pub use crate::api::requests::blame::Blame;
pub use crate::api::requests::fit::{Course, Fit, Fitted, Outcome};
pub use crate::api::requests::fitted_diagram::{Diagrammed, FittedDiagram};
pub use crate::api::requests::graph::Visit;
pub use crate::api::requests::law::{Counterexample, Law, Tested};
pub use crate::api::requests::modal::{Dispute, Disputed, Stage};
pub use crate::api::requests::onward::{Onward, Pace};
pub use crate::api::requests::past::Past;
pub use crate::api::requests::showcase::{Showcase, Shown};
pub use crate::api::requests::templates::Sense;
pub use crate::api::requests::unfold::{Bracketed, PaperEquation, Unfold, Unfolded};
pub use crate::api::scenes::comparing::FormulaGame;
pub use crate::api::scenes::stored::Stored;
pub use crate::api::scenes::trail::{Deed, Track, Trail, Trails};
pub use crate::diagram::{Folding, Heading};
pub use crate::draw::Frame;
