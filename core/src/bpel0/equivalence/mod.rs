//! Section 4: 0-bisimulation, k-bisimulation and program equivalence.

mod arena;
mod configurations;
mod contexts;
#[cfg(test)]
mod tests;

pub use arena::Programs;

use super::Program;
use super::code::Code;
use super::syntax::Name;
use crate::analysis::game::{Outcome, Solved};
use crate::model::{Meter, Options};
use configurations::Configurations;
use std::cell::RefCell;
use std::rc::Rc;

/// A name that is a link in one program and a variable in the other, so that no store suits both.
pub fn clash(programs: [&Program; 2]) -> Option<Name> {
    let [left, right] = programs.map(|program| Code::new(program, false).0.variables);
    let differs = |name: &&Name| right.get(*name).is_some_and(|other| other.is_link != left[*name].is_link);
    left.keys().find(differs).cloned()
}

/// Plays each level up to `highest`, and stops at the lowest that fails. By Lemma 1 all above it fail too.
/// A level that never had to ignore a closure stands for all above it, which decides Definition 7.
pub async fn compare(
    programs: [&Program; 2],
    highest: u32,
    options: &Options,
    meter: &Meter,
) -> Solved<Programs> {
    let (configurations, mains) = Configurations::new(programs, options);
    let configurations = Rc::new(RefCell::new(configurations));
    let mut level = 0;
    loop {
        configurations.borrow_mut().ignored_a_closure = false;
        let decided = Programs::new(configurations.clone(), level).decide(mains, meter).await;
        let is_last = level == highest || !configurations.borrow().ignored_a_closure;
        if is_last || decided.outcome != Outcome::Related {
            return decided;
        }
        level += 1;
    }
}
