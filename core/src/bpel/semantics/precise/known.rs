//! Data of which the process's own decisions are known. All else goes every way, as with unknown data.

use super::compile::Moment;
use super::exchanges::Site;
use super::risks::{self, EVALUATION};
use super::{Knowledge, Precise};
use crate::bpel::data_syntax::Expression;
use crate::bpel::facts::{FaultId, Standard};
use crate::bpel::semantics::unknown::{Assumed, Unknown};
use crate::bpel::semantics::{Action, Allowance, Counts, Data, Delivery, Env, Fault, Move, Place};
use crate::bpel::syntax::{ActivityId, Kind, Message, On};
use crate::model::Status;

/// The data while one move is applied under one script.
pub(in crate::bpel::semantics) struct Known<'a, 'u> {
    pub precise: &'a Precise,
    pub unknown: &'a mut Unknown<'u>,
    pub knowledge: &'a mut Knowledge,
    pub taken: &'a Move,
    /// The moves of the state, if another of them may take the same message.
    pub rivals: &'a [Move],
    /// A start activity has run.
    pub created: bool,
    /// What the next condition must give, because the bound allows nothing else.
    pub required: Option<bool>,
}

impl Known<'_, '_> {
    pub(super) fn raise(&mut self, at: ActivityId, fault: Standard) -> Fault {
        self.unknown.arise(at, self.unknown.facts.faults.standard(fault))
    }

    /// The activity whose handlers get a fault of this one. The fault of an event goes to its own scope.
    pub(super) fn seen_from(&self, at: ActivityId) -> ActivityId {
        let is_event = matches!(self.taken.action, Action::Trigger(_)) && self.taken.place.at == at;
        if is_event { self.unknown.process.inside(at) } else { at }
    }

    /// Goes on, or raises one of these faults if a handler is written for it.
    pub(super) fn risk(&mut self, at: ActivityId, faults: &[Standard]) -> Result<(), Fault> {
        let seen_from = self.seen_from(at);
        let explored: Vec<_> =
            faults.iter().filter(|&&fault| self.precise.guards.explores(seen_from, fault)).collect();
        match self.unknown.choose(explored.len() as u32 + 1).checked_sub(1) {
            Some(index) => Err(self.raise(at, *explored[index as usize])),
            None => Ok(()),
        }
    }

    fn risk_step(&mut self, at: ActivityId) -> Result<(), Fault> {
        if !self.precise.guards.explores_any(at) {
            return Ok(());
        }
        self.risk(at, &risks::of_step(self.unknown.process, at))
    }

    /// The frame of a scope that starts here, unless a `forEach` or an event has made it.
    fn frame_for(&mut self, scope: ActivityId, env: Env) -> Env {
        let needs_one = self.precise.framed.contains(&scope) && self.knowledge.frame(env).scope != scope;
        if needs_one { self.knowledge.push(scope, env) } else { env }
    }

    fn take_message(&mut self, site: Site, env: Env, message: &Message, moment: Moment) -> Result<(), Fault> {
        self.receive(site, env)?;
        self.risk(site.at, &risks::of_receiving(&message.data))?;
        self.copy(env, moment);
        Ok(())
    }

    fn reply(&mut self, place: Place) -> Result<(), Fault> {
        self.unknown.record.delivery = Delivery::Withheld;
        let request = self.request_of(place)?;
        self.risk_step(place.at)?;
        self.unknown.record.delivery = Delivery::Done;
        self.knowledge.open.remove(request);
        Ok(())
    }

    fn invoke(&mut self, place: Place, message: &Message) -> Result<(), Fault> {
        self.unknown.record.delivery = Delivery::Withheld;
        self.risk_step(place.at)?;
        self.unknown.record.delivery = Delivery::Done;
        self.unknown.perform(place)?;
        if message.data.request_response {
            let taken = self.risk(place.at, &risks::of_receiving(&message.data));
            taken.inspect_err(|fault| {
                self.unknown.record.delivery = Delivery::Failed(fault.kind(self.unknown.facts))
            })?;
        }
        self.copy(place.env, Moment::Perform(place.at));
        Ok(())
    }
}

impl Data for Known<'_, '_> {
    fn bound(&self) -> Option<u32> {
        self.unknown.bound()
    }

    fn allowance(&mut self, place: Place, rounds: u32) -> Allowance {
        self.allow(place, rounds)
    }

    fn perform(&mut self, place: Place) -> Result<(), Fault> {
        let moment = Moment::Perform(place.at);
        match &self.unknown.process[place.at].kind {
            Kind::Receive(message) => self.take_message(Site::of(place.at), place.env, message, moment),
            Kind::Reply { .. } => self.reply(place),
            Kind::Invoke(message) => self.invoke(place, message),
            Kind::Assign(copies) if risks::is_harmless(&self.precise.code, place.at, copies) => {
                self.copy(place.env, moment);
                Ok(())
            }
            _ => {
                self.risk_step(place.at)?;
                self.copy(place.env, moment);
                self.unknown.perform(place)
            }
        }
    }

    fn holds(&mut self, place: Place, condition: Option<&Expression>) -> Result<bool, Fault> {
        let Some(condition) = condition else {
            let holds = self.unknown.holds(place, None)?;
            let span = self.unknown.process[place.at].span;
            self.unknown.record.assumed.push(Assumed { at: place.at, span, holds });
            return Ok(holds);
        };
        let logic = &self.precise.code.conditions[&(place.at, condition.span)];
        let holds = match self.settled(place.env, logic) {
            Some(holds) => holds,
            None => {
                self.risk(place.at, EVALUATION)?;
                let holds = self.decide(place.env, logic);
                self.unknown.record.assumed.push(Assumed { at: place.at, span: condition.span, holds });
                holds
            }
        };
        self.unknown.record.answers.push(holds);
        self.unknown.record.is_void |= self.required.take() == Some(!holds);
        Ok(holds)
    }

    fn counts(&mut self, place: Place) -> Result<Counts, Fault> {
        let Kind::ForEach(each) = &self.unknown.process[place.at].kind else {
            return self.unknown.counts(place);
        };
        let counts = self.count(place, each)?;
        self.unknown.record.counts = Some(counts);
        Ok(counts)
    }

    fn standard(&mut self, place: Place, fault: FaultId) -> Fault {
        self.unknown.standard(place, fault)
    }

    fn exits(&self, fault: Fault) -> bool {
        self.unknown.exits(fault)
    }

    fn catch(&mut self, scope: Place, fault: Fault) -> Option<(ActivityId, Env)> {
        let (handler, env) = self.unknown.catch(scope, fault)?;
        self.copy(env, Moment::Catch(handler));
        Some((handler, env))
    }

    fn arm(&mut self, place: Place) -> Result<(), Fault> {
        let has_timer = match &self.unknown.process[place.at].kind {
            Kind::Wait(_) => true,
            Kind::Pick(triggers) => triggers.iter().any(|trigger| matches!(trigger.on, On::Alarm { .. })),
            _ => false,
        };
        if has_timer { self.risk(place.at, EVALUATION) } else { Ok(()) }
    }

    fn trigger(&mut self, place: Place, index: usize) -> Result<Env, Fault> {
        let trigger = &self.unknown.process.triggers(place.at)[index];
        let is_event = self.unknown.process.scope(place.at).is_some();
        let env = if is_event { self.frame_for(trigger.body, place.env) } else { place.env };
        match &trigger.on {
            On::Message(message) => {
                let site = Site { at: place.at, branch: Some(index as u32) };
                self.take_message(site, env, message, Moment::Trigger(place.at, index))?;
            }
            On::Alarm { .. } if is_event => self.risk(place.at, EVALUATION)?,
            On::Alarm { .. } => {}
        }
        Ok(env)
    }

    fn round(&mut self, place: Place, _: u32) -> Env {
        let Kind::ForEach(each) = &self.unknown.process[place.at].kind else { return place.env };
        let env = self.frame_for(each.body, place.env);
        self.copy(env, Moment::Round(place.at));
        env
    }

    fn enter(&mut self, place: Place) -> Result<Env, Fault> {
        self.risk_step(place.at)?;
        let env = self.frame_for(place.at, place.env);
        self.copy(env, Moment::Perform(place.at));
        Ok(env)
    }

    fn leave(&mut self, scope: Place) -> Result<(), Fault> {
        self.check_orphans(scope)
    }

    fn strike(&mut self, scope: ActivityId, fault: Fault) {
        self.unknown.strike(scope, fault);
    }

    fn pass_over(&mut self, choice: ActivityId, chosen: Option<ActivityId>) {
        self.unknown.pass_over(choice, chosen);
    }

    fn observe(&mut self, activity: ActivityId, status: Status) {
        self.unknown.observe(activity, status);
    }
}
