//! What a scene asks about its source and its second term together.

use crate::api::requests::dispute::Dispute;
use crate::api::requests::law::Law;
use crate::api::{Compare, Language, Player, Relation, Scene, Side, Subject};
use serde::{Deserialize, Serialize};

/// The game of a formula that the user is playing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FormulaGame {
    pub formula: String,
    /// The side of the comparison that it is played on. `None` is what the Verify tab asks about.
    pub side: Option<Side>,
    pub role: Player,
    pub moves: Vec<u32>,
}

impl Scene {
    /// What the Compare tab asks.
    pub fn comparison(&self) -> Compare {
        let mut left = self.source_subject();
        let mut right = self.second_subject();
        // Two processes are compared with their outcomes. A term has none to compare them with.
        let are_processes = [&left, &right].iter().all(|side| side.runs_in().abilities().data);
        let is_precise = are_processes && (self.options.precise || !self.by_control_flow);
        left.options.precise = is_precise;
        right.options.precise = is_precise;
        let by = self.chosen_relation().unwrap_or_else(|| Relation::usual(left.runs_in(), right.runs_in()));
        let compare = Compare { notation: self.notation, ..Compare::new(left, right, by) };
        if by.is_general() { compare.mapping(self.event_map.clone()) } else { compare }
    }

    /// A law compares the source with a second term, in a language that has laws.
    pub(super) fn is_law(&self) -> bool {
        let language = || self.language.unwrap_or_else(|| Language::detect(&self.source));
        let has_second_term = self.second_encoding.is_none() && self.second_process.is_none();
        self.law.is_some() && has_second_term && Law::is_possible_in(language().with_time_of(&self.source))
    }

    /// The comparison with its variables, if the user has stated it as a law.
    #[doc(hidden)]
    pub fn stated_law(&self) -> Option<Law> {
        let conditions = self.law.clone().filter(|_| self.is_law())?;
        let mut compare = self.comparison();
        compare.left.text.clone_from(&self.source);
        compare.right =
            Subject { observer: compare.right.observer, text: self.second.clone(), ..compare.left.clone() };
        Some(Law::new(compare, conditions))
    }

    /// The two sides of the comparison, while they are stepped together.
    #[doc(hidden)]
    pub fn sides_in_lockstep(&self) -> Option<Compare> {
        (self.beside_second && self.lockstep.is_some()).then(|| self.comparison())
    }

    /// What the game of a formula asks, while one is played.
    #[doc(hidden)]
    pub fn dispute(&self) -> Option<Dispute> {
        let FormulaGame { formula, side, role, moves } = self.formula_game.clone()?;
        let subject = match side {
            Some(Side::Left) => self.comparison().left,
            Some(Side::Right) => self.comparison().right,
            None => {
                let mut subject = self.subject();
                // The Verify tab asks a BPEL process by the precise model.
                subject.options.precise |= subject.runs_in().abilities().data;
                subject
            }
        };
        Some(Dispute { subject, formula, role, moves, notation: self.notation })
    }
}
