//! From a term back to syntax, with the parts that take a step marked.

use super::moves::Proof;
use super::rules::{FORCED, IDLE};
use super::terms::{Id, Term, Terms};
use crate::bpel0::code::{Form, NodeId};
use crate::bpel0::syntax::Activity;
use crate::text::{MAX_DEPTH, Span};

pub struct Shown<'a> {
    terms: &'a mut Terms,
    proofs: &'a [Proof],
    /// How many more operators and operands are worth showing.
    budget: usize,
    depth: usize,
}

/// The proof of the move that a term makes in the marked step.
type Why = Option<u32>;

pub fn origin(terms: &Terms, id: Id) -> Option<Span> {
    match terms.get(id) {
        Term::Written(node)
        | Term::Waiting(node, _)
        | Term::Links(_, node)
        | Term::Scope(_, _, node)
        | Term::Flow(_, node) => terms.code[node].span,
        _ => None,
    }
}

impl<'a> Shown<'a> {
    pub fn new(terms: &'a mut Terms, proofs: &'a [Proof], budget: usize) -> Self {
        Shown { terms, proofs, budget, depth: 0 }
    }

    pub fn term(&mut self, id: Id, why: Why) -> Activity {
        if self.budget == 0 || self.depth == MAX_DEPTH / 2 {
            return Activity::Elided;
        }
        self.budget -= 1;
        self.depth += 1;
        let mut shown = self.operator(id, why);
        self.depth -= 1;
        if let Some(span) = origin(self.terms, id) {
            shown = shown.at(span);
        }
        let is_redex =
            |proof: &Proof| proof.rule == &FORCED || (proof.premises.is_empty() && proof.rule != &IDLE);
        if why.is_some_and(|why| is_redex(&self.proofs[why as usize])) {
            Activity::Redex(shown.into())
        } else {
            shown
        }
    }

    fn part(&self, why: Why, position: usize) -> Why {
        self.proofs[why? as usize]
            .premises
            .iter()
            .find(|premise| premise.0 == position)
            .map(|premise| premise.1)
    }

    fn running(&mut self, id: Id, why: Why) -> Box<Activity> {
        self.term(id, self.part(why, 0)).into()
    }

    fn node(&mut self, node: NodeId, why: Why) -> Activity {
        let id = self.terms.written(node);
        self.term(id, why)
    }

    fn operator(&mut self, id: Id, why: Why) -> Activity {
        let code = self.terms.code.clone();
        match self.terms.open(id) {
            Term::Ended(end) => Activity::Ended(end),
            Term::Written(node) => self.written(node, 0, why),
            Term::Waiting(node, ticks) => self.written(node, ticks, why),
            Term::Sequence(first, rest) => self.sequence(first, rest, why),
            Term::Within(handler, _, node) => {
                Activity::Within(code.scope_name(node).cloned(), self.running(handler, why))
            }
            Term::Both(..) | Term::Branch(..) => Activity::Flow(Vec::new(), self.branches(id, why)),
            Term::Links(inner, node) | Term::Scope(inner, _, node) | Term::Flow(inner, node) => {
                match &code[node].form {
                    Form::Links(_, settings) => Activity::Links(self.running(inner, why), settings.clone()),
                    Form::Flow(links, _) => {
                        Activity::Flow(links.clone(), self.branches(inner, self.part(why, 0)))
                    }
                    Form::Scope { compensation, fault, .. } => Activity::Scope {
                        body: self.running(inner, why),
                        compensation: compensation
                            .as_ref()
                            .map(|(name, handler)| (name.clone(), self.node(*handler, None).into())),
                        fault: self.node(*fault, None).into(),
                    },
                    _ => Activity::Elided,
                }
            }
        }
    }

    fn sequence(&mut self, first: Id, mut rest: NodeId, why: Why) -> Activity {
        let (code, mut steps) = (self.terms.code.clone(), vec![*self.running(first, why)]);
        while let (Form::Sequence(next, later), None, 1..) = (&code[rest].form, code[rest].span, self.budget)
        {
            steps.push(self.node(*next, None));
            rest = *later;
        }
        steps.push(self.node(rest, None));
        Activity::Sequence(steps)
    }

    fn branches(&mut self, tree: Id, why: Why) -> Vec<Activity> {
        let (mut branches, mut pending) = (Vec::new(), vec![(tree, why)]);
        while let Some((tree, why)) = pending.pop().filter(|_| branches.last() != Some(&Activity::Elided)) {
            match self.terms.get(tree) {
                Term::Both(left, right, _) => {
                    pending.extend([(right, self.part(why, 1)), (left, self.part(why, 0))])
                }
                Term::Branch(branch, _) => branches.push(self.term(branch, why)),
                _ => {}
            }
        }
        branches
    }

    fn written(&mut self, node: NodeId, ticks: u32, why: Why) -> Activity {
        let (code, room) = (self.terms.code.clone(), self.budget + 1);
        match &code[node].form {
            Form::Basic(Activity::Wait(time)) => Activity::Wait(time.saturating_sub(ticks)),
            Form::Basic(basic) => basic.clone(),
            Form::Join(condition, body) => Activity::Join(condition.clone(), self.node(*body, None).into()),
            Form::Loop(condition, body) => Activity::Loop(condition.clone(), self.node(*body, None).into()),
            Form::Either(sides) => Activity::Either(
                sides
                    .iter()
                    .take(room)
                    .enumerate()
                    .map(|(index, &side)| self.node(side, self.part(why, index)))
                    .collect(),
            ),
            Form::Pick(branches) => {
                let branch = |(index, &(guard, then))| {
                    let guard = self.terms.intern(Term::Waiting(guard, ticks));
                    (self.term(guard, self.part(why, index)), self.node(then, None))
                };
                Activity::Pick(branches.iter().take(room).enumerate().map(branch).collect())
            }
            Form::Conditional(..) => {
                let (mut branches, mut rest) = (Vec::new(), node);
                while let Form::Conditional(then, condition, otherwise) = &code[rest].form
                    && code[rest].span == code[node].span
                    && branches.len() < room
                {
                    branches.push((self.node(*then, None), condition.clone()));
                    rest = *otherwise;
                }
                Activity::Conditional(branches, self.node(rest, None).into())
            }
            Form::Sequence(..) | Form::Links(..) | Form::Flow(..) | Form::Scope { .. } => Activity::Elided,
        }
    }
}
