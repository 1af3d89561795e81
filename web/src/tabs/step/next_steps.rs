//! The steps that can be taken now, as buttons.

use super::words::{ending_in_words, is_silent, label, rule_view};
use crate::browser;
use crate::state::stage::{Cue, use_stage};
use crate::state::{Action, use_app};
use crate::widgets::{Limited, breakable, plural, prose, use_kept_focus};
use amends_core::api::{Move, Stepped};
use std::rc::Rc;
use web_sys::Element;
use yew::prelude::*;

/// Further steps are listed on request.
const LISTED: usize = 100;

#[derive(PartialEq, Properties)]
pub struct NextStepsProps {
    pub run: Rc<Stepped>,
    pub is_current: bool,
    /// Next event has stopped here, and waits for the user.
    pub awaits_choice: bool,
    pub focus: u32,
    pub on_focus: Callback<u32>,
}

#[component]
pub fn NextSteps(
    NextStepsProps { run, is_current, awaits_choice, focus, on_focus }: &NextStepsProps,
) -> Html {
    let (app, stage) = (use_app(), use_stage());
    let section = use_node_ref();
    let listed = use_state(|| LISTED);
    let pressed = use_kept_focus(&section, *is_current);
    let take = {
        let (app, run, is_current) = (app.dispatcher(), run.clone(), *is_current);
        Callback::from(move |index: u32| {
            if is_current {
                pressed.emit(());
                stage.dispatch(Cue::Play(false));
                app.dispatch(Action::SetSteps([&run.steps[..], &[index]].concat()));
            }
        })
    };
    let button = |(index, step): (u32, &Move)| {
        html! {
            <li>
                <button class={classes!("move", (index == *focus).then_some("in-focus"))}
                    onclick={take.reform(move |_| index)} aria-disabled={(!is_current).then_some("true")}
                    onmousemove={on_focus.reform(move |_| index)} onfocus={on_focus.reform(move |_| index)}>
                    if let Some(meaning) = &step.meaning { <span class="meaning">{prose(meaning)}</span>{" "} }
                    {rule_view(step)}
                    <span class={classes!("chip", is_silent(step).then_some("silent"))}>{breakable(label(step))}</span>
                </button>
            </li>
        }
    };
    html! {
        <div class="stack next" ref={section} tabindex="-1">
            <div class="row">
                <h2 class="caption" id="next-steps">{"Next steps"}</h2>
                <span class="prompt" role="status">if *awaits_choice { {"This is a choice: pick one."} }</span>
            </div>
            <ul class="moves" data-once="" aria-labelledby="next-steps" onkeydown={move_among_steps}>
                {for (0..).zip(&run.next).take(*listed).filter(|_| run.end.is_none()).map(button)}
            </ul>
            if run.next.len() > *listed {
                <button onclick={move |_| listed.set(*listed * 10)}>{format!("Show more of the {}", plural(run.next.len(), "step"))}</button>
            }
            if let Some(end) = run.end { <p role="status">{ending_in_words(end)}</p> }
            if let Some(limit) = run.limit { <p class="callout warn"><Limited {limit} /></p> }
        </div>
    }
}

/// Up and down choose among the steps. Left and right belong to the run.
fn move_among_steps(event: KeyboardEvent) {
    let key = event.key();
    let list = event.target_dyn_into::<Element>().and_then(|at| at.closest("ul").ok()?);
    let is_sideways = matches!(key.as_str(), "ArrowLeft" | "ArrowRight");
    if !is_sideways && list.is_some_and(|list| browser::rove(&list, "button", &key)) {
        event.prevent_default();
    }
}
