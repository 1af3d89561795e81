//! The line above the diagram. It says what the page shows, or what the run that is being played has just done.

use super::verdict::is_by_barbs;
use crate::state::pointing::use_pinned;
use crate::state::stage::{Cue, Staging, cue, use_stage};
use crate::state::{Action, App, use_app};
use crate::tabs::step::{PlayButton, narration, telling_origins};
use crate::widgets::{EndingBadge, Icon};
use crate::worker::use_answer;
use amends_core::api::{Step, Stepped, Tab};
use amends_core::unstable::{Showcase, Shown};
use yew::prelude::*;

#[component]
pub fn Lead() -> Html {
    let (app, stage) = (use_app(), use_stage());
    let is_process = app.language.abilities().diagram;
    let has_run = is_process && (!app.scene.steps.is_empty() || stage.playing);
    let run = use_answer(has_run.then(|| Step::new(app.scene.subject(), app.scene.steps.clone())));
    let showcase = use_answer(is_process.then(|| Showcase { subject: app.scene.source_subject() }));

    let run_so_far = run.last.as_deref().filter(|_| has_run && run.rejection().is_none());
    let last_step = run_so_far.filter(|run| run.end.is_none()).and_then(|run| run.history.last());
    let last_places = last_step.map(|step| telling_origins(&app.scene.source, step));
    use_pinned(stage.selected.map(|place| vec![place]).or(last_places).unwrap_or_default());

    let content = match run_so_far {
        Some(run) => running(&app, &stage, run),
        None => html! {
            <>
                <p>{sentence(&app)}</p>
                if let Some(shown) = showcase.last.as_deref().filter(|_| is_process) {
                    {play_button(&app, &stage, shown, showcase.fresh().is_some())}
                }
            </>
        },
    };
    html! { <div class="lead">{content}</div> }
}

fn sentence(app: &App) -> Html {
    let calculi = match app.columns()[..] {
        [only] => only.title().to_owned(),
        _ => "the calculi of compensation".to_owned(),
    };
    if is_by_barbs(app.language) {
        return html! {
            <>
                {format!("Amends encodes this term in {calculi}, where a sender cannot wait, as Boudol did. ")}
                <strong>{"agrees"}</strong>
                {" means weakly barbed bisimilar: after every choice, both can come to send on the same free channels."}
            </>
        };
    }
    if !app.language.abilities().diagram {
        return Html::from(format!(
            "Amends encodes this {} term in {calculi}, and checks the result.",
            app.language
        ));
    }
    html! {
        <>
            {format!("Amends encodes this {} process in {calculi}, where ", app.language)}
            <strong>{"agrees"}</strong>
            {" means that a check found the same runs in both: the same events, with the same endings."}
        </>
    }
}

fn play_button(app: &App, stage: &Staging, shown: &Shown, is_ready: bool) -> Html {
    let needs_partners = shown.options != app.scene.options && is_ready;
    let (label, title) = match (shown.has_fault, needs_partners) {
        (true, false) => ("Play the fault", "Watch a run in which something fails."),
        (true, true) => {
            ("Play a partner's fault", "Switch on “Partners may fail”, and watch a run in which one does.")
        }
        (false, _) => ("Play a run", "Watch one run of the process."),
    };
    let (app, stage, shown) = (app.dispatcher(), stage.dispatcher(), shown.clone());
    let onclick = move |_| {
        if is_ready {
            app.dispatch(Action::SetOptions(shown.options));
            app.dispatch(Action::PrepareRun(None, shown.steps.clone()));
            stage.dispatch(Cue::Play(true));
        }
    };
    html! { <button class="primary" {title} {onclick}>{Icon::Play.view()}{label}</button> }
}

fn running(app: &App, stage: &Staging, run: &Stepped) -> Html {
    let stop = cue::<()>(stage, Cue::Play(false));
    let stopping = |action: Action| {
        let (app, stop) = (app.dispatcher(), stop.clone());
        move |_: MouseEvent| {
            stop.emit(());
            app.dispatch(action.clone());
        }
    };
    html! {
        <>
            <p class="narration" role="status">
                if let Some(end) = run.end { <EndingBadge {end} />{" "} }
                {narration(run)}
            </p>
            <div class="row">
                <PlayButton has_ended={run.end.is_some()} />
                <button onclick={stopping(Action::ShowTab(Tab::Step))}>{"Step through it"}</button>
                <button class="quiet" aria-label="Put the run away" title="Put the run away"
                    onclick={stopping(Action::SetSteps(Vec::new()))}>{"✕"}</button>
            </div>
        </>
    }
}
