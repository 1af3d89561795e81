//! The views of a scene.

mod compare;
mod data;
mod encodings;
mod equations;
mod failures;
mod graph;
mod overview;
mod step;
mod subject;
mod verify;

pub use failures::{save_report, use_failing_pick};
pub use step::Player;
pub use subject::{LabelledSwitch, PreciseSwitch, SubjectChoice};

use amends_core::api::Tab;
use yew::prelude::*;

pub const TABS: [(Tab, &str); 6] = [
    (Tab::Encodings, "Encodings"),
    (Tab::Step, "Step"),
    (Tab::Graph, "Graph"),
    (Tab::Verify, "Verify"),
    (Tab::Compare, "Compare"),
    (Tab::Data, "Data"),
];

pub fn view(tab: Tab) -> Html {
    match tab {
        Tab::Step => html! { <step::StepTab /> },
        Tab::Graph => html! { <graph::GraphTab /> },
        Tab::Verify => html! { <failures::FailuresFirst><verify::VerifyTab /></failures::FailuresFirst> },
        Tab::Compare => html! { <compare::CompareTab /> },
        Tab::Data => html! { <data::DataTab /> },
        _ => html! { <encodings::EncodingsTab /> },
    }
}
