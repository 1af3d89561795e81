//! The parts of a configuration ⟨A, σ, α, β⟩, each stored once.
//!
//! A running scope holds its own active context β, and each branch of a flow its own part of α.

pub use super::stores::Store;
use super::stores::Stores;
use crate::bpel0::code::{Code, Form, NodeId, Scopes};
use crate::bpel0::expression::Undefined;
use crate::bpel0::syntax::{End, Expression, Name, Value};
use crate::model::Limit;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::rc::Rc;

pub type Id = u32;
pub type Context = u32;

pub const DONE: Id = End::Completed as Id;
pub const TERMINATED: Id = End::Terminated as Id;
pub const FAILED: Id = End::Failed as Id;
pub const EMPTY: Context = 0;

/// How many closures a context may hold beyond one for each part of its program.
const MAX_GROWTH: usize = 20_000;
/// These keep the tables within what a browser tab can hold.
const MAX_TERMS: usize = 12 << 20;
const MAX_STORE_BYTES: usize = 384 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Ended(End),
    /// A part of the program that has not started.
    Written(NodeId),
    /// A `wait` or an external choice, and the ticks that it has seen.
    Waiting(NodeId, u32),
    Sequence(Id, NodeId),
    /// The running source of the node's links.
    Links(Id, NodeId),
    /// The running body of the node's scope, with its closures.
    Scope(Id, Context, NodeId),
    /// A running handler of the node's scope, with that scope's closures.
    Within(Id, Context, NodeId),
    /// The node's flow, as a balanced tree of `Both` with a `Branch` at each leaf.
    Flow(Id, NodeId),
    Both(Id, Id, Progress),
    Branch(Id, Context),
}

/// How far some branches of a flow have come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Progress {
    pub running: bool,
    /// The greatest of their endings so far.
    pub end: End,
}

/// What a context begins with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Entry {
    /// `(Cn : β)`, by the node of the scope.
    Closure(NodeId, Context),
    /// `α ∥ α′`
    Parallel(Context, Context),
}

pub struct Terms {
    pub code: Rc<Code>,
    table: IndexSet<Term, FxBuildHasher>,
    /// Each as its first entry and the rest, with how many closures it holds.
    contexts: IndexMap<Option<(Entry, Context)>, u32, FxBuildHasher>,
    stores: Stores,
    largest_context: u32,
}

impl Terms {
    pub fn new(code: Code) -> Terms {
        let first = code
            .variables
            .values()
            .map(|it| if it.is_link { Value::Undetermined } else { Value::Integer(0) });
        Terms {
            table: [End::Completed, End::Terminated, End::Failed].into_iter().map(Term::Ended).collect(),
            contexts: [(None, 0)].into_iter().collect(),
            stores: Stores::new(first.collect()),
            largest_context: 0,
            code: Rc::new(code),
        }
    }

    pub fn get(&self, id: Id) -> Term {
        self.table[id as usize]
    }

    #[cfg_attr(site, optimize(speed))]
    pub fn intern(&mut self, term: Term) -> Id {
        self.table.insert_full(term).0 as Id
    }

    pub fn written(&mut self, node: NodeId) -> Id {
        self.intern(Term::Written(node))
    }

    pub fn bytes(&self) -> usize {
        48 * (self.table.len() + self.contexts.len()) + self.stores.bytes()
    }

    pub fn check_size(&self) -> Result<(), Limit> {
        let fits = self.largest_context as usize <= MAX_GROWTH + self.code.nodes.len()
            && self.table.len() + self.contexts.len() < MAX_TERMS
            && self.stores.bytes() < MAX_STORE_BYTES;
        if fits { Ok(()) } else { Err(Limit::Size) }
    }

    /// The term with its top operator laid open, where that takes no step.
    pub fn open(&mut self, id: Id) -> Term {
        let Term::Written(node) = self.get(id) else { return self.get(id) };
        match &self.code.clone()[node].form {
            Form::Sequence(first, rest) => Term::Sequence(self.written(*first), *rest),
            Form::Links(source, _) => Term::Links(self.written(*source), node),
            Form::Scope { body, .. } => Term::Scope(self.written(*body), EMPTY, node),
            Form::Flow(_, branches) => Term::Flow(self.branches(branches), node),
            _ => Term::Written(node),
        }
    }

    /// Whether the term is a flow that starts again, with links that are still set.
    pub fn must_forget_links(&self, id: Id, store: Store) -> bool {
        let Term::Written(node) = self.get(id) else { return false };
        let Form::Flow(links, _) = &self.code[node].form else { return false };
        links.iter().any(|link| self.read(store, link) != Value::Undetermined)
    }

    fn branches(&mut self, branches: &[NodeId]) -> Id {
        if branches.len() < 2 {
            let only = branches.first().map_or(DONE, |&only| self.written(only));
            return self.intern(Term::Branch(only, EMPTY));
        }
        let (left, right) = branches.split_at(branches.len() / 2);
        let (left, right) = (self.branches(left), self.branches(right));
        self.both(left, right)
    }

    #[cfg_attr(site, optimize(speed))]
    pub fn both(&mut self, left: Id, right: Id) -> Id {
        let (one, other) = (self.progress(left), self.progress(right));
        self.intern(Term::Both(
            left,
            right,
            Progress { running: one.running || other.running, end: one.end.max(other.end) },
        ))
    }

    #[cfg_attr(site, optimize(speed))]
    pub fn progress(&self, branches: Id) -> Progress {
        match self.get(branches) {
            Term::Both(_, _, progress) => progress,
            Term::Branch(branch, _) => self.progress(branch),
            Term::Ended(end) => Progress { running: false, end },
            _ => Progress { running: true, end: End::Completed },
        }
    }

    /// The paper's α for a running term: `context`, behind what the branches of its flows have installed.
    pub fn installed(&mut self, id: Id, context: Context) -> Context {
        match self.get(id) {
            Term::Sequence(inner, _) | Term::Links(inner, _) | Term::Flow(inner, _) => {
                self.installed(inner, context)
            }
            Term::Branch(branch, own) => self.installed(branch, own),
            Term::Both(left, right, _) => {
                let (left, right) = (self.installed(left, EMPTY), self.installed(right, EMPTY));
                self.beside(left, right, context)
            }
            _ => context,
        }
    }

    pub fn push(&mut self, entry: Entry, rest: Context) -> Context {
        let size = |context: Context| self.contexts[context as usize];
        let size = size(rest).saturating_add(match entry {
            Entry::Closure(_, inner) => size(inner).saturating_add(1),
            Entry::Parallel(left, right) => size(left).saturating_add(size(right)),
        });
        self.largest_context = self.largest_context.max(size);
        self.contexts.insert_full(Some((entry, rest)), size).0 as Context
    }

    /// `(left ∥ right) · rest`, where an empty side is left out.
    pub fn beside(&mut self, left: Context, right: Context, rest: Context) -> Context {
        match (left, right) {
            (EMPTY, only) | (only, EMPTY) if rest == EMPTY => only,
            (EMPTY, only) | (only, EMPTY) => {
                let entries: Vec<_> = self.entries(only).collect();
                entries.into_iter().rfold(rest, |rest, entry| self.push(entry, rest))
            }
            _ => self.push(Entry::Parallel(left, right), rest),
        }
    }

    pub fn entries(&self, context: Context) -> impl Iterator<Item = Entry> {
        let first = |context: Context| self.contexts.keys()[context as usize];
        std::iter::successors(first(context), move |&(_, rest)| first(rest)).map(|(entry, _)| entry)
    }

    /// The closures in the order in which the paper's `gp` and `ge` search them.
    pub fn closures(&self, context: Context) -> impl Iterator<Item = (NodeId, Context)> {
        let mut pending = vec![context];
        std::iter::from_fn(move || {
            loop {
                match self.contexts.keys()[pending.pop()? as usize] {
                    Some((Entry::Closure(scope, inner), rest)) => {
                        pending.push(rest);
                        return Some((scope, inner));
                    }
                    Some((Entry::Parallel(left, right), rest)) => pending.extend([rest, right, left]),
                    None => {}
                }
            }
        })
    }

    /// The context without the closures that a later one of the same name hides from every `undo`.
    pub fn without_hidden(&mut self, context: Context) -> Context {
        let mut seen = FxHashSet::default();
        let visible: Vec<_> =
            self.closures(context).filter(|&(scope, _)| seen.insert(self.code.scope_name(scope))).collect();
        visible.into_iter().rfold(EMPTY, |rest, (scope, inner)| self.push(Entry::Closure(scope, inner), rest))
    }

    /// The context without the closures that no `undo` in the term names. A long one is left as it is.
    pub fn wanted_by(&mut self, term: Id, context: Context) -> Context {
        if context == EMPTY || self.contexts[context as usize] > Scopes::BITS {
            return context;
        }
        let wanted = self.undoes(term);
        let is_wanted = |&(scope, _): &(NodeId, Context)| {
            self.code.scope_name(scope).is_some_and(|name| self.code.scopes_named(name) & wanted != 0)
        };
        let kept: Vec<_> = self.closures(context).filter(is_wanted).collect();
        kept.into_iter().rfold(EMPTY, |rest, (scope, inner)| self.push(Entry::Closure(scope, inner), rest))
    }

    fn undoes(&self, id: Id) -> Scopes {
        match self.get(id) {
            Term::Ended(_) | Term::Scope(..) | Term::Within(..) => 0,
            Term::Written(node) | Term::Waiting(node, _) => self.code[node].undoes,
            Term::Sequence(first, rest) => self.undoes(first) | self.code[rest].undoes,
            Term::Links(inner, _) | Term::Flow(inner, _) | Term::Branch(inner, _) => self.undoes(inner),
            Term::Both(left, right, _) => self.undoes(left) | self.undoes(right),
        }
    }

    pub fn values(&self, store: Store) -> impl Iterator<Item = Value> {
        self.stores.values(store)
    }

    pub fn read(&self, store: Store, name: &Name) -> Value {
        self.code.variables.get_index_of(name).map_or(Value::Integer(0), |slot| self.stores.get(store, slot))
    }

    pub fn evaluate(&self, expression: &Expression, store: Store) -> Result<Value, Undefined> {
        expression.value(&|name| self.read(store, name))
    }

    /// `σ[x ↦ v]`. A name that the program does not use is passed over.
    pub fn write<'a>(
        &mut self,
        store: Store,
        settings: impl IntoIterator<Item = (&'a Name, Value)>,
    ) -> Store {
        settings.into_iter().fold(store, |store, (name, value)| {
            let Some((slot, _, variable)) = self.code.variables.get_full(name) else { return store };
            self.stores.set(
                store,
                slot,
                value.truth().filter(|_| variable.is_link).map_or(value, Value::Boolean),
            )
        })
    }
}
