//! What can go wrong, found with no formula.

use crate::state::{Tone, use_app};
use crate::widgets::{
    Assumes, Badge, Limited, LineLink, TaskStatus, awaiting_source, plural, prose, unfinished, up_to,
};
use crate::worker::{Task, use_answer};
use amends_core::api::{Examine, Finding, Findings};
use yew::prelude::*;

/// More findings than this are counted, but not listed.
const LISTED: usize = 100;

#[component]
pub fn FindingList() -> Html {
    let subject = use_app().scene.subject();
    let sought = if subject.language.abilities().data {
        "No run gets stuck, no fault goes uncaught, every request gets its reply, and every activity and \
         compensation handler can run."
    } else {
        "No run gets stuck."
    };
    let answer = use_answer(Some(Examine::new(subject)));
    // What has been found is certain, but "none" is not said until the search is over.
    let so_far = answer.so_far.as_deref().filter(|found| !found.findings.is_empty());
    let shown = so_far.or(answer.recent());
    let dimming = answer.dimming().filter(|_| so_far.is_none());
    let badge = match (shown, &answer.task) {
        (Some(found), _) => html! { <span class={dimming}>{badge(found)}</span> },
        (None, Task::Working(..)) => unfinished(&answer.task),
        (None, _) => Html::default(),
    };
    html! {
        <section class="column" aria-label="Findings">
            <header><h2>{"Findings"}</h2><span aria-live="polite">{badge}</span></header>
            <TaskStatus task={answer.task.clone()} />
            if let Some(Findings { findings, limit, assumes, advice, .. }) = shown {
                <div class={classes!("scrolls", "padded", "stack", dimming)} tabindex="0">
                    if !findings.is_empty() {
                        <ul class="stack">{for findings.iter().take(LISTED).map(finding)}</ul>
                    } else if limit.is_none() {
                        <p class="muted">{sought}</p>
                    }
                    if findings.len() > LISTED {
                        <p class="muted">{format!("and {}", plural(findings.len() - LISTED, "other"))}</p>
                    }
                    if !advice.is_empty() {
                        <h3 class="caption" id="advice">{"Advice"}</h3>
                        <ul class="stack" aria-labelledby="advice">{for advice.iter().take(LISTED).map(finding)}</ul>
                    }
                    <Assumes assumes={assumes.clone()} />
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
    html! {
        <li class="card finding">
            <h3>{kind.title()}</h3>
            <p><LineLink span={note.span} line={note.line} />{": "}{prose(&note.message)}{"."}</p>
            {witness.as_ref().map(|witness| super::run(witness, "A run that shows it"))}
        </li>
    }
}
