//! The pane in which a lesson, a sheet or an exercise that came alone is read.

use super::cards::live_text;
use super::course::{tally, use_lesson};
use super::deck::Deck;
use super::exercise::ActiveExercise;
use super::hand_in::{HandInForm, answers};
use crate::state::stage::{Cue, cue, use_stage};
use crate::state::teaching::form::ExerciseForm;
use crate::state::teaching::{Recent, Teach, title_of};
use crate::state::{Action, App, Dialog, Dispatch, Provenance, use_app};
use crate::widgets::{FillButton, TaskStatus, prose};
use amends_core::api::{Block, Lesson, Scene};
use yew::prelude::*;

#[component]
pub fn Guide() -> Html {
    let app = use_app();
    let stage = use_stage();
    let scene = &app.scene;
    match (scene.sheet.as_ref().or(scene.lesson.as_ref()), &scene.exercise, &app.teaching.left) {
        (Some(_), ..) if stage.presenting => html! { <Deck /> },
        (Some(name), ..) => html! { <LessonPane key={name.clone()} /> },
        (None, Some(_), _) => lone_exercise(&app),
        (None, None, Some(left)) if !stage.presenting => way_back(&app, left),
        (None, None, _) => Html::default(),
    }
}

fn lone_exercise(app: &App) -> Html {
    let form = ExerciseForm::last(&app.memory);
    let dialog = |dialog| app.does(Action::ShowDialog(Some(dialog)));
    let controls = html! {
        <>
            if app.teaching.class.marked.is_some() {
                <button onclick={dialog(Dialog::Mark)}>{"Back to the marks"}</button>
            } else if !app.compact && form.is_some_and(|form| form.is_about(&app.scene)) {
                <button class="quiet" onclick={dialog(Dialog::SetExercise)}>{"Edit"}</button>
            }
            <button class="quiet" onclick={app.does(Action::Teach(Teach::Restart))}>{"Restart"}</button>
        </>
    };
    let title = app.teaching.class.author_of(app.opened).unwrap_or("Exercise");
    pane(app, "Exercise", title, controls, html! { <ActiveExercise /> })
}

fn way_back(app: &App, left: &Scene) -> Html {
    let kind = if left.sheet.is_some() { "sheet" } else { "exercise" };
    html! {
        <div class="way-back row">
            <button class="link" onclick={app.does(Action::Teach(Teach::Return))}>{format!("Back to the {kind}")}</button>
            <span class="muted">{prose(Recent::title_of(left))}</span>
            if !app.compact {
                <button class="quiet push" aria-label="Dismiss" title="It stays in the list under Lessons."
                    onclick={app.does(Action::Teach(Teach::Forget))}>{"✕"}</button>
            }
        </div>
    }
}

fn pane(app: &App, kind: &'static str, title: &str, controls: Html, content: Html) -> Html {
    html! {
        <section class="pane guide fillable" aria-label={kind}>
            <div class="pane-head">
                <h2 title={title.to_owned()}>{title}</h2>
                {controls}
                <FillButton what="this text" />
                <button class="quiet" aria-label={format!("Leave the {}", kind.to_lowercase())}
                    onclick={app.does(Action::CloseGuide)}>{"✕"}</button>
            </div>
            <div class="scrolls padded stack reading" tabindex="0">{content}</div>
        </section>
    }
}

#[component]
fn LessonPane() -> Html {
    let app = use_app();
    let stage = use_stage();
    let opened = use_lesson(&app.scene);
    let lesson = opened.read.fresh();
    use_first_part(&app, lesson.map(|lesson| &**lesson));
    let sheet = app.scene.sheet.as_deref();
    let kind = if sheet.is_some() { "Sheet" } else { "Lesson" };
    let Some(lesson) = lesson else {
        let waiting = match (opened.read.rejection(), sheet) {
            (Some(why), _) => {
                html! { <p class="callout warn">{prose(&format!("This cannot be read: {why}."))}</p> }
            }
            (None, None) if opened.fetched.get().is_none() => opened.fetched.view(|_| Html::default()),
            (None, _) => {
                html! { <><p class="muted">{"Loading…"}</p><TaskStatus task={opened.read.task} /></> }
            }
        };
        return pane(&app, kind, sheet.map_or(kind, title_of), Html::default(), waiting);
    };
    let fetched = opened.fetched.get();
    let title =
        fetched.map_or(lesson.title.clone(), |fetched| format!("{}. {}", fetched.number, lesson.title));
    let content = html! {
        <>
            {live_text(&app, lesson)}
            if let Some(next) = fetched.and_then(|fetched| fetched.next.as_ref()) {
                <p><button onclick={next.begin(&app)}>{format!("Next lesson: {}", next.title)}</button></p>
            }
            if sheet.is_some() && !lesson.exercises().is_empty() { <HandInForm sheet={lesson.clone()} /> }
        </>
    };
    let is_a_deck = sheet.is_some() && lesson.live_blocks().len() > 2 * lesson.exercises().len();
    let controls = html! {
        <>
            {progress(&app, lesson)}
            if is_a_deck { <button class="quiet" onclick={cue(&stage, Cue::Present(true))}>{"Slides"}</button> }
        </>
    };
    pane(&app, kind, &title, controls, content)
}

/// A lesson or a sheet arrives with a blank editor, and then opens its first example or exercise.
#[hook]
fn use_first_part(app: &App, lesson: Option<&Lesson>) {
    let scene = &app.scene;
    let is_blank =
        scene.source.is_empty() && scene.exercise.is_none() && app.provenance == Provenance::Borrowed;
    let parts = lesson.filter(|_| is_blank).map(Lesson::live_blocks).unwrap_or_default();
    let first = parts
        .into_iter()
        .find_map(Block::scene)
        .filter(|first| first.exercise.is_some() || !first.source.is_empty());
    let app = app.dispatcher();
    use_effect_with(first.cloned(), move |first| {
        first.iter().for_each(|first| app.dispatch(Action::Teach(Teach::Begin(Box::new(first.clone())))));
    });
}

fn progress(app: &App, lesson: &Lesson) -> Html {
    let exercises = lesson.exercises();
    let is_homework =
        exercises.iter().filter_map(|set| set.exercise.as_ref()).any(|exercise| exercise.homework);
    let (done, verb) = match is_homework {
        true => (answers(app, lesson).iter().flatten().count(), "answered"),
        false => (
            exercises.iter().filter(|&&set| app.memory.is_solved(&app.in_the_guide(set.clone()))).count(),
            "solved",
        ),
    };
    html! { if done > 0 { {tally(done, exercises.len(), verb)} } }
}
