//! Says who wins each position of a formula's game.
//!
//! The strata of the formula are solved from the innermost out. Within one, each position starts with the truth
//! of an endless play, and changes once the other player can force the play to a position that is already theirs.
//! What has not been explored counts as false in one solution and as true in another. Where those agree, the
//! truth is known.

use super::check::Board;
use super::syntax::{Formula, Id, Node, Quantifier};
use crate::model::Meter;
use std::collections::VecDeque;

/// The solutions in which the unexplored is false, and true.
#[derive(Default)]
pub(super) struct Solution([Estimate; 2]);

#[derive(Clone, Default)]
struct Estimate {
    truth: Vec<bool>,
    /// When each position changed, counted from 1. A player who needs the play to end moves to an earlier one.
    changed: Vec<u32>,
    changes: u32,
}

impl Solution {
    pub async fn of(formula: &Formula, board: &Board, meter: &Meter) -> Solution {
        let count = board.positions.len();
        let mut estimates = [false, true].map(|beyond| Estimate {
            truth: vec![beyond; count],
            changed: vec![0; count],
            changes: 0,
        });
        let mut by_node = vec![Vec::new(); formula.nodes.len()];
        for (number, position) in board.positions.iter().enumerate().skip(1) {
            by_node[position.node as usize].push(number as u32);
        }
        let mut solver = Solver::new(formula, board, meter).await;
        let is_whole = board.is_whole();
        for nodes in formula.strata() {
            let stratum = Stratum::new(formula, &nodes, &mut by_node);
            let [lower, upper] = &mut estimates;
            if let Node::Not(_) = formula.nodes[nodes[0]] {
                for position in stratum.members() {
                    let operand = board.moves(position)[0] as usize;
                    lower.truth[position] = !upper.truth[operand];
                    upper.truth[position] = !lower.truth[operand];
                }
                continue;
            }
            solver.solve(&stratum, lower, meter).await;
            if is_whole {
                stratum.members().for_each(|position| upper.copy(lower, position));
            } else {
                solver.solve(&stratum, upper, meter).await;
            }
        }
        Solution(estimates)
    }

    pub fn truth(&self, position: usize) -> Option<bool> {
        let [lower, upper] = self.0.each_ref().map(|estimate| estimate.truth[position]);
        (lower == upper).then_some(lower)
    }

    /// How bad a position is for the player who wants this truth: a quick win is best, and a quick loss worst.
    pub fn regret(&self, position: usize, wanted: bool) -> (u8, u32) {
        let Some(truth) = self.truth(position) else { return (1, 0) };
        let changed = self.0[usize::from(!truth)].changed[position];
        if truth == wanted { (0, changed) } else { (2, u32::MAX - changed) }
    }
}

impl Estimate {
    fn copy(&mut self, other: &Estimate, position: usize) {
        self.truth[position] = other.truth[position];
        self.changed[position] = other.changed[position];
    }

    fn change(&mut self, position: usize) {
        self.truth[position] = !self.truth[position];
        self.changes += 1;
        self.changed[position] = self.changes;
    }
}

/// The positions of some nodes that rest on each other.
struct Stratum {
    positions: Vec<u32>,
    /// The truth of a play that stays among them for ever.
    presumed: bool,
}

impl Stratum {
    fn new(formula: &Formula, nodes: &[Id], by_node: &mut [Vec<u32>]) -> Stratum {
        let presumed = match (formula.definitions_in(nodes).next(), &formula.nodes[nodes[0]]) {
            (Some(definition), _) => definition.fixpoint.for_ever(),
            // Whoever takes silent steps for ever has not done what a weak modality asks.
            (None, Node::Modal(modality, _)) => !modality.quantifier.settled_by(),
            (None, _) => true,
        };
        let positions = nodes.iter().flat_map(|&node| std::mem::take(&mut by_node[node])).collect();
        Stratum { positions, presumed }
    }

    fn members(&self) -> impl Iterator<Item = usize> {
        self.positions.iter().map(|&position| position as usize)
    }
}

struct Solver<'a> {
    formula: &'a Formula,
    board: &'a Board,
    /// The moves into position `i` come from `sources[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    sources: Vec<u32>,
    /// How many more of its moves must change before a position does. It is 0 outside the present stratum.
    lacking: Vec<u32>,
    can_leave: Vec<bool>,
}

impl<'a> Solver<'a> {
    async fn new(formula: &'a Formula, board: &'a Board, meter: &Meter) -> Self {
        let count = board.positions.len();
        let mut starts = vec![0u32; count + 1];
        for position in 0..count {
            board.moves(position).iter().for_each(|&to| starts[to as usize] += 1);
            meter.spend(board.moves(position).len() + 1).await;
        }
        (1..=count).for_each(|position| starts[position] += starts[position - 1]);
        let mut sources = vec![0; starts[count] as usize];
        for position in 0..count {
            for &to in board.moves(position) {
                starts[to as usize] -= 1;
                sources[starts[to as usize] as usize] = position as u32;
            }
            meter.spend(board.moves(position).len() + 1).await;
        }
        Solver { formula, board, starts, sources, lacking: vec![0; count], can_leave: vec![false; count] }
    }

    fn sources(&self, position: usize) -> std::ops::Range<usize> {
        self.starts[position] as usize..self.starts[position + 1] as usize
    }

    fn node(&self, position: usize) -> &Node {
        &self.formula.nodes[self.board.positions[position].node as usize]
    }

    fn quantifier(&self, position: usize) -> Quantifier {
        match self.node(position) {
            Node::Junction(quantifier, _) => *quantifier,
            Node::Modal(modality, _) => modality.quantifier,
            // These have one move, so it does not matter who makes it.
            Node::Not(_) | Node::Ends(_) | Node::Variable(_) => Quantifier::Some,
        }
    }

    async fn solve(&mut self, stratum: &Stratum, estimate: &mut Estimate, meter: &Meter) {
        stratum.members().for_each(|position| estimate.truth[position] = stratum.presumed);
        let mut changing = VecDeque::new();
        for position in stratum.members() {
            let moves = self.board.moves(position);
            let is_chosen = self.quantifier(position).settled_by() != stratum.presumed;
            let needed = if is_chosen { 1 } else { moves.len() };
            let ready = moves.iter().filter(|&&to| estimate.truth[to as usize] != stratum.presumed).count();
            self.lacking[position] = needed.saturating_sub(ready) as u32;
            changing.extend((ready >= needed).then_some(position));
            meter.spend(moves.len() + 4).await;
        }
        loop {
            while let Some(position) = changing.pop_front() {
                estimate.change(position);
                for at in self.sources(position) {
                    let source = self.sources[at] as usize;
                    changing.extend((self.lacking[source] == 1).then_some(source));
                    self.lacking[source] = self.lacking[source].saturating_sub(1);
                }
                meter.spend(self.sources(position).len() + 4).await;
            }
            changing = self.stalling(stratum, estimate, meter).await.into();
            if changing.is_empty() {
                break;
            }
            changing.iter().for_each(|&position| self.lacking[position] = 0);
        }
        stratum.members().for_each(|position| self.lacking[position] = 0);
    }

    /// The positions in weak modalities that keep their presumed truth only by silent steps for ever.
    async fn stalling(&mut self, stratum: &Stratum, estimate: &Estimate, meter: &Meter) -> Vec<usize> {
        let board = self.board;
        let is_presumed = |position: usize| estimate.truth[position] == stratum.presumed;
        let same_node = |one: usize, other: usize| board.positions[one].node == board.positions[other].node;
        let must_leave = |&position: &usize| match self.node(position) {
            Node::Modal(modality, _) => modality.weak && modality.quantifier.settled_by() == stratum.presumed,
            _ => false,
        };
        let mut inside: Vec<usize> =
            stratum.members().filter(|&it| is_presumed(it)).filter(must_leave).collect();
        let leaves = |&position: &usize| {
            let mut targets = board.moves(position).iter().map(|&to| to as usize);
            targets.any(|to| !same_node(position, to) && is_presumed(to))
        };
        let mut pending: Vec<usize> = inside.iter().copied().filter(leaves).collect();
        meter.spend(4 * stratum.positions.len()).await;
        while let Some(position) = pending.pop() {
            if !std::mem::replace(&mut self.can_leave[position], true) {
                let sources = self.sources[self.sources(position)].iter().map(|&source| source as usize);
                pending.extend(sources.filter(|&source| same_node(source, position) && is_presumed(source)));
                meter.spend(self.sources(position).len() + 4).await;
            }
        }
        inside.retain(|&position| !std::mem::take(&mut self.can_leave[position]));
        inside
    }
}
