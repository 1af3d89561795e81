//! A state (t, g, s) of Definitions 8 to 10: the tree of calls, the stacks, and the transitions taken.

use crate::interface::automaton::{ActionId, LocationId, TransitionId};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub type BlockId = usize;

/// A stack in [`Stacks`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stack(usize);

/// An action that completed a block. It keeps that block's own stack for its compensation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Completed {
    pub action: ActionId,
    pub block: BlockId,
    pub inner: Stack,
}

/// What a node of the tree is doing for its action.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Task {
    /// Running it, within the block of the node above.
    Call,
    /// Running it as a block of its own. This is the paper's node with a word w.
    Block(BlockId),
    /// Running its fault handling.
    Handle(BlockId),
    /// Running its compensation.
    Compensate(BlockId),
    /// The node type ⊚: working off a stack, one child at a time, as this `undo` transition asks.
    Undo(TransitionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub depth: usize,
    pub action: ActionId,
    pub task: Task,
    /// Where it is, or where it goes on when its children have returned.
    pub location: LocationId,
    /// The node type ⊞: the first child that returns is enough.
    pub racing: bool,
    /// Each run of a block has a stack of its own, so the rounds of a loop do not overwrite each other's.
    pub stack: Stack,
}

#[derive(Clone, Debug)]
pub struct State {
    /// The tree, parents before their children. It is empty until a client calls.
    pub nodes: Vec<Node>,
    /// Bits for the transitions taken into join locations, and for the values of links.
    pub bits: Vec<u32>,
}

impl Node {
    pub fn new(depth: usize, action: ActionId, task: Task, location: LocationId) -> Node {
        Node { depth, action, task, location, racing: false, stack: Stack::EMPTY }
    }

    /// The block that it opens.
    pub fn block(&self) -> Option<BlockId> {
        match self.task {
            Task::Block(block) | Task::Handle(block) | Task::Compensate(block) => Some(block),
            Task::Call | Task::Undo(_) => None,
        }
    }
}

impl State {
    pub fn is_leaf(&self, at: usize) -> bool {
        self.nodes.get(at + 1).is_none_or(|next| next.depth <= self.nodes[at].depth)
    }

    pub fn parent(&self, at: usize) -> Option<usize> {
        self.nodes[..at].iter().rposition(|node| node.depth < self.nodes[at].depth)
    }

    /// The nodes that open the blocks around a node, innermost first, itself included.
    pub fn blocks_around(&self, at: usize) -> impl Iterator<Item = usize> + Clone {
        std::iter::successors(Some(at), |&at| self.parent(at)).filter(|&at| self.nodes[at].block().is_some())
    }

    pub fn descendants(&self, at: usize) -> std::ops::Range<usize> {
        let below = self.nodes[at + 1..].iter().take_while(|node| node.depth > self.nodes[at].depth);
        at + 1..at + 1 + below.count()
    }

    /// Removes everything below a node.
    pub fn cut(&mut self, at: usize) {
        self.nodes.drain(self.descendants(at));
        self.nodes[at].racing = false;
    }

    pub fn bit(&self, bit: usize) -> bool {
        self.bits[bit / 32] >> (bit % 32) & 1 == 1
    }

    pub fn set_bit(&mut self, bit: usize, value: bool) {
        let word = &mut self.bits[bit / 32];
        *word = *word & !(1 << (bit % 32)) | u32::from(value) << (bit % 32);
    }
}

impl Stack {
    pub const EMPTY: Stack = Stack(0);
}

/// Every stack that has come up, each as its top and the stack below.
#[derive(Default)]
pub struct Stacks(IndexSet<(Completed, Stack), FxBuildHasher>);

impl Stacks {
    pub fn push(&mut self, below: Stack, top: Completed) -> Stack {
        Stack(self.0.insert_full((top, below)).0 + 1)
    }

    /// From the top down, each entry with the stack below it.
    pub fn entries(&self, stack: Stack) -> impl Iterator<Item = (Completed, Stack)> {
        let top = |stack: Stack| stack.0.checked_sub(1).map(|index| self.0[index]);
        std::iter::successors(top(stack), move |&(_, below)| top(below))
    }

    /// Takes out the topmost entry that is wanted, and puts `instead` in its place.
    pub fn replace(
        &mut self,
        stack: Stack,
        wanted: impl Fn(&Completed) -> bool,
        instead: Option<Completed>,
    ) -> Option<(Completed, Stack)> {
        let (found, below) = self.entries(stack).find(|(entry, _)| wanted(entry))?;
        let above: Vec<_> = self.entries(stack).map(|(entry, _)| entry).take_while(|e| !wanted(e)).collect();
        let rest = instead.into_iter().chain(above.into_iter().rev());
        Some((found, rest.fold(below, |stack, entry| self.push(stack, entry))))
    }
}
