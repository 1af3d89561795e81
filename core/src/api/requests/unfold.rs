//! The equation that encoded an activity, unfolded as far as the reader likes.

use crate::api::engine::Context;
use crate::api::engine::load::WIDTH;
use crate::api::{Language, Notation, Printed, Rejection, Role, Span, Subject};
use crate::bpel::syntax::{ActivityId, Process};
use crate::bpel::wording;
use crate::encode::equations::{Equation, Unfolding};
use crate::encode::{self, Inexpressible};
use crate::text::Diagnostic;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// Asks for `⟦A⟧ = P`, where P has `⟦B⟧` for each activity B inside A that is still folded.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unfold {
    /// A process, with the calculus as its encoding.
    pub subject: Subject,
    /// A place in A. Without one, A is the process, or the activity if the source is no more than that.
    pub place: Option<Span>,
    /// How many levels of activities inside A are written out.
    pub levels: u32,
    /// The places of further activities that are written out.
    pub open: Vec<Span>,
    pub notation: Notation,
    /// The length of a line, in characters.
    pub width: u32,
}

/// An equation, with its letters filled in.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unfolded {
    pub activity: Bracketed,
    /// The equation and the definitions that it needs. `None` if the activity has no term of its own.
    pub term: Option<Printed>,
    /// Why the term is as it is.
    pub why: String,
    /// The activities that are still folded, in the order in which they first stand in the term.
    pub folded: Vec<Bracketed>,
    /// Whether nothing in the finished encoding comes from the activity.
    pub became_nothing: bool,
    /// The same equation in the paper whose encoding this one repairs, if it has one.
    pub paper: Option<PaperEquation>,
}

/// An activity that stands between `⟦` and `⟧`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bracketed {
    /// Such as `scope Hotel`.
    pub label: String,
    pub span: Span,
}

/// An equation as a paper prints it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PaperEquation {
    pub section: String,
    pub text: String,
    /// What goes wrong with it, and the repair.
    pub flaw: Option<String>,
}

impl Unfold {
    /// The equation of the activity at this place, in ASCII, with all inside it folded.
    pub fn new(subject: Subject, place: Option<Span>) -> Unfold {
        Unfold { subject, place, levels: 0, open: Vec::new(), notation: Notation::Ascii, width: WIDTH as u32 }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Unfolded, Rejection> {
        let target = self.subject.runs_in();
        let no_equations = || {
            let message = format!("there are no equations from {} to {target}", self.subject.language);
            Rejection::because("encoding", message)
        };
        let loaded = cx.load(&self.subject.clone().encoded_as(None))?;
        let process = loaded.program.bpel().ok_or_else(no_equations)?;
        let id = self.activity(process, cx);
        let levels = process.ids().filter(|&inner| self.is_within_levels(process, id, inner));
        let open = levels.map(|inner| process[inner].span).chain(self.open.iter().copied());
        let unfolding = Unfolding::new(process, id, open);
        let equation = self.equation(process, &unfolding).ok_or_else(no_equations)?;
        let Equation { doc, why } = equation.map_err(|Inexpressible { note, .. }| {
            Rejection::of(&self.subject.text, [Diagnostic::error("inexpressible", note.span, note.message)])
        })?;
        let term = doc.map(|doc| doc.render(self.notation, self.width as usize));
        let paper = encode::webpi::paper_equation(&process[id].kind).filter(|_| target == Language::Webpi);
        Ok(Unfolded {
            activity: bracketed(process, id),
            folded: term.as_ref().map(|term| folded(process, &unfolding, term)).unwrap_or_default(),
            term,
            why,
            became_nothing: self.became_nothing(cx, process[id].span)?,
            paper: paper.map(|paper| PaperEquation {
                section: paper.section.into(),
                text: paper.text.into(),
                flaw: paper.flaw.map(String::from),
            }),
        })
    }

    /// The smallest activity that holds the place. Of two that are written as one, it is the outer.
    fn activity(&self, process: &Process, cx: &Context) -> ActivityId {
        let is_fragment = cx.cache().read(&self.subject).problems.iter().any(|it| it.code == "fragment");
        let whole = match process.children(Process::ROOT)[..] {
            [only] if is_fragment => only,
            _ => Process::ROOT,
        };
        let holds_place = |&id: &ActivityId| self.place.is_some_and(|it| process[id].span.contains(it));
        let holders = process.ids().filter(|&id| id >= whole).filter(holds_place);
        holders.min_by_key(|&id| process[id].span.end - process[id].span.start).unwrap_or(whole)
    }

    fn is_within_levels(&self, process: &Process, outer: ActivityId, inner: ActivityId) -> bool {
        process.ancestors(inner).position(|id| id == outer).is_some_and(|depth| depth as u32 <= self.levels)
    }

    fn equation(&self, process: &Process, unfolding: &Unfolding) -> Option<Result<Equation, Inexpressible>> {
        let options = &self.subject.options;
        match self.subject.runs_in() {
            Language::Webpi => Some(encode::webpi::equation(process, options, unfolding)),
            Language::Ccsp => Some(encode::ccsp::equation(process, options, unfolding)),
            Language::Bpel0 => Some(encode::bpel0::equation(process, options, unfolding)),
            _ => None,
        }
    }

    fn became_nothing(&self, cx: &Context, activity: Span) -> Result<bool, Rejection> {
        let translation =
            cx.cache().read(&self.subject).translate(self.subject.runs_in(), &self.subject.options)?;
        let Ok(encoding) = &translation.result else { return Ok(false) };
        let marks = encoding.doc.render(Notation::Ascii, WIDTH).marks;
        Ok(!marks.iter().any(|mark| matches!(mark.role, Role::Origin(origin) if activity.contains(origin))))
    }
}

fn bracketed(process: &Process, id: ActivityId) -> Bracketed {
    Bracketed { label: wording::label(process, id), span: process[id].span }
}

fn folded(process: &Process, unfolding: &Unfolding, term: &Printed) -> Vec<Bracketed> {
    let mut folded: FxHashMap<Span, ActivityId> =
        process.ids().rev().filter(|&id| unfolding.folds(id)).map(|id| (process[id].span, id)).collect();
    let origins =
        term.marks.iter().filter_map(|mark| if let Role::Origin(it) = mark.role { Some(it) } else { None });
    origins.filter_map(|origin| folded.remove(&origin)).map(|id| bracketed(process, id)).collect()
}
