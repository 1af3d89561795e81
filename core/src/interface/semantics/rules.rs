//! The transition rules of Section 2.2. Only a leaf of the tree moves.

use super::Machine;
use super::state::{BlockId, Completed, Node, Stack, State, Task};
use crate::interface::automaton::{ActionId, LocationId, NEVER, RETURN, THROW, TransitionId};
use crate::interface::syntax::{Part, Term};

/// One way for a state to go on.
#[derive(Clone, Copy, Debug)]
pub enum Move {
    /// A client calls a provided action.
    Client(ActionId),
    /// The leaf takes a transition. For a choice, `chosen` is the position in its set.
    Take {
        leaf: usize,
        transition: TransitionId,
        chosen: usize,
    },
    /// The leaf takes `<block, parent>` together with the invocation that follows it.
    Begin {
        leaf: usize,
        transition: TransitionId,
        then: TransitionId,
        action: ActionId,
    },
    Return {
        leaf: usize,
    },
    Exception {
        leaf: usize,
    },
    /// Nothing is left but to reach `never`.
    Discard,
}

impl Machine {
    pub(super) fn moves_of(&self, state: &State, leaf: usize, moves: &mut Vec<Move>) {
        match state.nodes[leaf].location {
            RETURN => moves.extend((leaf > 0).then_some(Move::Return { leaf })),
            THROW => moves.extend(self.can_raise(state, leaf).then_some(Move::Exception { leaf })),
            location if self.links.can_leave(state, location) => {
                for &transition in &self.automaton.outgoing[location] {
                    self.moves_by(state, leaf, transition, moves);
                }
            }
            _ => {}
        }
    }

    fn moves_by(&self, state: &State, leaf: usize, transition: TransitionId, moves: &mut Vec<Move>) {
        let step = &self.automaton.transitions[transition];
        let take = |chosen| Move::Take { leaf, transition, chosen };
        match &step.term {
            Term::Choice(actions) => moves.extend((0..actions.len()).map(take)),
            Term::If(guard) if guard.value(&|link| self.links.value(state, link)) != Some(true) => {}
            Term::Begin { .. } => {
                for &then in &self.automaton.outgoing[step.to] {
                    if let term @ (Term::Call(_) | Term::Choice(_)) = &self.automaton.transitions[then].term {
                        moves.extend(term.calls().iter().map(|&action| Move::Begin {
                            leaf,
                            transition,
                            then,
                            action,
                        }));
                    }
                }
            }
            _ => moves.push(take(0)),
        }
    }

    /// M, the actions that the move invokes.
    pub(super) fn invoked<'a>(&'a self, step: &'a Move) -> &'a [ActionId] {
        match step {
            Move::Client(action) | Move::Begin { action, .. } => std::slice::from_ref(action),
            &Move::Take { transition, chosen, .. } => match &self.automaton.transitions[transition].term {
                Term::Choice(actions) => &actions[chosen..=chosen],
                term => term.calls(),
            },
            _ => &[],
        }
    }

    pub(super) fn apply(&mut self, state: &mut State, step: Move) {
        match step {
            Move::Client(action) => {
                let block = self.block(&self.automaton.actions[action].method);
                state.nodes.push(self.invocation(0, action, Task::Block(block)));
            }
            Move::Take { leaf, transition, .. } => {
                self.follow(state, leaf, transition);
                match &self.automaton.transitions[transition].term {
                    Term::Coordinate => self.coordination(state, leaf, transition),
                    Term::Undo { .. } => self.cp_begin(state, leaf, transition),
                    Term::Dead(links) => self.dead_path(state, links),
                    Term::Reset(links) => {
                        links.iter().for_each(|link| self.links.set_value(state, link, None))
                    }
                    Term::Tau | Term::If(_) => {}
                    term => self.pushdown(state, leaf, self.invoked(&step), matches!(term, Term::Race(_))),
                }
            }
            Move::Begin { leaf, transition, then, action } => {
                self.tb_begin(state, leaf, [transition, then], action)
            }
            Move::Return { leaf } => self.returns(state, leaf),
            Move::Exception { leaf } => self.exception(state, leaf),
            Move::Discard => {}
        }
    }

    /// (Empty), and what all rules share: the leaf moves on, and leaving a join location uses up in(q).
    fn follow(&self, state: &mut State, leaf: usize, transition: TransitionId) {
        let step = &self.automaton.transitions[transition];
        self.links.incoming(step.from).iter().for_each(|&used| self.links.set_taken(state, used, false));
        self.links.set_taken(state, transition, true);
        state.nodes[leaf].location = step.to;
    }

    /// (Coordination)  The transition counts as taken, and the leaf returns without following it.
    fn coordination(&self, state: &mut State, leaf: usize, transition: TransitionId) {
        let link = self.automaton.locations[self.automaton.transitions[transition].from].name();
        self.links.set_value(state, link.unwrap_or_default(), Some(true));
        state.nodes[leaf].location = RETURN;
    }

    /// (Dead-Path)
    fn dead_path(&self, state: &mut State, links: &[String]) {
        for link in links {
            if self.links.value(state, link).is_none() {
                self.links.set_value(state, link, Some(false));
            }
        }
    }

    /// An action that the interface does not support belongs to a partner, and returns at once.
    fn invocation(&self, depth: usize, action: ActionId, task: Task) -> Node {
        Node::new(depth, action, task, self.automaton.start(action, Part::Normal).unwrap_or(RETURN))
    }

    /// (Pushdown)  One child for each action invoked.
    fn pushdown(&self, state: &mut State, leaf: usize, actions: &[ActionId], racing: bool) {
        state.nodes[leaf].racing = racing;
        let depth = state.nodes[leaf].depth + 1;
        let children = actions.iter().map(|&action| self.invocation(depth, action, Task::Call));
        state.nodes.splice(leaf + 1..leaf + 1, children);
    }

    /// (TB-Begin)  One child, which runs the action as a block with an empty stack.
    fn tb_begin(&self, state: &mut State, leaf: usize, transitions: [TransitionId; 2], action: ActionId) {
        transitions.into_iter().for_each(|transition| self.follow(state, leaf, transition));
        if let Term::Begin { block, .. } = &self.automaton.transitions[transitions[0]].term {
            let child = self.invocation(state.nodes[leaf].depth + 1, action, Task::Block(self.block(block)));
            state.nodes.insert(leaf + 1, child);
        }
    }

    /// (CP-Begin)  Unless the stack is empty, a ⊚ node starts the compensation of the entry on top.
    fn cp_begin(&mut self, state: &mut State, leaf: usize, transition: TransitionId) {
        let Node { depth, action, .. } = state.nodes[leaf];
        state.nodes.insert(leaf + 1, Node::new(depth + 1, action, Task::Undo(transition), RETURN));
        self.compensate_next(state, leaf + 1, transition);
    }

    /// Gives the ⊚ node its next child, or removes it.
    fn compensate_next(&mut self, state: &mut State, at: usize, transition: TransitionId) {
        match self.pop(state, at, transition) {
            Some(Completed { action, block, inner }) => {
                let child =
                    Node::new(state.nodes[at].depth + 1, action, Task::Compensate(block), self.mu(action));
                state.nodes.insert(at + 1, Node { stack: inner, ..child });
            }
            None => drop(state.nodes.remove(at)),
        }
    }

    /// Pop(g(n)), where n is a block around the node or else one that completed inside such a block.
    fn pop(&mut self, state: &mut State, at: usize, transition: TransitionId) -> Option<Completed> {
        let Term::Undo { block, only } = &self.automaton.transitions[transition].term else { return None };
        let block = self.blocks.get_index_of(block)?;
        let blocks = &self.blocks;
        let wanted = |entry: &Completed| only.as_ref().is_none_or(|only| *only == blocks[entry.block]);
        let around: Vec<usize> = state.blocks_around(at).collect();
        if let Some(&open) = around.iter().find(|&&open| state.nodes[open].block() == Some(block)) {
            let (top, rest) = self.stacks.replace(state.nodes[open].stack, wanted, None)?;
            state.nodes[open].stack = rest;
            return Some(top);
        }
        around.into_iter().find_map(|open| {
            let stack = state.nodes[open].stack;
            let (done, _) = self.stacks.entries(stack).find(|(entry, _)| entry.block == block)?;
            let (top, inner) = self.stacks.replace(done.inner, wanted, None)?;
            let changed = Some(Completed { inner, ..done });
            state.nodes[open].stack = self.stacks.replace(stack, |entry| *entry == done, changed)?.1;
            Some(top)
        })
    }

    /// μ(a)
    fn mu(&self, action: ActionId) -> LocationId {
        let start = |part| self.automaton.start(action, part);
        start(Part::Compensation).or(start(Part::FaultHandling)).unwrap_or(RETURN)
    }

    /// (Return)  The leaf goes. If it ran a block, its action is pushed on the stack of the block around it.
    fn returns(&mut self, state: &mut State, leaf: usize) {
        let Some(parent) = state.parent(leaf) else { return };
        let node = state.nodes.remove(leaf);
        let around = state.blocks_around(parent).next();
        if let (Some(entry), Some(around)) = (self.entry_for(&node), around) {
            state.nodes[around].stack = self.stacks.push(state.nodes[around].stack, entry);
        }
        match state.nodes[parent] {
            Node { racing: true, .. } => state.cut(parent),
            Node { task: Task::Undo(transition), .. } => self.compensate_next(state, parent, transition),
            _ => {}
        }
    }

    /// What a node leaves on a stack when it returns. A supported action whose compensation is sure to do
    /// nothing leaves nothing, which keeps a loop over such blocks finite.
    pub(super) fn entry_for(&self, node: &Node) -> Option<Completed> {
        let Task::Block(block) = node.task else { return None };
        let handler = self.mu(node.action);
        let supported = self.automaton.start(node.action, Part::Normal).is_some();
        let idle = node.stack == Stack::EMPTY && (handler == RETURN || self.only_undoes(handler, block));
        (!(supported && idle)).then_some(Completed { action: node.action, block, inner: node.stack })
    }

    fn only_undoes(&self, location: LocationId, own: BlockId) -> bool {
        let &[only] = &self.automaton.outgoing[location][..] else { return false };
        let step = &self.automaton.transitions[only];
        step.to == RETURN && matches!(&step.term, Term::Undo { block, .. } if *block == self.blocks[own])
    }

    /// R_F(w) of a node that runs a block. Without one the exception goes on, where the paper would drop it.
    pub(super) fn fault_handling(&self, node: &Node) -> Option<(BlockId, LocationId)> {
        let Task::Block(block) = node.task else { return None };
        Some((block, self.automaton.start(node.action, Part::FaultHandling)?))
    }

    /// Under a fork-choice, an exception waits until every branch has one.
    fn can_raise(&self, state: &State, leaf: usize) -> bool {
        let failed = |at: usize| state.nodes[at].location == THROW && state.is_leaf(at);
        self.fault_handling(&state.nodes[leaf]).is_some()
            || state
                .parent(leaf)
                .is_some_and(|parent| !state.nodes[parent].racing || state.descendants(parent).all(failed))
    }

    /// (Exception)  A block runs its fault handling. Any other node passes the exception to its parent,
    /// which loses all its children.
    fn exception(&self, state: &mut State, leaf: usize) {
        if let Some((block, location)) = self.fault_handling(&state.nodes[leaf]) {
            state.nodes[leaf] = Node { task: Task::Handle(block), location, ..state.nodes[leaf] };
        } else if let Some(parent) = state.parent(leaf) {
            state.cut(parent);
            if state.nodes[parent].location != NEVER {
                state.nodes[parent].location = THROW;
            }
        }
    }
}
