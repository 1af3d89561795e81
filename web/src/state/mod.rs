//! The state of the page, and the one reducer that changes it. Nothing here touches the browser.

mod action;
pub mod drafts;
pub mod exercise_form;
mod notice;
pub mod pointing;
mod preferences;
#[cfg(test)]
mod tests;

pub use action::{Action, Dispatch};
pub use notice::{Notice, Remedy, Tone};
pub use preferences::{Preferences, Theme};

use amends_core::api::{Attachment, Language, Notation, Opened, Rejection, Scene, Tab};
use drafts::DraftId;
use std::rc::Rc;
use yew::prelude::*;

#[derive(Clone, Debug, PartialEq)]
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
    /// The fragment that stands in the address bar.
    pub address: Option<String>,
    /// The view for an iframe. It has few controls, and leaves the visitor's drafts alone.
    pub compact: bool,
    /// The user chose the language for this very text, so it stands even if the text is replaced.
    language_is_chosen: bool,
}

/// Whose text is in the editor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Provenance {
    /// An example or a link, as it came. Nothing is saved until it is edited.
    Borrowed,
    /// The user's own, with no draft yet.
    Own,
    Draft(DraftId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialog {
    Drafts,
    Help,
    Lessons,
    SetExercise,
}

impl State {
    pub fn new(preferences: Preferences, compact: bool) -> State {
        State {
            scene: Rc::default(),
            language: Language::Bpel,
            provenance: Provenance::Borrowed,
            opened: 0,
            preferences,
            dialog: None,
            notices: Vec::new(),
            address: None,
            compact,
            language_is_chosen: false,
        }
    }

    /// The encodings that stand side by side. The interface is there only on request.
    pub fn columns(&self) -> Vec<Language> {
        let shown =
            |target: &Language| (*target != Language::Interface) != self.scene.toggled.contains(target);
        self.language.encodings().into_iter().filter(shown).collect()
    }

    pub fn apply(&mut self, action: Action) {
        match action {
            Action::Open(scene, provenance) => self.open(*scene, provenance),
            Action::OpenExample(mut scene) => {
                if scene.notation == Notation::default() {
                    scene.notation = self.scene.notation;
                }
                self.open(*scene, Provenance::Borrowed);
            }
            Action::OpenTerm(language, text) => {
                let mut scene = Scene::default();
                (scene.source, scene.language, scene.notation) = (text, Some(language), self.scene.notation);
                self.open(scene, Provenance::Borrowed);
            }
            Action::OpenLink(fragment) => {
                self.restore(Scene::from_link(&fragment), Provenance::Borrowed);
                self.address = Some(fragment);
            }
            Action::OpenFiles(files) => self.open_files(files),
            Action::Saved(id) if self.provenance == Provenance::Own => {
                self.provenance = Provenance::Draft(id)
            }
            Action::TakenElsewhere(id) if self.provenance == Provenance::Draft(id) => {
                self.provenance = Provenance::Borrowed
            }
            Action::Saved(_) | Action::TakenElsewhere(_) => {}
            Action::Shared(link) => {
                self.address = link.split_once('#').map(|(_, fragment)| fragment.into());
                if let Some(warning) = Scene::link_warning(&link) {
                    self.notify(Notice { remedy: Some(Remedy::SaveScene), ..Notice::warning(warning) });
                }
            }

            Action::Edit(text) => self.edit(text),
            Action::SetLanguage(language) => {
                self.language_is_chosen = language.is_some();
                self.restart().language = language;
            }
            Action::SetOptions(options) => {
                let mut unchanged = self.scene.options;
                unchanged.max_states = options.max_states;
                // How far a search may go does not change a run.
                (if options == unchanged { self.scene() } else { self.restart() }).options = options;
            }
            Action::SetNotation(notation) => self.scene().notation = notation,
            Action::ShowTab(tab) => self.scene().tab = tab,
            Action::ToggleColumn(target) => {
                let toggled = &mut self.scene().toggled;
                match toggled.iter().position(|&other| other == target) {
                    Some(index) => drop(toggled.remove(index)),
                    None => toggled.push(target),
                }
            }
            Action::SetSubject(encoding) => self.choose(encoding),
            Action::SetLabelled(labelled) => self.restart().labelled = labelled,

            Action::SetSteps(steps) => {
                self.choose(self.scene.encoding);
                self.scene().steps = steps;
            }
            Action::ShowRun(encoding, steps) => {
                self.choose(encoding);
                let scene = self.scene();
                (scene.tab, scene.steps) = (Tab::Step, steps);
            }
            Action::ShowLockstep(encoding, events, end) => {
                self.choose(encoding);
                let scene = self.scene();
                (scene.tab, scene.lockstep, scene.lockstep_end) = (Tab::Step, Some(events), end);
            }

            Action::SetGraph(settings) => self.scene().graph = settings,
            Action::ShowDiagram(shown) => self.scene().diagram = shown,
            Action::AddFormula(formula) if self.scene.formulas.contains(&formula) => {}
            Action::AddFormula(formula) => self.written().formulas.push(formula),
            Action::EditFormula(at, _) | Action::RemoveFormula(at) if at >= self.scene.formulas.len() => {}
            Action::EditFormula(at, formula) => self.written().formulas[at] = formula,
            Action::RemoveFormula(at) => drop(self.written().formulas.remove(at)),
            Action::EditSecond(text) => {
                if is_replacement(&self.scene.second, &text) && self.provenance == Provenance::Borrowed {
                    self.scene().second_language = None;
                }
                self.written().second = text;
                self.new_game();
            }
            Action::SetSecondLanguage(language) => self.new_game().second_language = language,
            Action::SetRelation(relation) => self.new_game().relation = Some(relation),
            Action::SetSecondEncoding(encoding) => self.new_game().second_encoding = encoding,
            Action::CompareWith(encoding, relation) => {
                let scene = self.new_game();
                (scene.tab, scene.second_encoding) = (Tab::Compare, Some(encoding));
                scene.relation = Some(relation.to_string());
            }
            Action::SwapSides => {
                self.written();
                let scene = self.restart();
                std::mem::swap(&mut scene.source, &mut scene.second);
                std::mem::swap(&mut scene.language, &mut scene.second_language);
            }
            Action::Play(role, moves) => {
                let scene = self.scene();
                (scene.role, scene.moves) = (role, moves);
            }
            Action::EditScenario(text) => self.written().scenario = text,
            Action::SetAttachments(attachments) => self.written().attachments = attachments,
            Action::CloseGuide => {
                let scene = self.scene();
                (scene.lesson, scene.exercise) = (None, None);
            }

            Action::Prefer(preferences) => self.preferences = preferences,
            Action::ShowDialog(dialog) => self.dialog = dialog,
            Action::Notify(notice) => self.notify(notice),
            Action::Dismiss(notice) => self.notices.retain(|other| *other != notice),
            Action::IfStill(scene, action) if scene == self.scene => self.apply(*action),
            Action::IfStill(..) => {}
        }
        let chosen = self.scene.language.map(|language| language.with_time_of(&self.scene.source));
        self.language = chosen.unwrap_or_else(|| Language::detect(&self.scene.source));
    }

    fn scene(&mut self) -> &mut Scene {
        Rc::make_mut(&mut self.scene)
    }

    /// The scene, for a change after which the steps taken mean something else.
    fn restart(&mut self) -> &mut Scene {
        self.scene().steps.clear();
        self.new_game()
    }

    /// The scene, for a change after which the moves in the game mean something else.
    fn new_game(&mut self) -> &mut Scene {
        self.scene().moves.clear();
        self.scene()
    }

    /// The scene, for something that the user writes. It is then theirs, and no longer the link's.
    fn written(&mut self) -> &mut Scene {
        self.address = None;
        if self.provenance == Provenance::Borrowed {
            self.provenance = Provenance::Own;
        }
        self.scene()
    }

    fn edit(&mut self, text: String) {
        // An example's language should not be forced on something else that is pasted over it.
        let keeps_language = self.language_is_chosen || self.scene.exercise.is_some();
        if !keeps_language && is_replacement(&self.scene.source, &text) {
            self.scene().language = None;
        }
        self.written().source = text;
        self.restart();
    }

    fn choose(&mut self, encoding: Option<Language>) {
        if self.scene.encoding != encoding {
            self.restart().encoding = encoding;
        }
        let scene = self.scene();
        (scene.lockstep, scene.lockstep_end) = (None, None);
    }

    fn open(&mut self, mut scene: Scene, provenance: Provenance) {
        // The editor has one kind of line end, and offsets must mean the same to it and to the core.
        for text in [&mut scene.source, &mut scene.second, &mut scene.scenario] {
            if text.contains('\r') {
                *text = text.replace("\r\n", "\n").replace('\r', "\n");
            }
        }
        if scene.notation == Notation::Latex {
            scene.notation = Notation::Math;
        }
        let preferences = self.preferences;
        let fresh = State::new(preferences, self.compact);
        *self = State { scene: Rc::new(scene), provenance, opened: self.opened + 1, ..fresh };
    }

    fn open_files(&mut self, files: Vec<(String, String)>) {
        let has_extension = |name: &str, extension| name.to_lowercase().ends_with(extension);
        let (imports, sources): (Vec<_>, Vec<_>) = files
            .into_iter()
            .partition(|(name, _)| has_extension(name, ".wsdl") || has_extension(name, ".xsd"));
        let mut sources = sources.into_iter();
        match sources.next() {
            Some((name, text)) if has_extension(&name, ".json") => {
                self.restore(Scene::from_file(&text), Provenance::Own);
            }
            Some((name, text)) => {
                let mut scene = Scene::default();
                scene.language = Language::of_file(&name).filter(|&named| named != Language::detect(&text));
                (scene.source, scene.tab, scene.notation) = (text, self.scene.tab, self.scene.notation);
                self.open(scene, Provenance::Own);
            }
            None => imports.iter().for_each(|(name, _)| {
                let kept = "describes services, and is no process. It is kept beside the source, for runs with data.";
                self.notify(Notice::warning(format!("{name} is a WSDL or schema file: it {kept}")));
            }),
        }
        if let Some((name, _)) = sources.next() {
            self.notify(Notice::warning(format!("One source is open at a time, so {name} was left out.")));
        }
        for (name, text) in imports {
            let attachments = &mut self.written().attachments;
            attachments.retain(|other| other.name != name);
            attachments.push(Attachment { name, text });
        }
    }

    fn restore(&mut self, opened: Result<Opened, Rejection>, provenance: Provenance) {
        let loss = opened.map_or_else(
            |refusal| Some(refusal.to_string()),
            |Opened { scene, warning, .. }| {
                self.open(scene, provenance);
                warning
            },
        );
        if let Some(loss) = loss {
            self.notify(Notice::warning(loss));
        }
    }

    fn notify(&mut self, notice: Notice) {
        self.notices.retain(|other| *other != notice);
        self.notices.push(notice);
        self.notices.drain(..self.notices.len().saturating_sub(3));
    }
}

/// Whether most of the old text is gone in one stroke.
fn is_replacement(old: &str, new: &str) -> bool {
    let same = |(old, new): &(u8, u8)| old == new;
    let start = old.bytes().zip(new.bytes()).take_while(same).count();
    let end = old.bytes().rev().zip(new.bytes().rev()).take_while(same).count();
    (start + end) * 2 < old.len()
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
