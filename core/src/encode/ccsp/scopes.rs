//! Scopes and compensation.
//!
//! A block compensates all that it has gathered, in reverse, before it does anything else. A handler that wants
//! something different gets no block: it calls the compensations by name, and may have to guess which are due.

use super::Encoder;
use super::terms::{Term, block, choice, handle, optional, pair, parallel, sequence};
use crate::bpel::facts::{Handler, Plan};
use crate::bpel::syntax::{ActivityId, Kind, Scope};
use crate::encode::names::capitalised;
use crate::encode::sagas::{Claim, Response};

/// A handler as the steps before its `compensate` and those after it.
#[derive(Default)]
struct Around {
    before: Vec<ActivityId>,
    after: Vec<ActivityId>,
}

/// Who calls compensations by name.
#[derive(Clone, Copy)]
struct Caller {
    /// A `compensate`, or the scope whose default handler this is.
    at: ActivityId,
    kind: Handler,
    /// The body of a handler that is written out.
    handler: Option<ActivityId>,
}

impl Encoder<'_> {
    pub(super) fn scope(&mut self, id: ActivityId, scope: &Scope) -> Term {
        if let Some(call) = self.scopes.get(&id) {
            return call.clone();
        }
        let name = self.name(self.survey.title(id));
        let responses: Vec<_> = self.survey.responses(id, scope).into_iter().map(|(it, _)| it).collect();
        let term = match self.dissolves(id, scope, &responses) {
            Some(around) => self.dissolved(id, scope, &around),
            None => self.enclosed(id, scope, &responses),
        };
        self.set_aside_handlers(id, scope);
        let term = self.without_yield(id, term).at(self.process[id].span);
        let call = self.add(name, None, term);
        self.scopes.insert(id, call.clone());
        call
    }

    fn set_aside_handlers(&mut self, id: ActivityId, scope: &Scope) {
        let (survey, title) = (self.survey, capitalised(self.survey.title(id)));
        let idle = scope.fault_handlers().filter(|&handler| survey.facts.faults.taken_by(handler).is_empty());
        let idle = idle.map(|handler| (handler, "Catch", "No fault reaches this handler."));
        let termination = self
            .process
            .written_termination(scope)
            .map(|it| (it, "Terminate", "This termination handler never runs."));
        for (handler, prefix, why) in idle.chain(termination) {
            let term = self.handler(&[handler]);
            self.set_aside(&format!("{prefix}{title}"), why, term);
        }
    }

    fn handler(&mut self, steps: &[ActivityId]) -> Term {
        self.keeping(false, |encoder| encoder.sequence(steps))
    }

    /// The handler, if it is a sequence whose first `compensate` is one of its steps and has no target.
    fn around_compensate(&self, handler: ActivityId) -> Option<Around> {
        let (first, steps) = (self.survey.first_compensate(handler)?, self.survey.steps(handler));
        let at = steps.iter().position(|&step| step == first)?;
        (matches!(self.process[first].kind, Kind::Compensate(None)) && !self.survey.has_links(first))
            .then(|| Around { before: steps[..at].to_vec(), after: steps[at + 1..].to_vec() })
    }

    /// What a fault handler does after compensating, if it does nothing before.
    fn after_compensating(&self, handler: ActivityId) -> Option<Vec<ActivityId>> {
        let is_silent = |&id: &ActivityId| {
            matches!(self.process[id].kind, Kind::Empty | Kind::Opaque | Kind::Assign(_) | Kind::Wait(_))
                && !self.survey.has_links(id)
        };
        self.around_compensate(handler).filter(|it| it.before.iter().all(is_silent)).map(|it| it.after)
    }

    /// Whether the pairs inside the scope can go straight into the block around it, and with what around them.
    fn dissolves(&self, id: ActivityId, scope: &Scope, responses: &[Response]) -> Option<Around> {
        let facts = &self.survey.facts;
        if !self.kept || facts.plan(id).is_empty() || responses.iter().any(|it| *it != Response::Default) {
            return None;
        }
        let around = scope.compensation.map_or(Some(Around::default()), |it| self.around_compensate(it))?;
        if responses.is_empty() {
            return Some(around);
        }
        // BPEL compensates inside the scope and then throws again. That shows if a sibling or a new fault comes between.
        let shows = self.survey.is_concurrent(id) || !facts.faults.of_compensating(id, None).is_empty();
        if !around.after.is_empty() || (shows && self.is_certain(facts.plan(id))) {
            return None;
        }
        if shows {
            let message = "has one list of compensations for each block, so after a fault in this scope its own \
                           are run together with those around it.";
            self.survey.gap(id, message);
        }
        Some(around)
    }

    /// Whether a scope that has completed has installed all of the plan.
    fn is_certain(&self, plan: &Plan) -> bool {
        match plan {
            Plan::Scope(id) => {
                let has_own = self.process.scope(*id).is_some_and(|scope| scope.compensation.is_some());
                self.survey.is_installed(*id, Handler::Compensation) == Some(true)
                    && (has_own || self.is_certain(self.survey.facts.plan(*id)))
            }
            Plan::Series(parts) | Plan::Parallel(parts) => parts.iter().all(|part| self.is_certain(part)),
            Plan::Rounds { .. } | Plan::Ordered(_) => false,
        }
    }

    /// ⟦scope A, compensation (B ; compensate ; C)⟧ = SKIP ÷ ⟦C⟧ ; ⟦A⟧ ; SKIP ÷ ⟦B⟧
    fn dissolved(&mut self, id: ActivityId, scope: &Scope, around: &Around) -> Term {
        let body = self.active(id, scope);
        let [before, after] = [&around.before, &around.after].map(|steps| match self.handler(steps) {
            nothing if nothing.is_skip() => nothing,
            steps => pair(Term::SKIP, steps),
        });
        sequence([after, body, before])
    }

    /// ⟦scope A, compensation C⟧ = [ SKIP ÷ THROW ; ⟦A⟧ ] ÷ ⟦C⟧        ⟦scope A, catch F⟧ = ⟦A⟧ ▷ ⟦F⟧
    fn enclosed(&mut self, id: ActivityId, scope: &Scope, responses: &[Response]) -> Term {
        let survey = self.survey;
        let compensates_first = |response: &Response| match response {
            Response::Handler(handler) => self.after_compensating(*handler).is_some(),
            _ => *response == Response::Default,
        };
        let gathers = !survey.facts.plan(id).is_empty() && responses.iter().all(compensates_first);
        let body = self.keeping(gathers, |encoder| encoder.active(id, scope));
        let handlers = choice(responses.iter().map(|&response| self.response(id, response, gathers)));
        if responses.len() > 1 {
            survey.gap(
                id,
                "has one THROW, without a name, so any response of this scope may follow any fault.",
            );
        }
        let (succeeds, recovers) = (body.can.complete, body.can.throw && handlers.can.complete);
        let forward = match responses {
            _ if gathers => block(body, handlers),
            [] | [Response::Default] => body,
            _ => handle(body, self.interruptible(id, handlers)),
        };
        if !(self.kept && succeeds && survey.facts.is_compensable(id)) {
            // Its parent may still call the handler by name.
            if scope.compensation.is_some() {
                self.undo(id, true);
            }
            return forward;
        }
        let mut back = self.undo(id, false);
        if recovers {
            let message = "cannot tell whether this scope completed or handled a fault, so its compensation may \
                           run or not in both cases.";
            survey.gap(id, message);
            back = optional(back);
        }
        // A pair is all or nothing, but BPEL can stop a scope between its last activity and its completion.
        if survey.facts.is_exposed(id) {
            sequence([forward, pair(Term::SKIP, back)])
        } else {
            pair(forward, back)
        }
    }

    /// The body, beside the event handlers.
    fn active(&mut self, id: ActivityId, scope: &Scope) -> Term {
        let (start, body) = match self.survey.opening(scope) {
            Some((start, rest)) => (self.activity(start), self.sequence(&rest)),
            None => (Term::SKIP, self.activity(scope.body)),
        };
        let events = scope.events.iter().map(|trigger| self.repeated(id, trigger.body));
        sequence([start, parallel([body].into_iter().chain(events))])
    }

    /// A response to a fault, without its `compensate` if a block has `gathered` the compensations.
    fn response(&mut self, id: ActivityId, response: Response, gathered: bool) -> Term {
        match response {
            Response::Handler(handler) => {
                let steps = self.after_compensating(handler).filter(|_| gathered).unwrap_or(vec![handler]);
                self.handler(&steps)
            }
            Response::Exit => self.stop(),
            Response::Default if gathered => Term::THROW,
            Response::Default => sequence([self.by_default(id, Handler::Fault), Term::THROW]),
        }
    }

    /// The compensation of a scope that has completed. One that is a single activity need not be `named`.
    fn undo(&mut self, id: ActivityId, named: bool) -> Term {
        if let Some(known) = self.undos.get(&id) {
            return known.clone();
        }
        let handler = self.process.scope(id).and_then(|scope| scope.compensation);
        let mut term = match handler {
            Some(handler) => self.handler(&[handler]),
            None => self.by_default(id, Handler::Compensation),
        };
        let is_simple = |it| self.process.event(it).is_some() || matches!(self.process[it].kind, Kind::Empty);
        if named || !handler.is_some_and(is_simple) {
            term = self.define(&format!("Undo{}", capitalised(self.survey.title(id))), term);
        }
        self.undos.insert(id, term.clone());
        term
    }

    pub(super) fn compensate(&mut self, at: ActivityId, target: Option<ActivityId>) -> Term {
        let Some((handler, plan)) = self.survey.requested(at, target) else { return Term::SKIP };
        self.by_name(&plan, Caller { at, kind: handler.kind, handler: Some(handler.body) })
    }

    fn by_default(&mut self, at: ActivityId, kind: Handler) -> Term {
        self.by_name(self.survey.facts.plan(at), Caller { at, kind, handler: None })
    }

    /// ⟦compensateScope S⟧ = UndoS, or UndoS □ SKIP if S may not have completed.
    fn by_name(&mut self, plan: &Plan, caller: Caller) -> Term {
        let survey = self.survey;
        match plan {
            _ if !survey.has_room(caller.at, 1) => Term::SKIP,
            Plan::Scope(id) => {
                let claim =
                    caller.handler.map_or(Claim::First, |handler| survey.claim(caller.at, handler, *id));
                match (survey.is_installed(*id, caller.kind), claim) {
                    (Some(false), _) | (_, Claim::Spent) => Term::SKIP,
                    (Some(true), Claim::First) => self.undo(*id, false),
                    _ => {
                        let message = "has no programmed compensation. The handlers are called by name, and one \
                                       that may not be installed may run or not.";
                        survey.gap(caller.at, message);
                        optional(self.undo(*id, false))
                    }
                }
            }
            Plan::Rounds { body, parallel, each } => {
                let round = self.by_name(each, caller);
                let round = if round.depth > 1 { self.define("UndoRound", round) } else { round };
                self.copies(round, survey.rounds_of(*body).and_then(|it| it.most).unwrap_or(1), *parallel)
            }
            Plan::Series(parts) => sequence(parts.iter().map(|part| self.by_name(part, caller))),
            Plan::Parallel(parts) => parallel(parts.iter().map(|part| self.by_name(part, caller))),
            Plan::Ordered(parts) => {
                survey.gap(
                    caller.at,
                    "has no links, so compensations that they order only in part run one by one.",
                );
                sequence(parts.iter().map(|(part, _)| self.by_name(part, caller)))
            }
        }
    }
}
