//! The browser's history. Each document that is opened has an entry, whose scene is kept as it stands.
//!
//! The entry itself holds only a mark, and the scene is in the tab's own storage: browsers limit how often an
//! entry may be rewritten, and typing would pass that limit.

use super::{DraftId, Memory, Place, json};
use crate::state::{Provenance, State};
use amends_core::api::Scene;
use amends_core::unstable::Stored;
use serde::{Deserialize, Serialize};

const PREFIX: &str = "amends.entry.";
/// No browser goes back further.
const ENTRIES: usize = 100;
/// A draft with a longer source is not copied into its entry at each key. Its entry shows the draft as it is then.
const LARGE: usize = 100_000;
const OPENING: &str = include_str!("../../../../static/examples/start/saga.bpel");

/// When the entry was made, in milliseconds since 1970.
type EntryId = u64;

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Mark {
    entry: EntryId,
    draft: Option<DraftId>,
}

#[derive(Default)]
pub(super) struct Notes {
    entry: Option<EntryId>,
    /// What the browser's present entry holds.
    place: Place,
}

fn key(entry: EntryId) -> String {
    format!("{PREFIX}{entry}")
}

impl Memory {
    /// Gives the present entry of the history a name that no other has.
    fn name_entry(&self) -> EntryId {
        let session = &self.store.session;
        let mut entries: Vec<EntryId> =
            session.keys(PREFIX).iter().filter_map(|key| key[PREFIX.len()..].parse().ok()).collect();
        entries.sort_unstable();
        entries.iter().rev().skip(ENTRIES).for_each(|&old| session.remove(&key(old)));
        let entry = self.store.browser.now().max(entries.last().map_or(0, |last| last.saturating_add(1)));
        self.store.history.borrow_mut().entry = Some(entry);
        entry
    }

    fn scene_of(&self, entry: EntryId) -> Option<Scene> {
        let stored: Stored = serde_json::from_str(&self.store.session.get(&key(entry))?).ok()?;
        Some(stored.open().ok()?.scene)
    }
}

impl State {
    /// Leaves the present entry as it stands, and adds one for the next document.
    pub(in crate::state) fn turn_page(&mut self) {
        if self.compact {
            return;
        }
        let mark = Mark { entry: self.memory.name_entry(), draft: None };
        let place = Place { mark: Some(json(&mark)), fragment: None };
        self.memory.store.browser.push(&place);
        self.memory.store.history.borrow_mut().place = place;
    }

    /// Shows what the browser has come to: by a visit, a reload, Back, Forward or a link in the address bar.
    pub(in crate::state) fn arrive(&mut self) {
        let place = self.memory.store.browser.place();
        let is_visit = self.opened == 0;
        if !is_visit && place == self.memory.store.history.borrow().place {
            return;
        }
        self.memory.store.history.borrow_mut().place = place.clone();
        let mark = place.mark.and_then(|mark| serde_json::from_str::<Mark>(&mark).ok());
        let draft = mark.and_then(|mark| mark.draft);

        if let Some(Mark { entry, .. }) = mark
            && let Some(scene) = self.memory.scene_of(entry)
        {
            self.memory.store.history.borrow_mut().entry = Some(entry);
            // If the draft has moved on since, this scene is no longer it.
            let is_current =
                |&id: &DraftId| self.memory.take_up(id).is_some_and(|now| now.has_writing_of(&scene));
            let provenance = draft.filter(is_current).map_or(Provenance::Borrowed, Provenance::Draft);
            self.show(scene, provenance);
            self.address = place.fragment;
            return;
        }

        self.memory.name_entry();
        let opened = place.fragment.as_ref().map(|fragment| Scene::from_link(&format!("#{fragment}")));
        let has_scene = opened.as_ref().is_some_and(Result::is_ok);
        if !has_scene && (is_visit || draft.is_some()) {
            self.show_own(draft);
        }
        self.address = None;
        if let Some(opened) = opened {
            self.restore(opened, |state, scene| {
                state.show(scene, Provenance::Borrowed);
                state.address = place.fragment;
            });
        }
        self.keep_entry();
    }

    /// Shows this draft, or else the latest, or else the opening example.
    fn show_own(&mut self, draft: Option<DraftId>) {
        let latest = || self.memory.drafts().first().map(|draft| draft.id);
        let take_up = |id| Some((id, self.memory.take_up(id)?));
        let own = if self.compact { None } else { draft.and_then(take_up).or_else(|| take_up(latest()?)) };
        match own {
            Some((id, scene)) => self.show(Scene::clone(&scene), Provenance::Draft(id)),
            None => {
                let mut scene = Scene::fresh();
                scene.source = OPENING.into();
                self.show(scene, Provenance::Borrowed);
            }
        }
    }

    pub(super) fn keep_entry(&self) {
        let Some(entry) = self.memory.store.history.borrow().entry.filter(|_| !self.compact) else { return };
        let session = &self.memory.store.session;
        let is_safe_draft = matches!(self.provenance, Provenance::Draft(_)) && !self.document.is_warned;
        if is_safe_draft && self.scene.source.len() > LARGE {
            return session.remove(&key(entry));
        }
        let text = json(&Stored::of(&self.scene));
        if !session.set(&key(entry), text.clone()) {
            // The scene on screen matters most. An older copy of it goes too, so that a reload cannot show that.
            session.keys(PREFIX).iter().for_each(|key| session.take_down(key));
            session.set(&key(entry), text);
        }
    }

    pub(super) fn keep_address(&self) {
        let mut notes = self.memory.store.history.borrow_mut();
        let draft = if let Provenance::Draft(id) = self.provenance { Some(id) } else { None };
        let mark = notes.entry.map(|entry| json(&Mark { entry, draft }));
        let place = Place { mark, fragment: self.address.clone() };
        if place != notes.place {
            self.memory.store.browser.replace(&place);
            // A browser may refuse.
            notes.place = self.memory.store.browser.place();
        }
    }
}
