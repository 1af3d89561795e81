//! An exercise, and what the core says of the answer on the page.

use super::inlines;
use crate::state::{App, Tone, use_app};
use crate::widgets::{Badge, InlineTerm, ReplayButton, TaskStatus, TraceView, prose};
use crate::worker::use_answer;
use amends_core::api::{Exercise, Goal, Grade, Graded, Inline, Input, Step};
use yew::prelude::*;

/// The length of a line of the state to reach, in characters.
const TARGET_WIDTH: u32 = 40;

pub fn task(exercise: &Exercise) -> Html {
    let traces = match &exercise.goal {
        Goal::Traces(traces) => &traces[..],
        _ => &[],
    };
    html! {
        <>
            <p>{inlines(&Inline::read(&exercise.task))}</p>
            for (events, end) in traces.iter().map(|trace| Goal::read_trace(trace)) {
                <TraceView {events} {end} label="Wanted trace" />
            }
        </>
    }
}

fn is_stepped(goal: &Goal) -> bool {
    matches!(goal, Goal::Run(_) | Goal::State(_))
}

#[derive(PartialEq, Properties)]
pub struct ActiveExerciseProps {
    #[prop_or_default]
    pub solution: Option<String>,
    /// A lesson shows the way to a student who asks. A teacher's exercise does not.
    #[prop_or_default]
    pub reveals: bool,
    #[prop_or_default]
    pub on_solved: Callback<()>,
}

#[component]
pub fn ActiveExercise(ActiveExerciseProps { solution, reveals, on_solved }: &ActiveExerciseProps) -> Html {
    let app = use_app();
    let (scene, is_blank) = (&app.scene, app.scene.source.trim().is_empty());
    let grade = use_answer(scene.exercise.as_ref().filter(|_| !is_blank).map(|Exercise { goal, .. }| {
        if is_stepped(goal) {
            Grade::new(scene.subject(), scene.steps.clone(), goal.clone())
        } else {
            Grade::new(scene.source_subject(), Vec::new(), goal.clone())
        }
    }));
    let on_solved = on_solved.clone();
    use_effect_with(grade.fresh().and_then(|graded| graded.solved), move |&solved| {
        if solved == Some(true) {
            on_solved.emit(());
        }
    });
    let target = use_answer(scene.exercise.as_ref().and_then(|exercise| {
        let Goal::State(steps) = &exercise.goal else { return None };
        let mut question = Step::new(scene.subject(), steps.clone());
        (question.notation, question.width) = (scene.notation, TARGET_WIDTH);
        Some(question)
    }));
    let Some(exercise) = &scene.exercise else { return Html::default() };
    let has_errors =
        grade.rejection().is_some_and(|why| why.diagnostics.iter().any(|it| it.input == Input::Source));
    html! {
        <>
            if let Some(target) = target.fresh().filter(|target| target.dropped == 0) {
                <details open={target.term.text.lines().count() <= 4}>
                    <summary class="muted">{"The state to reach"}</summary>
                    <InlineTerm printed={target.term.clone()} />
                </details>
            }
            <div role="status">
                if is_blank {
                    <p class="callout neutral">{"Write your answer in the editor."}</p>
                } else if has_errors {
                    <p class="callout neutral">{"Your answer is checked once the source has no errors."}</p>
                } else if let Some(graded) = grade.last.as_ref().filter(|_| grade.rejection().is_none()) {
                    <div class={grade.dimming()}>{verdict(graded, &exercise.goal)}</div>
                }
                <TaskStatus task={grade.task.clone()} />
            </div>
            if let Some(hint) = &exercise.hint {
                <details><summary class="muted">{"Hint"}</summary><p>{inlines(&Inline::read(hint))}</p></details>
            }
            if let Some(solution) = solution {
                <details><summary class="muted">{"A solution"}</summary><pre>{solution}</pre></details>
            } else if let Some(way) = way(&app, &exercise.goal).filter(|_| *reveals) {
                <details><summary class="muted">{"A solution"}</summary>{way}</details>
            }
        </>
    }
}

fn way(app: &App, goal: &Goal) -> Option<Html> {
    let encoding = app.scene.encoding;
    match goal {
        Goal::State(steps) => {
            Some(html! { <ReplayButton events={Vec::new()} steps={steps.clone()} {encoding} /> })
        }
        Goal::Run(trace) => {
            let (events, end) = Goal::read_trace(trace);
            Some(html! { <ReplayButton {events} {end} {encoding} /> })
        }
        _ => None,
    }
}

fn verdict(Graded { solved, message, evidence, .. }: &Graded, goal: &Goal) -> Html {
    let (tone, word) = match solved {
        Some(true) => (Tone::Good, "solved"),
        Some(false) => (Tone::Warn, "not yet"),
        None => (Tone::Neutral, "unknown"),
    };
    html! {
        <div class={classes!("callout", "witness", tone.class())}>
            <p><Badge {tone} text={word} />{" "}{prose(message)}</p>
            if let Some(evidence) = evidence {
                <TraceView events={evidence.events.clone()} end={evidence.end} />
                if !is_stepped(goal) && evidence.in_answer {
                    <ReplayButton events={evidence.events.clone()} end={evidence.end} />
                }
            }
        </div>
    }
}
