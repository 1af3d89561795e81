//! One row for each invoke and each fault that it can end with, and one for each `throw`.

use super::save_report;
use crate::browser;
use crate::state::stage::{Cue, Staging, use_stage};
use crate::state::{Action, App, Dispatch, Tone, use_app};
use crate::widgets::{
    Assumes, Badge, Limited, LineLink, Switch, TaskStatus, awaiting_source, plural, prose, unfinished,
};
use crate::worker::{Task, use_answer};
use amends_core::unstable::{
    Concern, FailureOutcome, FailureRow, FailureTable, Failures, Reached, Unreached,
};
use yew::prelude::*;

/// How many rows are shown at first. The worrying ones come first.
const FIRST_ROWS: usize = 4;
/// So few further rows are not worth a button.
const SPARE_ROWS: usize = 2;
const MORE_ROWS: usize = 100;

#[component]
pub fn FailureView() -> Html {
    let (app, stage) = (use_app(), use_stage());
    let mut question = Failures::new(app.scene.source_subject());
    question.second_failure = app.scene.second_failure;
    // The table is the same whichever model the stepper shows, so to play a row does not ask for it again.
    question.subject.options.precise = true;
    question.subject.options.partner_faults = true;
    let answer = use_answer(Some(question));
    let listed = use_state_eq(|| FIRST_ROWS);
    let badge = match (answer.recent(), &answer.task) {
        (Some(table), _) => html! { <span class={answer.dimming()}>{badge(table)}</span> },
        (None, Task::Working(..)) => unfinished(&answer.task),
        (None, _) => Html::default(),
    };
    let section = use_node_ref();
    let run = [&app.scene.steps[..], &app.scene.ahead].concat();
    use_effect_with((run, section.clone()), |(_, section)| {
        let pane = section.cast::<web_sys::Element>().and_then(|section| section.parent_element());
        pane.iter().for_each(|pane| browser::reveal(pane, ".failures [aria-current]"));
    });
    let player = Player { app: &app, stage: &stage, is_current: answer.fresh().is_some() };
    html! {
        <section class="failures padded stack" aria-label="Failures" ref={section}>
            <header class="row">
                <h2>{"If this fails, what is undone?"}</h2>
                <span aria-live="polite">{badge}</span>
                <span class="push" />
                <Switch label="Second failure" on={app.scene.second_failure} on_change={app.on(Action::SetSecondFailure)}
                    title="Lets an invoke in a handler fail too, while the first failure is handled" />
            </header>
            <TaskStatus task={answer.task.clone()} />
            if let Some(table) = answer.recent() {
                <div class={classes!("stack", answer.dimming())}>
                    {rows(table, &listed, &player)}
                    if let Some(limit) = table.limit { <p class="callout neutral">{"There may be more. "}<Limited {limit} /></p> }
                    <div class="remarks">
                        {hint(&app, table)}
                        {unreached(&app, &table.unreached)}
                        <Assumes assumes={table.assumes.clone()} />
                    </div>
                </div>
            } else {
                {awaiting_source("The table", &answer.task)}
            }
        </section>
    }
}

fn badge(FailureTable { failures, limit, .. }: &FailureTable) -> Html {
    let is_worrying =
        |row: &&FailureRow| row.outcomes.iter().any(|outcome| outcome.concern != Concern::Handled);
    match (failures.iter().filter(is_worrying).count(), limit) {
        (0, Some(_)) => html! { <Badge tone={Tone::Neutral} text="unknown" /> },
        (0, None) if failures.is_empty() => Html::default(),
        (0, None) if failures.iter().any(|row| !row.complete) => {
            html! { <Badge tone={Tone::Neutral} text="handled, as far as searched" /> }
        }
        (0, None) => html! { <Badge tone={Tone::Good} text="all handled" /> },
        (count, _) => {
            html! { <Badge tone={Tone::Warn} text={format!("{count} of {} to look at", failures.len())} /> }
        }
    }
}

fn rows(table: &FailureTable, listed: &UseStateHandle<usize>, player: &Player) -> Html {
    if table.failures.is_empty() {
        return html! { if table.limit.is_none() { <p class="muted">{"No run comes to an invoke or a throw."}</p> } };
    }
    let count = table.failures.len();
    let first = if count <= **listed + SPARE_ROWS { count } else { **listed };
    // A click in the diagram may play a row that is further down.
    let is_shown = |&(index, row): &(usize, &FailureRow)| {
        index < first || row.outcomes.iter().any(|outcome| player.is_playing(outcome))
    };
    let shown: Vec<&FailureRow> =
        table.failures.iter().enumerate().filter(is_shown).map(|(_, row)| row).collect();
    let hidden = count - shown.len();
    let listed = listed.clone();
    html! {
        <>
            <table aria-label="Failures">
                <thead>
                    <tr>
                        <th scope="col">{"If"}</th>
                        for heading in FailureOutcome::COLUMNS { <th scope="col">{heading}</th> }
                    </tr>
                </thead>
                for row in shown {
                    <tbody>{for (0..row.outcomes.len()).map(|index| outcome(row, index, player))}</tbody>
                }
            </table>
            if hidden > 0 {
                <button class="more" onclick={move |_| listed.set(*listed + MORE_ROWS)}>
                    {format!("Show {}", plural(MORE_ROWS.min(hidden), "more row"))}
                </button>
            }
        </>
    }
}

fn outcome(row: &FailureRow, index: usize, player: &Player) -> Html {
    let outcome = &row.outcomes[index];
    let tone = match outcome.concern {
        Concern::Stuck | Concern::NotUndone | Concern::Unanswered => Tone::Bad,
        Concern::Uncaught => Tone::Warn,
        Concern::Handled => Tone::Good,
    };
    let cell = |(heading, sentences): (&'static str, Vec<String>)| {
        html! {
            <td data-heading={heading} class={classes!(sentences.is_empty().then_some("void"))}>
                if sentences.is_empty() { <p class="muted">{"–"}</p> }
                for sentence in &sentences { <p>{prose(sentence)}</p> }
            </td>
        }
    };
    html! {
        <tr aria-current={player.is_playing(outcome).then_some("true")}>
            <th scope="row">
                if index == 0 { <p><LineLink span={row.span} line={row.line} />{": "}{prose(&row.title())}</p> }
                if let Some(condition) = outcome.condition(&row.outcomes) {
                    <p class="muted">{prose(&condition)}</p>
                } else if index > 0 {
                    <p class="muted">{"or, in another run"}</p>
                }
                <div class="row"><Badge {tone} text={outcome.concern.title()} />{player.buttons(outcome)}</div>
                if !row.complete && index + 1 == row.outcomes.len() { <p class="muted">{"Note: "}{FailureRow::CUT}{"."}</p> }
            </th>
            {for FailureOutcome::COLUMNS.into_iter().zip(outcome.cells()).map(cell)}
        </tr>
    }
}

struct Player<'a> {
    app: &'a App,
    stage: &'a Staging,
    /// A run of an earlier text would be another run in this one.
    is_current: bool,
}

impl Player<'_> {
    /// Whether the diagram shows this outcome's run.
    fn is_playing(&self, outcome: &FailureOutcome) -> bool {
        let scene = &self.app.scene;
        let is_own_model = scene.encoding.is_none() && scene.options.precise && scene.options.partner_faults;
        let is_run = |steps: &Vec<u32>| steps.iter().eq(scene.steps.iter().chain(&scene.ahead));
        is_own_model && outcome.witness.precise_steps.as_ref().is_some_and(is_run)
    }

    fn buttons(&self, outcome: &FailureOutcome) -> Html {
        let Some(steps) = outcome.witness.precise_steps.clone() else { return Html::default() };
        let replay = self.app.does(Action::ShowFailure(steps.clone()));
        let (app, stage) = (self.app.dispatcher(), self.stage.dispatcher());
        let play = move |_| {
            app.dispatch(Action::PrepareFailure(steps.clone()));
            stage.dispatch(Cue::Play(true));
        };
        let disabled = !self.is_current;
        html! {
            <>
                <button class="link" onclick={play} {disabled} title="Plays this run in the diagram, in the precise model with partners that may fail">{"Play"}</button>
                <button class="link" onclick={replay} {disabled} title="Opens this run in the Step tab">{"Replay"}</button>
            </>
        }
    }
}

fn hint(app: &App, table: &FailureTable) -> Html {
    let app = app.clone();
    html! {
        <p class="muted">
            if !table.failures.is_empty() {
                {"Click an invoke in the diagram to watch it fail. Only scopes with a compensation handler are named. "}
            }
            <button class="link" onclick={move |_| save_report(&app)}
                title="One HTML file with the findings, the diagrams, these tables and the runs">{"Save report"}</button>
        </p>
    }
}

fn unreached(app: &App, places: &[Unreached]) -> Html {
    let has_undos = places.iter().any(|place| place.reached == Reached::AfterAFailure);
    html! {
        if !places.is_empty() {
            <details class="assumes">
                <summary>{"No row for "}{plural(places.len(), "other place")}</summary>
                <ul aria-label="Places with no row">
                    for Unreached { note, reached } in places.iter().take(MORE_ROWS) {
                        <li>
                            <LineLink span={note.span} line={note.line} />{": "}{prose(&note.message)}
                            {" is "}{reached.reason()}{"."}
                        </li>
                    }
                    if has_undos && !app.scene.second_failure {
                        <li><button class="link" onclick={app.does(Action::SetSecondFailure(true))}>{"Let a handler fail too"}</button></li>
                    }
                </ul>
            </details>
        }
    }
}
