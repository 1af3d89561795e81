//! One subject, one step at a time.

use super::history::{History, label};
use super::rule::{DerivationView, RuleView};
use super::use_is_current;
use crate::browser;
use crate::pictures::RunPictures;
use crate::state::pointing::{Point, use_pointer};
use crate::state::{Action, App, Dispatch, use_app};
use crate::widgets::{Limited, TaskStatus, Term, awaiting_source, plural, use_columns, use_kept_focus};
use crate::worker::{ask, use_answer};
use amends_core::api::{Ending, Move, Span, Step, Stepped};
use std::rc::Rc;
use yew::prelude::*;

/// Further steps are listed on request.
const LISTED: usize = 100;

#[component]
pub fn Stepper() -> Html {
    let (app, pointer, stage) = (use_app(), use_pointer(), use_node_ref());
    let (subject, steps) = (app.scene.subject(), app.scene.steps.clone());

    // The step that is explained is the one under the pointer or the keyboard, and at first the first.
    let focused = use_state_eq(|| (Vec::new(), 0));
    let focus = if focused.0 == steps { focused.1 } else { 0 };
    let width = use_columns(&stage);
    let answer = use_answer(width.map(|width| {
        let mut question = Step::new(subject.clone(), steps.clone());
        (question.notation, question.width, question.focus) = (app.scene.notation, width, Some(focus));
        question
    }));
    let is_current = use_is_current(&answer, (subject, steps.clone()));
    let run = answer.last.as_ref();

    let origins =
        run.filter(|_| is_current).and_then(|run| Some(run.next.get(focus as usize)?.origins.clone()));
    let mut origins = origins.unwrap_or_default();
    origins.retain(|&origin| !is_nearly_all(&app.scene.source, origin));
    use_effect_with(origins, move |origins| {
        pointer.dispatch(Point::At("step", origins.clone()));
        move || pointer.dispatch(Point::At("step", Vec::new()))
    });

    let taken = run.filter(|_| is_current).map_or(steps.clone(), |run| run.steps.clone());
    // A derivation by one rule would only say the rule again.
    let nested = run.and_then(|run| run.explanation.as_ref()).filter(|why| why.derivation.len() > 1);
    let dimming = (!is_current).then_some("stale");
    let on_focus = Callback::from(move |index| focused.set((steps.clone(), index)));
    html! {
        <>
            <div class="toolbar run">
                {controls(&app, &taken, run.is_some_and(|run| is_current && run.end.is_none()))}
                if let Some(run) = run { {so_far(&app, run, dimming)} }
                if !taken.is_empty() { <span class="muted count">{plural(taken.len(), "step")}</span> }
            </div>
            <TaskStatus task={answer.task.clone()} />
            <div class={classes!("stepper", run.and(dimming))}>
                if run.is_none() { {awaiting_source("The run", &answer.task)} }
                <div class="choices scrolls padded stack" tabindex="0">
                    if let Some(run) = run {
                        <NextSteps run={run} {is_current} {focus} {on_focus} />
                        if let Some(why) = &run.explanation { <RuleView why={why.clone()} /> }
                    }
                </div>
                <div class="stage scrolls" ref={stage}>
                    if let Some(run) = run {
                        <RunPictures derivation={nested.map(|why| html! { <DerivationView why={why.clone()} /> })}>
                            <Term printed={Rc::new(run.term.clone())} label="Current term" class="current" />
                        </RunPictures>
                    }
                </div>
            </div>
        </>
    }
}

/// Lighting nearly all of a long text, as a step of the whole process would, says nothing.
fn is_nearly_all(source: &str, Span { start, end }: Span) -> bool {
    let part = source.get(start as usize..end as usize).unwrap_or_default();
    part.len() * 4 > source.len() * 3 && part.lines().count() > 10
}

fn controls(app: &App, taken: &[u32], can_go_on: bool) -> Html {
    let random = {
        let (app, taken) = (app.clone(), taken.to_vec());
        move |_| {
            let mut question = Step::new(app.scene.subject(), taken.clone());
            question.random = Some((js_sys::Math::random() * f64::from(u32::MAX)) as u32);
            let (app, asked_of) = (app.dispatcher(), app.scene.clone());
            ask(question, move |run| {
                run.into_iter()
                    .for_each(|run| app.dispatch(Action::if_still(&asked_of, Action::SetSteps(run.steps))));
            });
        }
    };
    let back = Action::SetSteps(taken.split_last().map_or(&[][..], |(_, before)| before).to_vec());
    let at_start = taken.is_empty().then_some("true");
    html! {
        <div class="row">
            <button aria-disabled={at_start} onclick={app.does(back)}>{"Back"}</button>
            <button aria-disabled={at_start} onclick={app.does(Action::SetSteps(Vec::new()))}>{"Reset"}</button>
            <button aria-disabled={(!can_go_on).then_some("true")} onclick={random}>{"Random run"}</button>
        </div>
    }
}

fn so_far(app: &App, run: &Rc<Stepped>, dimming: Option<&'static str>) -> Html {
    let steps = run.steps.clone();
    let on_pick = app.on(move |count: usize| Action::SetSteps(steps[..count].to_vec()));
    html! {
        <div class={classes!("so-far", "scrolls", dimming)}>
            <History moves={run.history.clone()} end={run.end} {on_pick} pick_title="Click to go back to here." />
        </div>
    }
}

fn ending_in_words(end: Ending) -> &'static str {
    match end {
        Ending::Completed => "The run has completed.",
        Ending::Faulted => "The run has faulted: nothing handled the fault.",
        Ending::Exited => "The run has exited.",
        Ending::Yielded => "The run has yielded.",
        Ending::Stuck => "The run is stuck: no step is possible, and it has not finished.",
    }
}

#[derive(PartialEq, Properties)]
struct NextStepsProps {
    run: Rc<Stepped>,
    is_current: bool,
    focus: u32,
    on_focus: Callback<u32>,
}

#[component]
fn NextSteps(NextStepsProps { run, is_current, focus, on_focus }: &NextStepsProps) -> Html {
    let (app, section, listed) = (use_app(), use_node_ref(), use_state(|| LISTED));
    let pressed = use_kept_focus(&section, *is_current);
    let button = |(index, step): (u32, &Move)| {
        let (app, pressed, run, is_current) = (app.dispatcher(), pressed.clone(), run.clone(), *is_current);
        let onclick = move |_| {
            if is_current {
                pressed.emit(());
                app.dispatch(Action::SetSteps(run.steps.iter().copied().chain([index]).collect()));
            }
        };
        html! {
            <li>
                <button class={classes!("move", (index == *focus).then_some("in-focus"))} {onclick}
                    aria-disabled={(!is_current).then_some("true")}
                    onmousemove={on_focus.reform(move |_| index)} onfocus={on_focus.reform(move |_| index)}>
                    <span class="rule-name">{&step.rule}</span>{" "}
                    if step.event.as_ref().is_none_or(|event| !event.contains(&step.subject)) {
                        <code>{&step.subject}</code>{" "}
                    }
                    <span class={classes!("chip", step.event.is_none().then_some("silent"))}>{label(step)}</span>
                </button>
            </li>
        }
    };
    let onkeydown = |event: KeyboardEvent| {
        let list = event.target_dyn_into::<web_sys::Element>().and_then(|at| at.closest("ul").ok()?);
        if list.is_some_and(|list| browser::rove(&list, "button", &event.key())) {
            event.prevent_default();
        }
    };
    html! {
        <div class="stack" ref={section} tabindex="-1">
            if run.dropped > 0 {
                <p class="callout warn" role="alert">
                    {format!("The saved run does not fit this text any more, so it is cut short by {}.", plural(run.dropped as usize, "step"))}
                </p>
            }
            <h2 class="caption" id="next-steps">{"Next steps"}</h2>
            <ul class="moves" aria-labelledby="next-steps" {onkeydown}>
                {for (0..).zip(&run.next).take(*listed).filter(|_| run.end.is_none()).map(button)}
            </ul>
            if run.next.len() > *listed {
                <button onclick={move |_| listed.set(*listed * 10)}>{format!("Show more of the {}", plural(run.next.len(), "step"))}</button>
            }
            if let Some(end) = run.end { <p role="status">{ending_in_words(end)}</p> }
            if let Some(limit) = run.limit { <p class="callout warn"><Limited {limit} /></p> }
        </div>
    }
}
