//! Solves a game on the fly, after Liu and Smolka.
//!
//! A position is presumed won by the defender, who tries one answer to each attack and turns to the next only
//! when that one is refuted. What survives is a bisimulation. A position that is too large for the present
//! effort is *doubtful*, and the search starts again with more effort until the answer is sure.

use super::{Arena, Moves, Pair};
use crate::model::{Arrange, Limit, Meter};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::VecDeque;

/// The most answers that all searches of one solver may list.
const MAX_ANSWERS: usize = 8 << 20;
/// Positions may be this much larger than the first, at the least effort.
const GROWTH: usize = 8;
/// How many states a search for silent steps may visit, at the least effort.
const REACH: usize = 32;
const MAX_EFFORT: u32 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Related,
    /// The attacker wins within so many rounds, starting with the attack at this place in the list.
    Lost {
        attack: usize,
        rounds: u32,
    },
    Unknown(Limit),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Position {
    /// A pair that may be won by a shortcut.
    Any(Pair),
    /// A pair that is played as it stands. A shortcut leads only to these, which keeps the up-to techniques
    /// from justifying each other.
    Played(Pair),
    /// All the pairs of the shortcut with this number.
    Shortcut(usize),
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    /// Nobody needs it at present.
    Idle,
    Queued,
    Presumed,
    Doubtful,
    Lost {
        attack: usize,
        rounds: u32,
    },
}

/// The defender's duty to answer one attack.
struct Duty {
    answers: Vec<Position>,
    complete: bool,
    /// The answer that is being tried.
    tried: usize,
    /// The answers before this one are lost, or their loss would prove nothing.
    refuted: usize,
    rounds: u32,
}

struct Node {
    status: Status,
    duties: Vec<Duty>,
    /// The duties to look at again when the status changes.
    waiting: Vec<(usize, usize)>,
}

pub struct Solver<A> {
    pub arena: A,
    /// Each won position, with the positions that the defender goes on to.
    won: FxHashMap<Position, Vec<Position>>,
    lost: FxHashMap<Position, (usize, u32)>,
    shortcuts: IndexSet<Vec<Pair>, FxBuildHasher>,
    nodes: IndexMap<Position, Node, FxBuildHasher>,
    queue: VecDeque<usize>,
    effort: u32,
    played: usize,
    max_played: usize,
    listed: usize,
}

pub struct Solved<A> {
    pub solver: Solver<A>,
    pub starts: Vec<Pair>,
    pub outcome: Outcome,
    /// One of the starts. The attacker wins from here, if from any.
    pub start: Pair,
}

impl<A> Solved<A> {
    /// The same game, with its arena in another wrapping.
    pub fn map<B>(self, wrap: impl FnOnce(A) -> B) -> Solved<B> {
        let Solver { arena, won, lost, shortcuts, nodes, queue, effort, played, max_played, listed } =
            self.solver;
        let solver = Solver {
            arena: wrap(arena),
            won,
            lost,
            shortcuts,
            nodes,
            queue,
            effort,
            played,
            max_played,
            listed,
        };
        Solved { solver, starts: self.starts, outcome: self.outcome, start: self.start }
    }
}

impl<A: Arena> Solver<A> {
    pub fn new(arena: A, max_positions: u32) -> Self {
        Solver {
            arena,
            won: FxHashMap::default(),
            lost: FxHashMap::default(),
            shortcuts: IndexSet::default(),
            nodes: IndexMap::default(),
            queue: VecDeque::new(),
            effort: 0,
            played: 0,
            max_played: max_positions as usize,
            listed: 0,
        }
    }

    /// Enough to list every answer that a verdict so far rests on.
    pub fn reach(&self) -> usize {
        REACH << (2 * self.effort)
    }

    /// The outcome, if it is known without a search.
    pub fn known(&self, pair: Pair) -> Option<Outcome> {
        if self.is_won(Position::Any(pair)) {
            return Some(Outcome::Related);
        }
        self.lost.get(&Position::Played(pair)).map(|&(attack, rounds)| Outcome::Lost { attack, rounds })
    }

    pub async fn solve(&mut self, pair: Pair, meter: &Meter) -> Outcome {
        for effort in 0..=MAX_EFFORT {
            if let Some(outcome) = self.known(pair) {
                return outcome;
            }
            if effort > 0 && self.arena.limit().is_some() || self.spent().is_some() {
                break;
            }
            self.effort = self.effort.max(effort);
            self.search(pair, effort, meter).await;
        }
        let limit = self.spent().or(self.arena.limit()).unwrap_or(Limit::Size);
        self.known(pair).unwrap_or(Outcome::Unknown(limit))
    }

    /// Solves a game in which the defender must win from each of these positions. There is at least one.
    pub async fn solve_all(mut self, starts: Vec<Pair>, meter: &Meter) -> Solved<A> {
        let (mut outcome, mut start) = (Outcome::Related, starts[0]);
        for &pair in &starts {
            match self.solve(pair, meter).await {
                Outcome::Related => {}
                Outcome::Unknown(limit) => outcome = Outcome::Unknown(limit),
                lost => {
                    (outcome, start) = (lost, pair);
                    break;
                }
            }
            meter.spend(8).await;
        }
        Solved { solver: self, starts, outcome, start }
    }

    /// The pairs that the defender's strategy visits from these, which must be won, and whether it takes
    /// a shortcut on the way.
    pub fn relation(&self, starts: &[Pair]) -> (Vec<Pair>, bool) {
        let mut found =
            IndexSet::<_, FxBuildHasher>::from_iter(starts.iter().map(|&pair| Position::Any(pair)));
        let mut pairs = IndexSet::<_, FxBuildHasher>::from_iter(starts.iter().copied());
        let mut next = 0;
        while let Some(&position) = found.get_index(next) {
            let further = self.won.get(&position);
            match position {
                Position::Played(pair) => _ = pairs.insert(pair),
                Position::Any(pair) if further.is_none() => _ = pairs.insert(pair),
                _ => {}
            }
            found.extend(further.into_iter().flatten());
            next += 1;
        }
        (pairs.into_iter().collect(), found.iter().any(|position| matches!(position, Position::Shortcut(_))))
    }

    fn is_won(&self, position: Position) -> bool {
        let is_related =
            matches!(position, Position::Any(pair) | Position::Played(pair) if self.arena.is_related(pair));
        is_related || self.won.contains_key(&position)
    }

    fn spent(&self) -> Option<Limit> {
        let too_large = (self.listed > MAX_ANSWERS).then_some(Limit::Size);
        (self.played >= self.max_played).then_some(Limit::States).or(too_large)
    }

    async fn search(&mut self, start: Pair, effort: u32, meter: &Meter) {
        let max_size = self.arena.size(start) + (GROWTH << effort);
        self.nodes.clear();
        self.queue.clear();
        self.need(Position::Any(start));
        while let Some(index) = self.queue.pop_front() {
            if matches!(self.nodes[0].status, Status::Lost { .. }) || self.spent().is_some() {
                return;
            }
            let unwanted =
                |&(waiter, _): &(usize, usize)| matches!(self.nodes[waiter].status, Status::Lost { .. });
            if index > 0 && self.nodes[index].waiting.iter().all(unwanted) {
                self.nodes[index].status = Status::Idle;
                continue;
            }
            let complete = self.expand(index, max_size, REACH << (2 * effort), meter).await;
            let mut pending: Vec<_> = (0..self.nodes[index].duties.len()).map(|duty| (index, duty)).collect();
            // A duty with no answer ends the game soonest, so it is looked at first.
            pending.arrange_by(|&(_, duty)| {
                std::cmp::Reverse((self.nodes[index].duties[duty].answers.len(), duty))
            });
            if !complete {
                self.change(index, Status::Doubtful, &mut pending);
            }
            while let Some((node, duty)) = pending.pop() {
                self.review(node, duty, &mut pending);
                meter.spend(8).await;
            }
        }
        for (position, node) in self.nodes.drain(..).filter(|(_, node)| node.status == Status::Presumed) {
            self.won.insert(position, node.duties.iter().map(|duty| duty.answers[duty.tried]).collect());
        }
    }

    /// Lists the position's duties, and says whether they are all there.
    async fn expand(&mut self, index: usize, max_size: usize, reach: usize, meter: &Meter) -> bool {
        self.nodes[index].status = Status::Presumed;
        self.nodes[index].duties = match self.position(index) {
            Position::Played(pair) if self.arena.size(pair) > max_size => return false,
            Position::Played(pair) => return self.list_attacks(index, pair, reach, meter).await,
            Position::Shortcut(number) => self.shortcuts[number]
                .iter()
                .map(|&pair| Duty::of(Moves::all(vec![Position::Played(pair)])))
                .collect(),
            Position::Any(pair) => {
                let shortcuts = self.arena.shortcuts(pair, meter).await.into_iter();
                let ways = shortcuts.map(|pairs| Position::Shortcut(self.shortcuts.insert_full(pairs).0));
                let ways = Moves::all(ways.chain([Position::Played(pair)]).collect());
                vec![Duty { refuted: ways.list.len() - 1, ..Duty::of(ways) }]
            }
        };
        true
    }

    async fn list_attacks(&mut self, index: usize, pair: Pair, reach: usize, meter: &Meter) -> bool {
        self.played += 1;
        self.listed += 16;
        let attacks = self.arena.attacks(pair, meter).await;
        for attack in &attacks.list {
            let mut answers =
                self.arena.answers(pair, attack, reach, meter).await.map(|answer| Position::Any(answer.next));
            if let Some(&winning) = answers.list.iter().find(|&&answer| self.is_won(answer)) {
                answers.list = vec![winning];
            }
            self.listed += answers.list.len() + 4;
            let unanswerable = answers.complete && answers.list.is_empty();
            self.nodes[index].duties.push(Duty::of(answers));
            if unanswerable {
                break;
            }
            if self.spent().is_some() && self.nodes[index].duties.len() < attacks.list.len() {
                return false;
            }
        }
        attacks.complete
    }

    fn position(&self, index: usize) -> Position {
        *self.nodes.get_index(index).expect("only the numbers of nodes are queued").0
    }

    /// The position's node, which is queued unless it has been played.
    fn need(&mut self, position: Position) -> usize {
        let entry = self.nodes.entry(position);
        let index = entry.index();
        let node =
            entry.or_insert_with(|| Node { status: Status::Idle, duties: Vec::new(), waiting: Vec::new() });
        if node.status == Status::Idle {
            node.status = Status::Queued;
            self.queue.push_back(index);
        }
        index
    }

    /// Finds the duty an answer that may still win, or passes on the bad news.
    fn review(&mut self, node: usize, number: usize, pending: &mut Vec<(usize, usize)>) {
        if matches!(self.nodes[node].status, Status::Lost { .. }) {
            return;
        }
        while let Some(answer) = self.nodes[node].duties[number].being_tried() {
            if self.is_won(answer) {
                return;
            }
            if !self.lost.contains_key(&answer) {
                let next = self.need(answer);
                if self.nodes[next].status != Status::Doubtful {
                    return self.nodes[next].waiting.push((node, number));
                }
            }
            self.nodes[node].duties[number].tried += 1;
        }
        let is_a_round = matches!(self.position(node), Position::Played(_));
        let duty = &mut self.nodes[node].duties[number];
        while let Some(&(_, rounds)) = duty.answers.get(duty.refuted).and_then(|answer| self.lost.get(answer))
        {
            duty.rounds = duty.rounds.max(rounds);
            duty.refuted += 1;
        }
        let status = match duty.answers.get(duty.refuted).copied() {
            None if duty.complete => {
                Status::Lost { attack: number, rounds: duty.rounds + u32::from(is_a_round) }
            }
            None => Status::Doubtful,
            Some(doubtful) => {
                let doubtful = self.need(doubtful);
                self.nodes[doubtful].waiting.push((node, number));
                Status::Doubtful
            }
        };
        self.change(node, status, pending);
    }

    fn change(&mut self, node: usize, status: Status, pending: &mut Vec<(usize, usize)>) {
        if std::mem::replace(&mut self.nodes[node].status, status) != status {
            pending.append(&mut self.nodes[node].waiting);
        }
        if let Status::Lost { attack, rounds } = status {
            self.nodes[node].duties = Vec::new();
            self.lost.insert(self.position(node), (attack, rounds));
        }
    }
}

impl Duty {
    fn of(answers: Moves<Position>) -> Duty {
        Duty { answers: answers.list, complete: answers.complete, tried: 0, refuted: 0, rounds: 0 }
    }

    fn being_tried(&self) -> Option<Position> {
        self.answers.get(self.tried).copied()
    }
}
