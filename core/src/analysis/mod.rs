//! Questions about graphs. Nothing here knows a language.

pub mod asctl;
pub mod automaton;
pub mod barbs;
pub mod components;
pub mod findings;
pub mod game;
pub mod hml;
pub mod inclusion;
pub mod ordered;
pub mod partition;
mod predecessors;
pub mod pruning;
pub mod replay;
pub mod run;
pub mod simulation;
pub mod traces;
pub mod views;

use crate::model::Limit;

/// The answer to a yes-or-no question. A search that hit a limit never says yes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict<Witness> {
    Holds,
    Fails(Witness),
    Unknown(Limit),
}

impl<Witness> Verdict<Witness> {
    pub fn map<T>(self, explain: impl FnOnce(Witness) -> T) -> Verdict<T> {
        match self {
            Verdict::Holds => Verdict::Holds,
            Verdict::Fails(witness) => Verdict::Fails(explain(witness)),
            Verdict::Unknown(limit) => Verdict::Unknown(limit),
        }
    }
}
