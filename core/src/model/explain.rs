//! Why a step is possible. Built only when someone looks.

use super::Turn;
use crate::text::{Doc, Span, Symbol};

/// A rule as its paper sets it, in mathematical Unicode.
#[derive(Debug, PartialEq, Eq)]
pub struct Rule {
    pub name: &'static str,
    /// Premises and side conditions. An axiom has none.
    pub premises: &'static [&'static str],
    pub conclusion: &'static str,
    /// One plain sentence for a student.
    pub meaning: &'static str,
    /// Set if a step by this rule changes the course of a run.
    pub turn: Option<Turn>,
}

impl Rule {
    pub const fn new(
        name: &'static str,
        premises: &'static [&'static str],
        conclusion: &'static str,
        meaning: &'static str,
    ) -> Rule {
        Rule { name, premises, conclusion, meaning, turn: None }
    }

    pub const fn marked(self, turn: Turn) -> Rule {
        Rule { turn: Some(turn), ..self }
    }
}

/// `from —action→ to`, the conclusion of a labelled rule.
pub fn transition(from: Doc, action: Doc, to: Doc) -> Doc {
    const TAIL: Symbol = Symbol::new("-", "—", "\\xrightarrow{");
    const HEAD: Symbol = Symbol::new("->", "→", "}");
    from + " " + &TAIL + action + &HEAD + " " + to
}

/// One use of a rule, above the uses that justify its premises.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub rule: &'static Rule,
    /// The rule's conclusion for the terms at hand.
    pub conclusion: Doc,
    /// What the rule's letters stand for here.
    pub letters: Vec<(&'static str, Doc)>,
    pub premises: Vec<Derivation>,
}

#[derive(Clone, Debug)]
pub struct Explanation {
    /// The rule that does the work, usually a leaf of the derivation.
    pub rule: &'static Rule,
    /// The channel, event or activity that it acts on.
    pub subject: String,
    /// Where the parts that take the step are written, the main one first.
    pub origins: Vec<Span>,
    pub derivation: Derivation,
}

/// What only the stepper says of a step.
#[derive(Clone, Debug, Default)]
pub struct Aside {
    /// What it means, where the semantics itself can tell.
    pub meaning: Option<String>,
    pub branch: Option<Branch>,
    /// The laws of structural congruence that act with it.
    pub laws: Vec<&'static str>,
    /// The term that it starts.
    pub starts: Option<Doc>,
}

/// The branch that a step takes. It is the same in a program and in its text read back.
#[derive(Clone, Copy, Debug)]
pub struct Branch {
    /// A position among the terms that can take a step, in the order in which they are written.
    pub term: usize,
    pub index: usize,
}
