//! Pictures and exports. Everything is drawn into one type, [`Drawing`], and nothing here knows a language.

mod bundles;
mod chart;
mod conversation;
mod drawing;
mod ending;
mod flow;
pub mod formats;
mod frame;
mod geometry;
pub mod latex;
mod layout;
mod lettering;
mod network;
mod states;
mod strips;
mod svg;
mod trees;

pub use bundles::{Caption, inside_chains};
pub use chart::chart;
pub use conversation::{ChartLine, conversation};
pub use drawing::{Drawing, Element, Part, Reference, Shape};
pub use frame::{Direction, Frame};
pub use geometry::{Point, Rect};
pub use lettering::{shorten, text_width};
pub use states::{Excerpt, states};

use crate::model::Picture;

/// The drawings of a state. The progress of a BPEL process is not among them, as it belongs on the diagram.
pub fn pictures(picture: &Picture) -> Vec<Drawing> {
    match picture {
        Picture::Network(items) => vec![network::network(items)],
        Picture::Flow(graph) => vec![flow::flow(graph)],
        Picture::Trees(items) | Picture::Progress(_, items) => items.iter().map(trees::tree).collect(),
    }
}
