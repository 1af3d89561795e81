//! Scopes and faults. A scope of BPEL0 has one fault handler, which finds the fault's name in a variable.

use super::terms::{after, apply, cases, either, flow, read, scope, sequence};
use super::{Context, Encoder, Shared};
use crate::bpel::facts::{self, FaultId};
use crate::bpel::syntax::{self as bpel, ActivityId, Scope};
use crate::bpel0::syntax::{Activity, Expression, Name, Operator};
use crate::encode::sagas::Response;

type Responses = [(Response, Vec<FaultId>)];

impl Encoder<'_> {
    fn fault(&mut self, fault: FaultId) -> Expression {
        if !self.faults.contains_key(&fault) {
            let name = self.fresh(self.survey.facts.faults[fault].label());
            self.faults.insert(fault, name);
        }
        read(&self.faults[&fault])
    }

    fn record(&self, fault: &Expression) -> Activity {
        Activity::Assign(
            self.context.catchers.iter().map(|catcher| (catcher.clone(), fault.clone())).collect(),
        )
    }

    /// ⟦throw f⟧ = fault := f ; throw, with a choice if there are several.
    pub(super) fn named_throw(&mut self, id: ActivityId, faults: &[FaultId]) -> Activity {
        if self.context.catchers.is_empty() || faults.is_empty() || !self.survey.has_room(id, faults.len()) {
            return Activity::Throw;
        }
        let faults: Vec<_> = faults.iter().map(|&fault| self.fault(fault)).collect();
        sequence([either(faults.iter().map(|fault| self.record(fault))), Activity::Throw])
    }

    /// A branch that is being stopped must not overwrite the name of the fault that stops it.
    pub(super) fn throw(&mut self, id: ActivityId, faults: &[FaultId]) -> Activity {
        let names = !self.context.catchers.is_empty() && !faults.is_empty();
        after(self.checkpoint(id).filter(|_| names), self.named_throw(id, faults))
    }

    /// Throws again the fault that the scope was given, which is one of these.
    pub(super) fn rethrow(&mut self, id: ActivityId, scope: ActivityId, faults: &[FaultId]) -> Activity {
        match self.caught.get(&scope) {
            Some(caught) if faults.len() > 1 && !self.context.catchers.is_empty() => {
                sequence([self.record(&read(caught)), Activity::Throw])
            }
            _ => self.throw(id, faults),
        }
    }

    /// ⟦scope n A, compensation C, catch f F⟧ = { ⟦A⟧ ? ⟦C⟧ : ⟦F⟧ ◁ fault = f ▷ ⟦compensate⟧ ; throw }n
    pub(super) fn scope(&mut self, id: ActivityId, parts: &Scope) -> Activity {
        let (survey, outer) = (self.survey, self.context.clone());
        let responses = survey.responses(id, parts);
        let passes_on = responses.iter().all(|(response, _)| *response == Response::Default);
        // In a handler, a scope that would only hide the closures from `undo` is left out.
        if outer.sees.is_some()
            && passes_on
            && facts::ending_handlers(parts).next().is_none()
            && !survey.facts.is_compensable(id)
            && self.wiring.cut_short(survey, id, parts).is_empty()
        {
            return self.active(id, parts);
        }
        let name = (id != bpel::Process::ROOT).then(|| self.name(Shared::Scope(id)));
        let catchers = if passes_on {
            outer.catchers.clone()
        } else {
            self.catcher(id, &responses).into_iter().collect()
        };
        let inside = Context { catchers, undo_catchers: self.undo_catchers(id), sees: None, ..outer.clone() };
        let body = self.within(inside, |encoder| encoder.active(id, parts));
        // BPEL can stop a scope between its last activity and its completion.
        let unfinished = self.checkpoint(id).filter(|_| survey.facts.is_compensable(id));
        let unused = self.kill(id, &self.wiring.dying_in(survey, facts::ending_handlers(parts)));
        let body = sequence([body].into_iter().chain(unfinished).chain(unused));

        let handling = Context { undo_catchers: Vec::new(), sees: Some(id), ..outer.clone() };
        let undoing = Context { catchers: outer.undo_catchers, in_compensation: true, ..handling.clone() };
        let fault = self.within(handling, |encoder| encoder.fault_handler(id, parts, &responses, passes_on));
        let Some(name) = name else {
            return Activity::Scope { body: body.into(), compensation: None, fault: fault.into() };
        };
        let compensation = self.within(undoing, |encoder| match parts.compensation {
            Some(handler) => encoder.activity(handler),
            None => sequence(encoder.by_default(id)),
        });
        scope(name, body, compensation, fault)
    }

    /// The scope's variable, if it must tell faults apart, for itself or for a scope that it throws them on to.
    fn catcher(&mut self, id: ActivityId, responses: &Responses) -> Option<Name> {
        let throws_on = |(response, faults): &(Response, Vec<FaultId>)| {
            faults.len() > 1 && matches!(response, Response::Handler(handler) if self.survey.raises(*handler))
        };
        if responses.len() == 1 && (self.context.catchers.is_empty() || !throws_on(&responses[0])) {
            return None;
        }
        let is_process = id == bpel::Process::ROOT;
        let name =
            self.fresh(&if is_process { "fault".into() } else { format!("fault_{}", self.survey.title(id)) });
        self.caught.insert(id, name.clone());
        Some(name)
    }

    /// The compensations of a scope's children are called by its fault handler, or by its own compensation.
    fn undo_catchers(&self, id: ActivityId) -> Vec<Name> {
        let Context { catchers, undo_catchers, in_compensation, .. } = &self.context;
        let further = undo_catchers.iter().filter(|catcher| !catchers.contains(catcher));
        let all: Vec<Name> = catchers.iter().chain(further).cloned().collect();
        let may_fail = !self.survey.facts.faults.of_compensating(id, None).is_empty();
        if may_fail && all.len() > 1 && (*in_compensation || self.survey.is_concurrent(id)) {
            let message = "has no named faults. A compensation that fails in this scope does not know its caller, \
                           and may overwrite the name of another fault.";
            self.survey.gap(id, message);
        }
        all
    }

    /// The body, beside the event handlers.
    fn active(&mut self, id: ActivityId, parts: &Scope) -> Activity {
        let (start, body) = match self.survey.opening(parts) {
            Some((start, rest)) => (Some(self.activity(start)), self.sequence(&rest)),
            None => (None, self.activity(parts.body)),
        };
        let events = parts.events.iter().map(|trigger| self.repeated(id, trigger.body));
        after(start, flow(Vec::new(), [body].into_iter().chain(events)))
    }

    fn fault_handler(
        &mut self,
        id: ActivityId,
        parts: &Scope,
        responses: &Responses,
        passes_on: bool,
    ) -> Activity {
        let survey = self.survey;
        let idle = parts.fault_handlers().filter(|&handler| survey.facts.faults.taken_by(handler).is_empty());
        let mut branches: Vec<_> = idle
            .chain(parts.termination)
            .map(|handler| (self.activity(handler), Expression::FALSE))
            .collect();
        let Some(((last, last_faults), others)) = responses.split_last() else {
            return cases(branches, Activity::Throw);
        };
        let mut steps = Vec::new();
        if survey.catches(id) && survey.facts.is_exposed(id) {
            survey.gap(
                id,
                "stops even a fault handler when a branch beside it fails, where BPEL lets it finish.",
            );
            steps.push(Activity::Skip);
        }
        steps.extend(self.kill_unset(id, parts));
        let dying = self.wiring.dying_in(survey, facts::ending_handlers(parts));
        let respond = |encoder: &mut Self, response: Response, faults: &[FaultId]| {
            let runs =
                |source| matches!(response, Response::Handler(it) if survey.facts.links.contains(it, source));
            let unused =
                encoder.kill(id, &Vec::from_iter(dying.iter().copied().filter(|&source| !runs(source))));
            after(unused, encoder.response(id, response, if passes_on { &[] } else { faults }))
        };
        for (response, faults) in others {
            let caught = read(&self.caught[&id]);
            let tests =
                faults.iter().map(|&fault| apply(Operator::Equal, [caught.clone(), self.fault(fault)]));
            let condition = apply(Operator::Or, tests);
            branches.push((respond(self, *response, faults), condition));
        }
        after(steps, cases(branches, respond(self, *last, last_faults)))
    }

    /// `faults` are those whose name must be passed on.
    fn response(&mut self, id: ActivityId, response: Response, faults: &[FaultId]) -> Activity {
        match response {
            Response::Handler(handler) => self.activity(handler),
            Response::Exit => self.stop(),
            Response::Default => after(self.by_default(id), self.rethrow(id, id, faults)),
        }
    }
}
