//! A game between a person and the machine, replayed from the person's choices.

use super::{Answer, Arena, Attack, Kind, Moves, Outcome, Pair, Solver};
use crate::model::Meter;
use serde::{Deserialize, Serialize};

/// A role in the bisimulation game.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Player {
    /// Tries to show that the two sides differ.
    Attacker,
    /// Tries to answer every attack.
    Defender,
}

impl Player {
    pub(crate) fn opponent(self) -> Player {
        match self {
            Player::Attacker => Player::Defender,
            Player::Defender => Player::Attacker,
        }
    }
}

pub struct Round {
    pub from: Pair,
    pub attack: Attack,
    pub answer: Answer,
}

/// Why a game is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The attacker has no move, and the defender wins.
    NoAttack,
    /// A position came back, so the defender can go on for ever.
    Repeated,
    /// The defender has no answer.
    NoAnswer,
    /// No move was found before a limit was hit.
    Limit,
}

/// What comes after the rounds that were played.
pub enum Turn {
    Attack(Vec<Attack>),
    Defend(Attack, Vec<Answer>),
    Over(Option<Attack>, End),
}

/// Plays from `pair`. The person's choices are places in the lists of moves, and are followed while they fit.
/// With no person, the machine plays both roles.
pub async fn play<A: Arena>(
    solver: &mut Solver<A>,
    mut pair: Pair,
    person: Option<Player>,
    choices: &[u32],
    meter: &Meter,
) -> (Vec<Round>, Turn) {
    let mut rounds: Vec<Round> = Vec::new();
    loop {
        if rounds.iter().any(|round| round.from == pair) {
            return (rounds, Turn::Over(None, End::Repeated));
        }
        let choice = choices.get(rounds.len()).map(|&choice| choice as usize);
        let outcome = solver.solve(pair, meter).await;
        let mut attacks = solver.arena.attacks(pair, meter).await;
        if attacks.list.is_empty() {
            return (rounds, Turn::Over(None, ending(&attacks, End::NoAttack)));
        }
        let chosen = match (person, outcome) {
            (Some(Player::Attacker), _) => choice.filter(|&choice| choice < attacks.list.len()),
            (_, Outcome::Lost { attack, .. }) => Some(attack),
            _ => Some(probe(&attacks.list, rounds.len())),
        };
        let Some(attack) = chosen.map(|chosen| attacks.list.swap_remove(chosen)) else {
            return (rounds, Turn::Attack(attacks.list));
        };
        let reach = solver.reach();
        let answers = solver.arena.answers(pair, &attack, reach, meter).await;
        if answers.list.is_empty() {
            return (rounds, Turn::Over(Some(attack), ending(&answers, End::NoAnswer)));
        }
        let answer = match person {
            Some(Player::Defender) => choice.and_then(|choice| answers.list.get(choice).copied()),
            _ => best_answer(solver, &answers.list, meter).await,
        };
        let Some(answer) = answer else {
            return (rounds, Turn::Defend(attack, answers.list));
        };
        rounds.push(Round { from: pair, attack, answer });
        pair = answer.next;
    }
}

fn ending<T>(moves: &Moves<T>, end: End) -> End {
    if moves.complete { end } else { End::Limit }
}

/// With no way to win, the machine takes turns among the steps, and hopes for a mistake.
fn probe(attacks: &[Attack], round: usize) -> usize {
    let steps: Vec<usize> = (0..attacks.len()).filter(|&index| attacks[index].kind == Kind::Step).collect();
    steps.get(round % steps.len().max(1)).copied().unwrap_or(0)
}

/// An answer that wins, or else the one that holds out longest.
async fn best_answer<A: Arena>(solver: &mut Solver<A>, answers: &[Answer], meter: &Meter) -> Option<Answer> {
    if let Some(winning) = answers.iter().find(|answer| solver.known(answer.next) == Some(Outcome::Related)) {
        return Some(*winning);
    }
    let mut best = None;
    for &answer in answers {
        let rounds = match solver.solve(answer.next, meter).await {
            Outcome::Related => return Some(answer),
            Outcome::Lost { rounds, .. } => rounds,
            Outcome::Unknown(_) => u32::MAX,
        };
        if best.is_none_or(|(most, _)| rounds > most) {
            best = Some((rounds, answer));
        }
    }
    best.map(|(_, answer)| answer)
}
