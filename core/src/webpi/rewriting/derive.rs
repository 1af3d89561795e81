//! The derivation of a transition, from the axiom at its redex out to the whole term.

use super::labelled::{self, IFF, IFT};
use super::library::Library;
use super::rules::{Action, Calculus, Place, Receiver, Transition};
use super::show::Speller;
use super::term::{Form, Operator, Term};
use crate::model::{self, Derivation, Explanation, Rule};
use crate::text::{Doc, Symbol};
use crate::webpi::{print, timed};

const REDUCES: Symbol = Symbol::new("->", "→", "\\rightarrow");

/// The parts that take the transition, the main one first.
pub fn redex(transition: &Transition) -> Vec<Place> {
    match *transition {
        Transition::Meet(message, receiver) => vec![receiver.place, outer(message)],
        Transition::Test(place) | Transition::Receive(Receiver { place, .. }, _) => vec![place],
        Transition::Send(message, _) => vec![outer(message)],
        Transition::Idle => Vec::new(),
    }
}

fn outer(part: usize) -> Place {
    Place { part, inner: None }
}

pub fn explain(term: &Term, transition: &Transition, calculus: Calculus, library: &Library) -> Explanation {
    let after = term.after(transition, calculus);
    let mut deriver = Deriver { before: term, after, speller: Speller::new(library, term), calculus };
    let (rule, subject, core) = deriver.core(transition);
    let origins = redex(transition).into_iter().filter_map(|place| term.at(place).origin).collect();
    Explanation { rule, subject, origins, derivation: deriver.in_context(transition, core) }
}

struct Deriver<'a> {
    before: &'a Term,
    after: Term,
    speller: Speller<'a>,
    calculus: Calculus,
}

impl Deriver<'_> {
    fn is_labelled(&self) -> bool {
        self.calculus == Calculus::Untimed
    }

    fn judgement(&self, from: Doc, action: &Action, to: Doc) -> Doc {
        match self.is_labelled() {
            true => model::transition(from, self.speller.action(action), to),
            false => from + " " + &REDUCES + " " + to,
        }
    }

    /// A use of the rule on the parts at these places.
    fn on(
        &mut self,
        rule: &'static Rule,
        places: &[Place],
        action: &Action,
        premises: Vec<Derivation>,
    ) -> Derivation {
        let from = self.speller.parts(places.iter().map(|&place| self.before.at(place)));
        let to = self.speller.parts(places.iter().map(|&place| self.after.at(place)));
        Derivation { rule, conclusion: self.judgement(from, action, to), letters: Vec::new(), premises }
    }

    /// An axiom on `place` and the parts `beside` it, and then the rule for the workunit around it, if any.
    fn axiom(&mut self, rule: &'static Rule, beside: &[Place], place: Place, action: &Action) -> Derivation {
        let mut axiom = self.on(rule, &[beside, &[place]].concat(), action, Vec::new());
        axiom.letters = self.letters(place, action);
        if place.inner.is_none() {
            return axiom;
        }
        let rule = if self.is_labelled() { &labelled::WUNIT } else { &timed::UNIT };
        self.on(rule, &[beside, &[outer(place.part)]].concat(), action, vec![axiom])
    }

    fn letters(&mut self, place: Place, action: &Action) -> Vec<(&'static str, Doc)> {
        let mut letters = Vec::new();
        if let Action::Input { channel, values } | Action::Output { channel, values, .. } = action {
            let is_signal = !self.is_labelled() && matches!(self.before.at(place).form, Form::Unit(_));
            letters.push((if is_signal { "s" } else { "x" }, print::name(&self.speller.name(*channel))));
            letters.extend((!values.is_empty()).then(|| ("ṽ", print::names(&self.speller.names(values)))));
        }
        let form = &self.before.at(place).form;
        let names: &[&str] = match form {
            Form::Unit(_) if !self.is_labelled() => &["z(ũ).P | Q", "R"],
            Form::Timer(_) => &["Q"],
            _ => &["P", "Q"],
        };
        for (letter, operand) in names.iter().zip(form.operands().into_iter().flatten()) {
            letters.push((letter, self.speller.parts([&Form::Group(operand.clone()).into()])));
        }
        letters
    }

    fn receiving_rule(&self, receiver: Receiver) -> &'static Rule {
        match (&self.before.at(receiver.place).form, self.is_labelled()) {
            (Form::Replicated(_), true) => &labelled::REP,
            (Form::Unit(_), true) => &labelled::ABORT,
            (_, true) => &labelled::IN,
            (Form::Replicated(_), false) => &timed::REP,
            (Form::Unit(_), false) => &timed::FAIL,
            (Form::Timer(_), false) => &timed::STOP,
            (_, false) => &timed::COM,
        }
    }

    /// The rule that does the work, what it acts on, and the derivation for the parts that take part.
    fn core(&mut self, transition: &Transition) -> (&'static Rule, String, Derivation) {
        let action = self.before.action(transition);
        match *transition {
            Transition::Meet(message, receiver) => {
                let (rule, derivation) = self.meeting(message, receiver);
                (rule, self.speller.name(receiver.channel).to_string(), derivation)
            }
            Transition::Receive(receiver, _) => {
                let rule = self.receiving_rule(receiver);
                (
                    rule,
                    self.speller.name(receiver.channel).to_string(),
                    self.axiom(rule, &[], receiver.place, &action),
                )
            }
            Transition::Send(message, ref revealed) => {
                let rule = if revealed.is_empty() { &labelled::OUT } else { &labelled::OPEN };
                let subject =
                    self.before.messages().find(|&(at, ..)| at == message).map(|(_, channel, _)| channel);
                let subject = subject.map_or(String::new(), |channel| self.speller.name(channel).to_string());
                let sent = self.before.action(&Transition::Send(message, self.before.carried(message)));
                (rule, subject, self.axiom(&labelled::OUT, &[], outer(message), &unbound(sent)))
            }
            Transition::Test(place) => {
                let mut names = Vec::new();
                self.before.at(place).form.direct_names(&mut |name, _| names.push(name));
                let rule = if names[0] == names[1] { &IFT } else { &IFF };
                (rule, self.speller.names(&names).join(" = "), self.axiom(rule, &[], place, &action))
            }
            Transition::Idle => (&timed::IDLE, "time".into(), self.whole(&timed::IDLE, &action, Vec::new())),
        }
    }

    fn meeting(&mut self, message: usize, receiver: Receiver) -> (&'static Rule, Derivation) {
        let (channel, values) = (receiver.channel, self.before.values_at(message).to_vec());
        let (rule, input) =
            (self.receiving_rule(receiver), Action::Input { channel, values: values.clone() });
        if !self.is_labelled() {
            return (rule, self.axiom(rule, &[outer(message)], receiver.place, &input));
        }
        let output = Action::Output { channel, values, revealed: Vec::new() };
        let mut premises = vec![self.axiom(&labelled::OUT, &[], outer(message), &output)];
        premises.extend(receiver.guard.map(|_| self.axiom(rule, &[], receiver.place, &input)));
        let rule = if receiver.guard.is_some() { &labelled::COM } else { &labelled::SELF };
        (rule, self.on(rule, &[outer(message), outer(receiver.place.part)], &Action::Silent, premises))
    }

    fn whole(&mut self, rule: &'static Rule, action: &Action, premises: Vec<Derivation>) -> Derivation {
        let (from, to) = (self.speller.term(self.before, &[]), self.speller.term(&self.after, &[]));
        Derivation { rule, conclusion: self.judgement(from, action, to), letters: Vec::new(), premises }
    }

    /// (par), and then (res) or (open), where the term has more than the redex.
    fn in_context(&mut self, transition: &Transition, mut derivation: Derivation) -> Derivation {
        if *transition == Transition::Idle {
            return derivation;
        }
        let action = self.before.action(transition);
        let (par, res) =
            if self.is_labelled() { (&labelled::PAR, &labelled::RES) } else { (&timed::PAR, &timed::RES) };
        let (inside, restriction) = match transition {
            Transition::Send(message, revealed) if !revealed.is_empty() => {
                (Transition::Send(*message, self.before.carried(*message)), &labelled::OPEN)
            }
            _ => (transition.clone(), res),
        };
        if self.before.parts.len() > redex(transition).len() {
            // Inside their restriction, the names that will be revealed still have their own spelling.
            let revealed = std::mem::replace(&mut self.after, self.before.after(&inside, self.calculus));
            let all: Vec<Place> = (0..self.before.parts.len()).map(outer).collect();
            derivation = self.on(par, &all, &unbound(self.before.action(&inside)), vec![derivation]);
            self.after = revealed;
        }
        if self.before.private.is_empty() {
            derivation
        } else {
            self.whole(restriction, &action, vec![derivation])
        }
    }
}

/// The action as it is below the restriction that it opens.
fn unbound(action: Action) -> Action {
    match action {
        Action::Output { channel, values, .. } => Action::Output { channel, values, revealed: Vec::new() },
        action => action,
    }
}
