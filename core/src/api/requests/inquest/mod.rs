//! A formula about the events of a BPEL process, checked in the precise model.

#[cfg(test)]
mod tests;

use super::assumption::Assumption;
use super::verify::{remarks, search_for};
use crate::analysis::asctl::syntax::{Formula, Name};
use crate::analysis::asctl::{self, Runs};
use crate::analysis::components::components;
use crate::analysis::run::Run;
use crate::api::languages::Program;
use crate::api::languages::vocabulary::Vocabulary;
use crate::api::{Evidence, Options, Subject, Verified};
use crate::bpel::Machine;
use crate::bpel::facts::Facts;
use crate::bpel::findings::{Guesses, Teller, search};
use crate::bpel::semantics::{Detail, Marks};
use crate::bpel::syntax::{Kind, Process};
use crate::graph::{Explorer, Graph, Search};
use crate::model::{Limit, Meter, outcome};
use crate::text::{Diagnostic, Lines, Parsed};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// Past this, a search that stops as soon as it has an answer is the better bet.
const MAX_WATCHING_STATES: u32 = 300_000;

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

    /// A complete search that keeps only the order of the events which the formula names, if that keeps its answer.
    async fn of_named_events(
        &self,
        machine: &dyn Fn() -> Machine,
        teller: &dyn Fn() -> Teller,
        meter: &Meter,
    ) -> Option<(Explorer, Teller)> {
        let events: FxHashSet<String> = self.process.ids().flat_map(|id| self.process.events(id)).collect();
        let named: Vec<String> = self.formula.actions().map(|name| name.text.clone()).collect();
        let is_plain = |name: &String| events.contains(name) && !name.contains([':', ',']);
        if !self.formula.is_linear() || !self.formula.skips_other_events() || !named.iter().all(is_plain) {
            return None;
        }
        let mut teller = teller();
        let most = self.subject.options.max_states.min(MAX_WATCHING_STATES);
        let mut explorer = search::watching(machine(), &mut teller.precise, named, most);
        if explorer.explore(meter).await.limit.is_some() {
            return None;
        }
        // A run that never ends may put a thread off for ever, and such a search has no run like it.
        let is_decided = self.formula.is_shown_by_finite_runs() || !has_cycle(explorer.graph());
        (is_decided && search::ignores_nothing(&explorer, &teller.precise, meter).await)
            .then_some((explorer, teller))
    }

    pub async fn verdict(&self, meter: &Meter) -> Verified {
        let detail = Detail { marks: self.formula.actions().any(is_mark), ..Detail::default() };
        let check = async |explorer: &mut Explorer| {
            let outcome = asctl::verify(explorer, self.formula, Runs::All, meter).await?;
            let remarks = outcome.occurring.map(|occurring| remarks(self.formula, &occurring));
            Some(Settled { holds: outcome.holds, run: outcome.run, remarks: remarks.unwrap_or_default() })
        };
        let guesses = Guesses::default();
        let options = Options { precise: true, ..self.subject.options };
        let machine = || guesses.watch(Machine::with_detail(self.process.clone(), &options, detail));
        let teller = || Teller::new(self.process, &self.subject.options, detail);
        let Some((explorer, teller)) = self.of_named_events(&machine, &teller, meter).await else {
            return in_precise_model(
                self.process,
                self.subject,
                detail,
                search_for(self.formula),
                check,
                meter,
            )
            .await;
        };
        let searched = Searched { explorer, search: Search::Reduced, teller, guesses };
        searched.verdict(self.process, self.subject, check, meter).await
    }
}

/// What a logic has found out about a graph.
pub struct Settled {
    pub holds: Result<bool, Limit>,
    pub run: Option<Run>,
    pub remarks: Vec<String>,
}

/// Lets a logic search the precise model, and says what the search had to guess.
pub async fn in_precise_model(
    process: &Rc<Process>,
    subject: &Subject,
    detail: Detail,
    search: Search,
    check: impl AsyncFnOnce(&mut Explorer) -> Option<Settled>,
    meter: &Meter,
) -> Verified {
    let options = Options { precise: true, ..subject.options };
    let guesses = Guesses::default();
    let machine = guesses.watch(Machine::with_detail(process.clone(), &options, detail));
    let explorer = Explorer::new(Box::new(machine), search, options.max_states);
    let teller = Teller::new(process, &subject.options, detail);
    Searched { explorer, search, teller, guesses }.verdict(process, subject, check, meter).await
}

/// A search of the precise model, with what it takes to tell its runs.
struct Searched {
    explorer: Explorer,
    search: Search,
    teller: Teller,
    guesses: Guesses,
}

impl Searched {
    async fn verdict(
        self,
        process: &Process,
        subject: &Subject,
        check: impl AsyncFnOnce(&mut Explorer) -> Option<Settled>,
        meter: &Meter,
    ) -> Verified {
        let Searched { mut explorer, search, teller, guesses } = self;
        let options = Options { precise: true, ..subject.options };
        let Some(Settled { holds, run, remarks }) = check(&mut explorer).await else {
            return Verified::default();
        };

        let lines = Lines::new(&subject.text);
        let mut witness = None;
        if let Some(run) = &run {
            witness =
                teller.path(&explorer, search, run, meter).await.map(|it| Evidence::of(it, &lines, None));
        }
        let assumes = Assumption::all(&lines, guesses.premises(process, &options));
        let bound = Assumption::bound(&assumes, &options);
        Verified {
            holds: holds.ok(),
            limit: holds.err(),
            witness,
            remarks,
            bound,
            assumes,
            ..Verified::default()
        }
    }
}

fn has_cycle(graph: &Graph) -> bool {
    let targets = |state| Vec::from_iter(graph.edges(state).iter().map(|edge| edge.to as usize));
    let targets: Vec<Vec<usize>> = graph.states().map(targets).collect();
    components(&targets)
        .iter()
        .any(|component| component.len() > 1 || targets[component[0]].contains(&component[0]))
}

fn is_mark(name: &Name) -> bool {
    outcome::is_raised(&name.text) || name.text == outcome::HANDLER
}
