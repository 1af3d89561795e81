//! Where each activity stands in its scope: what has surely run by the time that a handler does.

use super::Survey;
use crate::bpel::facts::{Facts, Handler};
use crate::bpel::syntax::{ActivityId, Formula, Kind, Process};

#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// It has run whenever the body of its scope completes.
    certain: bool,
    /// No fault can reach its scope before it starts, or from beside it.
    clean: bool,
    /// No fault can reach its scope once it has completed.
    quiet: bool,
    /// Something else may run at the same time, in this scope or further out.
    concurrent: bool,
    /// The nearest flow in which another branch may fail, or scope with event handlers.
    race: Option<ActivityId>,
}

pub(super) fn survey(process: &Process, facts: &Facts) -> Vec<Place> {
    let mut places = vec![Place::default(); process.activities.len()];
    let raises = |id: ActivityId| !facts.faults.leaving(id).is_empty();
    for id in process.ids() {
        let mut outer = places[id.0 as usize];
        if let Some(join) = process[id].join.as_ref().filter(|join| join.condition != Formula::Constant(true))
        {
            places[id.0 as usize].certain &= !join.suppress;
            outer.certain &= !join.suppress;
            outer.clean &= join.suppress;
        }
        let children = process.children(id);
        let first = children.iter().position(|&child| raises(child));
        let last = children.iter().rposition(|&child| raises(child));
        for (index, &child) in children.iter().enumerate() {
            let (before, after) = (first.is_some_and(|at| at < index), last.is_some_and(|at| at > index));
            let unsure = Place { certain: false, clean: false, quiet: false, ..outer };
            places[child.0 as usize] = match &process[id].kind {
                Kind::Sequence(_) => {
                    Place { clean: outer.clean && !before, quiet: outer.quiet && !after, ..outer }
                }
                Kind::Flow(_) => Place {
                    clean: outer.clean && !before && !after,
                    quiet: outer.quiet && !before && !after,
                    concurrent: outer.concurrent || children.len() > 1,
                    race: if before || after { Some(id) } else { outer.race },
                    ..outer
                },
                Kind::If { .. } | Kind::Pick(_) => Place { certain: false, ..outer },
                Kind::ForEach(each) => Place { concurrent: outer.concurrent || each.parallel, ..unsure },
                Kind::Scope(scope) if child == scope.body => {
                    let calm = !scope.events.iter().any(|trigger| raises(trigger.body));
                    let concurrent = outer.concurrent || !scope.events.is_empty();
                    let race = if scope.events.is_empty() { outer.race } else { Some(id) };
                    Place { certain: true, clean: calm, quiet: calm, concurrent, race }
                }
                Kind::Scope(scope) if index <= scope.events.len() => Place { concurrent: true, ..unsure },
                _ => unsure,
            };
        }
    }
    places
}

impl Survey<'_> {
    fn place(&self, id: ActivityId) -> Place {
        self.places[id.0 as usize]
    }

    pub fn is_concurrent(&self, id: ActivityId) -> bool {
        self.place(id).concurrent
    }

    /// Whether a fault from beside the activity can arise within one branch of this flow around it.
    pub fn races_within(&self, id: ActivityId, flow: ActivityId) -> bool {
        self.place(id).race.is_some_and(|race| race > flow)
    }

    /// Whether the activity is over, or on a dead path, before any fault can reach its scope.
    pub fn precedes_faults(&self, id: ActivityId) -> bool {
        self.place(id).clean && !self.raises(id)
    }

    /// Whether the activity has not completed when a fault reaches its scope.
    pub fn follows_faults(&self, id: ActivityId) -> bool {
        self.place(id).quiet
    }

    /// Whether the scope has installed its compensation when such a handler of its parent runs, if that is known.
    pub fn is_installed(&self, scope: ActivityId, handler: Handler) -> Option<bool> {
        let completes = self.place(scope).certain && !self.catches(scope);
        match handler {
            Handler::Compensation if completes => Some(true),
            Handler::Fault if completes && self.precedes_faults(scope) => Some(true),
            Handler::Fault if self.follows_faults(scope) => Some(false),
            _ => None,
        }
    }
}
