//! The answer to a comparison, and what shows it.

use super::game::{Board, rounds};
use super::{sides, term};
use crate::state::{Action, Dispatch, Tone, use_app};
use crate::widgets::{
    Badge, Limited, ReplayButton, TaskStatus, Term, TraceView, awaiting_source, plural, prose, up_to,
};
use crate::worker::use_answer;
use amends_core::api::{
    Bisimulation, Compare, Compared, Distinction, Input, Language, Relation, Side, Subject,
};
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct VerdictProps {
    pub compare: Compare,
}

#[component]
pub fn Verdict(VerdictProps { compare }: &VerdictProps) -> Html {
    let (app, answer) = (use_app(), use_answer(Some(compare.clone())));
    // An answer that is out of date is still worded for the question that it was given to.
    let asked = use_mut_ref(|| compare.clone());
    if answer.fresh().is_some() {
        asked.replace(compare.clone());
    }
    let asked = asked.borrow();
    let is_in_second = |input| input == Input::Second;
    let broken =
        answer.rejection().and_then(|rejection| rejection.diagnostics.first()).map(|problem| problem.input);
    html! {
        <>
            if !broken.is_some_and(is_in_second) { <TaskStatus task={answer.task.clone()} /> }
            if let Some(compared) = answer.last.as_deref().filter(|_| broken != Some(Input::Request)) {
                <section class={classes!("stack", answer.dimming())} aria-label="Verdict" aria-live="polite">
                    {headline(compared, asked.by)}
                    {for compared.witness.iter().map(|witness| distinction(witness, &asked))}
                </section>
                if asked.by.has_game() && compared.holds.is_some() {
                    <Board compare={asked.clone()} holds={compared.holds == Some(true)} />
                }
                if let Some(composed) = &compared.composition {
                    <section class={classes!("stack", answer.dimming())} aria-label="The composition">
                        <div class="row">
                            <h2>{"The composition"}</h2>
                            <button class="push" onclick={app.does(Action::OpenTerm(Language::Interface, composed.text.clone()))}>
                                {"Open as source"}
                            </button>
                        </div>
                        <Term printed={Rc::new(composed.clone())} label="The composed interface" />
                    </section>
                }
                if let Some(relation) = &compared.relation {
                    <section class={classes!("stack", answer.dimming())} aria-label="The relation">
                        {bisimulation(relation)}
                    </section>
                }
            } else {
                {awaiting_source("The verdict", &answer.task)}
            }
        </>
    }
}

fn headline(compared: &Compared, by: Relation) -> Html {
    let searched = plural(compared.states as usize, "state");
    let (tone, word, sentence) = match compared.holds {
        Some(true) => (Tone::Good, "yes", by.verdict(true)),
        Some(false) => (Tone::Bad, "no", by.verdict(false)),
        None => (Tone::Neutral, "unknown", format!("No difference was found in {searched}.")),
    };
    html! {
        <>
            <p class="headline">
                <Badge {tone} text={word} />
                <strong>{sentence}</strong>
                if compared.bound.is_some() {
                    <span class="muted">{format!("Checked{}.", up_to(compared.bound))}</span>
                }
            </p>
            if let Some(limit) = compared.limit { <p class="muted"><Limited {limit} /></p> }
        </>
    }
}

fn distinction(witness: &Distinction, asked: &Compare) -> Html {
    // The stepper runs the source or an encoding of it, and its events are not the labels of webπ∞'s relations.
    let can_replay =
        |side| asked.by.compares_events() && (side == Side::Left || asked.right.encoding.is_some());
    html! {
        <>
            <p>{prose(&witness.reason)}</p>
            if let Some(trace) = &witness.trace {
                <div class="shown-run">
                    <TraceView events={trace.events.clone()} end={trace.end} label="Distinguishing trace" />
                    if can_replay(trace.only_in) {
                        <ReplayButton events={trace.events.clone()} end={trace.end}
                            encoding={asked.right.encoding.filter(|_| trace.only_in == Side::Right)} />
                    }
                </div>
            }
            if let Some(handlers) = &witness.handlers {
                {sides("The handlers that differ", std::iter::once(handlers.each_ref().map(term)))}
            }
            if let Some(game) = &witness.game {
                <details>
                    <summary>{"Show how the attacker wins"}</summary>
                    <div class="stack">{rounds(game, None)}<p class="muted">{game.over.clone()}</p></div>
                </details>
            }
        </>
    }
}

fn bisimulation(Bisimulation { about, rows, total, .. }: &Bisimulation) -> Html {
    let cell = |printed, count: u32| {
        html! {
            <>
                {term(printed)}
                if count > 1 { <p class="muted">{format!("and {}", plural(count as usize - 1, "other state"))}</p> }
            </>
        }
    };
    let left_out = *total as usize - rows.len();
    html! {
        <>
            <h2>{"The relation"}</h2>
            <p class="muted">{prose(about)}</p>
            {sides("Related states", rows.iter().map(|row| [0, 1].map(|side| cell(&row.terms[side], row.counts[side]))))}
            if left_out > 0 { <p class="muted">{format!("… and {}", plural(left_out, "more row"))}</p> }
        </>
    }
}

#[derive(PartialEq, Properties)]
pub struct SimulationProps {
    /// A Timed-π term, with its encoding.
    pub encoded: Subject,
}

/// Whether the slides' last theorem holds of this term, with the way to the reason.
#[component]
pub fn Simulation(SimulationProps { encoded }: &SimulationProps) -> Html {
    let app = use_app();
    let question = Compare::new(encoded.clone().encoded_as(None), encoded.clone(), Relation::Simulates);
    let answer = use_answer(Some(question));
    let Some(compared) = &answer.last else { return html! { <TaskStatus task={answer.task.clone()} /> } };
    let (tone, text) = match compared.holds {
        Some(true) => (Tone::Good, "The source simulates this encoding, as the slides' theorem says. "),
        Some(false) => {
            (Tone::Bad, "The source does not simulate this encoding, against the slides' theorem. ")
        }
        None => (Tone::Neutral, "A limit left it unknown whether the source simulates this encoding. "),
    };
    html! {
        <p class={classes!("callout", tone.class(), answer.dimming())}>
            {text}
            <button class="link" onclick={app.does(Action::CompareWith(encoded.runs_in(), Relation::Simulates))}>
                {"Show why"}
            </button>
        </p>
    }
}
