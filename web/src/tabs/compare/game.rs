//! The bisimulation game against the machine.

use super::turn::{Turn, fitted, roles, use_play};
use super::{sides, term};
use crate::state::{Action, Dispatch, use_app};
use crate::widgets::{TaskStatus, prose};
use crate::worker::use_answer;
use amends_core::api::{Compare, Game, GameMove, Play, Player, Relation, Round, Side};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct BoardProps {
    pub compare: Compare,
    /// Whether the relation holds, so that the defender can win.
    pub holds: bool,
}

#[component]
pub fn Board(BoardProps { compare, holds }: &BoardProps) -> Html {
    let (app, prompt) = (use_app(), use_node_ref());
    let (role, moves) = (app.scene.role, &app.scene.moves);
    let answer = use_answer(role.map(|role| Play::new(compare.clone(), role, moves.clone())));

    let is_fresh = answer.fresh().is_some();
    let play = use_play(&prompt, is_fresh, app.on(|(role, moves)| Action::Play(role, moves)));

    let place =
        compare.by.attacked().map_or("on either side".into(), |side| format!("on the {}", side.name()));
    let favourite = if *holds { "defender" } else { "attacker" };
    html! {
        <section class="stack game" aria-label="The game">
            <div class="row">
                <h2>{"The game"}</h2>
                {roles(role, &play)}
            </div>
            <p class="muted">
                {format!("The attacker moves {place}, and the defender must match the move on the other. ")}
                if compare.by == Relation::Branching {
                    {"If the defender takes silent steps first, the attacker may go back to where those led. "}
                }
                {format!("The attacker wins when there is no match. Here the {favourite} can always win.")}
            </p>
            if let Some((role, game)) = role.zip(answer.last.as_deref()) {
                <div class={classes!("stack", answer.dimming())}>
                    {rounds(game, Some(role))}
                    <div class="stack turn" ref={prompt} tabindex="-1">{turn(game, role, moves).view(is_fresh, &play)}</div>
                </div>
            }
            <TaskStatus task={answer.task.clone()} />
        </section>
    }
}

/// The start and each round, with every move under the side that makes it.
pub fn rounds(game: &Game, person: Option<Player>) -> Html {
    let made = |player: Player, made: &GameMove, number: usize| {
        let who = match (person.map(|person| person == player), player) {
            (Some(true), Player::Attacker) => "You attack",
            (Some(true), Player::Defender) => "You answer",
            (Some(false), Player::Attacker) => "The machine attacks",
            (Some(false), Player::Defender) => "The machine answers",
            (None, Player::Attacker) => "Attack",
            (None, Player::Defender) => "Answer",
        };
        html! {
            <div class={classes!("made", (player == Player::Attacker).then_some("attack"))}>
                <p><strong>{format!("{number}. {who}: ")}</strong>{told(made)}</p>
                {term(&made.term)}
            </div>
        }
    };
    let round = |(Round { attack, answer, .. }, number): (&Round, usize)| {
        let unanswered = if game.over.is_some() { "No answer" } else { "Waiting for your answer" };
        let answer = match answer {
            Some(answer) => made(Player::Defender, answer, number),
            None => html! { <p class="muted">{unanswered}</p> },
        };
        let mut cells = [made(Player::Attacker, attack, number), answer];
        cells.rotate_left(attack.side as usize);
        cells
    };
    sides(
        "Rounds",
        std::iter::once(game.start.each_ref().map(term)).chain(game.rounds.iter().zip(1..).map(round)),
    )
}

fn told(made: &GameMove) -> Html {
    prose(&format!("the {} {}", made.side.name(), made.text))
}

fn turn<'a>(game: &'a Game, role: Player, moves: &'a [u32]) -> Turn<'a> {
    let option = |option: &GameMove| {
        let shown = html! { <><span class="sentence">{told(option)}</span>{" "}{term(&option.term)}</> };
        (shown, Some(if option.side == Side::Left { "on-left" } else { "on-right" }))
    };
    Turn {
        role,
        moves: fitted(moves, game.moves),
        heading: if role == Player::Attacker { "Choose an attack" } else { "Choose an answer" },
        options: game.options.iter().map(option).collect(),
        more: game.more,
        winner: game.winner,
        over: game.over.as_deref(),
    }
}
