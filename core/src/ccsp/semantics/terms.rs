//! The terms that a run passes through, each stored once.

use crate::ccsp::code::{Code, Form, NOTHING, NodeId};
use crate::ccsp::syntax::{Field, Name, Operator, Program, Terminal, Values};
use crate::model::Limit;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use std::rc::Rc;

pub type Id = u32;
/// The values of some variables, by number.
pub type Env = u32;
/// A set of events to synchronise on, by number.
pub type Shared = u32;

/// `SKIP`, as what is left of an event and as the compensation that does nothing.
pub const DONE: Id = 0;
pub const INTERLEAVED: Shared = 0;

/// How many operators a term may gain over those of its program.
const MAX_GROWTH: usize = 20_000;
/// Keeps the table within what a browser tab can hold.
const MAX_TERMS: usize = 16 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// It has ended. Only [`DONE`] is ever part of another term, unless a search has made a branch choose its ending.
    Ended(Terminal),
    /// A part of the program that has not started.
    Written(NodeId, Env),
    Call(u32, Env),
    /// `P / Q`, and whether P has started.
    Pair(Id, Id, bool),
    Sequence(Id, Id),
    Handle(Id, Id),
    Choice(Id, Id),
    Parallel(Id, Shared, Id),
    Block(Id),
    /// `⟨PP, P⟩`
    Kept(Id, Id),
}

pub struct Terms {
    pub program: Rc<Program>,
    pub code: Rc<Code>,
    /// Each with its size.
    table: IndexMap<Term, u32, FxBuildHasher>,
    envs: IndexSet<Vec<(Name, Name)>, FxBuildHasher>,
    pub shared: IndexSet<Vec<Vec<Name>>, FxBuildHasher>,
}

impl Terms {
    pub fn new(program: Rc<Program>) -> Terms {
        Terms {
            code: Rc::new(Code::new(&program).0),
            program,
            table: Terminal::ALL.into_iter().map(|terminal| (Term::Ended(terminal), 1)).collect(),
            envs: [Vec::new()].into_iter().collect(),
            shared: [Vec::new()].into_iter().collect(),
        }
    }

    pub fn get(&self, id: Id) -> Term {
        self.table.keys()[id as usize]
    }

    #[cfg_attr(site, optimize(speed))]
    pub fn intern(&mut self, term: Term) -> Id {
        if let Some(known) = self.table.get_index_of(&term) {
            return known as Id;
        }
        let size = |id: Id| self.table[id as usize];
        let below = match term {
            Term::Ended(_) | Term::Written(..) | Term::Call(..) => 0,
            Term::Block(body) => size(body),
            Term::Pair(left, right, _)
            | Term::Sequence(left, right)
            | Term::Handle(left, right)
            | Term::Choice(left, right)
            | Term::Parallel(left, _, right)
            | Term::Kept(left, right) => size(left).saturating_add(size(right)),
        };
        self.table.insert_full(term, below.saturating_add(1)).0 as Id
    }

    pub fn bytes(&self) -> usize {
        44 * self.table.len() + 128 * self.envs.len()
    }

    #[cfg_attr(site, optimize(speed))]
    pub fn check_size(&self, id: Id) -> Result<(), Limit> {
        let fits = self.table[id as usize] as usize <= MAX_GROWTH + 4 * self.code.nodes.len();
        if fits && self.table.len() < MAX_TERMS { Ok(()) } else { Err(Limit::Size) }
    }

    pub fn lookup(&self, name: &Name, env: Env) -> Option<&Name> {
        self.envs[env as usize].iter().find(|(variable, _)| variable == name).map(|(_, value)| value)
    }

    /// A name that is no variable stands for itself.
    pub fn value(&self, name: &Name, env: Env) -> Name {
        self.lookup(name, env).unwrap_or(name).clone()
    }

    pub fn values(&self, names: &[Name], env: Env) -> Vec<Name> {
        names.iter().map(|name| self.value(name, env)).collect()
    }

    /// A value that names no set counts as the set of itself.
    pub fn members(&self, values: &Values, env: Env) -> Vec<Name> {
        let names = self.values(values.names(), env);
        let declared = self.code.sets.get(&names[..].first().cloned().unwrap_or_default());
        declared.filter(|_| matches!(values, Values::Named(_))).map_or(names, |members| members.to_vec())
    }

    fn env(&mut self, bindings: Vec<(Name, Name)>) -> Env {
        self.envs.insert_full(bindings).0 as Env
    }

    /// Gives the variable a value, or with None takes its value away.
    pub fn bind(&mut self, env: Env, variable: &Name, value: Option<Name>) -> Env {
        let others = self.envs[env as usize].iter().filter(|(other, _)| other != variable).cloned();
        self.env(others.chain(value.map(|value| (variable.clone(), value))).collect())
    }

    /// Keeps only the values that the node reads, so that states which differ in no other way are one.
    pub fn written(&mut self, node: NodeId, env: Env) -> Id {
        let term = match &self.code[node].form {
            _ if node == NOTHING => return DONE,
            Form::Call(number, arguments) => {
                let (number, parameters) =
                    (*number, self.program.definitions[*number].parameters.iter().cloned());
                Term::Call(number as u32, self.env(parameters.zip(self.values(arguments, env)).collect()))
            }
            _ if env == 0 => Term::Written(node, 0),
            _ => {
                let read = |name: &Name| Some((name.clone(), self.lookup(name, env)?.clone()));
                Term::Written(node, self.env(self.code[node].free.iter().filter_map(read).collect()))
            }
        };
        self.intern(term)
    }

    /// The name of an event.
    pub fn event(&self, channel: &Name, fields: &[Field], env: Env) -> String {
        let values = fields.iter().map(|field| self.value(field.name(), env));
        let parts: Vec<Name> = std::iter::once(channel.clone()).chain(values).collect();
        parts.join(".")
    }

    /// The operands of an indexed choice.
    pub fn instances(&mut self, variable: &Name, over: &Values, body: NodeId, env: Env) -> Vec<Id> {
        let members = self.members(over, env);
        let instance = |value| {
            let env = self.bind(env, variable, Some(value));
            self.written(body, env)
        };
        members.into_iter().map(instance).collect()
    }

    pub fn unfold(&mut self, definition: u32, env: Env) -> Id {
        self.written(self.code.bodies[definition as usize], env)
    }

    /// The term with its top operator laid open. Events, basic processes and indexed choices stay as written.
    pub fn open(&mut self, id: Id) -> Term {
        let Term::Written(node, env) = self.get(id) else { return self.get(id) };
        match self.code.clone()[node].form {
            Form::Pair(forward, back) => {
                Term::Pair(self.written(forward, env), self.written(back, env), false)
            }
            Form::Block(body) => Term::Block(self.written(body, env)),
            Form::Binary(operator, left, right) => {
                let (left, right) = (self.written(left, env), self.written(right, env));
                match operator {
                    Operator::Sequence => Term::Sequence(left, right),
                    Operator::Handle => Term::Handle(left, right),
                    Operator::Choice => Term::Choice(left, right),
                    Operator::Parallel => Term::Parallel(left, INTERLEAVED, right),
                }
            }
            Form::Synchronised(left, ref events, right) => {
                let events = events.iter().map(|entry| self.values(entry, env)).collect();
                let shared = self.shared.insert_full(events).0 as Shared;
                Term::Parallel(self.written(left, env), shared, self.written(right, env))
            }
            _ => Term::Written(node, env),
        }
    }

    /// `P ; Q`, where `SKIP` is a unit and `⟨SKIP, P⟩ ; QQ` is `⟨QQ, P⟩`.
    pub fn sequence(&mut self, first: Id, second: Id) -> Id {
        match self.get(first) {
            _ if first == DONE => second,
            _ if second == DONE => first,
            Term::Kept(DONE, back) => self.kept(second, back),
            _ => self.intern(Term::Sequence(first, second)),
        }
    }

    /// `⟨PP, P⟩`, where `⟨⟨PP, Q⟩, P⟩` is `⟨PP, Q ; P⟩`.
    pub fn kept(&mut self, running: Id, back: Id) -> Id {
        if back == DONE {
            return running;
        }
        let term = match self.get(running) {
            Term::Kept(running, later) => Term::Kept(running, self.sequence(later, back)),
            _ => Term::Kept(running, back),
        };
        self.intern(term)
    }

    /// `P / Q` after an event of P.
    pub fn started(&mut self, forward: Id, back: Id) -> Id {
        if forward == DONE { self.kept(DONE, back) } else { self.intern(Term::Pair(forward, back, true)) }
    }

    pub fn parallel(&mut self, left: Id, shared: Shared, right: Id) -> Id {
        match (left, shared, right) {
            (DONE, _, DONE) => DONE,
            (DONE, INTERLEAVED, other) | (other, INTERLEAVED, DONE) => other,
            _ => self.intern(Term::Parallel(left, shared, right)),
        }
    }
}
