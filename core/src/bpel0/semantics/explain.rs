//! Derivation trees for moves, and the picture of the variables and the closures.

use super::moves::{Configuration, Engine, Move, Proof};
use super::rules::{CATCH, FLOW, FLOW_TICK, FORCED, IDLE};
use super::show::{Shown, origin};
use super::terms::{Context, Entry, Id, Term};
use crate::bpel0::code::Form;
use crate::bpel0::print;
use crate::model::{Arrange, Derivation, Explanation, Item, Label, Picture, transition};
use crate::text::{Doc, Symbol};

/// How much of a term one line of a derivation or a picture shows.
const GLANCE: usize = 20;
/// The most rules in one derivation, and the most items in one picture.
const MAX_PARTS: usize = 200;

impl Engine {
    pub fn glance(&mut self, id: Id) -> Doc {
        print::activity(&Shown::new(&mut self.terms, &[], GLANCE).term(id, None))
    }

    fn action(&self, label: Label) -> Doc {
        const SILENT: Symbol = Symbol::new("tau", "τ", "\\tau");
        const TICK: Symbol = Symbol::new("tick", "√", "\\surd");
        match label {
            Label::SILENT => Doc::from(&SILENT),
            Label::TICK => Doc::from(&TICK),
            event => Doc::text(self.alphabet.name(event)),
        }
    }

    pub fn explanation(&mut self, step: Move, proofs: &[Proof]) -> Explanation {
        let (mut used, mut pending) = (Vec::new(), vec![step.why]);
        while let Some(why) = pending.pop() {
            used.push(&proofs[why as usize]);
            pending.extend(proofs[why as usize].premises.iter().rev().map(|premise| premise.1));
        }
        let mut axioms: Vec<_> = used.iter().filter(|proof| proof.premises.is_empty()).collect();
        axioms.arrange_by(|proof| proof.rule == &IDLE);
        let main = axioms.first().map_or(used[0], |proof| proof);
        let telling = used
            .iter()
            .find(|proof| proof.rule == &FORCED || (proof.rule == &CATCH && !step.label.is_event()));
        let subject = match self.terms.open(main.from.term) {
            _ if step.label != Label::SILENT => self.alphabet.name(step.label).to_owned(),
            Term::Scope(_, _, node) => {
                self.terms.code.scope_name(node).map_or("the process", |name| name).to_owned()
            }
            _ => print::activity(&Shown::new(&mut self.terms, &[], 3).term(main.from.term, None)).flat(),
        };
        Explanation {
            rule: telling.map_or(main.rule, |proof| proof.rule),
            subject,
            origins: axioms.iter().filter_map(|proof| self.first_origin(proof.from.term)).collect(),
            derivation: self.derivation(used[0], proofs, &mut { MAX_PARTS }),
        }
    }

    /// `ε ; B` was written nowhere, so it stands for the start of B.
    fn first_origin(&mut self, id: Id) -> Option<crate::text::Span> {
        let Term::Sequence(_, rest) = self.terms.get(id) else { return origin(&self.terms, id) };
        let code = &self.terms.code;
        code[if let Form::Sequence(next, _) = code[rest].form { next } else { rest }].span
    }

    fn derivation(&mut self, proof: &Proof, proofs: &[Proof], budget: &mut usize) -> Derivation {
        let (mut premises, mut pending) = (Vec::new(), Vec::from_iter(proof.premises.iter().rev()));
        let mut rule = proof.rule;
        while let Some(&(_, why)) = pending.pop().filter(|_| *budget > 0) {
            let premise = &proofs[why as usize];
            // A flow of many branches is one operator, so its halves get no lines of their own.
            if let Term::Both(..) = self.terms.get(premise.from.term) {
                pending.extend(premise.premises.iter().rev());
                rule = if rule == &FLOW && proof.label == Label::TICK { &FLOW_TICK } else { rule };
            } else {
                *budget -= 1;
                premises.push(self.derivation(premise, proofs, budget));
            }
        }
        let conclusion =
            transition(self.glance(proof.from.term), self.action(proof.label), self.glance(proof.to.term));
        Derivation { rule, conclusion, letters: self.letters(proof, proofs), premises }
    }

    fn letters(&mut self, proof: &Proof, proofs: &[Proof]) -> Vec<(&'static str, Doc)> {
        let code = self.terms.code.clone();
        let mut moving = proof.premises.first().map(|premise| &proofs[premise.1 as usize]);
        while let Some(half) = moving.filter(|it| matches!(self.terms.get(it.from.term), Term::Both(..))) {
            moving = half.premises.first().map(|premise| &proofs[premise.1 as usize]);
        }
        let (mut letters, mut nodes) = (Vec::new(), Vec::new());
        match self.terms.open(proof.from.term) {
            Term::Sequence(_, rest) => nodes.push(("B", rest)),
            Term::Written(node) | Term::Waiting(node, _) | Term::Scope(_, _, node) => {
                match &code[node].form {
                    Form::Conditional(then, condition, otherwise) => {
                        nodes.extend([("A", *then), ("B", *otherwise)]);
                        letters.push(("b", condition.print()));
                    }
                    Form::Join(condition, body) | Form::Loop(condition, body) => {
                        nodes.push(("A", *body));
                        letters.push(("b", condition.print()));
                    }
                    Form::Scope { compensation, fault, .. } => {
                        nodes.extend(
                            compensation.iter().map(|(_, handler)| ("C", *handler)).chain([("F", *fault)]),
                        );
                        letters.extend(compensation.iter().map(|(name, _)| ("n", Doc::text(&**name))));
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        let letter = if proof.rule.conclusion.starts_with('g') { "g" } else { "A" };
        letters.extend(moving.map(|premise| (letter, self.glance(premise.from.term))));
        for (letter, node) in nodes {
            let id = self.terms.written(node);
            letters.push((letter, self.glance(id)));
        }
        let (before, after) = (self.terms.values(proof.from.store), self.terms.values(proof.to.store));
        let changed = code.variables.keys().zip(before.zip(after)).filter(|(_, (old, new))| old != new);
        let changes: Vec<_> = changed.map(|(name, (_, new))| format!("{name} = {new}")).collect();
        letters.extend(
            (!changes.is_empty() && proof.rule.conclusion.contains('σ'))
                .then(|| ("σ′", Doc::text(changes.join(", ")))),
        );
        letters
    }

    pub fn picture(&mut self, at: Configuration) -> Picture {
        let code = self.terms.code.clone();
        let values = |links: bool| {
            let values = code
                .variables
                .iter()
                .zip(self.terms.values(at.store))
                .filter(|((_, it), _)| it.is_link == links);
            values.take(MAX_PARTS).map(|((name, _), value)| Item::leaf(format!("{name} = {value}"))).collect()
        };
        let mut trees = vec![Item::tree("Variables", values(false)), Item::tree("Links", values(true))];
        trees.retain(|tree| !tree.children.is_empty());
        trees.push(Item::tree(
            "Closures, latest first",
            self.gathered(at.term, at.context, &mut { MAX_PARTS }),
        ));
        Picture::Trees(trees)
    }

    /// The closures of a running term, inside the scopes and handlers that hold them.
    fn gathered(&mut self, id: Id, context: Context, budget: &mut usize) -> Vec<Item> {
        let mut items = Vec::new();
        let mut pending = vec![id];
        while let Some(id) = pending.pop().filter(|_| *budget > 0) {
            match self.terms.get(id) {
                Term::Sequence(inner, _)
                | Term::Links(inner, _)
                | Term::Flow(inner, _)
                | Term::Branch(inner, _) => pending.push(inner),
                Term::Both(left, right, _) => pending.extend([right, left]),
                term @ (Term::Scope(inner, own, node) | Term::Within(inner, own, node)) => {
                    *budget -= 1;
                    let name = self.terms.code.scope_name(node).map_or("the process", |name| name);
                    let place = if matches!(term, Term::Scope(..)) { "in" } else { "in a handler of" };
                    items.push(Item::tree(format!("{place} {name}"), self.gathered(inner, own, budget)));
                }
                _ => {}
            }
        }
        let context = self.terms.installed(id, context);
        items.extend(self.closures(context, budget));
        items
    }

    fn closures(&mut self, context: Context, budget: &mut usize) -> Vec<Item> {
        let (code, mut items) = (self.terms.code.clone(), Vec::new());
        for entry in self.terms.entries(context).take(*budget + 1).collect::<Vec<_>>() {
            if *budget == 0 {
                items.push(Item::leaf("…"));
                break;
            }
            *budget -= 1;
            items.extend(match entry {
                Entry::Closure(scope, saved) => code.compensation(scope).map(|(name, handler)| {
                    let handler = self.terms.written(*handler);
                    Item::tree(
                        format!("{name}: {}", self.glance(handler).flat()),
                        self.closures(saved, budget),
                    )
                }),
                Entry::Parallel(left, right) => {
                    Item::in_parallel(vec![self.closures(left, budget), self.closures(right, budget)]).pop()
                }
            });
        }
        items
    }
}
