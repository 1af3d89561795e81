//! What outlasts a reload: drafts and preferences in local storage, and the link in the address bar.

use crate::state::drafts::{self, DraftId, Shelf};
use crate::state::{Action, App, Dispatch, Notice, Preferences, Provenance, State, Theme};
use amends_core::api::Scene;
use gloo::events::EventListener;
use gloo::utils::{document_element, history, window};
use wasm_bindgen::JsValue;
use web_sys::Storage;
use yew::prelude::*;

const PREFERENCES: &str = "amends.preferences";
const OPENING: &str = include_str!("../../../static/examples/start/saga.bpel");

/// The browser's local storage. A browser may withhold it, and then nothing is kept.
pub struct Local;

fn storage() -> Option<Storage> {
    window().local_storage().ok()?
}

impl Shelf for Local {
    fn keys(&self) -> Vec<String> {
        let Some(storage) = storage() else { return Vec::new() };
        (0..storage.length().unwrap_or(0)).filter_map(|index| storage.key(index).ok()?).collect()
    }

    fn get(&self, key: &str) -> Option<String> {
        storage()?.get_item(key).ok()?
    }

    fn set(&self, key: &str, value: &str) -> bool {
        storage().is_some_and(|storage| storage.set_item(key, value).is_ok())
    }

    fn remove(&self, key: &str) {
        storage().map(|storage| storage.remove_item(key));
    }
}

fn fragment() -> Option<String> {
    Some(window().location().hash().ok()?.strip_prefix('#')?.to_owned())
}

/// The state at the start of a visit: a link's, or this tab's draft, or the latest draft, or the opening example.
pub fn recall() -> State {
    let preferences = Local.get(PREFERENCES).and_then(|text| serde_json::from_str(&text).ok());
    let query = window().location().search().unwrap_or_default();
    let compact = query.split(['?', '&', '=']).any(|word| word == "embed");
    let mut state = State::new(preferences.unwrap_or_default(), compact);

    let this_tab = history().state().ok().and_then(|id| id.as_f64()).map(|id| id as DraftId);
    let drafts = if compact { Vec::new() } else { drafts::all(&Local) };
    state.apply(match drafts.into_iter().min_by_key(|draft| Some(draft.id) != this_tab) {
        Some(draft) => Action::Open(Box::new(draft.scene), Provenance::Draft(draft.id)),
        None => {
            let mut scene = Scene::default();
            scene.source = OPENING.into();
            Action::OpenExample(Box::new(scene))
        }
    });
    if let Some(fragment) = fragment() {
        let (own, provenance) = (state.scene.clone(), state.provenance);
        state.apply(Action::OpenLink(fragment));
        // Whoever shares a draft and reloads is still at work on it.
        if this_tab.map(Provenance::Draft) == Some(provenance) && own.source == state.scene.source {
            state.provenance = provenance;
        }
    }
    state
}

/// Keeps the browser in step with the state.
#[hook]
pub fn use_memory(app: &App) {
    let (dispatcher, compact) = (app.dispatcher(), app.compact);
    let (warned, last_opened) = (use_mut_ref(|| false), use_mut_ref(|| None));
    let handled = use_mut_ref(|| app.scene.clone());
    use_effect_with((), {
        let (app, handled) = (app.clone(), handled.clone());
        move |()| {
            let leaving =
                EventListener::new(&window(), "pagehide", move |_| save_last_edit(&app, &handled.borrow()));
            move || drop(leaving)
        }
    });
    use_effect_with((app.scene.clone(), app.provenance, app.opened), move |(scene, provenance, opened)| {
        if *provenance != Provenance::Own {
            handled.replace(scene.clone());
        }
        let is_as_opened = last_opened.replace(Some(*opened)) != Some(*opened);
        let now = js_sys::Date::now() as u64;
        match *provenance {
            _ if compact => {}
            Provenance::Borrowed => {}
            Provenance::Draft(_) if is_as_opened => {}
            Provenance::Own => dispatcher.dispatch(Action::Saved(drafts::begin(&Local, now))),
            Provenance::Draft(id) => {
                let failed = !drafts::save(&Local, id, scene, now);
                if !warned.replace(failed) && failed {
                    dispatcher.dispatch(Action::Notify(Notice::unsaved()));
                }
            }
        }
    });

    // The history entry remembers its draft, so that each tab reloads its own.
    use_effect_with((app.address.clone(), app.provenance), |(address, provenance)| {
        let draft =
            if let Provenance::Draft(id) = *provenance { JsValue::from(id as f64) } else { JsValue::NULL };
        let url = address.as_ref().map_or_else(super::share::page_address, |fragment| format!("#{fragment}"));
        let _ = history().replace_state_with_url(&draft, "", Some(&url));
    });

    let (open_link, taken) = (app.on(Action::OpenLink), app.on(Action::TakenElsewhere));
    use_effect_with((), move |()| {
        let links = EventListener::new(&window(), "hashchange", move |_| {
            fragment().into_iter().for_each(|fragment| open_link.emit(fragment));
        });
        let other_tabs = EventListener::new(&window(), "storage", move |event| {
            let key = js_sys::Reflect::get(event, &"key".into()).ok().and_then(|key| key.as_string());
            key.and_then(|key| drafts::id_of(&key)).into_iter().for_each(|id| taken.emit(id));
        });
        move || drop((links, other_tabs))
    });

    use_effect_with(app.preferences, |preferences| {
        serde_json::to_string(preferences).map(|text| Local.set(PREFERENCES, &text)).ok();
        wear(preferences);
    });
}

/// Effects run a moment after an edit, and the page may be left before that.
fn save_last_edit(state: &State, handled: &Scene) {
    let now = js_sys::Date::now() as u64;
    let id = match state.provenance {
        _ if state.compact => return,
        Provenance::Own => drafts::begin(&Local, now),
        Provenance::Draft(id) if *state.scene != *handled => id,
        _ => return,
    };
    drafts::save(&Local, id, &state.scene, now);
}

fn wear(preferences: &Preferences) {
    let theme = match preferences.theme {
        Theme::System => "system",
        Theme::Light => "light",
        Theme::Dark => "dark",
    };
    let size = if preferences.large_type { "large" } else { "normal" };
    for (name, value) in [("data-theme", theme), ("data-type", size)] {
        let _ = document_element().set_attribute(name, value);
    }
}
