//! webπ∞ and its two timed kin as languages of the API. They share one syntax.

use super::definition::{Abilities, Definition, Transitions};
use super::small_terms::{self, SmallTerms};
use super::vocabulary::Vocabulary;
use crate::api::{Language, Options, Relation};
use crate::encode::{self, Encoded};
use crate::model::Semantics;
use crate::text::{Diagnostic, Doc};
use crate::webpi::{self, Program, rewriting::TermMachine};
use std::rc::Rc;

pub struct Webpi;
pub struct TimedWebpi;
pub struct TimedPi;

/// The items of [`Definition`] that follow from the syntax alone.
macro_rules! shared_syntax {
    () => {
        type Tree = Program;

        fn read(text: &str) -> (Option<Program>, Vec<Diagnostic>) {
            webpi::read(text)
        }

        fn print(program: &Program) -> Option<Doc> {
            Some(webpi::print(program))
        }

        fn events(program: &Program) -> Vocabulary {
            Vocabulary::open(events(program))
        }

        fn processes(program: &Program) -> Vec<&str> {
            program.definitions.iter().map(|definition| &*definition.name).collect()
        }

        /// A definition's parameters become free names.
        fn running(program: &Program, process: &str) -> Option<Program> {
            let chosen = program.definitions.iter().find(|definition| *definition.name == *process)?;
            let main = webpi::syntax::Process::Call(chosen.name.clone(), chosen.parameters.clone());
            Some(Program { main, ..program.clone() })
        }
    };
}

impl Definition for Webpi {
    shared_syntax!();

    const CLUES: &str = "<> ). ]. (+) ⊕ new… ν ⟨ then… event… ending…";
    const ABILITIES: Abilities = Abilities { labelled: true, styles: true, ..Abilities::CALCULUS };
    const SMALL_TERMS: Option<&SmallTerms> = Some(&small_terms::WEBPI);
    const RELATIONS: &[Relation] =
        &[Relation::Barbed, Relation::Simulates, Relation::Asynchronous, Relation::Labelled];

    fn start(program: Rc<Program>, options: &Options, transitions: Transitions) -> Box<dyn Semantics> {
        match transitions {
            Transitions::Reductions => Box::new(webpi::Machine::new(program, options)),
            Transitions::Labelled => Box::new(TermMachine::labelled(program, options)),
        }
    }
}

impl Definition for TimedWebpi {
    shared_syntax!();

    const CLUES: &str = "";
    const ABILITIES: Abilities = Abilities { timed: true, ..Abilities::CALCULUS };
    const RELATIONS: &[Relation] = &[Relation::Barbed, Relation::Simulates];

    fn start(program: Rc<Program>, options: &Options, _: Transitions) -> Box<dyn Semantics> {
        Box::new(TermMachine::timed_webpi(program, options))
    }
}

impl Definition for TimedPi {
    shared_syntax!();

    const CLUES: &str = "";
    const ABILITIES: Abilities = Abilities { timed: true, ..Abilities::CALCULUS };
    const RELATIONS: &[Relation] = &[Relation::Barbed, Relation::Simulates];
    const ENCODINGS: &[Language] = &[Language::TimedWebpi];

    fn start(program: Rc<Program>, options: &Options, _: Transitions) -> Box<dyn Semantics> {
        Box::new(TermMachine::timed_pi(program, options))
    }

    fn encode(program: &Program, target: Language, options: &Options) -> Option<Encoded> {
        (target == Language::TimedWebpi).then(|| encode::timers::encode(program, options))
    }
}

fn events(program: &Program) -> Vec<String> {
    let mut events: Vec<String> = program.events.iter().map(ToString::to_string).collect();
    let definitions = program.definitions.iter().map(|it| (&it.body, &it.parameters[..]));
    let mut pending: Vec<_> = definitions.chain([(&program.main, &[][..])]).collect();
    while let Some((process, parameters)) = pending.pop() {
        for input in process.inputs() {
            let named = input
                .event
                .iter()
                .filter(|event| !parameters.contains(event) && !input.parameters.contains(event));
            events.extend(named.map(ToString::to_string));
        }
        pending.extend(process.children().into_iter().map(|child| (child, parameters)));
    }
    events
}
