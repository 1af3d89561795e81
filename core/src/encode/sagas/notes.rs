//! The notes that both encodings have. A gap is a place where an encoding may differ from its process.

use super::{Response, Survey};
use crate::bpel::facts::{self, Facts};
use crate::bpel::syntax::{ActivityId, Kind, Process, Scope};
use crate::encode::Note;
use crate::text::Span;

/// What the reader should know, though it makes no difference to the verdict.
pub fn remarks(process: &Process, facts: &Facts) -> Vec<Note> {
    let note = |id: ActivityId, message: String| Note { span: process[id].span, message };
    let bounded = facts.bounded(process).into_iter().map(|id| {
        let what = if process.scope(id).is_some() { "Each event handler fires" } else { "This runs" };
        note(id, format!("{what} at most {} times: the bound is written into the term.", facts.bound))
    });
    let opaque = process.ids().filter(|&id| matches!(process[id].kind, Kind::Opaque));
    bounded
        .chain(opaque.map(|id| note(id, format!("`{}` does nothing here.", process[id].element))))
        .collect()
}

impl Survey<'_> {
    /// Notes what the calculus lacks here. The message goes on from the calculus's name.
    pub fn gap(&self, id: ActivityId, message: &str) {
        self.gap_at(self.process[id].span, message);
    }

    pub fn gap_at(&self, span: Span, message: &str) {
        self.gaps.borrow_mut().insert((span, format!("{} {message}", self.calculus)));
    }

    pub(super) fn note_common_gaps(&self) {
        for id in self.process.ids() {
            match &self.process[id].kind {
                Kind::Exit => self.gap(id, "cannot end a whole process at once, so `exit` is stuck instead."),
                Kind::Compensate(_) if !self.facts.faults.raised_by(id).is_empty() => {
                    self.gap(
                        id,
                        "does not raise `repeatedCompensation`, so calling a handler again does nothing.",
                    );
                }
                Kind::Scope(scope) => self.note_gaps_of_scope(id, scope),
                Kind::ForEach(each) if each.parallel && each.completion.is_some() => self.gap(
                    id,
                    "stops a branch only for a fault, so rounds that have started go on after the completion \
                     condition holds.",
                ),
                _ => {}
            }
            if self.may_fall_short(id) {
                self.gap(
                    id,
                    "is not told which rounds handled a fault, so the completion condition may always fail.",
                );
            }
        }
    }

    fn note_gaps_of_scope(&self, id: ActivityId, scope: &Scope) {
        if self.responses(id, scope).iter().any(|(response, _)| *response == Response::Exit) {
            self.gap(id, "cannot end a whole process at once, so a standard fault leaves this scope stuck.");
        }
        if facts::is_isolated(self.process, id) && self.is_concurrent(id) {
            self.gap(id, "has no isolation, so this scope may interleave with other isolated scopes.");
        }
        if !scope.events.is_empty() && self.facts.holds_start(id) && self.opening(scope).is_none() {
            self.gap(id, "has no start activities, so these event handlers listen from the beginning.");
        }
        match scope.termination {
            _ if !self.facts.is_exposed(id) => {}
            Some(handler) => self.gap(handler, "has no termination handlers, so this one never runs."),
            None if self.facts.plan(id).is_empty() => {}
            None => self.gap(
                id,
                "has no termination handlers. If a fault elsewhere stops this scope, BPEL first compensates the \
                 scopes inside it.",
            ),
        }
    }
}
