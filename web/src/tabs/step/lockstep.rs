//! A process and its encodings take the same events. A difference between them is replayed here too.

use super::controls::Controls;
use super::lane::{self, Chosen, Standing};
use super::use_is_current;
use crate::browser;
use crate::state::{Action, App, Dispatch, use_app};
use crate::widgets::{EndingBadge, FillButton, TaskStatus, TraceView, use_columns, use_kept_focus};
use crate::worker::{Task, use_answer};
use amends_core::api::{Lane, Lanes, Language, Lockstep};
use std::rc::Rc;
use yew::prelude::*;

/// The lanes of a comparison, whose two sides may be in one language.
const SIDES: [&str; 2] = ["left", "right"];

impl Chosen {
    /// The ending counts as one.
    fn len(&self) -> usize {
        self.events.len() + usize::from(self.end.is_some())
    }

    fn first(&self, count: usize) -> Chosen {
        let events = self.events.iter().take(count).cloned().collect();
        Chosen { events, end: self.end.filter(|_| count > self.events.len()) }
    }
}

/// What can be chosen next: how it looks, the sides that can take it, and the run with it.
struct Offer {
    face: Html,
    takers: Vec<&'static str>,
    leads_to: Chosen,
}

fn offers(app: &App, lanes: &Lanes, chosen: &Chosen) -> Vec<Offer> {
    let takers = |can: &dyn Fn(&Lane) -> bool| {
        let able = lanes.lanes.iter().enumerate().filter(|(_, lane)| lane.keeps_up && can(lane));
        able.map(|(at, lane)| if app.scene.beside_second { SIDES[at.min(1)] } else { lane.language.title() })
            .collect()
    };
    let events = lanes.events.iter().map(|(event, _)| Offer {
        face: html! { <span class="chip">{event}</span> },
        takers: takers(&|lane| lane.events.contains(event)),
        leads_to: Chosen { events: [&chosen.events[..], std::slice::from_ref(event)].concat(), end: None },
    });
    let endings = lanes.endings.iter().map(|(end, _)| Offer {
        face: html! { <EndingBadge end={*end} /> },
        takers: takers(&|lane| lane.endings.contains(end)),
        leads_to: Chosen { events: chosen.events.clone(), end: Some(*end) },
    });
    events.chain(endings).collect()
}

/// As much of the run as any side can take, if none can take all. An edit or an old link leads there.
fn fitting_part(lanes: &Lanes, chosen: &Chosen) -> Option<Chosen> {
    if lanes.lanes.iter().any(|lane| lane.keeps_up || lane.limit.is_some()) {
        return None;
    }
    Some(chosen.first(lanes.lanes.iter().map(|lane| lane.followed).max()? as usize))
}

#[component]
pub fn LockstepView() -> Html {
    let app = use_app();
    let (first_lane, list) = (use_node_ref(), use_node_ref());
    let chosen =
        Chosen { events: app.scene.lockstep.clone().unwrap_or_default(), end: app.scene.lockstep_end };
    let partner = app.scene.subject().encoding;
    let encodings = partner.map_or_else(|| app.columns(), |only| vec![only]);
    let mut question = Lockstep::new(app.scene.source_subject(), encodings.clone(), chosen.events.clone());
    question.end = chosen.end;
    if let Some(compared) = app.scene.sides_in_lockstep() {
        question.subject = compared.left;
        question.beside = Some(compared.right);
        question.encodings.clear();
    }
    let is_beside = question.beside.is_some();
    let run = question.clone();
    let width = use_columns(&first_lane);
    let answer = use_answer(width.map(|width| {
        (question.width, question.notation) = (width, app.scene.notation);
        question
    }));
    let is_current = use_is_current(&answer, run);
    let lanes = answer.last.as_deref();
    use_followed(&app, lanes.filter(|_| is_current && !is_beside));

    // The longest run that was chosen along this way is what Forward takes again.
    let prepared = use_mut_ref(Chosen::default);
    if prepared.borrow().first(chosen.len()) != chosen {
        prepared.replace(chosen.clone());
    }
    let show = |Chosen { events, end }| {
        app.does::<()>(if is_beside {
            Action::ShowSides(events, end)
        } else {
            Action::ShowLockstep(partner, events, end)
        })
    };
    let offers = lanes.map(|lanes| offers(&app, lanes, &chosen)).unwrap_or_default();
    let restart = (chosen.len() > 0).then(|| show(Chosen::default()));
    let back = chosen.len().checked_sub(1).map(|fewer| show(chosen.first(fewer)));
    let forward =
        (prepared.borrow().len() > chosen.len()).then(|| show(prepared.borrow().first(chosen.len() + 1)));
    let only_step = match &offers[..] {
        [only] if is_current => Some(show(only.leads_to.clone())),
        _ => None,
    };
    let to_the_choice = (!offers.is_empty()).then(|| Callback::from(|()| browser::focus_on(".move")));
    let next_event = forward.clone().or(only_step.clone()).or(to_the_choice);

    let pressed = use_kept_focus(&list, is_current);
    let sides = lanes.map_or(0, |lanes| lanes.lanes.len());
    let button = |offer: &Offer| {
        let (take, pressed) = (show(offer.leads_to.clone()), pressed.clone());
        let onclick = move |_| {
            if is_current {
                pressed.emit(());
                take.emit(());
            }
        };
        let names = &offer.takers;
        html! {
            <li>
                <button class="move" aria-disabled={(!is_current).then_some("true")} {onclick}>
                    {offer.face.clone()}
                    if names.len() < sides { <span class="muted">{format!(" only {}", names.join(", "))}</span> }
                </button>
            </li>
        }
    };
    let dimming = (!is_current).then_some("stale");
    // The source's own lane is always there, so it gives the width.
    let measured = |language| if language == app.language { first_lane.clone() } else { NodeRef::default() };
    html! {
        <>
            <Controls {restart} {back} {forward} {next_event} {only_step} />
            if chosen.len() > 0 {
                <div class="toolbar run">
                    <div class="so-far scrolls" tabindex="0">
                        <TraceView events={chosen.events.clone()} end={chosen.end} label="Events chosen" />
                    </div>
                </div>
            }
            <div class={classes!("toolbar", dimming)} ref={list} tabindex="-1">
                <h2 class="caption" id="next-steps">{"Next steps"}</h2>
                <ul class="moves across" data-once="" aria-labelledby="next-steps">{for offers.iter().map(button)}</ul>
                if let Some(fitting) = lanes.and_then(|lanes| fitting_part(lanes, &chosen)).filter(|_| is_current) {
                    <span role="alert">{"This run does not fit the text any more: no side can take all of it."}</span>
                    <button onclick={show(fitting).reform(drop)}>{"Go on from where it fits"}</button>
                } else if lanes.is_some() && offers.is_empty() { <span class="muted" role="status">{"None: the run is over."}</span> }
            </div>
            <TaskStatus task={answer.task.clone()} />
            <div class={classes!("columns", "lanes", dimming)}>
                if is_beside {
                    {side(&app, "Left", 0, lanes, &chosen, first_lane.clone())}
                    {side(&app, "Right", 1, lanes, &chosen, NodeRef::default())}
                } else {
                    for language in [app.language].into_iter().chain(encodings) {
                        {column(&app, language, lanes, &chosen, measured(language))}
                    }
                }
            </div>
        </>
    }
}

/// Makes the scene's run that of its subject's lane, so that the graph and the exports show it too.
#[hook]
fn use_followed(app: &App, lanes: Option<&Lanes>) {
    let running = app.scene.subject().runs_in();
    let lane = lanes.and_then(|lanes| lanes.lanes.iter().find(|lane| lane.language == running));
    let unfollowed = lane.map(|lane| lane.run.steps.clone()).filter(|steps| *steps != app.scene.steps);
    let app = app.dispatcher();
    use_effect_with(unfollowed, move |steps| {
        if let Some(steps) = steps {
            app.dispatch(Action::FollowLockstep(steps.clone()));
        }
    });
}

fn column(app: &App, language: Language, lanes: Option<&Lanes>, chosen: &Chosen, node: NodeRef) -> Html {
    let running = lanes.and_then(|lanes| lanes.lanes.iter().find(|lane| lane.language == language));
    let running = running.zip(lanes.and_then(|lanes| lanes.lanes.first()));
    let missing = lanes.and_then(|lanes| lanes.missing.iter().find(|(other, _)| *other == language));
    html! {
        <section class="column fillable" aria-label={language.title()} key={language.name()} ref={node}>
            <header>
                <h2>{language.title()}</h2>
                if let Some((lane, process)) = running { {Standing::of(lane, process).badge()} }
                <span class="push"><FillButton what="this side" /></span>
            </header>
            if let Some((lane, process)) = running { {lane::view(app, lane, process, chosen)} }
            if let Some((_, why)) = missing { <TaskStatus task={Task::Rejected(Rc::new(why.clone()))} /> }
        </section>
    }
}

/// One side of the comparison. The left is the reference.
fn side(
    app: &App,
    title: &'static str,
    at: usize,
    lanes: Option<&Lanes>,
    chosen: &Chosen,
    node: NodeRef,
) -> Html {
    let running = lanes.and_then(|lanes| lanes.lanes.get(at).zip(lanes.lanes.first()));
    html! {
        <section class="column fillable" aria-label={title} ref={node}>
            <header>
                <h2>{title}</h2>
                if let Some((lane, left)) = running {
                    <span class="muted">{lane.language.title()}</span>
                    if at > 0 { {Standing::of(lane, left).badge()} }
                }
                <span class="push"><FillButton what="this side" /></span>
            </header>
            if let Some((lane, left)) = running { {lane::view(app, lane, left, chosen)} }
        </section>
    }
}
