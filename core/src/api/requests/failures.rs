//! If this fails, what is undone?

use super::assumption::Assumption;
use super::outcome::{Caller, Concern, FailureOutcome, Gets, Handler, SecondFailure};
use crate::analysis::findings::{AssumptionKind, Premise};
use crate::api::engine::Context;
use crate::api::{Evidence, Limit, Note, Rejection, Span, Subject};
use crate::bpel::concrete::Definitions;
use crate::bpel::facts;
use crate::bpel::failures::{Analysis, Answer, Failure, Outcome, Request, WIDTH};
use crate::bpel::findings::describe;
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::model::{Arrange, Ending, Meter};
use crate::text::Lines;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::rc::Rc;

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
    /// Only the rows of the activity that is written here.
    pub only: Option<Span>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FailureTable {
    /// The worrying rows first.
    pub failures: Vec<FailureRow>,
    /// The invokes and throws that no run reaches unless another partner has failed.
    pub unreached: Vec<Note>,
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
}

impl FailureRow {
    /// Less is worse. That a failed undoing does not undo is no surprise, so such rows follow the other worrying ones.
    fn worry(&self) -> (bool, bool, Option<Concern>) {
        let worst = self.outcomes.iter().map(|outcome| outcome.concern).min();
        let is_undoing = self.outcomes.iter().all(|outcome| !outcome.interrupted.is_empty());
        (worst == Some(Concern::Handled), is_undoing, worst)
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
        Ok(self.table(loaded.program.bpel().ok_or_else(only_bpel)?, &cx.meter).await)
    }

    async fn table(&self, process: &Rc<Process>, meter: &Meter) -> FailureTable {
        let analysis = Analysis::new(process, &self.subject.options);
        let wording = Wording { process, analysis: &analysis, lines: Lines::new(&self.subject.text) };
        let wsdl = Definitions::at_hand(self.subject.attachments.iter().map(|file| file.text.as_str()));
        let mut table = FailureTable::default();
        let (mut sampled, mut steps) = (Vec::new(), 0);
        for site in
            analysis.sites().into_iter().filter(|it| self.only.is_none_or(|span| process[it.at].span == span))
        {
            let found = analysis.row(site, self.second_failure, meter).await;
            table.limit = table.limit.or(found.limit);
            sampled.extend(found.is_sample.then_some(site.at));
            if found.outcomes.is_empty() {
                table.unreached.extend(found.limit.is_none().then(|| wording.unreached(site.at)));
                continue;
            }
            let mut row = wording.row(site);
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
        table.unreached.retain(|note| listed.insert(note.span));
        for row in &mut table.failures {
            row.outcomes.arrange_by(|outcome| (outcome.second.as_ref().map(|it| it.line), outcome.concern));
        }
        table.failures.arrange_by(|row| (row.worry(), row.span.start));

        let options = Analysis::options(&self.subject.options);
        let premises = self.premises(process, sampled).chain(analysis.guesses.premises(process, &options));
        table.assumes = Assumption::all(&wording.lines, premises.collect());
        table.bound = Assumption::bound(&table.assumes, &options);
        table
    }

    fn premises(&self, process: &Process, mut sampled: Vec<ActivityId>) -> impl Iterator<Item = Premise> {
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
        sampled.dedup();
        let combinations = (!sampled.is_empty()).then(|| Premise {
            kind: AssumptionKind::Combinations,
            summary: "branches do not depend on each other".into(),
            detail: format!(
                "For these rows more than {WIDTH} combinations of branches meet. Every branch was followed, but not \
                 every combination."
            ),
            places: places(&sampled),
        });
        one.into_iter().chain(combinations)
    }
}

/// Turns the numbers of activities into names and lines.
struct Wording<'a> {
    process: &'a Process,
    analysis: &'a Analysis,
    lines: Lines<'a>,
}

impl Wording<'_> {
    fn line(&self, span: Span) -> u32 {
        self.lines.locate(span.start).0
    }

    fn fault(&self, fault: facts::FaultId) -> String {
        self.analysis.machine.facts().faults[fault].label().into()
    }

    fn event(&self, at: ActivityId) -> String {
        self.process.event(at).unwrap_or_else(|| "throw".into())
    }

    fn row(&self, Failure { at, fault }: Failure) -> FailureRow {
        let (name, span) = (self.process[at].name.clone(), self.process[at].span);
        FailureRow {
            event: self.event(at),
            name,
            line: self.line(span),
            span,
            fault: self.fault(fault),
            outcomes: Vec::new(),
        }
    }

    fn unreached(&self, at: ActivityId) -> Note {
        Note::at(&self.lines, self.process[at].span, describe(self.process, at))
    }

    /// The faults that the WSDL declares and no handler tells apart. They go the way of any other fault.
    fn declared_faults(&self, site: Failure, wsdl: &Definitions) -> Vec<String> {
        let faults = &self.analysis.machine.facts().faults;
        let Kind::Invoke(message) = &self.process[site.at].kind else { return Vec::new() };
        let raised = || faults.raised_by(site.at).iter().map(|&fault| &faults[fault]);
        let is_only_unnamed =
            faults[site.fault].name.is_none() && raised().filter(|it| it.name.is_none()).count() == 1;
        let mut declared = wsdl.faults_of(self.process, site.at, message);
        declared.retain(|name| is_only_unnamed && raised().all(|it| it.label() != name));
        declared
    }

    /// An invoke with handlers and no name goes by its operation.
    fn scope(&self, id: ActivityId) -> String {
        let invoke =
            self.process.scope(id).map(|scope| scope.body).filter(|_| self.process[id].element == "invoke");
        let name = self.process.title(invoke.unwrap_or(id));
        name.map_or_else(|| format!("scope at line {}", self.line(self.process[id].span)), String::from)
    }

    fn scopes(&self, ids: &[ActivityId]) -> Vec<String> {
        ids.iter().map(|&id| self.scope(id)).collect()
    }

    fn handler(&self, body: ActivityId) -> Option<Handler> {
        let owner = self.process[body].parent?;
        let catch = self.process.scope(owner)?.catches.iter().find(|catch| catch.body == body);
        let span = catch.map_or(self.process[body].span, |catch| catch.span);
        let kind = match catch {
            Some(catch) => {
                catch.fault.as_ref().map_or("catch".into(), |fault| format!("catch {}", fault.local))
            }
            None => "catchAll".into(),
        };
        Some(Handler {
            kind,
            scope: (owner != Process::ROOT).then(|| self.scope(owner)),
            line: self.line(span),
            span,
        })
    }

    fn caller(&self, (request, answer): &(Request, Answer), maybe: bool) -> Option<Caller> {
        let (gets, fault) = match answer {
            Answer::Reply => (Gets::Reply, None),
            Answer::FaultReply(fault) => (Gets::FaultReply, Some(fault.clone())),
            Answer::Uncaught(fault) => (Gets::UncaughtFault, Some(self.fault(*fault))),
            Answer::Nothing => (Gets::Nothing, None),
        };
        let event = request.message(self.process)?.event("receive");
        Some(Caller { event, line: self.line(request.span(self.process)), gets, fault, maybe })
    }

    fn outcome(&self, outcome: &Outcome) -> FailureOutcome {
        let Outcome { head, undone, order, kept, interrupted, callers, witness } = outcome;
        let mut handlers = head.handlers.iter().filter_map(|&body| self.handler(body));
        let always = callers.always.iter().filter_map(|it| self.caller(it, false));
        let second = head.second.map(|Failure { at, fault }| SecondFailure {
            event: self.event(at),
            line: self.line(self.process[at].span),
            fault: self.fault(fault),
        });
        let mut told = FailureOutcome {
            second,
            handler: handlers.next(),
            then: handlers.collect(),
            undone: self.scopes(&undone.always),
            order: order.map(&|&id| self.scope(id)),
            maybe_undone: self.scopes(&undone.maybe),
            interrupted: self.scopes(&[&interrupted.always[..], &interrupted.maybe].concat()),
            kept: self.scopes(&kept.always),
            maybe_kept: self.scopes(&kept.maybe),
            callers: always.chain(callers.maybe.iter().filter_map(|it| self.caller(it, true))).collect(),
            end: head.end,
            uncaught: head.uncaught.map(|fault| self.fault(fault)),
            concern: Concern::Handled,
            witness: Evidence::of(self.analysis.shown(witness, head.end), &self.lines, None),
        };
        told.concern = told.worst(self.abandons(outcome));
        told
    }

    /// Whether work stays done although the scope that it was a part of has failed.
    fn abandons(&self, outcome: &Outcome) -> bool {
        let failed = outcome.head.handlers.last().and_then(|&body| self.process[body].parent);
        let failed = if outcome.head.end.is_some_and(|end| end != Ending::Completed) {
            Some(Process::ROOT)
        } else {
            failed
        };
        let is_inside = |&scope: &ActivityId| self.process.ancestors(scope).any(|id| Some(id) == failed);
        outcome.kept.always.iter().chain(&outcome.kept.maybe).any(is_inside)
    }
}
