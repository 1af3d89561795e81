//! Protocol interfaces as a language of the API.

use super::definition::{Abilities, Definition, Transitions};
use super::vocabulary::Vocabulary;
use crate::api::{Options, Relation};
use crate::interface::{self, Program};
use crate::model::Semantics;
use crate::text::{Diagnostic, Doc};
use std::rc::Rc;

pub struct Interface;

impl Definition for Interface {
    type Tree = Program;

    const CLUES: &str = "provides signature ->R →R ->C ->F .OK";
    const ABILITIES: Abilities = Abilities { usual_target: false, ..Abilities::CALCULUS };
    const RELATIONS: &[Relation] = &[Relation::Compatible, Relation::Substitutes];

    fn read(text: &str) -> (Option<Program>, Vec<Diagnostic>) {
        interface::read(text)
    }

    fn print(program: &Program) -> Option<Doc> {
        Some(interface::print(program))
    }

    fn start(program: Rc<Program>, options: &Options, _: Transitions) -> Box<dyn Semantics> {
        Box::new(interface::Machine::new(program, options))
    }

    fn events(program: &Program) -> Vocabulary {
        let Some(events) = &program.events else { return Vocabulary::actions(program) };
        Vocabulary::of(events.iter().map(|(action, event)| (action.to_string(), event.clone())))
    }
}
