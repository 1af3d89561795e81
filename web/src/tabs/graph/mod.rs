//! The Graph tab: the states and steps, and the term of the state that is chosen.

mod current;
mod summary;

use crate::pictures::Canvas;
use crate::state::{Action, App, Dispatch, Notice, use_app};
use crate::widgets::{Choice, Switch, TaskStatus, awaiting_source, when};
use crate::worker::{ask, use_answer};
use amends_core::api::{Graph, Graphed, Reference, Replay, Replayed, View, Way};
use current::CurrentState;
use std::rc::Rc;
use summary::Summary;
use yew::prelude::*;

const VIEWS: [(View, &str); 4] = [
    (View::Steps, "Every step"),
    (View::Strong, "Merge strongly"),
    (View::Weak, "Merge weakly"),
    (View::Events, "Hide silent steps"),
];

#[component]
pub fn GraphTab() -> Html {
    let app = use_app();
    let settings = app.scene.graph;
    let mut question = Graph::new(app.scene.subject());
    (question.steps, question.settings) = (app.scene.steps.clone(), settings);
    let answer = use_answer(Some(question));
    let drawing =
        use_memo(answer.last.clone(), |last| last.as_ref().map(|last| Rc::new(last.drawing.clone())));

    let view = settings.view.or(answer.last.as_ref().map(|graphed| graphed.view));
    let on_choose = app.on(move |view| {
        let mut settings = settings;
        settings.view = view;
        Action::SetGraph(settings)
    });
    let on_whole = app.on(move |whole| {
        let mut settings = settings;
        settings.whole = whole;
        Action::SetGraph(settings)
    });
    // The ways of an older answer may belong to another text.
    let on_way = if answer.fresh().is_some() { follow(&app) } else { Callback::noop() };
    let picked = |graphed: Rc<Graphed>| {
        when(&on_way, move |reference| match reference {
            Reference::State(state) => graphed.ways.get(state as usize).cloned(),
            _ => None,
        })
    };
    html! {
        <>
            <div class="toolbar">
                <Choice<Option<View>> label="View" options={VIEWS.map(|(view, name)| (Some(view), name)).to_vec()}
                    chosen={view} {on_choose} />
                <Switch label="Whole graph" on={settings.whole} on_change={on_whole}
                    title="Search every state, and draw them all if there are at most 1,000." />
                <TaskStatus task={answer.task.clone()} />
            </div>
            if let Some((graphed, drawing)) = answer.last.clone().zip(Option::clone(&drawing)) {
                <div class="graph">
                    <div class={classes!("graph-picture", answer.dimming())}>
                        <Summary graphed={&graphed} is_searched={settings.whole} />
                        <Canvas {drawing} class="fills" on_pick={picked(graphed.clone())} />
                    </div>
                    <CurrentState {graphed} {on_way} />
                </div>
            } else {
                {awaiting_source("The graph", &answer.task)}
            }
        </>
    }
}

/// Takes the stepper along a way.
fn follow(app: &App) -> Callback<Way> {
    let (scene, app) = (app.scene.clone(), app.dispatcher());
    Callback::from(move |way| match way {
        Way::Steps(steps) => app.dispatch(Action::SetSteps(steps)),
        Way::Trace(events, end) => {
            let (app, scene) = (app.clone(), scene.clone());
            ask(Replay::new(scene.subject(), events, end), move |replayed| {
                app.dispatch(match replayed {
                    Ok(Replayed { steps, complete: true, .. }) => {
                        Action::if_still(&scene, Action::SetSteps(steps))
                    }
                    _ => Action::Notify(Notice::warning(
                        "The search for a run to that state stopped at a limit.",
                    )),
                });
            });
        }
    })
}
