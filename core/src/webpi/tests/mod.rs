mod congruence;
mod notation;
mod reductions;
mod steps;

use super::{Machine, Program, read};
use crate::model::Options;
use std::rc::Rc;

fn program(text: &str) -> Program {
    let (program, diagnostics) = read(text);
    program.unwrap_or_else(|| panic!("{text}: {diagnostics:?}"))
}

fn machine(text: &str) -> Machine {
    machine_of(program(text))
}

fn machine_of(program: Program) -> Machine {
    Machine::new(Rc::new(program), &Options::default())
}
