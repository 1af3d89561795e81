//! How the processes of a project are wired, and what goes wrong when they run together.

use crate::pictures::Canvas;
use crate::state::{Action, App, Dispatch, Tone, use_app};
use crate::widgets::{Badge, LineLink, TaskStatus, prose, unfinished};
use crate::worker::{Task, use_answer};
use amends_core::unstable::{Audit, AuditFinding, Audited, Checks};
use std::rc::Rc;
use yew::prelude::*;

const LISTED: usize = 50;

#[component]
pub fn ProjectView() -> Html {
    let app = use_app();
    let mut question = Audit::new(app.scene.files(), app.scene.options);
    question.checks = Checks::Together;
    question.illustrated = true;
    question.options.precise = true;
    let answer = use_answer(Some(question));
    let badge = match (answer.recent(), &answer.task) {
        (Some(audited), _) => html! { <span class={answer.dimming()}>{badge(audited)}</span> },
        (None, Task::Working(..)) => unfinished(&answer.task),
        (None, _) => Html::default(),
    };
    let groups = answer.last.iter().flat_map(|audited| &audited.groups);
    let is_wired = groups.flat_map(|group| &group.files).any(|file| file == app.scene.file_name());
    html! {
        <section class="together padded stack" aria-label="Processes together">
            <header class="row">
                <h2>{"Processes together"}</h2>
                <span aria-live="polite">{badge}</span>
                if is_wired {
                    <button class="push" onclick={app.does(Action::StepTogether(Some(Vec::new())))}>{"Step together"}</button>
                }
            </header>
            <TaskStatus task={answer.task.clone()} />
            if let Some(audited) = answer.recent() {
                <div class={classes!("stack", answer.dimming())}>
                    {wiring(audited)}
                    <ul class="stack">{for audited.findings.iter().take(LISTED).enumerate().map(|(at, it)| finding(&app, it, at == 0))}</ul>
                </div>
            }
        </section>
    }
}

fn badge(audited: &Audited) -> Html {
    match (audited.findings.len(), audited.limit()) {
        (0, _) if audited.groups.is_empty() => html! { <Badge tone={Tone::Neutral} text="not wired" /> },
        (0, Some(_)) => html! { <Badge tone={Tone::Neutral} text="unknown" /> },
        (0, None) => html! { <Badge tone={Tone::Good} text="nothing found" /> },
        (count, _) => html! { <Badge tone={Tone::Warn} text={format!("{count} found")} /> },
    }
}

fn wiring(Audited { wiring, notes, groups, .. }: &Audited) -> Html {
    html! {
        <ul class="wiring" aria-label="Wiring">
            for wire in wiring { <li>{prose(&wire.in_words())}</li> }
            for note in notes.iter().cloned().chain(groups.iter().map(|group| group.in_words())) {
                <li class="muted">{prose(&note)}{"."}</li>
            }
            if wiring.is_empty() {
                <li class="muted">{"No partner link of one process leads to another. They are wired by their partner link \
                                    types and roles, or by a composite.xml or deploy.xml."}</li>
            }
        </ul>
    }
}

fn finding(
    app: &App,
    AuditFinding { file, finding, chart, joint_steps, .. }: &AuditFinding,
    open: bool,
) -> Html {
    let note = &finding.note;
    let place = match (file == app.scene.file_name(), app.scene.process_files().contains(&file.as_str())) {
        (true, _) => html! { <LineLink span={note.span} line={note.line} /> },
        (false, true) => html! {
            <button class="link" onclick={app.does(Action::SwitchFile(file.clone()))}>{format!("{file}, line {}", note.line)}</button>
        },
        (false, false) => Html::from(format!("{file}, line {}", note.line)),
    };
    html! {
        <li class="card finding">
            <div class="row">
                <h3>{finding.kind.title()}</h3>
                if let Some(steps) = joint_steps {
                    <button class="push" onclick={app.does(Action::ShowTogether(file.clone(), steps.clone()))}>{"Replay"}</button>
                }
            </div>
            <p>{place}{": "}{prose(&note.message)}{"."}</p>
            if let Some(chart) = chart {
                <details {open}>
                    <summary class="caption">{"Sequence chart"}</summary>
                    <Canvas drawing={Rc::new(chart.clone())} />
                </details>
            }
        </li>
    }
}
