//! The labelled semantics and the timed calculi as a [`Semantics`]. A state is the number of a term.

use super::derive::{explain, redex};
use super::rules::{Calculus, Known, Transition};
use super::show::Speller;
use super::term::{Form, Name, Operator, States, Term};
use crate::graph::StateId;
use crate::model::{
    Alphabet, Arrange, Ending, Explanation, Label, Limit, Options, Picture, Semantics, Steps,
};
use crate::names::COST;
use crate::text::Doc;
use crate::webpi::Program;
use std::rc::Rc;

/// The most parts that the steps of one state may handle, since nothing can interrupt that.
const MAX_WORK: usize = 1 << 20;

pub struct TermMachine {
    calculus: Calculus,
    states: States,
    alphabet: Alphabet,
    /// What the environment knows beside the names of the term.
    known: Vec<Name>,
    events: Vec<Name>,
    endings: Vec<(Ending, Name)>,
}

impl TermMachine {
    /// The labelled transitions of a term that is open to its environment.
    pub fn labelled(program: Rc<Program>, _: &Options) -> TermMachine {
        TermMachine::new(&program, Calculus::Untimed)
    }

    /// The same machine, in an environment that may also send these names.
    pub fn knowing(mut self, names: &[Rc<str>]) -> TermMachine {
        self.known = names.iter().map(|name| self.states.library.free(name)).collect();
        self
    }

    pub fn new(program: &Program, calculus: Calculus) -> TermMachine {
        let mut states = States::default();
        let main = states.library.add(program);
        if states.add(&main).is_none() {
            states.add(&Term::default());
        }
        let events = program.events.iter().map(|event| states.library.free(event)).collect();
        let endings =
            program.endings.iter().map(|(end, channel)| (*end, states.library.free(channel))).collect();
        TermMachine { calculus, states, alphabet: Alphabet::default(), known: Vec::new(), events, endings }
    }

    /// In an order that does not depend on which of several congruent terms stands for the state.
    fn transitions(&mut self, term: &Rc<Term>) -> Vec<(Label, StateId, Transition)> {
        let mut transitions = term.reductions(self.calculus);
        if self.calculus == Calculus::Untimed {
            let known = Known::of([term], &self.states.library).with(&self.known);
            let (inputs, complete) = term.inputs(&known);
            transitions.extend(term.outputs(&known).into_iter().chain(inputs));
            self.states.limit = self.states.limit.or((!complete).then_some(Limit::Size));
        }
        let (mut found, work) = (Vec::new(), self.states.work);
        for transition in transitions {
            if self.states.work - work > MAX_WORK {
                self.states.limit = Some(Limit::Size);
                break;
            }
            let Some(target) = self.states.add(&term.after(&transition, self.calculus)) else { break };
            found.push((self.label(term, &transition), target, transition));
        }
        found.arrange_by(|&(label, target, _)| {
            (label.0.min(2), self.alphabet.name(label), self.states.key(target))
        });
        found.dedup_by_key(|&mut (label, target, _)| (label, target));
        found
    }

    fn label(&mut self, term: &Term, transition: &Transition) -> Label {
        match transition {
            Transition::Idle => Label::TICK,
            Transition::Send(..) | Transition::Receive(..) => {
                let speller = Speller::new(&self.states.library, &Term::default());
                self.alphabet.label(&speller.action(&term.action(transition)).flat())
            }
            Transition::Meet(message, receiver) if self.calculus != Calculus::Untimed => {
                let guard = receiver.guard.map(|guard| &term.at(receiver.place).form.guards()[guard]);
                let marked = guard.and_then(|guard| {
                    let received = guard.parameters.iter().position(|&it| Some(it) == guard.event);
                    received.map(|at| term.values_at(*message)[at]).or(guard.event)
                });
                let declared = Some(receiver.channel).filter(|channel| self.events.contains(channel));
                let event = marked.filter(|event| matches!(event, Name::Free(_))).or(declared);
                event.map_or(Label::SILENT, |event| self.alphabet.label(&self.states.library.spelling(event)))
            }
            Transition::Meet(..) | Transition::Test(_) => Label::SILENT,
        }
    }
}

impl Semantics for TermMachine {
    fn initial(&mut self) -> Vec<u32> {
        vec![0]
    }

    fn steps(&mut self, state: &[u32], steps: &mut Steps) {
        for (label, target, _) in self.transitions(&self.states.term(state[0])) {
            steps.push(label, &[target]);
        }
    }

    fn ending(&mut self, state: &[u32]) -> Ending {
        let term = self.states.term(state[0]);
        if self.endings.is_empty() {
            let waits = term.places().into_iter().any(|place| matches!(term.at(place).form, Form::Sum(_)));
            return if waits { Ending::Stuck } else { Ending::Completed };
        }
        let barbs = term.barbs();
        let signalled = self.endings.iter().filter(|(_, channel)| barbs.contains(channel));
        signalled.map(|&(ending, _)| ending).max().unwrap_or(Ending::Stuck)
    }

    fn barb_names(&mut self, state: &[u32]) -> Vec<String> {
        let barbs = self.states.term(state[0]).barbs().into_iter();
        barbs.map(|channel| self.states.library.spelling(channel).to_string()).collect()
    }

    fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    fn explain(&mut self, state: &[u32]) -> Vec<Explanation> {
        let term = self.states.term(state[0]);
        let transitions = self.transitions(&term);
        let explained = |(label, _, transition): &(Label, _, Transition)| {
            let mut explanation = explain(&term, transition, self.calculus, &self.states.library);
            if label.is_event() {
                explanation.subject = self.alphabet.name(*label).into();
            }
            explanation
        };
        transitions.iter().map(explained).collect()
    }

    fn show(&mut self, state: &[u32], step: Option<usize>) -> Doc {
        let term = self.states.term(state[0]);
        let marked = step.and_then(|step| self.transitions(&term).get(step).map(|(_, _, it)| redex(it)));
        Speller::new(&self.states.library, &term).term(&term, &marked.unwrap_or_default())
    }

    fn picture(&mut self, state: &[u32]) -> Picture {
        let term = self.states.term(state[0]);
        Speller::new(&self.states.library, &term).picture(&term)
    }

    fn limit(&self) -> Option<Limit> {
        self.states.limit
    }

    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.states.work) * COST
    }
}
