//! Derivation trees for moves, and the picture of the compensations gathered so far.

use super::moves::{Action, Engine, Move, Part, Proof};
use super::rules::{CHOICE, EVENT, PAR, TELLING};
use super::show::{Shown, origin};
use super::terms::{DONE, Id, Term};
use crate::ccsp::print;
use crate::model::{Arrange, Derivation, Explanation, Item, transition};
use crate::text::{Doc, Symbol};

/// How much of a term one line of a derivation or a picture shows.
const GLANCE: usize = 24;
/// The most rules in one derivation, and the most items in one picture.
const MAX_PARTS: usize = 200;

impl Engine {
    fn glance(&mut self, id: Id) -> Doc {
        print::process(&Shown::new(&mut self.terms, &[], GLANCE).term((id, None)))
    }

    fn action(&self, action: Action) -> Doc {
        const TERMINALS: &[Symbol] =
            &[Symbol::new("ok", "✓", "\\checkmark"), Symbol::new("?", "?", "?"), Symbol::new("!", "!", "!")];
        match action {
            Action::Event(label) => Doc::text(self.alphabet.name(label)),
            Action::End(terminal) => Doc::from(&TERMINALS[terminal as usize]),
        }
    }

    pub fn explanation(&mut self, step: Move, proofs: &[Proof]) -> Explanation {
        let (mut used, mut pending) = (Vec::new(), vec![step.why]);
        while let Some(why) = pending.pop().filter(|_| used.len() < 50 * MAX_PARTS) {
            used.push(&proofs[why as usize]);
            pending.extend(proofs[why as usize].premises.iter().map(|premise| premise.1));
        }
        let rule = TELLING.into_iter().find(|&rule| used.iter().any(|proof| proof.rule == rule));
        let mut axioms: Vec<_> = used.iter().filter(|proof| proof.premises.is_empty()).collect();
        axioms.arrange_by(|proof| (proof.rule != &EVENT, proof.action != step.action));
        let subject = match step.action {
            Action::Event(label) => self.alphabet.name(label),
            Action::End(terminal) => super::ending(terminal).name(),
        };
        Explanation {
            rule: rule.or(axioms.first().map(|proof| proof.rule)).unwrap_or(used[0].rule),
            subject: subject.to_owned(),
            origins: axioms.iter().filter_map(|proof| origin(&self.terms, proof.term)).collect(),
            derivation: self.derivation(used[0], proofs, &mut { MAX_PARTS }),
        }
    }

    fn derivation(&mut self, proof: &Proof, proofs: &[Proof], budget: &mut usize) -> Derivation {
        let ends_in_nothing = matches!(proof.action, Action::End(_)) && proof.target == DONE;
        let target = if ends_in_nothing { Doc::from("0") } else { self.glance(proof.target) };
        let mut premises = Vec::new();
        for &(_, why) in &proof.premises {
            let mut premise = &proofs[why as usize];
            // `a [] b [] c` and `a || b || c` read as one operator, so they get one line.
            while premise.rule == proof.rule && [&CHOICE, &PAR].contains(&proof.rule) {
                premise = &proofs[premise.premises[0].1 as usize];
            }
            if *budget > 0 {
                *budget -= 1;
                premises.push(self.derivation(premise, proofs, budget));
            }
        }
        let conclusion = transition(self.glance(proof.term), self.action(proof.action), target);
        Derivation { rule: proof.rule, conclusion, letters: self.letters(proof, proofs), premises }
    }

    fn letters(&mut self, proof: &Proof, proofs: &[Proof]) -> Vec<(&'static str, Doc)> {
        let mirrored = proof.premises.first().is_some_and(|premise| premise.0 == Part::Right);
        let terms = match self.terms.open(proof.term) {
            Term::Choice(left, right) | Term::Parallel(left, _, right) if mirrored => {
                vec![("P", right), ("Q", left)]
            }
            Term::Pair(left, right, _)
            | Term::Sequence(left, right)
            | Term::Handle(left, right)
            | Term::Choice(left, right)
            | Term::Parallel(left, _, right)
            | Term::Kept(left, right) => vec![("P", left), ("Q", right)],
            Term::Block(body) => vec![("P", body)],
            Term::Call(definition, env) => vec![("N", proof.term), ("P", self.terms.unfold(definition, env))],
            Term::Ended(_) | Term::Written(..) => Vec::new(),
        };
        let ended = proof.premises.iter().map(|premise| &proofs[premise.1 as usize]);
        let compensations = ["R", "S"]
            .into_iter()
            .zip(ended.filter(|it| matches!(it.action, Action::End(_))).map(|it| it.target));
        let is_used = |letter: &&str| {
            proof.rule.premises.iter().chain([&proof.rule.conclusion]).any(|line| line.contains(letter))
        };
        let mut letters: Vec<_> = terms
            .into_iter()
            .chain(compensations)
            .filter(|(letter, _)| is_used(letter))
            .map(|(letter, id)| (letter, self.glance(id)))
            .collect();
        let action =
            ["α", "a", "ω"].into_iter().find(|letter| proof.rule.conclusion.contains(&format!("—{letter}→")));
        letters.extend(action.map(|letter| (letter, self.action(proof.action))));
        letters
    }

    /// The compensations that the term holds, in the order in which they would run.
    pub fn gathered(&mut self, id: Id) -> Vec<Item> {
        self.gather(id, &mut { MAX_PARTS })
    }

    fn gather(&mut self, id: Id, budget: &mut usize) -> Vec<Item> {
        if *budget == 0 {
            return vec![Item::leaf("…")];
        }
        *budget -= 1;
        match self.terms.get(id) {
            Term::Sequence(running, _) | Term::Handle(running, _) | Term::Pair(running, ..) => {
                self.gather(running, budget)
            }
            Term::Block(body) => vec![Item::tree("transaction", self.gather(body, budget))],
            Term::Parallel(left, _, right) => {
                let branches = [self.gather(left, budget), self.gather(right, budget)];
                Item::in_parallel(branches.into_iter().filter(|branch| !branch.is_empty()).collect())
            }
            Term::Kept(running, back) => {
                let mut items = self.gather(running, budget);
                items.extend(self.compensations(back, budget));
                items
            }
            _ => Vec::new(),
        }
    }

    fn compensations(&mut self, id: Id, budget: &mut usize) -> Vec<Item> {
        let (mut items, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            if *budget == 0 {
                items.push(Item::leaf("…"));
                break;
            }
            *budget -= 1;
            match self.terms.get(id) {
                Term::Sequence(first, second) => pending.extend([second, first]),
                Term::Parallel(left, _, right) => items.extend(Item::in_parallel(vec![
                    self.compensations(left, budget),
                    self.compensations(right, budget),
                ])),
                _ => items.push(Item::leaf(self.glance(id).flat())),
            }
        }
        items
    }
}
