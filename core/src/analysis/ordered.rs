//! Compares the traces of two systems without listing the orders of events that commute.
//!
//! Each side is searched for its [ordered](Precedence) traces only. An ordered trace that one side has alone is a true
//! difference. If there is none, the sides have the same traces, provided that
//! - the events that were taken to commute do so on both sides, and
//! - every run can still end, so that the runs without an end are the beginnings of traces.
//!
//! Where the second fails, or a limit is hit, the search of all orders decides.

use super::Verdict;
use super::inclusion::{self, Difference, Side};
use super::predecessors::Predecessors;
use super::replay::Replayer;
use crate::graph::{Explorer, Graph, Search, StateId};
use crate::model::{Ending, Meter, Precedence, Semantics};
use std::rc::Rc;

/// How many states are spent on the alphabetically first of the shortest witnesses, once one witness is known.
const POLISHING_STATES: u32 = 600;
/// How many on finding out how far the other side can follow a witness.
const FOLLOWING_STATES: u32 = 5_000;

/// An ordered search that has found so many states with no verdict is interrupted to try random traces.
const PATIENCE: u64 = 3_000;
const MAX_RANDOM_STEPS: usize = 500;

/// Two systems, each of which can be started any number of times.
pub struct Comparison<'a> {
    pub start: &'a dyn Fn(Side) -> Box<dyn Semantics>,
    /// The sides that must have no trace of their own.
    pub suspects: &'a [Side],
    pub max_states: u32,
}

impl Comparison<'_> {
    pub async fn verdict(&self, meter: &Meter) -> Verdict<Difference> {
        let mut ordered = std::pin::pin!(self.of_ordered_traces(meter));
        let found = match meter.within(PATIENCE, ordered.as_mut()).await {
            Some(found) => found,
            None => match self.of_random_traces(meter).await {
                Some(difference) => Some(Verdict::Fails(difference)),
                None => ordered.await,
            },
        };
        match found {
            Some(Verdict::Fails(difference)) => Verdict::Fails(self.polished(difference, meter).await),
            Some(verdict) => verdict,
            None => self.of_all_traces(self.max_states, meter).await,
        }
    }

    /// None where the ordered traces do not decide.
    pub async fn of_ordered_traces(&self, meter: &Meter) -> Option<Verdict<Difference>> {
        let mut systems = Side::BOTH.map(self.start);
        let order = Rc::new(Precedence::new(systems.iter_mut().map(|it| it.concurrency()).collect()));
        loop {
            let mut sides = systems.map(|mut system| {
                system.follow(order.clone());
                Explorer::new(system, Search::Reduced, self.max_states)
            });
            let verdict = inclusion::among_ordered(&mut sides, self.suspects, &order, meter).await;
            if verdict != Verdict::Holds {
                return matches!(verdict, Verdict::Fails(_)).then_some(verdict);
            }
            let mut was_wrong = false;
            for side in &mut sides {
                if !can_always_end(side, meter).await {
                    return None;
                }
                for (cause, effect) in side.semantics().causes() {
                    was_wrong |= order.refute(cause, effect);
                }
            }
            if !was_wrong {
                return Some(Verdict::Holds);
            }
            systems = Side::BOTH.map(self.start);
        }
    }

    /// One trace of each suspect, tried on the other side. Where the two sides put an event in different places, it
    /// commutes with nothing and the ordered search is long, but almost any trace tells them apart.
    async fn of_random_traces(&self, meter: &Meter) -> Option<Difference> {
        let start = |side: Side| {
            let mut system = (self.start)(side);
            // With no events that commute, every trace is an ordered one.
            system.follow(Rc::new(Precedence::new(Vec::new())));
            Explorer::new(system, Search::Reduced, FOLLOWING_STATES.min(self.max_states))
        };
        for &side in self.suspects {
            let (events, end) = random_trace(&mut start(side), meter).await?;
            let mut other = start(side.other());
            let initial = other.state(0).to_vec();
            let mut follower = Replayer::new(&mut other, &events, Some(end));
            let is_possible = follower.possible(&initial, 0, meter).await;
            let shared = follower.furthest();
            if is_possible == Ok(false) {
                return Some(Difference { events, end: Some(end), only_in: side, shared });
            }
        }
        None
    }

    async fn of_all_traces(&self, max_states: u32, meter: &Meter) -> Verdict<Difference> {
        let [mut left, mut right] = Side::BOTH.map(|side| self.explorer(side, max_states));
        inclusion::among_all(&mut left, &mut right, self.suspects, meter).await
    }

    fn explorer(&self, side: Side, max_states: u32) -> Explorer {
        Explorer::new((self.start)(side), Search::Reduced, max_states.min(self.max_states))
    }

    /// The other side may follow a witness further than its ordered runs show.
    async fn polished(&self, found: Difference, meter: &Meter) -> Difference {
        if let Verdict::Fails(first @ Difference { end: Some(_), .. }) =
            self.of_all_traces(POLISHING_STATES, meter).await
        {
            return first;
        }
        let mut other = self.explorer(found.only_in.other(), FOLLOWING_STATES);
        let initial = other.state(0).to_vec();
        let mut follower = Replayer::new(&mut other, &found.events, None);
        // A limit only ends the attempt to get further.
        _ = follower.possible(&initial, 0, meter).await;
        Difference { shared: found.shared.max(follower.furthest()), ..found }
    }
}

/// None if the run is long.
async fn random_trace(explorer: &mut Explorer, meter: &Meter) -> Option<(Vec<String>, Ending)> {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut events = Vec::new();
    let mut state = 0;
    for _ in 0..MAX_RANDOM_STEPS {
        explorer.expand(state, meter).await;
        let graph = explorer.graph();
        if let Some(end) = graph.ending(state) {
            return Some((events, end));
        }
        let edge = rng.choice(graph.edges(state))?;
        events.extend(edge.label.is_event().then(|| graph.alphabet.name(edge.label).to_owned()));
        state = edge.to;
    }
    None
}

/// Whether the search is complete, and an ending can be reached from each of its states.
pub async fn can_always_end(explorer: &mut Explorer, meter: &Meter) -> bool {
    let graph = explorer.explore(meter).await;
    if graph.limit.is_some() {
        return false;
    }
    let finals = graph.states().filter(|&state| graph.ending(state).is_some()).collect();
    !reaching(graph, finals, meter).await.contains(&false)
}

/// For each state, whether it can reach one of the targets.
pub async fn reaching(graph: &Graph, targets: Vec<StateId>, meter: &Meter) -> Vec<bool> {
    Predecessors::new(graph, meter).await.reaching(targets, meter).await
}
