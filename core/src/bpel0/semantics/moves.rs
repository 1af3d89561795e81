//! What a configuration can do: the search for moves, and the rules that pass on the move of a part.

use super::ordered::Half;
use super::rules::*;
use super::terms::{Context, DONE, EMPTY, Entry, FAILED, Id, Store, TERMINATED, Term, Terms};
use crate::bpel0::code::{Form, NodeId};
use crate::bpel0::syntax::{End, Program, Value};
use crate::model::{Alphabet, Label, Limit, Rule};
use crate::text::MAX_DEPTH;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The most moves of one term.
const MAX_MOVES: usize = 200_000;
/// The most lists of moves that are remembered at once.
const MAX_CACHED: usize = 1 << 17;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Configuration {
    pub term: Id,
    pub store: Store,
    pub context: Context,
}

/// Which moves are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wanted {
    /// Events and silent steps.
    Actions,
    Ticks,
    /// One silent step that excludes no other, commutes with all others, and is no round of a loop.
    Confluent,
}

/// What surrounds a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Around {
    pub wanted: Wanted,
    /// The closures from before the flows around it, which `undo` also sees.
    pub before: Context,
    /// It is in a flow, in a flow that may fail, and in one that forces it to terminate.
    pub in_flow: bool,
    pub at_risk: bool,
    pub forced: bool,
    /// Closures that no `undo` can reach may be dropped.
    pub tidy: bool,
    /// The flow that forces it is one of [`Engine::lenient`].
    pub lenient: bool,
    /// Only the moves at the end of [`Engine::route`] are wanted, and so much of that lies behind.
    pub route: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub label: Label,
    pub to: Configuration,
    /// Its place among the proofs, while those are recorded.
    pub why: u32,
}

pub struct Proof {
    pub rule: &'static Rule,
    pub from: Configuration,
    pub label: Label,
    pub to: Configuration,
    /// Each with the position of the part that it is about.
    pub premises: Vec<(usize, u32)>,
}

pub struct Engine {
    pub program: Rc<Program>,
    pub partner_faults: bool,
    pub terms: Terms,
    pub alphabet: Alphabet,
    pub limit: Option<Limit>,
    pub proofs: Option<Vec<Proof>>,
    /// The way to one branch through the running flows.
    pub route: Vec<Half>,
    /// The flows whose branches may go on after a failure, because a search has taken that failure early.
    pub lenient: FxHashSet<NodeId>,
    /// The flows in which no confluent step is looked for.
    pub vast: FxHashSet<NodeId>,
    /// The moves of halves of flows, which many states share.
    cache: FxHashMap<(Id, Store, Around), Vec<Move>>,
    pub cached_bytes: usize,
    depth: usize,
}

impl Configuration {
    pub fn with(self, term: Id) -> Configuration {
        Configuration { term, ..self }
    }
}

impl Around {
    pub fn nothing(wanted: Wanted, tidy: bool) -> Around {
        Around {
            wanted,
            before: EMPTY,
            in_flow: false,
            at_risk: false,
            forced: false,
            tidy,
            lenient: false,
            route: None,
        }
    }
}

impl Engine {
    pub fn new(program: Rc<Program>, terms: Terms, partner_faults: bool) -> Engine {
        let (alphabet, cache, route, lenient, vast) = Default::default();
        Engine {
            program,
            partner_faults,
            terms,
            alphabet,
            limit: None,
            proofs: None,
            route,
            lenient,
            vast,
            cache,
            cached_bytes: 0,
            depth: 0,
        }
    }

    #[cfg_attr(site, optimize(speed))]
    pub fn moves(&mut self, from: Configuration, around: Around) -> Vec<Move> {
        self.depth += 1;
        let mut moves = if self.depth > MAX_DEPTH + 100 { Vec::new() } else { self.apply(from, around) };
        if self.depth > MAX_DEPTH + 100 || moves.len() > MAX_MOVES {
            self.limit = Some(Limit::Size);
            moves.clear();
        }
        self.depth -= 1;
        moves
    }

    fn apply(&mut self, from: Configuration, around: Around) -> Vec<Move> {
        if let Some(again) = self.flow_again(from, around) {
            return again;
        }
        match self.terms.open(from.term) {
            Term::Ended(_) => self.idle(from, around),
            Term::Written(node) => self.written(from, node, 0, around),
            Term::Waiting(node, ticks) => self.written(from, node, ticks, around),
            Term::Sequence(first, rest) => self.sequence(from, first, rest, around),
            Term::Links(source, node) => self.source(from, source, node, around),
            Term::Scope(body, own, node) => self.scope(from, body, own, node, around),
            Term::Within(handler, own, node) => self.handler(from, handler, own, node, around),
            Term::Flow(branches, node) => self.flow(from, branches, node, around),
            Term::Both(left, right, _) => self.both(from, left, right, around),
            Term::Branch(branch, own) => self.branch(from, branch, own, around),
        }
    }

    #[cfg_attr(site, optimize(speed))]
    pub fn conclude(
        &mut self,
        rule: &'static Rule,
        from: Configuration,
        label: Label,
        to: Configuration,
        premises: &[(usize, u32)],
    ) -> Move {
        let why = self.proofs.as_mut().map_or(0, |proofs| {
            proofs.push(Proof { rule, from, label, to, premises: premises.to_vec() });
            proofs.len() as u32 - 1
        });
        Move { label, to, why }
    }

    /// The moves of a term's only running part, each carried over by the rule that `carry` chooses.
    fn through(
        &mut self,
        from: Configuration,
        part: Configuration,
        around: Around,
        carry: impl Fn(&mut Terms, Configuration) -> (&'static Rule, Configuration),
    ) -> Vec<Move> {
        let mut moves = self.moves(part, around);
        for step in &mut moves {
            let (rule, to) = carry(&mut self.terms, step.to);
            // A tick that changes nothing must not even lay the term open.
            *step = self.conclude(
                rule,
                from,
                step.label,
                if step.to == part { from } else { to },
                &[(0, step.why)],
            );
        }
        moves
    }

    fn sequence(&mut self, from: Configuration, first: Id, rest: NodeId, around: Around) -> Vec<Move> {
        if first == DONE {
            let rest = self.terms.written(rest);
            return vec![self.conclude(&SEQ_NEXT, from, Label::SILENT, from.with(rest), &[])];
        }
        self.through(from, from.with(first), around, |terms, to| match to.term {
            FAILED | TERMINATED => (&SEQ_STOP, to),
            first => (&SEQ, to.with(terms.intern(Term::Sequence(first, rest)))),
        })
    }

    fn source(&mut self, from: Configuration, source: Id, node: NodeId, around: Around) -> Vec<Move> {
        let Form::Links(_, settings) = &self.terms.code.clone()[node].form else { return Vec::new() };
        let mut moves = if source == DONE {
            self.assign(&SOURCE_END, from, settings)
        } else {
            self.through(from, from.with(source), around, |terms, to| match to.term {
                FAILED | TERMINATED => {
                    let store =
                        terms.write(to.store, settings.iter().map(|(link, _)| (link, Value::Boolean(false))));
                    (&SOURCE_FAIL, Configuration { store, ..to })
                }
                source => (&SOURCE, to.with(terms.intern(Term::Links(source, node)))),
            })
        };
        // Other branches can tell when a link is set.
        moves
            .retain(|step| !(around.wanted == Wanted::Confluent && around.in_flow && step.to.term <= FAILED));
        moves
    }

    fn scope(
        &mut self,
        from: Configuration,
        body: Id,
        own: Context,
        node: NodeId,
        around: Around,
    ) -> Vec<Move> {
        let Form::Scope { fault, .. } = self.terms.code[node].form else { return Vec::new() };
        if body == DONE {
            return vec![self.install(from, own, node, around)];
        }
        let inside = Configuration { term: body, context: own, ..from };
        self.through(from, inside, Around { before: EMPTY, ..around }, |terms, to| {
            let (rule, term) = match to.term {
                FAILED => (&CATCH, Term::Within(terms.written(fault), to.context, node)),
                TERMINATED => (&SCOPE_STOP, Term::Ended(End::Terminated)),
                body => (&SCOPE, Term::Scope(body, to.context, node)),
            };
            (rule, Configuration { term: terms.intern(term), store: to.store, ..from })
        })
    }

    fn install(&mut self, from: Configuration, own: Context, node: NodeId, around: Around) -> Move {
        let (rule, context) = match self.terms.code.scope_name(node) {
            None => (&PROCESS_END, from.context),
            Some(name) if around.tidy && !self.terms.code.undone.contains(name) => (&INSTALL, from.context),
            Some(_) => (&INSTALL, self.terms.push(Entry::Closure(node, own), from.context)),
        };
        self.conclude(rule, from, Label::SILENT, Configuration { term: DONE, context, ..from }, &[])
    }

    /// As printed, the enclosing context is lost once a handler starts. Here it comes back.
    fn handler(
        &mut self,
        from: Configuration,
        handler: Id,
        own: Context,
        node: NodeId,
        around: Around,
    ) -> Vec<Move> {
        let inside = Configuration { term: handler, context: own, ..from };
        self.through(from, inside, Around { before: EMPTY, ..around }, |terms, to| {
            let term = if to.term <= FAILED {
                to.term
            } else {
                // What the handler does not undo is lost with it.
                let own = if around.tidy { terms.wanted_by(to.term, to.context) } else { to.context };
                terms.intern(Term::Within(to.term, own, node))
            };
            (&HANDLER, Configuration { term, store: to.store, ..from })
        })
    }

    /// The paper has no flow in a loop, whose links must be undetermined in every round.
    fn flow_again(&mut self, from: Configuration, around: Around) -> Option<Vec<Move>> {
        let Term::Written(node) = self.terms.get(from.term) else { return None };
        let Form::Flow(links, _) = &self.terms.code.clone()[node].form else { return None };
        if around.wanted == Wanted::Confluent && around.in_flow && !links.is_empty() {
            return Some(Vec::new());
        }
        if !self.terms.must_forget_links(from.term, from.store) {
            return None;
        }
        let store = self.terms.write(from.store, links.iter().map(|link| (link, Value::Undetermined)));
        let started = self.terms.open(from.term);
        let to = Configuration { term: self.terms.intern(started), store, ..from };
        Some(vec![self.conclude(&FLOW_AGAIN, from, Label::SILENT, to, &[])])
    }

    fn flow(&mut self, from: Configuration, branches: Id, node: NodeId, around: Around) -> Vec<Move> {
        if around.wanted == Wanted::Confluent && self.vast.contains(&node) {
            return Vec::new();
        }
        let failing = self.terms.progress(branches).end == End::Failed;
        let around = Around {
            before: self.terms.beside(from.context, EMPTY, around.before),
            in_flow: true,
            at_risk: around.at_risk || self.terms.code[node].may_fail,
            forced: around.forced || (failing && self.program.forced_termination),
            lenient: if around.forced { around.lenient } else { self.lenient.contains(&node) },
            ..around
        };
        self.through(from, Configuration { term: branches, context: EMPTY, ..from }, around, |terms, to| {
            let progress = terms.progress(to.term);
            if progress.running {
                return (
                    &FLOW,
                    Configuration { term: terms.intern(Term::Flow(to.term, node)), store: to.store, ..from },
                );
            }
            let context = terms.installed(to.term, from.context);
            (&FLOW_END, Configuration { term: progress.end as Id, store: to.store, context })
        })
    }

    fn branch(&mut self, from: Configuration, branch: Id, own: Context, around: Around) -> Vec<Move> {
        let mut moves = self.moves(Configuration { term: branch, context: own, ..from }, around);
        // The end of a branch may be the failure of its flow, which other branches can tell.
        moves
            .retain(|step| !(around.wanted == Wanted::Confluent && around.at_risk && step.to.term <= FAILED));
        for step in &mut moves {
            let term = self.terms.intern(Term::Branch(step.to.term, step.to.context));
            step.to = Configuration { term, context: EMPTY, ..step.to };
        }
        moves
    }

    fn both(&mut self, from: Configuration, left: Id, right: Id, around: Around) -> Vec<Move> {
        if let Some(at) = around.route {
            return self.one_half(from, [left, right], at, around);
        }
        let mut moves = Vec::new();
        for one in self.half(from.with(left), around) {
            if around.wanted != Wanted::Ticks {
                let to = one.to.with(self.terms.both(one.to.term, right));
                moves.push(self.conclude(&FLOW, from, one.label, to, &[(0, one.why)]));
            } else if moves.len() <= MAX_MOVES {
                for other in self.half(one.to.with(right), around) {
                    let to = other.to.with(self.terms.both(one.to.term, other.to.term));
                    moves.push(self.conclude(
                        &FLOW_TICK,
                        from,
                        Label::TICK,
                        to,
                        &[(0, one.why), (1, other.why)],
                    ));
                }
            }
        }
        if around.wanted == Wanted::Actions || (around.wanted == Wanted::Confluent && moves.is_empty()) {
            for other in self.half(from.with(right), around) {
                let to = other.to.with(self.terms.both(left, other.to.term));
                moves.push(self.conclude(&FLOW, from, other.label, to, &[(1, other.why)]));
            }
        }
        moves
    }

    fn one_half(&mut self, from: Configuration, halves: [Id; 2], at: u32, around: Around) -> Vec<Move> {
        let half = self.route[at as usize] as usize;
        let route = (at as usize + 1 < self.route.len()).then_some(at + 1);
        let mut moves = self.moves(from.with(halves[half]), Around { route, ..around });
        for step in &mut moves {
            let mut after = halves;
            after[half] = step.to.term;
            step.to.term = self.terms.both(after[0], after[1]);
        }
        moves
    }

    #[cfg_attr(site, optimize(speed))]
    fn half(&mut self, from: Configuration, around: Around) -> Vec<Move> {
        let key = (from.term, from.store, around);
        if let Some(known) = self.cache.get(&key).filter(|_| self.proofs.is_none()) {
            return known.clone();
        }
        let moves = self.moves(from, around);
        if self.cache.len() == MAX_CACHED {
            self.cache.clear();
            self.cached_bytes = 0;
        }
        self.cached_bytes += 128 + size_of_val(&moves[..]);
        self.cache.insert(key, moves.clone());
        moves
    }
}
