//! The state that the run has come to, and the ways to others, for the keyboard as well.

use crate::state::{Action, Dispatch, use_app};
use crate::widgets::{EndingBadge, Term, TraceView, typed, use_columns, when};
use crate::worker::use_answer;
use amends_core::api::{Graphed, Part, Reference, Step, Tab, Way};
use std::rc::Rc;
use web_sys::HtmlSelectElement;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct CurrentStateProps {
    pub graphed: Rc<Graphed>,
    pub on_way: Callback<Way>,
}

#[component]
pub fn CurrentState(CurrentStateProps { graphed, on_way }: &CurrentStateProps) -> Html {
    let (app, pane, list) = (use_app(), use_node_ref(), use_node_ref());
    let width = use_columns(&pane);
    let answer = use_answer(width.map(|width| {
        let mut question = Step::new(app.scene.subject(), app.scene.steps.clone());
        (question.notation, question.width) = (app.scene.notation, width);
        question
    }));
    // Once the user has picked, a select no longer follows its options' attributes.
    use_effect_with((list.clone(), graphed.clone()), |(list, graphed)| {
        let position = graphed.current.map_or(-1, |current| current as i32);
        list.cast::<HtmlSelectElement>().inspect(|list| list.set_selected_index(position));
    });
    let option = |part: &Part| match part.refers {
        Some(Reference::State(state)) => {
            Some(html! { <option value={state.to_string()}>{&part.hint}</option> })
        }
        _ => None,
    };
    let onchange = {
        let graphed = graphed.clone();
        when(on_way, move |event: Event| graphed.ways.get(typed(&event).parse::<usize>().ok()?).cloned())
    };
    let take = |way: &Way| {
        let way = way.clone();
        on_way.reform(move |_: MouseEvent| way.clone())
    };
    let here = graphed.current.and_then(|current| graphed.ways.get(current as usize));
    let shortcut = here.filter(|way| matches!(way, Way::Steps(steps) if steps.len() < app.scene.steps.len()));
    html! {
        <div class="graph-state" ref={pane}>
            <div class="toolbar">
                <select ref={list} aria-label="Current state" {onchange}>
                    {for graphed.drawing.parts.iter().filter_map(option)}
                </select>
                <button onclick={app.does(Action::ShowTab(Tab::Step))}>{"Step from here"}</button>
            </div>
            if shortcut.is_some() || !graphed.endings.is_empty() {
                <div class="toolbar" role="group" aria-label="Shortest way to">
                    <span class="caption">{"Shortest way to"}</span>
                    for (end, way) in &graphed.endings {
                        <button class="way" onclick={take(way)}><EndingBadge end={*end} /></button>
                    }
                    if let Some(way) = shortcut { <button onclick={take(way)}>{"this state"}</button> }
                </div>
            }
            if let Some(run) = &answer.last {
                <div class={classes!("so-far", "scrolls", answer.dimming())} tabindex="0">
                    <TraceView events={run.history.iter().filter_map(|step| step.event.clone()).collect::<Vec<_>>()}
                        end={run.end} />
                </div>
                <Term printed={Rc::new(run.term.clone())} label="Current term" class={classes!(answer.dimming())} />
            }
        </div>
    }
}
