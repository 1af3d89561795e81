//! A state to reach, and whether a run can still get there.

use crate::api::engine::walk::Walk;
use crate::graph::{Explorer, Search, StateId};
use crate::model::{Arrange, Label, Meter};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// How many states are searched to tell a student whether a state is still within reach.
const LOOK_AHEAD: u32 = 20_000;

/// The events that a run has yet to do, in any order. `None` when its events do not matter.
type Due = Option<Vec<Label>>;

pub struct Target {
    explorer: Explorer,
    state: Vec<u32>,
    /// A state from which no event follows says nothing of the way to it, so then the events count too.
    events: Due,
}

impl Target {
    pub async fn at_end_of(walk: Walk, max_states: u32, meter: &Meter) -> Target {
        let state = walk.state().to_vec();
        let mut events: Vec<Label> = walk.labels().iter().copied().filter(|label| label.is_event()).collect();
        events.arrange();
        let mut explorer = Explorer::new(walk.semantics, Search::Full, max_states.min(LOOK_AHEAD));
        let is_spent = !has_event_ahead(&mut explorer, &state, meter).await;
        Target { explorer, state, events: is_spent.then_some(events) }
    }

    /// Whether a run with these labels that is in the state has come by a right way.
    pub fn accepts(&self, done: &[Label]) -> bool {
        self.due_after(done).is_some_and(|due| is_settled(&due))
    }

    /// Whether a run with these labels can go on from this state to the target. `None` if a limit was hit.
    pub async fn is_reachable(&mut self, from: &[u32], done: &[Label], meter: &Meter) -> Option<bool> {
        let Some(due) = self.due_after(done) else { return Some(false) };
        let from = self.explorer.add(from).ok()?;
        let to = self.explorer.add(&self.state).ok()?;
        let mut seen = IndexSet::<(StateId, Due), FxBuildHasher>::from_iter([(from, due)]);
        for next in 0..LOOK_AHEAD as usize {
            let Some((state, due)) = seen.get_index(next).cloned() else {
                return self.explorer.graph().limit.is_none().then_some(false);
            };
            if state == to && is_settled(&due) {
                return Some(true);
            }
            self.explorer.expand(state, meter).await;
            for edge in self.explorer.graph().edges(state) {
                seen.extend(pay(due.clone(), edge.label).map(|due| (edge.to, due)));
            }
        }
        None
    }

    /// `None` if the run has done an event too many.
    fn due_after(&self, done: &[Label]) -> Option<Due> {
        done.iter().try_fold(self.events.clone(), |due, &label| pay(due, label))
    }
}

fn is_settled(due: &Due) -> bool {
    due.as_ref().is_none_or(Vec::is_empty)
}

/// What is due after one more step. `None` if the step's event was not due.
fn pay(mut due: Due, label: Label) -> Option<Due> {
    if let Some(events) = due.as_mut().filter(|_| label.is_event()) {
        events.remove(events.iter().position(|&event| event == label)?);
    }
    Some(due)
}

async fn has_event_ahead(explorer: &mut Explorer, from: &[u32], meter: &Meter) -> bool {
    let mut seen = IndexSet::<StateId, FxBuildHasher>::from_iter(explorer.add(from).ok());
    let mut next = 0;
    while let Some(&state) = seen.get_index(next) {
        explorer.expand(state, meter).await;
        let edges = explorer.graph().edges(state);
        if edges.iter().any(|edge| edge.label.is_event()) {
            return true;
        }
        seen.extend(edges.iter().map(|edge| edge.to));
        next += 1;
    }
    false
}
