//! What a step shows: its event and, in the precise model, how that went.

use super::{Delivery, Machine, Step};
use crate::bpel::facts;
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::model::{action_set, outcome};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

/// The events that say which scope a fault has reached, such as `raised.Booking`.
pub struct Marks(IndexMap<ActivityId, String>);

impl Marks {
    /// A scope goes by its name if no other has it, and otherwise by its number among the scopes.
    pub fn new(process: &Process) -> Marks {
        let scopes = || process.ids().filter(|&id| process.scope(id).is_some());
        let mut uses = FxHashMap::from_iter([("process", 1)]);
        scopes()
            .filter_map(|id| process[id].name.as_deref())
            .for_each(|name| *uses.entry(name).or_default() += 1);
        let events = scopes().enumerate().map(|(number, id)| {
            let name = match process[id].name.as_deref() {
                _ if id == Process::ROOT => "process".into(),
                Some(name) if uses[name] == 1 => name.into(),
                _ => format!("scope{number}"),
            };
            (id, format!("{}.{name}", outcome::RAISED))
        });
        Marks(events.collect())
    }

    pub fn of(&self, scope: ActivityId) -> &str {
        &self.0[&scope]
    }

    /// All that a formula can name beside the messages.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        [outcome::RAISED, outcome::HANDLER].into_iter().chain(self.0.values().map(String::as_str))
    }
}

impl Machine {
    /// The message that a step sends or takes.
    pub fn event(&self, step: &Step) -> Option<String> {
        step.taken.event(&self.process).filter(|_| step.record.delivery != Delivery::Withheld)
    }

    /// The fault with which its invoke ends, or which its reply gives.
    pub fn fault(&self, step: &Step) -> Option<&str> {
        match (step.record.delivery, &self.process[step.taken.place.at].kind) {
            (Delivery::Failed(fault), _) => Some(self.facts.faults[fault].label()),
            (_, Kind::Reply { fault, .. }) => fault.as_ref().map(|fault| fault.local.as_str()),
            _ => None,
        }
    }

    /// `None` for a silent step.
    pub fn label(&self, step: &Step) -> Option<String> {
        let event = self.event(step);
        if self.precise.is_none() {
            return event;
        }
        let message = event.map(|event| outcome::label(&event, self.fault(step)));
        let Some(marks) = &self.marks else { return message };

        let at = step.taken.place.at;
        let is_call = message.is_some() && matches!(self.process[at].kind, Kind::Invoke(_));
        let is_handlers = is_call && facts::enclosing_handler(&self.process, at).is_some();
        let handler = is_handlers.then(|| outcome::label(outcome::HANDLER, self.fault(step)));
        let raised = step.record.struck.map(|(scope, fault)| {
            outcome::label(marks.of(scope), Some(self.facts.faults[fault.kind(&self.facts)].label()))
        });
        action_set::label([&message, &handler, &raised].into_iter().flatten().map(String::as_str).collect())
    }
}
