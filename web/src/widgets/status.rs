//! Verdicts, and how the work towards one stands.

use super::{ProblemList, grouped, is_lack, plural};
use crate::state::{Action, Dispatch, Tone, use_app};
use crate::worker::{Progress, Task};
use amends_core::api::{Input, Limit, Problem};
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct BadgeProps {
    pub tone: Tone,
    pub text: AttrValue,
    /// In place of the tone's own sign.
    #[prop_or_default]
    pub sign: Option<&'static str>,
    #[prop_or_default]
    pub title: Option<AttrValue>,
}

/// A verdict in a word or two, with a sign, so that its colour is never needed.
#[component]
pub fn Badge(BadgeProps { tone, text, sign, title }: &BadgeProps) -> Html {
    html! {
        <span class={classes!("badge", tone.class())} {title}>
            <span aria-hidden="true">{sign.unwrap_or(tone.sign())}{" "}</span><span>{text}</span>
        </span>
    }
}

/// The badge of a verdict that is on its way.
pub fn checking() -> Html {
    html! { <Badge tone={Tone::Neutral} sign="…" text="checking" /> }
}

/// The badge of a verdict that is on its way, or whose search the user has stopped.
pub fn unfinished(task: &Task) -> Html {
    match task {
        Task::Working(Some(Progress { paused: true, .. }), _) => {
            html! { <Badge tone={Tone::Neutral} sign="■" text="stopped" /> }
        }
        _ => checking(),
    }
}

#[derive(PartialEq, Properties)]
pub struct TaskStatusProps {
    pub task: Task,
}

/// The progress of a long search with Stop and Continue, or why there is no answer. It shows nothing for quick
/// work, and leaves the source's own errors to the list of problems.
#[component]
pub fn TaskStatus(TaskStatusProps { task }: &TaskStatusProps) -> Html {
    match task {
        Task::Idle | Task::Done | Task::Working(None, _) => Html::default(),
        &Task::Working(Some(Progress { states, paused }), ref pause) => html! {
            <div class="working row">
                if !paused { <span class="spinner" /> }
                <span>{if paused { "Stopped at " } else { "" }}{plural(states as usize, "state")}</span>
                <button onclick={pause.reform(move |_| !paused)}>{if paused { "Continue" } else { "Stop" }}</button>
            </div>
        },
        Task::Lost(retry) => html! {
            <p class="callout warn" role="alert">
                {"The worker stopped on this, perhaps for lack of memory. "}
                <button class="link" onclick={retry.reform(drop)}>{"Try again"}</button>
            </p>
        },
        Task::Rejected(rejection) => {
            let elsewhere = |problem: &&Problem| problem.input != Input::Source || is_lack(problem);
            let problems: Rc<[Problem]> = rejection.diagnostics.iter().filter(elsewhere).cloned().collect();
            html! { if !problems.is_empty() { <div class="callout neutral"><ProblemList {problems} /></div> } }
        }
    }
}

/// What stands in the place of a view that has never had a result, because the source has errors.
pub fn awaiting_source(what: &str, task: &Task) -> Html {
    let is_error = |problem: &Problem| problem.input == Input::Source && !is_lack(problem);
    html! {
        if matches!(task, Task::Rejected(why) if why.diagnostics.iter().any(is_error)) {
            <p class="empty">{format!("{what} will appear once the source has no errors.")}</p>
        }
    }
}

#[derive(PartialEq, Properties)]
pub struct LimitedProps {
    pub limit: Limit,
}

/// Says which limit left an answer unknown, and offers to raise it where that can be done.
#[component]
pub fn Limited(LimitedProps { limit }: &LimitedProps) -> Html {
    let app = use_app();
    let (mut further, most) = (app.scene.options, app.scene.options.max_states);
    further.max_states = most.saturating_mul(4);
    match limit {
        Limit::States => html! {
            <>
                {format!("The search stopped at its limit of {} states. ", grouped(most))}
                <button class="link" onclick={app.does(Action::SetOptions(further))}>{"Search further"}</button>
            </>
        },
        Limit::Size => Html::from("The search stopped because the states themselves grew too large."),
        Limit::Traces => Html::from("There are more traces than can be listed."),
        _ => Html::from("The search stopped at a limit."),
    }
}
