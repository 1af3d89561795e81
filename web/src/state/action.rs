//! Everything that can happen to the state of the page.

use super::keeping::DraftId;
use super::{App, Dialog, Notice, Preferences, Provenance};
use amends_core::api::{
    Attachment, Compare, Ending, GraphSettings, Language, Notation, Options, Player, Relation, Scene, Tab,
    Template,
};
use amends_core::unstable::{EventMap, FormulaGame, JointMove};
use amends_core::unstable::{Fit, Fitted, Track};
use std::rc::Rc;
use yew::Callback;

#[derive(Clone, Debug)]
pub enum Action {
    Open(Box<Scene>, Provenance),
    /// Opens an example or a part of a lesson, in the notation that the user is reading.
    OpenExample(Box<Scene>),
    /// Opens a term that the page has printed.
    OpenTerm(Language, String),
    /// Opens files, given by name and text: a source or a saved scene, and the WSDL that goes with it.
    OpenFiles(Vec<(String, String)>),
    /// Opens a file, given by name and text, as the second term.
    OpenSecond(String, String),
    /// The browser has come to another entry of its history, or another link.
    Arrive,
    /// This link was made.
    Shared(String),
    OpenDraft(DraftId),
    DeleteDraft(DraftId),
    UndoDelete,
    /// Another tab has changed what is stored.
    StoredElsewhere,

    Edit(String),
    /// This edit was made with the whole text selected.
    Overwrite(Box<Action>),
    SetLanguage(Option<Language>),
    /// Chooses the definition that runs.
    SetProcess(Option<String>),
    SetOptions(Options),
    SetNotation(Notation),
    ShowTab(Tab),
    ToggleColumn(Language),
    /// Chooses what is stepped, graphed and verified: an encoding, or the source itself.
    SetSubject(Option<Language>),
    SetLabelled(bool),

    /// Replaces the run, and stays in the tab. Steps that this takes back stay ahead.
    SetSteps(Vec<u32>),
    /// Shows a run of an encoding, or of the source, in the Step tab.
    ShowRun(Option<Language>, Vec<u32>),
    /// Shows a run of the source that only the precise model has.
    ShowPreciseRun(Vec<u32>),
    /// Lays a run of an encoding, or of the source, ahead of its start, and stays in the tab.
    PrepareRun(Option<Language>, Vec<u32>),
    /// Shows the source beside one encoding, or beside all, after these events and this ending.
    ShowLockstep(Option<Language>, Vec<String>, Option<Ending>),
    /// Shows the two sides of the comparison in lockstep, after these events and this ending.
    ShowSides(Vec<String>, Option<Ending>),
    /// Shows the lockstep run as it was left, or from its start.
    ResumeLockstep,
    /// Replaces the steps, and stays in lockstep.
    FollowLockstep(Vec<u32>),
    /// The worker's answer to [`State::fitting`](super::State::fitting).
    Fitted(Track, Rc<Fit>, Rc<Fitted>),

    /// Shows a run of the table of failures in the Step tab, or lays it ahead of its start.
    ShowFailure(Vec<u32>),
    PrepareFailure(Vec<u32>),
    SetSecondFailure(bool),
    /// Makes another process of the project the source.
    SwitchFile(String),
    /// Shows this run of the source's group, or with none the source alone.
    StepTogether(Option<Vec<JointMove>>),
    /// Shows this run of the group of this file.
    ShowTogether(String, Vec<JointMove>),

    SetGraph(GraphSettings),
    ShowDiagram(bool),
    AddFormula(String),
    /// Adds the formula of a template, and lets partners fail if it needs them to.
    AddTemplate(Box<Template>),
    EditFormula(usize, String),
    RemoveFormula(usize),
    EditSecond(String),
    SetSecondLanguage(Option<Language>),
    SetRelation(Relation),
    /// Compares the source with this encoding of it, or with the second term.
    SetSecondEncoding(Option<Language>),
    /// Compares the source with this definition of it, or with the second term.
    SetSecondProcess(Option<String>),
    /// Shows the comparison of the source with this encoding of it.
    CompareWith(Language, Relation),
    SwapSides,
    MapEvents(EventMap),
    /// Makes the comparison a law with these side conditions, or a plain comparison again.
    StateLaw(Option<String>),
    /// Opens an instance of the law as a plain comparison.
    OpenInstance(Box<Compare>),
    PlayFormula(Option<FormulaGame>),
    /// Sets the user's role in the game and their moves so far. With no role, nobody plays.
    Play(Option<Player>, Vec<u32>),
    EditScenario(String),
    SetAttachments(Vec<Attachment>),
    /// Opens the student's answer to this scene's exercise or, if there is none, the scene.
    ResumeExercise(Box<Scene>),
    /// The exercise on screen is solved.
    Solved,
    /// Leaves the lesson or the sheet and the exercise, and keeps the text.
    CloseGuide,
    Teach(super::teaching::Teach),

    /// Keeps a text under a key, for [`Memory::note`](super::keeping::Memory::note).
    Note(String, String),
    Prefer(Preferences),
    ShowDialog(Option<Dialog>),
    Notify(Notice),
    Dismiss(Notice),
    /// What the worker found for this scene. It is dropped if the user has moved on.
    IfStill(Rc<Scene>, Box<Action>),
}

/// Why the scene changes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    /// The user put another text in place of a whole one.
    Overwriting,
    /// The worker has said how a run goes. The scene means what it meant before.
    Fitting,
    Other,
}

impl Action {
    pub(super) fn cause(&self) -> Cause {
        match self {
            Action::Overwrite(_) | Action::OpenFiles(_) | Action::OpenSecond(..) => Cause::Overwriting,
            Action::Fitted(..) | Action::FollowLockstep(_) => Cause::Fitting,
            _ => Cause::Other,
        }
    }

    pub fn overwriting(self) -> Action {
        Action::Overwrite(Box::new(self))
    }

    pub fn if_still(scene: &Rc<Scene>, action: Action) -> Action {
        Action::IfStill(scene.clone(), Box::new(action))
    }
}

/// Turns actions into event handlers.
pub trait Dispatch {
    /// A handler that makes an action from its event.
    fn on<E>(&self, action: impl Fn(E) -> Action + 'static) -> Callback<E>;

    /// A handler that always dispatches this action.
    fn does<E>(&self, action: Action) -> Callback<E> {
        self.on(move |_| action.clone())
    }
}

impl Dispatch for App {
    fn on<E>(&self, action: impl Fn(E) -> Action + 'static) -> Callback<E> {
        let app = self.dispatcher();
        Callback::from(move |event| app.dispatch(action(event)))
    }
}
