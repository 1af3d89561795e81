//! One side of a lockstep run. The process is the reference, so only an encoding can be in the wrong.

use super::history::History;
use crate::state::{Action, App, Dispatch, Tone};
use crate::widgets::{Badge, EndingBadge, Limited, Term};
use amends_core::api::{Ending, Lane};
use std::rc::Rc;
use yew::prelude::*;

/// How a side stands to the process after the events that were chosen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    Reference,
    InStep,
    /// It cannot do what the process did.
    Behind,
    /// It did what the process cannot do.
    Beyond,
    Unknown,
}

impl Standing {
    pub fn of(lane: &Lane, process: &Lane) -> Standing {
        let reach = |lane: &Lane| (lane.followed, lane.keeps_up);
        let is_unsure = |lane: &Lane| lane.limit.is_some() && !lane.keeps_up;
        if std::ptr::eq(lane, process) {
            return Standing::Reference;
        }
        if is_unsure(lane) || is_unsure(process) {
            return Standing::Unknown;
        }
        match reach(lane).cmp(&reach(process)) {
            std::cmp::Ordering::Equal => Standing::InStep,
            std::cmp::Ordering::Less => Standing::Behind,
            std::cmp::Ordering::Greater => Standing::Beyond,
        }
    }

    pub fn badge(self) -> Html {
        match self {
            Standing::Reference => html! { <span class="muted">{"the reference"}</span> },
            Standing::InStep => html! { <Badge tone={Tone::Good} text="in step" /> },
            Standing::Behind | Standing::Beyond => {
                html! { <Badge tone={Tone::Bad} sign="≠" text="parts here" /> }
            }
            Standing::Unknown => html! { <Badge tone={Tone::Neutral} text="unknown" /> },
        }
    }
}

/// The events and the ending that the user chose.
#[derive(Clone, Default, PartialEq)]
pub struct Chosen {
    pub events: Vec<String>,
    pub end: Option<Ending>,
}

impl Chosen {
    /// What was chosen after so many events.
    fn after(&self, events: u32) -> Html {
        match (self.events.get(events as usize), self.end) {
            (Some(event), _) => html! { <>{"do "}<span class="chip">{event}</span></> },
            (None, Some(end)) => html! { <>{"end as "}<EndingBadge {end} /></> },
            (None, None) => Html::default(),
        }
    }
}

pub fn view(app: &App, lane: &Lane, process: &Lane, chosen: &Chosen) -> Html {
    let language = lane.language;
    let is_beside = app.scene.beside_second;
    let (on_pick, pick_title) = if is_beside {
        (rewind(app, lane), "Click to take both sides back to here.")
    } else {
        (step_alone(app, lane), "Click to step on from here, in this language alone.")
    };
    let reference = if is_beside { "left" } else { "process" };
    // The places in a second term are not places in the source.
    let is_of_source = !is_beside || std::ptr::eq(lane, process);
    let standing = Standing::of(lane, process);
    let tone = if standing == Standing::Behind { Tone::Bad } else { Tone::Neutral };
    html! {
        <>
            <div class="so-far scrolls">
                <History moves={lane.run.history.clone()} end={lane.run.end} {on_pick} {pick_title} />
            </div>
            if let Some(limit) = lane.limit {
                <p class="callout neutral"><Limited {limit} /></p>
            } else if standing == Standing::Beyond {
                <p class="callout bad">{"It can "}{chosen.after(process.followed)}{format!(" here, and the {reference} cannot.")}</p>
            } else if !lane.keeps_up {
                {refusal(lane, chosen, tone)}
            }
            <Term printed={Rc::new(lane.run.term.clone())} label={format!("Current {language} term")}
                linked={is_of_source.then_some(language.name())} />
        </>
    }
}

fn step_alone(app: &App, lane: &Lane) -> Callback<usize> {
    let steps = lane.run.steps.clone();
    let encoding = Some(lane.language).filter(|&language| language != app.language);
    app.on(move |count: usize| Action::ShowRun(encoding, steps[..count].to_vec()))
}

fn rewind(app: &App, lane: &Lane) -> Callback<usize> {
    let events: Vec<Option<String>> = lane.run.history.iter().map(|step| step.event.clone()).collect();
    app.on(move |count: usize| {
        Action::ShowSides(events.iter().take(count).flatten().cloned().collect(), None)
    })
}

fn refusal(lane: &Lane, chosen: &Chosen, tone: Tone) -> Html {
    let can_go_on = !lane.events.is_empty() || !lane.endings.is_empty();
    html! {
        <div class={classes!("callout", "witness", tone.class())}>
            <p>{"It cannot "}{chosen.after(lane.followed)}{" here."}if can_go_on { {" It can only go on with:"} }</p>
            <p class="trace">
                for event in &lane.events { <span class="chip">{event}</span> }
                for &end in &lane.endings { <EndingBadge {end} /> }
            </p>
        </div>
    }
}
