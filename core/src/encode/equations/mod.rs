//! The equations of an encoding. An encoder runs as it always does, but writes `⟦A⟧` for each activity that is
//! folded, so an equation cannot differ from what the encoder does.

#[cfg(test)]
mod tests;

use crate::bpel::syntax::{ActivityId, Process};
use crate::bpel::wording;
use crate::text::{Doc, Span};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// Which activity's encoding is shown, and how far.
pub struct Unfolding<'a> {
    process: &'a Process,
    pub subject: ActivityId,
    /// The places of the activities inside it that are written out.
    open: FxHashSet<Span>,
}

/// `⟦A⟧ = P`, with the definitions that it needs.
pub struct Equation {
    /// `None` if the encoder has no term for the activity alone.
    pub doc: Option<Doc>,
    /// A sentence or two on why the term is as it is.
    pub why: String,
}

impl<'a> Unfolding<'a> {
    pub fn new(process: &'a Process, subject: ActivityId, open: impl IntoIterator<Item = Span>) -> Self {
        Unfolding { process, subject, open: open.into_iter().chain([process[subject].span]).collect() }
    }

    pub fn is_whole(&self) -> bool {
        self.subject == Process::ROOT
    }

    /// Whether the activity is written `⟦A⟧`.
    pub fn folds(&self, id: ActivityId) -> bool {
        !self.open.contains(&self.process[id].span) && self.process.ancestors(id).any(|it| it == self.subject)
    }

    /// Whether the activity stands in brackets on either side of the equation. The whole process is a program.
    pub fn brackets(&self, id: ActivityId) -> bool {
        self.folds(id) || (id == self.subject && !self.is_whole())
    }

    /// Whether a place is in the subject, and not hidden inside an activity that is folded.
    pub fn shows(&self, place: Span) -> bool {
        let hides = |id: ActivityId| {
            let span = self.process[id].span;
            span != place && span.contains(place) && self.folds(id)
        };
        self.process[self.subject].span.contains(place) && !self.process.ids().any(hides)
    }

    pub fn label(&self, id: ActivityId) -> Rc<str> {
        wording::label(self.process, id).into()
    }

    /// `⟦A⟧ = P`
    pub fn equate(&self, term: Doc) -> Doc {
        (Doc::folded(&self.label(self.subject)) + " =" + (Doc::line() + term).nest(2)).group()
    }
}
