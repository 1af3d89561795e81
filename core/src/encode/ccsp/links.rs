//! Flows. cCSP has no links, so the branches that they order run in stages.

use super::Encoder;
use super::terms::{Term, choice, parallel, sequence};
use crate::bpel::syntax::{ActivityId, Condition, Formula, Kind, LinkId};
use crate::encode::sagas::Survey;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// For each flow, the pairs of its branches that a link leads between.
pub type Crossings = FxHashMap<ActivityId, BTreeSet<(ActivityId, ActivityId)>>;

/// Whether the link leads from one whole branch of a flow to another.
fn is_direct(survey: &Survey, link: LinkId) -> bool {
    let (process, link) = (survey.process, &survey.process[link]);
    let flow = process[link.source].parent.filter(|&parent| matches!(process[parent].kind, Kind::Flow(_)));
    flow.is_some() && flow == process[link.target].parent
}

pub fn crossings(survey: &Survey) -> Crossings {
    let (process, mut crossings) = (survey.process, Crossings::default());
    for (link, id) in process.links.iter().zip((0..).map(LinkId)) {
        if !is_direct(survey, id) {
            let message =
                format!("has no links. It can order whole branches, but `{}` is inside one.", link.name);
            survey.gap_at(link.span, &message);
        }
        let apart = |from, other| {
            process.ancestors(from).take_while(|&outer| !survey.facts.links.contains(outer, other)).last()
        };
        if let (Some(first), Some(second)) =
            (apart(link.source, link.target), apart(link.target, link.source))
            && let Some(flow) = process[first].parent
        {
            crossings.entry(flow).or_default().insert((first, second));
        }
    }
    crossings
}

/// The branches that links connect, each group in stages: a branch is in the stage after the last that it waits for.
/// Branches that wait for each other share the final stage.
fn stages(branches: &[ActivityId], edges: &BTreeSet<(ActivityId, ActivityId)>) -> Vec<Vec<Vec<ActivityId>>> {
    let mut waiting = FxHashMap::<ActivityId, usize>::default();
    let mut neighbours = FxHashMap::<ActivityId, Vec<ActivityId>>::default();
    for &(first, second) in edges {
        *waiting.entry(second).or_default() += 1;
        neighbours.entry(first).or_default().push(second);
        neighbours.entry(second).or_default().push(first);
    }
    let mut stage_of = FxHashMap::default();
    let mut ready: Vec<_> = branches.iter().copied().filter(|branch| !waiting.contains_key(branch)).collect();
    for stage in 0..branches.len() {
        for branch in std::mem::take(&mut ready) {
            stage_of.insert(branch, stage);
            for &(_, next) in edges.range((branch, ActivityId(0))..=(branch, ActivityId(u32::MAX))) {
                let left = waiting.entry(next).or_default();
                *left -= 1;
                ready.extend((*left == 0).then_some(next));
            }
        }
    }
    let (mut groups, mut seen) = (Vec::new(), BTreeSet::new());
    for &branch in branches {
        let (mut group, mut pending) = (BTreeMap::<usize, BTreeSet<ActivityId>>::new(), vec![branch]);
        while let Some(member) = pending.pop() {
            if seen.insert(member) {
                group.entry(stage_of.get(&member).copied().unwrap_or(usize::MAX)).or_default().insert(member);
                pending.extend(neighbours.get(&member).into_iter().flatten());
            }
        }
        groups.push(group.into_values().map(Vec::from_iter).collect());
    }
    groups
}

/// Whether the stages add no order to that of the links, and lose none.
fn is_exact(stages: &[Vec<ActivityId>], edges: &BTreeSet<(ActivityId, ActivityId)>) -> bool {
    let leads_on = |&branch: &ActivityId| {
        edges.range((branch, ActivityId(0))..=(branch, ActivityId(u32::MAX))).count() > 0
    };
    let all_linked = |pair: &[Vec<ActivityId>]| {
        pair[0].iter().all(|&first| pair[1].iter().all(|&second| edges.contains(&(first, second))))
    };
    stages.windows(2).all(all_linked) && !stages.last().into_iter().flatten().any(leads_on)
}

impl Encoder<'_> {
    /// ⟦flow A B⟧ = ⟦A⟧ ∥ ⟦B⟧, and ⟦A⟧ ; ⟦B⟧ if a link leads from A to B.
    pub(super) fn flow(&mut self, id: ActivityId, branches: &[ActivityId]) -> Term {
        let edges = self.crossings.get(&id).cloned().unwrap_or_default();
        let groups = stages(branches, &edges);
        if !groups.iter().all(|stages| is_exact(stages, &edges)) {
            self.survey.gap(
                id,
                "has no links, and `;` and `||` cannot give this order. The branches run in stages.",
            );
        }
        let mut stage = |stage: &Vec<ActivityId>| parallel(stage.iter().map(|&branch| self.activity(branch)));
        parallel(groups.iter().map(|stages| sequence(stages.iter().map(&mut stage))))
    }

    /// A join that can go both ways is a choice.
    pub(super) fn linked(&mut self, id: ActivityId, term: Term) -> Term {
        let activity = &self.process[id];
        let runs = activity.join.as_ref().map_or(Some(true), |join| self.value(&join.condition));
        let suppress = activity.join.as_ref().is_some_and(|join| join.suppress);
        for source in activity.sources.iter().filter(|source| is_direct(self.survey, source.link)) {
            let holds = if let Condition::Always(value) = source.condition { Some(value) } else { None };
            let status = all([holds, if suppress { runs } else { Some(true) }]);
            self.statuses.extend(status.map(|status| (source.link, status)));
        }
        let otherwise = if suppress { Term::SKIP } else { Term::THROW };
        match runs {
            Some(true) => term,
            Some(false) => {
                self.set_aside("Unjoined", "Its join condition is never true.", term.at(activity.span));
                otherwise
            }
            None => {
                self.survey.gap(id, "has no links to remember a status in, so this join may go either way.");
                choice([term, otherwise])
            }
        }
    }

    fn value(&self, formula: &Formula) -> Option<bool> {
        let negated = |formula| self.value(formula).map(|value| !value);
        match formula {
            Formula::Constant(value) => Some(*value),
            Formula::Unknown => None,
            Formula::Link(link) => self.statuses.get(link).copied(),
            Formula::Not(inner) => negated(inner),
            Formula::And(parts) => all(parts.iter().map(|part| self.value(part))),
            Formula::Or(parts) => all(parts.iter().map(negated)).map(|value| !value),
        }
    }
}

/// Conjunction, where None is unknown.
fn all(values: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let and = |so_far: Option<bool>, value| if value == Some(false) { None } else { Some(so_far.and(value)) };
    values.into_iter().try_fold(Some(true), and).unwrap_or(Some(false))
}
