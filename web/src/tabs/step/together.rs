//! The processes of a project, stepped together.

use crate::pictures::Canvas;
use crate::state::pointing::use_pinned;
use crate::state::{Action, Dispatch, use_app};
use crate::widgets::{TaskStatus, use_kept_focus};
use crate::worker::use_answer;
use amends_core::unstable::{JointMove, JointStep, StepTogether, SteppedTogether, Track};
use std::rc::Rc;
use yew::prelude::*;

const LISTED: usize = 200;

/// The way from one process of a project to all of them.
#[component]
pub fn Invitation() -> Html {
    let app = use_app();
    html! {
        if app.scene.together.is_none() && app.scene.process_files().len() > 1 {
            <div class="toolbar">
                <span class="muted">{"This process runs alone here."}</span>
                <button class="link" onclick={app.does(Action::StepTogether(Some(Vec::new())))}>{"Step the project's processes together"}</button>
            </div>
        }
    }
}

#[component]
pub fn TogetherView() -> Html {
    let (app, section) = (use_app(), use_node_ref());
    let scene = &app.scene;
    let made = scene.together.clone().unwrap_or_default();
    let answer = use_answer(Some(StepTogether::new(
        scene.files(),
        scene.options,
        scene.file_name().into(),
        made.clone(),
    )));
    let current = answer.fresh().cloned();
    // The scene keeps the run as it was made, so one that an edit cuts comes back when the edit is undone.
    let steps = current.as_ref().map_or(made, |run| run.steps.clone());
    let own = current.iter().flat_map(|run| &run.next).filter(|step| step.file == scene.file_name());
    use_pinned(own.map(|step| step.span).collect());

    let keep_focus = use_kept_focus(&section, current.is_some());
    let go_to = |steps: Vec<JointMove>| app.does::<MouseEvent>(Action::StepTogether(Some(steps)));
    let button = |JointStep { step, .. }: &JointStep| {
        let (take, keep_focus) =
            (go_to([&steps[..], std::slice::from_ref(step)].concat()), keep_focus.clone());
        let onclick = current.is_some().then(|| {
            Callback::from(move |event| {
                keep_focus.emit(());
                take.emit(event);
            })
        });
        html! {
            <li>
                <button class="move" {onclick}>
                    <span class="meaning">{&step.process}</span>{" "}
                    <span class={classes!("chip", step.event.is_none().then_some("silent"))}>{&step.text}</span>
                </button>
            </li>
        }
    };
    let back = steps.split_last().map(|(_, before)| go_to(before.to_vec()));
    let at_start = steps.is_empty().then_some("true");
    html! {
        <>
            <div class="toolbar controls">
                <h2 class="caption">{"The processes together"}</h2>
                <button aria-disabled={at_start} onclick={go_to(Vec::new())}>{"Restart"}</button>
                <button aria-disabled={at_start} onclick={back}>{"Back"}</button>
                <button class="quiet push" onclick={app.does(Action::StepTogether(None))}>{"Step this process alone"}</button>
            </div>
            <TaskStatus task={answer.task.clone()} />
            if let Some(run) = answer.last.as_deref() {
                <div class={classes!("joint", answer.dimming())}>
                    <div class="scrolls padded stack" ref={section} tabindex="-1">
                        if run.lost > 0 { <p class="callout warn" role="status">{Track::Run.cut_by(run.lost as u32)}</p> }
                        <h2 class="caption" id="next-steps">{"Next steps"}</h2>
                        <ul class="moves" data-once="" aria-labelledby="next-steps">{for run.next.iter().take(LISTED).map(button)}</ul>
                        {standing(run)}
                    </div>
                    <Canvas class="fills" drawing={Rc::new(run.chart.clone())} />
                </div>
            }
        </>
    }
}

fn standing(SteppedTogether { next, waiting, is_stuck, .. }: &SteppedTogether) -> Html {
    let end = if *is_stuck {
        "Nothing can move, and a process still waits: the run is stuck."
    } else {
        "The run is over."
    };
    html! {
        <>
            if next.is_empty() { <p class={classes!("callout", if *is_stuck { "bad" } else { "neutral" })} role="status">{end}</p> }
            if !waiting.is_empty() {
                <h2 class="caption">{"Sent, and not yet taken"}</h2>
                <ul>for (process, operation) in waiting { <li><code>{operation}</code>{" for "}{process}</li> }</ul>
            }
        </>
    }
}
