//! cCSP as a language of the API.

use super::definition::{Abilities, Definition, Transitions};
use super::small_terms::{self, SmallTerms};
use super::vocabulary::Vocabulary;
use crate::api::{Options, Relation};
use crate::ccsp::{self, syntax::Program};
use crate::model::Semantics;
use crate::text::{Diagnostic, Doc};
use indexmap::IndexSet;
use std::rc::Rc;

pub struct Ccsp;

impl Definition for Ccsp {
    type Tree = Program;

    const CLUES: &str = "SKIP THROW YIELD SKIPP THROWW YIELDD / ÷ ▷ @ [| set…";
    const ABILITIES: Abilities = Abilities::CALCULUS;
    const SMALL_TERMS: Option<&SmallTerms> = Some(&small_terms::CCSP);
    const RELATIONS: &[Relation] = &[];

    fn read(text: &str) -> (Option<Program>, Vec<Diagnostic>) {
        ccsp::read(text)
    }

    fn print(program: &Program) -> Option<Doc> {
        Some(ccsp::print(program))
    }

    fn start(program: Rc<Program>, options: &Options, _: Transitions) -> Box<dyn Semantics> {
        Box::new(ccsp::Machine::new(program, options))
    }

    fn compensating(program: Rc<Program>, options: &Options) -> Option<Box<dyn Semantics>> {
        Some(Box::new(ccsp::Compensating::new(ccsp::Machine::new(program, options))?))
    }

    fn events(program: &Program) -> Vocabulary {
        Vocabulary::open(events(program))
    }

    fn processes(program: &Program) -> Vec<&str> {
        let closed = program.definitions.iter().filter(|definition| definition.parameters.is_empty());
        closed.map(|definition| &*definition.name).collect()
    }

    fn running(program: &Program, process: &str) -> Option<Program> {
        let chosen =
            program.definitions.iter().find(|it| *it.name == *process && it.parameters.is_empty())?;
        let call = ccsp::syntax::Process::Call(chosen.name.clone(), Vec::new());
        Some(Program { main: Some(call.at(chosen.span)), ..program.clone() })
    }
}

/// The events that hold no variable.
fn events(program: &Program) -> Vec<String> {
    use ccsp::syntax::{Field, Process};
    let mut program = program.clone();
    let mut variables: IndexSet<_> =
        program.definitions.iter().flat_map(|it| it.parameters.clone()).collect();
    let mut pending: Vec<_> =
        program.definitions.iter_mut().map(|it| &mut it.body).chain(&mut program.main).rev().collect();
    let mut events = Vec::new();
    while let Some(process) = pending.pop() {
        match &*process {
            Process::Indexed(variable, ..) => _ = variables.insert(variable.clone()),
            Process::Event(channel, fields) => {
                variables.extend(
                    fields.iter().filter(|it| matches!(it, Field::Input(..))).map(Field::name).cloned(),
                );
                let parts: Vec<&str> =
                    [channel].into_iter().chain(fields.iter().map(Field::name)).map(|it| &**it).collect();
                events.extend((!parts.iter().any(|&part| variables.contains(part))).then(|| parts.join(".")));
            }
            _ => {}
        }
        pending.extend(process.parts_mut().into_iter().rev());
    }
    events
}
