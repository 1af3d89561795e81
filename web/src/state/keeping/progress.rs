//! A student's answers, and the exercises that they have solved.
//!
//! An exercise is known by the scene that holds it: by its lesson's name, its task and its goal.

use super::{Memory, json};
use crate::state::{Provenance, State};
use amends_core::api::Scene;
use amends_core::unstable::Stored;

const ANSWER: &str = "amends.answer.";
const SOLVED: &str = "amends.solved.";

fn key(prefix: &str, scene: &Scene) -> Option<String> {
    let exercise = scene.exercise.as_ref()?;
    let lesson = scene.lesson.as_deref().unwrap_or_default();
    Some(format!("{prefix}{lesson}/{:x}", fingerprint(&json(&(&exercise.task, &exercise.goal)))))
}

/// FNV-1a. The standard library's hashes may change between releases, and these keys must not.
fn fingerprint(text: &str) -> u64 {
    text.bytes()
        .fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

impl Memory {
    /// The student's answer to the scene's exercise, as they left it.
    pub fn answer(&self, scene: &Scene) -> Option<Scene> {
        let stored: Stored = serde_json::from_str(&self.store.local.get(&key(ANSWER, scene)?)?).ok()?;
        Some(stored.open().ok()?.scene)
    }

    /// Whether the scene's exercise has ever been solved.
    pub fn is_solved(&self, scene: &Scene) -> bool {
        key(SOLVED, scene).is_some_and(|key| self.store.local.get(&key).is_some())
    }

    /// How many exercises of this lesson have been solved.
    pub fn solved_in(&self, lesson: &str) -> usize {
        self.store.local.keys(&format!("{SOLVED}{lesson}/")).len()
    }
}

impl State {
    pub(in crate::state) fn resume_exercise(&mut self, start: Scene) {
        let Some(mut answer) = self.memory.answer(&start) else { return self.open_example(start) };
        let draft = self.memory.twin_of(&answer);
        answer.exercise = start.exercise;
        self.open_example(answer);
        if let Some(id) = draft.filter(|&id| self.memory.take_up(id).is_some()) {
            self.provenance = Provenance::Draft(id);
        }
    }

    pub(in crate::state) fn keep_answer(&mut self) {
        self.store_for_exercise(ANSWER, |scene| json(&Stored::of(scene)));
    }

    pub(in crate::state) fn mark_solved(&mut self) {
        self.store_for_exercise(SOLVED, |_| json(&true));
    }

    fn store_for_exercise(&mut self, prefix: &str, value: fn(&Scene) -> String) {
        if let Some(key) = key(prefix, &self.scene).filter(|_| !self.compact) {
            self.memory.store.local.set(&key, value(&self.scene));
            self.memory.touch();
        }
    }
}
