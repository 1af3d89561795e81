//! The ways in which two processes can be compared.

use crate::api::{Language, Rejection, Side};
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

/// A relation between a left and a right process. In JSON and on the command line it is its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
#[non_exhaustive]
pub enum Relation {
    /// Strong bisimilarity.
    Strong,
    /// Weak bisimilarity.
    Weak,
    /// Trace equivalence.
    Traces,
    /// Every trace of the right is one of the left.
    Refines,
    /// Weak barbed bisimilarity of two webπ∞ terms as they stand.
    Barbed,
    /// The left webπ∞ term simulates the reductions and barbs of the right.
    Simulates,
    /// Asynchronous bisimilarity of webπ∞.
    Asynchronous,
    /// Labelled bisimilarity of webπ∞.
    Labelled,
    /// BPEL0's bisimilarity at this level.
    Bpel0Level(u32),
    /// BPEL0's program equivalence: bisimilarity at every level.
    Bpel0,
    /// The two interfaces can work together.
    Compatible,
    /// The right interface can replace the left.
    Substitutes,
    /// Branching bisimilarity.
    Branching,
    /// The right matches every step of the left.
    Simulation,
    /// The right matches every step of the left, and silent steps are free.
    WeakSimulation,
    /// Both have the same sequences of events, whether or not a run ends after them.
    Prefixes,
}

/// What is said about a relation.
struct Words {
    name: &'static str,
    title: &'static str,
    /// Completes "The two are …", and after "not".
    adjective: &'static str,
    about: &'static str,
}

impl Relation {
    /// Every relation, with the first few of BPEL0's levels.
    pub const ALL: &[Relation] = &[
        Relation::Strong,
        Relation::Weak,
        Relation::Traces,
        Relation::Refines,
        Relation::Barbed,
        Relation::Simulates,
        Relation::Asynchronous,
        Relation::Labelled,
        Relation::Bpel0Level(0),
        Relation::Bpel0Level(1),
        Relation::Bpel0Level(2),
        Relation::Bpel0,
        Relation::Compatible,
        Relation::Substitutes,
        Relation::Branching,
        Relation::Simulation,
        Relation::WeakSimulation,
        Relation::Prefixes,
    ];

    fn words(self) -> Words {
        let (name, title, adjective, about) = match self {
            Relation::Strong => (
                "strong",
                "Strong bisimilarity",
                "strongly bisimilar",
                "Each side matches every step of the other, silent or not, and its ending.",
            ),
            Relation::Weak => (
                "weak",
                "Weak bisimilarity",
                "weakly bisimilar",
                "Each side matches every event, tick and ending of the other, and keeps the same choices open. \
                 Silent steps are free.",
            ),
            Relation::Branching => (
                "branching",
                "Branching bisimilarity",
                "branching bisimilar",
                "Like weak bisimilarity, but a silent step is free only if it closes no choice.",
            ),
            Relation::Simulation => (
                "simulation",
                "Simulation",
                "simulates",
                "The right matches every step of the left, silent or not, and may be able to do more.",
            ),
            Relation::WeakSimulation => (
                "weak-simulation",
                "Weak simulation",
                "weakly simulates",
                "The right matches every event of the left, and may be able to do more. Silent steps are free.",
            ),
            Relation::Prefixes => (
                "prefixes",
                "Weak trace equivalence",
                "weakly trace equivalent",
                "Both can do the same sequences of events. Whether and how a run ends after them does not matter.",
            ),
            Relation::Traces => (
                "traces",
                "Trace equivalence",
                "trace equivalent",
                "Both have the same runs of events, with the same endings. When a choice is made does not matter.",
            ),
            Relation::Refines => (
                "refines",
                "Trace refinement",
                "refines",
                "Every trace of the right is a trace of the left, so the right does nothing new.",
            ),
            Relation::Barbed => (
                "barbed",
                "Barbed bisimilarity",
                "barbed bisimilar",
                "Each side matches the reductions of the other, and the free channels on which it has messages. \
                 This compares the two terms as they stand. The congruence over all contexts is what labelled \
                 bisimilarity implies.",
            ),
            Relation::Simulates => (
                "simulates",
                "Barbed simulation",
                "simulates",
                "The left matches the reductions of the right, and the free channels on which it has messages. \
                 The slides claim this of a Timed-π term and its encoding.",
            ),
            Relation::Asynchronous => (
                "asynchronous",
                "Asynchronous bisimilarity",
                "asynchronously bisimilar",
                "Each side matches the outputs of the other. An input is matched by an input, or by leaving the \
                 message pending. A workunit around the two may still tell them apart.",
            ),
            Relation::Labelled => (
                "labelled",
                "Labelled bisimilarity",
                "labelled bisimilar",
                "Asynchronous bisimilarity in which both sides or neither have an input outside every workunit \
                 (`inp`), and the messages and workunits (`xtr`) are related too. It implies barbed congruence.",
            ),
            Relation::Bpel0Level(0) => (
                "bpel0",
                "-bisimilarity",
                "-bisimilar",
                "From every store, each side matches the events, ticks, changes to variables and ending of the other.",
            ),
            Relation::Bpel0Level(_) => (
                "bpel0",
                "-bisimilarity",
                "-bisimilar",
                "Like 0-bisimilarity, and the installed compensation handlers form the same trees and are \
                 bisimilar one level lower.",
            ),
            Relation::Bpel0 => (
                "bpel0",
                "Program equivalence",
                "equivalent programs",
                "The two are bisimilar at every level, so their compensation handlers agree at any depth.",
            ),
            Relation::Compatible => (
                "compatible",
                "Compatibility",
                "compatible",
                "The two interfaces can be composed into one that is well formed.",
            ),
            Relation::Substitutes => (
                "substitutes",
                "Substitutivity",
                "can replace",
                "The right interface can stand in for the left one wherever that is used.",
            ),
        };
        Words { name, title, adjective, about }
    }

    /// The words, after the level if there is one.
    fn levelled(self, words: &str) -> String {
        if let Relation::Bpel0Level(level) = self { format!("{level}{words}") } else { words.into() }
    }

    /// Its name for people.
    pub fn title(self) -> String {
        self.levelled(self.words().title)
    }

    /// What it asks, in a sentence or three.
    pub fn about(self) -> &'static str {
        self.words().about
    }

    /// The sentence that says that it holds, or that it does not.
    pub fn verdict(self, holds: bool) -> String {
        let (verb, adjective) = (self.words().adjective, self.levelled(self.words().adjective));
        match (self, holds) {
            (
                Relation::Refines | Relation::Substitutes | Relation::Simulation | Relation::WeakSimulation,
                true,
            ) => {
                format!("The right {verb} the left.")
            }
            (Relation::Simulation, false) => "The right does not simulate the left.".into(),
            (Relation::WeakSimulation, false) => "The right does not weakly simulate the left.".into(),
            (Relation::Refines, false) => "The right does not refine the left.".into(),
            (Relation::Substitutes, false) => "The right cannot replace the left.".into(),
            (Relation::Simulates, true) => format!("The left {verb} the right."),
            (Relation::Simulates, false) => "The left does not simulate the right.".into(),
            (_, true) => format!("The two are {adjective}."),
            (_, false) => format!("The two are not {adjective}."),
        }
    }

    /// Whether every language has it, since it looks only at steps and endings.
    #[doc(hidden)]
    pub fn is_general(self) -> bool {
        use Relation::*;
        matches!(self, Strong | Branching | Weak | Simulation | WeakSimulation | Traces | Refines | Prefixes)
    }

    /// The one side on which the attacker of a simulation moves.
    #[doc(hidden)]
    pub fn attacked(self) -> Option<Side> {
        match self {
            Relation::Simulation | Relation::WeakSimulation => Some(Side::Left),
            Relation::Simulates => Some(Side::Right),
            _ => None,
        }
    }

    /// BPEL0's levels are one relation here.
    fn family(self) -> Relation {
        if let Relation::Bpel0Level(_) = self { Relation::Bpel0 } else { self }
    }

    /// The languages in which it is defined. `None` is all of them.
    pub fn languages(self) -> Option<&'static [Language]> {
        static DEFINED: LazyLock<Vec<Vec<Language>>> = LazyLock::new(|| {
            let languages =
                |it: &Relation| Language::ALL.iter().copied().filter(|&one| it.applies_to(one)).collect();
            Relation::ALL.iter().map(languages).collect()
        });
        let position = Relation::ALL.iter().position(|&known| known == self.family())?;
        (!self.is_general()).then(|| &DEFINED[position][..])
    }

    /// Whether it can be asked of a process in this language.
    pub fn applies_to(self, language: Language) -> bool {
        self.is_general() || language.own_relations().contains(&self.family())
    }

    /// The finest relation that the language of two processes has of its own, or else weak bisimilarity.
    pub fn usual(left: Language, right: Language) -> Relation {
        if (left, right) == (Language::TimedPi, Language::TimedWebpi) {
            return Relation::Simulates;
        }
        // Its barbs say little of a term of the π-calculus, and weak bisimilarity is the early one there.
        if (left, right) == (Language::Pi, Language::Pi) {
            return Relation::Weak;
        }
        let own = [Relation::Labelled, Relation::Barbed, Relation::Bpel0];
        own.into_iter().find(|it| it.applies_to(left) && it.applies_to(right)).unwrap_or(Relation::Weak)
    }

    /// Whether a trace that refutes it is made of events, so that the stepper can replay it.
    pub fn compares_events(self) -> bool {
        self.applies_to(Language::Bpel0)
    }

    /// Whether it can be played as a bisimulation game.
    pub fn has_game(self) -> bool {
        use Relation::*;
        !matches!(self, Traces | Refines | Prefixes | Compatible | Substitutes)
    }
}

impl std::fmt::Display for Relation {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(self.words().name)?;
        if let Relation::Bpel0Level(level) = self { write!(out, ":{level}") } else { Ok(()) }
    }
}

impl std::str::FromStr for Relation {
    type Err = Rejection;

    fn from_str(name: &str) -> Result<Relation, Rejection> {
        let level =
            name.strip_prefix("bpel0:").and_then(|level| level.parse().ok()).map(Relation::Bpel0Level);
        level.or_else(|| Relation::ALL.iter().copied().find(|known| known.to_string() == name)).ok_or_else(
            || {
                let plain = Relation::ALL.iter().filter(|known| !matches!(known, Relation::Bpel0Level(_)));
                let names: Vec<String> = plain.map(Relation::to_string).collect();
                let message =
                    format!("there is no relation `{name}`; there are {} and bpel0:N", names.join(", "));
                Rejection::because("relation", message)
            },
        )
    }
}

impl From<Relation> for String {
    fn from(relation: Relation) -> String {
        relation.to_string()
    }
}

impl TryFrom<String> for Relation {
    type Error = Rejection;

    fn try_from(name: String) -> Result<Relation, Rejection> {
        name.parse()
    }
}
