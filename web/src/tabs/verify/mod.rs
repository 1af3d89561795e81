//! The Verify tab: the user's properties, and what is found with no formula.

mod findings;
mod property;
mod templates;

use crate::learn::NotationCard;
use crate::state::{Action, Dispatch, use_app};
use crate::widgets::{LineLink, ReplayButton, TraceView, prose, use_kept_focus};
use amends_core::api::Evidence;
use yew::prelude::*;

/// How many of the conditions that a run assumes are listed.
const ASSUMED: usize = 6;

#[component]
pub fn VerifyTab() -> Html {
    let (app, section) = (use_app(), use_node_ref());
    let formulas = &app.scene.formulas;
    // The pressed button goes with its property or its suggestion, so the keyboard goes on from the section.
    let keep_focus = use_kept_focus(&section, true);
    let on_add = app.on({
        let keep_focus = keep_focus.clone();
        move |addition| {
            keep_focus.emit(());
            addition
        }
    });
    let property = |(at, formula): (usize, &String)| {
        let keep_focus = keep_focus.clone();
        let on_remove = app.on(move |()| {
            keep_focus.emit(());
            Action::RemoveFormula(at)
        });
        html! {
            <property::Property number={at + 1} formula={formula.clone()} {on_remove}
                on_edit={app.on(move |formula| Action::EditFormula(at, formula))} />
        }
    };
    html! {
        <div class="columns verify">
            <section class="column" aria-label="Properties">
                <header><h2>{"Properties"}</h2><span class="muted">{"Checked again as you type."}</span></header>
                <div class="scrolls padded stack" tabindex="0">
                    if !formulas.is_empty() {
                        <ol class="stack">{for formulas.iter().enumerate().map(property)}</ol>
                    }
                    <div class="stack" ref={section} tabindex="-1"><templates::Templates {on_add} /></div>
                    <details>
                        <summary class="caption">{"How to write a formula"}</summary>
                        <div class="stack">
                            <NotationCard name="asctl" title="ASCTL" />
                            <NotationCard name="hml" title="Hennessy–Milner logic" />
                        </div>
                    </details>
                </div>
            </section>
            <findings::FindingList />
        </div>
    }
}

/// A run that shows a verdict or a finding, and the way to the stepper.
fn run(evidence: &Evidence, label: &'static str) -> Html {
    let Evidence { events, end, repeats_from, encoding, steps, precise_steps, assumes, .. } =
        evidence.clone();
    let precise = precise_steps.is_some();
    html! {
        <>
            <div class="shown-run">
                <TraceView events={evidence.labels()} {end} {repeats_from} {label} brief=true />
                <ReplayButton {events} {end} {encoding} steps={steps.or(precise_steps)} {precise} />
            </div>
            if !assumes.is_empty() {
                <ul class="assumed" aria-label="Conditions that the run assumes">
                    for note in assumes.iter().take(ASSUMED) {
                        <li>{"If "}{prose(&note.message)}{" ("}<LineLink span={note.span} line={note.line} />{")"}</li>
                    }
                    if assumes.len() > ASSUMED { <li>{format!("and {} more", assumes.len() - ASSUMED)}</li> }
                </ul>
            }
        </>
    }
}
