//! The sheets and exercises that came as links, so that a student finds them again without the link.

use super::title_of;
use crate::state::keeping::Memory;
use amends_core::api::Scene;
use serde::{Deserialize, Serialize};

/// How many are listed. An older one comes back, with its answers, when its link is opened again.
const LISTED: usize = 12;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Recent {
    pub title: String,
    link: String,
}

impl Recent {
    pub const KEY: &str = "recent sheets";

    /// The latest first.
    pub fn all(memory: &Memory) -> Vec<Recent> {
        memory.note(Recent::KEY).and_then(|note| serde_json::from_str(&note).ok()).unwrap_or_default()
    }

    /// The list with this scene's sheet or exercise at its head, as it is stored.
    pub(super) fn with(memory: &Memory, scene: &Scene) -> String {
        let mut set = scene.as_set();
        if scene.sheet.is_some() {
            set = Scene::fresh();
            set.sheet.clone_from(&scene.sheet);
        }
        let latest = Recent { title: Recent::title_of(scene).into(), link: set.to_link("") };
        let mut all = Recent::all(memory);
        all.retain(|other| other.title != latest.title);
        all.insert(0, latest);
        all.truncate(LISTED);
        serde_json::to_string(&all).unwrap_or_default()
    }

    pub fn title_of(scene: &Scene) -> &str {
        let task = scene.exercise.as_ref().map_or("", |exercise| &exercise.task);
        scene.sheet.as_deref().map_or(task, title_of)
    }

    pub fn scene(&self) -> Option<Scene> {
        Some(Scene::from_link(&self.link).ok()?.scene)
    }
}
