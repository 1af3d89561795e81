//! A formula about the events of a BPEL process, checked in the precise model.

#[cfg(test)]
mod tests;

use super::assumption::Assumption;
use super::verify::{remarks, search_for};
use crate::analysis::asctl::syntax::{Formula, Name};
use crate::analysis::asctl::{self, Runs};
use crate::api::languages::Program;
use crate::api::languages::vocabulary::Vocabulary;
use crate::api::{Evidence, Options, Subject, Verified};
use crate::bpel::Machine;
use crate::bpel::facts::Facts;
use crate::bpel::findings::{Guesses, Teller};
use crate::bpel::semantics::{Detail, Marks};
use crate::bpel::syntax::{Kind, Process};
use crate::graph::Explorer;
use crate::model::{Meter, outcome};
use crate::text::{Diagnostic, Lines, Parsed};
use std::rc::Rc;

pub struct Inquest<'a> {
    process: &'a Rc<Process>,
    subject: &'a Subject,
    formula: &'a Formula,
}

impl<'a> Inquest<'a> {
    pub fn new(process: &'a Rc<Process>, subject: &'a Subject, formula: &'a Formula) -> Self {
        Inquest { process, subject, formula }
    }

    /// Whether the formula names something that only the precise model has.
    pub fn is_needed(formula: &Formula) -> bool {
        formula.actions().any(|name| name.outcome.is_some() || is_mark(name))
    }

    /// A slip in a name would make "never" hold, so every event and every fault must be one of the process.
    pub fn check_names(&self) -> Parsed<()> {
        let mut events = Program::Bpel(self.process.clone()).events();
        if self.formula.actions().any(is_mark) {
            events.names.extend(Marks::new(self.process).names().map(String::from));
        }
        let outcomes = self.outcomes();
        let errors =
            self.formula.actions().filter(|name| !events.names.contains(&name.whole())).filter_map(|name| {
                let unknown_outcome = || {
                    let fault = Name { text: name.outcome.clone()?, outcome: None, span: name.span };
                    outcomes.check(&fault, "`ok`, `fault`, or a fault that this process names")
                };
                events.check(name, "an event of this process").or_else(unknown_outcome)
            });
        errors.min_by_key(|error: &Diagnostic| error.span).map_or(Ok(()), Err)
    }

    fn outcomes(&self) -> Vocabulary {
        let facts = Facts::new(self.process, &Options { partner_faults: true, ..self.subject.options });
        let replied = self.process.activities.iter().filter_map(|activity| match &activity.kind {
            Kind::Reply { fault, .. } => Some(fault.as_ref()?.local.as_str()),
            _ => None,
        });
        let names = [outcome::OK, outcome::FAULT].into_iter().chain(facts.faults.labels()).chain(replied);
        Vocabulary::of(names.map(|name| (name.into(), name.into())))
    }

    pub async fn verdict(&self, meter: &Meter) -> Verified {
        let options = Options { precise: true, ..self.subject.options };
        let detail = Detail { marks: self.formula.actions().any(is_mark), ..Detail::default() };
        let guesses = Guesses::default();
        let machine = guesses.watch(Machine::with_detail(self.process.clone(), &options, detail));
        let search = search_for(self.formula);
        let mut explorer = Explorer::new(Box::new(machine), search, options.max_states);
        let Some(outcome) = asctl::verify(&mut explorer, self.formula, Runs::All, meter).await else {
            return Verified::default();
        };

        let lines = Lines::new(&self.subject.text);
        let mut witness = None;
        if let Some(run) = &outcome.run {
            let teller = Teller::new(self.process, &self.subject.options, detail);
            witness =
                teller.path(&explorer, search, run, meter).await.map(|it| Evidence::of(it, &lines, None));
        }
        let assumes = Assumption::all(&lines, guesses.premises(self.process, &options));
        Verified {
            holds: outcome.holds.ok(),
            limit: outcome.holds.err(),
            witness,
            remarks: outcome.occurring.map(|occurring| remarks(self.formula, &occurring)).unwrap_or_default(),
            bound: Assumption::bound(&assumes, &options),
            assumes,
            ..Verified::default()
        }
    }
}

fn is_mark(name: &Name) -> bool {
    outcome::is_raised(&name.text) || name.text == outcome::HANDLER
}
