//! The reductions and the early labelled semantics of the π-calculus. A state is the number of a term.

mod derive;
mod early;
mod moves;
mod picture;
mod rules;
mod show;
mod term;

use super::syntax::{self, Program};
use crate::graph::StateId;
use crate::model::{Alphabet, Arrange, Ending, Explanation, Label, Limit, Picture, Semantics, Steps};
use crate::names::{Action, COST, Known, Name, normal};
use crate::text::Doc;
pub use early::{Early, Matching};
use moves::Transition;
use picture::Painter;
use show::Shown;
use std::rc::Rc;
use term::{Form, States, Term};

/// The most parts that the steps of one state may handle, since nothing can interrupt that.
const MAX_WORK: usize = 1 << 20;

/// What is around the term.
enum Environment {
    /// Nothing, so it only reduces.
    Absent,
    /// One that sends these names, those which the term still has, and new ones.
    Forgetful(Vec<Name>),
    /// One that sends these names, all that have ever been exchanged, and new ones. A state has their number as
    /// a second word. So two terms that have shown the same labels are offered the same names.
    Remembering(Vec<Name>),
}

struct Step {
    label: Label,
    target: Vec<u32>,
    transition: Transition,
}

pub struct Machine {
    program: Rc<Program>,
    environment: Environment,
    states: States,
    alphabet: Alphabet,
}

impl Machine {
    pub fn reductions(program: Rc<Program>) -> Machine {
        let mut states = States::default();
        let main = states.library.add(&program);
        if states.add(&main).is_none() {
            states.add(&Term::default());
        }
        Machine { program, environment: Environment::Absent, states, alphabet: Alphabet::default() }
    }

    pub fn labelled(program: Rc<Program>) -> Machine {
        Machine::knowing(program, &[])
    }

    /// The labelled semantics, in an environment that may also send these names.
    pub fn knowing(program: Rc<Program>, names: &[syntax::Name]) -> Machine {
        let mut machine = Machine::reductions(program);
        let known = names.iter().map(|name| machine.states.library.free(name)).collect();
        Machine { environment: Environment::Forgetful(known), ..machine }
    }

    /// The labelled semantics, with labels that can be compared with those of the other program.
    pub fn beside(program: Rc<Program>, other: &Program) -> Machine {
        Machine::remembering(program, &Vec::from_iter(other.free_names().into_iter().cloned()))
    }

    /// Like `knowing`, and each new name gets the next number, whatever the term has forgotten.
    pub fn remembering(program: Rc<Program>, names: &[syntax::Name]) -> Machine {
        let mut machine = Machine::reductions(program.clone());
        let library = &mut machine.states.library;
        let shared: Vec<&syntax::Name> = program.free_names().into_iter().chain(names).collect();
        machine.environment =
            Environment::Remembering(shared.into_iter().map(|name| library.free(name)).collect());
        machine
    }

    /// In an order that does not depend on which of several congruent terms stands for the state.
    fn steps_of(&mut self, term: &Rc<Term>, state: &[u32]) -> Vec<Step> {
        let learned = state.get(1).copied();
        let known = match &self.environment {
            Environment::Absent => None,
            Environment::Forgetful(known) => Some(Known::of([term], &self.states.library).with(known)),
            Environment::Remembering(free) => {
                Some(Known::listed(free.iter().copied().chain((0..learned.unwrap_or(0)).map(Name::Learned))))
            }
        };
        let (interactions, mut complete) =
            known.map_or((Vec::new(), true), |known| term.interactions(&known));
        let budget = self.states.work + MAX_WORK;
        let mut steps = Vec::new();
        for transition in term.reductions().into_iter().chain(interactions) {
            let Some(target) = self.states.add(&term.after(&transition)) else { break };
            let action = term.action(&transition);
            let target =
                [target].into_iter().chain(learned.map(|count| count.max(learned_by(&action)))).collect();
            steps.push(Step { label: self.label(&action), target, transition });
            if self.states.work > budget {
                complete = false;
                break;
            }
        }
        self.states.limit = self.states.limit.or((!complete).then_some(Limit::Size));
        steps.arrange_by(|step| {
            (step.label.is_event(), self.alphabet.name(step.label), self.states.key(step.target[0]))
        });
        steps.dedup_by(|a, b| a.label == b.label && a.target == b.target);
        steps
    }

    fn label(&mut self, action: &Action) -> Label {
        match action {
            Action::Silent => Label::SILENT,
            _ => {
                self.alphabet.label(&Shown::new(&self.states.library, &Term::default()).action(action).flat())
            }
        }
    }

    fn term(&self, state: &[u32]) -> Rc<Term> {
        self.states.term(state[0] as StateId)
    }

    fn painter(&self) -> Painter<'_> {
        Painter { program: &self.program, library: &self.states.library }
    }
}

/// How many new names have been exchanged, at the least, once the action has happened.
fn learned_by(action: &Action) -> u32 {
    let (Action::Input { values, .. } | Action::Output { values, .. }) = action else { return 0 };
    values
        .iter()
        .map(|value| if let Name::Learned(number) = value { number + 1 } else { 0 })
        .max()
        .unwrap_or(0)
}

impl Semantics for Machine {
    fn initial(&mut self) -> Vec<u32> {
        if let Environment::Remembering(_) = self.environment { vec![0, 0] } else { vec![0] }
    }

    fn steps(&mut self, state: &[u32], steps: &mut Steps) {
        for step in self.steps_of(&self.term(state), state) {
            steps.push(step.label, &step.target);
        }
    }

    /// A term that only reduces is stuck unless all that can still act is replicated, or a last output on a free name.
    fn ending(&mut self, state: &[u32]) -> Ending {
        let term = self.term(state);
        let waits = term.offers().iter().any(|offer| {
            let is_result = offer.scope.is_none()
                && matches!(offer.prefix, Form::Output(_, _, then) if then.parts.is_empty());
            !is_result && !matches!(term.parts[offer.path[0]].form, Form::Replicated(_))
        });
        if waits && matches!(self.environment, Environment::Absent) {
            Ending::Stuck
        } else {
            Ending::Completed
        }
    }

    fn barb_names(&mut self, state: &[u32]) -> Vec<String> {
        self.term(state)
            .barbs()
            .into_iter()
            .map(|name| self.states.library.spelling(name).to_string())
            .collect()
    }

    fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    fn explain(&mut self, state: &[u32]) -> Vec<Explanation> {
        let term = self.term(state);
        let steps = self.steps_of(&term, state);
        let mut shown = Shown::new(&self.states.library, &term);
        let explained = |Step { label, transition, .. }: &Step| match self.environment {
            Environment::Absent => shown.reduction(&term, transition),
            _ if label.is_event() => Explanation {
                subject: self.alphabet.name(*label).into(),
                ..shown.labelled(&term, transition)
            },
            _ => shown.labelled(&term, transition),
        };
        steps.iter().map(explained).collect()
    }

    fn show(&mut self, state: &[u32], step: Option<usize>) -> Doc {
        let term = self.term(state);
        let step = step.and_then(|position| self.steps_of(&term, state).into_iter().nth(position));
        let redex = step.as_ref().map(|step| step.transition.paths()).unwrap_or_default();
        Shown::new(&self.states.library, &term).marked(&term, &redex)
    }

    fn picture(&mut self, state: &[u32]) -> Picture {
        Picture::Flow(self.painter().flow(&self.term(state), None))
    }

    /// The run is made again without numbering its terms, so that each process keeps its place and its names.
    fn picture_after(&mut self, run: &[usize], state: &[u32]) -> Picture {
        let mut words = self.initial();
        let mut term = self.term(&words);
        let mut last = None;
        for &position in run {
            let Some(step) = self.steps_of(&term, &words).into_iter().nth(position) else { break };
            let Ok((next, _)) = normal(&term.after(&step.transition), &self.states.library) else { break };
            last = Some((std::mem::replace(&mut term, Rc::new(next)), step.transition));
            words = step.target;
        }
        if words != state {
            return self.picture(state);
        }
        Picture::Flow(self.painter().flow(&term, last.as_ref().map(|(before, step)| (&**before, step))))
    }

    fn limit(&self) -> Option<Limit> {
        self.states.limit
    }

    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.states.work) * COST
    }
}
