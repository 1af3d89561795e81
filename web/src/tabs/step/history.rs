//! The run so far: its events, with the silent steps between them folded.

use crate::widgets::{EndingBadge, breakable, plural};
use amends_core::api::{Ending, Move};
use std::collections::BTreeSet;
use yew::prelude::*;

/// Of a longer run, only the end is shown.
const SHOWN: usize = 300;

/// A step as a trace sees it.
pub fn label(step: &Move) -> &str {
    step.event.as_deref().unwrap_or(if step.tick { "tick" } else { "τ" })
}

fn is_silent(step: &Move) -> bool {
    step.event.is_none() && !step.tick
}

#[derive(PartialEq, Properties)]
pub struct HistoryProps {
    pub moves: Vec<Move>,
    pub end: Option<Ending>,
    /// Gets the number of steps up to and with the one that was clicked.
    pub on_pick: Callback<usize>,
    /// What a click on a step does.
    pub pick_title: &'static str,
}

#[component]
pub fn History(HistoryProps { moves, end, on_pick, pick_title }: &HistoryProps) -> Html {
    let unfolded = use_state(BTreeSet::<usize>::new);
    let chip = |(index, step): &(usize, &Move)| {
        let (count, silent) = (index + 1, is_silent(step));
        html! {
            <li>
                <button class={classes!("chip", silent.then_some("silent"))} onclick={on_pick.reform(move |_| count)}
                    title={format!("{} {}. {pick_title}", step.rule, step.subject)}>
                    if silent { {format!("{} {}", step.rule, step.subject)} } else { {breakable(label(step))} }
                </button>{" "}
            </li>
        }
    };
    let group = |steps: &[(usize, &Move)]| match steps[0] {
        (first, step) if is_silent(step) && !unfolded.contains(&first) => {
            let (unfolded, what) = (unfolded.clone(), plural(steps.len(), "silent step"));
            let onclick = move |_| unfolded.set(unfolded.iter().copied().chain([first]).collect());
            html! {
                <li>
                    <button class="chip silent" title={format!("Show {what}")} {onclick}>
                        {if steps.len() == 1 { "τ".into() } else { format!("τ×{}", steps.len()) }}
                    </button>{" "}
                </li>
            }
        }
        _ => steps.iter().map(chip).collect(),
    };
    let numbered: Vec<_> = moves.iter().enumerate().collect();
    let groups: Vec<_> = numbered.chunk_by(|(_, one), (_, next)| is_silent(one) && is_silent(next)).collect();
    let shown = &groups[groups.len().saturating_sub(SHOWN)..];
    html! {
        <ol class="trace" aria-label="Trace so far">
            if shown.len() < groups.len() {
                <li class="muted">{format!("{} …", plural(shown[0][0].0, "earlier step"))}</li>
            }
            {for shown.iter().copied().map(group)}
            if moves.is_empty() { <li class="muted">{"No step has been taken yet."}</li> }
            if let Some(end) = *end { <li><EndingBadge {end} /></li> }
        </ol>
    }
}
