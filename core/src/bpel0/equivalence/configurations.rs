//! The configurations of two programs, numbered together and over the same variables.

use crate::analysis::game::{Moves, Pair};
use crate::bpel0::code::{Code, Form, NodeId};
use crate::bpel0::semantics::{Context, EMPTY};
use crate::bpel0::syntax::{Activity, Name, Value};
use crate::bpel0::{Machine, Program, print};
use crate::graph::StateId;
use crate::model::{Ending, Limit, Options, Semantics, Steps};
use crate::text::{Doc, Role};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::ops::RangeInclusive;
use std::rc::Rc;

/// The most stores that two activities are compared from.
const MAX_STORES: usize = 1 << 14;

/// A part of one of the programs, by the machine that runs it and its node.
pub type Part = (usize, NodeId);

/// The steps of a configuration: each label's name, and the target.
pub type Successors = Moves<(Rc<str>, StateId)>;

pub struct Configurations {
    /// Each holds both programs. There are two only if the programs declare different things.
    pub machines: Vec<Machine>,
    pub limit: Option<Limit>,
    pub max_states: u32,
    /// A game at level 0 has met a closure, which a higher level would look into.
    pub ignored_a_closure: bool,
    values: RangeInclusive<i32>,
    states: IndexMap<(usize, Vec<u32>), Option<Successors>, FxBuildHasher>,
}

impl Configurations {
    /// With the main activity of each program.
    pub fn new(programs: [&Program; 2], options: &Options) -> (Configurations, [Part; 2]) {
        let main = Activity::Either(programs.map(|program| program.main.clone()).into());
        let [left, right] =
            programs.map(|program| Program { comment: None, main: main.clone(), ..program.clone() });
        let code = Code::new(&left, false).0;
        let Form::Either(mains) = &code[code.main].form else { unreachable!("it was built as a choice") };
        let values =
            *left.values.start().min(right.values.start())..=*left.values.end().max(right.values.end());
        let distinct = if left == right { vec![left] } else { vec![left, right] };
        let machines: Vec<Machine> =
            distinct.into_iter().map(|it| Machine::new(Rc::new(it), options)).collect();
        let are_equal =
            print::activity(&programs[0].main).flat() == print::activity(&programs[1].main).flat();
        let mains = [(0, mains[0]), (machines.len() - 1, mains[usize::from(!are_equal)])];
        let (max_states, states) = (options.max_states, IndexMap::default());
        (
            Configurations { machines, limit: None, max_states, ignored_a_closure: false, values, states },
            mains,
        )
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    fn number(&mut self, machine: usize, words: Vec<u32>) -> StateId {
        let entry = self.states.entry((machine, words));
        let number = entry.index() as StateId;
        entry.or_default();
        number
    }

    fn words(&self, state: StateId) -> (usize, Vec<u32>) {
        self.states.keys()[state as usize].clone()
    }

    /// The two activities with empty contexts, in every store over the declared values.
    pub fn starts(&mut self, parts: [Part; 2]) -> Moves<Pair> {
        let mut stores: Vec<Vec<(Name, Value)>> = vec![Vec::new()];
        let mut complete = true;
        for variable in self.machines[0].variables() {
            let set =
                |store: &Vec<_>, value| [&store[..], &[(variable.clone(), Value::Integer(value))]].concat();
            let longer =
                stores.iter().flat_map(|store| self.values.clone().map(move |value| set(store, value)));
            stores = longer.take(MAX_STORES + 1).collect();
            complete &= stores.len() <= MAX_STORES;
        }
        Moves { list: stores, complete }.map(|store| {
            parts.map(|(machine, node)| {
                let words = self.machines[machine].start(node, &store, EMPTY);
                self.number(machine, words)
            })
        })
    }

    pub fn steps(&mut self, state: StateId) -> Successors {
        if let Some(known) = &self.states[state as usize] {
            return known.clone();
        }
        let ((machine, words), mut steps) = (self.words(state), Steps::default());
        self.machines[machine].steps(&words, &mut steps);
        let is_full = self.states.len() > self.max_states as usize;
        self.limit = self.limit.or(self.machines[machine].limit()).or(is_full.then_some(Limit::States));
        let mut found = Moves { list: Vec::new(), complete: self.limit.is_none() };
        for (label, target) in steps.iter().filter(|_| found.complete) {
            found.list.push((
                self.machines[machine].alphabet().name(label).into(),
                self.number(machine, target.into()),
            ));
        }
        self.states[state as usize].insert(found).clone()
    }

    /// Whether it is `ε` or `⊠`.
    pub fn ending(&mut self, state: StateId) -> Option<Ending> {
        let (machine, words) = self.words(state);
        Some(self.machines[machine].ending(&words)).filter(|&ending| ending != Ending::Stuck)
    }

    /// σ, with the links.
    pub fn store(&self, state: StateId) -> impl Iterator<Item = (&Name, Value)> {
        let (machine, words) = self.states.get_index(state as usize).expect("it was numbered here").0;
        self.machines[*machine].store(words)
    }

    /// α, with the machine that knows it.
    pub fn context(&mut self, state: StateId) -> (usize, Context) {
        let (machine, words) = self.words(state);
        (machine, self.machines[machine].context(&words))
    }

    /// The term, above its store.
    pub fn show(&mut self, state: StateId) -> Doc {
        let (machine, words) = self.words(state);
        let known = self.store(state).filter(|&(_, value)| value != Value::Undetermined);
        let store: Vec<String> = known.map(|(name, value)| format!("{name} = {value}")).collect();
        let term = self.machines[machine].show(&words, None);
        if store.is_empty() {
            return term;
        }
        term + Doc::newline() + Doc::text(format!("-- {}", store.join(", "))).role(Role::Comment)
    }
}
