//! The list of the user's drafts.

use super::memory::Local;
use crate::state::drafts::{self, Draft};
use crate::state::{Action, Dispatch, Provenance, use_app};
use crate::widgets::plural;
use wasm_bindgen::JsValue;
use yew::prelude::*;

#[component]
pub fn DraftList() -> Html {
    let (app, redraw) = (use_app(), use_force_update());
    let all = drafts::all(&Local);
    let entry = |draft: &Draft| {
        let (id, title, redraw) = (draft.id, draft.title(), redraw.clone());
        let saved = js_sys::Date::new(&JsValue::from(draft.saved as f64));
        let saved = String::from(saved.to_locale_string("default", &JsValue::UNDEFINED));
        let lines = plural(draft.scene.source.lines().count(), "line");
        let delete = move |_| {
            drafts::delete(&Local, id);
            redraw.force_update();
        };
        html! {
            <li class="draft" key={id}>
                <button class="item" onclick={app.does(Action::Open(Box::new(draft.scene.clone()), Provenance::Draft(id)))}>
                    {&title}<span class="muted">{format!("{lines}, saved {saved}")}</span>
                </button>
                if app.provenance == Provenance::Draft(id) {
                    <span class="muted">{"in the editor"}</span>
                } else {
                    <button aria-label={format!("Delete {title}")} onclick={delete}>{"Delete"}</button>
                }
            </li>
        }
    };
    html! {
        <>
            <p class="muted">
                {"Whatever you edit is kept here, in this browser only. Opening an example or a link overwrites nothing."}
            </p>
            <ul>{for all.iter().map(entry)}</ul>
            if all.is_empty() { <p class="empty">{"There are no drafts yet."}</p> }
        </>
    }
}
