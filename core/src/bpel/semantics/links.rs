//! Links: joins, transition conditions and dead-path elimination.

use super::run::{Outcome, Run};
use super::state::Links;
use super::{Fault, Place};
use crate::bpel::facts::Faults;
use crate::bpel::syntax::{ActivityId, Formula, LinkId};
use crate::model::Status;

impl Run<'_> {
    /// The links that the activities inside this thread see.
    fn links_inside(&mut self, path: &[usize]) -> Option<&mut Links> {
        let own = self.instance.thread(path).links().map(|_| path);
        let holder = own.or_else(|| self.instance.around(path, |thread| thread.links().is_some()))?;
        self.instance.thread_mut(holder).links_mut()
    }

    pub(super) fn join(&mut self, path: &[usize], place: Place) -> Outcome {
        let Some(join) = &self.process[place.at].join else { return Ok(()) };
        let mut positive = join.links.clone();
        if let Some(links) = self.links_inside(path) {
            positive.retain(|link| links.positive.remove(link));
        }
        if self.evaluate(place, &join.condition, &positive)? {
            self.begin(path);
        } else if join.suppress {
            self.data.observe(place.at, Status::Skipped);
            self.eliminate(path, place.at);
            self.remove(path, false);
        } else {
            return Err(self.data.standard(place, Faults::JOIN_FAILURE));
        }
        Ok(())
    }

    fn evaluate(&mut self, place: Place, formula: &Formula, positive: &[LinkId]) -> Result<bool, Fault> {
        Ok(match formula {
            Formula::Constant(value) => *value,
            Formula::Unknown => self.data.holds(place, None)?,
            Formula::Link(link) => positive.contains(link),
            Formula::Not(inner) => !self.evaluate(place, inner, positive)?,
            Formula::And(parts) | Formula::Or(parts) => {
                let decisive = matches!(formula, Formula::Or(_));
                for part in parts {
                    if self.evaluate(place, part, positive)? == decisive {
                        return Ok(decisive);
                    }
                }
                !decisive
            }
        })
    }

    pub(super) fn set_links(&mut self, path: &[usize], place: Place) -> Outcome {
        let mut positive = Vec::new();
        for source in &self.process[place.at].sources {
            positive.extend(self.holds(place, &source.condition)?.then_some(source.link));
        }
        if let Some(links) = self.links_inside(path) {
            links.positive.extend(positive);
            links.learn(place.at);
        }
        self.resolve(path);
        self.remove(path, true);
        Ok(())
    }

    /// Dead-path elimination: `root`, which is at or inside this thread, will not run or will not finish.
    pub(super) fn eliminate(&mut self, path: &[usize], root: ActivityId) {
        let mut dying = self.facts.links.dying(self.process, root);
        if let Some(links) = self.links_inside(path).filter(|_| !dying.is_empty()) {
            dying.retain(|&source| !links.knows(source));
            links.dying.extend(dying);
            self.resolve(path);
        }
    }

    /// A dead activity's links become false once those that it awaits are known.
    fn resolve(&mut self, path: &[usize]) {
        let (process, order) = (self.process, &self.facts.links);
        let Some(links) = self.links_inside(path) else { return };
        let is_due = |links: &Links, source: ActivityId| {
            order.awaited(process, source).into_iter().all(|other| links.knows(other))
        };
        while let Some(source) = links.dying.iter().copied().find(|&source| is_due(links, source)) {
            links.learn(source);
        }
    }
}
