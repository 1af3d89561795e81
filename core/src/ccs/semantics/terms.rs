//! Terms by number: each is stored once, so two terms are equal exactly when their numbers are.
//!
//! A term is *active* if every name that is under no prefix has been replaced by its body, and these laws have
//! been applied there. They keep a process that recurs under `|`, `\` or `[f]` from growing for nothing.
//!
//! ```text
//! P | 0 = P    (P | Q) | R = P | Q | R    0 \ L = 0    P \ L \ M = P \ L ∪ M    0[f] = 0    P[f][g] = P[g ∘ f]
//! ```

use crate::ccs::syntax::{Action, Channels, Form, Name, Process, Program};
use crate::model::{CallOrder, Limit, distinct};
use crate::text::{MAX_DEPTH, Span};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::rc::Rc;

pub type Id = u32;

pub const NIL: Id = 0;
pub const HOLE: Id = 1;

/// The most operators that an active term may have.
const MAX_SIZE: usize = 200_000;
/// The most words that all terms may take together.
const MAX_WORDS: usize = 16 << 20;

/// An action. τ is 0, and a channel's input and output differ in the last bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Act(pub u32);

impl Act {
    pub const SILENT: Act = Act(0);

    /// The input on the same channel, which stands for that channel in restrictions and relabellings.
    pub fn channel(self) -> Act {
        Act(self.0 & !1)
    }

    pub fn is_output(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn complements(self, other: Act) -> bool {
        self.0 ^ 1 == other.0
    }

    pub fn is_restricted_by(self, channels: &[Act]) -> bool {
        channels.binary_search(&self.channel()).is_ok()
    }

    /// f(α), where f(ā) is the complement of f(a).
    pub fn relabelled(self, function: &[(Act, Act)]) -> Act {
        match function.binary_search_by_key(&self.channel(), |&(old, _)| old).map(|at| function[at].1) {
            Err(_) => self,
            Ok(Act::SILENT) => Act::SILENT,
            Ok(new) => Act(new.0 ^ u32::from(self.is_output())),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Nil,
    /// The place of a component in a state's frame.
    Hole,
    Prefix(Act, Id),
    Sum(Rc<[Id]>),
    Parallel(Rc<[Id]>),
    /// Its channels are sorted.
    Restriction(Id, Rc<[Act]>),
    /// Its pairs are sorted by the old channel, which comes first.
    Relabelling(Id, Rc<[(Act, Act)]>),
    /// A definition by its number.
    Call(usize),
}

impl Term {
    pub fn children(&self) -> &[Id] {
        match self {
            Term::Nil | Term::Hole | Term::Call(_) => &[],
            Term::Sum(parts) | Term::Parallel(parts) => parts,
            Term::Prefix(_, inner) | Term::Restriction(inner, _) | Term::Relabelling(inner, _) => {
                std::slice::from_ref(inner)
            }
        }
    }

    /// Whether its operator is still there after a step. What is not static is a *component*.
    pub fn is_static(&self) -> bool {
        matches!(self, Term::Parallel(_) | Term::Restriction(..) | Term::Relabelling(..))
    }
}

#[derive(Clone, Copy, Default)]
pub struct Facts {
    /// Where it is first written.
    pub origin: Option<Span>,
    /// How many components it has.
    pub width: usize,
    size: usize,
    depth: usize,
}

pub struct Terms {
    pub program: Rc<Program>,
    /// What runs, as it is written.
    pub main: Id,
    table: IndexMap<Term, Facts, FxBuildHasher>,
    channels: IndexSet<Name, FxBuildHasher>,
    bodies: Vec<Id>,
    activated: FxHashMap<Id, Result<Id, Limit>>,
    /// The definition whose body an active term is. `None` if it is the body of several.
    names: FxHashMap<Id, Option<usize>>,
    words: usize,
}

/// What the names in a program's text stand for.
struct Declared<'a> {
    processes: FxHashMap<&'a Name, usize>,
    sets: FxHashMap<&'a Name, Rc<[Act]>>,
}

impl Terms {
    pub fn new(program: Rc<Program>) -> Terms {
        let mut terms = Terms {
            program: program.clone(),
            main: NIL,
            table: IndexMap::default(),
            channels: IndexSet::default(),
            bodies: Vec::new(),
            activated: FxHashMap::default(),
            names: FxHashMap::default(),
            words: 0,
        };
        terms.intern(Term::Nil);
        terms.intern(Term::Hole);
        let declared = Declared {
            processes: program.definitions.iter().map(|it| &it.name).zip(0..).collect(),
            sets: program.sets.iter().map(|set| (&set.name, terms.channels(&set.members))).collect(),
        };
        terms.bodies = program.definitions.iter().map(|it| terms.written(&it.body, &declared)).collect();
        terms.main = terms.written(&program.main, &declared);
        // In this order no call has to wait for another, so a long chain of them needs no deep recursion.
        for number in CallOrder::of(&program.calling()).callees_first {
            let is_alias = matches!(program.definitions[number].body.form, Form::Call(_));
            if let Some(body) =
                terms.active(terms.bodies[number]).ok().filter(|&body| body != NIL && !is_alias)
            {
                terms.names.entry(body).and_modify(|name| *name = None).or_insert(Some(number));
            }
        }
        terms
    }

    pub fn get(&self, id: Id) -> &Term {
        self.table.get_index(id as usize).expect("a number comes from this table").0
    }

    pub fn facts(&self, id: Id) -> Facts {
        self.table[id as usize]
    }

    /// The one definition whose body this is.
    pub fn name(&self, id: Id) -> Option<usize> {
        self.names.get(&id).copied().flatten()
    }

    pub fn channel_name(&self, action: Act) -> &Name {
        &self.channels[action.0 as usize / 2 - 1]
    }

    pub fn action(&self, action: Act) -> Action {
        match action {
            Act::SILENT => Action::Silent,
            _ if action.is_output() => Action::Output(self.channel_name(action).clone()),
            _ => Action::Input(self.channel_name(action).clone()),
        }
    }

    pub fn intern(&mut self, term: Term) -> Id {
        if let Some(known) = self.table.get_index_of(&term) {
            return known as Id;
        }
        let children = || term.children().iter().map(|&child| self.facts(child));
        let facts = Facts {
            origin: None,
            width: if term.is_static() { children().map(|child| child.width).sum() } else { 1 },
            size: children().fold(1, |size, child| child.size.saturating_add(size)),
            depth: 1 + children().map(|child| child.depth).max().unwrap_or(0),
        };
        self.words += 16 + term.children().len();
        self.table.insert_full(term, facts).0 as Id
    }

    fn channel(&mut self, name: &Name) -> Act {
        Act(2 * self.channels.insert_full(name.clone()).0 as u32 + 2)
    }

    fn channels(&mut self, names: &[Name]) -> Rc<[Act]> {
        distinct(names.iter().map(|name| self.channel(name))).into()
    }

    fn act(&mut self, action: &Action) -> Act {
        match action {
            Action::Silent => Act::SILENT,
            Action::Input(name) => self.channel(name),
            Action::Output(name) => Act(self.channel(name).0 + 1),
        }
    }

    fn written(&mut self, process: &Process, declared: &Declared) -> Id {
        let children: Vec<Id> =
            process.children().iter().map(|child| self.written(child, declared)).collect();
        let term = match &process.form {
            Form::Nil => return NIL,
            Form::Prefix(action, _) => Term::Prefix(self.act(action), children[0]),
            Form::Sum(_) => Term::Sum(children.into()),
            Form::Parallel(_) => Term::Parallel(children.into()),
            Form::Restriction(_, Channels::Listed(names)) => {
                Term::Restriction(children[0], self.channels(names))
            }
            Form::Restriction(_, Channels::Named(set)) => {
                Term::Restriction(children[0], declared.sets[set].clone())
            }
            Form::Relabelling(_, pairs) => {
                let pairs = pairs.iter().map(|(old, new)| (self.channel(old), self.act(new)));
                Term::Relabelling(children[0], distinct(pairs).into())
            }
            Form::Call(name) => Term::Call(declared.processes[name]),
        };
        let id = self.intern(term);
        self.table[id as usize].origin.get_or_insert(process.span);
        id
    }

    /// The active form of a term as it is written.
    pub fn active(&mut self, id: Id) -> Result<Id, Limit> {
        if let Some(&known) = self.activated.get(&id) {
            return known;
        }
        let active = match self.get(id).clone() {
            Term::Nil | Term::Hole | Term::Prefix(..) => Ok(id),
            Term::Call(number) => self.active(self.bodies[number]),
            term => {
                let children: Result<Vec<Id>, Limit> =
                    term.children().iter().map(|&it| self.active(it)).collect();
                children.and_then(|children| self.rebuilt(&term, children))
            }
        };
        self.activated.insert(id, active);
        active
    }

    /// The same operator on other operands, which are active.
    pub fn rebuilt(&mut self, term: &Term, children: Vec<Id>) -> Result<Id, Limit> {
        let size = children.iter().fold(0, |size, &child| self.facts(child).size.saturating_add(size));
        let is_deep = children.iter().any(|&child| self.facts(child).depth > MAX_DEPTH);
        if size > MAX_SIZE || is_deep || self.words > MAX_WORDS {
            return Err(Limit::Size);
        }
        Ok(match term {
            Term::Sum(_) => self.intern(Term::Sum(children.into())),
            Term::Parallel(_) => self.parallel(&children),
            Term::Restriction(_, channels) => self.restriction(children[0], channels),
            Term::Relabelling(_, function) => self.relabelling(children[0], function),
            Term::Nil | Term::Hole | Term::Prefix(..) | Term::Call(_) => self.intern(term.clone()),
        })
    }

    fn parallel(&mut self, children: &[Id]) -> Id {
        let mut parts = Vec::new();
        for &child in children {
            match self.get(child) {
                Term::Nil => {}
                Term::Parallel(inner) => parts.extend_from_slice(inner),
                _ => parts.push(child),
            }
        }
        match parts[..] {
            [] => NIL,
            [only] => only,
            _ => self.intern(Term::Parallel(parts.into())),
        }
    }

    fn restriction(&mut self, body: Id, channels: &Rc<[Act]>) -> Id {
        let term = match self.get(body) {
            Term::Nil => return NIL,
            Term::Restriction(inner, earlier) => {
                Term::Restriction(*inner, distinct(earlier.iter().chain(channels.iter()).copied()).into())
            }
            _ => Term::Restriction(body, channels.clone()),
        };
        self.intern(term)
    }

    fn relabelling(&mut self, body: Id, function: &Rc<[(Act, Act)]>) -> Id {
        let (inner, earlier) = match self.get(body) {
            Term::Nil => return NIL,
            Term::Relabelling(inner, earlier) => (*inner, earlier),
            _ => return self.intern(Term::Relabelling(body, function.clone())),
        };
        let channels = earlier.iter().chain(function.iter()).map(|&(old, _)| old);
        let composed = channels.map(|old| (old, old.relabelled(earlier).relabelled(function)));
        let changed = distinct(composed.filter(|(old, new)| old != new));
        if changed.is_empty() { inner } else { self.intern(Term::Relabelling(inner, changed.into())) }
    }
}
