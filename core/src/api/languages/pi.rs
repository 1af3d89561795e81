//! The π-calculus as a language of the API.

use super::definition::{Abilities, Definition, Transitions};
use super::small_terms::{self, SmallTerms};
use super::vocabulary::Vocabulary;
use crate::api::{Language, Options, Relation};
use crate::encode::{self, Encoded};
use crate::model::Semantics;
use crate::pi::{self, Machine, Program};
use crate::text::{Diagnostic, Doc};
use std::rc::Rc;

pub struct Pi;

impl Definition for Pi {
    type Tree = Program;

    const CLUES: &str = "";
    const ABILITIES: Abilities = Abilities { labelled: true, one_ending: true, ..Abilities::CALCULUS };
    const RELATIONS: &[Relation] = &[Relation::Barbed];
    const ENCODINGS: &[Language] = &[Language::Webpi];
    const SMALL_TERMS: Option<&SmallTerms> = Some(&small_terms::PI);
    const CHECKED_BY: Relation = Relation::Barbed;

    fn read(text: &str) -> (Option<Program>, Vec<Diagnostic>) {
        pi::read(text)
    }

    fn print(program: &Program) -> Option<Doc> {
        Some(pi::print(program))
    }

    fn start(program: Rc<Program>, _: &Options, transitions: Transitions) -> Box<dyn Semantics> {
        Box::new(match transitions {
            Transitions::Reductions => Machine::reductions(program),
            Transitions::Labelled => Machine::labelled(program),
        })
    }

    /// Reductions are silent, and labels depend on the names that are sent.
    fn events(_: &Program) -> Vocabulary {
        Vocabulary::open(Vec::new())
    }

    fn processes(program: &Program) -> Vec<&str> {
        program.definitions.iter().map(|definition| &*definition.name).collect()
    }

    fn running(program: &Program, process: &str) -> Option<Program> {
        let main = program.definitions.iter().find(|definition| *definition.name == *process)?.call();
        Some(Program { main, ..program.clone() })
    }

    fn encode(program: &Program, target: Language, _: &Options) -> Option<Encoded> {
        (target == Language::Webpi).then(|| encode::synchrony::encode(program))
    }
}
