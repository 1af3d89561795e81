//! What an answer has left out: one line, which unfolds.

use super::{LineLink, plural, prose};
use crate::state::{Action, App, Dispatch, use_app};
use amends_core::api::{Note, Options, Side, Tab};
use amends_core::unstable::{Assumption, AssumptionKind};
use yew::prelude::*;

/// More places than this are counted, but not listed.
const LISTED: usize = 8;

#[derive(PartialEq, Properties)]
pub struct AssumesProps {
    pub assumes: Vec<Assumption>,
}

#[component]
pub fn Assumes(AssumesProps { assumes }: &AssumesProps) -> Html {
    let app = use_app();
    let mut line: Vec<&str> = Vec::new();
    for assumption in assumes {
        if !line.contains(&assumption.message.as_str()) {
            line.push(&assumption.message);
        }
    }
    html! {
        if !assumes.is_empty() {
            <details class="assumes">
                <summary>{"Assumes: "}{line.join("; ")}</summary>
                <ul aria-label="Assumptions">{for assumes.iter().map(|assumption| item(&app, assumption))}</ul>
            </details>
        }
    }
}

fn item(app: &App, assumption: &Assumption) -> Html {
    let Assumption { kind, message, detail, places, side, .. } = assumption;
    let place = |note: &Note| match side {
        Some(Side::Right) => {
            html! { <li>{format!("Line {} on the right: ", note.line)}{prose(&note.message)}</li> }
        }
        Some(Side::Left) | None => {
            html! { <li><LineLink span={note.span} line={note.line} />{": "}{prose(&note.message)}</li> }
        }
    };
    html! {
        <li>
            <p>
                <b>{message}{"."}</b>{" "}{prose(detail)}{" "}
                if let Some((label, action)) = remedy(app, *kind) {
                    <button class="link" onclick={app.does(action)}>{label}</button>
                }
            </p>
            <ul class="places">
                {for places.iter().take(LISTED).map(place)}
                if places.len() > LISTED { <li>{format!("and {}", plural(places.len() - LISTED, "other"))}</li> }
            </ul>
        </li>
    }
}

/// The way to do without an assumption, where one press is enough.
fn remedy(app: &App, kind: AssumptionKind) -> Option<(String, Action)> {
    let mut options = app.scene.options;
    match kind {
        AssumptionKind::PartnersNeverFail => {
            options.partner_faults = true;
            Some(("Let partners fail".into(), Action::SetOptions(options)))
        }
        AssumptionKind::Bound if options.bound < Options::MAX_BOUND => {
            options.bound += 1;
            Some((
                format!("Explore {}", plural(options.bound as usize, "round")),
                Action::SetOptions(options),
            ))
        }
        AssumptionKind::UnknownConditions | AssumptionKind::DataFaults if app.language.abilities().data => {
            Some(("Run it with data".into(), Action::ShowTab(Tab::Data)))
        }
        AssumptionKind::OneWay | AssumptionKind::FaultTypes if app.language.abilities().data => {
            Some(("Add a WSDL file".into(), Action::ShowTab(Tab::Data)))
        }
        AssumptionKind::Bound
        | AssumptionKind::UnknownConditions
        | AssumptionKind::DataFaults
        | AssumptionKind::OneWay
        | AssumptionKind::FaultTypes
        | AssumptionKind::Opaque
        | AssumptionKind::Outcomes
        | AssumptionKind::OneFailure
        | AssumptionKind::Combinations
        | AssumptionKind::NotCompared
        | AssumptionKind::Definition => None,
    }
}
