//! Scopes: entering, events, completion, faults and termination.

use super::run::{Outcome, Run};
use super::state::{Frame, Instance, Links, Next, Phase, Stage, Thread};
use super::{Data, Env, Fault, Place};
use crate::bpel::facts;
use crate::bpel::syntax::{ActivityId, Process, Scope};
use crate::model::{Ending, SharedList, Status};

impl Frame {
    pub fn new(env: Env) -> Frame {
        let (installed, fired) = (SharedList::default(), Vec::new());
        Frame {
            env,
            stage: Stage::Active,
            installed,
            called: Vec::new(),
            fired,
            task: None,
            links: None,
            orphan: false,
        }
    }
}

impl Run<'_> {
    pub(super) fn enter(&mut self, path: &[usize], place: Place, scope: &Scope) -> Outcome {
        let links = (place.at == Process::ROOT).then(Links::default);
        let frame =
            Frame { fired: vec![0; scope.events.len()], links, ..Frame::new(self.data.enter(place)?) };
        self.data.observe(place.at, Status::Running);
        self.set_phase(path, Phase::Scope(Box::new(frame)));
        self.start(path, scope.body);
        Ok(())
    }

    pub(super) fn fire_event(&mut self, path: &[usize], place: Place, index: usize) -> Outcome {
        let (Some(scope), Some(frame)) =
            (self.process.scope(place.at), self.instance.thread_mut(path).frame_mut())
        else {
            return Ok(());
        };
        let (body, number) = (scope.events[index].body, frame.fired[index]);
        frame.fired[index] += 1;
        match self.data.trigger(place, index) {
            Ok(env) => self.start_round(path, body, number, env),
            Err(fault) => self.strike(path, fault),
        }
        Ok(())
    }

    pub(super) fn disable_events(&mut self, path: &[usize]) -> Outcome {
        self.instance.thread_mut(path).frame_mut().into_iter().for_each(|frame| frame.fired.clear());
        Ok(())
    }

    pub(super) fn complete_scope(&mut self, path: &[usize], place: Place) -> Outcome {
        if let Err(fault) = self.data.leave(place) {
            self.strike(path, fault);
            return Ok(());
        }
        self.eliminate_handlers(path, place.at, None);
        self.install(path);
        self.complete(path);
        Ok(())
    }

    /// The fault and termination handlers that will not run.
    fn eliminate_handlers(&mut self, path: &[usize], at: ActivityId, running: Option<ActivityId>) {
        let handlers = self
            .process
            .scope(at)
            .filter(|_| self.facts.links.has_sources_in(at))
            .into_iter()
            .flat_map(facts::ending_handlers);
        handlers
            .filter(|&handler| Some(handler) != running)
            .for_each(|handler| self.eliminate(path, handler));
    }

    pub(super) fn raise_pending(&mut self, path: &[usize]) -> Outcome {
        if let Phase::Raising(fault) = self.instance.thread(path).phase {
            self.raise(path, fault);
        }
        Ok(())
    }

    /// The thread's fault reaches the scope around it, or leaves the process.
    pub(super) fn raise(&mut self, path: &[usize], fault: Fault) {
        self.fail(path, fault);
        match self.instance.around(path, |thread| thread.frame().is_some()) {
            Some(scope) => self.strike(scope, fault),
            None => {
                self.data.strike(Process::ROOT, fault);
                let root = Thread::new(Process::ROOT, Phase::Raising(fault));
                *self.instance = Instance { root, created: false, ending: Some(Ending::Faulted) };
            }
        }
    }

    /// A fault stops everything that runs in the scope, in one step.
    fn strike(&mut self, path: &[usize], fault: Fault) {
        let thread = self.instance.thread_mut(path);
        let (at, Some(frame)) = (thread.at, thread.frame_mut()) else { return };
        self.data.strike(at, fault);
        let in_body = frame.stage == Stage::Active && frame.task.is_none();
        if in_body
            && self.process.scope(at).is_some_and(|it| it.exit_on_standard_fault)
            && self.data.exits(fault)
        {
            return self.exit();
        }
        frame.fired.clear();
        frame.stage = Stage::Stopping(match frame.stage {
            _ if in_body => Next::Handle(fault),
            Stage::Terminating => Next::Vanish,
            _ => Next::Rethrow(fault),
        });
        if !frame.orphan {
            self.data.observe(at, Status::Faulted);
        }
        self.stop_inside(path);
    }

    /// Stops what runs inside a thread, which goes on once the scopes in there have ended.
    pub(super) fn stop_inside(&mut self, path: &[usize]) {
        let thread = self.instance.thread_mut(path);
        thread.inner = survivors(std::mem::take(&mut thread.inner), self.data);
        // A placeholder keeps the thread waiting until every survivor has had its turn.
        let last = thread.inner.len();
        thread.inner.push(Thread::new(thread.at, Phase::Waiting));
        (0..last).rev().for_each(|index| self.wake(&[path, &[index]].concat()));
        let last = self.instance.thread(path).inner.len() - 1;
        self.remove(&[path, &[last]].concat(), false);
    }

    /// Lets the innermost stopped scopes go on. From the last to the first, so that paths stay valid.
    fn wake(&mut self, path: &[usize]) {
        let thread = self.instance.thread(path);
        match thread.frame().map(|frame| frame.stage) {
            Some(Stage::Stopping(_)) if thread.inner.is_empty() => self.continue_scope(path),
            Some(Stage::Stopping(_)) | None => {
                (0..thread.inner.len()).rev().for_each(|index| self.wake(&[path, &[index]].concat()));
            }
            Some(_) => {}
        }
    }

    /// Nothing runs in the scope any more.
    pub(super) fn continue_scope(&mut self, path: &[usize]) {
        let thread = self.instance.thread(path);
        let (at, Some(frame), Some(scope)) = (thread.at, thread.frame(), self.process.scope(thread.at))
        else {
            return;
        };
        let place = Place { at, env: frame.env };
        match frame.stage {
            Stage::Active if frame.task.is_some() => match self.data.leave(place) {
                Ok(()) => self.end_handler(path),
                Err(fault) => self.fail(path, fault),
            },
            Stage::Active => {}
            Stage::Stopping(Next::Handle(fault)) => {
                let caught = self.data.catch(place, fault);
                self.eliminate(path, scope.body);
                self.eliminate_handlers(path, at, caught.map(|(handler, _)| handler));
                self.run_handler(path, Stage::Handling { fault, default: caught.is_none() }, caught);
            }
            Stage::Stopping(Next::Terminate) => {
                self.run_handler(
                    path,
                    Stage::Terminating,
                    scope.termination.map(|handler| (handler, place.env)),
                );
            }
            _ if frame.orphan => self.remove(path, false),
            Stage::Handling { fault, default: true } | Stage::Stopping(Next::Rethrow(fault)) => {
                self.fail(path, fault)
            }
            _ => match self.data.leave(place) {
                Ok(()) => self.finish(path, false),
                Err(fault) => self.fail(path, fault),
            },
        }
    }

    /// Runs a fault or termination handler. The default of both compensates.
    fn run_handler(&mut self, path: &[usize], stage: Stage, handler: Option<(ActivityId, Env)>) {
        let Some(frame) = self.instance.thread_mut(path).frame_mut() else { return };
        frame.stage = stage;
        match handler {
            Some((body, env)) => {
                frame.env = env;
                self.start(path, body);
            }
            None => self.compensate_by_default(path),
        }
    }
}

/// What is left of stopped threads: the scopes that must terminate, and those that were already ending.
fn survivors(threads: Vec<Thread>, data: &mut dyn Data) -> Vec<Thread> {
    let mut left = Vec::new();
    for mut thread in threads {
        let is_ending = thread.frame().is_some_and(|frame| frame.stage != Stage::Active);
        if !is_ending {
            thread.inner = survivors(std::mem::take(&mut thread.inner), data);
        }
        match &mut thread.phase {
            Phase::Scope(frame) => {
                if !is_ending {
                    data.observe(thread.at, Status::Terminated);
                    frame.stage =
                        Stage::Stopping(if frame.task.is_some() { Next::Vanish } else { Next::Terminate });
                }
                frame.fired.clear();
                frame.orphan = true;
                left.push(thread);
            }
            Phase::Round(round) => {
                round.stopped = true;
                left.extend((!thread.inner.is_empty()).then_some(thread));
            }
            Phase::Raising(_) | Phase::Linking | Phase::Finished { .. } => {}
            Phase::Joining => data.observe(thread.at, Status::Skipped),
            _ => {
                data.observe(thread.at, Status::Terminated);
                left.append(&mut thread.inner);
            }
        }
    }
    left
}
