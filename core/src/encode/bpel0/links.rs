//! Flows and links. BPEL0 has links but no dead-path elimination, so the dead paths are spelled out.

use super::terms::{
    after, apply, assign, awaiting, cases, either, flow, not, read, repeat, sequence, truth, when,
};
use super::{Encoder, Shared};
use crate::bpel::facts::Faults;
use crate::bpel::syntax::{ActivityId, Condition, Formula, LinkId, Scope};
use crate::bpel0::syntax::{Activity, Expression, Name, Operator};
use rustc_hash::FxHashSet;

type Settings = Vec<(Name, Expression)>;

/// What a join condition is made of.
#[derive(Default)]
struct Reading {
    links: FxHashSet<LinkId>,
    /// The steps that decide its unknown parts.
    guesses: Vec<Activity>,
}

/// `skip links {…}`. Forced termination would stop a `skip` and make its links false, but not a loop of no rounds.
fn set(settings: Settings, unstoppable: bool) -> Activity {
    let carrier = if unstoppable { repeat(Expression::FALSE, Activity::Skip) } else { Activity::Skip };
    Activity::Links(carrier.into(), settings)
}

impl Encoder<'_> {
    fn link(&mut self, link: LinkId) -> Name {
        self.name(Shared::Link(link))
    }

    /// ⟦flow A B⟧ = ⟦A⟧ ∥L ⟦B⟧
    pub(super) fn flow(&mut self, id: ActivityId, branches: &[ActivityId]) -> Activity {
        let declared = self.wiring.declared.get(&id).cloned().unwrap_or_default();
        let mut links: Vec<Name> = declared.into_iter().map(|link| self.link(link)).collect();
        let mut branches: Vec<_> = branches.iter().map(|&branch| self.activity(branch)).collect();
        let mut resets = Vec::new();
        for source in self.wiring.housed.get(&id).cloned().unwrap_or_default() {
            if self.wiring.watched.contains_key(&source) {
                links.push(self.name(Shared::Dead(source)));
                branches.push(self.watcher(source).at(self.process[source].span));
            }
            if self.context.in_loop && self.wiring.flagged.contains(&source) {
                resets.push((self.name(Shared::Set(source)), Expression::FALSE));
            }
        }
        after((!resets.is_empty()).then_some(Activity::Assign(resets)), flow(links, branches))
    }

    /// If the source is dead, waits for the links before it, and then makes its own false.
    fn watcher(&mut self, source: ActivityId) -> Activity {
        let awaited: Vec<Name> =
            self.wiring.watched[&source].clone().into_iter().map(|it| self.link(it)).collect();
        let falsify = set(self.falsified(source), false);
        when(read(&self.name(Shared::Dead(source))), awaiting(&awaited, falsify))
    }

    fn falsified(&mut self, source: ActivityId) -> Settings {
        self.process[source].sources.iter().map(|it| (self.link(it.link), Expression::FALSE)).collect()
    }

    /// Whether a branch that is still running could see the links that forced termination makes false at `at`.
    fn stop_shows(&self, at: ActivityId, sources: &[ActivityId]) -> bool {
        sources.iter().any(|&source| self.survey.races_within(at, self.wiring.home(self.process, source)))
    }

    /// dead(A) = skip links {l := false}, for the sources in A.
    pub(super) fn kill(&mut self, at: ActivityId, sources: &[ActivityId]) -> Option<Activity> {
        if sources.is_empty() || !self.survey.has_room(at, sources.len()) {
            return None;
        }
        let mut settings = Vec::new();
        for &source in sources {
            if self.wiring.watched.contains_key(&source) {
                settings.push((self.name(Shared::Dead(source)), Expression::TRUE));
            } else {
                settings.extend(self.falsified(source));
            }
        }
        Some(set(settings, self.stop_shows(at, sources)))
    }

    /// After a fault, the links that leave the scope's body become false, unless they are set.
    pub(super) fn kill_unset(&mut self, id: ActivityId, scope: &Scope) -> Vec<Activity> {
        let (mut steps, mut unset) = (Vec::new(), Vec::new());
        for (source, may_be_set) in self.wiring.cut_short(self.survey, id, scope) {
            if may_be_set {
                let is_unset = not(read(&self.name(Shared::Set(source))));
                steps.extend(self.kill(id, &[source]).map(|dead| when(is_unset, dead)));
            } else {
                unset.push(source);
            }
        }
        steps.extend(self.kill(id, &unset));
        steps
    }

    /// ⟦A with source l⟧ = ⟦A⟧ links {l := true}
    pub(super) fn source(&mut self, id: ActivityId, term: Activity) -> Activity {
        let (mut settings, mut steps, shows) = (Vec::new(), Vec::new(), self.stop_shows(id, &[id]));
        for source in &self.process[id].sources {
            let link = self.link(source.link);
            match source.condition {
                Condition::Always(value) => settings.push((link, truth(value))),
                _ => steps.push(either([true, false].map(|it| set(vec![(link.clone(), truth(it))], shows)))),
            }
        }
        if self.wiring.watched.contains_key(&id) {
            settings.push((self.name(Shared::Dead(id)), Expression::FALSE));
        }
        if self.wiring.flagged.contains(&id) {
            steps.push(assign(&self.name(Shared::Set(id)), Expression::TRUE));
        }
        // A source of BPEL0 that is cut short makes its links false at once. BPEL waits for the fault handler.
        let term = match () {
            _ if settings.is_empty() => term,
            _ if self.survey.raises(id) || shows => sequence([term, set(settings, shows)]),
            _ => Activity::Links(term.into(), settings),
        };
        sequence([term].into_iter().chain(steps))
    }

    /// ⟦A with join b⟧ = join (b) ⟦A⟧, and ⟦A⟧ ◁ b ▷ dead(A) if a failure is suppressed.
    pub(super) fn target(&mut self, id: ActivityId, term: Activity) -> Activity {
        let Some(join) = &self.process[id].join else { return term };
        let mut reading = Reading::default();
        let condition = self.condition(&join.condition, &mut reading);
        let term = if join.suppress {
            let dead = self.kill(id, &self.wiring.dying_in(self.survey, [id]));
            cases(vec![(term, condition)], sequence(dead))
        } else if self.context.catchers.is_empty() {
            Activity::Join(condition, term.into())
        } else {
            cases(vec![(term, condition)], self.throw(id, &[Faults::JOIN_FAILURE]))
        };
        let unread = join.links.iter().filter(|link| !reading.links.contains(link));
        let unread: Vec<Name> = unread.map(|&link| self.link(link)).collect();
        after(reading.guesses, awaiting(&unread, term))
    }

    fn condition(&mut self, formula: &Formula, reading: &mut Reading) -> Expression {
        match formula {
            Formula::Constant(value) => truth(*value),
            Formula::Unknown => {
                let guess = self.fresh("unknown");
                reading.guesses.push(either([true, false].map(|value| assign(&guess, truth(value)))));
                read(&guess)
            }
            Formula::Link(link) => {
                reading.links.insert(*link);
                read(&self.link(*link))
            }
            Formula::Not(inner) => not(self.condition(inner, reading)),
            Formula::And(parts) => apply(Operator::And, parts.iter().map(|it| self.condition(it, reading))),
            Formula::Or(parts) => apply(Operator::Or, parts.iter().map(|it| self.condition(it, reading))),
        }
    }
}
