//! Equations in BPEL0, and why each is as it is.

use super::Encoder;
use crate::bpel::syntax::{ActivityId, Kind};
use crate::bpel0::syntax::Activity;

impl Encoder<'_> {
    /// The activity's term, or `⟦A⟧` if it is folded.
    pub(super) fn bracketed(&mut self, id: ActivityId, term: Activity) -> Activity {
        match self.unfolding {
            Some(unfolding) if unfolding.folds(id) => {
                Activity::Folded(unfolding.label(id)).at(self.process[id].span)
            }
            Some(unfolding) if id == unfolding.subject => {
                self.found.get_or_insert_with(|| term.clone());
                term
            }
            _ => term,
        }
    }

    pub(super) fn why(&self, id: ActivityId) -> String {
        if self.found.is_none() {
            return "Its parts are written straight into the term of the activity around it.".into();
        }
        let main = match &self.process[id].kind {
            Kind::Empty | Kind::Opaque | Kind::Assign(_) => {
                "No partner sees it and data is unknown, so it is one silent step."
            }
            Kind::Wait(_) => "How long it waits is unknown, and a wait of 0 may end at any point of a trace.",
            Kind::Receive(_) | Kind::Reply { .. } | Kind::Invoke(_) => {
                "The message carries over, with its partner link and operation as the channel."
            }
            Kind::Throw { .. } | Kind::Rethrow => {
                "A throw has no name. Where a handler must tell faults apart, a variable takes the name first."
            }
            Kind::Exit => "Nothing ends a whole process at once, so it waits for ever for a link of its own.",
            Kind::Compensate(_) => {
                "An undo names one scope, so each is spelled out, in the reverse of their order."
            }
            Kind::Sequence(_) => "A sequence carries over as it is.",
            Kind::Flow(_) => "A flow carries over, and declares its links.",
            Kind::If { .. } => "Data is unknown, so a condition that is not literal is an internal choice.",
            Kind::Pick(_) => "The first message or alarm decides an external choice.",
            Kind::While(..) | Kind::RepeatUntil(..) | Kind::ForEach(_) => {
                "The number of rounds is unknown, so a silent choice decides on each."
            }
            Kind::Scope(_) => {
                "A scope carries over, with its handler for faults after the colon. \
                 What BPEL does by default, to compensate and throw again, is spelled out."
            }
        };
        let stops = self.survey.facts.is_exposed(id) && !self.process.events(id).is_empty();
        let stops = stops.then_some("The skip lets a fault beside it stop the branch first.");
        let links = self.survey.has_links(id).then_some("Its links carry over too.");
        Vec::from_iter([Some(main), stops, links].into_iter().flatten()).join(" ")
    }
}
