//! Links: a message `l<yes>` or `l<no>` from the source to the target.

use super::activities::MAX_CHAIN;
use super::library::Helper;
use super::terms::{after, at, new, parallel, pass, protected, receive, send, signal, test};
use super::{Encoder, Shared};
use crate::bpel::facts::{self, Facts, Faults};
use crate::bpel::syntax::{self as bpel, ActivityId, Condition, Formula, Join, Kind, LinkId};
use crate::bpel::wording;
use crate::webpi::syntax::{Name, Process};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// Where the names of each source are declared, and which of them it needs.
#[derive(Default)]
pub(super) struct Wiring {
    declared_at: FxHashMap<ActivityId, Vec<ActivityId>>,
    /// Sources that a fault can overtake.
    contested: FxHashSet<ActivityId>,
    /// Sources that a dead activity or an isolated scope waits for.
    awaited: FxHashSet<ActivityId>,
    /// The isolated scopes that hide links, each with the outermost flow that declares one of them.
    hiding: BTreeMap<ActivityId, ActivityId>,
    /// For each activity, the parts of it whose death sets links.
    mortal_parts: FxHashMap<ActivityId, Vec<ActivityId>>,
}

impl Wiring {
    pub fn new(process: &bpel::Process, facts: &Facts) -> Wiring {
        let mut wiring = Wiring::default();
        let mut homes = BTreeMap::new();
        let mut widen = |source, to: ActivityId| {
            _ = homes.entry(source).and_modify(|home| *home = to.min(*home)).or_insert(to)
        };
        process.links.iter().for_each(|link| widen(link.source, link.flow));
        for id in process.ids().filter(|_| !process.links.is_empty()) {
            let Some(parent) = process[id].parent else { continue };
            if facts::is_isolated(process, id) {
                wiring.awaited.extend(facts.links.awaited_by_isolated(process, id));
            }
            let (may_die, is_body) = match &process[parent].kind {
                Kind::Scope(scope) => (true, scope.body == id),
                kind => (matches!(kind, Kind::If { .. } | Kind::Pick(_)), false),
            };
            if !may_die && !process[id].join.as_ref().is_some_and(|join| join.suppress) {
                continue;
            }
            let dying = facts.links.dying(process, id);
            if may_die && !dying.is_empty() {
                wiring.mortal_parts.entry(parent).or_default().push(id);
            }
            for source in dying {
                widen(source, parent);
                wiring.awaited.extend(facts.links.awaited(process, source));
                wiring
                    .contested
                    .extend((is_body && !facts.faults.arriving(parent).is_empty()).then_some(source));
            }
        }
        for link in &process.links {
            let scopes = facts.links.hiding(process, link.target).into_iter();
            for scope in scopes.filter(|&scope| facts.links.contains(scope, link.source)) {
                wiring
                    .hiding
                    .entry(scope)
                    .and_modify(|home| *home = link.flow.min(*home))
                    .or_insert(link.flow);
            }
        }
        homes.into_iter().for_each(|(source, home)| wiring.declared_at.entry(home).or_default().push(source));
        wiring
    }

    pub fn hides_links(&self, scope: ActivityId) -> bool {
        self.hiding.contains_key(&scope)
    }

    pub fn branches_with_links(&self, id: ActivityId) -> Vec<ActivityId> {
        self.mortal_parts.get(&id).cloned().unwrap_or_default()
    }
}

/// If the condition is the `or` or the `and` of all the links, the value with which one link decides it.
fn decisive_value(join: &Join) -> Option<bool> {
    let (Formula::Or(parts) | Formula::And(parts)) = &join.condition else { return None };
    let named = parts.iter().map(|part| if let Formula::Link(link) = part { Some(*link) } else { None });
    let is_all = named.collect::<Option<FxHashSet<_>>>()? == join.links.iter().copied().collect();
    is_all.then_some(matches!(join.condition, Formula::Or(_)))
}

impl Encoder<'_> {
    /// An activity with its join before it, its outgoing links after it, and the links that it declares around it.
    pub(super) fn with_links(
        &mut self,
        id: ActivityId,
        done: &Name,
        encode: impl FnOnce(&mut Self, &Name) -> Process,
    ) -> Process {
        let activity = &self.process[id];
        let mut term = if activity.sources.is_empty() {
            encode(self, done)
        } else {
            let completed = self.signal_after(&id);
            let values =
                activity.sources.iter().map(|source| self.transition(source.link, &source.condition));
            let then = parallel(values) | signal(done);
            let set = self.set_links(id, &[], then);
            new([&completed], encode(self, &completed) | after(&completed, set))
        };
        if let Some(join) = &activity.join {
            term = self.join(id, join, term, done);
        }
        let (mut names, mut tokens) = (Vec::new(), Vec::new());
        for source in self.wiring.declared_at.remove(&id).unwrap_or_default() {
            names.extend(self.process[source].sources.iter().map(|it| self.name(Shared::Link(it.link))));
            tokens.extend(self.wiring.contested.contains(&source).then(|| self.name(Shared::Unset(source))));
            names.extend(self.wiring.awaited.contains(&source).then(|| self.name(Shared::Known(source))));
        }
        let hiding = self.wiring.hiding.iter().filter(|&(_, &home)| home == id).map(|(&scope, _)| scope);
        tokens.extend(hiding.collect::<Vec<_>>().into_iter().map(|scope| self.name(Shared::Idle(scope))));
        new(names.iter().chain(&tokens), parallel(tokens.iter().map(signal)) | term)
    }

    fn transition(&mut self, link: LinkId, condition: &Condition) -> Process {
        let name = self.name(Shared::Link(link));
        let value = match condition {
            Condition::Always(value) => send(&name, [if *value { &self.yes } else { &self.no }]),
            Condition::Depends(_) if self.is_simple() => {
                let outcome = |(holds, value)| (wording::truth(condition, holds), send(&name, [value]));
                let outcomes = [(true, &self.yes), (false, &self.no)].map(outcome);
                protected(self.either(self.process[link].span, outcomes))
            }
            Condition::Depends(_) => self.helper(Helper::Maybe, [&name]),
        };
        at(self.process[link].span, value)
    }

    /// Sends the `values` of a source's links, unless they are set already, once the `awaited` are known.
    fn set_links(&mut self, source: ActivityId, awaited: &[ActivityId], mut values: Process) -> Process {
        if self.wiring.awaited.contains(&source) {
            values = signal(&self.name(Shared::Known(source))) | values;
        }
        let term = self.once_known(awaited, values);
        if self.wiring.contested.contains(&source) {
            after(&self.name(Shared::Unset(source)), term)
        } else {
            term
        }
    }

    pub(super) fn once_known(&mut self, sources: &[ActivityId], then: Process) -> Process {
        self.nest(sources, then, |this, &source, rest| pass(&this.name(Shared::Known(source)), rest))
    }

    /// Dead-path elimination for activities that will not run or finish. It outlives any transaction.
    pub(super) fn eliminate(&mut self, roots: impl IntoIterator<Item = ActivityId>) -> Process {
        let (process, order) = (self.process, &self.facts.links);
        parallel(roots.into_iter().flat_map(|root| order.dying(process, root)).map(|source| {
            let never = Condition::Always(false);
            let values = parallel(process[source].sources.iter().map(|it| self.transition(it.link, &never)));
            match self.set_links(source, &order.awaited(process, source), values) {
                waiting @ Process::Sum(_) => protected(waiting),
                messages => messages,
            }
        }))
    }

    fn join(&mut self, id: ActivityId, join: &Join, run: Process, done: &Name) -> Process {
        // The term may move into a definition, and must take its origin along.
        let run = at(self.process[id].span, run);
        let otherwise = if join.suppress {
            self.eliminate([id]) | signal(done)
        } else {
            self.catcher.clone().throw(&self.name(Shared::Fault(Faults::JOIN_FAILURE)))
        };
        let hiding = self.facts.links.hiding(self.process, id).into_iter();
        let idle: Vec<Name> = hiding.map(|scope| self.name(Shared::Idle(scope))).collect();
        let locked = |term| idle.iter().fold(term, |term, idle| pass(idle, term));
        if let Some(decisive) = decisive_value(join).filter(|_| join.links.len() > MAX_CHAIN) {
            return self
                .relay(&join.links, decisive, |this, value| locked(test(value, &this.yes, run, otherwise)));
        }
        let values: Vec<_> = join.links.iter().map(|&link| (link, self.definitions.fresh("v"))).collect();
        let term = locked(self.decide(&join.condition, &values, id, run, otherwise));
        self.nest(&values, term, |this, (link, value), rest| {
            receive(&this.name(Shared::Link(*link)), [value], rest)
        })
    }

    /// Passes the value so far from link to link. A chain of inputs would hold every link's name at every step.
    fn relay(
        &mut self,
        links: &[LinkId],
        decisive: bool,
        then: impl FnOnce(&Self, &Name) -> Process,
    ) -> Process {
        let [decides, otherwise] =
            [decisive, !decisive].map(|it| if it { &self.yes } else { &self.no }.clone());
        let relays: Vec<Name> = (0..=links.len()).map(|_| self.definitions.fresh("soFar")).collect();
        let [before, value] = self.fresh(["u", "v"]);
        let stages = links.iter().zip(relays.windows(2)).map(|(&link, pair)| {
            let next = test(&value, &decides, send(&pair[1], [&value]), send(&pair[1], [&before]));
            receive(&pair[0], [&before], receive(&self.name(Shared::Link(link)), [&value], next))
        });
        let stages = parallel(stages);
        let last = receive(&relays[links.len()], [&value], then(self, &value));
        new(&relays, send(&relays[0], [&otherwise]) | stages | last)
    }

    /// A join condition as nested tests of the links' `values`.
    fn decide(
        &mut self,
        formula: &Formula,
        values: &[(LinkId, Name)],
        id: ActivityId,
        yes: Process,
        no: Process,
    ) -> Process {
        match formula {
            Formula::Constant(value) => self.literal(*value, yes, no),
            Formula::Unknown => {
                let meanings =
                    [true, false].map(|it| format!("the join condition of {} is {it}", self.title(id)));
                self.either(self.process[id].span, meanings.into_iter().zip([yes, no]))
            }
            Formula::Link(link) => match values.iter().find(|(other, _)| other == link) {
                Some((_, value)) => test(value, &self.yes, yes, no),
                None => self.literal(false, yes, no),
            },
            Formula::Not(inner) => self.decide(inner, values, id, no, yes),
            Formula::And(parts) | Formula::Or(parts) if parts.len() == 1 => {
                self.decide(&parts[0], values, id, yes, no)
            }
            Formula::And(parts) => {
                let no = self.share(self.title(id), no);
                self.nest(parts, yes, |this, part, rest| this.decide(part, values, id, rest, no.clone()))
            }
            Formula::Or(parts) => {
                let yes = self.share(self.title(id), yes);
                self.nest(parts, no, |this, part, rest| this.decide(part, values, id, yes.clone(), rest))
            }
        }
    }
}
