//! The exercise on screen, and what the core says of the answer.

use super::reading::sentence;
use super::statement::statement;
use crate::shell::share_as_it_stands;
use crate::state::teaching::Teach;
use crate::state::{Action, App, Dispatch, Tone, use_app};
use crate::widgets::{Badge, InlineTerm, ReplayButton, TaskStatus, TraceView, prose, typed};
use crate::worker::{Answer as Reply, use_answer};
use amends_core::api::{Exercise, Goal, Graded, Input, Step};
use amends_core::unstable::{Answer, AnswerForm, Assess};
use yew::prelude::*;

/// The length of a line of the state to reach, in characters.
const TARGET_WIDTH: u32 = 40;

#[derive(PartialEq, Properties)]
pub struct ActiveExerciseProps {
    #[prop_or_default]
    pub solution: Option<String>,
    /// A lesson or a practice sheet shows the way to a student who asks. An exercise that came alone does not.
    #[prop_or_default]
    pub reveals: bool,
}

#[component]
pub fn ActiveExercise(ActiveExerciseProps { solution, reveals }: &ActiveExerciseProps) -> Html {
    let app = use_app();
    let scene = &app.scene;
    let answer = Answer::shown_in(scene, scene);
    let is_written = |answer: &Answer| matches!(answer, Answer::Run(_)) || !answer.is_blank();
    let assessed =
        use_answer(answer.clone().filter(is_written).and_then(|answer| Assess::new(scene, answer)));
    let is_solved = assessed.fresh().is_some_and(|graded| graded.solved == Some(true));
    let is_unmarked = is_solved && !app.memory.is_solved(scene);
    let solved = app.does(Action::if_still(scene, Action::Solved));
    use_effect_with(is_unmarked.then(|| scene.clone()), move |scene| {
        scene.iter().for_each(|_| solved.emit(()))
    });
    let Some(exercise) = &scene.exercise else { return Html::default() };
    html! {
        <>
            {statement(exercise)}
            <StateToReach />
            if let Some(Answer::Formula(formula)) = &answer {
                <input class="formula-answer" aria-label="Your formula" placeholder="Your formula" spellcheck="false"
                    autocapitalize="off" value={formula.clone()}
                    oninput={app.on(|event: InputEvent| Action::Teach(Teach::Formula(typed(&event))))} />
            }
            <div class="exercise-status" role="status">
                {status(&app, exercise, answer.as_ref(), &assessed)}
                <TaskStatus task={assessed.task.clone()} />
            </div>
            {earlier_answer(&app, answer.as_ref())}
            if let Some(hint) = &exercise.hint {
                <details><summary class="muted">{"Hint"}</summary><p>{sentence(hint)}</p></details>
            }
            if let Some(solution) = solution {
                <details><summary class="muted">{"A solution"}</summary><pre>{solution}</pre></details>
            } else if let Some(way) = way(&app, &exercise.goal).filter(|_| *reveals) {
                <details><summary class="muted">{"A solution"}</summary>{way}</details>
            }
            if !app.compact && answer.is_some() && answer != Answer::shown_in(&scene.as_set(), scene) {
                <p><button class="link" onclick={let app = app.clone(); move |_| share_as_it_stands(&app, &app.scene)}>
                    {"Copy a link with my answer"}
                </button></p>
            }
        </>
    }
}

fn status(app: &App, exercise: &Exercise, answer: Option<&Answer>, assessed: &Reply<Graded>) -> Html {
    let remark = |text: &str| html! { <p class="callout neutral">{text}</p> };
    let has_errors =
        assessed.rejection().is_some_and(|why| why.diagnostics.iter().any(|it| it.input == Input::Source));
    match answer {
        None => strayed(app),
        Some(answer @ Answer::Text(_)) if answer.is_blank() => remark("Write your answer in the editor."),
        Some(answer @ Answer::Formula(_)) if answer.is_blank() => {
            remark("Write your answer in the box above.")
        }
        _ if has_errors && app.language != app.scene.exercise_start().language => {
            remark(&format!("Your answer must be written in {}.", app.scene.exercise_start().language))
        }
        _ if has_errors && is_unfilled(exercise, &app.scene.source) => {
            remark("Fill the hole with your answer.")
        }
        _ if has_errors => remark("Your answer is checked once the source has no errors."),
        _ => match assessed.recent().filter(|_| assessed.rejection().is_none()) {
            Some(graded) => html! { <div class={assessed.dimming()}>{verdict(graded, exercise)}</div> },
            None => Html::default(),
        },
    }
}

fn is_unfilled(exercise: &Exercise, source: &str) -> bool {
    exercise.context.is_some() && source.contains(Exercise::HOLE)
}

/// A run of another text or calculus says nothing about this exercise.
fn strayed(app: &App) -> Html {
    let start = app.scene.exercise_start();
    html! {
        <p class="callout warn">
            {format!("This exercise is about the text as it was given, run in {}. ", start.runs_in())}
            <button class="link" onclick={app.does(Action::Teach(Teach::Restart))}>{"Go back to that"}</button>
        </p>
    }
}

/// After a restart, or when a link is opened again, the stored answer is a click away.
fn earlier_answer(app: &App, answer: Option<&Answer>) -> Html {
    let set = app.scene.as_set();
    let is_untouched = answer == Answer::shown_in(&set, &set).as_ref();
    let stored = app.memory.answer(&set).and_then(|stored| Answer::shown_in(&stored, &set));
    html! {
        if is_untouched && stored.is_some_and(|stored| Some(&stored) != answer) {
            <p><button class="link" onclick={app.does(Action::ResumeExercise(Box::new(set)))}>{"Bring back my answer"}</button></p>
        }
    }
}

#[component]
fn StateToReach() -> Html {
    let app = use_app();
    let target = use_answer(app.scene.exercise.as_ref().and_then(|exercise| {
        let Goal::State(steps) = &exercise.goal else { return None };
        let mut question = Step::new(app.scene.exercise_start(), steps.clone());
        question.notation = app.scene.notation;
        question.width = TARGET_WIDTH;
        Some(question)
    }));
    html! {
        if let Some(target) = target.fresh().filter(|target| target.dropped == 0) {
            <details open={target.term.text.lines().count() <= 4}>
                <summary class="muted">{"The state to reach"}</summary>
                <InlineTerm printed={target.term.clone()} />
            </details>
        }
    }
}

fn way(app: &App, goal: &Goal) -> Option<Html> {
    let encoding = app.scene.exercise_start().encoding;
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

fn verdict(Graded { solved, message, evidence, .. }: &Graded, exercise: &Exercise) -> Html {
    let (tone, sign, word) = match solved {
        Some(true) => (Tone::Good, None, "solved"),
        Some(false) => (Tone::Warn, None, "not yet"),
        None if exercise.homework => (Tone::Neutral, Some("✎"), "homework"),
        None => (Tone::Neutral, None, "unknown"),
    };
    html! {
        <div class={classes!("callout", "witness", tone.class())}>
            <p><Badge {tone} {sign} text={word} />{" "}{prose(message)}</p>
            if let Some(evidence) = evidence {
                <TraceView events={evidence.events.clone()} end={evidence.end} />
                if exercise.goal.form() == AnswerForm::Text && evidence.in_answer {
                    <ReplayButton events={evidence.events.clone()} end={evidence.end} />
                }
            }
        </div>
    }
}
