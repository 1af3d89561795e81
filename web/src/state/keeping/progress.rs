//! A student's answers, and the exercises that they have solved.
//!
//! An exercise is known by the scene that holds it: by the name of its lesson or sheet, its task and its starting
//! text. So the answers to a sheet outlast a correction of its prose or of its goals.

use super::{Memory, json};
use crate::state::teaching::title_of;
use crate::state::{Provenance, State};
use amends_core::api::Scene;
use amends_core::unstable::Stored;

const ANSWER: &str = "amends.answer.";
const SOLVED: &str = "amends.solved.";

fn key(prefix: &str, scene: &Scene) -> Option<String> {
    let exercise = scene.exercise.as_ref()?;
    let sheet = scene.sheet.as_deref().map(|sheet| format!("sheet {}", title_of(sheet)));
    let group = sheet.or_else(|| scene.lesson.clone()).unwrap_or_default();
    let own = fingerprint(&json(&[&exercise.task, &scene.exercise_start().text]));
    Some(format!("{prefix}{group}/{own:x}"))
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
    pub(in crate::state) fn resume_exercise(&mut self, mut start: Scene) {
        start.fix_exercise_start();
        self.open_answer(self.with_answer(start), State::open);
    }

    /// The scene as the student left it, or else as it is.
    pub(in crate::state) fn with_answer(&self, start: Scene) -> Scene {
        let Some(mut answer) = self.memory.answer(&start) else { return start };
        answer.exercise = start.exercise;
        answer.sheet = start.sheet;
        answer
    }

    /// An answer that is a draft already goes on as that draft.
    pub(in crate::state) fn open_answer(&mut self, scene: Scene, open: fn(&mut State, Scene, Provenance)) {
        let draft = scene.exercise.as_ref().and_then(|_| self.memory.twin_of(&scene));
        let draft = draft.filter(|&id| !self.compact && self.memory.take_up(id).is_some());
        open(self, scene, draft.map_or(Provenance::Borrowed, Provenance::Draft));
    }

    pub(in crate::state) fn keep_answer(&mut self) {
        self.store_for_exercise(ANSWER, |scene| {
            let mut answer = scene.clone();
            answer.sheet = None;
            json(&Stored::of(&answer))
        });
    }

    pub(in crate::state) fn mark_solved(&mut self) {
        self.store_for_exercise(SOLVED, |_| json(&true));
    }

    /// Also in an iframe, where a course's own site may hold the homework.
    fn store_for_exercise(&mut self, prefix: &str, value: fn(&Scene) -> String) {
        if let Some(key) = key(prefix, &self.scene) {
            self.memory.store.local.set(&key, value(&self.scene));
            self.memory.touch();
        }
    }
}
