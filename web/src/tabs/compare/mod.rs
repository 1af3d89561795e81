//! The Compare tab: is the source the same as a second term?

mod caveats;
mod dispute;
mod events;
mod game;
mod law;
mod second;
mod turn;
mod verdict;

pub use dispute::Playable;
pub use verdict::Simulation;

use super::PreciseSwitch;
use crate::state::{Action, Dispatch, use_app};
use crate::widgets::{InlineTerm, Select, prose};
use crate::worker::use_answer;
use amends_core::api::{Language, Printed, Relation};
use amends_core::unstable::Advise;
use yew::prelude::*;

/// The relations of every language, from the finest to the coarsest.
const GENERAL: [Relation; 8] = [
    Relation::Strong,
    Relation::Branching,
    Relation::Weak,
    Relation::Simulation,
    Relation::WeakSimulation,
    Relation::Traces,
    Relation::Prefixes,
    Relation::Refines,
];

#[component]
pub fn CompareTab() -> Html {
    let app = use_app();
    let compare = app.scene.comparison();
    let (by, languages) = (compare.by, [compare.left.runs_in(), compare.right.runs_in()]);
    let is_blank = compare.right.text.trim().is_empty();
    let law = app.scene.stated_law();
    let advice = use_answer((!is_blank && law.is_none()).then(|| Advise { compare: compare.clone() }));
    let variables = advice.last.as_ref().filter(|_| !is_blank).map(|advice| advice.variables.clone());
    let has_events = !is_blank && by.is_general();
    html! {
        <div class="compare scrolls" tabindex="0" role="group" aria-label="Comparison">
            <second::Second />
            <div class="stack padded">
                <div class="relation">
                    <div class="row">
                        <RelationPicker chosen={by} languages={if is_blank { [languages[0]; 2] } else { languages }} />
                        if app.scene.by_control_flow { <PreciseSwitch /> }
                    </div>
                    <p class="muted">{prose(by.about())}</p>
                    <div class="relation-tools">
                        if let Some(advice) = advice.last.clone().filter(|_| has_events && law.is_none()) {
                            <events::EventRules {advice} />
                        }
                        if !is_blank && law.is_none() && by.compares_events() {
                            <button class="link" onclick={app.does(Action::ShowSides(Vec::new(), None))}>
                                {"Step both in lockstep"}
                            </button>
                        }
                    </div>
                    <law::LawSwitch variables={variables.unwrap_or_default()} />
                </div>
                if is_blank {
                    <p class="empty">
                        {"Type a second term to compare the source with, in any language, or "}
                        <button class="link" onclick={app.does(Action::EditSecond(app.scene.source.clone()))}>
                            {"start from a copy of the source"}
                        </button>
                        {"."}
                    </p>
                } else if let Some(law) = law {
                    <law::LawVerdict {law} />
                } else {
                    <verdict::Verdict {compare} advice={advice.fresh().cloned()} />
                }
            </div>
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct RelationPickerProps {
    chosen: Relation,
    languages: [Language; 2],
}

#[component]
fn RelationPicker(&RelationPickerProps { chosen, languages }: &RelationPickerProps) -> Html {
    let app = use_app();
    let mut offered = GENERAL.to_vec();
    offered.extend(Relation::ALL.iter().filter(|relation| !GENERAL.contains(relation)));
    offered.retain(|relation| languages.iter().all(|&language| relation.applies_to(language)));
    offered.extend((!offered.contains(&chosen)).then_some(chosen));
    let options: Vec<_> = offered.iter().map(|relation| (relation.to_string(), relation.title())).collect();
    html! {
        <label class="field">
            <span class="caption">{"Relation"}</span>
            <Select label="Relation" {options} chosen={chosen.to_string()} on_choose={app.on(move |name: String| Action::SetRelation(name.parse().unwrap_or(chosen)))} />
        </label>
    }
}

/// A table with a column for each side.
fn sides(label: &'static str, rows: impl Iterator<Item = [Html; 2]>) -> Html {
    html! {
        <table class="sides" aria-label={label}>
            <thead><tr><th scope="col">{"Left"}</th><th scope="col">{"Right"}</th></tr></thead>
            <tbody>
                for [left, right] in rows {
                    <tr><td>{left}</td><td>{right}</td></tr>
                }
            </tbody>
        </table>
    }
}

fn term(printed: &Printed) -> Html {
    html! { <InlineTerm printed={printed.clone()} /> }
}
