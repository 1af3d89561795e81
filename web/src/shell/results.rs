//! The tabs.

use super::settings::{CommonSettings, Settings};
use crate::browser;
use crate::state::{Action, Dispatch, use_app};
use crate::tabs::{self, TABS};
use amends_core::api::{Language, Tab};
use web_sys::Element;
use yew::prelude::*;

#[component]
pub fn Results() -> Html {
    let (app, list) = (use_app(), use_node_ref());
    let onkeydown = {
        let list = list.clone();
        move |event: KeyboardEvent| {
            if list.cast::<Element>().is_some_and(|list| browser::rove(&list, "[role=tab]", &event.key())) {
                event.prevent_default();
            }
        }
    };
    let tab = |&(tab, title): &(_, &'static str)| {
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
        |&&(tab, _): &&(Tab, _)| tab != Tab::Data || app.language == Language::Bpel || tab == app.scene.tab;
    let in_front =
        TABS.iter().find(|(tab, _)| *tab == app.scene.tab).map(|(_, title)| format!("tab-{title}"));
    let content = if app.scene.source.trim().is_empty() {
        html! { <p class="empty">{"Paste a BPEL process or type a term, or pick one of the examples."}</p> }
    } else {
        tabs::view(app.scene.tab)
    };
    html! {
        <div class="pane results">
            <div class="pane-head" key="tabs">
                <div class="tabs" role="tablist" aria-label="Views" ref={list} {onkeydown}>
                    {for TABS.iter().filter(is_offered).map(tab)}
                </div>
                if !app.compact { <CommonSettings /> }
            </div>
            <Settings key="settings" />
            // A new scene starts afresh, and never shows the last one's results as its own.
            <div class="tab-panel" id="panel" role="tabpanel" aria-labelledby={in_front} key={app.opened}>{content}</div>
        </div>
    }
}
