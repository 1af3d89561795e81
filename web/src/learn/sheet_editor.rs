//! Where a teacher writes a sheet, sees it as the students will, and makes its link.

use super::reading::blocks;
use super::statement::statement;
use crate::browser;
use crate::shell::share_as_it_stands;
use crate::state::keeping::title;
use crate::state::teaching::{Binder, title_of};
use crate::state::{Action, App, Dialog, Dispatch, Provenance, Tone, use_app};
use crate::widgets::{Badge, Choice, Editor, Select, TaskStatus, checking, prose};
use crate::worker::{Answer, use_answer};
use amends_core::api::{Block, Lesson, Problem, Severity};
use amends_core::unstable::{Publish, Published, Purpose, ReadLesson};
use std::rc::Rc;
use yew::prelude::*;

/// A handler that changes the stored sheets. It reads them anew, since keys may come faster than the page is drawn.
fn rebind<T>(app: &App, change: impl Fn(Binder, T) -> Binder + 'static) -> Callback<T> {
    let memory = app.memory.clone();
    app.on(move |value| Action::Note(Binder::KEY.into(), change(Binder::of(&memory), value).to_note()))
}

/// Chooses among the teacher's sheets.
pub fn sheet_picker(app: &App) -> Html {
    let binder = Binder::of(&app.memory);
    let option = |(at, text): (usize, &str)| (at.to_string(), title_of(text).to_owned());
    let options: Vec<_> =
        binder.sheets().iter().map(|sheet| sheet.text.as_str()).enumerate().map(option).collect();
    let on_choose = rebind(app, |binder, at: String| {
        let chosen = at.parse().ok().and_then(|at: usize| binder.sheets().get(at).cloned());
        chosen.into_iter().fold(binder, |binder, sheet| binder.with(sheet.text))
    });
    html! { if !options.is_empty() { <Select label="Your sheets" {options} chosen="0" {on_choose} /> } }
}

#[component]
pub fn SheetEditor() -> Html {
    let app = use_app();
    let binder = Binder::of(&app.memory);
    let sheet = binder.current();
    let read = use_answer(Some(ReadLesson { text: sheet.text.clone() }));
    let published = use_answer(Some(Publish { text: sheet.text.clone(), purpose: sheet.purpose }));
    let problems: Option<Rc<[Problem]>> = match (published.rejection(), published.fresh()) {
        (Some(why), _) => Some(why.diagnostics[..].into()),
        (None, published) => published.map(|published| published.warnings[..].into()),
    };
    let jump = use_state(|| None);
    let go_to = {
        let jump = jump.clone();
        Callback::from(move |offset| jump.set(Some((offset, jump.map_or(0, |(_, count)| count + 1)))))
    };
    let scene = app.scene.clone();
    let add_scene = rebind(&app, move |binder, _| match scene.exercise {
        Some(_) => binder.extended(&scene.as_set().to_exercise(None)),
        None => binder.extended(&scene.to_example(&title(&scene.source))),
    });
    let text = sheet.text.clone();
    let save = move |_| browser::download("sheet.md", "text/markdown", &text);
    let purposes = vec![(Purpose::Practice, "Practice"), (Purpose::Homework, "Homework")];
    html! {
        <div class="stack sheet-editor">
            <div class="row">
                if binder.sheets().len() > 1 { {sheet_picker(&app)} }
                <button onclick={rebind(&app, |binder, _| binder.with_new_sheet())}>{"New sheet"}</button>
                <button disabled={app.scene.source.trim().is_empty()} onclick={add_scene}>{"Add the scene on the page"}</button>
                <button onclick={app.does(Action::ShowDialog(Some(Dialog::SetExercise)))}>{"Add an exercise…"}</button>
                <button onclick={save}>{"Save as a file"}</button>
            </div>
            <div class="halves">
                <Editor label="Sheet" hint="Write Markdown, or drop a .md file here." text={sheet.text.clone()}
                    problems={problems.clone()} jump={*jump}
                    on_edit={rebind(&app, |binder, text| binder.change(|sheet| sheet.text = text))}
                    on_overwrite={rebind(&app, Binder::overwritten)} />
                <section class={classes!("scrolls", "padded", "stack", "reading", read.dimming())} aria-label="Preview" tabindex="0">
                    {read.last.as_deref().map(|lesson| preview(lesson, sheet.purpose)).unwrap_or_default()}
                </section>
            </div>
            <div class="form-foot stack">
                <div role="status" class="sheet-problems">{trial(problems.as_deref(), &published, &go_to)}</div>
                <div class="row">
                    <Choice<Purpose> label="Purpose" options={purposes} chosen={sheet.purpose}
                        on_choose={rebind(&app, |binder, purpose| binder.change(|sheet| sheet.purpose = purpose))} />
                    <button class="primary" disabled={published.fresh().is_none()} onclick={published.fresh().map(|it| share(&app, it))}>
                        {"Open it and copy its link"}
                    </button>
                    <span class="muted">{match sheet.purpose {
                        Purpose::Practice => "Answers are checked in the browser, so the solutions are in the link.",
                        Purpose::Homework => "The link holds no solution. Keep this sheet, to mark the answers.",
                    }}</span>
                </div>
            </div>
        </div>
    }
}

fn preview(lesson: &Lesson, purpose: Purpose) -> Html {
    let mut numbers = 1..;
    let mut card = |block: &Block| match block {
        Block::Example(title, _) => {
            html! { <div class="card"><p><span class="caption">{"Example "}</span>{title}</p></div> }
        }
        Block::Exercise { scene, solution } => html! {
            <div class="card stack">
                <span class="caption">{format!("Exercise {}", numbers.next().unwrap_or_default())}</span>
                {scene.exercise.as_ref().map(statement).unwrap_or_default()}
                if let Some(solution) = solution.as_ref().filter(|_| purpose == Purpose::Practice) {
                    <details><summary class="muted">{"A solution"}</summary><pre>{solution}</pre></details>
                }
            </div>
        },
        _ => Html::default(),
    };
    html! { <><h2>{&lesson.title}</h2>{blocks(&lesson.blocks, &mut card)}</> }
}

fn trial(problems: Option<&[Problem]>, published: &Answer<Published>, go_to: &Callback<u32>) -> Html {
    let entry = |problem: &Problem| {
        let tone = if problem.severity == Severity::Error { Tone::Bad } else { Tone::Warn };
        let offset = problem.span.start;
        html! {
            <p class={classes!("callout", tone.class())}>
                <button class="link" onclick={go_to.reform(move |_| offset)}>{format!("Line {}", problem.line)}</button>
                {": "}{prose(&problem.message)}
                if let Some(hint) = &problem.hint { {"; "}{prose(hint)} }
            </p>
        }
    };
    match problems {
        None => html! { <>{checking()}<TaskStatus task={published.task.clone()} /></> },
        Some([]) => {
            html! { <p><Badge tone={Tone::Good} text="tried" />{" Every solution passes, and no starting text does."}</p> }
        }
        Some(problems) => problems.iter().map(entry).collect(),
    }
}

fn share(app: &App, published: &Published) -> Callback<MouseEvent> {
    let (app, scene) = (app.clone(), published.scene());
    Callback::from(move |_| {
        app.dispatch(Action::Open(Box::new(scene.clone()), Provenance::Borrowed));
        share_as_it_stands(&app, &scene);
    })
}
