//! Dead-path elimination (WS-BPEL 2.0, 11.6.2): whose links become false, and what they wait for first.

use super::{is_isolated, is_sealed};
use crate::bpel::syntax::{ActivityId, Kind, LinkId, Process};
use crate::model::distinct;
use std::collections::BTreeSet;

pub struct LinkOrder {
    /// The last activity inside each activity. Numbers follow the document, so a subtree is a range.
    last: Vec<ActivityId>,
    sources: BTreeSet<ActivityId>,
    targets: BTreeSet<(ActivityId, LinkId)>,
    /// By activity, the source of one of its incoming links.
    some_source: Vec<Option<ActivityId>>,
}

impl LinkOrder {
    pub(super) fn new(process: &Process) -> LinkOrder {
        let mut last: Vec<ActivityId> = process.ids().collect();
        for id in process.ids().rev() {
            if let Some(parent) = process[id].parent {
                last[parent.0 as usize] = last[parent.0 as usize].max(last[id.0 as usize]);
            }
        }
        let numbered = process.links.iter().zip(0..).map(|(link, index)| (link.target, LinkId(index)));
        let some_source = |id: ActivityId| Some(process[*process[id].join.as_ref()?.links.first()?].source);
        LinkOrder {
            last,
            some_source: process.ids().map(some_source).collect(),
            sources: process.links.iter().map(|link| link.source).collect(),
            targets: numbered.collect(),
        }
    }

    /// Whether `inner` is `outer` or lies inside it.
    pub fn contains(&self, outer: ActivityId, inner: ActivityId) -> bool {
        self.subtree(outer).contains(&inner)
    }

    /// The activity and all that lies inside it.
    pub fn subtree(&self, id: ActivityId) -> std::ops::RangeInclusive<ActivityId> {
        id..=self.last[id.0 as usize]
    }

    #[inline]
    pub fn some_source_of(&self, target: ActivityId) -> Option<ActivityId> {
        self.some_source[target.0 as usize]
    }

    /// Whether any link starts in the activity.
    pub fn has_sources_in(&self, root: ActivityId) -> bool {
        self.sources.range(root..=self.last[root.0 as usize]).next().is_some()
    }

    fn entering(&self, first: ActivityId, last: ActivityId) -> impl Iterator<Item = LinkId> {
        self.targets.range((first, LinkId(0))..=(last, LinkId(u32::MAX))).map(|&(_, link)| link)
    }

    /// The sources of the links that a dead activity awaits.
    pub fn awaited(&self, process: &Process, dead: ActivityId) -> Vec<ActivityId> {
        let sources = self.awaited_links(process, dead).into_iter().map(|link| process[link].source);
        distinct(sources)
    }

    /// The links that must be known before a dead activity's own become false: its incoming links, and those
    /// into the activities around it and before it.
    pub fn awaited_links(&self, process: &Process, dead: ActivityId) -> Vec<LinkId> {
        let mut links = Vec::new();
        for id in process.ancestors(dead).take_while(|&id| !is_sealed(process, id)) {
            links.extend(self.entering(id, id));
            if let Some(Kind::Sequence(steps)) = process[id].parent.map(|parent| &process[parent].kind)
                && steps[0] != id
            {
                links.extend(self.entering(steps[0], ActivityId(id.0 - 1)));
            }
        }
        // A link of a flow that lies wholly before the activity adds no dependency of its own.
        links.retain(|&link| self.contains(process[link].flow, dead) && process[link].source != dead);
        links
    }

    /// The sources whose links become false when `root` will not run, or not finish: those with a link that
    /// leaves it, and those inside it that they wait for.
    pub fn dying(&self, process: &Process, root: ActivityId) -> Vec<ActivityId> {
        let leaves = |&id: &ActivityId| {
            process[id].sources.iter().any(|it| !self.contains(root, process[it.link].flow))
        };
        let inside = self.sources.range(root..=self.last[root.0 as usize]);
        let mut pending: Vec<ActivityId> = inside.copied().filter(leaves).collect();
        let mut dying = BTreeSet::from_iter(pending.iter().copied());
        while let Some(source) = pending.pop() {
            let awaited = self.awaited(process, source).into_iter();
            pending.extend(awaited.filter(|&id| self.contains(root, id) && dying.insert(id)));
        }
        dying.into_iter().collect()
    }

    /// The sources outside an isolated scope, in another one, whose links enter it. It starts once they are known.
    pub fn awaited_by_isolated(&self, process: &Process, scope: ActivityId) -> Vec<ActivityId> {
        let sources = self.entering(scope, self.last[scope.0 as usize]).map(|link| process[link].source);
        let elsewhere =
            |&source: &ActivityId| isolated_around(process, source).is_some_and(|other| other != scope);
        distinct(sources.filter(elsewhere))
    }

    /// Whether a link reaches the activity from inside an isolated scope, which hides it until the scope ends.
    pub fn joins_from_isolation(&self, process: &Process, target: ActivityId) -> bool {
        !self.hiding(process, target).is_empty()
    }

    /// The isolated scopes that hide a link into the activity for as long as they run (WS-BPEL 2.0, 12.8).
    pub fn hiding(&self, process: &Process, target: ActivityId) -> Vec<ActivityId> {
        let scopes =
            self.entering(target, target).filter_map(|link| isolated_around(process, process[link].source));
        distinct(scopes.filter(|_| isolated_around(process, target).is_none()))
    }
}

fn isolated_around(process: &Process, id: ActivityId) -> Option<ActivityId> {
    process.ancestors(id).skip(1).find(|&id| is_isolated(process, id))
}
