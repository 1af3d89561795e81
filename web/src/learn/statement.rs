//! What an exercise asks: its task, and the parts of its goal that give nothing away.

use super::reading::sentence;
use crate::widgets::{TraceView, prose};
use amends_core::api::{Exercise, Goal};
use yew::prelude::*;

/// A longer text is folded at first, so that it does not push the verdict out of sight.
const SHORT: usize = 6;

pub fn statement(exercise: &Exercise) -> Html {
    html! {
        <>
            <p>{sentence(&exercise.task)}</p>
            if let Some(given) = &exercise.given { {shown(&format!("The given {}", given.language), &given.text)} }
            {goal(&exercise.goal)}
            if let Some(rules) = rules(exercise) { <p class="muted">{prose(&rules)}</p> }
        </>
    }
}

fn rules(exercise: &Exercise) -> Option<String> {
    let rule = |verb: &str, constructs: &[String], conjunction: &str| {
        (!constructs.is_empty())
            .then(|| format!("{verb} `{}`.", constructs.join(&format!("` {conjunction} `"))))
    };
    let hole = exercise.context.as_ref().map(|_| format!("Replace only `{}`.", Exercise::HOLE));
    let rules = [hole, rule("Use", &exercise.requires, "and"), rule("Do not use", &exercise.forbids, "or")];
    rules.into_iter().flatten().reduce(|all, rule| format!("{all} {rule}"))
}

fn goal(goal: &Goal) -> Html {
    match goal {
        Goal::Traces(traces) => html! {
            for (events, end) in traces.iter().map(|trace| Goal::read_trace(trace)) {
                <TraceView {events} {end} label="Wanted trace" />
            }
        },
        Goal::Property { holds, fails } => {
            html! { <>{listed("This must hold:", holds)}{listed("This must not hold:", fails)}</> }
        }
        Goal::Distinguish { source, .. } => shown("The second term (the first is in the editor)", source),
        Goal::Withheld { state: Some(state), .. } => shown("The state to reach", state),
        _ => Html::default(),
    }
}

fn shown(title: &str, text: &str) -> Html {
    html! {
        <details open={text.trim().lines().count() <= SHORT}>
            <summary class="muted">{title}</summary>
            <pre>{text.trim_end()}</pre>
        </details>
    }
}

fn listed(introduction: &str, entries: &[String]) -> Html {
    let entry = |(at, entry): (usize, &String)| html! { <>{if at == 0 { " " } else { " and " }}<code>{entry}</code></> };
    html! {
        if !entries.is_empty() { <p class="muted">{introduction}{for entries.iter().enumerate().map(entry)}</p> }
    }
}
