//! What each step of a run was. Positions alone would replay another run once the text or an encoder changes.

use crate::api::requests::dispute::Dispute;
use crate::api::requests::fit::{Course, Fit, Fitted, Outcome};
use crate::api::{Ending, Goal, Scene, Side};
use serde::{Deserialize, Serialize};

/// What one step did.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Deed {
    Event(String),
    Tick,
    /// The rule, and what it acted on.
    Silent(String, String),
    /// A move in a game: its side, what it does, and a fingerprint of the term that it leads to.
    Move(Side, String, u32),
    /// A move in the game of a formula: what it does, and a fingerprint of the term and the formula after it.
    Claim(String, u32),
}

/// A run or a game, as positions in lists of choices.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Trail {
    pub positions: Vec<u32>,
    /// What the first steps were. Only the engine can tell, so the latest steps may have no deed yet.
    pub deeds: Vec<Deed>,
    /// How the run ended after all of these.
    pub end: Option<Ending>,
    /// How many of the last steps lie ahead of the user.
    pub ahead: usize,
}

impl Trail {
    /// The trail with these positions. It keeps what is known of the start that the two share.
    pub fn towards(&self, positions: &[u32]) -> Trail {
        let shared = self.positions.iter().zip(positions).take_while(|(old, new)| old == new).count();
        Trail {
            positions: positions.to_vec(),
            deeds: self.deeds.iter().take(shared).cloned().collect(),
            end: self.end.filter(|_| self.positions == positions),
            ahead: 0,
        }
    }

    /// The events, without silent steps and ticks.
    pub fn events(&self) -> Vec<String> {
        let event = |deed: &Deed| if let Deed::Event(event) = deed { Some(event.clone()) } else { None };
        self.deeds.iter().filter_map(event).collect()
    }

    /// How many steps lie behind the user.
    pub fn taken(&self) -> usize {
        self.positions.len().saturating_sub(self.ahead)
    }

    /// The steps that have deeds.
    fn known_part(&self) -> Trail {
        self.towards(&self.positions[..self.deeds.len().min(self.positions.len())])
    }
}

/// A list of positions that a scene holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Track {
    /// The steps taken, and those ahead.
    Run,
    /// The user's moves in the game.
    Game,
    /// The way to the state that an exercise asks for.
    Goal,
    /// The user's moves in the game of a formula.
    Dispute,
}

impl Track {
    pub const ALL: [Track; 4] = [Track::Run, Track::Game, Track::Goal, Track::Dispute];

    /// What the user is told when so many steps are lost.
    pub fn cut_by(self, lost: u32) -> String {
        let plural = if lost == 1 { "" } else { "s" };
        match self {
            Track::Run => {
                format!("The run does not fit this text any more, so it is cut short by {lost} step{plural}.")
            }
            Track::Game | Track::Dispute => {
                format!(
                    "The game does not fit these terms any more, so it is cut short by {lost} move{plural}."
                )
            }
            Track::Goal => "The state that this exercise asks for does not fit the text any more. \
                            It now asks for the events that led there."
                .into(),
        }
    }
}

/// What is known of each track. It has its own positions, so it stays true if a program sets [`Scene::steps`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Trails([Trail; Track::ALL.len()]);

impl Trails {
    pub(super) fn is_empty(&self) -> bool {
        *self == Trails::default()
    }
}

#[doc(hidden)]
impl Scene {
    /// The positions of the track, and what is known of their steps.
    pub fn trail(&self, track: Track) -> Trail {
        let goal = self.exercise.as_ref().map(|exercise| &exercise.goal);
        let known = &self.trails.0[track as usize];
        match (track, goal) {
            (Track::Run, _) => {
                Trail { ahead: self.ahead.len(), ..known.towards(&[&self.steps[..], &self.ahead].concat()) }
            }
            (Track::Game, _) => known.towards(&self.moves),
            (Track::Goal, Some(Goal::State(steps))) => known.towards(steps),
            (Track::Goal, _) => Trail::default(),
            (Track::Dispute, _) => known.towards(self.formula_game.as_ref().map_or(&[], |game| &game.moves)),
        }
    }

    pub fn set_trail(&mut self, track: Track, trail: Trail) {
        self.describe(track, &trail);
        let goal = self.exercise.as_mut().map(|exercise| &mut exercise.goal);
        match (track, goal) {
            (Track::Run, _) => {
                let (taken, ahead) = trail.positions.split_at(trail.taken());
                self.steps = taken.to_vec();
                self.ahead = ahead.to_vec();
            }
            (Track::Game, _) => self.moves = trail.positions,
            (Track::Goal, Some(Goal::State(steps))) => *steps = trail.positions,
            (Track::Goal, _) => {}
            (Track::Dispute, _) => {
                if let Some(game) = &mut self.formula_game {
                    game.moves = trail.positions;
                }
            }
        }
    }

    /// Notes what the steps of this trail were, and changes no position.
    pub fn describe(&mut self, track: Track, trail: &Trail) {
        self.trails.0[track as usize] =
            if trail.deeds.is_empty() { Trail::default() } else { trail.known_part() };
    }

    /// The question of how this trail goes in the scene as it is now, unless there is nothing to ask.
    pub fn fitting(&self, track: Track, trail: Trail) -> Option<Fit> {
        if trail.positions.is_empty() {
            return None;
        }
        let course = match track {
            Track::Run => Course::Run(self.subject()),
            Track::Goal => Course::Run(self.exercise_start()),
            Track::Game => Course::Game(Box::new(self.comparison()), self.role?),
            Track::Dispute => Course::Dispute(Dispute { moves: Vec::new(), ..self.dispute()? }),
        };
        Some(Fit { course, trail })
    }

    /// Takes the answer to [`Scene::fitting`], and returns what the user must be told.
    pub fn take_fitted(&mut self, track: Track, fitted: Fitted) -> Option<String> {
        let before = self.trail(track);
        let Outcome::Cut(lost) = fitted.outcome else {
            self.set_trail(track, fitted.trail);
            return None;
        };
        match (track, &mut self.exercise) {
            // A state on the way to the goal must not count as the goal. Grading rejects bare positions by itself.
            (Track::Goal, _) if before.deeds.is_empty() => return None,
            (Track::Goal, Some(exercise)) => {
                let mut trace = before.events();
                trace.extend(before.end.map(|end| end.name().to_owned()));
                exercise.goal = Goal::Run(trace.join(" "));
                self.describe(track, &Trail::default());
            }
            _ => self.set_trail(track, fitted.trail),
        }
        Some(track.cut_by(lost))
    }
}
