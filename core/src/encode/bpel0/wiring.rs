//! What dead-path elimination needs, worked out before anything is written.
//!
//! A dead source's links become false only once the links before it are known, and its branch does not wait for
//! that. Mostly they are known already. Where they may not be, the source gets a *watcher*: a branch of its own,
//! in the outermost flow, which then declares all the links inside it.

use crate::bpel::facts;
use crate::bpel::syntax::{ActivityId, Kind, LinkId, Process, Scope};
use crate::encode::sagas::Survey;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Wiring {
    sources: BTreeSet<ActivityId>,
    targets: BTreeSet<ActivityId>,
    /// The targets that their flow can go past without waiting for their links.
    avoidable: BTreeSet<ActivityId>,
    /// The flow that declares each link.
    homes: Vec<ActivityId>,
    /// The sources that have a watcher, with the links that it waits for.
    pub watched: FxHashMap<ActivityId, BTreeSet<LinkId>>,
    /// The sources that record having set their links, because a fault may come before or after.
    pub flagged: FxHashSet<ActivityId>,
    /// For each flow, the links that it declares, and the sources whose outermost link is one of them.
    pub declared: FxHashMap<ActivityId, Vec<LinkId>>,
    pub housed: FxHashMap<ActivityId, Vec<ActivityId>>,
}

impl Wiring {
    pub fn new(survey: &Survey) -> Wiring {
        let process = survey.process;
        let is_waited_for = |outer: ActivityId| {
            process[outer].join.as_ref().is_none_or(|join| !join.suppress)
                && match process[outer].kind {
                    Kind::Sequence(_) | Kind::Flow(_) => true,
                    Kind::Scope(_) => !survey.catches(outer),
                    _ => false,
                }
        };
        let avoidable = process.links.iter().filter(|link| {
            !process.ancestors(link.target).skip(1).take_while(|&outer| outer != link.flow).all(is_waited_for)
        });
        let mut wiring = Wiring {
            sources: process.links.iter().map(|link| link.source).collect(),
            targets: process.links.iter().map(|link| link.target).collect(),
            avoidable: avoidable.map(|link| link.target).collect(),
            homes: process.links.iter().map(|link| link.flow).collect(),
            ..Wiring::default()
        };
        wiring.find_needs(survey);
        if !wiring.watched.is_empty() {
            wiring.hoist(process);
            wiring.find_needs(survey);
        }
        for (&home, link) in wiring.homes.iter().zip((0..).map(LinkId)) {
            wiring.declared.entry(home).or_default().push(link);
        }
        for &source in &wiring.sources {
            let home = wiring.home(process, source);
            wiring.housed.entry(home).or_default().push(source);
        }
        wiring
    }

    /// The outermost flow that declares a link of the source.
    pub fn home(&self, process: &Process, source: ActivityId) -> ActivityId {
        process[source].sources.iter().map(|it| self.homes[it.link.0 as usize]).min().unwrap_or(source)
    }

    fn hoist(&mut self, process: &Process) {
        let declaring: FxHashSet<ActivityId> = self.homes.iter().copied().collect();
        let outermost = |flow: ActivityId| {
            let wall = process.ancestors(flow).find(|&outer| facts::is_sealed(process, outer));
            let inside = process.ancestors(flow).take_while(|&outer| Some(outer) >= wall);
            inside.filter(|outer| declaring.contains(outer)).last().unwrap_or(flow)
        };
        let tops: FxHashSet<_> = self.watched.keys().map(|&it| outermost(self.home(process, it))).collect();
        for home in &mut self.homes {
            *home = Some(outermost(*home)).filter(|top| tops.contains(top)).unwrap_or(*home);
        }
    }

    fn find_needs(&mut self, survey: &Survey) {
        let process = survey.process;
        for id in process.ids() {
            if process[id].join.as_ref().is_some_and(|join| join.suppress) {
                self.watch(survey, id, self.dying_in(survey, [id]), true);
            }
            let untaken = match &process[id].kind {
                Kind::If { .. } | Kind::Pick(_) => process.children(id),
                Kind::Scope(scope) => {
                    let cut_short = self.cut_short(survey, id, scope);
                    self.flagged
                        .extend(cut_short.iter().filter(|(_, may_be_set)| *may_be_set).map(|it| it.0));
                    self.watch(survey, scope.body, cut_short.into_iter().map(|it| it.0).collect(), false);
                    facts::ending_handlers(scope).collect()
                }
                _ => Vec::new(),
            };
            untaken
                .into_iter()
                .for_each(|root| self.watch(survey, root, self.dying_in(survey, [root]), false));
        }
    }

    /// Gives a watcher to those sources that cannot be set at once when `root` dies, perhaps after its own join.
    fn watch(&mut self, survey: &Survey, root: ActivityId, sources: Vec<ActivityId>, joined: bool) {
        let (process, order) = (survey.process, &survey.facts.links);
        for source in sources {
            let is_plain = self.targets.range(root..=source).all(|&target| joined && target == root)
                && self.avoidable.range(..root).all(|&target| order.contains(target, root));
            if is_plain || !survey.has_room(source, 1) {
                continue;
            }
            let is_known = |target: ActivityId| match target {
                _ if target == root => joined,
                _ => order.contains(target, root) || (target < root && !self.avoidable.contains(&target)),
            };
            let awaited = order.awaited_links(process, source);
            survey.has_room(source, awaited.len());
            for link in awaited.into_iter().filter(|&link| !is_known(process[link].target)) {
                self.watched.entry(source).or_default().insert(link);
            }
        }
    }

    /// The sources whose links become false when these activities do not run.
    pub fn dying_in(&self, survey: &Survey, roots: impl IntoIterator<Item = ActivityId>) -> Vec<ActivityId> {
        let order = &survey.facts.links;
        let dying = |root: ActivityId| {
            let inside = self.sources.range(root..).copied().take_while(move |&it| order.contains(root, it));
            inside.filter(move |&source| !order.contains(root, self.home(survey.process, source)))
        };
        roots.into_iter().flat_map(dying).collect()
    }

    /// The sources that a fault in the scope can keep from running, each with whether it may have run all the same.
    pub fn cut_short(&self, survey: &Survey, id: ActivityId, scope: &Scope) -> Vec<(ActivityId, bool)> {
        let process = survey.process;
        let undecided = |source: ActivityId| {
            // What is known of an activity's place is about its nearest scope.
            let path = process.ancestors(source).take_while(|&outer| outer != id);
            let unit = path.filter(|&outer| process.scope(outer).is_some()).last().unwrap_or(source);
            let may_be_set = unit != source || !survey.follows_faults(source);
            (!survey.precedes_faults(unit)).then_some((source, may_be_set))
        };
        let faults = !survey.facts.faults.arriving(id).is_empty();
        self.dying_in(survey, faults.then_some(scope.body)).into_iter().filter_map(undecided).collect()
    }
}
