//! Compares the traces of two semantics as automata, so that loops are covered in full.

use super::Verdict;
use super::automaton::{Automaton, Choices, Subset};
use crate::graph::Explorer;
use crate::model::{Ending, Holding, Meter, Precedence, Rank};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::rc::Rc;

/// About what a pair of subsets takes once it is visited.
const PAIR_BYTES: usize = 80;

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
    pub(crate) const BOTH: [Side; 2] = [Side::Left, Side::Right];

    pub(crate) fn other(self) -> Side {
        Side::BOTH[1 - self as usize]
    }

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
    among_all(left, right, &Side::BOTH, meter).await
}

/// None of the suspects has a trace that the other side lacks.
pub async fn among_all(
    left: &mut Explorer,
    right: &mut Explorer,
    suspects: &[Side],
    meter: &Meter,
) -> Verdict<Difference> {
    difference([left, right].map(Automaton::new), suspects, Runs::Whole, meter).await
}

/// The same of the ordered traces. The searches may follow the order.
pub async fn among_ordered(
    sides: &mut [Explorer; 2],
    suspects: &[Side],
    order: &Precedence,
    meter: &Meter,
) -> Verdict<Difference> {
    difference(sides.each_mut().map(Automaton::new), suspects, Runs::Ordered(order), meter).await
}

/// Both sides have the same sequences of events, whether or not a run ends after them.
pub async fn same_prefixes(left: &mut Explorer, right: &mut Explorer, meter: &Meter) -> Verdict<Difference> {
    difference([left, right].map(Automaton::new), &[Side::Left, Side::Right], Runs::Begun, meter).await
}

/// Which runs are compared.
#[derive(Clone, Copy)]
enum Runs<'a> {
    /// Those that cannot go on, with their endings.
    Whole,
    /// Every beginning of one.
    Begun,
    /// The ordered traces. A search that follows the order may lack the beginning of a run that is not one of those.
    Ordered(&'a Precedence),
}

impl Runs<'_> {
    /// What must be remembered of an event that comes after `last`. None if it may not come there.
    fn after(self, last: Rank, event: &str) -> Option<Rank> {
        let Runs::Ordered(order) = self else { return Some(Rank::OTHER) };
        let rank = order.rank(event);
        let is_ordered = rank >= last || last == Rank::OTHER || !order.leads(rank, last);
        is_ordered.then(|| if order.may_commute(rank) { rank } else { Rank::OTHER })
    }
}

/// Pairs with their last events, in the order found, each with the pair and the event that led to it.
type Visited = IndexMap<([Subset; 2], Rank), Option<(usize, Rc<str>)>, FxBuildHasher>;

/// Searches breadth first for a trace that one of the `suspects` has alone.
async fn difference(
    mut sides: [Automaton<'_>; 2],
    suspects: &[Side],
    runs: Runs<'_>,
    meter: &Meter,
) -> Verdict<Difference> {
    let mut visited = Visited::from_iter([(([Automaton::START; 2], Rank::OTHER), None)]);
    let mut unended = None;
    let mut limit = None;
    let mut holding = Holding::default();
    let mut index = 0;
    while let Some((&(pair, last), _)) = visited.get_index(index).filter(|_| limit.is_none()) {
        let choices = [sides[0].choices(pair[0], meter).await, sides[1].choices(pair[1], meter).await];
        for &side in suspects {
            let (own, other) = (&choices[side as usize], &choices[1 - side as usize]);
            let lone_ending = own.endings.iter().find(|end| other.closed && !other.endings.contains(end));
            if let Some(&end) = lone_ending.filter(|_| !matches!(runs, Runs::Begun)) {
                return Verdict::Fails(witness(&visited, index, Some(end), side));
            }
            let is_alone = pair[1 - side as usize] == Automaton::EMPTY && !matches!(runs, Runs::Ordered(_));
            if is_alone && unended.is_none() {
                unended = Some(witness(&visited, index, None, side));
            }
        }
        if matches!(runs, Runs::Begun) && unended.is_some() {
            break;
        }
        for (event, next) in joint_moves(&choices) {
            let is_suspect = suspects.iter().any(|&side| next[side as usize] != Automaton::EMPTY);
            if let Some(last) = runs.after(last, event).filter(|_| is_suspect) {
                visited.entry((next, last)).or_insert_with(|| Some((index, event.clone())));
            }
        }
        limit =
            sides[0].limit().or(sides[1].limit()).or(holding.update(PAIR_BYTES * visited.len(), meter).err());
        if limit.is_some() {
            meter.set_depth(witness(&visited, index, None, Side::Left).events.len().saturating_sub(1) as u32);
        }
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
    while let Some(((pair, _), Some((before, event)))) = visited.get_index(index) {
        events.push(event.to_string());
        shared += usize::from(!pair.contains(&Automaton::EMPTY));
        index = *before;
    }
    events.reverse();
    Difference { events, end, only_in, shared }
}
