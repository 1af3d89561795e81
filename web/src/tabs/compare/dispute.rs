//! The game of a formula against the machine.

use super::term;
use super::turn::{Playing, Turn, fitted, roles, use_play};
use crate::state::{Action, Dispatch, use_app};
use crate::widgets::{Choice, TaskStatus, prose};
use crate::worker::use_answer;
use amends_core::api::{Player, Side};
use amends_core::unstable::{Disputed, FormulaGame, Stage};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct FormulaBoardProps {
    pub formula: String,
    /// The side of the comparison that the game is played on. `None` is what the Verify tab asks about.
    #[prop_or_default]
    pub side: Option<Side>,
    /// Whether the formula is true, so that the defender can win.
    pub holds: bool,
}

#[component]
pub fn FormulaBoard(FormulaBoardProps { formula, side, holds }: &FormulaBoardProps) -> Html {
    let app = use_app();
    let prompt = use_node_ref();
    let playing =
        app.scene.formula_game.as_ref().filter(|game| game.formula == *formula && game.side == *side);
    let answer = use_answer(playing.and_then(|_| app.scene.dispute()));
    let is_fresh = answer.fresh().is_some();
    let dispatch = app.on({
        let formula = formula.clone();
        let side = *side;
        move |(role, moves): Playing| {
            Action::PlayFormula(role.map(|role| FormulaGame { formula: formula.clone(), side, role, moves }))
        }
    });
    let play = use_play(&prompt, is_fresh, dispatch);
    let favourite = if *holds { "defender" } else { "attacker" };
    html! {
        <div class="stack dispute" role="group" aria-label="The game of the formula">
            <p class="muted">
                {prose("The defender claims the formula, and chooses at `or` and `<a>`. \
                    The attacker denies it, and chooses at `and` and `[a]`. ")}
                {format!("Here the {favourite} can always win.")}
            </p>
            <div class="row">{roles(playing.map(|game| game.role), &play)}</div>
            if let Some((playing, game)) = playing.zip(answer.last.as_deref()) {
                <div class={classes!("stack", answer.dimming())}>
                    {stages(game, playing.role)}
                    <div class="stack turn" ref={prompt} tabindex="-1">{turn(game, playing).view(is_fresh, &play)}</div>
                </div>
            }
            <TaskStatus task={answer.task.clone()} />
        </div>
    }
}

fn stages(game: &Disputed, role: Player) -> Html {
    let stage = |stage: &Stage| {
        let told = match stage.by {
            Some(Player::Attacker) => format!("The attacker {}.", stage.text),
            Some(Player::Defender) => format!("The defender {}.", stage.text),
            None => stage.text.clone(),
        };
        html! {
            <tr class={classes!((stage.by == Some(role)).then_some("own"))}>
                <td class={classes!(stage.by.is_none().then_some("muted"))}>{prose(&told)}</td>
                <td>{term(&stage.term)}</td>
                <td><code class="modal">{&stage.formula}</code></td>
            </tr>
        }
    };
    html! {
        <table class="sides" aria-label="Moves">
            <thead>
                <tr><th scope="col">{"Move"}</th><th scope="col">{"State"}</th><th scope="col">{"Claim"}</th></tr>
            </thead>
            <tbody>{for game.stages.iter().map(stage)}</tbody>
        </table>
    }
}

fn turn<'a>(game: &'a Disputed, playing: &'a FormulaGame) -> Turn<'a> {
    let is_step = game.options.iter().any(|option| option.is_step);
    let option = |option: &Stage| {
        let shown = if option.is_step {
            html! { <><span class="sentence">{prose(&format!("the process {}", option.text))}</span>{" "}{term(&option.term)}</> }
        } else {
            html! { <code class="modal">{&option.formula}</code> }
        };
        (shown, None)
    };
    Turn {
        role: playing.role,
        moves: fitted(&playing.moves, game.moves),
        heading: if is_step { "Choose a step" } else { "Choose a part of the formula" },
        options: game.options.iter().map(option).collect(),
        more: game.more,
        winner: game.winner,
        over: game.over.as_deref(),
    }
}

#[derive(PartialEq, Properties)]
pub struct PlayableProps {
    pub formula: String,
    pub holds: bool,
}

/// The way from a property of the Verify tab to its game.
#[component]
pub fn Playable(PlayableProps { formula, holds }: &PlayableProps) -> Html {
    let app = use_app();
    let is_played =
        app.scene.formula_game.as_ref().is_some_and(|game| game.formula == *formula && game.side.is_none());
    let starts_open = use_state(|| is_played);
    html! {
        <details class="aside" open={*starts_open}>
            <summary>{"Play it as a game"}</summary>
            <FormulaBoard formula={formula.clone()} holds={*holds} />
        </details>
    }
}

#[derive(PartialEq, Properties)]
pub struct OnEitherSideProps {
    pub formula: String,
}

/// The way from a distinguishing formula to its game, on the side that has it or on the side that lacks it.
#[component]
pub fn OnEitherSide(OnEitherSideProps { formula }: &OnEitherSideProps) -> Html {
    let app = use_app();
    let played =
        app.scene.formula_game.as_ref().filter(|game| game.formula == *formula).and_then(|game| game.side);
    let starts_open = use_state(|| played.is_some());
    let side = use_state(|| played.unwrap_or(Side::Left));
    let on_choose = Callback::from({
        let side = side.clone();
        move |chosen| side.set(chosen)
    });
    html! {
        <details class="aside" open={*starts_open}>
            <summary>{"Play the formula as a game"}</summary>
            <div class="stack">
                <div class="row">
                    <Choice<Side> label="Side of the game" chosen={*side} {on_choose}
                        options={vec![(Side::Left, "On the left"), (Side::Right, "On the right")]} />
                </div>
                <FormulaBoard formula={formula.clone()} side={*side} holds={*side == Side::Left} />
            </div>
        </details>
    }
}
