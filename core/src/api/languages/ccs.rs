//! CCS as a language of the API.

use super::definition::{Abilities, Definition, Transitions};
use super::small_terms::{self, SmallTerms};
use super::vocabulary::Vocabulary;
use crate::analysis::findings::{Examined, stuck};
use crate::api::engine::load::Loaded;
use crate::api::{Ending, Options, Relation};
use crate::ccs::syntax::{Action, Form};
use crate::ccs::{self, Machine, Program};
use crate::graph::{Explorer, Search};
use crate::model::{Meter, Semantics};
use crate::text::{Diagnostic, Doc};
use std::rc::Rc;

pub struct Ccs;

impl Definition for Ccs {
    type Tree = Program;

    const CLUES: &str = "";
    const ABILITIES: Abilities = Abilities { one_ending: true, findings: "deadlocks", ..Abilities::CALCULUS };
    const SMALL_TERMS: Option<&SmallTerms> = Some(&small_terms::CCS);
    const RELATIONS: &[Relation] = &[];

    fn read(text: &str) -> (Option<Program>, Vec<Diagnostic>) {
        ccs::read(text)
    }

    fn print(program: &Program) -> Option<Doc> {
        Some(ccs::print(program))
    }

    fn start(program: Rc<Program>, options: &Options, _: Transitions) -> Box<dyn Semantics> {
        Box::new(Machine::new(program, options))
    }

    fn events(program: &Program) -> Vocabulary {
        let mut actions: Vec<Action> = Vec::new();
        for term in program.terms() {
            match &term.form {
                Form::Prefix(action, _) => actions.push(action.clone()),
                Form::Relabelling(_, pairs) => actions.extend(pairs.iter().map(|(_, new)| new.clone())),
                _ => {}
            }
        }
        Vocabulary::open(actions.iter().filter_map(Action::event).collect())
    }

    fn processes(program: &Program) -> Vec<&str> {
        program.definitions.iter().map(|definition| &*definition.name).collect()
    }

    fn running(program: &Program, process: &str) -> Option<Program> {
        let chosen = program.definitions.iter().find(|definition| *definition.name == *process)?;
        Some(Program { main: chosen.call(), ..program.clone() })
    }

    /// No relation tells a deadlock from `0`, but whoever wrote the term wants to know of one.
    async fn findings(program: &Rc<Program>, loaded: &Loaded, meter: &Meter) -> Examined {
        let machine = Machine::new(program.clone(), &loaded.options).telling_deadlocks();
        let mut explorer = Explorer::new(Box::new(machine), Search::Full, loaded.options.max_states);
        let mut found = stuck(&mut explorer, meter).await;
        for run in found.iter_mut().flat_map(|found| &mut found.run) {
            run.end = Some(Ending::Completed);
        }
        Examined { found: Vec::from_iter(found), limit: explorer.graph().limit, premises: Vec::new() }
    }
}
