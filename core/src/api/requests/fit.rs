//! Fits a stored run or game to the text and the code of today, and says what each of its steps is.
//!
//! A step keeps its position if it still does the same there, and else moves to a position that does. Where no
//! position does, the run is replayed by its events. Where that fails too, it is cut.

use super::dispute::{Dispute, Stage};
use super::replay::replay;
use crate::api::engine::Context;
use crate::api::engine::walk::Walk;
use crate::api::scenes::trail::{Deed, Trail};
use crate::api::{Compare, GameMove, Notation, Play, Player, Rejection, Subject};
use crate::graph::Search;
use crate::model::{Explanation, Label, Meter};
use serde::{Deserialize, Serialize};

/// The fuel that explaining one step is taken to cost.
const EXPLAINING: usize = 500;

/// Asks how a trail goes now.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fit {
    pub course: Course,
    pub trail: Trail,
}

/// What a trail runs through.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Course {
    Run(Subject),
    /// The game of this comparison, with the user in this role.
    Game(Box<Compare>, Player),
    /// The game of a formula, from its start.
    Dispute(Dispute),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fitted {
    /// Every step of it exists, and has its deed.
    pub trail: Trail,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Outcome {
    /// Every step was found again.
    ByStep,
    /// The events are the same, and the silent steps between them are not.
    ByEvents,
    /// So many of the last steps were lost.
    Cut(u32),
}

impl Outcome {
    fn unless_cut(self, lost: usize) -> Outcome {
        if lost == 0 { self } else { Outcome::Cut(lost as u32) }
    }
}

impl Fit {
    pub(crate) async fn answer(self, cx: &Context) -> Result<Fitted, Rejection> {
        match self.course {
            Course::Run(subject) => fit_run(subject, &self.trail, cx).await,
            Course::Game(compare, role) => {
                fit_game(&self.trail, async |moves| play(&compare, role, moves, cx).await).await
            }
            Course::Dispute(start) => {
                fit_game(&self.trail, async |moves| dispute(&start, moves, cx).await).await
            }
        }
    }
}

/// The position at which to take a step that was `deed` at position `old`.
fn find(options: &[Deed], old: u32, deed: &Deed) -> Option<u32> {
    let at_old = options.get(old as usize);
    if at_old == Some(deed) {
        return Some(old);
    }
    if let Some(moved) = options.iter().position(|option| option == deed) {
        return Some(moved as u32);
    }
    let is_alike = match (at_old?, deed) {
        // An edit may rename what a silent step acts on, or change the term that a move leads to.
        (Deed::Silent(rule, _), Deed::Silent(old_rule, _)) => rule == old_rule,
        (Deed::Move(side, does, _), Deed::Move(old_side, old_does, _)) => {
            (side, does) == (old_side, old_does)
        }
        (Deed::Claim(does, _), Deed::Claim(old_does, _)) => does == old_does,
        _ => false,
    };
    is_alike.then_some(old)
}

async fn fit_run(subject: Subject, old: &Trail, cx: &Context) -> Result<Fitted, Rejection> {
    let loaded = cx.load(&subject)?;
    let kept = cx.recall(|tracker: &Tracker| tracker.subject == subject);
    let mut tracker =
        kept.unwrap_or_else(|| Tracker { subject, walk: Walk::new(loaded.semantics()), deeds: Vec::new() });

    tracker.keep_start_of(old, &cx.meter).await;
    let followed = tracker.follow(old, tracker.deeds.len(), &cx.meter).await;
    let mut taken = old.taken();
    let mut outcome = Outcome::ByStep.unless_cut(old.positions.len() - followed);
    if followed < old.deeds.len() {
        let events = old.events();
        let replayed = replay(&mut loaded.explorer(Search::Reduced), &events, old.end, &cx.meter).await;
        let has_ended = replayed.complete && old.end.is_some();
        if has_ended || replayed.followed as usize > tracker.walk.events().len() {
            let by_events = Trail::default().towards(&replayed.steps);
            tracker.keep_start_of(&by_events, &cx.meter).await;
            tracker.follow(&by_events, tracker.deeds.len(), &cx.meter).await;
            let mut followed = old.positions.len();
            if !has_ended {
                followed =
                    tracker.follow(old, steps_until(&old.deeds, replayed.followed as usize), &cx.meter).await;
            }
            let events_behind = old.towards(&old.positions[..taken]).events().len();
            taken =
                if old.ahead == 0 { tracker.deeds.len() } else { steps_until(&tracker.deeds, events_behind) };
            outcome = Outcome::ByEvents.unless_cut(old.positions.len().saturating_sub(followed));
        }
    }

    let positions = tracker.walk.positions().to_vec();
    let ahead = positions.len().saturating_sub(taken);
    let trail = Trail { positions, deeds: tracker.deeds.clone(), end: tracker.walk.ending(), ahead };
    // A limit stays set in a semantics, and would taint the shorter runs too.
    if tracker.walk.semantics.limit().is_none() {
        cx.keep(tracker, 1);
    }
    Ok(Fitted { trail, outcome })
}

/// How many of the steps it takes to have so many events.
fn steps_until(deeds: &[Deed], events: usize) -> usize {
    let numbered = deeds.iter().zip(1..);
    let counts = numbered.filter(|(deed, _)| matches!(deed, Deed::Event(_))).map(|(_, count)| count);
    counts.take(events).last().unwrap_or(0)
}

/// A run with its deeds. It is kept between requests, so that one more step costs one step.
struct Tracker {
    subject: Subject,
    walk: Walk,
    deeds: Vec<Deed>,
}

impl Tracker {
    /// Goes back to where this run and the trail part.
    async fn keep_start_of(&mut self, trail: &Trail, meter: &Meter) {
        let agrees = |&index: &usize| {
            let is_same_position = trail.positions.get(index) == self.walk.positions().get(index);
            is_same_position && trail.deeds.get(index).is_none_or(|deed| *deed == self.deeds[index])
        };
        let shared = (0..self.deeds.len()).take_while(agrees).count();
        self.walk.follow(&trail.positions[..shared], meter).await;
        self.deeds.truncate(shared);
    }

    /// Takes the trail's steps from the one at `start` on, and returns the index of the first that is not taken.
    async fn follow(&mut self, trail: &Trail, start: usize, meter: &Meter) -> usize {
        for (index, &old) in trail.positions.iter().enumerate().skip(start) {
            let mut options = self.options(meter).await;
            let position = match trail.deeds.get(index) {
                Some(deed) => find(&options, old, deed),
                None => Some(old),
            };
            let Some(position) = position.filter(|&position| (position as usize) < options.len()) else {
                return index;
            };
            if !self.walk.take(position, meter).await {
                return index;
            }
            self.deeds.push(options.swap_remove(position as usize));
        }
        trail.positions.len()
    }

    /// What each of the next steps does.
    async fn options(&mut self, meter: &Meter) -> Vec<Deed> {
        let state = self.walk.state().to_vec();
        let explanations = self.walk.semantics.explain(&state);
        meter.spend((state.len() + EXPLAINING) * explanations.len()).await;
        let deed = |label: Label, why: Option<&Explanation>| match (label, why) {
            (Label::TICK, _) => Deed::Tick,
            (Label::SILENT, Some(why)) => Deed::Silent(why.rule.name.into(), why.subject.clone()),
            (Label::SILENT, None) => Deed::Silent(String::new(), String::new()),
            (event, _) => Deed::Event(self.walk.semantics.alphabet().name(event).into()),
        };
        self.walk
            .next()
            .iter()
            .enumerate()
            .map(|(at, (label, _))| deed(label, explanations.get(at)))
            .collect()
    }
}

/// A game after some moves, from the user's side.
struct Turn {
    made: Vec<Deed>,
    options: Vec<Deed>,
}

async fn fit_game(
    old: &Trail,
    play: impl AsyncFn(Vec<u32>) -> Result<Turn, Rejection>,
) -> Result<Fitted, Rejection> {
    let mut deeds = play(old.positions.clone()).await?.made;
    let is_unchanged = |&(index, deed): &(usize, &Deed)| old.deeds.get(index).is_none_or(|old| old == deed);
    deeds.truncate(deeds.iter().enumerate().take_while(is_unchanged).count());
    let mut positions: Vec<u32> = old.positions.iter().copied().take(deeds.len()).collect();

    for (&position, deed) in old.positions.iter().zip(&old.deeds).skip(deeds.len()) {
        let mut options = play(positions.clone()).await?.options;
        let Some(position) = find(&options, position, deed) else { break };
        positions.push(position);
        deeds.push(options.swap_remove(position as usize));
    }
    let outcome = Outcome::ByStep.unless_cut(old.positions.len() - positions.len());
    Ok(Fitted { trail: Trail { positions, deeds, ..Trail::default() }, outcome })
}

async fn play(compare: &Compare, role: Player, moves: Vec<u32>, cx: &Context) -> Result<Turn, Rejection> {
    let compare = Compare { notation: Notation::Ascii, ..compare.clone() };
    let game = Play::new(compare, role, moves).answer(cx).await?;
    let deed = |made: &GameMove| Deed::Move(made.side, made.text.clone(), fingerprint(&made.term.text));
    let made = game.rounds.iter().filter_map(|round| match role {
        Player::Attacker => Some(&round.attack),
        Player::Defender => round.answer.as_ref(),
    });
    let made = made.take(game.moves as usize).map(deed).collect();
    Ok(Turn { made, options: game.options.iter().map(deed).collect() })
}

async fn dispute(start: &Dispute, moves: Vec<u32>, cx: &Context) -> Result<Turn, Rejection> {
    let game = Dispute { moves, notation: Notation::Ascii, ..start.clone() }.answer(cx).await?;
    let deed = |stage: &Stage| {
        Deed::Claim(stage.text.clone(), fingerprint(&format!("{}{}", stage.term.text, stage.formula)))
    };
    let made = game.stages.iter().filter(|stage| stage.by == Some(start.role)).map(deed).collect();
    Ok(Turn { made, options: game.options.iter().map(deed).collect() })
}

/// A term may be far too long to store. Its layout does not count.
fn fingerprint(term: &str) -> u32 {
    miniz_oxide::mz_adler32_oxide(1, term.split_whitespace().collect::<String>().as_bytes())
}
