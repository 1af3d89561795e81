//! The run so far: its events, with the silent steps between them folded.

use super::words::{is_silent, label, rule_and_subject};
use crate::widgets::{EndingBadge, breakable, plural};
use amends_core::api::{Ending, Move};
use std::collections::BTreeSet;
use yew::prelude::*;

/// Of a longer run, only the end is shown.
const SHOWN: usize = 300;

/// A fault or the start of a handler stands by itself, as an event does.
fn is_folded(step: &Move) -> bool {
    is_silent(step) && !step.is_turn
}

fn silent_label(step: &Move) -> String {
    let (rule, subject) = rule_and_subject(step);
    format!("τ {rule} {subject}").trim_end().into()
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
                <button class={classes!("chip", silent.then_some("silent"), (silent && step.is_turn).then_some("turn"))} onclick={on_pick.reform(move |_| count)}
                    title={format!("{}. {pick_title}", step.meaning.as_ref().unwrap_or(&step.rule))}>
                    if silent { {silent_label(step)} } else { {breakable(label(step))} }
                </button>{" "}
            </li>
        }
    };
    let group = |steps: &[(usize, &Move)]| match steps[0] {
        (first, step) if is_folded(step) && !unfolded.contains(&first) => {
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
    let groups: Vec<_> = numbered.chunk_by(|(_, one), (_, next)| is_folded(one) && is_folded(next)).collect();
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
