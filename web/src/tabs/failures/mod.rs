//! "If this fails, what is undone?": the table of failures, and for a project what its processes do together.

mod picking;
mod project;
mod report;
mod table;

pub use picking::use_failing_pick;
pub use report::save_report;

use crate::state::use_app;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct FailuresFirstProps {
    /// The rest of the Verify tab.
    pub children: Html,
}

#[component]
pub fn FailuresFirst(FailuresFirstProps { children }: &FailuresFirstProps) -> Html {
    let app = use_app();
    let has_table = app.language.abilities().failures;
    html! {
        <div class={classes!("failures-first", has_table.then_some("scrolls"))}>
            if has_table { <table::FailureView /> }
            if has_table && app.scene.process_files().len() > 1 { <project::ProjectView /> }
            {children.clone()}
        </div>
    }
}
