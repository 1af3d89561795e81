//! The state that the run has come to, and the ways to others, for the keyboard as well.

use crate::state::{Action, Dispatch, use_app};
use crate::widgets::{EndingBadge, Select, Term, TraceView, use_columns, when};
use crate::worker::use_answer;
use amends_core::api::{Graphed, Part, Reference, Step, Tab, Way};
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct CurrentStateProps {
    pub graphed: Rc<Graphed>,
    /// Takes the run on to a state.
    pub on_way: Callback<Way>,
    /// Replaces the run by a shortest one to a state.
    pub on_shortest_way: Callback<Way>,
}

#[component]
pub fn CurrentState(CurrentStateProps { graphed, on_way, on_shortest_way }: &CurrentStateProps) -> Html {
    let (app, pane) = (use_app(), use_node_ref());
    let width = use_columns(&pane);
    let answer = use_answer(width.map(|width| {
        let mut question = Step::new(app.scene.subject(), app.scene.steps.clone());
        (question.notation, question.width) = (app.scene.notation, width);
        question
    }));
    let option = |part: &Part| match part.refers {
        Some(Reference::State(state)) => Some((state.to_string(), part.hint.clone())),
        _ => None,
    };
    let options: Vec<_> = graphed.drawing.parts.iter().filter_map(option).collect();
    let chosen = graphed.current.map(|current| current.to_string()).unwrap_or_default();
    let on_choose = {
        let graphed = graphed.clone();
        when(on_way, move |state: String| graphed.ways.get(state.parse::<usize>().ok()?).cloned())
    };
    let take = |way: &Way| {
        let way = way.clone();
        on_shortest_way.reform(move |_: MouseEvent| way.clone())
    };
    let here = graphed.current.and_then(|current| graphed.ways.get(current as usize));
    let shortcut = here.filter(|way| matches!(way, Way::Steps(steps) if steps.len() < app.scene.steps.len()));
    html! {
        <div class="graph-state" ref={pane}>
            <div class="toolbar">
                <Select label="Current state" {options} {chosen} {on_choose} />
                <button onclick={app.does(Action::ShowTab(Tab::Step))}>{"Step from here"}</button>
            </div>
            if let Some(run) = &answer.last {
                <div class={classes!("so-far", "scrolls", answer.dimming())} tabindex="0">
                    if run.steps.is_empty() && run.end.is_none() {
                        <p class="muted">{"This is the start. Click a state to take the run there."}</p>
                    } else {
                        <TraceView events={run.history.iter().filter_map(|step| step.event.clone()).collect::<Vec<_>>()}
                            end={run.end} />
                    }
                </div>
                <Term printed={Rc::new(run.term.clone())} label="Current term" class={classes!(answer.dimming())} />
            }
            if shortcut.is_some() || !graphed.endings.is_empty() {
                <div class="toolbar ways" role="group" aria-label="Take a shortest run to">
                    <span class="caption">{"Take a shortest run to"}</span>
                    for (end, way) in &graphed.endings {
                        <button class="way" onclick={take(way)}><EndingBadge end={*end} /></button>
                    }
                    if let Some(way) = shortcut { <button onclick={take(way)}>{"this state"}</button> }
                </div>
            }
        </div>
    }
}
