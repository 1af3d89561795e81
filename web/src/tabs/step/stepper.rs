//! One subject, one step at a time.

use super::controls::Controls;
use super::history::History;
use super::next_steps::NextSteps;
use super::rule::{DerivationView, RuleView};
use super::sequence::{Sequence, state_name};
use super::{PlayButton, telling_origins, use_is_current};
use crate::pictures::{ProcessDiagram, RunPictures, StatePicture};
use crate::state::pointing::use_pinned;
use crate::state::stage::use_stage;
use crate::state::{Action, App, Dispatch, use_app};
use crate::tabs::use_failing_pick;
use crate::widgets::{Choice, FillButton, TaskStatus, Term, awaiting_source, plural, use_columns};
use crate::worker::{ask, use_answer};
use amends_core::api::{Step, Stepped};
use amends_core::unstable::{Onward, Pace};
use std::rc::Rc;
use yew::prelude::*;

/// What a presentation shows of the state.
#[derive(Clone, Copy, PartialEq)]
enum Face {
    Term,
    Picture,
}

#[component]
pub fn Stepper() -> Html {
    let (app, stage) = (use_app(), use_stage());
    let (subject, steps) = (app.scene.subject(), app.scene.steps.clone());

    // The step that is explained is the one under the pointer or the keyboard, and at first the prepared one.
    let focused = use_state_eq(|| None);
    let pointed = focused.as_ref().filter(|(at, _)| *at == steps).map(|&(_, index)| index);
    let focus = pointed.or(app.scene.ahead.first().copied()).unwrap_or(0);
    let terms = use_node_ref();
    let question = use_columns(&terms).map(|width| {
        let mut question = Step::new(subject.clone(), steps.clone());
        question.notation = app.scene.notation;
        question.width = width;
        question
    });
    let answer = use_answer(question.clone().map(|mut question| {
        question.focus = Some(focus);
        question.marks_changes = true;
        question
    }));
    let is_current = use_is_current(&answer, (subject.clone(), steps.clone()));
    let run = answer.last.as_ref();
    let current = run.filter(|_| is_current);

    let in_focus = current.and_then(|run| run.next.get(focus as usize));
    use_pinned(in_focus.map(|step| telling_origins(&app.scene.source, step)).unwrap_or_default());

    let stopped_at = use_state_eq(|| None);
    let awaits_choice = stopped_at.as_ref() == Some(&steps) && current.is_some_and(|run| run.next.len() > 1);
    let on_pick = Some(use_failing_pick()).filter(|_| subject.encoding.is_none());
    let has_diagram = app.language.abilities().diagram;
    let face =
        use_state_eq(|| if has_diagram && subject.encoding.is_none() { Face::Picture } else { Face::Term });
    let shows_picture = stage.presenting && *face == Face::Picture;
    let shows_diagram = has_diagram && (!stage.presenting || shows_picture);

    let dimming = (!is_current).then_some("stale");
    let class = classes!(
        "stepper",
        run.and(dimming),
        subject.encoding.map(|_| "of-encoding"),
        shows_picture.then_some("as-picture"),
    );
    let on_focus = Callback::from(move |index| focused.set(Some((steps.clone(), index))));
    let faces = vec![(Face::Term, "Term"), (Face::Picture, "Picture")];
    let switch = html! {
        if stage.presenting {
            <Choice<Face> label="Show" options={faces} chosen={*face} on_choose={move |to| face.set(to)} />
        }
    };
    html! {
        <>
            {controls(&app, current, stopped_at.setter(), switch)}
            if let Some(run) = run.filter(|_| !stage.presenting) { {so_far(&app, run, dimming)} }
            <TaskStatus task={answer.task.clone()} />
            <div {class}>
                if run.is_none() { {awaiting_source("The run", &answer.task)} }
                if shows_diagram { <ProcessDiagram class={if shows_picture { "fills" } else { "strip" }} shows_run=true {on_pick} /> }
                <div class="choices scrolls padded stack" tabindex="0">
                    if let Some(run) = run {
                        <NextSteps {run} {is_current} {awaits_choice} {focus} {on_focus} />
                        if let Some(why) = &run.explanation { <RuleView why={why.clone()} /> }
                    }
                </div>
                <div class="stage scrolls fillable" hidden={shows_picture && has_diagram}>
                    <div class="measure" ref={terms} />
                    if shows_picture && !has_diagram {
                        <StatePicture />
                    } else if let Some(run) = run {
                        <Sequence question={question.filter(|_| is_current)} {run} />
                        {current_term(run)}
                        if !stage.presenting { <RunPictures derivation={derivation(run)} /> }
                    }
                </div>
            </div>
        </>
    }
}

fn current_term(run: &Rc<Stepped>) -> Html {
    html! {
        <div class="now">
            {state_name(run.steps.len())}
            <Term printed={Rc::new(run.term.clone())} label="Current term" class="current" />
            <FillButton what="the terms" />
        </div>
    }
}

/// A derivation by one rule would only say the rule again.
fn derivation(run: &Stepped) -> Option<Html> {
    let nested = run.explanation.as_ref().filter(|why| why.derivation.len() > 1);
    nested.map(|why| html! { <DerivationView why={why.clone()} /> })
}

/// `run` is the answer for the scene's own run, once that has come.
fn controls(
    app: &App,
    run: Option<&Rc<Stepped>>,
    stopped_at: UseStateSetter<Option<Vec<u32>>>,
    more: Html,
) -> Html {
    let taken = run.map_or(&app.scene.steps, |run| &run.steps);
    let go_to = |steps: Vec<u32>| app.does::<()>(Action::SetSteps(steps));
    let take = |position: u32| go_to([&taken[..], &[position]].concat());
    let has_ended = run.is_some_and(|run| run.end.is_some());

    let restart = (!taken.is_empty()).then(|| go_to(Vec::new()));
    let back = taken.split_last().map(|(_, before)| go_to(before.to_vec()));
    let forward = app.scene.ahead.first().map(|&position| take(position));
    let only_step = run.filter(|run| run.next.len() == 1 && !has_ended).map(|_| take(0));
    let next_event = (!has_ended).then(|| next_event(app, taken.clone(), stopped_at));
    html! {
        <Controls {restart} {back} {forward} {next_event} {only_step}><PlayButton {has_ended} />{more}</Controls>
    }
}

fn next_event(app: &App, steps: Vec<u32>, stopped_at: UseStateSetter<Option<Vec<u32>>>) -> Callback<()> {
    let question =
        Onward { subject: app.scene.subject(), steps, ahead: app.scene.ahead.clone(), pace: Pace::NextEvent };
    let (app, asked_of) = (app.dispatcher(), app.scene.clone());
    Callback::from(move |()| {
        let (app, asked_of, stopped_at) = (app.clone(), asked_of.clone(), stopped_at.clone());
        let steps_before = question.steps.clone();
        ask(question.clone(), move |answer| match answer {
            Ok(steps) if steps == steps_before => stopped_at.set(Some(steps)),
            Ok(steps) => app.dispatch(Action::if_still(&asked_of, Action::SetSteps(steps))),
            Err(_) => {}
        });
    })
}

fn so_far(app: &App, run: &Rc<Stepped>, dimming: Option<&'static str>) -> Html {
    let steps = run.steps.clone();
    let on_pick = app.on(move |count: usize| Action::SetSteps(steps[..count].to_vec()));
    html! {
        <div class="toolbar run">
            <div class={classes!("so-far", "scrolls", dimming)}>
                <History moves={run.history.clone()} end={run.end} {on_pick} pick_title="Click to return to here." />
            </div>
            if !run.steps.is_empty() { <span class="muted count">{plural(run.steps.len(), "step")}</span> }
        </div>
    }
}
