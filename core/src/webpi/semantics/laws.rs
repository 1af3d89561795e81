//! Which laws of structural congruence bring a term that has just started into its normal form.

use crate::webpi::syntax::{Name, Process, Program, short};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// In the order in which they act.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Law {
    /// (νx)P | Q ≡ (νx)(P | Q), where it brings a private name to one who did not know it.
    Extrusion,
    /// ⟨|⟨|P ; Q|⟩y | R ; S|⟩x ≡ ⟨|P ; Q|⟩y | ⟨|R ; S|⟩x
    Flattening,
    /// ⟨|z⟨ũ⟩ | P ; Q|⟩x ≡ z⟨ũ⟩ | ⟨|P ; Q|⟩x
    Floating,
    /// ⟨|0 ; Q|⟩x ≡ 0
    Commit,
}

/// The most terms that are looked at. Definitions can double a term again and again.
const MAX_TERMS: usize = 100_000;

#[derive(Default)]
pub struct Laws(BTreeSet<Law>);

impl Laws {
    pub fn add(&mut self, law: Law) {
        self.0.insert(law);
    }

    /// Starts the terms, perhaps `inside` a transaction. Says whether anything of them stays in that.
    pub fn start<'a>(&mut self, program: &'a Program, terms: &'a [Process], inside: bool) -> bool {
        let bodies: FxHashMap<&Name, &Process> =
            program.definitions.iter().map(|it| (&it.name, &it.body)).collect();
        // For the transaction around the terms and then for each of their own, whether anything stays in it.
        let mut is_running = vec![false];
        let mut pending: Vec<_> = terms.iter().map(|term| (term, inside.then_some(0))).collect();
        for _ in 0..MAX_TERMS {
            let Some((term, transaction)) = pending.pop() else { break };
            // The message of a choice is not written, so nobody sees it float.
            let choice = program.shorthand.choices.then(|| short::as_choice(term)).flatten();
            match choice.unwrap_or(term) {
                term @ (Process::Nil | Process::Parallel(_) | Process::New(..) | Process::At(..)) => {
                    pending.extend(term.children().into_iter().map(|part| (part, transaction)))
                }
                Process::Call(callee, _) => pending.push((bodies[callee], transaction)),
                Process::Output(..) => self.0.extend(transaction.map(|_| Law::Floating)),
                Process::Transaction { body, .. } => {
                    self.0.extend(transaction.map(|_| Law::Flattening));
                    pending.push((body, Some(is_running.len())));
                    is_running.push(false);
                }
                Process::Sum(_) | Process::Replicated(_) | Process::If { .. } | Process::Timer { .. } => {
                    transaction.into_iter().for_each(|transaction| is_running[transaction] = true)
                }
            }
        }
        self.0.extend((pending.is_empty() && is_running[1..].contains(&false)).then_some(Law::Commit));
        is_running[0]
    }

    pub fn names(self) -> Vec<&'static str> {
        let name = |law| match law {
            Law::Extrusion => "scope extrusion",
            Law::Flattening => "flattening",
            Law::Floating => "floating",
            Law::Commit => "commit",
        };
        self.0.into_iter().map(name).collect()
    }
}
