//! Documents: what is opened, whose it is, and when an edit makes it another one.
//!
//! An edit changes a draft in place only while most of the text survives it. Anything more begins a new draft, and
//! the old one stays as it was.

use super::action::Cause;
use super::keeping::DraftId;
use super::runs::Runs;
use super::{Notice, Remedy, State};
use amends_core::api::{Language, Notation, Opened, Rejection, Scene};
use std::collections::BTreeSet;
use std::rc::Rc;

/// A shorter text that is deleted key by key was only a false start.
const WORTH_KEEPING: usize = 5;

/// Whose text is in the editor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Provenance {
    /// An example or a link, as it came. It becomes a draft when it is edited.
    Borrowed,
    /// The user's own, with no draft yet.
    Own,
    Draft(DraftId),
}

/// What is known about the document on screen.
#[derive(Clone, Default, PartialEq)]
pub struct Document {
    /// The user chose the language for this very text, so it stands even if the text is replaced.
    language_is_chosen: bool,
    /// The scene when its source was longest. Holding a key down must not eat the draft.
    fullest: Option<Rc<Scene>>,
    /// It is what such a key has left of a draft, and nothing has been added since.
    pub is_remnant: bool,
    /// The user knows that the browser has no room for it.
    pub is_warned: bool,
}

impl State {
    /// Shows another document, in a new entry of the browser's history.
    pub(super) fn open(&mut self, scene: Scene, provenance: Provenance) {
        self.turn_page();
        self.show(scene, provenance);
    }

    /// Shows another document, in the present entry of the history.
    pub(super) fn show(&mut self, mut scene: Scene, provenance: Provenance) {
        for text in [&mut scene.source, &mut scene.second, &mut scene.scenario] {
            *text = with_plain_line_ends(text);
        }
        if scene.notation == Notation::Latex {
            scene.notation = Notation::Math;
        }
        scene.fix_exercise_start();
        self.scene = Rc::new(scene);
        self.provenance = provenance;
        self.opened += 1;
        self.dialog = None;
        self.notices.clear();
        self.address = None;
        self.document = Document { fullest: Some(self.scene.clone()), ..Document::default() };
        self.runs = Runs::default();
    }

    /// Shows a link's or a file's scene, and says what was lost of it.
    pub(super) fn restore(
        &mut self,
        opened: Result<Opened, Rejection>,
        show: impl FnOnce(&mut State, Scene),
    ) {
        let loss = match opened {
            Ok(Opened { scene, warning, .. }) => {
                show(self, scene);
                warning
            }
            Err(refusal) => Some(refusal.to_string()),
        };
        if let Some(loss) = loss {
            self.notify(Notice::warning(loss));
        }
    }

    /// A look at an example keeps the notation that the user is reading, and their lesson or sheet.
    pub(super) fn open_example(&mut self, mut scene: Scene) {
        if scene.notation == Notation::default() {
            scene.notation = self.scene.notation;
        }
        if scene.lesson.is_none() && scene.exercise.is_none() {
            scene.lesson.clone_from(&self.scene.lesson);
            scene.sheet.clone_from(&self.scene.sheet);
        }
        self.open(scene, Provenance::Borrowed);
    }

    pub(super) fn open_term(&mut self, language: Language, text: String) {
        let mut scene = Scene::fresh();
        scene.source = text;
        scene.language = Some(language);
        scene.options.partner_faults = self.scene.options.partner_faults;
        self.open_example(scene);
    }

    pub(super) fn shared(&mut self, link: &str) {
        self.address = link.split_once('#').map(|(_, fragment)| fragment.into());
        if let Some(warning) = Scene::link_warning(link) {
            self.notify(Notice { remedy: Some(Remedy::SaveScene), ..Notice::warning(warning) });
        }
    }

    pub(super) fn choose_language(&mut self, language: Option<Language>) {
        self.document.language_is_chosen = language.is_some();
        self.scene().language = language;
    }

    /// A run of one process says nothing of another.
    pub(super) fn choose_process(&mut self, process: Option<String>) {
        if self.scene.process != process {
            self.forget_runs();
            self.scene().process = process;
        }
    }

    pub(super) fn edit(&mut self, text: String) {
        if is_another_text(&self.scene.source, &text) {
            self.forget_runs();
            self.scene().process = None;
            self.scene().second_process = None;
            self.scene().by_control_flow = false;
            // An example's language should not be forced on something else that is pasted over it.
            if !self.document.language_is_chosen && self.scene.exercise.is_none() {
                self.scene().language = None;
            }
        }
        self.scene().source = text;
    }

    /// Works out what follows when the scene of one document has changed.
    pub(super) fn note_change(&mut self, before: &Rc<Scene>, cause: Cause) {
        if cause == Cause::Fitting {
            return;
        }
        self.address = None;
        let is_rewritten = !self.scene.has_writing_of(before);
        if is_rewritten || self.scene.steps != before.steps {
            self.keep_answer();
        }
        if !is_rewritten {
            return;
        }
        if loses_text(before, &self.scene, cause) {
            self.turn_page();
            self.begin_draft(Some(self.scene.clone()));
            return;
        }
        if self.provenance == Provenance::Borrowed {
            self.provenance = Provenance::Own;
        }
        self.guard_against_erosion(before);
    }

    fn begin_draft(&mut self, fullest: Option<Rc<Scene>>) {
        self.provenance = Provenance::Own;
        self.document =
            Document { is_remnant: fullest.is_none(), fullest, is_warned: false, ..self.document };
    }

    /// Once half of a text is gone bit by bit, its draft gets the whole back, and the rest goes on as a new one.
    fn guard_against_erosion(&mut self, before: &Scene) {
        let length = self.scene.source.len();
        let most = self.document.fullest.as_ref().map_or(before.source.len(), |fullest| fullest.source.len());
        if length >= most {
            self.document.fullest = Some(self.scene.clone());
            self.document.is_remnant = false;
        } else if length * 2 < most
            && most >= WORTH_KEEPING
            && let Some(fullest) = self.document.fullest.take()
        {
            self.keep_draft(&fullest);
            self.begin_draft(None);
        }
    }
}

/// The editor has one kind of line end, and offsets must mean the same to it and to the core.
pub(super) fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Whether the change takes away a text that the user may want back.
fn loses_text(before: &Scene, after: &Scene, cause: Cause) -> bool {
    let is_swap = before.source == after.second && before.second == after.source;
    let is_lost = |text: fn(&Scene) -> &str| {
        let (old, new) = (text(before), text(after));
        let is_overwritten = cause == Cause::Overwriting && old.trim() != new.trim();
        !old.trim().is_empty() && (is_overwritten || is_replacement(old, new))
    };
    let loses_a_side = is_lost(|scene| &scene.source) || is_lost(|scene| &scene.second);
    (loses_a_side && !is_swap) || is_lost(|scene| &scene.scenario)
}

/// How many bytes of the old text lie between the start and the end that the new one has kept.
fn removed(old: &str, new: &str) -> usize {
    let same = |(old, new): &(u8, u8)| old == new;
    let start = old.bytes().zip(new.bytes()).take_while(same).count();
    let end = old.bytes().rev().zip(new.bytes().rev()).take_while(same).count();
    old.len() - (start + end).min(old.len()).min(new.len())
}

/// Whether most of the old text is gone in one stroke. To delete the only character is no more than typing.
pub(super) fn is_replacement(old: &str, new: &str) -> bool {
    let is_one_key = old.chars().nth(1).is_none() && new.is_empty();
    removed(old, new) * 2 > old.len() && !is_one_key
}

/// Whether the new text has nothing to do with the old. Indenting it all, or pasting a revision, keeps most lines.
fn is_another_text(old: &str, new: &str) -> bool {
    if !is_replacement(old.trim(), new.trim()) {
        return false;
    }
    let new_lines: BTreeSet<&str> = new.lines().map(str::trim).collect();
    let kept = old.lines().filter(|line| new_lines.contains(line.trim())).count();
    kept * 4 < old.lines().count() * 3
}
