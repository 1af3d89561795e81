//! The bisimulation game against the machine.

use super::{sides, term};
use crate::state::{Action, Dispatch, Tone, use_app};
use crate::widgets::{Badge, Choice, TaskStatus, plural, prose};
use crate::worker::use_answer;
use amends_core::api::{Compare, Game, GameMove, Play, Player, Relation, Round, Side};
use web_sys::HtmlElement;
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

    // The button that was pressed is gone after a move, so the focus goes to what comes next.
    let (moved, is_fresh) = (use_mut_ref(|| false), answer.fresh().is_some());
    use_effect_with((is_fresh, role, moves.clone()), {
        let (prompt, moved) = (prompt.clone(), moved.clone());
        move |_| {
            if is_fresh && moved.replace(false) {
                prompt.cast::<HtmlElement>().map(|prompt| prompt.focus());
            }
        }
    });
    let play = app.on(move |(role, moves)| {
        moved.replace(true);
        Action::Play(role, moves)
    });

    let roles =
        vec![(Some(Player::Attacker), "Play as attacker"), (Some(Player::Defender), "Play as defender")];
    let place = if compare.by == Relation::Simulates { "on the right" } else { "on either side" };
    let favourite = if *holds { "defender" } else { "attacker" };
    html! {
        <section class="stack game" aria-label="The game">
            <div class="row">
                <h2>{"The game"}</h2>
                <Choice<Option<Player>> label="Your role" options={roles} chosen={role}
                    on_choose={play.reform(|role| (role, Vec::new()))} />
                if role.is_some() {
                    <button class="push" onclick={app.does(Action::Play(None, Vec::new()))}>{"Stop playing"}</button>
                }
            </div>
            <p class="muted">
                {format!("The attacker moves {place}, and the defender must match the move on the other. ")}
                {format!("The attacker wins when there is no match. Here the {favourite} can always win.")}
            </p>
            if let Some((role, game)) = role.zip(answer.last.as_deref()) {
                <div class={classes!("stack", answer.dimming())}>
                    {rounds(game, Some(role))}
                    <div class="stack turn" ref={prompt} tabindex="-1">{turn(game, role, moves, is_fresh, &play)}</div>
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

/// The person's options, or how the game ended.
fn turn(
    game: &Game,
    role: Player,
    moves: &[u32],
    is_fresh: bool,
    play: &Callback<(Option<Player>, Vec<u32>)>,
) -> Html {
    // A link may hold more moves than still fit.
    let moves = &moves[..moves.len().min(game.moves as usize)];
    let after = |moves: Vec<u32>| play.reform(move |_: MouseEvent| (Some(role), moves.clone()));
    let option = |(option, position): (&GameMove, u32)| {
        html! {
            <li class={if option.side == Side::Left { "on-left" } else { "on-right" }}>
                <button disabled={!is_fresh} onclick={after([moves, &[position]].concat())}>
                    <span class="sentence">{told(option)}</span>{" "}{term(&option.term)}
                </button>
            </li>
        }
    };
    let (tone, result) = match game.winner {
        Some(winner) if winner == role => (Tone::Good, "You win"),
        Some(_) => (Tone::Bad, "The machine wins"),
        None => (Tone::Warn, "Undecided"),
    };
    html! {
        <>
            if let Some(why) = &game.over {
                <p class="headline"><Badge {tone} text={result} />{why}</p>
            } else {
                <h3>{if role == Player::Attacker { "Choose an attack" } else { "Choose an answer" }}</h3>
                <ul class="options" aria-label="Your moves">{for game.options.iter().zip(0..).map(option)}</ul>
                if game.more > 0 { <p class="muted">{format!("… and {}", plural(game.more as usize, "more move"))}</p> }
            }
            if let Some((_, earlier)) = moves.split_last() {
                <div class="row">
                    <button onclick={after(earlier.to_vec())}>{"Take back"}</button>
                    <button onclick={after(Vec::new())}>{"Start again"}</button>
                </div>
            }
        </>
    }
}
