//! The rows of the table, with names and lines.

use super::{FailureRow, Reached, Unreached};
use crate::api::requests::outcome::{Caller, Concern, FailureOutcome, Gets, Handler, SecondFailure};
use crate::api::{Evidence, Note, Span};
use crate::bpel::concrete::Definitions;
use crate::bpel::facts;
use crate::bpel::failures::{Analysis, Answer, Failure, Outcome, Request};
use crate::bpel::findings::describe;
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::model::Ending;
use crate::text::Lines;

/// Turns the numbers of activities into names and lines.
pub struct Wording<'a> {
    pub process: &'a Process,
    pub analysis: &'a Analysis,
    pub lines: Lines<'a>,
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

    pub fn row(&self, Failure { at, fault }: Failure) -> FailureRow {
        let (name, span) = (self.process[at].name.clone(), self.process[at].span);
        FailureRow {
            event: self.event(at),
            name,
            line: self.line(span),
            span,
            fault: self.fault(fault),
            outcomes: Vec::new(),
            complete: true,
        }
    }

    pub fn unreached(&self, at: ActivityId, is_sure: bool) -> Unreached {
        let reached = match is_sure {
            false => Reached::Unknown,
            true if self.analysis.follows_a_failure(at) => Reached::AfterAFailure,
            true => Reached::Never,
        };
        Unreached { note: Note::at(&self.lines, self.process[at].span, describe(self.process, at)), reached }
    }

    /// The faults that the WSDL declares and no handler tells apart. They go the way of any other fault.
    pub fn declared_faults(&self, site: Failure, wsdl: &Definitions) -> Vec<String> {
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

    pub fn outcome(&self, outcome: &Outcome) -> FailureOutcome {
        let Outcome { head, undone, order, kept, interrupted, callers, witness } = outcome;
        let mut handlers = head.handlers.iter().filter_map(|&body| self.handler(body));
        let always = callers.always.iter().filter_map(|it| self.caller(it, false));
        let second = head.second.map(|Failure { at, fault }| SecondFailure {
            event: self.event(at),
            line: self.line(self.process[at].span),
            span: self.process[at].span,
            fault: self.fault(fault),
        });
        let mut told = FailureOutcome {
            second,
            handler: handlers.next(),
            then: handlers.collect(),
            undone: self.scopes(&undone.always),
            order: order.map(&|&id| self.scope(id)),
            maybe_undone: self.scopes(&undone.maybe),
            interrupted: self.scopes(&interrupted.always),
            maybe_interrupted: self.scopes(&interrupted.maybe),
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
