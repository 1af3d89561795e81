//! What can go wrong, found with no formula.

use crate::state::{Tone, use_app};
use crate::widgets::{Badge, Limited, LineLink, TaskStatus, awaiting_source, checking, plural, prose, up_to};
use crate::worker::{Task, use_answer};
use amends_core::api::{Examine, Finding, FindingKind, Findings, Language};
use yew::prelude::*;

/// More findings than this are counted, but not listed.
const LISTED: usize = 100;

#[component]
pub fn FindingList() -> Html {
    let subject = use_app().scene.subject();
    let sought = if subject.runs_in() == Language::Bpel {
        "No run gets stuck, no fault goes uncaught, every request gets its reply, and every activity and \
         compensation handler can run."
    } else {
        "No run gets stuck."
    };
    let answer = use_answer(Some(Examine::new(subject)));
    let badge = match (answer.last.as_deref(), &answer.task) {
        (Some(found), _) => html! { <span class={answer.dimming()}>{badge(found)}</span> },
        (None, Task::Working(..)) => checking(),
        (None, _) => Html::default(),
    };
    html! {
        <section class="column" aria-label="Findings">
            <header><h2>{"Findings"}</h2><span aria-live="polite">{badge}</span></header>
            <TaskStatus task={answer.task.clone()} />
            if let Some(Findings { findings, limit, .. }) = answer.last.as_deref() {
                <div class={classes!("scrolls", "padded", "stack", answer.dimming())} tabindex="0">
                    if !findings.is_empty() {
                        <ul class="stack">{for findings.iter().take(LISTED).map(finding)}</ul>
                    } else if limit.is_none() {
                        <p class="muted">{sought}</p>
                    }
                    if findings.len() > LISTED {
                        <p class="muted">{format!("and {}", plural(findings.len() - LISTED, "other"))}</p>
                    }
                    if let Some(limit) = *limit { <p class="callout neutral">{"There may be more. "}<Limited {limit} /></p> }
                </div>
            } else {
                {awaiting_source("The findings", &answer.task)}
            }
        </section>
    }
}

fn badge(Findings { findings, limit, bound, .. }: &Findings) -> Html {
    match (findings.len(), limit) {
        (0, None) => html! { <Badge tone={Tone::Good} text={format!("none{}", up_to(*bound))} /> },
        (0, Some(_)) => html! { <Badge tone={Tone::Neutral} text="unknown" /> },
        (count, _) => html! { <Badge tone={Tone::Warn} text={format!("{count} found{}", up_to(*bound))} /> },
    }
}

fn finding(Finding { kind, note, witness, .. }: &Finding) -> Html {
    let title = match kind {
        FindingKind::Stuck => "A run gets stuck",
        FindingKind::UncaughtFault => "A fault is not caught",
        FindingKind::NoReply => "A request may get no reply",
        FindingKind::NeverCompensated => "A compensation is never called",
        _ => "Something never runs",
    };
    html! {
        <li class="card finding">
            <h3>{title}</h3>
            <p><LineLink span={note.span} line={note.line} />{": "}{prose(&note.message)}{"."}</p>
            {witness.as_ref().map(|witness| super::run(witness, "A run that shows it"))}
        </li>
    }
}
