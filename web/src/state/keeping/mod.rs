//! What outlasts a reload: drafts, the entries of the history, lessons' progress and preferences.
//!
//! It is written in the same turn as the action that changes it, so the page may be left at any moment.

mod drafts;
mod history;
mod progress;
mod shelf;
mod title;

pub use drafts::{Draft, DraftId};
pub use shelf::Shelf;
pub use title::title;

use super::{Preferences, State};
use amends_core::api::Scene;
use shelf::Overflowing;
use std::cell::RefCell;
use std::rc::Rc;

const NOTE: &str = "amends.note.";
const PREFERENCES: &str = "amends.preferences";

/// What the state needs of the browser.
pub trait Browser {
    /// In milliseconds since 1970.
    fn now(&self) -> u64;
    /// What all tabs share, between visits too.
    fn local(&self) -> Rc<dyn Shelf>;
    /// What this tab keeps for itself, across reloads.
    fn session(&self) -> Rc<dyn Shelf>;
    /// The present entry of the history.
    fn place(&self) -> Place;
    fn push(&self, place: &Place);
    fn replace(&self, place: &Place);
}

/// An entry of the browser's history.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Place {
    /// What the page has noted on it.
    pub mark: Option<String>,
    /// The part of its address after `#`.
    pub fragment: Option<String>,
}

/// The state's way to what is stored.
#[derive(Clone)]
pub struct Memory {
    store: Rc<Store>,
    /// Counts the changes to what is stored, so that the views of it are drawn again.
    revision: u32,
}

struct Store {
    browser: Rc<dyn Browser>,
    local: Overflowing,
    session: Overflowing,
    drafts: RefCell<drafts::Notes>,
    history: RefCell<history::Notes>,
    /// The scene as it was last stored.
    kept: RefCell<Rc<Scene>>,
}

impl PartialEq for Memory {
    fn eq(&self, other: &Memory) -> bool {
        self.revision == other.revision
    }
}

impl Memory {
    pub(super) fn new(browser: Rc<dyn Browser>) -> Memory {
        let store = Store {
            local: Overflowing::new(browser.local()),
            session: Overflowing::new(browser.session()),
            browser,
            drafts: RefCell::default(),
            history: RefCell::default(),
            kept: RefCell::default(),
        };
        Memory { store: Rc::new(store), revision: 0 }
    }

    pub(super) fn touch(&mut self) {
        self.revision = self.revision.wrapping_add(1);
    }

    /// A text that a view keeps between visits, such as a form that is half filled in.
    pub fn note(&self, key: &str) -> Option<String> {
        self.store.local.get(&format!("{NOTE}{key}"))
    }

    pub(super) fn set_note(&mut self, key: &str, text: String) {
        self.store.local.set(&format!("{NOTE}{key}"), text);
        self.touch();
    }

    pub(super) fn preferences(&self) -> Preferences {
        let stored = self.store.local.get(PREFERENCES);
        stored.and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default()
    }
}

impl State {
    /// Brings the browser up to date with the state.
    pub(super) fn keep(&mut self) {
        if self.compact {
            return;
        }
        let scene = self.scene.clone();
        let is_changed = !Rc::ptr_eq(&self.memory.store.kept.replace(scene.clone()), &scene);
        if is_changed {
            self.keep_draft(&scene);
            self.keep_entry();
        }
        self.keep_address();
    }

    pub(super) fn prefer(&mut self, preferences: Preferences) {
        self.preferences = preferences;
        self.memory.store.local.set(PREFERENCES, json(&preferences));
    }
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("what is stored is plain data")
}
