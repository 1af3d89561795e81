//! The names that a formula speaks of. `x(u).0` can do `x(a)` though it has no `a`, so its environment must know them.

use crate::api::Options;
use crate::api::languages::Program;
use crate::api::languages::definition::Transitions;
use crate::model::{Semantics, distinct};
use crate::pi;
use crate::webpi::rewriting::TermMachine;
use std::rc::Rc;

#[derive(Clone)]
pub struct Mentioned {
    names: Vec<Rc<str>>,
    /// The formula speaks of the new names `n1`, `n2` and so on, so they must keep their numbers.
    has_new_names: bool,
}

impl Mentioned {
    /// The names that these labels receive.
    pub fn in_labels(labels: &[&str]) -> Mentioned {
        let separates = |c: char| "()<>, ".contains(c);
        let is_new = |name: &str| name.strip_prefix('n').is_some_and(|number| number.parse::<u32>().is_ok());
        let inputs =
            labels.iter().filter(|label| !label.contains('<')).filter_map(|label| label.split_once('('));
        let received = inputs.flat_map(|(_, values)| values.split(separates));
        let names = distinct(received.filter(|name| !name.is_empty() && !is_new(name)).map(Rc::from));
        Mentioned { names, has_new_names: labels.iter().flat_map(|label| label.split(separates)).any(is_new) }
    }

    /// The names of another term, with which this one must agree on the numbers of new names.
    pub fn of_other_side(names: &[String]) -> Mentioned {
        Mentioned { names: names.iter().map(|name| Rc::from(name.as_str())).collect(), has_new_names: true }
    }

    /// The labelled semantics of a term, whose environment may send these names too.
    pub fn open(&self, program: &Program, options: &Options) -> Box<dyn Semantics> {
        match program {
            Program::Pi(term) if self.has_new_names => {
                Box::new(pi::Machine::remembering(term.clone(), &self.names))
            }
            Program::Pi(term) => Box::new(pi::Machine::knowing(term.clone(), &self.names)),
            Program::Webpi(term) => {
                Box::new(TermMachine::labelled(term.clone(), options).knowing(&self.names))
            }
            _ => program.start(options, Transitions::Labelled),
        }
    }
}
