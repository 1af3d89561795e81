//! Equations in cCSP, and why each is as it is.

use super::Encoder;
use super::terms::Term;
use crate::bpel::facts::{self, Handler};
use crate::bpel::syntax::{ActivityId, Kind, Scope};
use crate::ccsp::print;
use crate::ccsp::syntax::{Definition, Name, Process, Program};
use crate::encode::equations::Unfolding;
use crate::text::Doc;
use rustc_hash::FxHashSet;
use std::ops::Range;

/// What the encoder has made for the subject of an equation.
#[derive(Default)]
pub(super) struct Found {
    /// Its term, and the definitions that were added for it.
    subject: Option<(Process, Range<usize>)>,
    /// The definitions that were added for folded activities.
    hidden: Vec<Range<usize>>,
}

impl Encoder<'_> {
    /// The activity's term, or `⟦A⟧` if it is folded. The definitions from `first` on were added for it.
    pub(super) fn bracketed(&mut self, id: ActivityId, term: Term, first: usize) -> Term {
        let Some(unfolding) = self.unfolding else { return term };
        let added = first..self.definitions.len();
        if id == unfolding.subject {
            self.found.subject.get_or_insert((term.process.clone(), added));
            return term;
        }
        // The equations leave out a SKIP, so they must see it.
        if !unfolding.folds(id) || term.is_skip() {
            return term;
        }
        self.found.hidden.push(added);
        Term { process: Process::Folded(unfolding.label(id)).at(self.process[id].span), ..term }
    }

    pub(super) fn show(mut self, unfolding: &Unfolding) -> Option<Doc> {
        let (mut term, added) = self.found.subject.take()?;
        let hidden: FxHashSet<usize> = self.found.hidden.iter().cloned().flatten().collect();
        let mut called = FxHashSet::default();
        add_calls(&mut term, &mut called);
        // A definition comes after those that it calls.
        let mut shown = Vec::new();
        for (index, mut definition) in self.definitions.into_iter().enumerate().rev() {
            if called.contains(&definition.name) || (added.contains(&index) && !hidden.contains(&index)) {
                add_calls(&mut definition.body, &mut called);
                shown.push(definition);
            }
        }
        if unfolding.is_whole() {
            shown.reverse();
            return Some(print::print(&Program { definitions: shown, ..Program::default() }));
        }
        let is_own = |it: &mut Definition| matches!(term.bare(), Process::Call(name, _) if *name == it.name);
        let own = self.process.scope(unfolding.subject).and_then(|_| shown.extract_if(.., is_own).next());
        let comment = own.as_ref().and_then(|own| own.comment.as_deref()).map_or(Doc::nil(), Doc::comment);
        let equation = comment + unfolding.equate(print::process(&own.map_or(term, |own| own.body)));
        let definitions = shown.iter().map(print::definition);
        Some(Doc::join([equation].into_iter().chain(definitions), Doc::newline() + Doc::newline()))
    }

    pub(super) fn why(&self, id: ActivityId) -> String {
        if self.found.subject.is_none() {
            return self.why_not(id).into();
        }
        let main = match &self.process[id].kind {
            Kind::Empty | Kind::Opaque | Kind::Assign(_) | Kind::Wait(_) => {
                "No partner sees it, and a sequence or a flow leaves its SKIP out."
            }
            Kind::Invoke(_) if self.survey.raises(id) => {
                "The request is an event, after which the partner may fail."
            }
            Kind::Receive(_) | Kind::Reply { .. } | Kind::Invoke(_) => "A message is one event.",
            Kind::Throw { .. } | Kind::Rethrow => {
                "There is only one THROW, so the name of the fault is lost."
            }
            Kind::Exit => "Nothing ends a whole process at once, so it only goes no further.",
            Kind::Compensate(_) => {
                "No block can compensate at this point, so the handlers are called by name."
            }
            Kind::Sequence(_) => {
                "A sequence is a sequence. It gathers the compensations of its steps in reverse."
            }
            Kind::Flow(_) => "The branches run in parallel, and so do their compensations.",
            Kind::If { .. } => "Data is unknown, so a condition that is not literal is a choice.",
            Kind::Pick(_) => "The first event decides the choice. An alarm is silent.",
            Kind::While(..) | Kind::RepeatUntil(..) | Kind::ForEach(_) => {
                "A loop is a recursive definition, or is written out as often as the bound says."
            }
            Kind::Scope(scope) => self.why_scope(id, scope),
        };
        let stops = self.survey.facts.is_exposed(id) && !self.process.events(id).is_empty();
        let stops = stops.then_some("YIELD lets a fault beside it stop it first.");
        let links = self
            .survey
            .has_links(id)
            .then_some("There are no links, so the flow around it has to keep their order.");
        Vec::from_iter([Some(main), stops, links].into_iter().flatten()).join(" ")
    }

    fn why_scope(&self, id: ActivityId, scope: &Scope) -> &'static str {
        if !self.survey.facts.plan(id).is_empty() {
            "A block runs the compensations of the pairs inside it when it meets a THROW. \
             Its first pair is compensated last, so that is where the fault handler, or the throw that passes the fault on, goes."
        } else if scope.compensation.is_some() {
            "A scope with a compensation handler is a pair: what it does, and what undoes that."
        } else if self.survey.catches(id) {
            "The interrupt handler runs the fault handler when the body throws."
        } else {
            "It has nothing to compensate or to catch, so it is just its body."
        }
    }

    fn why_not(&self, id: ActivityId) -> &'static str {
        match (&self.process[id].kind, facts::enclosing_handler(self.process, id).map(|it| it.kind)) {
            (Kind::Compensate(_), Some(Handler::Fault | Handler::Compensation)) => {
                "The block around the scope compensates by itself."
            }
            _ => "Its parts are written straight into the term of the activity around it.",
        }
    }
}

fn add_calls(term: &mut Process, called: &mut FxHashSet<Name>) {
    if let Process::Call(name, _) = term {
        called.insert(name.clone());
    }
    term.parts_mut().into_iter().for_each(|part| add_calls(part, called));
}
