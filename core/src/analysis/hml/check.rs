//! Checks a formula locally: it lists only the positions that the initial one leads to, and explores only their
//! states. So a formula without recursion is settled in an endless graph too.

use super::solve::Solution;
use super::syntax::{Formula, Id, Modality, Node};
use crate::graph::{Explorer, StateId};
use crate::model::{Label, Limit, Meter};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The game is first solved on this many positions, then on eight times as many, and so on.
const FIRST_ROUND: usize = 1 << 12;
/// These two keep a check within the memory of a search.
const MAX_POSITIONS: usize = 4 << 20;
const MAX_MOVES: usize = 16 << 20;

/// The claim that a state satisfies a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Position {
    pub node: u32,
    pub state: StateId,
    /// A weak modality has taken its action, and may still take silent steps.
    pub has_acted: bool,
}

impl Position {
    /// Stands for whatever has not been explored. It is the first position.
    const BEYOND: Position = Position { node: u32::MAX, state: 0, has_acted: false };

    pub fn new(node: Id, state: StateId) -> Position {
        let is_constant = node == Formula::TRUE || node == Formula::FALSE;
        Position { node: node as u32, state: if is_constant { 0 } else { state }, has_acted: false }
    }
}

/// The positions that are known, and the moves from the first few of them.
pub(super) struct Board {
    pub positions: IndexSet<Position, FxBuildHasher>,
    /// The moves from position `i` are `moves[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    moves: Vec<u32>,
}

impl Board {
    pub const BEYOND: u32 = 0;

    pub fn moves(&self, position: usize) -> &[u32] {
        match self.starts.get(position + 1) {
            Some(&end) => &self.moves[self.starts[position] as usize..end as usize],
            None => &[Board::BEYOND],
        }
    }

    /// How many positions have their moves.
    fn listed(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn is_whole(&self) -> bool {
        self.listed() == self.positions.len() && !self.moves.contains(&Board::BEYOND)
    }

    fn add_move(&mut self, to: Position) {
        self.moves.push(self.positions.insert_full(to).0 as u32);
    }
}

pub struct Checker<'a> {
    pub formula: &'a Formula,
    pub explorer: &'a mut Explorer,
    board: Board,
    pub(super) solution: Solution,
    covered: FxHashMap<(u32, Label), bool>,
}

impl<'a> Checker<'a> {
    pub fn new(formula: &'a Formula, explorer: &'a mut Explorer) -> Self {
        let positions = [Position::BEYOND, Position::new(formula.root, 0)].into_iter().collect();
        let board = Board { positions, starts: vec![0, 0], moves: Vec::new() };
        Checker { formula, explorer, board, solution: Solution::default(), covered: FxHashMap::default() }
    }

    /// Whether the initial state satisfies the formula. It searches until what is known settles that.
    pub async fn check(&mut self, meter: &Meter) -> Result<bool, Limit> {
        let mut round = FIRST_ROUND;
        loop {
            while self.board.listed() < round && self.has_more() {
                self.list_moves(meter).await;
            }
            self.solution = Solution::of(self.formula, &self.board, meter).await;
            if let Some(truth) = self.solution.truth(self.number(self.formula.root, 0)) {
                return Ok(truth);
            }
            if !self.has_more() {
                return Err(self.explorer.graph().limit.unwrap_or(Limit::Size));
            }
            round *= 8;
        }
    }

    /// The number of a position. One that is not known is beyond what was explored.
    pub(super) fn number(&self, node: Id, state: StateId) -> usize {
        self.board.positions.get_index_of(&Position::new(node, state)).unwrap_or(Board::BEYOND as usize)
    }

    fn has_more(&self) -> bool {
        let fits = self.board.positions.len() < MAX_POSITIONS && self.board.moves.len() < MAX_MOVES;
        fits && self.board.listed() < self.board.positions.len()
    }

    /// Explores a state, unless a limit has ended the search.
    pub(super) async fn expand(&mut self, state: StateId, meter: &Meter) {
        if self.explorer.graph().limit.is_none() {
            self.explorer.expand(state, meter).await;
        }
    }

    async fn list_moves(&mut self, meter: &Meter) {
        let position = self.board.positions[self.board.listed()];
        let Position { state, node, .. } = position;
        let formula = self.formula;
        let earlier = self.board.moves.len();
        match &formula.nodes[node as usize] {
            Node::Junction(..) | Node::Not(_) | Node::Variable(_) => {
                let operands = formula.operands(node as usize).iter();
                operands.for_each(|&operand| self.board.add_move(Position::new(operand, state)));
            }
            Node::Ends(wanted) => {
                self.expand(state, meter).await;
                let graph = self.explorer.graph();
                let truth = Formula::constant(graph.ending(state) == Some(*wanted));
                let known = graph.is_closed(state).then(|| Position::new(truth, state));
                self.board.add_move(known.unwrap_or(Position::BEYOND));
            }
            Node::Modal(modality, then) => {
                self.expand(state, meter).await;
                self.list_steps(position, modality, *then);
            }
        }
        self.board.starts.push(self.board.moves.len() as u32);
        meter.spend(8 * (self.board.moves.len() - earlier + 1)).await;
    }

    /// A weak modality moves one step at a time: `τ* a τ*`.
    fn list_steps(&mut self, position: Position, modality: &Modality, then: Id) {
        let graph = self.explorer.graph();
        let mut covers = |label| {
            let known = self.covered.entry((position.node, label));
            *known.or_insert_with(|| modality.covers(label, &graph.alphabet))
        };
        if modality.weak && (position.has_acted || covers(Label::SILENT)) {
            self.board.add_move(Position::new(then, position.state));
        }
        for edge in graph.edges(position.state) {
            if modality.weak && edge.label == Label::SILENT {
                self.board.add_move(Position { state: edge.to, ..position });
            } else if position.has_acted || !covers(edge.label) {
                continue;
            } else if modality.weak {
                self.board.add_move(Position { state: edge.to, has_acted: true, ..position });
            } else {
                self.board.add_move(Position::new(then, edge.to));
            }
        }
        if !graph.is_closed(position.state) {
            self.board.add_move(Position::BEYOND);
        }
    }
}
