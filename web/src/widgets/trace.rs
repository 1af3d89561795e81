//! A run, as its events and its ending.

use super::{Badge, breakable, plural};
use crate::state::{Action, Notice, Tone, use_app};
use crate::worker::ask;
use amends_core::api::{Ending, Language, Replay, Replayed};
use yew::prelude::*;

/// Of a longer trace, the middle is left out.
const SHOWN: usize = 200;
/// How many events a brief trace shows until more are asked for.
const BRIEF: usize = 4;

#[derive(PartialEq, Properties)]
pub struct EndingBadgeProps {
    pub end: Ending,
}

#[component]
pub fn EndingBadge(EndingBadgeProps { end }: &EndingBadgeProps) -> Html {
    let (tone, sign) = match end {
        Ending::Completed => (Tone::Good, "✓"),
        Ending::Faulted => (Tone::Bad, "✗"),
        Ending::Exited => (Tone::Warn, "■"),
        Ending::Yielded => (Tone::Neutral, "?"),
        Ending::Stuck => (Tone::Warn, "!"),
    };
    html! { <Badge {tone} {sign} text={end.name()} /> }
}

#[derive(PartialEq, Properties)]
pub struct TraceViewProps {
    pub events: Vec<String>,
    #[prop_or_default]
    pub end: Option<Ending>,
    /// For a run that never ends: after this many events the rest repeats.
    #[prop_or_default]
    pub repeats_from: Option<u32>,
    /// Shows only the end at first, where there is little room.
    #[prop_or_default]
    pub brief: bool,
    #[prop_or("Trace")]
    pub label: &'static str,
}

#[component]
pub fn TraceView(TraceViewProps { events, end, repeats_from, brief, label }: &TraceViewProps) -> Html {
    let (once, again) =
        events.split_at(repeats_from.map_or(events.len(), |at| events.len().min(at as usize)));
    let unfolded = use_state(|| false);
    let folded = if *brief && !*unfolded && once.len() > BRIEF + 1 { once.len() - BRIEF } else { 0 };
    html! {
        <ol class="trace" aria-label={*label}>
            if folded > 0 {
                <li>
                    <button class="chip silent" onclick={move |_| unfolded.set(true)}>
                        {format!("{} …", plural(folded, "earlier event"))}
                    </button>{" "}
                </li>
            }
            {chips(&once[folded..])}
            if repeats_from.is_some() {
                <li class="muted">{if again.is_empty() { "↻ silent steps for ever" } else { "↻ and for ever:" }}{" "}</li>
                {chips(again)}
            } else if events.is_empty() {
                <li class="muted">{"no events"}{" "}</li>
            }
            if let Some(end) = *end { <li><EndingBadge {end} /></li> }
        </ol>
    }
}

fn chips(events: &[String]) -> Html {
    let chip = |event: &String| html! { <li><span class="chip">{breakable(event)}</span>{" "}</li> };
    let left_out = events.len().saturating_sub(SHOWN);
    let (before, after) = events.split_at(events.len().min(SHOWN / 2));
    html! {
        <>
            {for before.iter().map(chip)}
            if left_out > 0 { <li class="muted">{format!("… {} …", plural(left_out, "event"))}</li> }
            {for after[left_out..].iter().map(chip)}
        </>
    }
}

#[derive(PartialEq, Properties)]
pub struct ReplayButtonProps {
    pub events: Vec<String>,
    #[prop_or_default]
    pub end: Option<Ending>,
    /// The encoding that has the run. `None` is the source itself.
    #[prop_or_default]
    pub encoding: Option<Language>,
    /// The run itself, where it is known.
    #[prop_or_default]
    pub steps: Option<Vec<u32>>,
    /// The run is one of the precise model, which the stepper is then switched to.
    #[prop_or_default]
    pub precise: bool,
}

/// Finds a run with these events, as far as there is one, and shows it in the Step tab.
#[component]
pub fn ReplayButton(ReplayButtonProps { events, end, encoding, steps, precise }: &ReplayButtonProps) -> Html {
    let (app, events, end, encoding) = (use_app(), events.clone(), *end, *encoding);
    let steps = steps.clone();
    let precise = *precise;
    let show =
        move |steps| if precise { Action::ShowPreciseRun(steps) } else { Action::ShowRun(encoding, steps) };
    let onclick = move |_| {
        if let Some(steps) = &steps {
            return app.dispatch(show(steps.clone()));
        }
        let mut subject = app.scene.source_subject().encoded_as(encoding);
        subject.labelled = app.scene.labelled;
        subject.options.precise |= precise;
        let (app, asked_of) = (app.dispatcher(), app.scene.clone());
        ask(Replay::new(subject, events.clone(), end), move |replayed| {
            app.dispatch(match replayed {
                Ok(Replayed { limit: Some(_), .. }) => {
                    Action::Notify(Notice::warning("The search for that run stopped at a limit."))
                }
                Ok(replayed) => Action::if_still(&asked_of, show(replayed.steps)),
                Err(rejection) => {
                    Action::Notify(Notice::warning(format!("It cannot be replayed: {rejection}.")))
                }
            });
        });
    };
    html! { <button {onclick}>{"Replay"}</button> }
}
