//! The steps of basic activities, choices and loops.

use super::run::{Outcome, Run};
use super::state::{Links, Phase, Round, Stage, Tally, Thread};
use super::{Allowance, Env, Fault, Place};
use crate::bpel::facts::{self, Faults, Handler};
use crate::bpel::syntax::{ActivityId, Condition, Kind, On};

impl Run<'_> {
    pub(super) fn perform(&mut self, path: &[usize], place: Place) -> Outcome {
        match &self.process[place.at].kind {
            Kind::Exit => self.exit(),
            Kind::Scope(scope) => self.enter(path, place, scope)?,
            Kind::Compensate(target) => {
                self.refuse_repetition(path, place, *target)?;
                self.compensate(path, *target);
            }
            Kind::If { branches, otherwise } => self.choose(path, place, branches, *otherwise)?,
            Kind::ForEach(_) => self.start_for_each(path, place)?,
            Kind::Rethrow => match self.fault_in_hand(path, place.at) {
                Some(fault) => self.raise(path, fault),
                None => self.complete(path),
            },
            Kind::Throw { .. } => match self.data.perform(place) {
                Err(fault) => self.raise(path, fault),
                Ok(()) => self.complete(path),
            },
            _ => {
                self.instance.created |= self.facts.holds_start(place.at);
                self.data.perform(place)?;
                self.complete(path);
            }
        }
        Ok(())
    }

    /// The fault that the handler around a `rethrow` was given.
    fn fault_in_hand(&self, path: &[usize], at: ActivityId) -> Option<Fault> {
        let handler = facts::enclosing_handler(self.process, at).filter(|it| it.kind == Handler::Fault)?;
        let scope =
            self.instance.around(path, |thread| thread.at == handler.scope && thread.frame().is_some())?;
        match self.instance.thread(scope).frame()?.stage {
            Stage::Handling { fault, .. } => Some(fault),
            _ => None,
        }
    }

    pub(super) fn holds(&mut self, place: Place, condition: &Condition) -> Result<bool, Fault> {
        match condition {
            Condition::Always(value) => Ok(*value),
            Condition::Depends(expression) => self.data.holds(place, Some(expression)),
        }
    }

    fn choose(
        &mut self,
        path: &[usize],
        place: Place,
        branches: &[(Condition, ActivityId)],
        otherwise: Option<ActivityId>,
    ) -> Outcome {
        let mut chosen = otherwise;
        for (condition, branch) in branches {
            if self.holds(place, condition)? {
                chosen = Some(*branch);
                break;
            }
        }
        self.take_branch(path, place.at, chosen);
        Ok(())
    }

    pub(super) fn pick(&mut self, path: &[usize], place: Place, index: usize) -> Outcome {
        let Kind::Pick(triggers) = &self.process[place.at].kind else { return Ok(()) };
        self.instance.created |=
            self.facts.holds_start(place.at) && matches!(triggers[index].on, On::Message(_));
        self.data.trigger(place, index)?;
        self.take_branch(path, place.at, Some(triggers[index].body));
        Ok(())
    }

    fn take_branch(&mut self, path: &[usize], at: ActivityId, chosen: Option<ActivityId>) {
        self.data.pass_over(at, chosen);
        if self.facts.links.has_sources_in(at) {
            let others = self.process.children(at).into_iter().filter(|&branch| Some(branch) != chosen);
            others.for_each(|branch| self.eliminate(path, branch));
        }
        self.set_phase(path, Phase::Waiting);
        match chosen {
            Some(branch) => self.start(path, branch),
            None => self.complete(path),
        }
    }

    pub(super) fn start_round(&mut self, parent: &[usize], body: ActivityId, number: u32, env: Env) {
        let round = Round { number, env, links: Links::default(), stopped: false };
        let path = self.spawn(parent, Thread::new(body, Phase::Round(Box::new(round))));
        self.start(&path, body);
    }

    /// Starts a round of a `while` or `repeatUntil` that has had this many.
    pub(super) fn next_round(&mut self, path: &[usize], body: ActivityId, rounds: u32) {
        let place = self.place(path);
        self.set_phase(
            path,
            Phase::Loop { rounds: rounds + u32::from(self.facts.is_bounded_loop(place.at)) },
        );
        self.start_round(path, body, rounds, place.env);
    }

    pub(super) fn test(&mut self, path: &[usize], place: Place) -> Outcome {
        let Phase::Loop { rounds } = self.instance.thread(path).phase else { return Ok(()) };
        let is_bounded = self.facts.is_bounded_loop(place.at);
        let spent = match if is_bounded { self.data.allowance(place, rounds) } else { Allowance::Open } {
            Allowance::Open => false,
            Allowance::Spent => true,
            Allowance::Endless => return Ok(()),
        };
        let again = match &self.process[place.at].kind {
            Kind::While(condition, body) if !spent => self.holds(place, condition)?.then_some(*body),
            Kind::RepeatUntil(body, condition) if !spent => (!self.holds(place, condition)?).then_some(*body),
            _ => None,
        };
        match again {
            Some(body) => self.next_round(path, body, rounds),
            None => self.complete(path),
        }
        Ok(())
    }

    fn start_for_each(&mut self, path: &[usize], place: Place) -> Outcome {
        let counts = self.data.counts(place)?;
        let rounds = if counts.needed == Some(0) { 0 } else { counts.rounds };
        let completion = counts.needed.map(|needed| (needed, rounds.saturating_sub(needed)));
        self.set_phase(path, Phase::ForEach(Tally { started: 0, rounds, completion }));
        self.continue_for_each(path);
        Ok(())
    }

    /// No round of the `forEach` is running: starts the next, or all of them, or completes.
    pub(super) fn continue_for_each(&mut self, path: &[usize]) {
        let place = self.place(path);
        let (Phase::ForEach(tally), Kind::ForEach(each)) =
            (&mut self.instance.thread_mut(path).phase, &self.process[place.at].kind)
        else {
            return;
        };
        if tally.started == tally.rounds {
            return self.complete(path);
        }
        let numbers = tally.started..if each.parallel { tally.rounds } else { tally.started + 1 };
        tally.started = numbers.end;
        for number in numbers {
            let env = self.data.round(place, number);
            self.start_round(path, each.body, number, env);
        }
    }

    pub(super) fn end_round(&mut self, path: &[usize], successful: bool) {
        match self.instance.thread(&path[..path.len() - 1]).phase {
            Phase::ForEach(Tally { completion: Some(_), .. }) => {
                self.set_phase(path, Phase::Finished { successful })
            }
            _ => self.remove(path, successful),
        }
    }

    /// The completion condition counts a round that is over (WS-BPEL 2.0, 11.7).
    pub(super) fn count(&mut self, path: &[usize], place: Place) -> Outcome {
        let failed = self.instance.thread(path).phase == Phase::Finished { successful: false };
        let for_each = &path[..path.len() - 1];
        let whole = Place { at: self.instance.thread(for_each).at, ..place };
        let thread = self.instance.thread_mut(for_each);
        let (Phase::ForEach(Tally { completion: Some((needed, spare)), .. }), Kind::ForEach(each)) =
            (&mut thread.phase, &self.process[thread.at].kind)
        else {
            return Ok(());
        };
        if failed && each.completion.as_ref().is_some_and(|completion| completion.successful_only) {
            *spare =
                spare.checked_sub(1).ok_or_else(|| self.data.standard(whole, Faults::COMPLETION_FAILURE))?;
        } else if *needed > 1 {
            *needed -= 1;
        } else {
            thread.phase = Phase::Waiting;
            self.stop_inside(for_each);
            return Ok(());
        }
        self.remove(path, true);
        Ok(())
    }
}
