//! The operational semantics of BPEL0. A state is the numbers of a term, a store and a compensation context.

mod basic;
mod explain;
mod moves;
mod ordered;
mod rules;
mod show;
mod stores;
mod terms;

use super::code::{Code, NodeId};
use super::syntax::{Name, Program, Value};
use super::{forks, print};
use crate::model::{
    Alphabet, Concurrency, Ending, Explanation, Label, Limit, Options, Picture, Precedence, Semantics, Steps,
};
use crate::text::{Doc, Span};
use moves::{Around, Configuration, Engine, Move, Proof, Wanted};
use ordered::Ordered;
use show::Shown;
use std::rc::Rc;
pub(super) use terms::{Context, EMPTY, Entry};
use terms::{DONE, FAILED, Terms};

/// How much of a state is shown.
const MAX_SHOWN: usize = 50_000;
/// The most confluent steps that one reduced step takes along.
const MAX_SKIPPED: usize = 1_000;

pub struct Machine {
    engine: Engine,
    ordered: Option<Ordered>,
}

fn configuration(state: &[u32]) -> Configuration {
    Configuration { term: state[0], store: state[1], context: state[2] }
}

fn words(Configuration { term, store, context }: Configuration) -> [u32; 3] {
    [term, store, context]
}

impl Machine {
    pub fn new(program: Rc<Program>, options: &Options) -> Machine {
        let terms = Terms::new(Code::new(&program, options.partner_faults).0);
        Machine { engine: Engine::new(program, terms, options.partner_faults), ordered: None }
    }

    /// Time passes only when no silent step is possible.
    fn moves(&mut self, from: Configuration, tidy: bool) -> Vec<Move> {
        self.engine.limit = self.engine.limit.or(self.engine.terms.check_size().err());
        if from.term <= FAILED || self.engine.limit.is_some() {
            return Vec::new();
        }
        let mut moves = self.engine.moves(from, Around::nothing(Wanted::Actions, tidy));
        if moves.iter().all(|step| step.label != Label::SILENT) {
            moves.extend(self.engine.moves(from, Around::nothing(Wanted::Ticks, tidy)));
        }
        moves
    }

    fn proved_moves(&mut self, state: &[u32]) -> (Vec<Move>, Vec<Proof>) {
        self.engine.proofs = Some(Vec::new());
        // A limit that a later state hit takes nothing from the steps that led there.
        let limit = self.engine.limit.take();
        let moves = self.moves(configuration(state), false);
        self.engine.limit = limit.or(self.engine.limit);
        (moves, self.engine.proofs.take().unwrap_or_default())
    }

    fn forks(&self) -> Option<(forks::Forks, Concurrency)> {
        forks::read(&self.engine.program, &self.engine.terms.code, self.engine.partner_faults)
    }

    fn settled(&mut self, from: Configuration) -> Configuration {
        let next = |&from: &Configuration| {
            self.engine.moves(from, Around::nothing(Wanted::Confluent, true)).pop().map(|step| step.to)
        };
        std::iter::successors(Some(from), next).take(MAX_SKIPPED).last().unwrap_or(from)
    }
}

/// What the equivalences need: configurations of their own making, and a look inside those that are reached.
impl Machine {
    /// The program's variables, without its links.
    pub(super) fn variables(&self) -> impl Iterator<Item = &Name> {
        self.engine
            .terms
            .code
            .variables
            .iter()
            .filter(|(_, variable)| !variable.is_link)
            .map(|(name, _)| name)
    }

    pub(super) fn main(&self) -> NodeId {
        self.engine.terms.code.main
    }

    /// The state in which this activity starts. What `store` leaves out has its first value.
    pub(super) fn start(&mut self, activity: NodeId, store: &[(Name, Value)], context: Context) -> Vec<u32> {
        let terms = &mut self.engine.terms;
        let store = terms.write(0, store.iter().map(|(name, value)| (name, *value)));
        words(Configuration { term: terms.written(activity), store, context }).into()
    }

    /// The values of the variables and the links.
    pub(super) fn store(&self, state: &[u32]) -> impl Iterator<Item = (&Name, Value)> {
        self.engine.terms.code.variables.keys().zip(self.engine.terms.values(configuration(state).store))
    }

    /// The paper's α.
    pub(super) fn context(&mut self, state: &[u32]) -> Context {
        self.engine.terms.installed(configuration(state).term, configuration(state).context)
    }

    pub(super) fn entries(&self, context: Context) -> impl Iterator<Item = Entry> {
        self.engine.terms.entries(context)
    }

    /// The name and the compensation handler of a closure's scope.
    pub(super) fn handler(&self, scope: NodeId) -> Option<&(Name, NodeId)> {
        self.engine.terms.code.compensation(scope)
    }

    /// An activity as it is written, and where.
    pub(super) fn describe(&mut self, activity: NodeId) -> (Doc, Option<Span>) {
        let term = self.engine.terms.written(activity);
        (self.engine.glance(term), self.engine.terms.code[activity].span)
    }
}

impl Semantics for Machine {
    fn initial(&mut self) -> Vec<u32> {
        self.start(self.main(), &[], EMPTY)
    }

    #[cfg_attr(site, optimize(speed))]
    fn steps(&mut self, state: &[u32], steps: &mut Steps) {
        self.moves(configuration(state), false)
            .into_iter()
            .for_each(|step| steps.push(step.label, &words(step.to)));
    }

    fn reduced_steps(&mut self, state: &[u32], steps: &mut Steps) {
        let (from, settled) = (configuration(state), self.settled(configuration(state)));
        if settled != from {
            return steps.push(Label::SILENT, &words(settled));
        }
        let has_room = self.engine.terms.check_size().is_ok();
        let chosen =
            self.ordered.as_ref().filter(|_| has_room).and_then(|it| it.moves(&mut self.engine, from));
        for step in chosen.unwrap_or_else(|| self.moves(from, true)) {
            steps.push(step.label, &words(if step.to == from { from } else { self.settled(step.to) }));
        }
    }

    fn concurrency(&mut self) -> Concurrency {
        self.forks().map(|(_, concurrency)| concurrency).unwrap_or_default()
    }

    fn follow(&mut self, order: Rc<Precedence>) {
        self.ordered = self.forks().map(|(forks, _)| Ordered::new(forks, order));
        self.engine.lenient = self.ordered.iter().flat_map(Ordered::lenient_flows).collect();
        self.engine.vast = self.ordered.iter().flat_map(Ordered::vast_flows).collect();
    }

    fn ending(&mut self, state: &[u32]) -> Ending {
        match configuration(state).term {
            DONE => Ending::Completed,
            FAILED => Ending::Faulted,
            _ => Ending::Stuck,
        }
    }

    fn alphabet(&self) -> &Alphabet {
        &self.engine.alphabet
    }

    fn explain(&mut self, state: &[u32]) -> Vec<Explanation> {
        let (moves, proofs) = self.proved_moves(state);
        moves.into_iter().map(|step| self.engine.explanation(step, &proofs)).collect()
    }

    fn show(&mut self, state: &[u32], step: Option<usize>) -> Doc {
        let (moves, proofs) = step.map(|_| self.proved_moves(state)).unwrap_or_default();
        let why = step.and_then(|index| moves.get(index)).map(|step| step.why);
        print::activity(
            &Shown::new(&mut self.engine.terms, &proofs, MAX_SHOWN).term(configuration(state).term, why),
        )
    }

    fn picture(&mut self, state: &[u32]) -> Picture {
        self.engine.picture(configuration(state))
    }

    fn bytes(&self) -> usize {
        self.engine.terms.bytes() + self.engine.cached_bytes
    }

    fn limit(&self) -> Option<Limit> {
        self.engine.limit
    }
}
