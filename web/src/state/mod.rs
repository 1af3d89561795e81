//! The state of the page, and the one reducer that changes it. It reaches the browser only through [`Browser`].
//!
//! `action.rs` lists what can happen, and `reduce.rs` hands each action to the file that decides it. Such a file
//! only changes the scene. What follows from a change is worked out afterwards, in [`State::apply`]: whose text it
//! now is, which steps must be fitted again, and what is stored.

mod action;
mod comparing;
mod document;
mod files;
pub mod keeping;
mod notice;
pub mod pointing;
mod preferences;
mod projects;
mod reduce;
mod runs;
pub mod stage;
pub mod teaching;
#[cfg(test)]
mod tests;

pub use action::{Action, Dispatch};
pub use document::Provenance;
pub use notice::{Notice, Remedy, Tone};
pub use preferences::{Preferences, Theme};

use amends_core::api::{Language, Scene};
use document::Document;
use keeping::{Browser, Memory};
use runs::Runs;
use std::rc::Rc;
use yew::prelude::*;

/// The most notices that are shown at once.
const NOTICES: usize = 3;

#[derive(Clone, PartialEq)]
pub struct State {
    /// What a link holds.
    pub scene: Rc<Scene>,
    /// The language of the source, chosen or detected.
    pub language: Language,
    pub provenance: Provenance,
    /// Counts the scenes opened, so that a view can forget the results of the one before.
    pub opened: u32,
    pub preferences: Preferences,
    pub dialog: Option<Dialog>,
    pub notices: Vec<Notice>,
    /// The fragment that stands in the address bar. It is there only while it names the scene on screen.
    pub address: Option<String>,
    /// The view for an iframe. It has few controls, and leaves the visitor's drafts and history alone.
    pub compact: bool,
    pub memory: Memory,
    pub teaching: teaching::Teaching,
    document: Document,
    runs: Runs,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialog {
    Drafts,
    Help,
    Lessons,
    SetExercise,
    WriteSheet,
    Mark,
    Figure,
}

impl State {
    /// The state at the start of a visit.
    pub fn new(browser: Rc<dyn Browser>, compact: bool) -> State {
        let memory = Memory::new(browser);
        let mut state = State {
            scene: Rc::new(Scene::fresh()),
            language: Language::Bpel,
            provenance: Provenance::Borrowed,
            opened: 0,
            preferences: memory.preferences(),
            dialog: None,
            notices: Vec::new(),
            address: None,
            compact,
            memory,
            teaching: Default::default(),
            document: Document::default(),
            runs: Runs::default(),
        };
        state.apply(Action::Arrive);
        state
    }

    /// The encodings that stand side by side. The interface is there only on request.
    pub fn columns(&self) -> Vec<Language> {
        let shown =
            |target: &Language| (*target != Language::Interface) != self.scene.toggled.contains(target);
        self.language.encodings().into_iter().filter(shown).collect()
    }

    pub fn apply(&mut self, action: Action) {
        let before = self.scene.clone();
        let opened = self.opened;
        let cause = action.cause();
        self.decide(action);

        if self.opened == opened && self.scene != before {
            self.note_change(&before, cause);
        }
        if !Rc::ptr_eq(&before, &self.scene) {
            self.follow_guide(&before);
        }
        self.runs.follow(&self.scene);
        let chosen = self.scene.language.map(|language| language.with_time_of(&self.scene.source));
        let language = chosen.unwrap_or_else(|| Language::detect(&self.scene.source));
        // The switch goes with the language that has it, so the setting must not stay on behind it.
        let has_lost_labels =
            self.opened == opened && language != self.language && !language.abilities().labelled;
        if has_lost_labels && self.scene.labelled {
            self.scene().labelled = false;
        }
        self.language = language;
        self.keep();
    }

    /// The scene, to be changed.
    fn scene(&mut self) -> &mut Scene {
        Rc::make_mut(&mut self.scene)
    }

    fn notify(&mut self, notice: Notice) {
        self.notices.retain(|other| *other != notice);
        self.notices.push(notice);
        self.notices.drain(..self.notices.len().saturating_sub(NOTICES));
    }
}

impl Reducible for State {
    type Action = Action;

    fn reduce(mut self: Rc<Self>, action: Action) -> Rc<Self> {
        Rc::make_mut(&mut self).apply(action);
        self
    }
}

/// The state, and the way to change it.
pub type App = UseReducerHandle<State>;

#[hook]
pub fn use_app() -> App {
    use_context().expect("the page provides it")
}
