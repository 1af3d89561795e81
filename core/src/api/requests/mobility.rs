//! How terms of the π-calculus are compared. They have no events, so their reductions alone would show nothing.

use crate::api::engine::load::{Loaded, Outlook};
use crate::api::{Language, Relation};
use crate::pi::Matching;

/// Sets how each side is seen, and gives the relation to ask of what is seen.
pub fn prepare(sides: &mut [Loaded; 2], by: Relation) -> Relation {
    let programs = sides.each_ref().map(|side| side.program.pi().cloned());
    match programs {
        [None, None] => {}
        _ if by == Relation::Barbed => {
            sides.iter_mut().for_each(|side| side.outlook = Outlook::Barbs);
            return Relation::Weak;
        }
        [Some(left), Some(right)] => {
            sides[0].outlook = Outlook::Beside(right);
            sides[1].outlook = Outlook::Beside(left);
        }
        // webπ∞ is compared by its reductions, and so is a term beside it.
        _ if sides.iter().any(|side| side.language == Language::Webpi) => {}
        [Some(only), None] => sides[0].outlook = Outlook::Beside(only),
        [None, Some(only)] => sides[1].outlook = Outlook::Beside(only),
    }
    by
}

/// The early game that decides the relation between two such terms, if there is one. Unlike their graphs,
/// it forgets the names that neither term has any more, so it is finite more often.
pub fn early_game(sides: &[Loaded; 2], by: Relation) -> Option<Matching> {
    let is_open = |side: &Loaded| matches!(side.outlook, Outlook::Beside(_)) && side.observer.is_plain();
    let (weak, one_way) = match by {
        Relation::Strong => (false, false),
        Relation::Weak => (true, false),
        Relation::Simulation => (false, true),
        Relation::WeakSimulation => (true, true),
        _ => return None,
    };
    sides.iter().all(is_open).then_some(Matching { weak, one_way })
}
