//! The run as a reduction sequence, P₀ → P₁ → …, up to the arrow into the current term.

use super::words::{is_silent, label, rule_view};
use crate::state::{Action, Dispatch, use_app};
use crate::widgets::{InlineTerm, plural, prose};
use crate::worker::use_answer;
use amends_core::api::{Move, Printed, Step, Stepped};
use amends_core::unstable::Past;
use std::rc::Rc;
use yew::prelude::*;

/// The name of the state after so many steps.
pub fn state_name(steps: usize) -> Html {
    html! { <span class="state-name"><i>{"P"}</i><sub>{steps}</sub></span> }
}

#[derive(PartialEq, Properties)]
pub struct SequenceProps {
    /// What the run answers, if it is the scene's own.
    pub question: Option<Step>,
    pub run: Rc<Stepped>,
}

#[component]
pub fn Sequence(SequenceProps { question, run }: &SequenceProps) -> Html {
    let app = use_app();
    let past = use_answer(question.clone().filter(|_| !run.steps.is_empty()).map(Past));
    // The terms and the steps come in two answers, and are shown only as a pair.
    let shown = use_mut_ref(|| None);
    if let Some(terms) = past.fresh() {
        shown.replace(Some((run.clone(), terms.clone())));
    } else if run.steps.is_empty() {
        shown.replace(None);
    }
    let Some((run, terms)) = shown.borrow().clone() else {
        return html! { if !run.opening_laws.is_empty() { <p class="opening">{opening(&run.opening_laws)}</p> } };
    };

    let first = run.history.len().saturating_sub(terms.len());
    let entry = |(index, (step, term)): (usize, (&Move, &Printed))| {
        let there = Action::SetSteps(run.steps[..index].to_vec());
        html! {
            <li>
                <button class="quiet state" title="Return to this state" onclick={app.does(there)}>{state_name(index)}</button>
                <InlineTerm printed={term.clone()} />
                {arrow(step)}
            </li>
        }
    };
    html! {
        <div class="sequence so-far scrolls">
            <ol aria-label="Reduction sequence">
                if first > 0 { <li class="muted earlier">{format!("{} …", plural(first, "earlier step"))}</li> }
                if first == 0 && !run.opening_laws.is_empty() { <li class="earlier">{opening(&run.opening_laws)}</li> }
                {for (first..).zip(run.history[first..].iter().zip(terms.iter())).map(entry)}
            </ol>
        </div>
    }
}

/// A term is brought into its normal form before its first step.
fn opening(acted: &[String]) -> Html {
    html! { <><span class="muted">{"Before the first step, the term as written: "}</span>{laws(acted)}</> }
}

fn arrow(step: &Move) -> Html {
    html! {
        <>
            <span class={classes!("arrow", step.is_turn.then_some("turn"))} aria-hidden="true">{"↓"}</span>
            <p class="reason">
                {rule_view(step)}
                if !is_silent(step) { <span class="chip">{label(step)}</span>{" "} }
                if let Some(meaning) = &step.meaning { <span class="muted">{prose(meaning)}</span> }
                {laws(&step.laws)}
            </p>
        </>
    }
}

/// The laws of structural congruence that acted.
pub fn laws(laws: &[String]) -> Html {
    html! { if !laws.is_empty() { <span class="laws">{format!("≡ {}", laws.join(", "))}</span> } }
}
