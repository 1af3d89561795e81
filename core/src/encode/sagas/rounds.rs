//! Loops, `forEach` and event handlers, all as a number of rounds.

use super::Survey;
use crate::bpel::facts;
use crate::bpel::syntax::{ActivityId, Condition, Kind, Trigger};

#[derive(Clone, Copy)]
pub struct Rounds<'a> {
    pub body: ActivityId,
    /// What starts each round of an event handler.
    pub trigger: Option<&'a Trigger>,
    pub at_least_once: bool,
    /// None for a loop that the bound does not touch.
    pub most: Option<u32>,
    /// Its condition literally says to go on. At the bound it is stuck.
    pub endless: bool,
    pub parallel: bool,
}

impl<'a> Survey<'a> {
    /// How often the activity runs, if it is the body of a loop or of an event handler.
    pub fn rounds_of(&self, body: ActivityId) -> Option<Rounds<'a>> {
        let (parent, bound) = (self.process[body].parent?, self.facts.bound);
        let rounds = Rounds {
            body,
            trigger: None,
            at_least_once: false,
            most: Some(bound),
            endless: false,
            parallel: false,
        };
        let looping = |condition: &Condition, again: bool, at_least_once: bool| {
            let literal = if let Condition::Always(value) = condition { Some(*value == again) } else { None };
            let most = match literal {
                Some(false) => Some(at_least_once.into()),
                _ => self.facts.is_bounded_loop(parent).then_some(bound.max(at_least_once.into())),
            };
            Rounds { at_least_once, most, endless: literal == Some(true), ..rounds }
        };
        match &self.process[parent].kind {
            Kind::While(condition, _) => Some(looping(condition, true, false)),
            Kind::RepeatUntil(_, condition) => Some(looping(condition, false, true)),
            Kind::ForEach(each) => Some(Rounds { parallel: each.parallel, ..rounds }),
            Kind::Scope(scope) => {
                let trigger = scope.events.iter().find(|trigger| trigger.body == body)?;
                let most = Some(if facts::repeats(trigger) { bound } else { 1 });
                Some(Rounds { trigger: Some(trigger), most, parallel: true, ..rounds })
            }
            _ => None,
        }
    }

    /// Whether a `forEach` can fail because too few of its rounds succeed.
    pub fn may_fall_short(&self, id: ActivityId) -> bool {
        matches!(&self.process[id].kind, Kind::ForEach(each) if self.catches(each.body))
            && !self.facts.faults.raised_by(id).is_empty()
    }
}
