//! The form in which a teacher turns the scene into an exercise.

use crate::shell::share;
use crate::state::exercise_form::{ExerciseForm, Kind};
use crate::state::{Action, Provenance, use_app};
use crate::widgets::{Choice, Editor, prose, typed};
use crate::worker::use_answer;
use amends_core::api::{Trace, Traces};
use yew::prelude::*;

/// The most traces that are filled in from the source.
const OFFERED_TRACES: u32 = 30;

fn written(trace: &Trace) -> String {
    trace.events.iter().map(String::as_str).chain([trace.end.name()]).collect::<Vec<_>>().join(" ") + "\n"
}

#[component]
pub fn ExerciseBuilder() -> Html {
    let app = use_app();
    let form = use_mut_ref(|| {
        let kind = if app.scene.steps.is_empty() { Kind::Repair } else { Kind::State };
        ExerciseForm { kind, start: app.scene.source.clone(), ..ExerciseForm::default() }
    });
    let redraw = use_force_update();
    let edit = |field: fn(&mut ExerciseForm) -> &mut String| {
        let (form, redraw) = (form.clone(), redraw.clone());
        Callback::from(move |text| {
            *field(&mut form.borrow_mut()) = text;
            redraw.force_update();
        })
    };
    let input = |field| edit(field).reform(|event: InputEvent| typed(&event));

    let mut question = Traces::new(app.scene.source_subject());
    question.max_traces = OFFERED_TRACES;
    let own_traces = use_answer(Some(question));
    let own_traces =
        own_traces.fresh().filter(|list| list.complete).map(|list| list.traces.iter().map(written).collect());
    let fill = edit(|form| &mut form.traces);
    use_effect_with(own_traces, move |traces: &Option<String>| {
        traces.iter().for_each(|traces| fill.emit(traces.clone()))
    });

    let on_choose = {
        let (form, redraw, source) = (form.clone(), redraw.clone(), app.scene.source.clone());
        move |kind| {
            let mut form = form.borrow_mut();
            (form.kind, form.start) =
                (kind, if kind == Kind::Traces { String::new() } else { source.clone() });
            redraw.force_update();
        }
    };
    let now = form.borrow().clone();
    let scene = now.scene(&app.scene);
    let onclick = {
        let (app, scene) = (app.clone(), scene.clone());
        move |_| {
            if let Ok(scene) = &scene {
                app.dispatch(Action::Open(Box::new(scene.clone()), Provenance::Borrowed));
                share(&app, scene);
            }
        }
    };
    let kinds = vec![
        (Kind::State, "Reach this state"),
        (Kind::Traces, "Write a term with these traces"),
        (Kind::Repair, "Repair this process"),
    ];
    html! {
        <div class="stack form">
            <div><Choice<Kind> label="Kind of exercise" options={kinds} chosen={now.kind} {on_choose} /></div>
            <p class="muted">{match now.kind {
                Kind::State => "The student gets your text, and steps from its start to the state that you have reached, by any way.",
                Kind::Traces => "The student's text must have exactly these traces.",
                Kind::Repair => "Your text is the model answer. The student mends a broken copy until both have the same traces.",
            }}</p>
            <label>{"Task"}<input value={now.task} oninput={input(|form| &mut form.task)} /></label>
            <label>{"Hint, if you like"}<input value={now.hint} oninput={input(|form| &mut form.hint)} /></label>
            if now.kind == Kind::Traces {
                <label>{"Traces, one on each line"}<textarea rows="4" value={now.traces} oninput={input(|form| &mut form.traces)} /></label>
            }
            if now.kind != Kind::State {
                <div>
                    {"Starting text"}
                    <Editor label="Starting text" text={now.start} language={app.language} on_edit={edit(|form| &mut form.start)} />
                </div>
            }
            <div class="row">
                <button class="primary" disabled={scene.is_err()} {onclick}>{"Open it and copy its link"}</button>
                <span class="muted" role="status">{scene.err().map(prose)}</span>
            </div>
        </div>
    }
}
