//! Marks the files of a class, and opens any answer at its counterexample.

use super::sheet_editor::sheet_picker;
use crate::browser;
use crate::shell::mark_chosen;
use crate::state::teaching::{Binder, Teach};
use crate::state::{Action, App, Dispatch, Tone, use_app};
use crate::widgets::{TaskStatus, plural, prose};
use crate::worker::{ask, use_answer};
use amends_core::api::{Lesson, Replay, Scene, Tab};
use amends_core::unstable::{Answer, MarkSheet, Marked, Marks, ReadLesson, Standing, Student};
use std::rc::Rc;
use yew::prelude::*;

#[component]
pub fn Marking() -> Html {
    let app = use_app();
    let class = &app.teaching.class;
    let sheet = Binder::of(&app.memory).sheets().first().map(|sheet| sheet.text.clone());
    let read = use_answer(sheet.clone().map(|text| ReadLesson { text }));
    let question = sheet
        .clone()
        .filter(|_| !class.files.is_empty())
        .map(|sheet| MarkSheet::new(sheet, class.files.to_vec()));
    let known = class.marked.as_ref().filter(|(asked, _)| Some(&**asked) == question.as_ref());
    let marking = use_answer(question.clone().filter(|_| known.is_none()));
    let keep = app.dispatcher();
    use_effect_with(question.zip(marking.fresh().cloned()), move |done| {
        if let Some((question, marks)) = done.clone() {
            keep.dispatch(Action::Teach(Teach::Marked(Rc::new(question), marks)));
        }
    });
    html! {
        <div class="stack marking">
            <p>
                {"Drop the handed-in files here, or a folder that has a folder for each student with files such as "}
                <code>{"1.ccsp"}</code>{". Every answer is checked again, and nothing leaves this browser."}
            </p>
            <div class="row">
                {picker(&app, "Choose files…", false)}
                {picker(&app, "Choose a folder…", true)}
                if sheet.is_some() { <span class="muted push">{"Against the sheet"}</span>{sheet_picker(&app)} }
            </div>
            <div role="status">
                if sheet.is_none() {
                    <p class="callout neutral">{"Add the sheet too: the Markdown file that has your solutions."}</p>
                } else if let Some(why) = marking.rejection() {
                    <p class="callout warn">{prose(&format!("This sheet cannot be marked: {why}."))}</p>
                } else if known.is_none() && !class.files.is_empty() {
                    <p class="muted">{format!("Marking {}…", plural(class.files.len(), "file"))}</p>
                    <TaskStatus task={marking.task.clone()} />
                }
            </div>
            if let Some(((_, marks), sheet)) = known.zip(read.fresh()) { {results(&app, marks, sheet)} }
        </div>
    }
}

fn picker(app: &App, label: &'static str, is_folder: bool) -> Html {
    let app = app.dispatcher();
    let onchange = move |event: Event| mark_chosen(app.clone(), &event.target_unchecked_into());
    html! {
        <label class="file-button">{label}<input type="file" multiple=true webkitdirectory={is_folder} {onchange} /></label>
    }
}

fn results(app: &App, marks: &Rc<Marks>, sheet: &Lesson) -> Html {
    let exercises = sheet.exercises();
    let csv = marks.clone();
    // Without a byte order mark, Excel does not take the file for UTF-8.
    let save = move |_| browser::download("marks.csv", "text/csv", &format!("\u{feff}{}", csv.csv()));
    let right = |at: usize| {
        marks.students.iter().filter(|student| student.answers[at].standing == Standing::Right).count()
    };
    html! {
        <>
            <div class="row">
                <h3>{plural(marks.students.len(), "student")}</h3>
                <span class="muted">{"Choose a mark to open that answer."}</span>
                <button class="push" onclick={save}>{"Save as CSV"}</button>
                <button class="quiet" onclick={app.does(Action::Teach(Teach::DismissClass))}>{"Clear"}</button>
            </div>
            <div class="marks-frame">
                <table class="plain-table marks" aria-label="Marks">
                    <thead>
                        <tr>
                            <th scope="col">{"Student"}</th>
                            for (at, task) in marks.tasks.iter().enumerate() { <th scope="col" title={task.clone()}>{at + 1}</th> }
                            <th scope="col">{"Total"}</th>
                            <th scope="col">{"Why"}</th>
                        </tr>
                    </thead>
                    <tbody>{for marks.students.iter().map(|student| row(app, student, &exercises))}</tbody>
                    <tfoot>
                        <tr><th scope="row">{"Right"}</th>for at in 0..marks.tasks.len() { <td>{right(at)}</td> }<td colspan="2" /></tr>
                    </tfoot>
                </table>
            </div>
            if !marks.ignored.is_empty() {
                <p class="muted">{format!("These files belong to no student, and were left out: {}.", marks.ignored.join(", "))}</p>
            }
        </>
    }
}

fn row(app: &App, student: &Student, exercises: &[&Scene]) -> Html {
    let numbered = || (1..).zip(&student.answers);
    let cell = |((number, marked), set): ((u32, &Marked), &&Scene)| {
        let (tone, word) = match marked.standing {
            Standing::Right => (Tone::Good, "right"),
            Standing::Wrong => (Tone::Bad, "wrong"),
            Standing::Unknown => (Tone::Warn, "unknown"),
            Standing::Missing => (Tone::Neutral, "no answer"),
        };
        html! {
            <td>
                <button class={classes!("mark", tone.class())} aria-label={format!("{}, exercise {number}: {word}", student.name)}
                    title={word} disabled={marked.answer.is_none()} onclick={inspect(app, &student.name, marked, set)}>
                    {marked.standing.sign()}
                </button>
            </td>
        }
    };
    let reasons =
        numbered().filter_map(|(number, marked)| Some(format!("{number}: {}", marked.reason.as_ref()?)));
    html! {
        <tr>
            <th scope="row">{&student.name}</th>
            {for numbered().zip(exercises).map(cell)}
            <td>{student.points()}</td>
            <td class="why">for why in student.notes.iter().cloned().chain(reasons) { <p>{prose(&why)}</p> }</td>
        </tr>
    }
}

/// Opens the answer, stepped as far along its counterexample as it can go.
fn inspect(app: &App, student: &str, marked: &Marked, set: &Scene) -> Option<Callback<MouseEvent>> {
    let answer = marked.answer.as_ref()?;
    let mut set = set.clone();
    set.fix_exercise_start();
    let scene = answer.placed_in(&set);
    let trace = marked.counterexample.clone().filter(|_| matches!(answer, Answer::Text(_)));
    let (app, student) = (app.dispatcher(), student.to_owned());
    Some(Callback::from(move |_| {
        let (app, student, mut scene) = (app.clone(), student.clone(), Box::new(scene.clone()));
        let Some(trace) = trace.clone() else {
            return app.dispatch(Action::Teach(Teach::Inspect(student, scene)));
        };
        scene.encoding = None;
        scene.tab = Tab::Step;
        ask(Replay::new(scene.subject(), trace.events, trace.end), move |replayed| {
            let mut scene = scene.clone();
            scene.steps = replayed.map(|replayed| replayed.steps).unwrap_or_default();
            app.dispatch(Action::Teach(Teach::Inspect(student.clone(), scene)));
        });
    }))
}
