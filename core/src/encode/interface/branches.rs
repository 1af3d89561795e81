//! The switch and the flow of Table 2, and what else chooses or runs in parallel.

use super::results::{Outcome, Results, Site};
use super::{Job, Translator};
use crate::bpel::facts::{self, Facts};
use crate::bpel::syntax::{ActivityId, Condition, Kind, On, Process, Trigger};
use crate::interface::syntax::{Action, Location, Part, Term};

/// A case of a choice, or a thread of something parallel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    pub site: Site,
    /// Which instance of an event handler or a parallel `forEach` it is.
    pub instance: u32,
    /// It may also not run at all.
    pub optional: bool,
}

/// The runs of a branch that an action stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wanted {
    Only(Outcome),
    /// Those that fit a flow with this exception: it succeeds, throws it, or is cut off before it throws another.
    Perhaps(Outcome),
}

/// The cases of an `if` or a pick that can be chosen, and whether none may be.
pub fn cases(process: &Process, results: &Results, site: Site) -> (Vec<Branch>, bool) {
    let case = |at| Branch { site: results.inside(site, at), instance: 0, optional: false };
    let Kind::If { branches, otherwise } = &process[site.at].kind else {
        return (process.children(site.at).into_iter().map(case).collect(), false);
    };
    let mut cases = Vec::new();
    for (condition, body) in branches {
        cases.extend((!matches!(condition, Condition::Always(false))).then(|| case(*body)));
        if matches!(condition, Condition::Always(true)) {
            return (cases, false);
        }
    }
    cases.extend(otherwise.map(case));
    (cases, otherwise.is_none())
}

/// What runs side by side in a flow, a parallel `forEach`, or a scope with its event handlers.
pub fn threads(process: &Process, facts: &Facts, results: &Results, site: Site) -> Vec<Branch> {
    let once = |at| Branch { site: results.inside(site, at), instance: 0, optional: false };
    let instances =
        |at, count| (0..count).map(move |instance| Branch { instance, optional: true, ..once(at) });
    match &process[site.at].kind {
        Kind::ForEach(each) => instances(each.body, facts.bound).collect(),
        Kind::Scope(scope) => {
            let handler = |on: &Trigger| instances(on.body, if facts::repeats(on) { facts.bound } else { 1 });
            [once(scope.body)].into_iter().chain(scope.events.iter().flat_map(handler)).collect()
        }
        _ => process.children(site.at).into_iter().map(once).collect(),
    }
}

impl Translator<'_> {
    /// ⊔ of the cases that can have the outcome.
    pub(super) fn switch(&mut self, site: Site, outcome: Outcome, from: &Location) {
        let (mut cases, can_skip) = cases(self.process, &self.results, site);
        let span = self.process[site.at].span;
        cases.retain(|case| self.results.of_branch(case).contains(&outcome));
        if !cases.is_empty() {
            let actions = cases.into_iter().map(|case| self.invoke(Job::Branch(case, Wanted::Only(outcome))));
            let term = Term::Choice(actions.collect());
            self.add(from, term, outcome.end(), span);
        }
        if can_skip && outcome == Outcome::Ok {
            let term = self.dead(self.process.children(site.at)).unwrap_or(Term::Tau);
            self.add(from, term, outcome.end(), span);
        }
    }

    /// ⊓ of the threads. The paper gives the exception to every thread that can throw it; one is enough.
    pub(super) fn fork(&mut self, site: Site, outcome: Outcome, from: &Location, to: &Location) {
        let (threads, span) = (self.results.threads(site), self.process[site.at].span);
        let throwers =
            threads.iter().filter(|thread| self.results.of_branch(thread).contains(&outcome)).count();
        let mut action = |thread: Branch| {
            let outcomes = self.results.of_branch(&thread);
            let wanted = match outcome {
                _ if outcomes.iter().eq([&Outcome::Ok]) => Wanted::Only(Outcome::Ok),
                Outcome::Ok => Wanted::Only(outcome),
                _ if throwers == 1 && outcomes.contains(&outcome) => Wanted::Only(outcome),
                _ => Wanted::Perhaps(outcome),
            };
            self.invoke(Job::Branch(thread, wanted))
        };
        let term = if threads.is_empty() {
            Term::Tau
        } else {
            Term::Fork(threads.into_iter().map(&mut action).collect())
        };
        if outcome == Outcome::Ok || throwers == 1 {
            self.add(from, term, to, span);
        } else {
            let none_threw = self.then(from, term, span);
            self.add(&none_threw, Term::Tau, &Location::Never, span);
        }
    }

    pub(super) fn branch(&mut self, action: &Action, branch: &Branch, wanted: Wanted) {
        let (process, body) = (self.process, branch.site.at);
        let parent = process[body].parent.unwrap_or(Process::ROOT);
        let (triggers, is_choice) = match &process[parent].kind {
            Kind::Pick(triggers) => (&triggers[..], true),
            Kind::Scope(scope) => (&scope.events[..], false),
            kind => (&[][..], matches!(kind, Kind::If { .. })),
        };
        let trigger = triggers.iter().find(|trigger| trigger.body == body);
        let span = trigger.map_or(process[body].span, |trigger| trigger.span);
        let end = |outcome: Outcome| match wanted {
            Wanted::Only(only) => (outcome == only).then(|| outcome.end()),
            Wanted::Perhaps(fault) if outcome == fault || outcome == Outcome::Ok => Some(outcome.end()),
            Wanted::Perhaps(_) => Some(&Location::Never),
        };
        let ends: Vec<_> =
            self.results.of(branch.site).into_iter().filter_map(|it| Some((it, end(it)?))).collect();
        self.define(action, Part::Normal, span, |this, mut at| {
            if let Some(end) = end(Outcome::Ok).filter(|_| branch.optional) {
                this.add(&at, Term::Tau, end, span);
            }
            if ends.is_empty() {
                return;
            }
            if let Some(trigger) = trigger {
                at = this.trigger(parent, trigger, at);
            }
            let others = process.children(parent).into_iter().filter(|&other| other != body);
            if let Some(dead) = if is_choice && !process.links.is_empty() { this.dead(others) } else { None }
            {
                at = this.then(&at, dead, span);
            }
            ends.into_iter().for_each(|(outcome, end)| this.translate(branch.site, outcome, &at, end));
        });
    }

    /// The message that starts a branch of a pick or an event handler. An alarm may fire at any time.
    fn trigger(&mut self, owner: ActivityId, trigger: &Trigger, mut at: Location) -> Location {
        let is_handler = self.process.scope(owner).is_some();
        if is_handler && self.facts.holds_start(owner) {
            at = self.await_start(&at, trigger.span);
        }
        if let On::Message(message) = &trigger.on {
            let method = self.names.trigger(trigger.body, &message.operation);
            let term = self.message(method, Outcome::Ok, message.event("receive"));
            at = self.then(&at, term, trigger.span);
            if !is_handler && self.must_signal_start(owner) {
                let started = self.invoke(Job::Started);
                at = self.then(&at, Term::Call(started), trigger.span);
            }
        }
        at
    }
}
