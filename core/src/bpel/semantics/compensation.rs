//! Installing compensation handlers, and running them in order.

use super::Place;
use super::run::{Outcome, Run};
use super::state::{Frame, Installed, Links, Phase, Stage, Task, Thread};
use crate::bpel::facts::{self, Facts, Faults, Plan};
use crate::bpel::syntax::{ActivityId, Process};
use crate::model::{Arrange, Status};
use std::collections::BTreeMap;

impl Run<'_> {
    /// The scope has completed normally. Directly inside a handler, nobody could call what it installs.
    pub(super) fn install(&mut self, path: &[usize]) {
        let thread = self.instance.thread_mut(path);
        let (scope, Some(frame)) = (thread.at, thread.frame_mut()) else { return };
        let (env, children) = (frame.env, frame.installed.extract(|_| true));
        let Some(parent) = self.instance.around(path, |thread| thread.frame().is_some()) else { return };
        let number = |depth| match &self.instance.thread(&path[..depth]).phase {
            Phase::Round(round) => Some(round.number),
            _ => None,
        };
        let rounds = (parent.len()..path.len()).filter_map(number).collect();
        if let Some(parent) = self.instance.thread_mut(parent).frame_mut()
            && (parent.stage, parent.task) == (Stage::Active, None)
            && self.facts.is_compensable(scope)
        {
            parent.installed.insert(Installed { scope, rounds, env, children });
        }
    }

    /// The scope in whose handler a thread runs.
    fn owner<'p>(&self, path: &'p [usize]) -> Option<&'p [usize]> {
        let is_handler = |frame: &Frame| frame.stage != Stage::Active || frame.task.is_some();
        self.instance.around(path, |thread| thread.frame().is_some_and(is_handler))
    }

    /// In 1.1, calling an installed handler for the second time is a fault (BPEL4WS 1.1, 13.3.2).
    pub(super) fn refuse_repetition(
        &mut self,
        path: &[usize],
        place: Place,
        target: Option<ActivityId>,
    ) -> Outcome {
        let Some(owner) = self.owner(path).map(|owner| self.instance.thread_mut(owner)) else {
            return Ok(());
        };
        let may_repeat = self.facts.may_repeat_compensation(owner.at);
        let Some(frame) = owner.frame_mut().filter(|_| may_repeat) else { return Ok(()) };
        let is_wanted = |scope: &ActivityId| target.is_none_or(|target| target == *scope);
        if frame.called.iter().any(is_wanted) {
            return Err(self.data.standard(place, Faults::REPEATED_COMPENSATION));
        }
        frame.called.extend(frame.installed.iter().map(|handler| handler.scope).filter(is_wanted));
        frame.called.arrange();
        Ok(())
    }

    /// Uninstalls at once all the handlers that it is to run, so none runs twice, even if one of them fails.
    pub(super) fn compensate(&mut self, path: &[usize], target: Option<ActivityId>) {
        let mut schedule = Schedule { process: self.process, facts: self.facts, tasks: Vec::new() };
        if let Some(owner) = self.owner(path) {
            let owner = self.instance.thread_mut(owner);
            let plan = self.facts.plan(owner.at);
            if let Some(frame) = owner.frame_mut() {
                let is_wanted = |handler: &Installed| target.is_none_or(|target| target == handler.scope);
                schedule.add_all(plan, frame.installed.extract(is_wanted), 0, Vec::new());
            }
        }
        self.set_phase(path, Phase::Compensating(schedule.tasks.into_iter().collect()));
        self.continue_compensation(path);
    }

    /// Compensates the children of the scope at this path, in a thread that stands for no activity.
    pub(super) fn compensate_by_default(&mut self, scope: &[usize]) {
        let path = self.spawn(scope, Thread::new(self.instance.thread(scope).at, Phase::Waiting));
        self.compensate(&path, None);
    }

    fn continue_compensation(&mut self, path: &[usize]) {
        let thread = self.instance.thread_mut(path);
        let Phase::Compensating(tasks) = &mut thread.phase else { return };
        for index in 0..tasks.len() {
            if let Task::Waiting(None, earlier) = &tasks[index]
                && earlier.iter().all(|&earlier| tasks[earlier as usize] == Task::Done)
            {
                tasks[index] = Task::Done;
            }
        }
        if tasks.iter().all(|task| *task == Task::Done) {
            let by_default = self.process.scope(thread.at).is_some();
            if by_default { self.remove(path, true) } else { self.complete(path) }
        }
    }

    pub(super) fn start_handler(&mut self, path: &[usize], task: usize) -> Outcome {
        let Phase::Compensating(tasks) = &mut self.instance.thread_mut(path).phase else { return Ok(()) };
        let Task::Waiting(Some(handler), _) = std::mem::replace(&mut tasks[task], Task::Running) else {
            return Ok(());
        };
        let (installed, links) = (handler.children.into_iter().collect(), Some(Links::default()));
        let frame = Frame { installed, task: Some(task as u32), links, ..Frame::new(handler.env) };
        let path = self.spawn(path, Thread::new(handler.scope, Phase::Scope(Box::new(frame))));
        match self.process.scope(handler.scope).and_then(|scope| scope.compensation) {
            Some(body) => self.start(&path, body),
            None => self.compensate_by_default(&path),
        }
        Ok(())
    }

    pub(super) fn end_handler(&mut self, path: &[usize]) {
        let Some((&index, caller)) = path.split_last() else { return };
        let thread = self.instance.thread_mut(caller);
        let handler = thread.inner.remove(index);
        if let (Phase::Compensating(tasks), Some(task)) =
            (&mut thread.phase, handler.frame().and_then(|it| it.task))
        {
            tasks[task as usize] = Task::Done;
        }
        self.data.observe(handler.at, Status::Compensated);
        self.continue_compensation(caller);
    }
}

/// Turns a plan and the handlers that were installed into tasks that wait for each other.
struct Schedule<'a> {
    process: &'a Process,
    facts: &'a Facts,
    tasks: Vec<Task>,
}

impl Schedule<'_> {
    fn add_all(&mut self, plan: &Plan, installed: Vec<Installed>, depth: usize, after: Vec<u32>) -> Vec<u32> {
        let mut by_scope = BTreeMap::<ActivityId, Vec<Installed>>::new();
        installed.into_iter().for_each(|handler| by_scope.entry(handler.scope).or_default().push(handler));
        self.add(plan, &mut by_scope, depth, after)
    }

    fn push(&mut self, handler: Option<Installed>, after: Vec<u32>) -> Vec<u32> {
        self.tasks.push(Task::Waiting(handler, after));
        vec![self.tasks.len() as u32 - 1]
    }

    fn joined(&mut self, mut ends: Vec<u32>) -> Vec<u32> {
        ends.sort_unstable();
        ends.dedup();
        if ends.len() > 1 { self.push(None, ends) } else { ends }
    }

    /// Adds tasks that start `after` the given ones, inside `depth` loops. Gives the last of them.
    fn add(
        &mut self,
        plan: &Plan,
        installed: &mut BTreeMap<ActivityId, Vec<Installed>>,
        depth: usize,
        after: Vec<u32>,
    ) -> Vec<u32> {
        let ends = match plan {
            Plan::Scope(scope) => {
                let Some(handler) = installed.get_mut(scope).and_then(Vec::pop) else { return after };
                let has_own = self.process.scope(*scope).is_some_and(|scope| scope.compensation.is_some());
                if has_own || facts::is_isolated(self.process, *scope) {
                    self.push(Some(handler), after)
                } else {
                    self.add_all(self.facts.plan(*scope), handler.children, 0, after)
                }
            }
            Plan::Series(parts) => {
                parts.iter().fold(after, |after, part| self.add(part, installed, depth, after))
            }
            Plan::Parallel(parts) => {
                parts.iter().flat_map(|part| self.add(part, installed, depth, after.clone())).collect()
            }
            Plan::Ordered(parts) => {
                let mut ends: Vec<Vec<u32>> = Vec::new();
                for (part, earlier) in parts {
                    let after =
                        earlier.iter().flat_map(|&earlier| &ends[earlier]).chain(&after).copied().collect();
                    let after = self.joined(after);
                    ends.push(self.add(part, installed, depth, after));
                }
                ends.concat()
            }
            Plan::Rounds { parallel, each, .. } => {
                let mut rounds = BTreeMap::<u32, Vec<Installed>>::new();
                for handler in each.scopes().iter().filter_map(|scope| installed.remove(scope)).flatten() {
                    rounds.entry(handler.rounds[depth]).or_default().push(handler);
                }
                let mut ends = after.clone();
                for round in rounds.into_values().rev() {
                    let start = if *parallel { after.clone() } else { std::mem::take(&mut ends) };
                    ends.extend(self.add_all(each, round, depth + 1, start));
                }
                ends
            }
        };
        self.joined(ends)
    }
}
