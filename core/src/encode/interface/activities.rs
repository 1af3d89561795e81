//! Algorithm 1, with the basic activities of Table 1, and the sequence and loops of Table 2.

use super::results::{Outcome, Site};
use super::{Job, Translator};
use crate::bpel::facts;
use crate::bpel::syntax::{ActivityId, Condition, Kind};
use crate::interface::syntax::{Action, Body, Entry, Location, Part, Term};

/// How many rounds a loop may have.
struct Rounds {
    least: u32,
    /// None if the rounds are not counted.
    most: Option<u32>,
    can_stop: bool,
}

impl Translator<'_> {
    /// translate(Activity, q, s, r): transitions from `from` to `to` for the runs with this outcome.
    pub(super) fn translate(&mut self, site: Site, outcome: Outcome, from: &Location, to: &Location) {
        let Some(from) = self.target_of_links(site, outcome, from, to) else { return };
        let signals = outcome == Outcome::Ok && self.has_signals(site.at);
        let done = if signals { self.names.location() } else { to.clone() };
        let (activity, span) = (&self.process[site.at], self.process[site.at].span);
        match (&activity.kind, self.process.event(site.at)) {
            (_, Some(event)) => {
                let term = self.message(self.names.activity(site.at), outcome, event);
                self.add(&from, term, &done, span);
            }
            (Kind::Empty | Kind::Throw { .. } | Kind::Rethrow | Kind::Exit, _) => {
                self.add(&from, Term::Tau, &done, span)
            }
            (Kind::Compensate(None), _) => self.add(&from, self.undo(site.at, None), &done, span),
            (Kind::Scope(_), _) => self.begin_scope(site, outcome, &from, &done),
            _ => {
                let action = self.invoke(Job::Activity(site, outcome));
                self.add(&from, Term::Call(action), &done, span);
            }
        }
        if signals {
            self.source_of_links(site.at, done, to);
        }
    }

    /// A `compensate` works on the stack of the scope whose handler it is in.
    fn undo(&self, at: ActivityId, target: Option<ActivityId>) -> Term {
        let Some(handler) = facts::enclosing_handler(self.process, at) else { return Term::Tau };
        let only = target.map(|target| self.names.activity(target));
        Term::Undo { block: self.names.activity(handler.scope), only }
    }

    /// R of an activity that has an action of its own.
    pub(super) fn structured(&mut self, action: &Action, site: Site, outcome: Outcome) {
        let (kind, span) = (&self.process[site.at].kind, self.process[site.at].span);
        if matches!(kind, Kind::Assign(_) | Kind::Wait(_) | Kind::Opaque) {
            let body = Body::Location(Location::Return);
            return self.program.entries.push(Entry {
                action: action.clone(),
                part: Part::Normal,
                body,
                span,
            });
        }
        let bound = self.facts.bound;
        let most = self.facts.is_bounded_loop(site.at).then_some(bound);
        self.define(action, Part::Normal, span, |this, start| match kind {
            Kind::Compensate(target) => this.add(&start, this.undo(site.at, *target), outcome.end(), span),
            Kind::Sequence(steps) => this.sequence(site, steps, outcome, start),
            Kind::If { .. } | Kind::Pick(_) => this.switch(site, outcome, &start),
            Kind::While(condition, body) => {
                let most = if matches!(condition, Condition::Always(false)) { Some(0) } else { most };
                let can_stop = !matches!(condition, Condition::Always(true));
                this.repeat(site, *body, Rounds { least: 0, most, can_stop }, outcome, start);
            }
            Kind::RepeatUntil(body, condition) => {
                let most = if matches!(condition, Condition::Always(true)) { Some(1) } else { most };
                let can_stop = !matches!(condition, Condition::Always(false));
                this.repeat(
                    site,
                    *body,
                    Rounds { least: 1, most: most.map(|most| most.max(1)), can_stop },
                    outcome,
                    start,
                );
            }
            Kind::ForEach(each) if !each.parallel => {
                this.repeat(
                    site,
                    each.body,
                    Rounds { least: 0, most: Some(bound), can_stop: true },
                    outcome,
                    start,
                );
            }
            _ => {
                let start = this.reset_links(site.at, start);
                this.fork(site, outcome, &start, outcome.end());
            }
        });
    }

    /// Any step that can throw the fault may be the one that does. The paper takes only the first.
    fn sequence(&mut self, site: Site, steps: &[ActivityId], outcome: Outcome, mut at: Location) {
        let mut reached = Vec::new();
        for &step in steps {
            let step = self.results.inside(site, step);
            let outcomes = self.results.of(step);
            reached.push((step, outcomes.contains(&outcome)));
            if !outcomes.contains(&Outcome::Ok) {
                break;
            }
        }
        let last = reached.iter().rposition(|&(_, can_end)| can_end).unwrap_or_default();
        for (index, &(step, can_end)) in reached[..=last].iter().enumerate() {
            if can_end && (outcome != Outcome::Ok || index == last) {
                self.translate(step, outcome, &at, outcome.end());
            }
            if index < last {
                let next = self.names.location();
                self.translate(step, Outcome::Ok, &std::mem::replace(&mut at, next.clone()), &next);
            }
        }
    }

    /// A cycle, or a copy of the round for each time if the rounds are counted.
    fn repeat(&mut self, site: Site, body: ActivityId, rounds: Rounds, outcome: Outcome, mut at: Location) {
        let (body, span) = (self.results.inside(site, body), self.process[site.at].span);
        let can_repeat = self.results.of(body).contains(&Outcome::Ok);
        for done in 0.. {
            let is_spent = rounds.most == Some(done);
            if outcome == Outcome::Ok && rounds.can_stop && done >= rounds.least {
                self.add(&at, Term::Tau, &Location::Return, span);
            } else if outcome != Outcome::Ok && is_spent {
                self.add(&at, Term::Tau, &Location::Never, span);
            } else if outcome != Outcome::Ok {
                self.translate(body, outcome, &at, outcome.end());
            }
            if is_spent {
                return;
            }
            if !can_repeat {
                // A loop that must go on, around a body that must fail, has no run with the result OK.
                if outcome == Outcome::Ok && !rounds.can_stop {
                    self.add(&at, Term::Tau, &Location::Never, span);
                }
                return;
            }
            let closes = rounds.most.is_none() && done >= rounds.least;
            let next = if closes { at.clone() } else { self.names.location() };
            self.translate(body, Outcome::Ok, &at, &next);
            if closes {
                return;
            }
            at = next;
        }
    }
}
