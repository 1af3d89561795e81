//! The user's own texts, as the browser keeps them.
//!
//! Each draft has a key of its own, so editing a link or working in two tabs overwrites nothing.

use amends_core::api::{Language, Scene};
use serde::{Deserialize, Serialize};

const PREFIX: &str = "amends.draft.";
const VERSION: u32 = 1;
/// Older drafts than the newest so many are dropped.
pub const KEPT: usize = 100;

/// When the draft was begun, in milliseconds since 1970.
pub type DraftId = u64;

/// Where texts are kept between visits.
pub trait Shelf {
    fn keys(&self) -> Vec<String>;
    fn get(&self, key: &str) -> Option<String>;
    /// Says whether there was room.
    fn set(&self, key: &str, value: &str) -> bool;
    fn remove(&self, key: &str);
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Draft {
    version: u32,
    pub id: DraftId,
    /// In milliseconds since 1970.
    pub saved: u64,
    pub scene: Scene,
}

impl Draft {
    /// The name of the process, or else the text's first line.
    pub fn title(&self) -> String {
        let source = &self.scene.source;
        let name = || source.split_once(" name=\"")?.1.split('"').next();
        let first_line =
            || source.lines().map(|line| line.trim_matches([' ', '\t', '-'])).find(|line| !line.is_empty());
        let title = name().filter(|_| Language::detect(source) == Language::Bpel).or_else(first_line);
        title.unwrap_or("Empty").chars().take(40).collect()
    }
}

/// The last saved comes first. What a later version wrote is left alone.
pub fn all(shelf: &impl Shelf) -> Vec<Draft> {
    let read = |key: &String| serde_json::from_str::<Draft>(&shelf.get(key)?).ok();
    let mut drafts: Vec<Draft> =
        shelf.keys().iter().filter(|key| key.starts_with(PREFIX)).filter_map(read).collect();
    drafts.retain(|draft| draft.version == VERSION);
    drafts.sort_unstable_by_key(|draft| std::cmp::Reverse(draft.saved));
    drafts
}

/// Finds an unused name for a new draft, and makes room for it.
pub fn begin(shelf: &impl Shelf, now: u64) -> DraftId {
    all(shelf).iter().skip(KEPT - 1).for_each(|old| delete(shelf, old.id));
    (now..).find(|&id| shelf.get(&key(id)).is_none()).unwrap_or(now)
}

/// Says whether there was room.
pub fn save(shelf: &impl Shelf, id: DraftId, scene: &Scene, now: u64) -> bool {
    let draft = Draft { version: VERSION, id, saved: now, scene: scene.clone() };
    serde_json::to_string(&draft).is_ok_and(|text| shelf.set(&key(id), &text))
}

pub fn delete(shelf: &impl Shelf, id: DraftId) {
    shelf.remove(&key(id));
}

pub fn id_of(key: &str) -> Option<DraftId> {
    key.strip_prefix(PREFIX)?.parse().ok()
}

fn key(id: DraftId) -> String {
    format!("{PREFIX}{id}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::RefCell;
    use std::collections::BTreeMap;

    type Memory = RefCell<BTreeMap<String, String>>;

    impl Shelf for Memory {
        fn keys(&self) -> Vec<String> {
            self.borrow().keys().cloned().collect()
        }

        fn get(&self, key: &str) -> Option<String> {
            self.borrow().get(key).cloned()
        }

        fn set(&self, key: &str, value: &str) -> bool {
            self.borrow_mut().insert(key.into(), value.into());
            true
        }

        fn remove(&self, key: &str) {
            self.borrow_mut().remove(key);
        }
    }

    #[test]
    fn a_draft_of_the_first_version_opens_and_one_of_a_later_version_is_left_alone() {
        let shelf = Memory::default();
        shelf.set("amends.draft.1", r#"{"version":1,"id":1,"saved":5,"scene":{"source":"-- Mine\na ; b"}}"#);
        shelf.set("amends.draft.2", r#"{"version":2,"id":2,"saved":6,"scene":{}}"#);
        shelf.set("amends.draft.3", "not JSON");
        assert_eq!(all(&shelf).iter().map(Draft::title).collect::<Vec<_>>(), ["Mine"]);
        assert_eq!((begin(&shelf, 1), shelf.keys().len()), (4, 3));
    }

    #[test]
    fn the_drafts_saved_longest_ago_make_room() {
        let shelf = Memory::default();
        for now in 0..KEPT as u64 + 5 {
            save(&shelf, begin(&shelf, now), &Scene::default(), now);
            save(&shelf, 0, &Scene::default(), now + 1);
        }
        let ids: Vec<_> = all(&shelf).iter().map(|draft| draft.id).collect();
        assert_eq!((ids.len(), ids[0], ids[KEPT - 1]), (KEPT, 0, 6));
    }
}
