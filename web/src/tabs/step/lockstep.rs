//! A process and its encodings take the same events. A difference between them is replayed here too.

use super::history::History;
use super::use_is_current;
use crate::state::{Action, App, Dispatch, Tone, use_app};
use crate::widgets::{Badge, EndingBadge, Limited, TaskStatus, Term, TraceView, use_columns, use_kept_focus};
use crate::worker::{Task, use_answer};
use amends_core::api::{Ending, Lane, Lanes, Language, Lockstep};
use std::rc::Rc;
use yew::prelude::*;

#[component]
pub fn LockstepView() -> Html {
    let (app, node, list) = (use_app(), use_node_ref(), use_node_ref());
    let (events, end) = (app.scene.lockstep.clone().unwrap_or_default(), app.scene.lockstep_end);
    let partner = app.scene.subject().encoding;
    let encodings = partner.map_or_else(|| app.columns(), |only| vec![only]);
    let mut question = Lockstep::new(app.scene.source_subject(), encodings.clone(), events.clone());
    question.end = end;
    let run = question.clone();
    let width = use_columns(&node);
    let answer = use_answer(width.map(|width| {
        (question.width, question.notation) = (width, app.scene.notation);
        question
    }));
    let is_current = use_is_current(&answer, run);
    let pressed = use_kept_focus(&list, is_current);

    let show = |events: &[String], end| Action::ShowLockstep(partner, events.to_vec(), end);
    let back = show(&events[..events.len().saturating_sub(usize::from(end.is_none()))], None);
    let at_start = (events.is_empty() && end.is_none()).then_some("true");
    let offer = |what: Html, takers: &[Language], lanes: &Lanes, action: Action| {
        let (app, pressed) = (app.dispatcher(), pressed.clone());
        let onclick = move |_| {
            if is_current {
                pressed.emit(());
                app.dispatch(action.clone());
            }
        };
        let names: Vec<_> = takers.iter().map(|language| language.title()).collect();
        html! {
            <li>
                <button class="move" aria-disabled={(!is_current).then_some("true")} {onclick}>
                    {what}
                    if takers.len() < lanes.lanes.len() {
                        <span class="muted">{format!(" only {}", names.join(", "))}</span>
                    }
                </button>
            </li>
        }
    };
    let offers = answer.last.as_deref().map(|lanes| {
        let more = |event: &String| show(&[&events[..], std::slice::from_ref(event)].concat(), None);
        html! {
            <ul class="moves across" aria-labelledby="next-steps">
                for (event, takers) in &lanes.events {
                    {offer(html! { <span class="chip">{event}</span> }, takers, lanes, more(event))}
                }
                for (end, takers) in &lanes.endings {
                    {offer(html! { <EndingBadge end={*end} /> }, takers, lanes, show(&events, Some(*end)))}
                }
            </ul>
        }
    });
    let is_over =
        answer.last.as_ref().is_some_and(|lanes| lanes.events.is_empty() && lanes.endings.is_empty());
    let dimming = (!is_current).then_some("stale");
    let column = |language: Language| {
        let lanes = answer.last.as_deref();
        let running = lanes.and_then(|lanes| lanes.lanes.iter().find(|lane| lane.language == language));
        let missing = lanes.and_then(|lanes| lanes.missing.iter().find(|(other, _)| *other == language));
        // The source's own lane is always there, so it gives the width.
        let node = if language == app.language { node.clone() } else { NodeRef::default() };
        html! {
            <section class="column" aria-label={language.title()} key={language.name()} ref={node}>
                <header><h2>{language.title()}</h2>{running.map(badge).unwrap_or_default()}</header>
                if let Some(running) = running { {lane(&app, running, &events, end)} }
                if let Some((_, why)) = missing { <TaskStatus task={Task::Rejected(Rc::new(why.clone()))} /> }
            </section>
        }
    };
    html! {
        <>
            <div class="toolbar run">
                <div class="row">
                    <button aria-disabled={at_start} onclick={app.does(back)}>{"Back"}</button>
                    <button aria-disabled={at_start} onclick={app.does(show(&[], None))}>{"Reset"}</button>
                </div>
                <div class="so-far"><TraceView events={events.clone()} {end} label="Events chosen" /></div>
            </div>
            <div class={classes!("toolbar", dimming)} ref={list} tabindex="-1">
                <h2 class="caption" id="next-steps">{"Next steps"}</h2>
                {offers.unwrap_or_default()}
                if is_over { <span class="muted" role="status">{"None: the run is over."}</span> }
            </div>
            <TaskStatus task={answer.task.clone()} />
            <div class={classes!("columns", "lanes", dimming)}>
                {for [app.language].into_iter().chain(encodings).map(column)}
            </div>
        </>
    }
}

fn badge(lane: &Lane) -> Html {
    match lane {
        Lane { keeps_up: true, .. } => html! { <Badge tone={Tone::Good} text="in step" /> },
        Lane { limit: Some(_), .. } => html! { <Badge tone={Tone::Neutral} text="unknown" /> },
        _ => html! { <Badge tone={Tone::Bad} sign="≠" text="parts here" /> },
    }
}

fn lane(app: &App, lane: &Lane, events: &[String], end: Option<Ending>) -> Html {
    let (language, steps) = (lane.language, lane.run.steps.clone());
    let encoding = Some(language).filter(|&language| language != app.language);
    let on_pick = app.on(move |count: usize| Action::ShowRun(encoding, steps[..count].to_vec()));
    let refused = match (events.get(lane.followed as usize), end) {
        (Some(event), _) => html! { <>{"It cannot do "}<span class="chip">{event}</span>{" here."}</> },
        (None, Some(end)) => html! { <>{"It cannot end as "}<EndingBadge {end} />{" here."}</> },
        (None, None) => Html::default(),
    };
    html! {
        <>
            <div class="so-far scrolls">
                <History moves={lane.run.history.clone()} end={lane.run.end} {on_pick}
                    pick_title="Click to step on from here, in this language alone." />
            </div>
            if let Some(limit) = lane.limit {
                <p class="callout neutral"><Limited {limit} /></p>
            } else if !lane.keeps_up {
                <div class="callout bad witness">
                    <p>{refused}{if lane.events.is_empty() && lane.endings.is_empty() { "" } else { " It can only go on with:" }}</p>
                    <p class="trace">
                        for event in &lane.events { <span class="chip">{event}</span> }
                        for &end in &lane.endings { <EndingBadge {end} /> }
                    </p>
                </div>
            }
            <Term printed={Rc::new(lane.run.term.clone())} label={format!("Current {language} term")} linked={language.name()} />
        </>
    }
}
