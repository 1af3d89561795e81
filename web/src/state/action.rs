//! Everything that can happen to the state of the page.

use super::drafts::DraftId;
use super::{App, Dialog, Notice, Preferences, Provenance};
use amends_core::api::{
    Attachment, Ending, GraphSettings, Language, Notation, Options, Player, Relation, Scene, Tab,
};
use std::rc::Rc;
use yew::Callback;

#[derive(Clone, Debug)]
pub enum Action {
    Open(Box<Scene>, Provenance),
    /// Opens an example or a part of a lesson, in the notation that the user is reading.
    OpenExample(Box<Scene>),
    /// Opens a term that the page has printed.
    OpenTerm(Language, String),
    /// Opens what the fragment holds.
    OpenLink(String),
    /// Opens files, given by name and text: a source or a saved scene, and the WSDL that goes with it.
    OpenFiles(Vec<(String, String)>),
    /// The first save of the user's own text made this draft.
    Saved(DraftId),
    /// Another tab wrote to this draft. If it is open here too, the next edit here starts a new one.
    TakenElsewhere(DraftId),
    /// This link was made.
    Shared(String),

    Edit(String),
    SetLanguage(Option<Language>),
    SetOptions(Options),
    SetNotation(Notation),
    ShowTab(Tab),
    ToggleColumn(Language),
    /// Chooses what is stepped, graphed and verified: an encoding, or the source itself.
    SetSubject(Option<Language>),
    SetLabelled(bool),

    /// Replaces the run, and stays in the tab.
    SetSteps(Vec<u32>),
    /// Shows a run of an encoding, or of the source, in the Step tab.
    ShowRun(Option<Language>, Vec<u32>),
    /// Shows the source beside one encoding, or beside all, after these events and this ending.
    ShowLockstep(Option<Language>, Vec<String>, Option<Ending>),

    SetGraph(GraphSettings),
    ShowDiagram(bool),
    AddFormula(String),
    EditFormula(usize, String),
    RemoveFormula(usize),
    EditSecond(String),
    SetSecondLanguage(Option<Language>),
    SetRelation(String),
    /// Compares the source with this encoding of it, or with the second term.
    SetSecondEncoding(Option<Language>),
    /// Shows the comparison of the source with this encoding of it.
    CompareWith(Language, Relation),
    SwapSides,
    /// Sets the user's role in the game and their moves so far. With no role, nobody plays.
    Play(Option<Player>, Vec<u32>),
    EditScenario(String),
    SetAttachments(Vec<Attachment>),
    /// Leaves the lesson and the exercise, and keeps the text.
    CloseGuide,

    Prefer(Preferences),
    ShowDialog(Option<Dialog>),
    Notify(Notice),
    Dismiss(Notice),
    /// What the worker found for this scene. It is dropped if the user has moved on.
    IfStill(Rc<Scene>, Box<Action>),
}

impl Action {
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
