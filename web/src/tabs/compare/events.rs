//! Renaming and hiding, which bring the events of the two sides into one alphabet.

use crate::state::{Action, Dispatch, use_app};
use crate::widgets::{Select, breakable, plural, prose};
use amends_core::unstable::{Advice, EventMap};
use std::rc::Rc;
use yew::prelude::*;

/// The value of the choice "a silent step". No event has an empty name.
const SILENT: &str = "";

#[derive(PartialEq, Properties)]
pub struct EventsProps {
    pub advice: Rc<Advice>,
}

/// The rules that are in force, and a line that adds one.
#[component]
pub fn EventRules(EventsProps { advice }: &EventsProps) -> Html {
    let app = use_app();
    let map = &app.scene.event_map;
    let count = map.renamed.len() + map.hidden.len();
    let without = |event: &str| app.does(Action::MapEvents(map.without(event)));
    let rule = |(event, becomes): (&String, Option<&String>)| {
        html! {
            <li class="row">
                {rule(event, becomes)}
                if advice.unknown.contains(event) { <span class="muted">{"matches no event"}</span> }
                <button class="quiet" aria-label={format!("Remove the rule for {event}")} onclick={without(event)}>{"✕"}</button>
            </li>
        }
    };
    html! {
        <details class="aside">
            <summary>
                {"Rename or hide events"}
                if count > 0 { <strong>{format!(" ({} in force)", plural(count, "rule"))}</strong> }
            </summary>
            <div class="stack">
                if count > 0 { <ul class="event-rules" aria-label="Rules for events">{for rules(map).map(rule)}</ul> }
                <NewRule advice={advice.clone()} />
                <p class="muted">{"An event of the right can take a name of the left. A hidden event is a silent step on both sides."}</p>
            </div>
        </details>
    }
}

#[component]
fn NewRule(EventsProps { advice }: &EventsProps) -> Html {
    let app = use_app();
    let picked = use_state(String::new);
    let target = use_state(String::new);
    let map = &app.scene.event_map;
    let [left, right] = &advice.events;
    let mut events: Vec<&String> =
        right.iter().chain(left.iter().filter(|event| !right.contains(event))).collect();
    events.retain(|event| rules(map).all(|(ruled, _)| ruled != *event));
    let Some(&event) = events.iter().find(|event| ***event == *picked).or(events.first()) else {
        return Html::default();
    };
    let names = left.iter().filter(|name| right.contains(event) && *name != event);
    let becomes = names.clone().find(|name| **name == *target);
    let named = |name: &String| (name.clone(), name.clone());
    let targets: Vec<_> =
        [(SILENT.into(), "a silent step".into())].into_iter().chain(names.map(named)).collect();
    let mut extended = map.clone();
    match becomes {
        Some(name) => extended.renamed.push((event.clone(), name.clone())),
        None => extended.hidden.push(event.clone()),
    }
    html! {
        <div class="row new-rule">
            <Select label="Event" options={events.into_iter().map(named).collect::<Vec<_>>()} chosen={event.clone()}
                on_choose={move |event| picked.set(event)} />
            <span>{"becomes"}</span>
            <Select label="What it becomes" options={targets} chosen={becomes.cloned().unwrap_or_default()}
                on_choose={move |name| target.set(name)} />
            <button onclick={app.does(Action::MapEvents(extended))}>{"Add the rule"}</button>
        </div>
    }
}

/// After a no, the rules that would give the two sides the same events.
#[component]
pub fn Suggestion(EventsProps { advice }: &EventsProps) -> Html {
    let app = use_app();
    let Some(suggested) = &advice.suggestion else { return Html::default() };
    let is_new = |(event, _): &(&String, _)| rules(&app.scene.event_map).all(|(ruled, _)| ruled != *event);
    html! {
        <details class="aside" open={suggested.renamed.len() > 1 && app.scene.event_map.is_empty()}>
            <summary>{"Give both sides the same events"}</summary>
            <div class="stack" role="group" aria-label="Suggested rules">
                <p class="muted">{prose("If the names of events are not the difference that you are after, these rules remove it.")}</p>
                <ul class="event-rules">
                    for (event, becomes) in rules(suggested).filter(is_new) { <li class="row">{rule(event, becomes)}</li> }
                </ul>
                <div class="row"><button onclick={app.does(Action::MapEvents(suggested.clone()))}>{"Apply these rules"}</button></div>
            </div>
        </details>
    }
}

/// Each event with its new name, or with none if it is hidden.
fn rules(map: &EventMap) -> impl Iterator<Item = (&String, Option<&String>)> {
    let renamed = map.renamed.iter().map(|(old, new)| (old, Some(new)));
    renamed.chain(map.hidden.iter().map(|event| (event, None)))
}

fn rule(event: &str, becomes: Option<&String>) -> Html {
    html! {
        <>
            <span class="chip">{breakable(event)}</span>
            if let Some(name) = becomes {
                <span>{" becomes "}</span><span class="chip">{breakable(name)}</span>
            } else {
                <span>{" is hidden"}</span>
            }
        </>
    }
}
