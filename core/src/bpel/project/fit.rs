//! A run of a group that says what each of its steps was, so that it outlasts changes to the texts and to the code.

use super::group::Group;
use super::offers::Taken;
use super::world::World;
use crate::model::{Meter, outcome};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

/// The most states in which a run's events are looked for.
const MAX_STATES: usize = 20_000;
/// The fuel that listing the steps of one state is taken to cost.
const LISTING: usize = 20_000;

/// One step of processes that run together.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct JointMove {
    /// The position of its move, and of its outcome among the move's.
    pub at: [u32; 2],
    pub process: String,
    /// What it does, in the words of the stepper.
    pub text: String,
    /// Its event, with the fault if it has one. None for a silent step.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub event: Option<String>,
}

/// As much of an earlier run as there is now.
pub struct Refitted {
    pub run: Vec<JointMove>,
    /// So many of the last steps were not found.
    pub lost: usize,
}

impl JointMove {
    fn does_the_same(&self, other: &JointMove) -> bool {
        self.has_event_of(other) && (self.text == other.text)
    }

    fn has_event_of(&self, other: &JointMove) -> bool {
        self.process == other.process && self.event == other.event
    }
}

impl Group {
    /// The steps that can be taken.
    pub fn joint_moves(&self, world: &World) -> Vec<(JointMove, Taken)> {
        let described = |(at, text, taken): ([u32; 2], String, Taken)| {
            let deed = &taken.deed;
            let event = deed.event.as_ref().map(|event| outcome::label(event, deed.fault.as_deref()));
            (JointMove { at, process: self.parties[deed.party].name.clone(), text, event }, taken)
        };
        self.steps(world).into_iter().map(described).collect()
    }

    /// Says what the steps at these positions are.
    pub fn describe(&self, positions: &[[u32; 2]]) -> Vec<JointMove> {
        let mut world = self.start();
        let take = |&at: &[u32; 2]| {
            let (step, taken) = self.joint_moves(&world).into_iter().find(|(step, _)| step.at == at)?;
            world = taken.target;
            Some(step)
        };
        positions.iter().map_while(take).collect()
    }

    /// Finds each step again. Where that fails, the run is replayed by its events, and where that fails it is cut.
    pub async fn refit(&self, old: &[JointMove], meter: &Meter) -> Refitted {
        let mut run = Vec::new();
        let mut followed = self.follow(self.start(), old, &mut run, meter).await;
        if followed < old.len() {
            let events: Vec<usize> = (0..old.len()).filter(|&index| old[index].event.is_some()).collect();
            let (world, by_events) = self.find_events(old, meter).await;
            let found = by_events.iter().filter(|step| step.event.is_some()).count();
            let reached = events[..found].last().map_or(0, |last| last + 1);
            if reached > followed {
                run = by_events;
                followed = reached + self.follow(world, &old[reached..], &mut run, meter).await;
            }
        }
        Refitted { run, lost: old.len() - followed }
    }

    /// Adds the steps that do what the old ones did, at the same position if that can be. Gives their number.
    async fn follow(
        &self,
        mut world: World,
        old: &[JointMove],
        run: &mut Vec<JointMove>,
        meter: &Meter,
    ) -> usize {
        for (index, wanted) in old.iter().enumerate() {
            meter.spend(LISTING).await;
            let alike = self.joint_moves(&world).into_iter().filter(|(step, _)| step.does_the_same(wanted));
            let Some((step, taken)) = alike.min_by_key(|(step, _)| step.at != wanted.at) else {
                return index;
            };
            run.push(step);
            world = taken.target;
        }
        old.len()
    }

    /// A run with as many of the old one's events as can be had, and where it ends.
    async fn find_events(&self, old: &[JointMove], meter: &Meter) -> (World, Vec<JointMove>) {
        let events: Vec<&JointMove> = old.iter().filter(|step| step.event.is_some()).collect();
        // Each state with the number of events before it, and the way there.
        let mut seen = IndexMap::<(Vec<u8>, usize), Option<(usize, JointMove)>, FxBuildHasher>::default();
        seen.insert((self.start().bytes(), 0), None);
        let (mut pending, mut best, mut most) = (vec![0], 0, 0);
        while most < events.len()
            && seen.len() < MAX_STATES
            && let Some(state) = pending.pop()
            && let Some(((bytes, done), _)) = seen.get_index(state)
        {
            meter.spend(LISTING).await;
            let (world, done) = (World::from_bytes(bytes), *done);
            let (loud, silent): (Vec<_>, Vec<_>) =
                self.joint_moves(&world).into_iter().partition(|(step, _)| step.event.is_some());
            let wanted = loud.into_iter().filter(|(step, _)| step.has_event_of(events[done]));
            // The last to be added is the first to be followed.
            for (step, taken) in silent.into_iter().chain(wanted) {
                let done = done + usize::from(step.event.is_some());
                let entry = seen.entry((taken.target.bytes(), done));
                let index = entry.index();
                if let indexmap::map::Entry::Vacant(vacant) = entry {
                    vacant.insert(Some((state, step)));
                    pending.push(index);
                }
                if done > most {
                    best = index;
                    most = done;
                }
            }
        }
        let back = std::iter::successors(seen[best].as_ref(), |(before, _)| seen[*before].as_ref());
        let mut run: Vec<JointMove> = back.map(|(_, step)| step.clone()).collect();
        run.reverse();
        let world = seen.get_index(best).map(|((bytes, _), _)| World::from_bytes(bytes));
        (world.unwrap_or_default(), run)
    }
}
