//! Compares the traces of two semantics as automata, so that loops are covered in full.

use super::Verdict;
use super::automaton::{Automaton, Choices, Subset};
use crate::graph::Explorer;
use crate::model::{Ending, Limit, Meter};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::rc::Rc;

/// The most pairs of subsets that one comparison visits.
const MAX_PAIRS: usize = 4_000_000;

/// One of two things that are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// The first.
    Left,
    /// The second.
    Right,
}

impl Side {
    /// `left` or `right`.
    pub fn name(self) -> &'static str {
        ["left", "right"][self as usize]
    }
}

/// A shortest trace that only one side has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    pub events: Vec<String>,
    /// None when the sides differ only in runs that never end, or a limit came before an ending.
    pub end: Option<Ending>,
    pub only_in: Side,
    /// How many of the events the other side can follow.
    pub shared: usize,
}

/// Both sides have the same traces.
pub async fn equal(left: &mut Explorer, right: &mut Explorer, meter: &Meter) -> Verdict<Difference> {
    difference([left, right].map(Automaton::new), &[Side::Left, Side::Right], Runs::Whole, meter).await
}

/// Both sides have the same sequences of events, whether or not a run ends after them.
pub async fn same_prefixes(left: &mut Explorer, right: &mut Explorer, meter: &Meter) -> Verdict<Difference> {
    difference([left, right].map(Automaton::new), &[Side::Left, Side::Right], Runs::Begun, meter).await
}

/// Every trace of the right side is one of the left.
pub async fn includes(left: &mut Explorer, right: &mut Explorer, meter: &Meter) -> Verdict<Difference> {
    difference([left, right].map(Automaton::new), &[Side::Right], Runs::Whole, meter).await
}

/// Which runs are compared.
#[derive(Clone, Copy, PartialEq)]
enum Runs {
    /// Those that cannot go on, with their endings.
    Whole,
    /// Every beginning of one.
    Begun,
}

/// Pairs in the order found, each with the pair and the event that led to it.
type Visited = IndexMap<[Subset; 2], Option<(usize, Rc<str>)>, FxBuildHasher>;

/// Searches breadth first for a trace that one of the `suspects` has alone.
async fn difference(
    mut sides: [Automaton<'_>; 2],
    suspects: &[Side],
    runs: Runs,
    meter: &Meter,
) -> Verdict<Difference> {
    let mut visited = Visited::from_iter([([Automaton::START; 2], None)]);
    let mut unended = None;
    let mut limit = None;
    let mut index = 0;
    while let Some((&pair, _)) = visited.get_index(index).filter(|_| limit.is_none()) {
        let choices = [sides[0].choices(pair[0], meter).await, sides[1].choices(pair[1], meter).await];
        for &side in suspects {
            let (own, other) = (&choices[side as usize], &choices[1 - side as usize]);
            let lone_ending = own.endings.iter().find(|end| other.closed && !other.endings.contains(end));
            if let Some(&end) = lone_ending.filter(|_| runs == Runs::Whole) {
                return Verdict::Fails(witness(&visited, index, Some(end), side));
            }
            if pair[1 - side as usize] == Automaton::EMPTY && unended.is_none() {
                unended = Some(witness(&visited, index, None, side));
            }
        }
        if runs == Runs::Begun && unended.is_some() {
            break;
        }
        for (event, next) in joint_moves(&choices) {
            if suspects.iter().any(|&side| next[side as usize] != Automaton::EMPTY) {
                visited.entry(next).or_insert_with(|| Some((index, event.clone())));
            }
        }
        limit =
            sides[0].limit().or(sides[1].limit()).or((visited.len() > MAX_PAIRS).then_some(Limit::States));
        index += 1;
        meter.spend(32).await;
    }
    unended.map(Verdict::Fails).or(limit.map(Verdict::Unknown)).unwrap_or(Verdict::Holds)
}

fn joint_moves(choices: &[Rc<Choices>; 2]) -> BTreeMap<&Rc<str>, [Subset; 2]> {
    let mut moves = BTreeMap::new();
    for (side, choices) in choices.iter().enumerate() {
        for (event, next) in &choices.moves {
            moves.entry(event).or_insert([Automaton::EMPTY; 2])[side] = *next;
        }
    }
    moves
}

fn witness(visited: &Visited, mut index: usize, end: Option<Ending>, only_in: Side) -> Difference {
    let (mut events, mut shared) = (Vec::new(), 0);
    while let Some((pair, Some((before, event)))) = visited.get_index(index) {
        events.push(event.to_string());
        shared += usize::from(!pair.contains(&Automaton::EMPTY));
        index = *before;
    }
    events.reverse();
    Difference { events, end, only_in, shared }
}
