//! Steps and endings in words.

use crate::widgets::prose;
use amends_core::api::{Ending, Move, Span, Stepped};
use yew::prelude::*;

/// A step as a trace sees it.
pub fn label(step: &Move) -> &str {
    step.event.as_deref().unwrap_or(if step.tick { "tick" } else { "τ" })
}

pub fn is_silent(step: &Move) -> bool {
    step.event.is_none() && !step.tick
}

/// The rule, and what it acts on unless the event or the rule's own name says that already.
pub fn rule_and_subject(step: &Move) -> (&str, &str) {
    let is_in_event = step.event.as_ref().is_some_and(|event| event.contains(&step.subject));
    let subject =
        step.subject.strip_prefix(&step.rule).filter(|rest| rest.starts_with([' ', ':']) || rest.is_empty());
    let subject = subject.map_or(step.subject.as_str(), |rest| rest.trim_start_matches([' ', ':']));
    (&step.rule, if is_in_event { "" } else { subject })
}

/// The rule's name and its subject, as they stand on a button or an arrow.
pub fn rule_view(step: &Move) -> Html {
    let (rule, subject) = rule_and_subject(step);
    html! {
        <span class="by-rule">
            <span class="rule-name">{rule}</span>{" "}
            if !subject.is_empty() { <code>{subject}</code>{" "} }
        </span>
    }
}

pub fn ending_in_words(end: Ending) -> &'static str {
    match end {
        Ending::Completed => "The run has completed.",
        Ending::Faulted => "The run has faulted: it ends with a fault, after any handlers have run.",
        Ending::Exited => "The run has exited.",
        Ending::Yielded => "The run has yielded.",
        Ending::Stuck => "The run is stuck: no step is possible, and it has not finished.",
    }
}

/// What has just happened, for someone who watches.
pub fn narration(run: &Stepped) -> Html {
    match (run.end, run.history.last()) {
        (Some(end), _) => Html::from(ending_in_words(end)),
        (None, None) => Html::from("The run begins."),
        (None, Some(step)) => html! {
            <>
                if !is_silent(step) { <span class="chip">{label(step)}</span>{" "} }
                {step.meaning.as_deref().map_or_else(|| rule_view(step), prose)}
            </>
        },
    }
}

/// The step's places in the source. Lighting nearly all of a long text would say nothing, so that is left out.
pub fn telling_origins(source: &str, step: &Move) -> Vec<Span> {
    let is_nearly_all = |Span { start, end }: Span| {
        let part = source.get(start as usize..end as usize).unwrap_or_default();
        part.len() * 4 > source.len() * 3 && part.lines().count() > 10
    };
    step.origins.iter().copied().filter(|&origin| !is_nearly_all(origin)).collect()
}
