//! The threads of an instance in one list, each with its moves.

use super::outlook::Part;
use crate::bpel::facts::{self, Facts};
use crate::bpel::semantics::Move;
use crate::bpel::semantics::state::{Instance, Phase, Stage, Task, Thread};
use crate::bpel::syntax::{ActivityId, Process, Trigger};
use crate::model::SharedList;
use std::ops::Range;

/// A position in the list. A thread comes right before those inside it.
pub type Index = usize;

pub struct Tree<'a> {
    pub nodes: Vec<Node<'a>>,
}

pub struct Node<'a> {
    pub thread: &'a Thread,
    pub parent: Option<Index>,
    /// The position after the last thread inside it.
    end: Index,
    /// Its own, as positions among the moves of the instance.
    pub moves: Range<usize>,
}

impl<'a> Tree<'a> {
    pub fn new(instance: &'a Instance, moves: &[Move]) -> Tree<'a> {
        let mut tree = Tree { nodes: Vec::new() };
        tree.add(&instance.root, None, &mut Vec::new(), moves);
        tree
    }

    fn add(&mut self, thread: &'a Thread, parent: Option<Index>, path: &mut Vec<usize>, moves: &[Move]) {
        let index = self.nodes.len();
        let first = self.nodes.last().map_or(0, |before| before.moves.end);
        let own = moves[first..].iter().take_while(|taken| taken.path == *path).count();
        self.nodes.push(Node { thread, parent, end: index, moves: first..first + own });
        for (position, inner) in thread.inner.iter().enumerate() {
            path.push(position);
            self.add(inner, Some(index), path, moves);
            path.pop();
        }
        self.nodes[index].end = self.nodes.len();
    }

    /// The thread and all inside it.
    pub fn within(&self, index: Index) -> Range<Index> {
        index..self.nodes[index].end
    }

    pub fn children(&self, index: Index) -> impl Iterator<Item = Index> {
        let inside = move |child: Index| (child < self.nodes[index].end).then_some(child);
        std::iter::successors(inside(index + 1), move |&child| inside(self.nodes[child].end))
    }

    /// The thread itself, the one around it, and so on.
    pub fn ancestors(&self, index: Index) -> impl Iterator<Item = Index> {
        std::iter::successors(Some(index), |&index| self.nodes[index].parent)
    }

    /// The thread and those around it, each with its child on the way to the thread.
    pub fn levels(&self, index: Index) -> impl Iterator<Item = (Index, Option<Index>)> {
        self.ancestors(index).zip([None].into_iter().chain(self.ancestors(index).map(Some)))
    }

    /// The scope that a fault of the thread reaches.
    pub fn scope_around(&self, index: Index) -> Option<Index> {
        self.ancestors(index).skip(1).find(|&around| self.nodes[around].thread.frame().is_some())
    }

    /// The body of a scope, until it ends.
    pub fn running_body(&self, process: &Process, index: Index) -> Option<Index> {
        let thread = self.nodes[index].thread;
        let body = thread.frame().and(process.scope(thread.at))?.body;
        self.children(index).find(|&child| self.nodes[child].thread.at == body)
    }

    /// The innermost thread in which an activity has yet to end, as seen from a thread that waits for it.
    pub fn holder_of(&self, facts: &Facts, waiting: Index, activity: ActivityId) -> Option<Index> {
        let holds = |&index: &Index| facts.links.contains(self.nodes[index].thread.at, activity);
        let common = self.ancestors(waiting).find(holds);
        std::iter::successors(common, |&index| self.children(index).find(holds)).last()
    }

    /// What a thread may yet start beside the threads inside it: event handlers, or compensation handlers that wait.
    /// Those that wait for the handler that runs in the child `behind` are left out.
    pub fn unborn(&self, process: &Process, facts: &Facts, index: Index, behind: Option<Index>) -> Vec<Part> {
        let thread = self.nodes[index].thread;
        match &thread.phase {
            Phase::Scope(frame) if frame.stage == Stage::Active => {
                let triggers = process.triggers(thread.at).iter().zip(&frame.fired).enumerate();
                let live = triggers.filter(|&(_, (trigger, &fired))| fired < most_rounds(trigger, facts));
                live.map(|(position, _)| Part::Listening(thread.at, position)).collect()
            }
            Phase::Compensating(tasks) => {
                let running = behind.and_then(|child| self.nodes[child].thread.frame()?.task);
                free_tasks(tasks, running)
            }
            _ => Vec::new(),
        }
    }
}

/// How often an event handler may fire.
pub fn most_rounds(trigger: &Trigger, facts: &Facts) -> u32 {
    if facts::repeats(trigger) { facts.bound } else { 1 }
}

fn free_tasks(tasks: &SharedList<Task>, running: Option<u32>) -> Vec<Part> {
    let mut is_behind = vec![false; tasks.len()];
    let mut free = Vec::new();
    for (position, task) in tasks.iter().enumerate() {
        is_behind[position] = running == Some(position as u32);
        if let Task::Waiting(handler, earlier) = task {
            is_behind[position] = earlier.iter().any(|&earlier| is_behind[earlier as usize]);
            free.extend(handler.iter().filter(|_| !is_behind[position]).map(|it| Part::Undoing(it.scope)));
        }
    }
    free
}
