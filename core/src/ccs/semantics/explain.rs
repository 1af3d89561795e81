//! The derivation of a move, from its prefixes out to the whole term.

use super::moves::Move;
use super::rules;
use super::show::Shown;
use super::terms::{Act, Id, Term};
use crate::ccs::print::{self, Layout};
use crate::model::{Derivation, Explanation, Rule, transition};
use crate::text::{Doc, Span};

/// A transition of some part of a state, and why it is one.
struct Proved {
    derivation: Derivation,
    action: Act,
    target: Layout,
}

pub fn explain(shown: &mut Shown, term: Id, step: Move) -> Explanation {
    let mut prover = Prover { shown, origins: Vec::new(), channel: None };
    let derivation = prover.body(term, step).derivation;
    let Prover { shown, origins, channel } = prover;
    let terms = &shown.engine.terms;
    let subject = terms.action(channel.unwrap_or(step.action)).event().unwrap_or_else(|| "tau".into());
    let rule = if channel.is_some() { &rules::COM3 } else { &rules::ACT };
    Explanation { rule, subject, origins, derivation }
}

struct Prover<'a, 'e> {
    shown: &'a mut Shown<'e>,
    /// Where the prefixes that act are written.
    origins: Vec<Span>,
    /// The channel of the synchronisation, if the move is one.
    channel: Option<Act>,
}

impl Prover<'_, '_> {
    /// For the term as it is shown inside another: by its name, if it has one.
    fn term(&mut self, id: Id, step: Move) -> Proved {
        let body = self.body(id, step);
        if self.shown.engine.terms.name(id).is_none() {
            return body;
        }
        let name = self.shown.term(id);
        let letters = vec![("A", name.clone().whole()), ("P", self.shown.body(id).whole())];
        let conclusion = transition(name.whole(), self.action(body.action), body.target.clone().whole());
        let derivation =
            Derivation { rule: &rules::CON, conclusion, letters, premises: vec![body.derivation] };
        Proved { derivation, ..body }
    }

    fn body(&mut self, id: Id, step: Move) -> Proved {
        let engine = self.shown.engine;
        let moving = engine.moving_children(id, step);
        let premises: Vec<Proved> = moving.iter().map(|&(_, child, own)| self.term(child, own)).collect();
        let target = match engine.terms.get(id) {
            Term::Prefix(_, then) => self.shown.term(*then),
            Term::Sum(_) => premises[0].target.clone(),
            _ => {
                let mut operands = self.shown.children(id);
                for (&(position, ..), premise) in moving.iter().zip(&premises) {
                    operands[position] = premise.target.clone();
                }
                self.shown.operator(id, operands)
            }
        };
        let is_first = moving.first().is_some_and(|&(position, ..)| position == 0);
        let (rule, action) = self.rule(id, &premises, is_first);
        let conclusion = transition(self.shown.body(id).whole(), self.action(action), target.clone().whole());
        let letters = self.letters(id);
        let premises = premises.into_iter().map(|premise| premise.derivation).collect();
        Proved { derivation: Derivation { rule, conclusion, letters, premises }, action, target }
    }

    /// The rule for the term's operator, and the action that it concludes.
    fn rule(&mut self, id: Id, premises: &[Proved], is_first: bool) -> (&'static Rule, Act) {
        let terms = &self.shown.engine.terms;
        match (terms.get(id), premises) {
            (Term::Prefix(action, _), _) => {
                self.origins.extend(terms.facts(id).origin);
                (&rules::ACT, *action)
            }
            (Term::Sum(_), _) => (&rules::SUM, premises[0].action),
            (Term::Restriction(..), _) => (&rules::RES, premises[0].action),
            (Term::Relabelling(_, function), _) => (&rules::REL, premises[0].action.relabelled(function)),
            (_, [only]) if is_first => (&rules::COM1, only.action),
            (_, [only]) => (&rules::COM2, only.action),
            _ => {
                self.channel = Some(premises[0].action.channel());
                (&rules::COM3, Act::SILENT)
            }
        }
    }

    fn letters(&mut self, id: Id) -> Vec<(&'static str, Doc)> {
        let engine = self.shown.engine;
        match engine.terms.get(id) {
            Term::Prefix(action, then) => {
                vec![("α", self.action(*action)), ("P", self.shown.term(*then).whole())]
            }
            Term::Restriction(_, channels) => vec![("L", print::listed(&self.shown.channels(channels)))],
            Term::Relabelling(_, function) => vec![("f", print::function(&self.shown.function(function)))],
            _ => Vec::new(),
        }
    }

    fn action(&self, action: Act) -> Doc {
        print::action(&self.shown.engine.terms.action(action))
    }
}
