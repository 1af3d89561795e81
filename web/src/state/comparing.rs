//! What happens in the Compare tab.

use super::document::is_replacement;
use super::{Provenance, State};
use amends_core::api::{Compare, Language, Player, Relation, Scene, Tab};
use amends_core::unstable::Track;

impl State {
    /// The scene, for a change after which the moves in the game mean something else.
    pub(super) fn new_game(&mut self) -> &mut Scene {
        self.play(self.scene.role, Vec::new());
        self.scene()
    }

    pub(super) fn play(&mut self, role: Option<Player>, moves: Vec<u32>) {
        self.scene().role = role;
        self.scene().moves = moves;
        self.runs.adopt(Track::Game, &self.scene);
    }

    pub(super) fn edit_second(&mut self, text: String) {
        if is_replacement(&self.scene.second, &text) {
            self.new_game();
            if self.provenance == Provenance::Borrowed {
                self.scene().second_language = None;
            }
        }
        self.scene().second = text;
    }

    pub(super) fn choose_right_side(&mut self, encoding: Option<Language>, process: Option<String>) {
        let checked_by = self.language.checked_by();
        let scene = self.new_game();
        scene.second_encoding = encoding;
        scene.second_process = process;
        // Weak bisimilarity asks more than "agrees" says, so it would seem to contradict the Encodings tab.
        if encoding.is_some() && scene.relation.is_none() && scene.comparison().by == Relation::Weak {
            scene.choose_relation(checked_by);
        }
    }

    pub(super) fn compare_with(&mut self, encoding: Language, relation: Relation) {
        let scene = self.new_game();
        scene.tab = Tab::Compare;
        scene.second_encoding = Some(encoding);
        scene.choose_relation(relation);
    }

    /// The right side of a law is the second term.
    pub(super) fn state_law(&mut self, conditions: Option<String>) {
        let scene = self.new_game();
        scene.law = conditions;
        scene.second_encoding = None;
        scene.second_process = None;
    }

    pub(super) fn open_instance(&mut self, instance: Compare) {
        let mut scene = Scene::fresh();
        scene.tab = Tab::Compare;
        scene.choose_relation(instance.by);
        scene.language = Some(instance.left.language);
        scene.second_language = Some(instance.right.language);
        scene.source = instance.left.text;
        scene.second = instance.right.text;
        scene.event_map = instance.right.observer.events;
        self.open_example(scene);
    }

    pub(super) fn swap_sides(&mut self) {
        self.forget_runs();
        let scene = self.scene();
        if scene.second_process.is_some() {
            return std::mem::swap(&mut scene.process, &mut scene.second_process);
        }
        scene.process = None;
        std::mem::swap(&mut scene.source, &mut scene.second);
        std::mem::swap(&mut scene.language, &mut scene.second_language);
        scene.event_map.renamed.iter_mut().for_each(|(old, new)| std::mem::swap(old, new));
    }
}
