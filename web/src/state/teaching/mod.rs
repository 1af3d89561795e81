//! What the page knows of lessons, sheets and marking beyond the scene.

mod binder;
mod class;
pub mod form;
mod recent;

pub use binder::Binder;
pub use class::Class;
pub use recent::Recent;

use super::{Dialog, Provenance, State};
use amends_core::api::Scene;
use amends_core::unstable::{MarkSheet, Marks, Submitted};
use std::rc::Rc;

#[derive(Clone, Default, PartialEq)]
pub struct Teaching {
    /// Which of the examples and exercises of the open lesson or sheet was opened last.
    pub part: Option<usize>,
    /// The sheet or the exercise that the user has just left, as it stood.
    pub left: Option<Rc<Scene>>,
    pub class: Class,
}

#[derive(Clone, Debug)]
pub enum Teach {
    /// Opens a part of the lesson or sheet, with the student's answer if there is one.
    Open(usize, Box<Scene>),
    /// The same for the first part, in place of the blank scene with which a lesson or a sheet arrives.
    Begin(Box<Scene>),
    /// Takes the exercise on screen back to its start.
    Restart,
    /// Replaces the answer to an exercise that asks for a formula.
    Formula(String),
    /// Goes back to what was left.
    Return,
    /// Stops offering that.
    Forget,
    /// Opens a sheet for writing.
    Write(String),
    /// Adds files to those that are marked.
    Collect(Vec<Submitted>),
    DismissClass,
    /// Opens a student's answer, given with the student's name.
    Inspect(String, Box<Scene>),
    Marked(Rc<MarkSheet>, Rc<Marks>),
}

impl State {
    pub(super) fn teach(&mut self, action: Teach) {
        match action {
            Teach::Open(part, scene) => {
                let scene = self.with_answer(self.in_the_guide(*scene));
                self.open_answer(scene, State::open);
                self.teaching.part = Some(part);
            }
            Teach::Begin(scene) => self.begin(*scene),
            Teach::Restart => self.open(self.scene.as_set(), Provenance::Borrowed),
            Teach::Formula(formula) => self.scene().formulas = vec![formula],
            Teach::Return => {
                if let Some(left) = self.teaching.left.take() {
                    self.open_answer(Scene::clone(&left), State::open);
                }
            }
            Teach::Forget => self.teaching.left = None,
            Teach::Write(text) => {
                self.memory.set_note(Binder::KEY, Binder::of(&self.memory).with(text).to_note());
                self.dialog = Some(Dialog::WriteSheet);
            }
            Teach::Collect(files) => self.collect(files),
            Teach::DismissClass => self.teaching.class = Class::default(),
            Teach::Inspect(student, scene) => {
                self.open(*scene, Provenance::Borrowed);
                self.teaching.class.inspected = Some((student, self.opened));
            }
            Teach::Marked(question, marks) => self.teaching.class.marked = Some((question, marks)),
        }
    }

    /// The user has asked for nothing, so what they are looking at stays.
    fn begin(&mut self, first: Scene) {
        let address = self.address.clone();
        let notices = self.notices.clone();
        let dialog = self.dialog;
        let scene = self.with_answer(self.in_the_guide(first));
        self.open_answer(scene, State::show);
        self.teaching.part = Some(0);
        self.address = address;
        self.notices = notices;
        self.dialog = dialog;
    }

    /// A part of the open lesson or sheet as a scene of the page, in the notation that the user is reading.
    pub fn in_the_guide(&self, mut part: Scene) -> Scene {
        part.lesson.clone_from(&self.scene.lesson);
        part.sheet.clone_from(&self.scene.sheet);
        if part.notation == Default::default() {
            part.notation = self.scene.notation;
        }
        part.fix_exercise_start();
        part
    }

    /// Whether this scene's exercise is the one on screen.
    pub fn is_working_on(&self, set: &Scene) -> bool {
        let both = self.scene.exercise.as_ref().zip(set.exercise.as_ref());
        both.is_some_and(|(own, other)| own.task == other.task)
            && self.scene.exercise_start().text == set.exercise_start().text
    }

    /// Keeps the way back to a sheet or an exercise, which no menu has.
    pub(super) fn follow_guide(&mut self, before: &Rc<Scene>) {
        let is_set =
            |scene: &Scene| scene.sheet.is_some() || (scene.exercise.is_some() && scene.lesson.is_none());
        if is_set(&self.scene) {
            self.teaching.left = None;
        } else if is_set(before) {
            self.teaching.left = Some(before.clone());
        }
        if self.scene.lesson != before.lesson || self.scene.sheet != before.sheet {
            self.teaching.part = None;
        }
        let is_new = match &self.scene.sheet {
            Some(_) => self.scene.sheet != before.sheet,
            None => is_set(&self.scene) && !self.is_working_on(before),
        };
        if is_new && !self.compact && self.teaching.class.author_of(self.opened).is_none() {
            self.memory.set_note(Recent::KEY, Recent::with(&self.memory, &self.scene));
        }
    }
}

/// The first heading of a sheet, which the page needs before the worker has read it.
pub fn title_of(sheet: &str) -> &str {
    let heading = sheet.lines().find_map(|line| line.trim_start_matches('\u{feff}').strip_prefix('#'));
    let first_line = || sheet.lines().find(|line| !line.trim().is_empty());
    heading.or_else(first_line).map_or("Untitled", |title| title.trim_start_matches('#').trim())
}
