//! Scopes and the process: Tables 3 and 4, with Algorithms 2 and 3.

use super::results::{Handling, Outcome, Site};
use super::{Job, Translator};
use crate::bpel::facts;
use crate::bpel::syntax::{ActivityId, Process};
use crate::interface::syntax::{Action, Location, Part, Term};

impl Translator<'_> {
    /// Table 4: a provided action for each outcome of the process's body.
    pub(super) fn provide(&mut self) {
        let (root, span) = (self.results.root(), self.process[Process::ROOT].span);
        for body in self.results.in_parallel(root) {
            // An action's exception is either `faulted` or `exited`, so a handler that can do both needs two.
            let (exits, others) =
                self.results.after(root, body).into_iter().partition(|&end| end == Outcome::Exit);
            for ends in [others, exits].into_iter().filter(|ends: &Vec<_>| !ends.is_empty()) {
                let is_exit = ends == [Outcome::Exit];
                let action = self.invoke(Job::Scope(root, body, ends));
                self.program.exits.extend(is_exit.then(|| (action.clone(), span)));
                self.program.provided.push((action, span));
            }
        }
    }

    /// (q, ⟨n, s⟩, qt), (qt, ⊔B, q′), where B has an action for each way in which the scope has the outcome.
    pub(super) fn begin_scope(&mut self, site: Site, outcome: Outcome, from: &Location, to: &Location) {
        let span = self.process[site.at].span;
        let mut bodies = self.results.in_parallel(site);
        bodies.retain(|&body| self.results.after(site, body).contains(&outcome));
        let mut actions: Vec<Action> =
            bodies.into_iter().map(|body| self.invoke(Job::Scope(site, body, vec![outcome]))).collect();
        let (block, parent) = (self.names.activity(site.at), self.names.activity(self.scope_around(site.at)));
        let begun = self.then(from, Term::Begin { block, parent }, span);
        let term = if actions.len() == 1 { Term::Call(actions.remove(0)) } else { Term::Choice(actions) };
        self.add(&begun, term, to, span);
    }

    fn scope_around(&self, id: ActivityId) -> ActivityId {
        self.process
            .ancestors(id)
            .skip(1)
            .find(|&id| self.process.scope(id).is_some())
            .unwrap_or(Process::ROOT)
    }

    /// R of a scope whose body has this outcome, and then its R_C or R_F.
    pub(super) fn scope(&mut self, action: &Action, site: Site, body: Outcome, ends: &[Outcome]) {
        let (Some(scope), span) = (self.process.scope(site.at), self.process[site.at].span) else { return };
        self.define(action, Part::Normal, span, |this, start| {
            let unused = if body == Outcome::Ok { this.dead(facts::ending_handlers(scope)) } else { None };
            let done = if unused.is_some() { this.names.location() } else { body.end().clone() };
            match scope.events.is_empty() {
                true => this.translate(this.results.inside(site, scope.body), body, &start, &done),
                false => this.fork(site, body, &start, &done),
            }
            unused.into_iter().for_each(|dead| this.add(&done, dead, body.end(), span));
        });
        let undo = Term::Undo { block: action.method.clone(), only: None };
        let handler = match self.results.handling(site, body) {
            Handling::Nothing(Outcome::Ok) => {
                return self.compensation(action, site, scope.compensation, undo);
            }
            Handling::Nothing(_) => return,
            Handling::Default => None,
            Handling::Catch(handler) => Some(handler),
        };
        let span = handler.map_or(span, |handler| self.process[handler.at].span);
        self.define(action, Part::FaultHandling, span, |this, mut at| {
            let unused =
                facts::ending_handlers(scope).filter(|&other| Some(other) != handler.map(|it| it.at));
            if let Some(dead) = this.dead(unused.chain([scope.body])) {
                at = this.then(&at, dead, span);
            }
            match handler {
                Some(handler) => ends.iter().for_each(|&end| this.translate(handler, end, &at, end.end())),
                None => this.add(&at, undo, &Location::Throw, span),
            }
        });
    }

    /// R_C. As in the paper no exception leaves it, so a run in which one would does not count.
    fn compensation(&mut self, action: &Action, site: Site, handler: Option<ActivityId>, undo: Term) {
        // Nothing compensates a scope that stands directly in a handler.
        let around = facts::enclosing_handler(self.process, site.at);
        if around.is_some_and(|around| around.scope == self.scope_around(site.at)) {
            return;
        }
        let span = self.process[handler.unwrap_or(site.at)].span;
        self.define(action, Part::Compensation, span, |this, start| {
            let Some(handler) = handler.map(|handler| this.results.inside(site, handler)) else {
                return this.add(&start, undo, &Location::Return, span);
            };
            for outcome in this.results.of(handler) {
                let end = if outcome == Outcome::Ok { &Location::Return } else { &Location::Never };
                this.translate(handler, outcome, &start, end);
            }
        });
    }
}
