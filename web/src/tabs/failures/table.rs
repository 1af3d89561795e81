//! One row for each invoke and each fault that it can end with, and one for each `throw`.

use crate::browser;
use crate::state::stage::{Cue, Staging, use_stage};
use crate::state::{Action, App, Dispatch, Notice, Tone, use_app};
use crate::widgets::{
    Badge, Limited, LineLink, Switch, TaskStatus, awaiting_source, checking, plural, prose,
};
use crate::worker::{Task, ask, use_answer};
use amends_core::unstable::{
    Audit, AuditReport, Concern, FailureOutcome, FailureRow, FailureTable, Failures,
};
use yew::prelude::*;

/// How many rows are shown at first. The worrying ones come first.
const FIRST_ROWS: usize = 4;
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
    let badge = match (answer.last.as_deref(), &answer.task) {
        (Some(table), _) => html! { <span class={answer.dimming()}>{badge(table)}</span> },
        (None, Task::Working(..)) => checking(),
        (None, _) => Html::default(),
    };
    let player = Player { app: &app, stage: &stage, is_current: answer.fresh().is_some() };
    html! {
        <section class="failures padded stack" aria-label="Failures">
            <header class="row">
                <h2>{"If this fails, what is undone?"}</h2>
                <span aria-live="polite">{badge}</span>
                <span class="push" />
                <Switch label="Second failure" on={app.scene.second_failure} on_change={app.on(Action::SetSecondFailure)}
                    title="Lets an invoke in a handler fail too, while the first failure is handled" />
                <button class="quiet" onclick={save_report(&app)}
                    title="One HTML file with the findings, the diagrams, these tables and the runs">{"Save report"}</button>
            </header>
            <TaskStatus task={answer.task.clone()} />
            if let Some(table) = answer.last.as_deref() {
                <div class={classes!("stack", answer.dimming())}>
                    {rows(table, *listed, &player)}
                    if table.failures.len() > *listed {
                        <button class="more" onclick={let listed = listed.clone(); move |_| listed.set(*listed + MORE_ROWS)}>
                            {format!("Show {}", plural(MORE_ROWS.min(table.failures.len() - *listed), "more row"))}
                        </button>
                    }
                    if let Some(limit) = table.limit { <p class="callout neutral">{"There may be more. "}<Limited {limit} /></p> }
                    {remarks(table)}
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
        (0, None) => html! { <Badge tone={Tone::Good} text="all handled" /> },
        (count, _) => {
            html! { <Badge tone={Tone::Warn} text={format!("{count} of {} to look at", failures.len())} /> }
        }
    }
}

fn save_report(app: &App) -> Callback<MouseEvent> {
    let app = app.clone();
    Callback::from(move |_| {
        let dispatcher = app.dispatcher();
        dispatcher.dispatch(Action::Notify(Notice::done("The report is being written.")));
        ask(AuditReport(Audit::new(app.scene.files(), app.scene.options)), move |report| match report {
            Ok(html) => browser::download("amends-report.html", "text/html", &html),
            Err(why) => {
                dispatcher.dispatch(Action::Notify(Notice::warning(format!("There is no report: {why}."))))
            }
        });
    })
}

fn rows(table: &FailureTable, listed: usize, player: &Player) -> Html {
    if table.failures.is_empty() {
        return html! { if table.limit.is_none() { <p class="muted">{"No run comes to an invoke or a throw."}</p> } };
    }
    html! {
        <table aria-label="Failures">
            <thead>
                <tr>
                    <th scope="col">{"If"}</th>
                    for heading in FailureOutcome::COLUMNS { <th scope="col">{heading}</th> }
                </tr>
            </thead>
            for row in table.failures.iter().take(listed) {
                <tbody>{for (0..row.outcomes.len()).map(|index| outcome(row, index, player))}</tbody>
            }
        </table>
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
            <td data-heading={heading}>
                if sentences.is_empty() { <p class="muted">{"–"}</p> }
                for sentence in &sentences { <p>{prose(sentence)}</p> }
            </td>
        }
    };
    html! {
        <tr>
            <th scope="row">
                if index == 0 { <p><LineLink span={row.span} line={row.line} />{": "}{prose(&row.title())}</p> }
                if let Some(condition) = outcome.condition(&row.outcomes) {
                    <p class="muted">{prose(&condition)}</p>
                } else if index > 0 {
                    <p class="muted">{"or, in another run"}</p>
                }
                <div class="row"><Badge {tone} text={outcome.concern.title()} />{player.buttons(outcome)}</div>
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
                <button class="link" onclick={play} {disabled} title="Plays this run in the diagram">{"Play"}</button>
                <button class="link" onclick={replay} {disabled} title="Opens this run in the Step tab">{"Replay"}</button>
            </>
        }
    }
}

fn remarks(FailureTable { unreached, assumes, .. }: &FailureTable) -> Html {
    html! {
        <details class="remarks">
            <summary class="muted">
                {"One failure a row; click an invoke in the diagram to watch it fail."}
                if !assumes.is_empty() {
                    {" Assumes: "}{prose(&assumes.iter().map(|it| it.message.as_str()).collect::<Vec<_>>().join("; "))}{"."}
                }
            </summary>
            <ul class="stack">
                <li>{"Only scopes with a compensation handler of their own are named. Playing a run turns on the \
                      precise model, and lets partners fail."}</li>
                for assumption in assumes { <li><strong>{prose(&assumption.message)}{". "}</strong>{prose(&assumption.detail)}</li> }
                for note in unreached.iter().take(MORE_ROWS) {
                    <li>
                        <LineLink span={note.span} line={note.line} />{": "}{prose(&note.message)}
                        {" has no row, as no run comes to it unless another partner fails first."}
                    </li>
                }
            </ul>
        </details>
    }
}
