//! Where each event stands among the parallel branches of a program, and what is left for a branch to do.

use super::terms::{INTERLEAVED, Id, Term, Terms};
use crate::ccsp::code::Form;
use crate::ccsp::syntax::Terminal;
use crate::model::{Concurrency, Leg, Phase, Place, Precedence, Rank, distinct};
use crate::text::MAX_DEPTH;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Definitions are read once for each call. A program that takes this many times its size is not looked into.
const MAX_READINGS: usize = 64;

/// What a term is made of, with its calls unfolded and its indexed choices written out.
enum Shape {
    Event(String),
    Throw,
    Call(Id),
    /// Parts that never run side by side, or that may be synchronised.
    Parts(Vec<Id>),
    Parallel(Vec<Id>),
    Pair {
        forward: Id,
        back: Id,
    },
    Kept {
        running: Id,
        back: Id,
    },
    Handle {
        body: Id,
        handler: Id,
    },
    Block(Id),
}

fn shape(terms: &mut Terms, term: Id) -> Shape {
    match terms.open(term) {
        Term::Ended(Terminal::Throw) => Shape::Throw,
        Term::Ended(_) => Shape::Parts(Vec::new()),
        Term::Call(definition, env) => Shape::Call(terms.unfold(definition, env)),
        Term::Parallel(_, INTERLEAVED, _) => Shape::Parallel(branches(terms, term)),
        Term::Sequence(one, other) | Term::Choice(one, other) | Term::Parallel(one, _, other) => {
            Shape::Parts(vec![one, other])
        }
        Term::Pair(forward, back, _) => Shape::Pair { forward, back },
        Term::Kept(running, back) => Shape::Kept { running, back },
        Term::Handle(body, handler) => Shape::Handle { body, handler },
        Term::Block(body) => Shape::Block(body),
        Term::Written(node, env) => match &terms.code.clone()[node].form {
            Form::Event(channel, fields) => Shape::Event(terms.event(channel, fields, env)),
            Form::Each { variable, over, body, .. } => {
                Shape::Parts(terms.instances(variable, over, *body, env))
            }
            Form::Basic(Terminal::Throw) => Shape::Throw,
            _ => Shape::Parts(Vec::new()),
        },
    }
}

/// The operands of `P ∥ Q ∥ …`, however it is bracketed.
pub fn branches(terms: &mut Terms, parallel: Id) -> Vec<Id> {
    let mut found = Vec::new();
    let mut pending = vec![parallel];
    while let Some(term) = pending.pop() {
        match terms.open(term) {
            Term::Parallel(left, INTERLEAVED, right) => pending.extend([right, left]),
            _ => found.push(term),
        }
    }
    found
}

pub fn concurrency(terms: &mut Terms, main: Id) -> Concurrency {
    let fuel = MAX_READINGS * terms.code.nodes.len();
    let mut reader = Reader { terms, found: Concurrency::default(), calls: FxHashMap::default(), fuel };
    reader.read(main, &Place::default(), 0, 0).map(|()| reader.found).unwrap_or_default()
}

struct Reader<'a> {
    terms: &'a mut Terms,
    found: Concurrency,
    /// The calls that are being read.
    calls: FxHashMap<Id, Call>,
    fuel: usize,
}

struct Call {
    place: Place,
    block: usize,
    is_recursive: bool,
}

impl Reader<'_> {
    /// `block` is the number of the legs that lie outside the nearest block.
    fn read(&mut self, mut term: Id, place: &Place, block: usize, depth: usize) -> Option<()> {
        let depth = (depth < MAX_DEPTH).then_some(depth + 1)?;
        while let Term::Sequence(first, rest) | Term::Choice(first, rest) = self.terms.open(term) {
            self.read(first, place, block, depth)?;
            term = rest;
        }
        self.fuel = self.fuel.checked_sub(1)?;
        match shape(self.terms, term) {
            Shape::Event(event) => self.found.add_event(event, place),
            Shape::Throw => {}
            Shape::Call(body) => self.call(body, place, block, depth)?,
            Shape::Parts(parts) => {
                parts.into_iter().try_for_each(|part| self.read(part, place, block, depth))?
            }
            Shape::Parallel(branches) => {
                let fork = self.found.add_fork();
                for (branch, index) in branches.into_iter().zip(0..) {
                    self.read(branch, &place.enter(fork, index), block, depth)?;
                }
            }
            Shape::Pair { forward, back } | Shape::Kept { running: forward, back } => {
                self.read(forward, place, block, depth)?;
                // The compensation of `PP ∥ QQ` is the two compensations in parallel.
                let turned = |at: usize, leg: Leg| match leg.phase {
                    _ if at < block => leg.phase,
                    Phase::Forward => Phase::Backward,
                    Phase::Backward | Phase::Tied => Phase::Tied,
                };
                self.read(back, &place.rephased(turned), block, depth)?;
            }
            Shape::Handle { body, handler } => {
                self.read(body, place, block, depth)?;
                self.read(handler, place, block, depth)?;
            }
            Shape::Block(body) => self.read(body, place, place.depth(), depth)?,
        }
        Some(())
    }

    /// One round of a recursion follows another, so nothing commutes across a parallel inside it.
    fn call(&mut self, body: Id, place: &Place, block: usize, depth: usize) -> Option<()> {
        if let Some(call) = self.calls.get_mut(&body) {
            call.is_recursive = true;
            // A round that starts in a compensation or a new block would run its events at other times than the first.
            return (place.starts_with(&call.place) && block.min(call.place.depth()) == call.block)
                .then_some(());
        }
        let first = self.found.next_fork();
        self.calls.insert(body, Call { place: place.clone(), block, is_recursive: false });
        self.read(body, place, block, depth)?;
        if self.calls.remove(&body).is_some_and(|call| call.is_recursive) {
            self.found.dissolve(first..self.found.next_fork());
        }
        Some(())
    }
}

/// What a term may do before it ends.
pub struct Prospect {
    pub events: Vec<Rank>,
    pub may_throw: bool,
}

#[derive(Default)]
pub struct Prospects {
    /// By term, and by whether its compensations count. None while it is being worked out.
    known: FxHashMap<(Id, bool), Option<Rc<Prospect>>>,
    depth: usize,
}

impl Prospects {
    pub fn of(&mut self, terms: &mut Terms, order: &Precedence, term: Id) -> Rc<Prospect> {
        self.with(terms, order, term, false)
    }

    fn with(&mut self, terms: &mut Terms, order: &Precedence, term: Id, compensated: bool) -> Rc<Prospect> {
        match self.known.get(&(term, compensated)) {
            Some(Some(known)) => return known.clone(),
            None if self.depth < MAX_DEPTH => self.known.insert((term, compensated), None),
            _ => return Rc::new(Prospect { events: vec![Rank::OTHER], may_throw: true }),
        };
        self.depth += 1;
        let found = Rc::new(self.gather(terms, order, term, compensated));
        self.depth -= 1;
        self.known.insert((term, compensated), Some(found.clone()));
        found
    }

    /// With `compensated`, the events are those of both directions, and only a compensation's throw counts.
    fn gather(&mut self, terms: &mut Terms, order: &Precedence, term: Id, compensated: bool) -> Prospect {
        let mut events = Vec::new();
        let mut may_throw = false;
        let mut seen = FxHashSet::default();
        // Each with whether its throw counts.
        let mut pending = vec![(term, !compensated)];
        while let Some((term, counts)) = pending.pop() {
            if !seen.insert((term, counts)) {
                continue;
            }
            match shape(terms, term) {
                Shape::Event(event) => events.push(order.rank(&event)),
                Shape::Throw => may_throw |= counts,
                Shape::Call(body) => pending.push((body, counts)),
                Shape::Parts(parts) | Shape::Parallel(parts) => {
                    pending.extend(parts.into_iter().map(|part| (part, counts)));
                }
                Shape::Pair { forward, back } | Shape::Kept { running: forward, back } => {
                    pending.push((forward, counts));
                    pending.extend(compensated.then_some((back, true)));
                }
                Shape::Handle { body, handler } => {
                    let tried = self.of(terms, order, body);
                    events.extend(&tried.events);
                    pending.extend(tried.may_throw.then_some((handler, counts)));
                }
                Shape::Block(body) => {
                    let fails = self.of(terms, order, body).may_throw;
                    let whole = self.with(terms, order, body, fails);
                    events.extend(&whole.events);
                    may_throw |= counts && whole.may_throw;
                }
            }
        }
        Prospect { events: distinct(events), may_throw }
    }
}
