//! The Compare tab: is the source the same as a second term?

mod game;
mod second;
mod verdict;

pub use verdict::Simulation;

use crate::state::{Action, Dispatch, use_app};
use crate::widgets::{InlineTerm, Select, prose};
use amends_core::api::{Language, Printed, Relation};
use yew::prelude::*;

#[component]
pub fn CompareTab() -> Html {
    let app = use_app();
    let compare = app.scene.comparison();
    let (by, languages) = (compare.by, [compare.left.runs_in(), compare.right.runs_in()]);
    let is_blank = compare.right.text.trim().is_empty();
    html! {
        <div class="compare scrolls" tabindex="0" role="group" aria-label="Comparison">
            <second::Second />
            <div class="stack padded">
                <div class="relation">
                    <RelationPicker chosen={by} languages={if is_blank { [languages[0]; 2] } else { languages }} />
                    <p class="muted"><b>{"What it asks: "}</b>{prose(by.about())}</p>
                </div>
                if is_blank {
                    <p class="empty">
                        {"Type a second term to compare the source with, in any language, or "}
                        <button class="link" onclick={app.does(Action::EditSecond(app.scene.source.clone()))}>
                            {"start from a copy of the source"}
                        </button>
                        {"."}
                    </p>
                } else {
                    <verdict::Verdict {compare} />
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
    let mut offered = Relation::ALL.to_vec();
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
