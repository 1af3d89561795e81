//! The list of lessons, and the pane in which one is read.

use super::exercise::{ActiveExercise, task};
use super::{fetch_json, inlines, once_loaded, use_loaded};
use crate::browser::{self, fetch_text};
use crate::state::{Action, App, Dialog, Dispatch, Tone, use_app};
use crate::widgets::Badge;
use amends_core::api::{Block, Lesson, Scene};
use serde::Deserialize;
use web_sys::Element;
use yew::prelude::*;

/// An entry of the lessons' index.
#[derive(Deserialize)]
struct Entry {
    file: String,
    title: String,
    about: String,
}

impl Entry {
    fn name(&self) -> &str {
        self.file.trim_end_matches(".md")
    }
}

async fn course((): ()) -> Option<Vec<Entry>> {
    fetch_json("lessons/index.json").await
}

/// The name may come from a link, so only a lesson that the index lists is fetched.
async fn lesson(name: AttrValue) -> Option<(Vec<Entry>, usize, Lesson)> {
    let course = course(()).await?;
    let at = course.iter().position(|entry| entry.name() == name)?;
    let lesson = Lesson::read(&fetch_text(&format!("lessons/{}", course[at].file)).await?).ok()?;
    Some((course, at, lesson))
}

fn open(name: &str, scene: &Scene) -> Action {
    let mut scene = Box::new(scene.clone());
    scene.lesson = Some(name.into());
    Action::OpenExample(scene)
}

/// A lesson begins with the text of its first example or exercise on the page.
fn begin(app: &App, entry: &Entry) -> Callback<MouseEvent> {
    let name = AttrValue::from(entry.name().to_owned());
    once_loaded(app, async move || {
        let first = lesson(name.clone()).await?.2.blocks.into_iter().find_map(|block| match block {
            Block::Example(_, scene) | Block::Exercise { scene, .. } => Some(scene),
            _ => None,
        });
        let mut scene = first.unwrap_or_default();
        scene.exercise = None;
        Some(open(&name, &scene))
    })
}

#[component]
pub fn LessonList() -> Html {
    let (app, course) = (use_app(), use_loaded((), course));
    let entry = |(number, entry): (usize, &Entry)| {
        html! {
            <li>
                <button class="item" onclick={begin(&app, entry)}>
                    <span class="number">{number + 1}</span>{" "}
                    <span>{&entry.title}{" "}<span class="muted">{&entry.about}</span></span>
                </button>
            </li>
        }
    };
    html! {
        <>
            <p>{"A lesson's examples run on the page, and its exercises are checked as you work."}</p>
            {course.view(|lessons| html! { <ol class="course">{for lessons.iter().enumerate().map(entry)}</ol> })}
            <p class="muted">
                {"Teaching with Amends? "}
                <button class="link" onclick={app.does(Action::ShowDialog(Some(Dialog::SetExercise)))}>{"Set an exercise"}</button>
                {" of your own, and share it as a link."}
            </p>
        </>
    }
}

/// The open lesson, or an exercise that came alone.
#[component]
pub fn Guide() -> Html {
    let app = use_app();
    match (&app.scene.lesson, &app.scene.exercise) {
        (Some(name), _) => html! { <LessonPane key={name.clone()} name={name.clone()} /> },
        (None, Some(exercise)) => {
            pane(&app, "Exercise", "Exercise", html! { <>{task(exercise)}<ActiveExercise /></> })
        }
        (None, None) => Html::default(),
    }
}

fn pane(app: &App, kind: &'static str, title: &str, content: Html) -> Html {
    html! {
        <section class="pane guide" aria-label={kind}>
            <div class="pane-head">
                <h2>{title}</h2>
                <button class="quiet push" aria-label={format!("Leave the {}", kind.to_lowercase())}
                    onclick={app.does(Action::CloseGuide)}>{"✕"}</button>
            </div>
            <div class="scrolls padded stack" tabindex="0">{content}</div>
        </section>
    }
}

#[derive(PartialEq, Properties)]
struct LessonPaneProps {
    name: AttrValue,
}

#[component]
fn LessonPane(LessonPaneProps { name }: &LessonPaneProps) -> Html {
    let (app, mut title) = (use_app(), "Lesson".to_owned());
    let loaded = use_loaded(name.clone(), lesson);
    let content = loaded.view(|(course, at, lesson)| {
        title = format!("{}. {}", at + 1, lesson.title);
        html! {
            <>
                {for lesson.blocks.iter().map(|part| block(&app, name, part))}
                if let Some(next) = course.get(at + 1) {
                    <p><button onclick={begin(&app, next)}>{format!("Next lesson: {}", next.title)}</button></p>
                }
            </>
        }
    });
    pane(&app, "Lesson", &title, content)
}

fn block(app: &App, lesson: &str, block: &Block) -> Html {
    match block {
        Block::Heading(heading) => html! { <h3>{heading}</h3> },
        Block::Paragraph(parts) => html! { <p>{inlines(parts)}</p> },
        Block::List(items) => {
            html! { <ul class="bullets">for item in items { <li>{inlines(item)}</li> }</ul> }
        }
        Block::Code(code) => html! { <pre>{code}</pre> },
        Block::Example(title, scene) => {
            let now = &app.scene;
            let shown =
                now.exercise.is_none() && (&now.source, now.options) == (&scene.source, scene.options);
            html! {
                <div class={classes!("card", "row", shown.then_some("active"))} role="group" aria-label="Example">
                    <p><span class="caption">{"Example "}</span>{title}</p>
                    <button class="push" onclick={app.does(open(lesson, scene))}>{if shown { "Restart" } else { "Show" }}</button>
                </div>
            }
        }
        Block::Exercise { scene, solution } => html! {
            <ExerciseCard scene={scene.clone()} solution={solution.clone()} on_start={app.does(open(lesson, scene))} />
        },
        _ => Html::default(),
    }
}

#[derive(PartialEq, Properties)]
struct ExerciseCardProps {
    scene: Box<Scene>,
    solution: Option<String>,
    on_start: Callback<MouseEvent>,
}

#[component]
fn ExerciseCard(ExerciseCardProps { scene, solution, on_start }: &ExerciseCardProps) -> Html {
    let (app, solved) = (use_app(), use_state_eq(|| false));
    let (active, was_solved) = (app.scene.exercise == scene.exercise, *solved);
    // The verdict appears under the task, so the task goes to the top of the pane.
    let card = use_node_ref();
    use_effect_with((card.clone(), active), |(card, active)| {
        card.cast::<Element>().filter(|_| *active).inspect(browser::raise);
    });
    html! {
        <div class={classes!("card", "stack", active.then_some("active"))} role="group" aria-label="Exercise" ref={card}>
            <div class="row">
                <span class="caption">{"Exercise"}</span>
                if was_solved && !active { <Badge tone={Tone::Good} text="solved" /> }
                <button class={classes!("push", (!active && !was_solved).then_some("primary"))} onclick={on_start}>
                    {if active || was_solved { "Restart" } else { "Start" }}
                </button>
            </div>
            {scene.exercise.as_ref().map(task)}
            if active { <ActiveExercise solution={solution.clone()} reveals=true on_solved={move |()| solved.set(true)} /> }
        </div>
    }
}
