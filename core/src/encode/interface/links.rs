//! The links of Table 2, with the join conditions and the dead-path elimination that the paper leaves out.

use super::results::{Outcome, Site};
use super::{Job, Translator};
use crate::bpel::facts::{self, Facts};
use crate::bpel::syntax::{ActivityId, Condition, Formula, Kind, LinkId, Process};
use crate::interface::syntax::{Action, Guard, Location, Part, Term};
use crate::text::Span;
use rustc_hash::FxHashMap;

/// What can be told of join conditions without running the process.
pub struct Joins<'a> {
    process: &'a Process,
    /// For each link, whether it is true whenever it has a value.
    sure: Vec<bool>,
    /// The links that each flow declares.
    declared: FxHashMap<ActivityId, Vec<LinkId>>,
}

impl<'a> Joins<'a> {
    pub fn new(process: &'a Process, facts: &Facts) -> Joins<'a> {
        let always_runs = |id: ActivityId| process[id].join.as_ref().is_none_or(|join| !join.suppress);
        let runs_child = |parent: ActivityId, child: ActivityId| match &process[parent].kind {
            Kind::Scope(scope) => scope.body == child && facts.faults.arriving(parent).is_empty(),
            kind => matches!(kind, Kind::Sequence(_) | Kind::Flow(_)),
        };
        let mut joins =
            Joins { process, sure: vec![false; process.links.len()], declared: FxHashMap::default() };
        for id in process.ids() {
            for source in &process[id].sources {
                let flow = process[source.link].flow;
                let mut way = process.ancestors(id).take_while(|&around| around != flow);
                joins.sure[source.link.0 as usize] = matches!(source.condition, Condition::Always(true))
                    && way.all(|id| {
                        always_runs(id) && process[id].parent.is_some_and(|parent| runs_child(parent, id))
                    });
                joins.declared.entry(flow).or_default().push(source.link);
            }
        }
        joins
    }

    /// Whether the activity's join condition may have this value. Without links it is true.
    pub fn can_be(&self, id: ActivityId, value: bool) -> bool {
        self.process[id].join.as_ref().map_or(value, |join| self.formula_can_be(&join.condition, value))
    }

    fn formula_can_be(&self, formula: &Formula, value: bool) -> bool {
        let can_be = |part| self.formula_can_be(part, value);
        match formula {
            Formula::Constant(constant) => *constant == value,
            Formula::Unknown => true,
            Formula::Link(link) => value || !self.sure[link.0 as usize],
            Formula::Not(inner) => self.formula_can_be(inner, !value),
            Formula::And(parts) if value => parts.iter().all(can_be),
            Formula::Or(parts) if !value => parts.iter().all(can_be),
            Formula::And(parts) | Formula::Or(parts) => parts.iter().any(can_be),
        }
    }
}

impl Translator<'_> {
    /// The link's name, once its coordination transition is sure to be written.
    fn link_name(&mut self, link: LinkId) -> String {
        self.invoke(Job::Link(link)).method
    }

    fn join_location(&mut self, target: ActivityId) -> Location {
        self.joins.entry(target).or_insert_with(|| Location::Join(self.names.location_name())).clone()
    }

    /// ⟨link, OK⟩ →R (link, ℓ, ⟨q, ⊕⟩)
    pub(super) fn link(&mut self, action: &Action, link: LinkId) {
        let (target, span) = (self.join_location(self.process[link].target), self.process[link].span);
        self.define_from(action, Location::Plain(action.method.clone()), Term::Coordinate, &target, span);
    }

    /// The join location has an action of its own, because the target's results share it.
    pub(super) fn join(&mut self, action: &Action, target: ActivityId) {
        let start = self.join_location(target);
        self.define_from(action, start, Term::Tau, &Location::Return, self.process[target].span);
    }

    /// A link from the start activity to the event handlers around it.
    pub(super) fn started(&mut self, action: &Action) {
        let (start, span) = (Location::Plain(action.method.clone()), self.process[Process::ROOT].span);
        self.define_from(action, start, Term::Coordinate, &Location::Return, span);
    }

    fn define_from(&mut self, action: &Action, start: Location, term: Term, to: &Location, span: Span) {
        self.add(&start, term, to, span);
        self.finish_entry(action, Part::Normal, start, span);
    }

    pub(super) fn await_start(&mut self, from: &Location, span: Span) -> Location {
        let started = self.invoke(Job::Started).method;
        self.then(from, Term::If(Guard::Link(started)), span)
    }

    pub(super) fn must_signal_start(&self, id: ActivityId) -> bool {
        let has_events = |id| self.process.scope(id).is_some_and(|scope| !scope.events.is_empty());
        self.facts.holds_start(id) && self.process.ancestors(id).any(has_events)
    }

    /// Waits for the incoming links and deals with a false join condition. Gives the location at which the
    /// activity starts, unless it cannot both start and have this outcome.
    pub(super) fn target_of_links(
        &mut self,
        site: Site,
        outcome: Outcome,
        from: &Location,
        to: &Location,
    ) -> Option<Location> {
        let (activity, span) = (&self.process[site.at], self.process[site.at].span);
        let Some(join) = &activity.join else { return Some(from.clone()) };
        join.links.iter().for_each(|&link| drop(self.link_name(link)));
        let wait = self.invoke(Job::Join(site.at));
        let known = self.then(from, Term::Call(wait), span);
        let Some(skipped) = self.results.when_skipped(site.at) else { return Some(known) };

        let fails = Term::If(Guard::Not(Box::new(self.guard(&join.condition, false))));
        match self.dead([site.at]).filter(|_| skipped == Outcome::Ok) {
            _ if skipped != outcome => self.add(&known, fails, &Location::Never, span),
            None => self.add(&known, fails, to, span),
            Some(dead) => {
                let skipping = self.then(&known, fails, span);
                self.add(&skipping, dead, to, span);
            }
        }
        let holds = Term::If(self.guard(&join.condition, true));
        if self.results.own(site).contains(&outcome) {
            return Some(self.then(&known, holds, span));
        }
        self.add(&known, holds, &Location::Never, span);
        None
    }

    /// The join condition, with each part that goes both ways taken to favour this value.
    fn guard(&mut self, formula: &Formula, favoured: bool) -> Guard {
        let mut all = |parts: &[Formula], join: fn(Vec<Guard>) -> Guard| {
            let mut guards: Vec<Guard> = parts.iter().map(|part| self.guard(part, favoured)).collect();
            if guards.len() == 1 { guards.remove(0) } else { join(guards) }
        };
        match formula {
            Formula::Constant(value) => Guard::Constant(*value),
            Formula::Unknown => Guard::Constant(favoured),
            Formula::And(parts) => all(parts, Guard::And),
            Formula::Or(parts) => all(parts, Guard::Or),
            Formula::Not(inner) => Guard::Not(Box::new(self.guard(inner, !favoured))),
            Formula::Link(link) => Guard::Link(self.link_name(*link)),
        }
    }

    fn starts_instance(&self, id: ActivityId) -> bool {
        matches!(self.process[id].kind, Kind::Receive(_)) && self.must_signal_start(id)
    }

    /// Whether the activity has anything to tell others when it completes.
    pub(super) fn has_signals(&self, id: ActivityId) -> bool {
        !self.process[id].sources.is_empty() || self.starts_instance(id)
    }

    /// Sets the outgoing links: one fork for those that are true, and a choice for each that has a condition.
    pub(super) fn source_of_links(&mut self, id: ActivityId, mut at: Location, to: &Location) {
        let mut sure = Vec::from_iter(self.starts_instance(id).then(|| self.invoke(Job::Started)));
        let mut stages: Vec<Vec<Term>> = Vec::new();
        for source in &self.process[id].sources {
            let signal = self.invoke(Job::Link(source.link));
            let dead = Term::Dead(vec![signal.method.clone()]);
            match source.condition {
                Condition::Always(true) => sure.push(signal),
                Condition::Always(false) => stages.push(vec![dead]),
                Condition::Depends(_) => stages.push(vec![Term::Call(signal), dead]),
            }
        }
        stages.extend((!sure.is_empty()).then(|| vec![Term::Fork(sure)]));
        let last = stages.len() - 1;
        for (index, alternatives) in stages.into_iter().enumerate() {
            let next = if index == last { to.clone() } else { self.names.location() };
            alternatives.into_iter().for_each(|term| self.add(&at, term, &next, self.process[id].span));
            at = next;
        }
    }

    /// Makes the links false that leave activities which will not run, or will not finish.
    pub(super) fn dead(&mut self, activities: impl IntoIterator<Item = ActivityId>) -> Option<Term> {
        let (process, order) = (self.process, &self.facts.links);
        let leaving = activities.into_iter().flat_map(|root| {
            let sources = order.dying(process, root).into_iter().flat_map(|id| &process[id].sources);
            sources.map(|source| source.link).filter(move |&link| !order.contains(root, process[link].target))
        });
        let links: Vec<String> = leaving.map(|link| self.link_name(link)).collect();
        (!links.is_empty()).then_some(Term::Dead(links))
    }

    /// A flow that can run again must forget the links of the last time.
    pub(super) fn reset_links(&mut self, flow: ActivityId, at: Location) -> Location {
        let repeats = self.process.ancestors(flow).any(|id| facts::is_repeated(self.process, id));
        let Some(links) = self.results.joins.declared.get(&flow).filter(|_| repeats).cloned() else {
            return at;
        };
        let links = links.into_iter().map(|link| self.link_name(link)).collect();
        self.then(&at, Term::Reset(links), self.process[flow].span)
    }
}
