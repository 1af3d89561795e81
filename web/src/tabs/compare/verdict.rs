//! The answer to a comparison, and what shows it.

use super::caveats::Caveats;
use super::dispute::OnEitherSide;
use super::events::Suggestion;
use super::game::{Board, rounds};
use super::{sides, term};
use crate::state::{Action, App, Dispatch, Tone, use_app};
use crate::widgets::{
    Badge, Limited, ReplayButton, TaskStatus, Term, TraceView, awaiting_source, plural, prose, up_to,
};
use crate::worker::use_answer;
use amends_core::api::{
    Bisimulation, Compare, Compared, Distinction, Game, Input, Language, Relation, Side, Subject,
};
use amends_core::unstable::Advice;
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct VerdictProps {
    pub compare: Compare,
    pub advice: Option<Rc<Advice>>,
}

#[component]
pub fn Verdict(VerdictProps { compare, advice }: &VerdictProps) -> Html {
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
            if let Some(compared) = answer.recent().filter(|_| broken != Some(Input::Request)) {
                <section class={classes!("stack", answer.dimming())} aria-label="Verdict" aria-live="polite">
                    {headline(compared, asked.by)}
                    if compared.compensations {
                        <p class="muted">{prose("Both are compensable, so each run goes on with its compensation, \
                            after an event such as `forward.completed`.")}</p>
                    }
                    {for compared.witness.iter().map(|witness| distinction(&app, witness, compared, &asked))}
                    {for compared.formula.as_deref().map(telling_formula)}
                    if compared.holds.is_some() { <Caveats compare={asked.clone()} /> }
                    <div class="asides">
                        {for compared.witness.iter().filter_map(|witness| witness.game.as_ref()).map(won_game)}
                        if let Some(formula) = compared.formula.clone() { <OnEitherSide {formula} /> }
                        if let Some(advice) = advice.clone().filter(|_| compared.holds == Some(false)) {
                            <Suggestion {advice} />
                        }
                    </div>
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

fn distinction(app: &App, witness: &Distinction, compared: &Compared, asked: &Compare) -> Html {
    // The stepper runs the source or an encoding of it, with every event under its own name.
    let is_plain = !compared.compensations && asked.right.observer.is_plain();
    let runs_alone = |side| is_plain && (side == Side::Left || asked.right.encoding.is_some());
    html! {
        <>
            <p>{prose(&witness.reason)}</p>
            if let Some(trace) = &witness.trace {
                <div class="shown-run">
                    <TraceView events={trace.events.clone()} end={trace.end} label="Distinguishing trace" />
                    if asked.by.compares_events() && runs_alone(trace.only_in) {
                        <ReplayButton events={trace.events.clone()} end={trace.end} precise={asked.left.options.precise}
                            encoding={asked.right.encoding.filter(|_| trace.only_in == Side::Right)} />
                    } else if asked.by.compares_events() {
                        <button onclick={app.does(Action::ShowSides(trace.events.clone(), trace.end))}>{"Replay"}</button>
                    }
                </div>
            }
            if let Some(handlers) = &witness.handlers {
                {sides("The handlers that differ", std::iter::once(handlers.each_ref().map(term)))}
            }
        </>
    }
}

fn won_game(game: &Game) -> Html {
    html! {
        <details class="aside">
            <summary>{"Show how the attacker wins"}</summary>
            <div class="stack">{rounds(game, None)}<p class="muted">{game.over.clone()}</p></div>
        </details>
    }
}

pub fn telling_formula(formula: &str) -> Html {
    html! {
        <div class="telling">
            <p>{"The left satisfies this formula, and the right does not."}</p>
            <code class="modal" role="figure" aria-label="Distinguishing formula" tabindex="0">{formula.to_owned()}</code>
        </div>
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
