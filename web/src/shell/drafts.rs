//! The list of the user's drafts.

use crate::browser;
use crate::state::keeping::{Draft, title};
use crate::state::{Action, App, Dispatch, Provenance, Tone, use_app};
use crate::widgets::{Badge, plural, typed};
use web_sys::HtmlElement;
use yew::prelude::*;

/// A longer list gets a search.
const SHORT_LIST: usize = 8;

#[component]
pub fn DraftList() -> Html {
    let app = use_app();
    let all = use_memo(app.memory.clone(), |memory| memory.drafts());
    let search = use_state(String::new);
    let wanted = search.trim().to_lowercase();
    let is_found = |draft: &&Draft| wanted.is_empty() || draft.scene.source.to_lowercase().contains(&wanted);
    let found: Vec<&Draft> = all.iter().filter(is_found).collect();

    // The button that was pressed is gone with its draft, so the focus goes to the way back.
    let (undo, deleted) = (use_node_ref(), app.memory.deleted());
    let deleted_before = use_mut_ref(|| deleted);
    use_effect_with((undo.clone(), deleted), move |(undo, deleted)| {
        if deleted_before.replace(*deleted) < *deleted {
            undo.cast::<HtmlElement>().map(|undo| undo.focus());
        }
    });
    html! {
        <div class="drafts stack">
            <p class="muted">
                {"Whatever you edit is kept here, in this browser only. Replacing a text begins a new draft."}
            </p>
            if all.len() > SHORT_LIST || !search.is_empty() {
                <input type="search" aria-label="Search the drafts" placeholder="Search the drafts"
                    value={search.to_string()} oninput={move |event: InputEvent| search.set(typed(&event))} />
            }
            <ul aria-label="Drafts">{for found.iter().map(|draft| entry(&app, draft))}</ul>
            if all.is_empty() {
                <p class="empty">{"There are no drafts yet."}</p>
            } else if found.is_empty() {
                <p class="empty">{"No draft has this text."}</p>
            }
            if deleted > 0 {
                <p class="deleted row" role="status">
                    {format!("{} deleted.", plural(deleted, "draft"))}
                    <button data-once="" ref={undo} onclick={app.does(Action::UndoDelete)}>{"Undo"}</button>
                </p>
            }
        </div>
    }
}

fn entry(app: &App, draft: &Draft) -> Html {
    let title = draft.title();
    html! {
        <li class="draft" key={draft.id}>
            <button class="item" data-once="" onclick={app.does(Action::OpenDraft(draft.id))}>
                {&title}{" "}<span class="muted">{details(draft)}</span>
            </button>
            if !draft.is_safe { <Badge tone={Tone::Warn} text="not saved" /> }
            if app.provenance == Provenance::Draft(draft.id) {
                <span class="muted">{"in the editor"}</span>
            } else {
                <button data-once="" aria-label={format!("Delete {title}")}
                    onclick={app.does(Action::DeleteDraft(draft.id))}>{"Delete"}</button>
            }
        </li>
    }
}

/// What tells two drafts of one title apart.
fn details(Draft { scene, saved, .. }: &Draft) -> String {
    let mut parts = vec![plural(scene.source.lines().count(), "line")];
    if !scene.second.trim().is_empty() {
        parts.push(format!("compared with {}", title(&scene.second)));
    }
    if !scene.scenario.trim().is_empty() {
        parts.push("with a scenario".into());
    }
    if scene.exercise.is_some() {
        parts.push("in an exercise".into());
    }
    parts.push(format!("edited {}", browser::moment(*saved as f64)));
    parts.join(", ")
}
