//! The derivation of a transition, from its prefixes out to the whole term.

use super::moves::Transition;
use super::rules::{self, reduction};
use super::show::Shown;
use super::term::{Form, Part, Term};
use crate::model::{Derivation, Explanation, Rule, distinct, transition};
use crate::names::Action;
use crate::pi::print;
use crate::text::{Doc, Symbol};

const REDUCES: Symbol = Symbol::new("->", "→", "\\rightarrow");

impl Transition {
    /// The same transition of a term further in or out.
    fn moved(&self, path: impl Fn(&[usize]) -> Vec<usize>) -> Transition {
        match self {
            Transition::Silent(only) => Transition::Silent(path(only)),
            Transition::Meet(output, input) => Transition::Meet(path(output), path(input)),
            // Inside their restriction, the names that will be revealed still have their own spelling.
            Transition::Send(only, _) => Transition::Send(path(only), Vec::new()),
            Transition::Receive(only, values) => Transition::Receive(path(only), values.clone()),
        }
    }
}

impl Term {
    /// The parts that take the transition, and the transition as theirs alone.
    fn redex(&self, step: &Transition) -> (Term, Transition) {
        let positions = distinct(step.paths().iter().map(|path| path[0]));
        let parts = positions.iter().map(|&position| self.parts[position].clone()).collect();
        (Term::of(parts), step.moved(|path| [&[usize::from(path[0] != positions[0])], &path[1..]].concat()))
    }

    fn is_copied_by(&self, path: &[usize]) -> bool {
        (1..path.len()).step_by(2).any(|length| matches!(self.at(&path[..length]).form, Form::Replicated(_)))
    }
}

impl Shown<'_> {
    pub fn reduction(&mut self, term: &Term, step: &Transition) -> Explanation {
        let rule = match step {
            _ if step.paths().iter().any(|path| term.is_copied_by(path)) => &reduction::REP,
            Transition::Silent(_) => &reduction::TAU,
            _ => &reduction::COM,
        };
        let (redex, own) = term.redex(step);
        let mut derivation = self.reduces(rule, &redex, &own, Vec::new());
        derivation.letters = self.letters(term, step);
        if redex.parts.len() < term.parts.len() {
            derivation = self.reduces(&reduction::PAR, &Term::of(term.parts.clone()), step, vec![derivation]);
        }
        if !term.private.is_empty() {
            derivation = self.reduces(&reduction::RES, term, step, vec![derivation]);
        }
        self.explanation(rule, term, step, derivation)
    }

    pub fn labelled(&mut self, term: &Term, step: &Transition) -> Explanation {
        let rule = match (step, term.action(step)) {
            (_, Action::Output { revealed, .. }) if !revealed.is_empty() => &rules::OPEN,
            (Transition::Send(..), _) => &rules::OUT,
            (Transition::Receive(..), _) => &rules::IN,
            (Transition::Silent(_), _) => &rules::TAU,
            (Transition::Meet(..), _) => &rules::COMM,
        };
        let derivation = self.of_term(term, step);
        self.explanation(rule, term, step, derivation)
    }

    fn explanation(
        &self,
        rule: &'static Rule,
        term: &Term,
        step: &Transition,
        derivation: Derivation,
    ) -> Explanation {
        let prefixes: Vec<&Part> = step.paths().into_iter().map(|path| term.at(path)).collect();
        let channel = prefixes[0].form.subject().map(|(channel, _)| self.speller.name(channel).to_string());
        let origins = prefixes.iter().filter_map(|prefix| prefix.origin).collect();
        Explanation { rule, subject: channel.unwrap_or_else(|| "tau".into()), origins, derivation }
    }

    fn letters(&self, term: &Term, step: &Transition) -> Vec<(&'static str, Doc)> {
        let (channel, values) = match (&term.at(step.paths()[0]).form, step) {
            (Form::Output(channel, values, _), _) => (*channel, values),
            (Form::Input(guard), Transition::Receive(_, values)) => (guard.channel, values),
            _ => return Vec::new(),
        };
        let mut letters = vec![("x", print::name(&self.speller.name(channel)))];
        letters.extend((!values.is_empty()).then(|| ("ṽ", print::names(&self.speller.names(values)))));
        letters
    }

    fn reduces(
        &mut self,
        rule: &'static Rule,
        term: &Term,
        step: &Transition,
        premises: Vec<Derivation>,
    ) -> Derivation {
        let conclusion = self.term(term) + " " + &REDUCES + " " + self.term(&term.after(step));
        Derivation { rule, conclusion, letters: Vec::new(), premises }
    }

    fn concludes(
        &mut self,
        rule: &'static Rule,
        term: &Term,
        step: &Transition,
        premises: Vec<Derivation>,
    ) -> Derivation {
        let conclusion =
            transition(self.term(term), self.action(&term.action(step)), self.term(&term.after(step)));
        let letters = if premises.is_empty() { self.letters(term, step) } else { Vec::new() };
        Derivation { rule, conclusion, letters, premises }
    }

    fn of_term(&mut self, term: &Term, step: &Transition) -> Derivation {
        if !term.private.is_empty() {
            let is_opened = matches!(step, Transition::Send(..))
                && term.exposed(step).carried().iter().any(|name| term.private.contains(name));
            let premise = self.of_term(&Term::of(term.parts.clone()), &step.moved(<[usize]>::to_vec));
            return self.concludes(
                if is_opened { &rules::OPEN } else { &rules::RES },
                term,
                step,
                vec![premise],
            );
        }
        let (redex, own) = term.redex(step);
        let (rule, premises) = match step {
            _ if redex.parts.len() < term.parts.len() => (&rules::PAR, vec![self.of_term(&redex, &own)]),
            Transition::Meet(output, input) if output[0] != input[0] => {
                let alone = |path: &[usize]| {
                    (Term::of(vec![term.parts[path[0]].clone()]), [&[0], &path[1..]].concat())
                };
                self.communication(alone(output), alone(input))
            }
            _ => self.of_form(&term.parts[0].form, step),
        };
        self.concludes(rule, term, step, premises)
    }

    /// The rule for the one part that takes the step, and its premises.
    fn of_form(&mut self, form: &Form, step: &Transition) -> (&'static Rule, Vec<Derivation>) {
        let rule = match (form, step) {
            (Form::Replicated(body), Transition::Meet(output, input)) if output[1] != input[1] => {
                let copy = |path: &[usize]| (body.clone(), path[2..].to_vec());
                return (&rules::REP_COMM, self.communication(copy(output), copy(input)).1);
            }
            (Form::Replicated(_), _) => &rules::REP,
            (Form::Sum(_), _) => &rules::SUM,
            (Form::Match { equal: true, .. }, _) => &rules::MATCH,
            (Form::Match { equal: false, .. }, _) => &rules::MISMATCH,
            (Form::Output(..), _) => &rules::OUT,
            (Form::Input(_), _) => &rules::IN,
            (Form::Silent(_) | Form::Call(..) | Form::Group(_), _) => &rules::TAU,
        };
        let inner = step.paths()[0].get(1).and_then(|&branch| form.branch(branch));
        (rule, Vec::from_iter(inner.map(|inner| self.of_term(inner, &step.moved(|path| path[2..].to_vec())))))
    }

    /// (Comm) or (Close), for a sender and a receiver with the paths to their prefixes.
    fn communication(
        &mut self,
        (sender, output): (Term, Vec<usize>),
        (receiver, input): (Term, Vec<usize>),
    ) -> (&'static Rule, Vec<Derivation>) {
        let send = Transition::Send(output, Vec::new());
        let sent = sender.exposed(&send);
        let receive = Transition::Receive(input, sent.values().to_vec());
        let rule = if sent.carried().is_empty() { &rules::COMM } else { &rules::CLOSE };
        (rule, vec![self.of_term(&sender, &send), self.of_term(&receiver, &receive)])
    }
}
