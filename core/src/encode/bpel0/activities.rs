//! Basic activities and choices.

use super::terms::{after, cases, either, optional, read, scope, sequence};
use super::{Encoder, Shared};
use crate::bpel::facts::{self, Handler};
use crate::bpel::syntax::{self as bpel, ActivityId, Condition, Kind, On, Trigger};
use crate::bpel0::syntax::{Activity, Expression, Message, Verb};

fn message(verb: Verb, message: &bpel::Message) -> Activity {
    let channel = format!("{}.{}", message.partner_link, message.operation).into();
    Activity::Message(Message { verb, channel, sends: None, takes: None })
}

/// How long anything waits is unknown, and `wait 0` may end at any point of a trace.
const ALARM: Activity = Activity::Wait(0);

pub fn guard(trigger: &Trigger) -> Activity {
    let guard = if let On::Message(taken) = &trigger.on { message(Verb::Receive, taken) } else { ALARM };
    guard.at(trigger.span)
}

impl Encoder<'_> {
    pub(super) fn activity(&mut self, id: ActivityId) -> Activity {
        if !self.survey.has_room(id, 1) {
            return Activity::Skip;
        }
        let term = self.unlinked(id);
        let term = self.source(id, term);
        let term = self.target(id, term).at(self.process[id].span);
        self.bracketed(id, term)
    }

    pub(super) fn sequence(&mut self, steps: &[ActivityId]) -> Activity {
        sequence(steps.iter().map(|&step| self.activity(step)))
    }

    /// Forced termination lets the current activity finish. With `skip` as that activity, a branch can stop here.
    pub(super) fn checkpoint(&self, id: ActivityId) -> Option<Activity> {
        self.survey.facts.is_exposed(id).then_some(Activity::Skip)
    }

    fn unlinked(&mut self, id: ActivityId) -> Activity {
        let faults = &self.survey.facts.faults;
        match &self.process[id].kind {
            Kind::Empty | Kind::Opaque | Kind::Assign(_) => Activity::Skip,
            Kind::Wait(_) => ALARM,
            Kind::Receive(taken) => self.communicate(id, Verb::Receive, taken),
            Kind::Reply { message, .. } => self.communicate(id, Verb::Reply, message),
            Kind::Invoke(sent) => self.communicate(id, Verb::Invoke, sent),
            Kind::Throw { .. } => self.throw(id, faults.raised_by(id)),
            Kind::Rethrow => match facts::enclosing_handler(self.process, id) {
                Some(handler) if handler.kind == Handler::Fault => {
                    self.rethrow(id, handler.scope, faults.taken_by(handler.body))
                }
                _ => Activity::Skip,
            },
            Kind::Exit => self.stop(),
            Kind::Compensate(target) => self.compensate(id, *target),
            Kind::Sequence(steps) => self.sequence(steps),
            Kind::Flow(branches) => self.flow(id, branches),
            Kind::If { branches, otherwise } => self.conditional(id, branches, *otherwise),
            Kind::Pick(triggers) => self.pick(id, triggers),
            Kind::While(_, body) | Kind::RepeatUntil(body, _) => self.repeated(id, *body),
            Kind::ForEach(each) => {
                let rounds = self.repeated(id, each.body);
                let failure = self.survey.may_fall_short(id).then(|| self.throw(id, faults.raised_by(id)));
                sequence([rounds].into_iter().chain(failure.map(optional)))
            }
            Kind::Scope(scope) => self.scope(id, scope),
        }
    }

    /// With partner faults, any message of BPEL0 may fail, but in BPEL only an invoke does.
    fn communicate(&mut self, id: ActivityId, verb: Verb, operation: &bpel::Message) -> Activity {
        let (plain, faults) = (message(verb, operation), self.survey.facts.faults.raised_by(id));
        let term = match verb {
            _ if !self.partner_faults => plain,
            Verb::Receive => Activity::Pick(vec![(plain, Activity::Skip)]),
            Verb::Reply => scope(self.name(Shared::Message), plain, Activity::Skip, Activity::Skip),
            // The handler names the fault, and lets other branches go on between the event and the throw.
            Verb::Invoke if self.context.catchers.is_empty() && !self.survey.is_concurrent(id) => plain,
            Verb::Invoke => {
                scope(self.name(Shared::Message), plain, Activity::Skip, self.named_throw(id, faults))
            }
        };
        after(self.checkpoint(id), term)
    }

    /// A join that waits for its own link.
    pub(super) fn stop(&mut self) -> Activity {
        let never = self.fresh("never");
        let waiting = Activity::Join(read(&never), Activity::Skip.into());
        Activity::Links(waiting.into(), vec![(never, Expression::TRUE)])
    }

    /// A branch of a choice, after the links of the other branches have become false.
    fn branch(&mut self, id: ActivityId, dying: &[ActivityId], taken: Option<ActivityId>) -> Activity {
        let links = &self.survey.facts.links;
        let untaken = dying.iter().filter(|&&source| !taken.is_some_and(|it| links.contains(it, source)));
        let dead = self.kill(id, &untaken.copied().collect::<Vec<_>>());
        sequence(dead.into_iter().chain(taken.map(|branch| self.activity(branch))))
    }

    /// ⟦if A else B⟧ = (dead(B) ; ⟦A⟧) ⊓ (dead(A) ; ⟦B⟧)
    fn conditional(
        &mut self,
        id: ActivityId,
        branches: &[(Condition, ActivityId)],
        otherwise: Option<ActivityId>,
    ) -> Activity {
        let dying = self.wiring.dying_in(self.survey, self.process.children(id));
        let (mut open, mut untaken, mut decided) = (Vec::new(), Vec::new(), false);
        let branches = branches.iter().map(|(condition, branch)| (condition, Some(*branch)));
        for (condition, branch) in branches.chain([(&Condition::Always(true), otherwise)]) {
            if !decided && !matches!(condition, Condition::Always(false)) {
                open.push(self.branch(id, &dying, branch));
            } else {
                untaken.extend(branch.map(|branch| (self.activity(branch), Expression::FALSE)));
            }
            decided |= matches!(condition, Condition::Always(true));
        }
        cases(untaken, either(open))
    }

    /// ⟦pick e A, alarm B⟧ = rec e → dead(B) ; ⟦A⟧ □ wait 0 → dead(A) ; ⟦B⟧
    fn pick(&mut self, id: ActivityId, triggers: &[Trigger]) -> Activity {
        let dying = self.wiring.dying_in(self.survey, self.process.children(id));
        let branches = triggers.iter().map(|it| (guard(it), self.branch(id, &dying, Some(it.body))));
        let pick = Activity::Pick(branches.collect());
        after(self.checkpoint(id), if triggers.is_empty() { self.stop() } else { pick })
    }
}
