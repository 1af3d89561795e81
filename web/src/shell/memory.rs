//! The browser as the state knows it: storage, history and the clock. Also the news that comes from it.

use crate::state::keeping::{Browser, Place, Shelf};
use crate::state::{Action, App, Dispatch, Notice, Preferences, State, Theme};
use crate::worker::use_answer;
use amends_core::unstable::Track;
use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::{document_element, window};
use std::rc::Rc;
use wasm_bindgen::JsValue;
use web_sys::{History, Storage};
use yew::prelude::*;

/// A browser may withhold its storage, as in a sandboxed iframe.
impl Shelf for Option<Storage> {
    fn keys(&self) -> Vec<String> {
        let Some(storage) = self else { return Vec::new() };
        (0..storage.length().unwrap_or(0)).filter_map(|index| storage.key(index).ok()?).collect()
    }

    fn get(&self, key: &str) -> Option<String> {
        self.as_ref()?.get_item(key).ok()?
    }

    fn set(&self, key: &str, value: &str) -> bool {
        self.as_ref().is_some_and(|storage| storage.set_item(key, value).is_ok())
    }

    fn remove(&self, key: &str) {
        self.as_ref().map(|storage| storage.remove_item(key));
    }
}

struct ThisTab;

impl Browser for ThisTab {
    fn now(&self) -> u64 {
        js_sys::Date::now() as u64
    }

    fn local(&self) -> Rc<dyn Shelf> {
        Rc::new(window().local_storage().ok().flatten())
    }

    fn session(&self) -> Rc<dyn Shelf> {
        Rc::new(window().session_storage().ok().flatten())
    }

    fn place(&self) -> Place {
        let mark = window().history().and_then(|history| history.state()).ok();
        Place { mark: mark.and_then(|mark| mark.as_string()), fragment: fragment() }
    }

    fn push(&self, place: &Place) {
        go(place, History::push_state_with_url);
    }

    fn replace(&self, place: &Place) {
        go(place, History::replace_state_with_url);
    }
}

type Rewrite = fn(&History, &JsValue, &str, Option<&str>) -> Result<(), JsValue>;

/// A browser may refuse. The page then works on, without that entry.
fn go(place: &Place, rewrite: Rewrite) {
    let mut address = super::share::page_address();
    address.extend(place.fragment.iter().flat_map(|fragment| ["#", fragment]));
    let mark = JsValue::from(place.mark.as_deref());
    let _ = window().history().and_then(|history| rewrite(&history, &mark, "", Some(&address)));
}

pub fn fragment() -> Option<String> {
    Some(window().location().hash().ok()?.strip_prefix('#')?.to_owned())
}

/// The state at the start of a visit.
pub fn recall() -> State {
    let query = window().location().search().unwrap_or_default();
    let compact = query.split(['?', '&', '=']).any(|word| word == "embed");
    State::new(Rc::new(ThisTab), compact)
}

/// Tells the state what happens in the browser, and what the worker says about its runs.
#[hook]
pub fn use_memory(app: &App) {
    let (arrive, stored) = (app.does(Action::Arrive), app.does(Action::StoredElsewhere));
    let outdated = Notice::warning("Amends has been updated. Reload the page to go on; your work is kept.");
    let outdated = app.does(Action::Notify(outdated));
    use_effect_with((), move |()| {
        let listen = |kind, tell: Callback<()>| EventListener::new(&window(), kind, move |_| tell.emit(()));
        let listeners = [
            listen("popstate", arrive.clone()),
            listen("hashchange", arrive),
            listen("storage", stored),
            listen("outdated", outdated),
        ];
        move || drop(listeners)
    });
    use_effect_with(app.memory.has_unsafe_drafts(), |&would_lose| {
        let options = EventListenerOptions::enable_prevent_default();
        let ask =
            || EventListener::new_with_options(&window(), "beforeunload", options, Event::prevent_default);
        let listener = would_lose.then(ask);
        move || drop(listener)
    });
    use_effect_with(app.preferences, wear);
    use_fitting(app, Track::Run);
    use_fitting(app, Track::Game);
    use_fitting(app, Track::Goal);
    use_fitting(app, Track::Dispute);
}

#[hook]
fn use_fitting(app: &App, track: Track) {
    let question = app.fitting(track);
    let answer = use_answer(question.clone());
    let dispatcher = app.dispatcher();
    use_effect_with((question.zip(answer.fresh().cloned()), app.opened), move |(answered, _)| {
        if let Some((question, answer)) = answered.clone() {
            dispatcher.dispatch(Action::Fitted(track, Rc::new(question), answer));
        }
    });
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
