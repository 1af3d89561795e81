//! The reducer in a browser of make-believe, with the real engine in the worker's place.

mod documents;
mod runs;
mod settings;
mod wandering;

use super::keeping::{Browser, Place, Shelf};
use super::{Action, Provenance, State};
use amends_core::api::{Engine, Scene};
use amends_core::unstable::Track;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Default)]
struct Storage {
    values: RefCell<BTreeMap<String, String>>,
    /// The most bytes that it holds.
    quota: Cell<Option<usize>>,
}

impl Storage {
    fn size(&self) -> usize {
        self.values.borrow().values().map(String::len).sum()
    }
}

impl Shelf for Storage {
    fn keys(&self) -> Vec<String> {
        self.values.borrow().keys().cloned().collect()
    }

    fn get(&self, key: &str) -> Option<String> {
        self.values.borrow().get(key).cloned()
    }

    fn set(&self, key: &str, value: &str) -> bool {
        let size = self.size() - self.get(key).map_or(0, |old| old.len()) + value.len();
        let has_room = self.quota.get().is_none_or(|quota| size <= quota);
        if has_room {
            self.values.borrow_mut().insert(key.into(), value.into());
        }
        has_room
    }

    fn remove(&self, key: &str) {
        self.values.borrow_mut().remove(key);
    }
}

/// What a browser's tab keeps while its page is reloaded.
#[derive(Default)]
struct Window {
    local: Rc<Storage>,
    session: Rc<Storage>,
    clock: Rc<Cell<u64>>,
    behind: RefCell<Vec<Place>>,
    here: RefCell<Place>,
    ahead: RefCell<Vec<Place>>,
}

impl Browser for Window {
    fn now(&self) -> u64 {
        self.clock.replace(self.clock.get() + 1)
    }

    fn local(&self) -> Rc<dyn Shelf> {
        self.local.clone()
    }

    fn session(&self) -> Rc<dyn Shelf> {
        self.session.clone()
    }

    fn place(&self) -> Place {
        self.here.borrow().clone()
    }

    fn push(&self, place: &Place) {
        self.behind.borrow_mut().push(self.here.replace(place.clone()));
        self.ahead.borrow_mut().clear();
    }

    fn replace(&self, place: &Place) {
        self.here.replace(place.clone());
    }
}

/// A tab with the page in it, and a user's verbs.
struct Page {
    window: Rc<Window>,
    state: State,
}

impl Page {
    fn new() -> Page {
        Page::in_window(Window::default())
    }

    fn in_window(window: Window) -> Page {
        let window = Rc::new(window);
        Page { state: State::new(window.clone(), false), window }
    }

    fn another_tab(&self) -> Page {
        let Window { local, clock, .. } = &*self.window;
        Page::in_window(Window { local: local.clone(), clock: clock.clone(), ..Window::default() })
    }

    /// Applies the action, and then the worker's answers.
    fn does(&mut self, action: Action) -> &mut Page {
        self.state.apply(action);
        for track in Track::ALL {
            let Some(question) = self.state.fitting(track) else { continue };
            let Ok(answer) = Engine::new().ask(question.clone()) else { continue };
            self.state.apply(Action::Fitted(track, Rc::new(question), Rc::new(answer)));
            assert_eq!(self.state.fitting(track), None, "one answer settles a track");
        }
        self
    }

    fn types(&mut self, text: &str) -> &mut Page {
        self.does(Action::Edit(text.into()))
    }

    fn pastes_over(&mut self, text: &str) -> &mut Page {
        self.does(Action::Edit(text.into()).overwriting())
    }

    fn opens_example(&mut self, source: &str) -> &mut Page {
        self.does(Action::OpenExample(scene(source)))
    }

    fn opens_files(&mut self, files: &[(&str, &str)]) -> &mut Page {
        self.does(Action::OpenFiles(files.iter().map(|&(name, text)| (name.into(), text.into())).collect()))
    }

    fn follows(&mut self, link: &str) -> &mut Page {
        self.window.push(&Place { mark: None, fragment: Some(link.trim_start_matches('#').into()) });
        self.does(Action::Arrive)
    }

    fn shares(&mut self) -> &mut Page {
        self.does(Action::Shared(self.state.scene.to_link("")))
    }

    fn reloads(&mut self) -> &mut Page {
        self.state = State::new(self.window.clone(), false);
        self.does(Action::Arrive)
    }

    fn goes_back(&mut self) -> &mut Page {
        travel(&self.window.behind, &self.window.here, &self.window.ahead);
        self.does(Action::Arrive)
    }

    fn goes_forward(&mut self) -> &mut Page {
        travel(&self.window.ahead, &self.window.here, &self.window.behind);
        self.does(Action::Arrive)
    }

    fn source(&self) -> &str {
        &self.state.scene.source
    }

    /// The sources of the drafts, the latest first.
    fn drafts(&self) -> Vec<String> {
        self.state.memory.drafts().iter().map(|draft| draft.scene.source.clone()).collect()
    }

    fn notices(&self) -> String {
        self.state.notices.iter().map(|notice| &*notice.message).collect()
    }

    fn is_borrowed(&self) -> bool {
        self.state.provenance == Provenance::Borrowed
    }
}

fn travel(from: &RefCell<Vec<Place>>, here: &RefCell<Place>, to: &RefCell<Vec<Place>>) {
    if let Some(place) = from.borrow_mut().pop() {
        to.borrow_mut().push(here.replace(place));
    }
}

fn scene(source: &str) -> Box<Scene> {
    let mut scene = Box::new(Scene::fresh());
    scene.source = source.into();
    scene
}
