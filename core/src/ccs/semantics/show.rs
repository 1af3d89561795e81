//! States in the notation. A part that is the body of a definition is shown by its name.

use super::moves::{Engine, Move, Share};
use super::terms::{Act, Id, Term};
use crate::ccs::print::{self, Layout};
use crate::ccs::syntax::{Action, Channels, Name};
use crate::text::Role;
use rustc_hash::FxHashMap;

pub struct Shown<'a> {
    pub engine: &'a Engine,
    bodies: FxHashMap<Id, Layout>,
}

impl<'a> Shown<'a> {
    pub fn new(engine: &'a Engine) -> Self {
        Shown { engine, bodies: FxHashMap::default() }
    }

    /// The term by its name, if it has one.
    pub fn term(&mut self, id: Id) -> Layout {
        match self.engine.terms.name(id) {
            Some(number) => self.placed(id, print::call(&self.engine.terms.program.definitions[number].name)),
            None => self.body(id),
        }
    }

    /// The term with the operator at its top.
    pub fn body(&mut self, id: Id) -> Layout {
        if let Some(known) = self.bodies.get(&id) {
            return known.clone();
        }
        let children = self.children(id);
        let body = self.placed(id, self.operator(id, children));
        self.bodies.insert(id, body.clone());
        body
    }

    pub fn children(&mut self, id: Id) -> Vec<Layout> {
        self.engine.terms.get(id).children().iter().map(|&child| self.term(child)).collect()
    }

    fn placed(&self, id: Id, layout: Layout) -> Layout {
        match self.engine.terms.facts(id).origin {
            Some(span) => layout.role(Role::Origin(span)),
            None => layout,
        }
    }

    /// The term's operator on these operands.
    pub fn operator(&self, id: Id, mut operands: Vec<Layout>) -> Layout {
        let terms = &self.engine.terms;
        match terms.get(id) {
            Term::Nil | Term::Hole => print::nil(),
            Term::Prefix(action, _) => print::prefix(&terms.action(*action), operands.remove(0)),
            Term::Sum(_) => print::sum(operands),
            Term::Parallel(_) => print::parallel(operands),
            Term::Restriction(_, channels) => {
                print::restriction(operands.remove(0), &Channels::Listed(self.channels(channels)))
            }
            Term::Relabelling(_, function) => {
                print::relabelling(operands.remove(0), &self.function(function))
            }
            Term::Call(number) => print::call(&terms.program.definitions[*number].name),
        }
    }

    pub fn channels(&self, channels: &[Act]) -> Vec<Name> {
        channels.iter().map(|&channel| self.engine.terms.channel_name(channel).clone()).collect()
    }

    pub fn function(&self, function: &[(Act, Act)]) -> Vec<(Name, Action)> {
        let terms = &self.engine.terms;
        function.iter().map(|&(old, new)| (terms.channel_name(old).clone(), terms.action(new))).collect()
    }

    /// Like `body`, with the parts that take the move marked.
    pub fn marked(&mut self, id: Id, step: Move) -> Layout {
        let moving = self.engine.moving_children(id, step);
        if moving.is_empty() {
            return self.body(id).role(Role::Redex);
        }
        let mut operands = self.children(id);
        for (position, child, step) in moving {
            operands[position] = match self.engine.terms.name(child) {
                Some(_) => self.term(child).role(Role::Redex),
                None => self.marked(child, step),
            };
        }
        self.placed(id, self.operator(id, operands))
    }
}

impl Engine {
    /// The operands that have a share in a move of the term: each one's position, its number, and its own move.
    /// That move still has the action of the whole.
    pub fn moving_children(&self, id: Id, step: Move) -> Vec<(usize, Id, Move)> {
        let term = self.terms.get(id);
        if !term.is_static() {
            let summand = self.offers(id)[step.first.offer as usize].summand;
            return Vec::from_iter(summand.map(|(position, own)| (position, term.children()[position], own)));
        }
        let mut moving = Vec::new();
        let mut start = 0;
        for (position, &child) in term.children().iter().enumerate() {
            let slots = start..start + self.terms.facts(child).width as u32;
            let inside = step.shares().filter(|share| slots.contains(&share.slot));
            let mut shares = inside.map(|share| Share { slot: share.slot - slots.start, ..share });
            if let Some(first) = shares.next() {
                moving.push((position, child, Move { first, second: shares.next(), ..step }));
            }
            start = slots.end;
        }
        moving
    }
}
