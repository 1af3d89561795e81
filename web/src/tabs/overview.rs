//! What the Encodings tab shows for a source that is already a term of a calculus: the term, and its traces.

use super::encodings::use_printed;
use crate::state::use_app;
use crate::widgets::{Limited, ReplayButton, TaskStatus, Term, TraceView, awaiting_source, plural};
use crate::worker::use_answer;
use amends_core::api::{Limit, TraceList, Traces};
use yew::prelude::*;

const LISTED: u32 = 50;

#[component]
pub fn Overview() -> Html {
    let (app, node) = (use_app(), use_node_ref());
    let (subject, language) = (app.scene.source_subject(), app.language);
    let (encoded, printed) = use_printed(&subject, &node);
    let mut question = Traces::new(subject);
    question.max_traces = LISTED;
    let traces = use_answer(Some(question));
    html! {
        <div class="columns">
            <section class="column" aria-label={language.title()} ref={node}>
                <header>
                    <h2>{language.title()}</h2>
                    <span class="muted">{"The source is a term already, so there is nothing to encode."}</span>
                </header>
                if let Some(printed) = printed {
                    <Term {printed} label="The term as it was read" linked={language.name()} class={classes!(encoded.dimming())} />
                } else {
                    {awaiting_source("The term", &encoded.task)}
                }
            </section>
            <section class="column" aria-label="Traces">
                <header>
                    <h2>{"Traces"}</h2>
                    <span class={classes!("muted", traces.dimming())}>{traces.recent().map(count)}</span>
                </header>
                <TaskStatus task={traces.task.clone()} />
                <div class={classes!("scrolls", "padded", traces.dimming())} tabindex="0">
                    {traces.recent().map(list)}
                </div>
            </section>
        </div>
    }
}

fn count(TraceList { traces, complete, .. }: &TraceList) -> String {
    match (traces.len(), complete) {
        (0, true) => "No run ever ends.".into(),
        (count, true) => format!("{} in all", plural(count, "trace")),
        (count, false) => format!("{} so far, the shortest first", plural(count, "trace")),
    }
}

fn list(TraceList { traces, limit, .. }: &TraceList) -> Html {
    html! {
        <ul class="runs">
            for trace in traces {
                <li class="shown-run">
                    <TraceView events={trace.events.clone()} end={trace.end} />
                    <ReplayButton events={trace.events.clone()} end={trace.end} />
                </li>
            }
            if let Some(limit) = limit.filter(|&limit| limit != Limit::Traces) {
                <li><p class="muted"><Limited {limit} /></p></li>
            }
        </ul>
    }
}
