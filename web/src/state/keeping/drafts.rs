//! The user's own texts. Each draft has a key of its own, and only the user deletes one.

use super::{Memory, json, title};
use crate::state::{Notice, Provenance, State};
use amends_core::api::Scene;
use amends_core::unstable::Stored;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::rc::Rc;

const PREFIX: &str = "amends.draft.";

/// When the draft was begun, in milliseconds since 1970.
pub type DraftId = u64;

#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    pub id: DraftId,
    /// When it was last written in, in milliseconds since 1970.
    pub saved: u64,
    pub scene: Rc<Scene>,
    /// Unless it is, the browser had no room for it, and it lasts only until the page is left.
    pub is_safe: bool,
}

impl Draft {
    pub fn title(&self) -> String {
        title(&self.scene.source)
    }
}

/// A draft on the shelf.
#[derive(Serialize, Deserialize)]
struct Record {
    /// The format of the scene.
    version: u32,
    id: DraftId,
    saved: u64,
    scene: Map<String, Value>,
}

#[derive(Default)]
pub(super) struct Notes {
    /// The draft in the editor as this tab last read or wrote it, with its text on the shelf.
    base: Option<(Draft, String)>,
    /// What was deleted during this visit, the latest last.
    deleted: Vec<Draft>,
}

fn key(id: DraftId) -> String {
    format!("{PREFIX}{id}")
}

impl Memory {
    /// The last written in comes first. What a later release wrote is left alone.
    pub fn drafts(&self) -> Vec<Draft> {
        let keys = self.store.local.keys(PREFIX);
        let mut drafts: Vec<Draft> = keys.iter().filter_map(|key| Some(self.read(key)?.0)).collect();
        drafts.sort_unstable_by_key(|draft| std::cmp::Reverse((draft.saved, draft.id)));
        drafts
    }

    /// Whether leaving the page would lose a draft.
    pub fn has_unsafe_drafts(&self) -> bool {
        !self.store.local.overflowing(PREFIX).is_empty()
    }

    /// How many deletions can be undone.
    pub fn deleted(&self) -> usize {
        self.store.drafts.borrow().deleted.len()
    }

    pub(in crate::state) fn delete_draft(&mut self, id: DraftId) {
        if let Some((draft, _)) = self.read(&key(id)) {
            self.store.drafts.borrow_mut().deleted.push(draft);
            self.store.local.remove(&key(id));
        }
        self.touch();
    }

    pub(in crate::state) fn undo_delete(&mut self) {
        let deleted = self.store.drafts.borrow_mut().deleted.pop();
        if let Some(draft) = deleted {
            self.write(self.unused_id(draft.id), draft.saved, &draft.scene);
        }
        self.touch();
    }

    /// Reads a draft in order to work on it.
    pub(super) fn take_up(&self, id: DraftId) -> Option<Rc<Scene>> {
        let base = self.read(&key(id))?;
        let scene = base.0.scene.clone();
        self.store.drafts.borrow_mut().base = Some(base);
        Some(scene)
    }

    fn read(&self, key: &str) -> Option<(Draft, String)> {
        let text = self.store.local.get(key)?;
        let Record { version, id, saved, scene } = serde_json::from_str(&text).ok()?;
        let scene = Stored { format: version, fields: scene }.open().ok()?.scene;
        Some((Draft { id, saved, scene: Rc::new(scene), is_safe: !self.store.local.overflows(key) }, text))
    }

    fn write(&self, id: DraftId, saved: u64, scene: &Rc<Scene>) -> (Draft, String) {
        let Stored { format, fields } = Stored::of(scene);
        let text = json(&Record { version: format, id, saved, scene: fields });
        let is_safe = self.store.local.set(&key(id), text.clone());
        (Draft { id, saved, scene: scene.clone(), is_safe }, text)
    }

    fn unused_id(&self, from: DraftId) -> DraftId {
        (from..).find(|&id| self.store.local.get(&key(id)).is_none()).unwrap_or(from)
    }

    /// The draft as this tab knows it, unless another tab has since written in it or deleted it.
    fn base_of(&self, id: DraftId) -> Result<Draft, Option<Draft>> {
        let notes = self.store.drafts.borrow();
        let Some((base, text)) = notes.base.as_ref().filter(|(base, _)| base.id == id) else {
            return Err(None);
        };
        let is_untouched = self.store.local.get(&key(id)).as_ref() == Some(text);
        if is_untouched || self.read(&key(id)).is_some_and(|(now, _)| now.scene.has_writing_of(&base.scene)) {
            return Ok(base.clone());
        }
        Err(Some(base.clone()))
    }

    /// A draft that holds the same, so that a file which is opened again is not stored again.
    pub(super) fn twin_of(&self, scene: &Scene) -> Option<DraftId> {
        let is_twin =
            |draft: &Draft| draft.scene.has_writing_of(scene) && draft.scene.exercise == scene.exercise;
        self.drafts().into_iter().find(is_twin).map(|draft| draft.id)
    }
}

/// Nothing is written in it, and it is no exercise of the user's making.
fn is_empty(scene: &Scene) -> bool {
    if !scene.source.trim().is_empty() || (scene.exercise.is_some() && scene.lesson.is_none()) {
        return false;
    }
    let mut blank = Scene::default();
    blank.source.clone_from(&scene.source);
    scene.has_writing_of(&blank)
}

impl State {
    pub(in crate::state) fn open_draft(&mut self, id: DraftId) {
        match self.memory.take_up(id) {
            Some(scene) => self.open(Scene::clone(&scene), Provenance::Draft(id)),
            None => self.notify(Notice::warning("That draft has been deleted in another tab.")),
        }
    }

    /// Stores the scene as the draft in the editor, or as a new one, if it is the user's.
    pub(in crate::state) fn keep_draft(&mut self, scene: &Rc<Scene>) {
        if self.compact {
            return;
        }
        let now = self.memory.store.browser.now();
        match self.provenance {
            Provenance::Borrowed => {}
            Provenance::Own => self.keep_new_draft(scene, now),
            Provenance::Draft(id) => match self.memory.base_of(id) {
                Ok(_) if is_empty(scene) => {
                    self.memory.store.local.remove(&key(id));
                    self.provenance = Provenance::Own;
                }
                Ok(base) if base.scene == *scene => {}
                Ok(base) if base.scene.has_writing_of(scene) => self.write_draft(id, base.saved, scene),
                Ok(_) => self.write_draft(id, now, scene),
                // The draft is now the other tab's. What is shown here becomes a new one once it is edited.
                Err(Some(base)) if base.scene.has_writing_of(scene) => self.provenance = Provenance::Borrowed,
                Err(_) => self.keep_new_draft(scene, now),
            },
        }
    }

    fn keep_new_draft(&mut self, scene: &Rc<Scene>, now: u64) {
        self.provenance = Provenance::Own;
        if is_empty(scene) {
            return;
        }
        // A remnant is about to be deleted, and must not take another draft with it.
        let twin = if self.document.is_remnant { None } else { self.memory.twin_of(scene) };
        self.write_draft(twin.unwrap_or_else(|| self.memory.unused_id(now)), now, scene);
    }

    fn write_draft(&mut self, id: DraftId, saved: u64, scene: &Rc<Scene>) {
        let written = self.memory.write(id, saved, scene);
        let is_safe = written.0.is_safe;
        self.memory.store.drafts.borrow_mut().base = Some(written);
        self.provenance = Provenance::Draft(id);
        if is_safe {
            self.notices.retain(|notice| *notice != Notice::unsaved());
        } else if !self.document.is_warned {
            self.notify(Notice::unsaved());
        }
        self.document.is_warned = !is_safe;
    }
}
