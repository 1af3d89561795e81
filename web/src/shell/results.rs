//! The tabs.

use super::settings::Settings;
use crate::browser;
use crate::state::stage::{Cue, cue, use_stage};
use crate::state::{Action, App, Dispatch, use_app};
use crate::tabs::{self, Player, SubjectChoice, TABS};
use crate::widgets::{Breadth, FillButton, use_frame};
use crate::worker::use_answer;
use amends_core::api::{Check, Severity, Tab};
use web_sys::Element;
use yew::prelude::*;

/// From this width on, in the pixels of the usual type, the settings stand in full beside the tabs.
const WIDE: i32 = 800;

#[component]
pub fn Results() -> Html {
    let (app, stage) = (use_app(), use_stage());
    let pane = use_node_ref();
    let is_narrow = use_frame(&pane).is_some_and(|frame| frame.width < WIDE);
    let breadth = if is_narrow { Breadth::Narrow } else { Breadth::Wide };
    let tab = app.scene.tab;
    let in_front = TABS.iter().find(|(other, _)| *other == tab).map(|(_, title)| format!("tab-{title}"));
    let is_blank = app.scene.source.trim().is_empty();
    html! {
        <div class="pane results fillable" data-tab={in_front.clone()} ref={pane}>
            <ContextProvider<Breadth> context={breadth}>
                <div class="pane-head" key="tabs">
                    {tab_list(&app)}
                    <Settings />
                    <FillButton what="the results" />
                </div>
                // A new scene starts afresh, and never shows the last one's results as its own.
                <div class="tab-panel" id="panel" role="tabpanel" aria-labelledby={in_front} tabindex="-1" key={app.opened}>
                    if is_blank {
                        <p class="empty">{"Paste a BPEL process or type a term, or pick one of the examples."}</p>
                    } else {
                        <Outdated />
                        if tab == Tab::Verify { <div class="toolbar"><SubjectChoice /></div> }
                        {tabs::view(tab)}
                    }
                    // The Step tab has this button among its own.
                    if stage.presenting && (tab != Tab::Step || is_blank) {
                        <button class="leave" title="Esc" onclick={cue(&stage, Cue::Present(false))}>{"Leave"}</button>
                    }
                </div>
                <Player key="player" />
            </ContextProvider<Breadth>>
        </div>
    }
}

fn tab_list(app: &App) -> Html {
    let onkeydown = |event: KeyboardEvent| {
        let list = event.target_dyn_into::<Element>().and_then(|tab| tab.parent_element());
        if list.is_some_and(|list| browser::rove(&list, "[role=tab]", &event.key())) {
            event.prevent_default();
        }
    };
    let button = |&(tab, title): &(_, &'static str)| {
        let selected = tab == app.scene.tab;
        html! {
            <button role="tab" id={format!("tab-{title}")} aria-selected={selected.to_string()}
                aria-controls="panel" tabindex={if selected { "0" } else { "-1" }}
                onclick={app.does(Action::ShowTab(tab))} onfocus={app.does(Action::ShowTab(tab))}>
                {title}
            </button>
        }
    };
    let is_offered =
        |&&(tab, _): &&(Tab, _)| tab != Tab::Data || app.language.abilities().data || tab == app.scene.tab;
    html! {
        <div class="tabs" role="tablist" aria-label="Views" {onkeydown}>{for TABS.iter().filter(is_offered).map(button)}</div>
    }
}

/// While the source has errors, a tab keeps its last results. This says that they are not the present text's.
#[component]
fn Outdated() -> Html {
    let app = use_app();
    let check = use_answer(Some(Check::new(app.scene.source_subject())));
    let problems = match (check.rejection(), check.fresh()) {
        (Some(rejection), _) => Some(&rejection.diagnostics),
        (None, checked) => checked.map(|checked| &checked.diagnostics),
    };
    let tab = app.scene.tab;
    let readable_in = use_mut_ref(|| None);
    let is_broken = use_mut_ref(|| false);
    if let Some(problems) = problems {
        let has_errors = problems.iter().any(|problem| problem.severity == Severity::Error);
        is_broken.replace(has_errors);
        if !has_errors {
            readable_in.replace(Some(tab));
        }
    }
    // A tab that is opened on a broken text has no earlier results.
    readable_in.borrow_mut().take_if(|earlier| *earlier != tab);
    html! {
        if *is_broken.borrow() && readable_in.borrow().is_some() {
            <p class="callout warn outdated" role="status">
                {"The source has errors, so these results belong to an earlier text."}
            </p>
        }
    }
}
