//! Scopes, with their fault and termination handlers.

use super::regions::Region;
use super::terms::{after, at, new, parallel, signal, test};
use super::{Encoder, Shared};
use crate::bpel::facts::{self, FaultId, Handler};
use crate::bpel::syntax::{ActivityId, Scope};
use crate::model::distinct;
use crate::webpi::syntax::{Name, Process};

struct ScopeRegion<'a> {
    id: ActivityId,
    scope: &'a Scope,
    title: &'a str,
    /// Its own name, unless it is the process.
    name: Option<&'a str>,
    exposed: bool,
    isolated: bool,
}

impl Encoder<'_> {
    /// A call of the scope's definition. It signals `handled`, if that is given, after it has handled a fault.
    pub(super) fn scope(&mut self, id: ActivityId, done: &Name, handled: Option<&Name>) -> Process {
        let Some(scope) = self.process.scope(id) else { return signal(done) };
        let (title, exposed) = (self.title(id), self.facts.is_exposed(id));
        let process = self.process;
        let name = process[id].parent.and(process[id].name.as_deref());
        let mut region =
            ScopeRegion { id, scope, title, name, exposed, isolated: facts::is_isolated(self.process, id) };
        self.definition(title, id, done, |this, done| {
            let cells = this.open_cells(id);
            let mut term = if this.needs.transactions.contains(&id) {
                this.region(&mut region, done, handled.unwrap_or(done))
            } else {
                region.inline(this, done)
            };
            if let Some(handler) = this.process.written_termination(scope).filter(|_| !exposed) {
                this.unreachable(&format!("{title}_terminate"), handler, "nothing can stop this scope");
            }
            if region.isolated {
                term = this.once_known(&this.facts.links.awaited_by_isolated(this.process, id), term);
            }
            this.declare_cells(id, &cells, term)
        })
    }

    /// Shows a handler that can never run, as a definition that nothing calls.
    pub(super) fn unreachable(&mut self, title: &str, handler: ActivityId, reason: &str) {
        let (reserved, [done]) = (self.definitions.reserve(title), self.fresh(["done"]));
        let body = self.handler([false; 3], &done, |this, done| this.activity(handler, done));
        self.definitions.fill(reserved, [&done], body);
        self.definitions.remark(reserved, &format!("Never runs: {reason}."));
    }

    /// Whether a fault in a handler of the scope may have to stop something. No body stands for `compensate`.
    pub(super) fn handler_races(&self, scope: ActivityId, body: Option<ActivityId>) -> bool {
        let faults = &self.facts.faults;
        !body.map_or(faults.of_compensating(scope, None), |body| faults.leaving(body)).is_empty()
            && (self.facts.is_undo_exposed(scope) || body.is_some_and(|body| self.needs.racy.contains(&body)))
    }

    /// A fault or termination handler, or without a body the compensation that both do by default.
    fn ending_handler(
        &mut self,
        scope: ActivityId,
        body: Option<ActivityId>,
        kind: Handler,
        done: &Name,
    ) -> Process {
        self.handler([false, false, self.handler_races(scope, body)], done, |this, done| match body {
            Some(body) => this.activity(body, done),
            None => this.compensate(scope, None, kind, done),
        })
    }
}

impl ScopeRegion<'_> {
    /// A scope that is no transaction: its body, and then its completion.
    fn inline(&mut self, encoder: &mut Encoder, done: &Name) -> Process {
        let [finished] = encoder.fresh(["finished"]);
        if self.scope.compensation.is_none()
            && !encoder.needs.installing.contains(&self.id)
            && self.others(encoder, None).is_empty()
        {
            return self.body(encoder, done);
        }
        new(
            [&finished],
            self.body(encoder, &finished) | after(&finished, self.complete(encoder, signal(done))),
        )
    }

    /// The handlers that links leave, apart from the one that runs.
    fn others(&self, encoder: &Encoder, running: Option<ActivityId>) -> Vec<ActivityId> {
        let mut handlers = encoder.wiring.branches_with_links(self.id);
        handlers.retain(|&handler| Some(handler) != running && handler != self.scope.body);
        handlers
    }

    /// The faults to test for, by the handler that takes them.
    fn dispatch(&self, encoder: &Encoder) -> Vec<(ActivityId, Vec<FaultId>)> {
        let faults = &encoder.facts.faults;
        let catches = self.scope.catches.iter();
        catches
            .map(|catch| {
                (catch.body, faults.taken_by(catch.body).iter().copied().chain(faults.named_by(catch)))
            })
            .map(|(body, taken)| {
                let taken = taken.filter(|&fault| faults.handler(self.scope, fault) == Some(body));
                (body, distinct(taken))
            })
            .collect()
    }

    /// A call of the definition of a written fault handler.
    fn catch(&self, encoder: &mut Encoder, body: ActivityId, fault: &Name, handled: &Name) -> Process {
        encoder.shared.insert(Shared::Caught(body), fault.clone());
        let caught = self.scope.catches.iter().find(|catch| catch.body == body);
        let name = caught.map_or("all", |catch| catch.fault.as_ref().map_or("data", |name| &name.local));
        let call =
            encoder.definition(&format!("{}_catch_{name}", self.title), body, handled, |this, done| {
                this.eliminate(self.others(this, Some(body)))
                    | this.ending_handler(self.id, Some(body), Handler::Fault, done)
            });
        at(caught.map_or(encoder.process[body].span, |catch| catch.span), call)
    }

    /// The default fault handler compensates and then rethrows.
    fn by_default(&self, encoder: &mut Encoder, fault: &Name) -> Process {
        let (dead, rethrow) = (encoder.eliminate(self.others(encoder, None)), encoder.catcher.throw(fault));
        if encoder.facts.plan(self.id).is_empty() {
            return dead | rethrow;
        }
        let [undone] = encoder.fresh(["undone"]);
        dead | new(
            [&undone],
            encoder.ending_handler(self.id, None, Handler::Fault, &undone) | after(&undone, rethrow),
        )
    }
}

impl Region for ScopeRegion<'_> {
    fn title(&self) -> &str {
        self.title
    }

    fn is_exposed(&self) -> bool {
        self.exposed
    }

    fn is_racing(&self, encoder: &Encoder) -> bool {
        self.exposed || facts::active_parts(self.scope).any(|part| encoder.needs.racy.contains(&part))
    }

    fn own_name(&self) -> Option<&str> {
        self.name
    }

    fn is_isolated(&self) -> bool {
        self.isolated
    }

    fn idle(&self, encoder: &mut Encoder) -> Option<Name> {
        encoder.wiring.hides_links(self.id).then(|| encoder.name(Shared::Idle(self.id)))
    }

    fn has_fault_handlers(&self) -> bool {
        self.scope.fault_handlers().next().is_some()
    }

    fn body(&mut self, encoder: &mut Encoder, finished: &Name) -> Process {
        if self.scope.events.is_empty() {
            encoder.activity(self.scope.body, finished)
        } else {
            encoder.with_event_handlers(self.id, self.scope, finished)
        }
    }

    fn complete(&mut self, encoder: &mut Encoder, leave: Process) -> Process {
        let dead = encoder.eliminate(self.others(encoder, None));
        encoder.install(self.id, self.scope, parallel([dead, leave]))
    }

    fn arrive(&mut self, encoder: &mut Encoder, fault: &Name, rest: Process) -> Process {
        let faults = &encoder.facts.faults;
        let mut fatal = faults.arriving(self.id).to_vec();
        fatal.retain(|&fault| self.scope.exit_on_standard_fault && faults[fault].exits());
        encoder.nest(&fatal, rest, |this, &kind, rest| {
            test(fault, &this.name(Shared::Fault(kind)), this.exit(), rest)
        })
    }

    fn handle(&mut self, encoder: &mut Encoder, fault: &Name, handled: &Name) -> Process {
        let mut cases = Vec::new();
        for (body, kinds) in self.dispatch(encoder) {
            let call = self.catch(encoder, body, fault, handled);
            cases.extend(kinds.into_iter().map(|kind| (kind, call.clone())));
        }
        let otherwise = match self.scope.catch_all {
            Some(body) => self.catch(encoder, body, fault, handled),
            None => self.by_default(encoder, fault),
        };
        let chosen = encoder.nest(&cases, otherwise, |this, (kind, call), rest| {
            test(fault, &this.name(Shared::Fault(*kind)), call.clone(), rest)
        });
        encoder.eliminate([self.scope.body]) | chosen
    }

    fn terminate(&mut self, encoder: &mut Encoder, ended: &Name) -> Option<Process> {
        let (id, handler) = (self.id, self.scope.termination);
        if handler.is_none() && encoder.facts.plan(id).is_empty() {
            return None;
        }
        let title = format!("{}_terminate", self.title);
        Some(encoder.definition(&title, handler.unwrap_or(id), ended, |this, done| {
            this.ending_handler(id, handler, Handler::Termination, done)
        }))
    }
}
