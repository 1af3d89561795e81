//! Equations in webπ∞. The subject and each folded activity become definitions, which no rewriting touches,
//! and a call of one is printed as `⟦A⟧y`.

use super::Encoder;
use super::definitions::{Definitions, Reserved, reached_from};
use super::terms::at;
use crate::bpel::syntax::ActivityId;
use crate::encode::equations::Unfolding;
use crate::text::Doc;
use crate::webpi::syntax::{Definition, Name, Process, Program};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// The definitions that stand for activities.
#[derive(Default)]
pub(super) struct Brackets {
    labels: Vec<(Name, Rc<str>)>,
    subject: Option<Name>,
    /// What belongs to the subject's equation, though only its parent calls it.
    companions: Vec<Name>,
}

impl Brackets {
    /// A definition for the activity, which is the subject or is folded.
    pub fn reserve(
        &mut self,
        definitions: &mut Definitions,
        unfolding: &Unfolding,
        id: ActivityId,
    ) -> Reserved {
        let reserved = definitions.reserve("Bracketed");
        let name = definitions.name(reserved);
        self.labels.push((name.clone(), unfolding.label(id)));
        if id == unfolding.subject {
            self.subject = Some(name);
        }
        reserved
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.labels.iter().map(|(name, _)| name).chain(&self.companions).cloned()
    }

    /// The subject's part of the program, or `None` if it has none.
    pub fn show(mut self, mut program: Program, unfolding: &Unfolding) -> Option<Doc> {
        let folded: FxHashSet<&Name> = self.labels.iter().map(|(name, _)| name).collect();
        let all = &program.definitions;
        let called = reached_from(all, all.iter().map(|it| &it.body).chain([&program.main]), |_| false);
        let is_set_aside = |it: &Definition| {
            let is_idle = !called.contains(&it.name) && !folded.contains(&it.name);
            is_idle && matches!(it.body, Process::At(place, _) if unfolding.shows(place))
        };
        let is_root = |it: &&Definition| {
            self.subject.as_ref() == Some(&it.name) || self.companions.contains(&it.name) || is_set_aside(it)
        };
        let roots: Vec<&Definition> = all.iter().filter(is_root).collect();
        let terms = roots.iter().map(|it| &it.body).chain(unfolding.is_whole().then_some(&program.main));
        let mut shown = reached_from(all, terms, |name| !folded.contains(name));
        self.labels.retain(|(name, _)| shown.remove(name) || self.subject.as_ref() == Some(name));
        shown.extend(roots.iter().map(|it| it.name.clone()));
        program.definitions.retain(|it| shown.contains(&it.name));

        let printer = program.printer().folding(&self.labels);
        if unfolding.is_whole() {
            return Some(printer.program(&program));
        }
        let (subject, others): (Vec<_>, Vec<_>) =
            program.definitions.iter().partition(|it| self.subject.as_ref() == Some(&it.name));
        let definitions = [*subject.first()?].into_iter().chain(others).map(|it| printer.definition(it));
        Some(Doc::join(definitions, Doc::newline() + Doc::newline()))
    }
}

impl Encoder<'_> {
    /// The activity's term, or `⟦A⟧y` if an equation is being written and A is its subject or is folded.
    pub(super) fn bracketed(
        &mut self,
        id: ActivityId,
        done: &Name,
        encode: impl FnOnce(&mut Self, &Name) -> Process,
    ) -> Process {
        let span = self.process[id].span;
        let Some(unfolding) = self.unfolding.filter(|it| it.brackets(id)) else {
            return at(span, encode(self, done));
        };
        let reserved = self.brackets.reserve(&mut self.definitions, unfolding, id);
        let [own] = self.fresh(["y"]);
        let body = at(span, encode(self, &own));
        self.definitions.fill(reserved, [&own], body);
        at(span, self.definitions.call(reserved, [done]))
    }

    /// Shows the definition beside the equation of this activity.
    pub(super) fn keep_if_subject(&mut self, id: ActivityId, definition: Reserved) {
        if self.unfolding.is_some_and(|it| it.subject == id && !it.is_whole()) {
            self.brackets.companions.push(self.definitions.name(definition));
        }
    }
}
