//! The examples and exercises within a lesson or a sheet.

use super::exercise::ActiveExercise;
use super::hand_in::stored_answer;
use super::reading::blocks;
use super::statement::statement;
use crate::browser;
use crate::state::teaching::Teach;
use crate::state::{Action, App, Dispatch, Tone, use_app};
use crate::widgets::Badge;
use amends_core::api::{Block, Lesson, Scene};
use web_sys::Element;
use yew::prelude::*;

/// The text, with a card that opens each live block.
pub fn live_text(app: &App, lesson: &Lesson) -> Html {
    let current = current_part(app, lesson);
    let mut parts = 0..;
    let mut numbers = 1..;
    blocks(&lesson.blocks, &mut |block| {
        let part = parts.next().unwrap_or_default();
        let is_active = current == Some(part);
        match block {
            Block::Example(title, scene) => html! {
                <div class={classes!("card", "row", is_active.then_some("active"))} role="group" aria-label="Example">
                    <p><span class="caption">{"Example "}</span>{title}</p>
                    <button class="push" onclick={app.does(Action::Teach(Teach::Open(part, scene.clone())))}>
                        {if is_active { "Restart" } else { "Show" }}
                    </button>
                </div>
            },
            Block::Exercise { scene, solution } => html! {
                <ExerciseCard {part} {is_active} number={numbers.next().unwrap_or_default()}
                    scene={scene.clone()} solution={solution.clone()} />
            },
            _ => Html::default(),
        }
    })
}

/// The live block that is on screen. Several may have one text, so the one that was opened comes first.
pub fn current_part(app: &App, lesson: &Lesson) -> Option<usize> {
    let now = &app.scene;
    let scenes: Vec<&Scene> = lesson.live_blocks().into_iter().filter_map(Block::scene).collect();
    let is_shown = |&part: &usize| match scenes.get(part) {
        Some(scene) if scene.exercise.is_some() => app.is_working_on(scene),
        Some(scene) => now.exercise.is_none() && now.source == scene.source,
        None => false,
    };
    let is_just_so =
        |&part: &usize| is_shown(&part) && (&now.steps, now.tab) == (&scenes[part].steps, scenes[part].tab);
    let all = || 0..scenes.len();
    app.teaching.part.filter(is_shown).or_else(|| all().find(is_just_so)).or_else(|| all().find(is_shown))
}

#[derive(PartialEq, Properties)]
struct ExerciseCardProps {
    part: usize,
    number: u32,
    is_active: bool,
    scene: Box<Scene>,
    solution: Option<String>,
}

#[component]
fn ExerciseCard(ExerciseCardProps { part, number, is_active, scene, solution }: &ExerciseCardProps) -> Html {
    let app = use_app();
    let set = app.in_the_guide(Scene::clone(scene));
    let is_solved = app.memory.is_solved(&set);
    let is_answered = stored_answer(&app, &set).is_some();
    // The verdict appears under the task, so the task goes to the top of the pane. A text's opening is read first.
    let card = use_node_ref();
    let is_opening = *part == 0 && !is_answered;
    use_effect_with((card.clone(), *is_active), move |(card, is_active)| {
        card.cast::<Element>().filter(|_| *is_active && !is_opening).inspect(browser::raise);
    });
    let (label, action) = match (is_active, is_answered) {
        (true, _) => ("Restart", Teach::Restart),
        (false, true) => ("Continue", Teach::Open(*part, scene.clone())),
        (false, false) => ("Start", Teach::Open(*part, scene.clone())),
    };
    html! {
        <div class={classes!("card", "stack", is_active.then_some("active"))} role="group" aria-label="Exercise" ref={card}>
            <div class="row">
                <span class="caption">{format!("Exercise {number}")}</span>
                if is_solved && !is_active {
                    <Badge tone={Tone::Good} text="solved" />
                } else if is_answered && !is_active {
                    <Badge tone={Tone::Neutral} sign="✎" text="answered" />
                }
                <button class={classes!("push", (!is_active && !is_solved).then_some("primary"))}
                    onclick={app.does(Action::Teach(action))}>{label}</button>
            </div>
            if *is_active {
                <ActiveExercise solution={solution.clone()} reveals=true />
            } else {
                {scene.exercise.as_ref().map(statement).unwrap_or_default()}
            }
        </div>
    }
}
