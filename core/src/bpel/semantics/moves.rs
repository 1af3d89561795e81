//! What an instance can do next. No move has priority over another.

use super::state::{Frame, Instance, Phase, Stage, Task, Thread};
use super::{Env, Place, Site};
use crate::bpel::facts::{self, Facts};
use crate::bpel::syntax::{ActivityId, Condition, Kind, On, Process, Trigger};
use crate::model::SharedList;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Evaluates the join condition.
    Join,
    /// The step of a basic activity, the choice of an `if`, the start of a `forEach` or of a scope.
    Perform,
    /// A branch of a pick or an event handler fires.
    Trigger(usize),
    /// Evaluates a loop's condition.
    Test,
    /// A completion condition counts a round.
    Count,
    /// The scope's body is over, so its event handlers stop listening.
    Disable,
    /// The scope completes and installs its compensation handler.
    Complete,
    /// A fault reaches the scope around it.
    Raise,
    /// Sets the outgoing links.
    Link,
    /// Starts the compensation handler of `place`, which is this task of a `compensate`.
    Undo(usize),
}

#[derive(Clone, Debug)]
pub struct Move {
    pub place: Place,
    pub action: Action,
    pub(super) path: Vec<usize>,
}

impl Move {
    /// Whether it is the same thread's same action, in this state or in one with the same threads.
    pub fn is_same(&self, other: &Move) -> bool {
        self.action == other.action && self.path == other.path
    }

    /// Where it would send or take a message, if it has one.
    pub fn site(&self) -> Option<Site> {
        match self.action {
            Action::Perform => Some(Site::of(self.place.at)),
            Action::Trigger(index) => Some(Site { at: self.place.at, branch: Some(index as u32) }),
            _ => None,
        }
    }

    pub fn trigger<'p>(&self, process: &'p Process) -> Option<&'p Trigger> {
        match (self.action, &process[self.place.at].kind) {
            (Action::Trigger(index), Kind::Pick(triggers)) => triggers.get(index),
            (Action::Trigger(index), Kind::Scope(scope)) => scope.events.get(index),
            _ => None,
        }
    }

    /// The message that it sends or takes, as an event.
    pub fn event(&self, process: &Process) -> Option<String> {
        match (self.action, &process[self.place.at].kind) {
            (Action::Perform, Kind::Receive(message)) => Some(message.event("receive")),
            (Action::Perform, Kind::Reply { message, .. }) => Some(message.event("reply")),
            (Action::Perform, Kind::Invoke(message)) => Some(message.event("invoke")),
            _ => match &self.trigger(process)?.on {
                On::Message(message) => Some(message.event("receive")),
                On::Alarm { .. } => None,
            },
        }
    }
}

/// The moves that control flow allows. With concrete data, some must also wait for a message or for time.
pub fn moves(process: &Process, facts: &Facts, instance: &Instance, bound: Option<u32>) -> Vec<Move> {
    moves_in(Vec::new(), process, facts, instance, bound)
}

/// The same, written over an earlier list. A wide flow then needs no new memory at each step.
pub(super) fn moves_in(
    moves: Vec<Move>,
    process: &Process,
    facts: &Facts,
    instance: &Instance,
    bound: Option<u32>,
) -> Vec<Move> {
    let mut survey = Survey { process, facts, instance, bound, path: Vec::new(), moves, offered: 0 };
    if instance.ending.is_none() {
        survey.visit(&instance.root, Env::default(), &instance.root);
    }
    survey.moves.truncate(survey.offered);
    survey.moves
}

struct Survey<'a> {
    process: &'a Process,
    facts: &'a Facts,
    instance: &'a Instance,
    bound: Option<u32>,
    path: Vec<usize>,
    moves: Vec<Move>,
    offered: usize,
}

impl Survey<'_> {
    fn offer(&mut self, at: ActivityId, env: Env, action: Action) {
        let place = Place { at, env };
        match self.moves.get_mut(self.offered) {
            Some(old) => {
                (old.place, old.action) = (place, action);
                old.path.clone_from(&self.path);
            }
            None => self.moves.push(Move { place, action, path: self.path.clone() }),
        }
        self.offered += 1;
    }

    fn is_isolation_free(&self) -> bool {
        !self
            .instance
            .root
            .any(&|thread| thread.frame().is_some() && facts::is_isolated(self.process, thread.at))
    }

    fn is_within_bound(&self, count: u32) -> bool {
        self.bound.is_none_or(|bound| count < bound)
    }

    /// `holder` is the thread that has the links which this one sees.
    fn visit(&mut self, thread: &Thread, env: Env, holder: &Thread) {
        let is_known = |source| holder.links().is_some_and(|links| links.knows(source));
        let (at, process, order) = (thread.at, self.process, &self.facts.links);
        match (&thread.phase, &process[at].kind) {
            (Phase::Joining, _) => {
                let mut incoming = process[at].join.iter().flat_map(|join| &join.links);
                let is_running = |scope| {
                    holder.any(&|thread| {
                        thread.at == scope && thread.frame().is_some_and(|it| it.task.is_none())
                    })
                };
                if incoming.all(|&link| is_known(process[link].source))
                    && !order.hiding(process, at).into_iter().any(is_running)
                {
                    self.offer(at, env, Action::Join);
                }
            }
            (Phase::Ready, Kind::Pick(triggers)) => {
                (0..triggers.len()).for_each(|index| self.offer(at, env, Action::Trigger(index)));
            }
            (Phase::Ready, Kind::Scope(_)) if facts::is_isolated(process, at) => {
                let mut awaited = order.awaited_by_isolated(process, at).into_iter();
                if self.is_isolation_free() && awaited.all(is_known) {
                    self.offer(at, env, Action::Perform);
                }
            }
            (Phase::Ready, _) => self.offer(at, env, Action::Perform),
            (Phase::Raising(_), _) => self.offer(at, env, Action::Raise),
            (Phase::Linking, _) => self.offer(at, env, Action::Link),
            (Phase::Finished { .. }, _) => self.offer(at, env, Action::Count),
            (&Phase::Loop { rounds }, kind) if thread.inner.is_empty() => {
                let endless = matches!(
                    kind,
                    Kind::While(Condition::Always(true), _) | Kind::RepeatUntil(_, Condition::Always(false))
                );
                if !endless || !self.facts.is_bounded_loop(at) || self.is_within_bound(rounds) {
                    self.offer(at, env, Action::Test);
                }
            }
            (Phase::Scope(frame), _) if frame.stage == Stage::Active && frame.task.is_none() => {
                self.active_scope(thread, frame);
            }
            (Phase::Compensating(tasks), _) => self.tasks(tasks),
            _ => {}
        }
        let holder = if thread.links().is_some() { thread } else { holder };
        let links = holder.links();
        // Thousands of branches may wait for their links, so those are passed over at a glance.
        let must_wait = |inner: &Thread| {
            let source = order.some_source_of(inner.at).filter(|_| matches!(inner.phase, Phase::Joining));
            source.zip(links).is_some_and(|(source, links)| !links.knows(source))
        };
        for (index, inner) in thread.inner.iter().enumerate().filter(|(_, inner)| !must_wait(inner)) {
            self.path.push(index);
            self.visit(inner, thread.env().unwrap_or(env), holder);
            self.path.pop();
        }
    }

    fn active_scope(&mut self, thread: &Thread, frame: &Frame) {
        let Some(scope) = self.process.scope(thread.at) else { return };
        if frame.fired.is_empty() {
            if thread.inner.is_empty() {
                self.offer(thread.at, frame.env, Action::Complete);
            }
            return;
        }
        if thread.inner.iter().all(|inner| inner.at != scope.body) {
            self.offer(thread.at, frame.env, Action::Disable);
        }
        if self.instance.created || !self.facts.holds_start(thread.at) {
            for (index, (trigger, &fired)) in scope.events.iter().zip(&frame.fired).enumerate() {
                if if facts::repeats(trigger) { self.is_within_bound(fired) } else { fired == 0 } {
                    self.offer(thread.at, frame.env, Action::Trigger(index));
                }
            }
        }
    }

    fn tasks(&mut self, tasks: &SharedList<Task>) {
        for (index, task) in tasks.iter().enumerate() {
            if let Task::Waiting(Some(handler), earlier) = task
                && earlier.iter().all(|&earlier| tasks[earlier as usize] == Task::Done)
                && (!facts::is_isolated(self.process, handler.scope) || self.is_isolation_free())
            {
                self.offer(handler.scope, handler.env, Action::Undo(index));
            }
        }
    }
}
