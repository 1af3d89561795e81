//! If this fails, what is undone?

mod wording;

use super::assumption::Assumption;
use super::outcome::{Concern, FailureOutcome};
use crate::analysis::findings::{AssumptionKind, Premise};
use crate::api::engine::Context;
use crate::api::{Limit, Note, Rejection, Span, Subject};
use crate::bpel::concrete::Definitions;
use crate::bpel::facts;
use crate::bpel::failures::Analysis;
use crate::bpel::findings::describe;
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::model::{Arrange, Meter};
use crate::text::Lines;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::rc::Rc;
use wording::Wording;

/// The most steps in all the runs of one table. A sequence of n invokes has n runs of up to n steps.
const MAX_RUN_STEPS: usize = 5_000_000;

/// Asks what follows when one invoke of a BPEL process fails, or one `throw` is reached.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failures {
    /// The process. An encoding that it names is ignored.
    pub subject: Subject,
    /// An invoke in a handler may fail too, after the first failure.
    pub second_failure: bool,
    /// Only the rows of the activity that is written here. If it runs only after another failure, the answer is the
    /// first row in which it can be the second to fail.
    pub only: Option<Span>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FailureTable {
    /// The worrying rows first.
    pub failures: Vec<FailureRow>,
    /// The invokes and throws that no run reaches unless another partner has failed.
    pub unreached: Vec<Unreached>,
    /// Why there may be more rows or outcomes.
    pub limit: Option<Limit>,
    pub bound: Option<u32>,
    pub assumes: Vec<Assumption>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FailureRow {
    /// The invoke's plain event, or `throw`.
    pub event: String,
    /// The activity's name.
    pub name: Option<String>,
    pub line: u32,
    pub span: Span,
    /// Its local name. `partnerFault` stands for any that no handler names.
    pub fault: String,
    /// The worrying ones first.
    pub outcomes: Vec<FailureOutcome>,
    /// False if the search was cut. The outcomes are then real, and there may be more.
    pub complete: bool,
}

/// An invoke or a `throw` that has no row.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unreached {
    #[serde(flatten)]
    pub note: Note,
    pub reached: Reached,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reached {
    /// It runs in the row of another invoke.
    AfterAFailure,
    /// It runs in no row.
    Never,
    /// The search was cut.
    Unknown,
}

impl Reached {
    pub const ALL: [Reached; 3] = [Reached::AfterAFailure, Reached::Never, Reached::Unknown];

    /// To follow "no row for this,".
    pub fn reason(self) -> &'static str {
        match self {
            Reached::AfterAFailure => "reached only after another partner has failed",
            Reached::Never => "never reached while at most one partner fails",
            Reached::Unknown => "not reached before the search was cut",
        }
    }
}

impl FailureRow {
    /// What a row that is not complete says.
    pub const CUT: &str = "the search was cut, so there may be more outcomes";

    /// Less is worse. That a failed undoing does not undo is no surprise, so such rows follow the others of their concern.
    fn worry(&self) -> (Option<Concern>, bool) {
        let worst = self.outcomes.iter().map(|outcome| outcome.concern).min();
        let is_undoing = self.outcomes.iter().all(|outcome| !outcome.interrupted.is_empty());
        (worst, is_undoing)
    }

    fn is_about(&self, other: &FailureRow) -> bool {
        self.span == other.span && self.event == other.event && self.fault == other.fault
    }

    /// What goes wrong, with notation between backticks.
    pub fn title(&self) -> String {
        match (self.event.as_str(), self.fault.as_str()) {
            ("throw", fault) => format!("`{fault}` is thrown"),
            (event, "partnerFault") => format!("`{event}` fails"),
            (event, fault) => format!("`{event}` fails with `{fault}`"),
        }
    }
}

impl Failures {
    /// All the rows, with one failure in each.
    pub fn new(subject: Subject) -> Failures {
        Failures { subject, second_failure: false, only: None }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<FailureTable, Rejection> {
        let loaded = cx.load(&self.subject.clone().encoded_as(None))?;
        let only_bpel = || Rejection::because("language", "only a BPEL process has a table of failures");
        let process = loaded.program.bpel().ok_or_else(only_bpel)?;
        let table = self.table(process, &cx.meter).await;
        match self.only.filter(|_| !table.unreached.is_empty()) {
            Some(place) => Ok(self.failing_second(place, process, &cx.meter).await),
            None => Ok(table),
        }
    }

    async fn failing_second(self, place: Span, process: &Rc<Process>, meter: &Meter) -> FailureTable {
        let mut table = Failures { second_failure: true, only: None, ..self }.table(process, meter).await;
        for row in &mut table.failures {
            row.outcomes.retain(|outcome| outcome.second.as_ref().is_some_and(|second| second.span == place));
        }
        table.failures.retain(|row| !row.outcomes.is_empty());
        table.failures.truncate(1);
        table.unreached.retain(|it| it.note.span == place);
        table
    }

    async fn table(&self, process: &Rc<Process>, meter: &Meter) -> FailureTable {
        let analysis = Analysis::new(process, &self.subject.options);
        let wording = Wording { process, analysis: &analysis, lines: Lines::new(&self.subject.text) };
        let wsdl = Definitions::at_hand(self.subject.attachments.iter().map(|file| file.text.as_str()));
        let mut table = FailureTable::default();
        let (mut cut, mut overtaken, mut unreached) = (Vec::new(), Vec::new(), Vec::new());
        let mut steps = 0;
        for site in
            analysis.sites().into_iter().filter(|it| self.only.is_none_or(|span| process[it.at].span == span))
        {
            // Whether a run comes to an invoke does not depend on its fault.
            if unreached.last().is_some_and(|&(at, _)| at == site.at) {
                continue;
            }
            let found = analysis.row(site, self.second_failure, meter).await;
            table.limit = table.limit.or(found.limit);
            cut.extend((!found.is_complete).then_some(site.at));
            if found.outcomes.is_empty() {
                unreached.push((site.at, found.is_complete));
                continue;
            }
            overtaken.extend(found.has_held_back.then_some(site.at));
            let mut row = FailureRow { complete: found.is_complete, ..wording.row(site) };
            for outcome in &found.outcomes {
                steps += outcome.witness.len();
                meter.spend(100 * outcome.witness.len()).await;
                row.outcomes.push(wording.outcome(outcome));
            }
            // A subprocess that is called twice, or a handler that also runs on termination, is written once.
            if let Some(known) = table.failures.iter_mut().rfind(|known| known.is_about(&row)) {
                let is_new = |new: &FailureOutcome| known.outcomes.iter().all(|old| !old.tells_the_same(new));
                row.outcomes.retain(is_new);
                known.outcomes.append(&mut row.outcomes);
                known.complete &= row.complete;
                continue;
            }
            let declared = wording.declared_faults(site, &wsdl);
            table.failures.extend(declared.into_iter().map(|fault| FailureRow { fault, ..row.clone() }));
            table.failures.push(row);
            if steps > MAX_RUN_STEPS {
                table.limit = Some(Limit::Size);
                break;
            }
        }
        let mut listed: FxHashSet<Span> = table.failures.iter().map(|row| row.span).collect();
        unreached.retain(|&(at, _)| listed.insert(process[at].span));
        table.unreached = unreached.into_iter().map(|(at, is_sure)| wording.unreached(at, is_sure)).collect();
        for row in &mut table.failures {
            row.outcomes.arrange_by(|outcome| (outcome.second.as_ref().map(|it| it.line), outcome.concern));
        }
        table.failures.arrange_by(|row| (row.worry(), row.span.start));

        let options = Analysis::options(&self.subject.options);
        let premises =
            self.premises(process, cut, overtaken).chain(analysis.guesses.premises(process, &options));
        table.assumes = Assumption::all(&wording.lines, premises.collect());
        table.bound = Assumption::bound(&table.assumes, &options);
        table
    }

    fn premises(
        &self,
        process: &Process,
        mut cut: Vec<ActivityId>,
        mut overtaken: Vec<ActivityId>,
    ) -> impl Iterator<Item = Premise> {
        let places =
            |ids: &[ActivityId]| ids.iter().map(|&id| (process[id].span, describe(process, id))).collect();
        let is_handlers = |&id: &ActivityId| {
            matches!(process[id].kind, Kind::Invoke(_)) && facts::enclosing_handler(process, id).is_some()
        };
        let in_handlers: Vec<ActivityId> = process.ids().filter(is_handlers).collect();
        let one = (!self.second_failure && !in_handlers.is_empty()).then(|| Premise {
            kind: AssumptionKind::OneFailure,
            summary: "nothing else fails".into(),
            detail: "These invokes of handlers succeed while a failure is handled.".into(),
            places: places(&in_handlers),
        });
        overtaken.dedup();
        let first = (!overtaken.is_empty()).then(|| Premise {
            kind: AssumptionKind::Definition,
            summary: "no other fault overtakes the failure".into(),
            detail: "In these rows a fault or an `exit` of another branch waits until the failure has reached its \
                     handler."
                .into(),
            places: places(&overtaken),
        });
        cut.dedup();
        let combinations = (!cut.is_empty()).then(|| Premise {
            kind: AssumptionKind::Combinations,
            summary: "branches do not depend on each other".into(),
            detail:
                "These rows have too many runs to try them all. Every branch was followed, but not every \
                     combination or order of branches. A higher limit on states lets the search go further."
                    .into(),
            places: places(&cut),
        });
        one.into_iter().chain(first).chain(combinations)
    }
}
