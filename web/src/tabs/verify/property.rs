//! One property, with its verdict and the run that shows it.

use crate::state::{Tone, use_app};
use crate::tabs::compare::Playable;
use crate::widgets::{Assumes, Badge, Limited, Notes, TaskStatus, prose, typed, unfinished, up_to};
use crate::worker::{Task, use_answer};
use amends_core::api::{Input, Template, Verified, Verify};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct PropertyProps {
    pub number: usize,
    pub formula: String,
    pub on_edit: Callback<String>,
    pub on_remove: Callback<()>,
}

#[component]
pub fn Property(PropertyProps { number, formula, on_edit, on_remove }: &PropertyProps) -> Html {
    let app = use_app();
    let is_blank = formula.trim().is_empty();
    let mut verify = Verify::new(app.scene.subject(), formula);
    verify.or_source = true;
    let answer = use_answer((!is_blank).then_some(verify));
    // A broken source leaves the last verdict, dimmed. A broken formula never had one.
    let is_refused =
        answer.rejection().is_some_and(|why| why.diagnostics.iter().any(|it| it.input != Input::Source));
    let verified = answer.recent().filter(|_| !is_blank && !is_refused);
    let badge = match (verified, &answer.task) {
        _ if is_refused => html! { <Badge tone={Tone::Warn} text="not checked" /> },
        (Some(verified), _) => html! { <span class={answer.dimming()}>{badge(verified)}</span> },
        (None, Task::Working(..)) => unfinished(&answer.task),
        (None, _) => html! { <Badge tone={Tone::Neutral} text="not checked" /> },
    };
    let sentence = Template::of_formula(formula).map(|template| super::templates::sentence(&template));
    let label = format!("Property {number}");
    html! {
        <li>
            <div class="card property" role="group" aria-label={label.clone()}>
                <div class="claim">
                    <p><span role="status">{badge}</span>{" "}{sentence.unwrap_or_default()}</p>
                    <button class="quiet" aria-label={format!("Remove property {number}")} onclick={on_remove.reform(drop)}>{"✕"}</button>
                </div>
                <input class="formula" aria-label={format!("Formula {number}")} value={formula.clone()} spellcheck="false"
                    autocapitalize="off" oninput={on_edit.reform(|event: InputEvent| typed(&event))} />
                <TaskStatus task={answer.task.clone()} />
                if let Some(verified) = verified {
                    <div class={classes!("reasons", answer.dimming())}>{reasons(verified)}</div>
                    if let Some(holds) = verified.holds.filter(|_| verified.has_game) {
                        <Playable formula={formula.clone()} {holds} />
                    }
                }
            </div>
        </li>
    }
}

fn badge(&Verified { holds, bound, .. }: &Verified) -> Html {
    match holds {
        Some(true) => html! { <Badge tone={Tone::Good} text={format!("holds{}", up_to(bound))} /> },
        Some(false) => html! { <Badge tone={Tone::Bad} text={format!("does not hold{}", up_to(bound))} /> },
        None => html! { <Badge tone={Tone::Neutral} text="unknown" /> },
    }
}

fn reasons(Verified { holds, witness, remarks, notes, limit, assumes, .. }: &Verified) -> Html {
    let label = if *holds == Some(true) { "A run that shows it" } else { "A run that breaks it" };
    html! {
        <>
            if let Some(witness) = witness {
                <p class="caption" aria-hidden="true">{label}</p>
                {super::run(witness, label)}
            }
            for remark in remarks { <p class="callout warn">{"Note that "}{prose(remark)}{"."}</p> }
            if let Some(limit) = *limit { <p class="callout neutral"><Limited {limit} /></p> }
            if holds.is_some() { <Assumes assumes={assumes.clone()} /> }
            <Notes notes={notes.clone()} about=" on the encoding that was checked" />
        </>
    }
}
