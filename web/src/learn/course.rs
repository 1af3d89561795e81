//! The list of lessons, and the lesson or sheet that is open.

use super::{fetch_json, use_loaded};
use crate::browser::fetch_text;
use crate::state::teaching::Recent;
use crate::state::{Action, App, Dialog, Dispatch, Provenance, Tone, use_app};
use crate::widgets::{Badge, prose};
use crate::worker::{Answer, use_answer};
use amends_core::api::{Lesson, Scene};
use amends_core::unstable::ReadLesson;
use serde::Deserialize;
use yew::prelude::*;

/// An entry of the lessons' index.
#[derive(Clone, Deserialize)]
pub struct Entry {
    file: String,
    pub title: String,
    about: String,
}

impl Entry {
    fn name(&self) -> &str {
        self.file.trim_end_matches(".md")
    }

    /// The lesson's pane then opens its first example.
    pub fn begin(&self, app: &App) -> Callback<MouseEvent> {
        let mut scene = Scene::fresh();
        scene.lesson = Some(self.name().into());
        app.does(Action::OpenExample(Box::new(scene)))
    }
}

/// A lesson of the course, as it was fetched.
pub struct Fetched {
    pub number: usize,
    pub next: Option<Entry>,
    text: String,
}

async fn course((): ()) -> Option<Vec<Entry>> {
    fetch_json("lessons/index.json").await
}

/// The name may come from a link, so only a lesson that the index lists is fetched.
async fn fetch(name: Option<String>) -> Option<Fetched> {
    let name = name?;
    let course = course(()).await?;
    let at = course.iter().position(|entry| entry.name() == name)?;
    let text = fetch_text(&format!("lessons/{}", course[at].file)).await?;
    Some(Fetched { number: at + 1, next: course.get(at + 1).cloned(), text })
}

/// The scene's sheet, or else its lesson.
pub struct Opened {
    pub(super) fetched: super::Loaded<Fetched>,
    pub read: Answer<Lesson>,
}

#[hook]
pub fn use_lesson(scene: &Scene) -> Opened {
    let fetched = use_loaded(scene.lesson.clone().filter(|_| scene.sheet.is_none()), fetch);
    let text = scene.sheet.clone().or_else(|| fetched.get().map(|fetched| fetched.text.clone()));
    Opened { read: use_answer(text.map(|text| ReadLesson { text })), fetched }
}

#[component]
pub fn LessonList() -> Html {
    let app = use_app();
    let course = use_loaded((), course);
    let entry = |(number, entry): (usize, &Entry)| {
        let is_open = app.scene.lesson.as_deref() == Some(entry.name());
        let onclick = if is_open { app.does(Action::ShowDialog(None)) } else { entry.begin(&app) };
        let solved = app.memory.solved_in(entry.name());
        html! {
            <li>
                <button class="item" aria-current={is_open.then_some("true")} {onclick}>
                    <span class="number">{number + 1}</span>{" "}
                    <span>{&entry.title}{" "}<span class="muted">{&entry.about}</span></span>
                    if solved > 0 { <Progress name={entry.name().to_owned()} {solved} /> }
                </button>
            </li>
        }
    };
    let dialog = |dialog| app.does(Action::ShowDialog(Some(dialog)));
    html! {
        <>
            {recent(&app)}
            <p>{"A lesson's examples run on the page, and its exercises are checked as you work."}</p>
            {course.view(|lessons| html! { <ol class="course">{for lessons.iter().enumerate().map(entry)}</ol> })}
            <h3>{"For teachers"}</h3>
            <div class="row">
                <button onclick={dialog(Dialog::SetExercise)}>{"Set an exercise"}</button>
                <button onclick={dialog(Dialog::WriteSheet)}>{"Write a sheet"}</button>
                <button onclick={dialog(Dialog::Mark)}>{"Mark answers"}</button>
            </div>
        </>
    }
}

fn recent(app: &App) -> Html {
    let item = |recent: Recent| {
        let title = prose(&recent.title);
        let onclick = app.on(move |_| match recent.scene() {
            Some(scene) if scene.exercise.is_some() => Action::ResumeExercise(Box::new(scene)),
            scene => Action::Open(Box::new(scene.unwrap_or_else(Scene::fresh)), Provenance::Borrowed),
        });
        html! { <li><button class="item" {onclick}>{title}</button></li> }
    };
    let all = Recent::all(&app.memory);
    html! {
        if !all.is_empty() {
            <h3>{"Your sheets and exercises"}</h3>
            <ul class="course" aria-label="Your sheets and exercises">{for all.into_iter().map(item)}</ul>
            <h3>{"The course"}</h3>
        }
    }
}

#[derive(PartialEq, Properties)]
struct ProgressProps {
    name: String,
    solved: usize,
}

/// Only a lesson that has been begun is fetched, to count its exercises.
#[component]
fn Progress(ProgressProps { name, solved }: &ProgressProps) -> Html {
    let app = use_app();
    let mut scene = Scene::fresh();
    scene.lesson = Some(name.clone());
    let opened = use_lesson(&scene);
    let Some(lesson) = opened.read.fresh() else {
        return html! { <span class="push"><Badge tone={Tone::Neutral} sign="…" text={format!("{solved} solved")} /></span> };
    };
    let in_lesson = |set: &Scene| {
        let mut set = set.clone();
        set.lesson.clone_from(&scene.lesson);
        set
    };
    let exercises = lesson.exercises();
    let solved = exercises.iter().filter(|set| app.memory.is_solved(&in_lesson(set))).count();
    html! { <span class="push">{tally(solved, exercises.len(), "solved")}</span> }
}

/// "2 of 3 solved", and a tick once it is all of them.
pub fn tally(done: usize, all: usize, verb: &str) -> Html {
    let text = format!("{done} of {all} {verb}");
    if done == all {
        return html! { <Badge tone={Tone::Good} {text} /> };
    }
    html! { <Badge tone={Tone::Neutral} sign={if done == 0 { "○" } else { "◐" }} {text} /> }
}
