//! Weak simulation: whatever events one graph does, the other can answer one by one. Endings are not seen.

use super::Verdict;
use crate::graph::{Graph, StateId};
use crate::model::{Label, Limit, Meter};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::rc::Rc;

/// The most answers that one game holds.
const MAX_ANSWERS: usize = 8_000_000;

/// A play of the game that the simulating side loses, though it answers as well as it can.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unanswered {
    /// The last of them is the one that has no answer.
    pub events: Vec<String>,
    /// The simulating side has these events too, but only by choosing earlier than the other.
    pub by_choice: bool,
}

/// The steps `τ* a` from each state.
struct WeakSteps<'a> {
    graph: &'a Graph,
    known: FxHashMap<StateId, Rc<Moves>>,
}

struct Moves {
    /// Sorted.
    steps: Vec<(Label, StateId)>,
    closed: bool,
}

impl WeakSteps<'_> {
    async fn from(&mut self, state: StateId, meter: &Meter) -> Rc<Moves> {
        if let Some(known) = self.known.get(&state) {
            return known.clone();
        }
        let mut moves = Moves { steps: Vec::new(), closed: true };
        let mut silent = IndexSet::<_, FxBuildHasher>::from_iter([state]);
        let mut next = 0;
        while let Some(&state) = silent.get_index(next) {
            moves.closed &= self.graph.is_closed(state);
            for edge in self.graph.edges(state) {
                if edge.label.is_event() {
                    moves.steps.push((edge.label, edge.to));
                } else {
                    silent.insert(edge.to);
                }
            }
            next += 1;
            meter.spend(16).await;
        }
        moves.steps.sort_unstable();
        moves.steps.dedup();
        self.known.entry(state).or_insert(Rc::new(moves)).clone()
    }
}

impl Moves {
    fn by(&self, label: Option<Label>) -> impl Iterator<Item = StateId> {
        let first = self.steps.partition_point(|step| Some(step.0) < label);
        self.steps[first..].iter().take_while(move |step| Some(step.0) == label).map(|step| step.1)
    }
}

/// An event of the simulated side in one pair of states.
struct Challenge {
    pair: usize,
    label: Label,
    /// How many answers are not known to lose.
    open: usize,
    /// The answer that was refuted last.
    best: Option<usize>,
}

/// Whether `upper` weakly simulates `lower`.
pub async fn simulates(upper: &Graph, lower: &Graph, meter: &Meter) -> Verdict<Unanswered> {
    let [mut uppers, mut lowers] =
        [upper, lower].map(|graph| WeakSteps { graph, known: FxHashMap::default() });
    let translate = |label| upper.alphabet.find(lower.alphabet.name(label));
    let mut pairs = IndexSet::<(StateId, StateId), FxBuildHasher>::from_iter([(0, 0)]);
    let (mut challenges, mut answers) = (Vec::new(), Vec::new());
    let mut limit = upper.limit.or(lower.limit);
    let mut pair = 0;
    while let Some(&(high, low)) = pairs.get_index(pair) {
        if answers.len() > MAX_ANSWERS {
            limit = Some(Limit::States);
            break;
        }
        let (replies, moves) = (uppers.from(high, meter).await, lowers.from(low, meter).await);
        // Where a limit may have hidden an answer, no challenge can be said to win.
        for &(label, to) in moves.steps.iter().filter(|_| replies.closed) {
            let before = answers.len();
            let reached = replies.by(translate(label)).map(|reply| pairs.insert_full((reply, to)).0);
            answers.extend(reached.map(|answer| (answer, challenges.len())));
            challenges.push(Challenge { pair, label, open: answers.len() - before, best: None });
            meter.spend(16 * (1 + answers.len() - before)).await;
        }
        pair += 1;
    }

    answers.sort_unstable();
    let mut lost_by = vec![None; pairs.len()];
    let mut winning: std::collections::VecDeque<usize> =
        (0..challenges.len()).filter(|&id| challenges[id].open == 0).collect();
    while let Some(id) = winning.pop_front() {
        let lost = challenges[id].pair;
        if lost_by[lost].is_none() {
            lost_by[lost] = Some(id);
            let first = answers.partition_point(|&(answer, _)| answer < lost);
            for &(_, earlier) in answers[first..].iter().take_while(|&&(answer, _)| answer == lost) {
                challenges[earlier].open -= 1;
                challenges[earlier].best = Some(lost);
                winning.extend((challenges[earlier].open == 0).then_some(earlier));
            }
        }
        meter.spend(16).await;
    }
    if lost_by[0].is_none() {
        return limit.map_or(Verdict::Holds, Verdict::Unknown);
    }

    let play = std::iter::successors(lost_by[0], |&id| lost_by[challenges[id].best?]);
    let labels: Vec<Label> = play.map(|id| challenges[id].label).collect();
    let mut following = IndexSet::<_, FxBuildHasher>::from_iter([0]);
    for &label in &labels {
        for state in std::mem::take(&mut following) {
            following.extend(uppers.from(state, meter).await.by(translate(label)));
        }
    }
    let events = labels.iter().map(|&label| lower.alphabet.name(label).to_owned()).collect();
    Verdict::Fails(Unanswered { events, by_choice: !following.is_empty() })
}
