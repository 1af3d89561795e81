//! The state of one instance of a process.

use super::{Env, Fault};
use crate::bpel::facts::Facts;
use crate::bpel::syntax::{ActivityId, Kind, LinkId, Process};
use crate::model::{Ending, SharedList};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Instance {
    pub(super) root: Thread,
    /// A start activity has run.
    pub(super) created: bool,
    pub(super) ending: Option<Ending>,
}

impl Default for Instance {
    fn default() -> Self {
        Instance { root: Thread::new(Process::ROOT, Phase::Ready), created: false, ending: None }
    }
}

impl Instance {
    pub fn ending(&self) -> Option<Ending> {
        self.ending
    }

    /// The fault that left the process.
    pub fn fault(&self) -> Option<Fault> {
        if let (Phase::Raising(fault), Some(_)) = (&self.root.phase, self.ending) {
            Some(*fault)
        } else {
            None
        }
    }

    /// How many threads and compensation handlers it holds.
    pub(super) fn size(&self) -> usize {
        self.root.size()
    }

    pub(super) fn thread(&self, path: &[usize]) -> &Thread {
        path.iter().fold(&self.root, |thread, &index| &thread.inner[index])
    }

    pub(super) fn thread_mut(&mut self, path: &[usize]) -> &mut Thread {
        path.iter().fold(&mut self.root, |thread, &index| &mut thread.inner[index])
    }

    /// The path of the nearest thread around this one that passes the test.
    pub(super) fn around<'p>(
        &self,
        path: &'p [usize],
        test: impl Fn(&Thread) -> bool,
    ) -> Option<&'p [usize]> {
        let (mut thread, mut found) = (&self.root, None);
        for (depth, &index) in path.iter().enumerate() {
            found = test(thread).then_some(&path[..depth]).or(found);
            thread = &thread.inner[index];
        }
        found
    }

    /// The variables that the thread sees.
    pub(super) fn env(&self, path: &[usize]) -> Env {
        let holder = self.around(path, |thread| thread.env().is_some());
        holder.and_then(|holder| self.thread(holder).env()).unwrap_or_default()
    }

    /// Visits every [`Env`] that it holds.
    pub(super) fn visit_envs(&mut self, visit: &mut dyn FnMut(&mut Env)) {
        self.root.visit_envs(visit);
    }

    /// At least all the activities that may still take a step, apart from those of compensation handlers.
    pub(super) fn future(&self, process: &Process, facts: &Facts) -> Vec<RangeInclusive<ActivityId>> {
        let mut ranges = Vec::new();
        if self.ending.is_none() {
            self.root.add_future(process, facts, &mut ranges);
        }
        ranges
    }
}

/// An activity that has begun, with the activities that run inside it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Thread {
    pub at: ActivityId,
    pub phase: Phase,
    pub inner: Vec<Thread>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Phase {
    /// Waits for its incoming links.
    Joining,
    /// Can take its own first step.
    Ready,
    /// Has a fault for the scope around it.
    Raising(Fault),
    /// Has completed, and has yet to set its outgoing links.
    Linking,
    /// A sequence, at this child.
    Sequence(u32),
    /// Completes when nothing is left inside: a flow, a choice that is made, or a `forEach` that has enough.
    Waiting,
    /// A `while` or `repeatUntil`. Rounds are counted only if they install compensation handlers.
    Loop {
        rounds: u32,
    },
    ForEach(Tally),
    /// One run of a repeated activity, with links of its own.
    Round(Box<Round>),
    /// A round that is over and that a completion condition has yet to count.
    Finished {
        successful: bool,
    },
    Scope(Box<Frame>),
    /// A `compensate`, with the handlers that it has yet to finish. Those that run are inside it.
    Compensating(SharedList<Task>),
    /// In a reduced search only: it takes no more steps before a fault stops it, so where it had got to is forgotten.
    Halted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Tally {
    pub started: u32,
    pub rounds: u32,
    /// How many more rounds must count, and how many more may fail to.
    pub completion: Option<(u32, u32)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Round {
    pub number: u32,
    pub env: Env,
    pub links: Links,
    /// It was stopped, and only holds scopes that are still ending.
    pub stopped: bool,
}

/// A running scope, or a running compensation handler.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Frame {
    pub env: Env,
    pub stage: Stage,
    /// The handlers that its children have installed.
    pub installed: SharedList<Installed>,
    /// The children whose handlers have been called, where a second call is a fault.
    pub called: Vec<ActivityId>,
    /// How often each event handler has fired. Empty once they are disabled.
    pub fired: Vec<u32>,
    /// For a compensation handler, its position among the tasks of the `compensate` that started it.
    pub task: Option<u32>,
    /// The process and a compensation handler have links of their own.
    pub links: Option<Links>,
    /// What is around it was stopped, so nobody waits for its result.
    pub orphan: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Stage {
    Active,
    /// What ran inside was stopped, and the scopes that were running there are ending.
    Stopping(Next),
    /// A fault handler runs. The default one compensates and then rethrows.
    Handling {
        fault: Fault,
        default: bool,
    },
    Terminating,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Next {
    Handle(Fault),
    Terminate,
    Rethrow(Fault),
    Vanish,
}

/// The compensation handler of one completed run of a scope.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Installed {
    pub scope: ActivityId,
    /// The number of each round between the parent scope and this one, outermost first.
    pub rounds: Vec<u32>,
    pub env: Env,
    pub children: Vec<Installed>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Task {
    /// Starts once these earlier tasks are done. Without a handler it only joins them.
    Waiting(Option<Installed>, Vec<u32>),
    Running,
    Done,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Links {
    /// A bit for each source whose links are known.
    known: Vec<u64>,
    /// The sources whose links will be false once others are known.
    pub dying: BTreeSet<ActivityId>,
    /// The links that are true and that their target has not read yet.
    pub positive: BTreeSet<LinkId>,
}

impl Installed {
    fn visit_envs(&mut self, visit: &mut dyn FnMut(&mut Env)) {
        visit(&mut self.env);
        self.children.iter_mut().for_each(|child| child.visit_envs(visit));
    }
}

impl Links {
    #[inline]
    pub fn knows(&self, source: ActivityId) -> bool {
        self.known.get(source.0 as usize / 64).is_some_and(|word| word >> (source.0 % 64) & 1 == 1)
    }

    /// Whether the source has ended, or never will.
    pub fn is_over(&self, source: ActivityId) -> bool {
        self.knows(source) || self.dying.contains(&source)
    }

    pub fn learn(&mut self, source: ActivityId) {
        let word = source.0 as usize / 64;
        self.known.resize(self.known.len().max(word + 1), 0);
        self.known[word] |= 1 << (source.0 % 64);
        self.dying.remove(&source);
    }
}

impl Thread {
    pub fn new(at: ActivityId, phase: Phase) -> Thread {
        Thread { at, phase, inner: Vec::new() }
    }

    pub fn frame(&self) -> Option<&Frame> {
        if let Phase::Scope(frame) = &self.phase { Some(frame) } else { None }
    }

    pub fn frame_mut(&mut self) -> Option<&mut Frame> {
        if let Phase::Scope(frame) = &mut self.phase { Some(frame) } else { None }
    }

    /// The variables that it gives to the threads inside it.
    pub fn env(&self) -> Option<Env> {
        if let Phase::Round(round) = &self.phase {
            Some(round.env)
        } else {
            self.frame().map(|frame| frame.env)
        }
    }

    pub fn links(&self) -> Option<&Links> {
        if let Phase::Round(round) = &self.phase { Some(&round.links) } else { self.frame()?.links.as_ref() }
    }

    pub fn links_mut(&mut self) -> Option<&mut Links> {
        match &mut self.phase {
            Phase::Round(round) => Some(&mut round.links),
            Phase::Scope(frame) => frame.links.as_mut(),
            _ => None,
        }
    }

    fn size(&self) -> usize {
        let handlers = match &self.phase {
            Phase::Scope(frame) => frame.installed.len(),
            Phase::Compensating(tasks) => tasks.len(),
            _ => 0,
        };
        1 + handlers + self.inner.iter().map(Thread::size).sum::<usize>()
    }

    fn visit_envs(&mut self, visit: &mut dyn FnMut(&mut Env)) {
        match &mut self.phase {
            Phase::Round(round) => visit(&mut round.env),
            Phase::Scope(frame) => {
                visit(&mut frame.env);
                frame.installed.iter_mut().for_each(|handler| handler.visit_envs(visit));
            }
            Phase::Compensating(tasks) => {
                for task in tasks.iter_mut() {
                    if let Task::Waiting(Some(handler), _) = task {
                        handler.visit_envs(visit);
                    }
                }
            }
            _ => {}
        }
        self.inner.iter_mut().for_each(|inner| inner.visit_envs(visit));
    }

    fn add_future(&self, process: &Process, facts: &Facts, ranges: &mut Vec<RangeInclusive<ActivityId>>) {
        let whole = facts.links.subtree(self.at);
        let current = match (&self.phase, &process[self.at].kind) {
            (Phase::Joining | Phase::Ready | Phase::Loop { .. } | Phase::ForEach(_), _) => {
                return ranges.push(whole);
            }
            (Phase::Sequence(step), Kind::Sequence(steps)) => Some(steps[*step as usize]),
            (Phase::Scope(_), Kind::Scope(scope)) => {
                ranges.push(self.at..=ActivityId(scope.body.0 - 1));
                Some(scope.body)
            }
            _ => None,
        };
        ranges.push(self.at..=self.at);
        ranges.extend(
            current.map(|current| ActivityId(facts.links.subtree(current).end().0 + 1)..=*whole.end()),
        );
        self.inner.iter().for_each(|inner| inner.add_future(process, facts, ranges));
    }

    pub fn any(&self, test: &impl Fn(&Thread) -> bool) -> bool {
        test(self) || self.inner.iter().any(|thread| thread.any(test))
    }
}
