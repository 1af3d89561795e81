//! The bisimulation game, played against the machine.

use super::contest::{Board, Contest, Sides};
use crate::analysis::game::{self, Answer, Arena, Attack, End, Kind, Pair, SIDES, Turn};
use crate::api::engine::Context;
use crate::api::{Compare, Player, Printed, Rejection, Side};
use crate::model::Meter;
use serde::{Deserialize, Serialize};

/// The most moves that are offered at once.
pub(crate) const OFFERED: usize = 60;
/// The largest graph that is partitioned for one move. The game on a larger one is solved on the fly.
pub(crate) const REFINED: u32 = 50_000;

/// Asks for the state of a game after a person's moves. The machine makes the others.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Play {
    /// The two sides, and a relation that has a game.
    pub compare: Compare,
    /// The person's role.
    pub role: Player,
    /// The person's moves, as positions in [`Game::options`].
    pub moves: Vec<u32>,
}

/// A game as far as it has been played.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Game {
    /// The left and the right term at the start.
    pub start: [Printed; 2],
    /// The rounds so far. Only the last may lack its answer.
    pub rounds: Vec<Round>,
    /// How many of the person's moves fitted.
    pub moves: u32,
    /// What the person can do now.
    pub options: Vec<GameMove>,
    /// How many more moves there are than options.
    pub more: u32,
    /// Who has won, if the game is over and no limit ended it.
    pub winner: Option<Player>,
    /// Why the game is over.
    pub over: Option<String>,
}

/// An attack and its answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Round {
    /// The attacker's move.
    pub attack: GameMove,
    /// The defender's move on the other side.
    pub answer: Option<GameMove>,
}

/// What a player does on one side.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GameMove {
    /// The side that moves.
    pub side: Side,
    /// What it does, as the rest of a sentence about the side, with notation between backticks.
    pub text: String,
    /// The side afterwards.
    pub term: Printed,
}

impl Play {
    /// The game of this comparison after these moves.
    pub fn new(compare: Compare, role: Player, moves: Vec<u32>) -> Play {
        Play { compare, role, moves }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Game, Rejection> {
        let sides = Sides::load(&self.compare, cx)?;
        if !self.compare.by.has_game() {
            return Err(Rejection::because("relation", format!("{} has no game.", self.compare.by.title())));
        }
        let too_large = |_| Rejection::because("limit", "These two are too large for a game.");
        let mut contest = sides.contest(REFINED, &cx.meter).await.map_err(too_large)?;
        Ok(game(&sides, &mut contest, Some(self.role), &self.moves, &cx.meter).await.0)
    }
}

/// The game, and the position that it has come to.
pub(crate) async fn game(
    sides: &Sides,
    contest: &mut Contest,
    person: Option<Player>,
    moves: &[u32],
    meter: &Meter,
) -> (Game, Pair) {
    let start = contest.start;
    let (played, turn) = game::play(&mut contest.solver, start, person, moves, meter).await;
    let here = played.last().map_or(start, |round| round.answer.next);
    let mut narrator = Narrator { sides, board: &mut contest.solver.arena };
    let mut rounds = Vec::new();
    for game::Round { from, attack, answer } in &played {
        rounds.push(Round {
            attack: narrator.attack(attack),
            answer: Some(narrator.answer(*from, attack, answer)),
        });
    }
    if let Turn::Defend(attack, _) | Turn::Over(Some(attack), _) = &turn {
        rounds.push(Round { attack: narrator.attack(attack), answer: None });
    }
    let (options, possible): (Vec<GameMove>, usize) = match &turn {
        Turn::Attack(attacks) => {
            (attacks.iter().take(OFFERED).map(|it| narrator.attack(it)).collect(), attacks.len())
        }
        Turn::Defend(attack, answers) => (
            answers.iter().take(OFFERED).map(|it| narrator.answer(here, attack, it)).collect(),
            answers.len(),
        ),
        Turn::Over(..) => (Vec::new(), 0),
    };
    let (winner, over) = match turn {
        Turn::Over(_, End::NoAnswer) => (Some(Player::Attacker), Some("The defender has no answer.")),
        Turn::Over(_, End::NoAttack) => (Some(Player::Defender), Some("The attacker has no move left.")),
        Turn::Over(_, End::Repeated) => (
            Some(Player::Defender),
            Some("This position has come up before, so the defender can go on for ever."),
        ),
        Turn::Over(_, End::Limit) => (None, Some("The search for a move stopped at a limit.")),
        _ => (None, None),
    };
    let (start, more) = (sides.terms(narrator.board, start), (possible - options.len()) as u32);
    let attacked_last = person == Some(Player::Attacker) && rounds.len() > played.len();
    let moves = played.len() as u32 + u32::from(attacked_last);
    (Game { start, rounds, moves, options, more, winner, over: over.map(String::from) }, here)
}

/// Puts moves into words.
struct Narrator<'a> {
    sides: &'a Sides,
    board: &'a mut Board,
}

impl Narrator<'_> {
    fn moved(&mut self, side: Side, text: String, to: u32) -> GameMove {
        GameMove { side, text, term: self.sides.print(side, &self.board.show(side, to)) }
    }

    fn attack(&mut self, attack: &Attack) -> GameMove {
        let is_timed = self.sides.loaded[attack.side as usize].language.abilities().timed;
        let text = match (attack.kind, &*attack.subject) {
            (Kind::Step, "τ") => "takes a silent step".into(),
            (Kind::Step, "tick") if is_timed => "lets time pass".into(),
            (Kind::Step, label) => format!("does `{label}`"),
            (Kind::Ending, ending) => format!("ends as `{ending}`"),
            (Kind::Barb, channel) => format!("shows a message on `{channel}`"),
            (Kind::Extract, _) => "keeps only its messages and workunits (`xtr`)".into(),
            (Kind::Back, _) => "goes back to where it was before its last step".into(),
            (Kind::Difference, why) => why.into(),
        };
        self.moved(attack.side, text, attack.to)
    }

    fn answer(&mut self, from: Pair, attack: &Attack, answer: &Answer) -> GameMove {
        let side = attack.defender();
        let text = match (attack.kind, &*attack.subject) {
            _ if answer.declines => "leaves the message pending".into(),
            (Kind::Step, "τ") if answer.next[side] == from[side] => "stays as it is".into(),
            (Kind::Step, "τ") => "moves silently".into(),
            (Kind::Back, _) => "goes back to just before the step that it matched with".into(),
            (Kind::Ending, ending) => format!("can also end as `{ending}`"),
            (Kind::Barb, channel) => format!("can also show a message on `{channel}`"),
            _ => return self.attack(&Attack { side: SIDES[side], to: answer.next[side], ..attack.clone() }),
        };
        self.moved(SIDES[side], text, answer.next[side])
    }
}
