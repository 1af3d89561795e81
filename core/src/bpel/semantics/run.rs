//! Applies one move, and passes completion up the tree of threads.

use super::moves::{Action, Move};
use super::state::{Instance, Phase, Thread};
use super::{Data, Fault, Place};
use crate::bpel::facts::Facts;
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::model::{Ending, Status};

/// Takes one of the instance's [`moves`](super::moves).
pub fn apply(process: &Process, facts: &Facts, instance: &mut Instance, taken: &Move, data: &mut dyn Data) {
    let mut run = Run { process, facts, instance, data };
    let (path, place) = (taken.path.as_slice(), taken.place);
    let outcome = match taken.action {
        Action::Join => run.join(path, place),
        Action::Perform => run.perform(path, place),
        Action::Trigger(index) if process.scope(place.at).is_some() => run.fire_event(path, place, index),
        Action::Trigger(index) => run.pick(path, place, index),
        Action::Test => run.test(path, place),
        Action::Count => run.count(path, place),
        Action::Disable => run.disable_events(path),
        Action::Complete => run.complete_scope(path, place),
        Action::Raise => run.raise_pending(path),
        Action::Link => run.set_links(path, place),
        Action::Undo(task) => run.start_handler(path, task),
    };
    if let Err(fault) = outcome {
        run.fail(path, fault);
    }
}

/// A move ends well, or with a fault of the activity that took it.
pub(super) type Outcome = Result<(), Fault>;

/// One instance while a move is applied. Threads are named by their path from the root.
pub(super) struct Run<'a> {
    pub process: &'a Process,
    pub facts: &'a Facts,
    pub instance: &'a mut Instance,
    pub data: &'a mut dyn Data,
}

impl Run<'_> {
    pub fn place(&self, path: &[usize]) -> Place {
        Place { at: self.instance.thread(path).at, env: self.instance.env(path) }
    }

    pub fn set_phase(&mut self, path: &[usize], phase: Phase) {
        self.instance.thread_mut(path).phase = phase;
    }

    /// The activity has a fault, which reaches its scope in a step of its own.
    pub fn fail(&mut self, path: &[usize], fault: Fault) {
        self.data.observe(self.instance.thread(path).at, Status::Faulted);
        self.set_phase(path, Phase::Raising(fault));
    }

    pub fn exit(&mut self) {
        *self.instance = Instance { ending: Some(Ending::Exited), ..Instance::default() };
    }

    /// Adds a thread inside another, in the order of the source, and gives its path.
    pub fn spawn(&mut self, parent: &[usize], thread: Thread) -> Vec<usize> {
        let inner = &mut self.instance.thread_mut(parent).inner;
        let index = inner.partition_point(|other| other.at <= thread.at);
        inner.insert(index, thread);
        [parent, &[index]].concat()
    }

    /// Starts an activity inside a thread. Nothing completes before it has taken a step.
    pub fn start(&mut self, parent: &[usize], at: ActivityId) {
        let path = self.spawn(parent, Thread::new(at, Phase::Joining));
        if self.process[at].join.is_none() {
            self.begin(&path);
        }
    }

    /// The activity's links allow it to run.
    pub fn begin(&mut self, path: &[usize]) {
        let (place, process) = (self.place(path), self.process);
        self.data.observe(place.at, Status::Running);
        match &process[place.at].kind {
            Kind::Sequence(steps) if !steps.is_empty() => {
                self.set_phase(path, Phase::Sequence(0));
                self.start(path, steps[0]);
            }
            Kind::Flow(branches) if !branches.is_empty() => {
                self.set_phase(path, Phase::Waiting);
                branches.iter().for_each(|&branch| self.start(path, branch));
            }
            Kind::While(..) => self.set_phase(path, Phase::Loop { rounds: 0 }),
            Kind::RepeatUntil(body, _) => self.next_round(path, *body, 0),
            _ => match self.data.arm(place) {
                Ok(()) => self.set_phase(path, Phase::Ready),
                Err(fault) => self.fail(path, fault),
            },
        }
    }

    /// The activity has done its work.
    pub fn complete(&mut self, path: &[usize]) {
        self.data.observe(self.instance.thread(path).at, Status::Completed);
        self.finish(path, true);
    }

    /// The activity is over, and its links are set next. A scope that handled a fault is not `successful`.
    pub fn finish(&mut self, path: &[usize], successful: bool) {
        if self.process[self.instance.thread(path).at].sources.is_empty() {
            self.remove(path, successful);
        } else {
            self.set_phase(path, Phase::Linking);
        }
    }

    /// Takes a thread away, and lets the one around it go on.
    pub fn remove(&mut self, path: &[usize], successful: bool) {
        let Some((&index, parent)) = path.split_last() else {
            *self.instance = Instance { ending: Some(Ending::Completed), ..Instance::default() };
            return;
        };
        let process = self.process;
        let thread = self.instance.thread_mut(parent);
        thread.inner.remove(index);
        match (&mut thread.phase, &process[thread.at].kind) {
            _ if !thread.inner.is_empty() => {}
            (Phase::Sequence(step), Kind::Sequence(steps)) if *step as usize + 1 < steps.len() => {
                *step += 1;
                let next = steps[*step as usize];
                self.start(parent, next);
            }
            (Phase::Sequence(_) | Phase::Waiting, _) => self.complete(parent),
            (Phase::Round(round), _) if round.stopped => self.remove(parent, false),
            (Phase::Round(_), _) => self.end_round(parent, successful),
            (Phase::ForEach(_), _) => self.continue_for_each(parent),
            (Phase::Scope(_), _) => self.continue_scope(parent),
            _ => {}
        }
    }
}
