//! A user who does anything, in two tabs, and must be able to find every text again.

use super::{Page, scene};
use crate::state::Action;
use crate::state::keeping::Browser;
use amends_core::api::{Scene, Tab};
use fastrand::Rng;
use std::collections::BTreeSet;

const SEEDS: u64 = 40;
const ACTIONS: usize = 60;

struct User {
    random: Rng,
    /// The texts that were stored, and that the user has neither deleted nor written on in.
    owed: BTreeSet<String>,
    words: u32,
}

impl User {
    fn word(&mut self) -> String {
        self.words += 1;
        format!("word{}", self.words)
    }

    /// Texts have much in common, as processes do.
    fn text(&mut self) -> String {
        format!("the ; same ; long ; start ; {} ; SKIP", self.word())
    }

    fn act(&mut self, page: &mut Page) {
        let drafts = page.state.memory.drafts();
        let draft = self.random.choice(&drafts);
        match (self.random.u8(..14), draft) {
            (0 | 1, _) => {
                let (old, was_borrowed) = (page.source().to_owned(), page.is_borrowed());
                page.types(&format!("{old} ; {}", self.word()));
                if !was_borrowed {
                    self.owed.remove(&old);
                }
            }
            (2, _) => drop(page.pastes_over(&self.text())),
            (3, _) => drop(page.types("")),
            (4, _) => drop(page.opens_example(&self.text())),
            (5, _) => drop(page.follows(&scene(&self.text()).to_link(""))),
            (6, Some(draft)) => drop(page.opens_files(&[("again.ccsp", &draft.scene.source)])),
            (7, Some(draft)) => drop(page.does(Action::OpenDraft(draft.id))),
            (8, Some(draft)) => {
                page.does(Action::DeleteDraft(draft.id));
                if self.random.bool() {
                    page.does(Action::UndoDelete);
                } else {
                    self.owed.remove(&draft.scene.source);
                }
            }
            (9, _) => drop(page.goes_back()),
            (10, _) => drop(page.goes_forward()),
            (11, _) => drop(page.shares()),
            (12, _) => {
                let stood = page.state.scene.clone();
                assert_eq!(page.reloads().state.scene, stood);
            }
            _ => drop(page.does(Action::ShowTab([Tab::Step, Tab::Graph][self.random.usize(..2)]))),
        }
    }
}

#[test]
fn no_text_that_was_ever_stored_becomes_unreachable() {
    for seed in 0..SEEDS {
        let mut user = User { random: Rng::with_seed(seed), owed: BTreeSet::new(), words: 0 };
        let first = Page::new();
        let mut pages = [first.another_tab(), first];
        for action in 0..ACTIONS {
            let page = &mut pages[user.random.usize(..2)];
            let written = user.words;
            user.act(page);

            let stored = BTreeSet::from_iter(page.another_tab().drafts());
            let lost: Vec<_> = user.owed.difference(&stored).collect();
            assert!(lost.is_empty(), "seed {seed}, action {action}: {lost:?}");
            if user.words > written && !page.is_borrowed() {
                assert!(
                    stored.contains(page.source()),
                    "seed {seed}, action {action}: an edit was not stored"
                );
            }
            user.owed.extend(stored);
            if let Some(fragment) = page.window.place().fragment {
                assert_eq!(Scene::from_link(&fragment).unwrap().scene, *page.state.scene, "seed {seed}");
            }
        }
    }
}
