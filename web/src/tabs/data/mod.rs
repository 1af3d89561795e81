//! The Data tab: a scenario of messages and answers, and what the process does with it.

mod form;
mod journal;

use crate::state::{Action, Dispatch, use_app};
use crate::widgets::{Switch, TaskStatus, awaiting_source, typed};
use crate::worker::use_answer;
use amends_core::api::{Attachment, Run, Scenario};
use yew::prelude::*;

#[component]
pub fn DataTab() -> Html {
    let (app, as_json) = (use_app(), use_state(|| None));
    let has_data = app.language.abilities().data;
    let mut run = Run::new(app.scene.source_subject(), &*app.scene.scenario);
    run.attachments = app.scene.attachments.clone();
    let played = use_answer(has_data.then_some(run));
    if !has_data {
        return html! { <p class="empty">{"Only a BPEL process can be run with data."}</p> };
    }
    // A scenario that the form cannot show stays as it is, to be mended as text.
    // So does one with comments, which the form would drop, unless the user asks for the form.
    let text = &app.scene.scenario;
    let has_comments = !text.trim().is_empty() && serde_json::from_str::<serde_json::Value>(text).is_err();
    let scenario = Scenario::read(text).ok().filter(|_| !as_json.unwrap_or(has_comments));
    let on_edit = app.on(Action::EditScenario);
    let (shows_json, stay_in_json) = (scenario.is_none(), as_json.setter());
    let oninput = on_edit.reform(move |event: InputEvent| {
        stay_in_json.set(Some(true));
        typed(&event)
    });
    html! {
        <div class="data">
            <section class="column" aria-label="Scenario">
                <header>
                    <h2>{"Scenario"}</h2>
                    <span class="push"><Switch label="As JSON" on={shows_json} on_change={move |on| as_json.set(Some(on))} /></span>
                </header>
                <div class="scrolls padded stack">
                    if let Some(scenario) = scenario {
                        <form::Form {scenario} played={played.last.clone()} dimming={played.dimming()} {on_edit} />
                    } else {
                        <textarea aria-label="Scenario as JSON" rows="16" spellcheck="false" value={app.scene.scenario.clone()}
                            placeholder={r#"{"steps": [], "partners": []}"#} {oninput} />
                    }
                    {files(&app.scene.attachments, &app.on(Action::SetAttachments))}
                </div>
            </section>
            <section class="column" aria-label="Run">
                <header><h2>{"Run"}</h2></header>
                <TaskStatus task={played.task.clone()} />
                if let Some(last) = played.last.clone() {
                    <journal::Journal played={last} dimming={played.dimming()} />
                } else {
                    {awaiting_source("The run", &played.task)}
                }
            </section>
        </div>
    }
}

fn files(attachments: &[Attachment], on_change: &Callback<Vec<Attachment>>) -> Html {
    let without = |name: &str| {
        let kept: Vec<Attachment> = attachments.iter().filter(|other| other.name != name).cloned().collect();
        on_change.reform(move |_| kept.clone())
    };
    html! {
        <>
            <h3 class="caption">{"WSDL files"}</h3>
            <ul aria-label="WSDL files">
                for Attachment { name, .. } in attachments {
                    <li class="row">
                        <code>{name}</code>
                        <button class="quiet push" data-once="" aria-label={format!("Remove {name}")} onclick={without(name)}>{"✕"}</button>
                    </li>
                }
                <li class="muted">{"Drop them on the page, or use File › Open. They tell the parts of a message, its properties, and which operations need a reply."}</li>
            </ul>
        </>
    }
}
