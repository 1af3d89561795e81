//! Why each equation of the repaired encoding is as it is.

use super::Encoder;
use super::direct::Record;
use crate::bpel::syntax::{self as bpel, ActivityId, Kind, Scope};

const EVENT: &str = "The event is an input, so it happens inside the transaction around it and cannot outlive that. \
    Only then does the activity signal its end.";

impl Encoder<'_> {
    pub(super) fn why(&self, id: ActivityId) -> String {
        let activity = &self.process[id];
        let mut sentences = Vec::from_iter(
            activity.join.is_some().then_some("It first takes a message from each incoming link."),
        );
        match &activity.kind {
            Kind::Empty | Kind::Opaque | Kind::Assign(_) | Kind::Wait(_) => {
                sentences.push("No partner sees it and data is unknown, so all that is left is the signal of its end.")
            }
            Kind::Receive(_) | Kind::Reply { .. } => sentences.push(EVENT),
            Kind::Invoke(_) if self.facts.faults.raised_by(id).is_empty() => sentences.push(EVENT),
            Kind::Invoke(_) => sentences.push("After the event, a silent choice decides whether the partner has failed."),
            Kind::Throw { .. } | Kind::Rethrow => sentences.push(
                "A fault is a message that aborts the nearest transaction, if there is one. The activity never signals its end.",
            ),
            Kind::Exit => sentences.push("It takes the token that every event needs and keeps it, so no event can follow."),
            Kind::Compensate(_) => {
                sentences.push("It runs the installed handlers in the reverse of their scopes' order, and waits for each.")
            }
            Kind::Sequence(_) => sentences.push("The calculus has no sequence, so each step waits for the signal of the one before."),
            Kind::Flow(_) => sentences.push("The branches run side by side, and the flow ends when each has signalled."),
            Kind::If { .. } => sentences.push("Data is unknown, so a condition that is not literal is a silent choice."),
            Kind::Pick(_) => sentences.push("A sum takes the first message or alarm, and drops the other branches."),
            Kind::While(..) | Kind::RepeatUntil(..) => {
                sentences.push("A loop is a definition that chooses silently whether to call itself again.")
            }
            Kind::ForEach(_) => sentences.push("The number of rounds is unknown, so it goes on while it chooses to and a token is left."),
            Kind::Scope(scope) => sentences.extend(self.why_scope(id, scope)),
        }
        sentences
            .extend((!activity.sources.is_empty()).then_some("At its end it sends on each outgoing link."));
        let is_structured = matches!(activity.kind, Kind::Sequence(_));
        sentences.extend((self.is_simple() && is_structured).then_some(
            "Once a step is unfolded, a signal that it sends only once gives way to what waits for it.",
        ));
        sentences.join(" ")
    }

    fn why_scope(&self, id: ActivityId, scope: &Scope) -> impl Iterator<Item = &'static str> {
        let faults = if self.needs.transactions.contains(&id) {
            "Only a transaction can interrupt, so the body runs in one, and its handler answers a fault."
        } else {
            "It needs no transaction, since it has nothing to do about a fault."
        };
        let events = (!scope.events.is_empty())
            .then_some("Its event handlers listen beside the body until that ends.");
        let is_stoppable = self.needs.transactions.contains(&id) && self.facts.is_exposed(id);
        let slot = is_stoppable.then_some("A fault beside it can stop it, through its slot.");
        let compensation = match self.direct.record(id) {
            Some(Record::Known { .. }) => {
                Some("Its parent knows whether it has completed, and calls its compensation directly.")
            }
            Some(Record::Flag) => {
                Some("A flag tells its parent whether it has completed and is to be compensated.")
            }
            None if self.needs.installing.contains(&id) => {
                Some("When it completes, it puts the name of its compensation handler in its parent's cell.")
            }
            None if scope.compensation.is_some() && id != bpel::Process::ROOT => {
                Some("Nothing can compensate it.")
            }
            None => None,
        };
        [Some(faults), events, slot, compensation].into_iter().flatten()
    }
}
