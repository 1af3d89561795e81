//! The Graph tab: the states and steps, and the term of the state that is chosen.

mod current;
mod summary;

use super::SubjectChoice;
use crate::pictures::Canvas;
use crate::state::stage::{Cue, use_stage};
use crate::state::{Action, App, Dispatch, Notice, use_app};
use crate::widgets::{Select, Switch, TaskStatus, awaiting_source, use_frame, when};
use crate::worker::{Task, ask, use_answer};
use amends_core::api::{Graph, GraphSettings, Graphed, Reference, View, Way};
use amends_core::unstable::Visit;
use current::CurrentState;
use std::rc::Rc;
use summary::Summary;
use yew::prelude::*;

const VIEWS: [(Option<View>, &str); 5] = [
    (None, "Easiest to read"),
    (Some(View::Steps), "Every step"),
    (Some(View::Strong), "Merge strongly"),
    (Some(View::Weak), "Merge weakly"),
    (Some(View::Events), "Hide silent steps"),
];

#[component]
pub fn GraphTab() -> Html {
    let (app, stage) = (use_app(), use_stage());
    let pane = use_node_ref();
    let settings = app.scene.graph;
    let mut question = Graph::new(app.scene.subject());
    question.steps = app.scene.steps.clone();
    question.settings = settings;
    question.frame = use_frame(&pane);
    question.terms = settings.terms.then_some(app.scene.notation);
    let answer = use_answer(question.frame.map(|_| question.clone()));
    let drawing =
        use_memo(answer.last.clone(), |last| last.as_ref().map(|last| Rc::new(last.drawing.clone())));
    let for_a_file =
        use_memo(answer.last.clone(), |last| last.as_ref().map(|last| Rc::new(last.standing_alone())));

    // The ways of an older answer may belong to another text.
    let visit = |graph: Graph| match answer.fresh() {
        Some(_) => {
            let stage = stage.dispatcher();
            visitor(&app, graph).reform(move |way| {
                stage.dispatch(Cue::Play(false));
                way
            })
        }
        None => Callback::noop(),
    };
    let on_way = visit(question.clone());
    question.steps.clear();
    let on_shortest_way = visit(question);
    let picked = |graphed: Rc<Graphed>| {
        when(&on_way, move |reference| match reference {
            Reference::State(state) => graphed.ways.get(state as usize).cloned(),
            _ => None,
        })
    };
    let shown = answer.last.clone().zip(Option::clone(&drawing));
    html! {
        <>
            <div class="toolbar">
                <SubjectChoice />
                {controls(&app, answer.last.as_deref())}
                <TaskStatus task={answer.task.clone()} />
            </div>
            <div class="graph">
                <div class={classes!("graph-picture", shown.as_ref().and(answer.dimming()))}>
                    <div class="graph-frame fillable" ref={pane}>
                        if let Some((graphed, drawing)) = shown.clone() {
                            <Canvas {drawing} for_a_file={Option::clone(&for_a_file)} class="fills" on_pick={picked(graphed)} />
                        } else if matches!(answer.task, Task::Working(Some(_), _)) && settings.view != Some(View::Steps) {
                            {shortcut(&app)}
                        } else {
                            {awaiting_source("The graph", &answer.task)}
                        }
                    </div>
                    if let Some((graphed, _)) = &shown { <Summary {graphed} is_searched={settings.whole} /> }
                </div>
                if let Some((graphed, _)) = shown { <CurrentState {graphed} on_way={&on_way} {on_shortest_way} /> }
            </div>
        </>
    }
}

/// A view that merges or hides steps needs a long search, which the first states do not.
fn shortcut(app: &App) -> Html {
    let mut settings = app.scene.graph;
    settings.view = Some(View::Steps);
    settings.whole = false;
    html! {
        <p class="empty">
            {"This view needs a search of the whole graph. "}
            <button class="link" onclick={app.does(Action::SetGraph(settings))}>{"Draw the first steps now"}</button>
        </p>
    }
}

/// Each switch is there only where it would change something.
fn controls(app: &App, graphed: Option<&Graphed>) -> Html {
    let settings = app.scene.graph;
    let set = |change: fn(&mut GraphSettings, bool)| {
        app.on(move |on| {
            let mut settings = settings;
            change(&mut settings, on);
            Action::SetGraph(settings)
        })
    };
    let on_view = app.on(move |title: String| {
        let mut settings = settings;
        settings.view = VIEWS.iter().find(|(_, named)| *named == title).and_then(|&(view, _)| view);
        Action::SetGraph(settings)
    });
    let options = VIEWS.map(|(_, title)| (title.to_owned(), title.to_owned())).to_vec();
    let chosen = VIEWS.iter().find(|(view, _)| *view == settings.view).map_or("", |&(_, title)| title);
    let is_partial = graphed.is_some_and(|graphed| graphed.limit.is_some() || summary::is_excerpt(graphed));
    let has_terms = graphed.is_some_and(|graphed| graphed.view != View::Events && graphed.is_labelled);
    html! {
        <>
            <Select label="View" {options} {chosen} on_choose={on_view} />
            if has_terms {
                <Switch label="Terms" on={settings.terms} on_change={set(|settings, on| settings.terms = on)}
                    title="Write each state's term in it." />
            }
            if is_partial || settings.whole {
                <Switch label="Whole graph" on={settings.whole} on_change={set(|settings, on| settings.whole = on)}
                    title="Search every state, and draw them all if there are at most 1,000." />
            }
        </>
    }
}

/// Takes the run that is marked in this graph on to a state.
fn visitor(app: &App, graph: Graph) -> Callback<Way> {
    let (scene, app) = (app.scene.clone(), app.dispatcher());
    Callback::from(move |to| {
        let (app, scene) = (app.clone(), scene.clone());
        ask(Visit { graph: graph.clone(), to }, move |visited| {
            app.dispatch(match visited {
                Ok(steps) => Action::if_still(&scene, Action::SetSteps(steps)),
                Err(why) => Action::Notify(Notice::warning(format!("The run stays where it is: {why}."))),
            });
        });
    })
}
