//! Which events of a system can change places.
//!
//! Two events *commute* if, wherever they stand next to each other in a trace, the trace with the two exchanged is one
//! too. A language that writes its parallel branches out can tell that from the places at which the events are written.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cell::RefCell;
use std::rc::Rc;

/// An event that is written in more places than this commutes with nothing.
const MAX_PLACES: usize = 64;

/// It has every event that the system can do, or none. By default it has none, and then nothing commutes.
#[derive(Default)]
pub struct Concurrency {
    /// In the order in which a search had best take them.
    events: IndexMap<String, Vec<Place>, FxBuildHasher>,
    forks: Vec<Fork>,
    /// All events commute until a search shows otherwise.
    is_assumed: bool,
}

pub type ForkId = u32;

/// The branches around a place in the text, outermost first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Place(Rc<[Leg]>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leg {
    pub fork: ForkId,
    pub branch: u32,
    pub phase: Phase,
}

/// When something that is written in a branch happens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// While the branches run side by side.
    Forward,
    /// While they are compensated side by side.
    Backward,
    /// At a time that another branch may decide.
    Tied,
}

#[derive(Default)]
struct Fork {
    /// By branch, the branches that wait for it.
    followers: FxHashMap<u32, Vec<u32>>,
    /// By branch, once asked for, whether each branch waits for it through any others.
    reach: RefCell<FxHashMap<u32, Vec<bool>>>,
    is_dissolved: bool,
}

impl Concurrency {
    /// For a language in which only a search can tell. It must then report [`causes`](super::Semantics::causes).
    pub fn assumed<'a>(events: impl Iterator<Item = &'a str>) -> Concurrency {
        let events = events.map(|event| (event.to_owned(), Vec::new())).collect();
        Concurrency { events, forks: Vec::new(), is_assumed: true }
    }

    pub fn add_fork(&mut self) -> ForkId {
        self.forks.push(Fork::default());
        self.forks.len() as ForkId - 1
    }

    /// The number that the next fork will get.
    pub fn next_fork(&self) -> ForkId {
        self.forks.len() as ForkId
    }

    /// What happens in the branch `first` may be needed for what happens in `then`.
    pub fn tie(&mut self, fork: ForkId, first: u32, then: u32) {
        self.forks[fork as usize].followers.entry(first).or_default().push(then);
    }

    /// Nothing commutes across the branches of these forks after all.
    pub fn dissolve(&mut self, forks: std::ops::Range<ForkId>) {
        forks.for_each(|fork| self.forks[fork as usize].is_dissolved = true);
    }

    pub fn add_event(&mut self, event: String, place: &Place) {
        let places = self.events.entry(event).or_default();
        if places.len() <= MAX_PLACES && !places.contains(place) {
            places.push(place.clone());
        }
    }

    pub fn is_assumed(&self) -> bool {
        self.is_assumed
    }

    pub fn events(&self) -> impl Iterator<Item = &str> {
        self.events.keys().map(String::as_str)
    }

    /// False only if the event commutes with none.
    pub fn may_commute(&self, event: &str) -> bool {
        let is_forked = |place: &Place| place.0.iter().any(|leg| leg.phase != Phase::Tied);
        self.is_assumed || self.places(event).is_some_and(|places| places.iter().all(is_forked))
    }

    pub fn commute(&self, one: &str, other: &str) -> bool {
        if self.is_assumed {
            return true;
        }
        let (Some(ones), Some(others)) = (self.places(one), self.places(other)) else { return false };
        ones.iter().all(|one| others.iter().all(|other| self.are_apart(one, other)))
    }

    /// An event that is written nowhere in a text that was read never happens, and so stands in nothing's way.
    fn places(&self, event: &str) -> Option<&[Place]> {
        let places = self.events.get(event).map(Vec::as_slice).unwrap_or_default();
        (!self.events.is_empty() && places.len() <= MAX_PLACES).then_some(places)
    }

    /// Whether the ways to two places part at a fork, into branches that need nothing of each other.
    fn are_apart(&self, one: &Place, other: &Place) -> bool {
        let part = |(a, b): &(&Leg, &Leg)| a.fork != b.fork || a.branch != b.branch;
        let Some((a, b)) = one.0.iter().zip(other.0.iter()).find(part) else { return false };
        let fork = &self.forks[a.fork as usize];
        let in_step = a.fork == b.fork && a.phase == b.phase && a.phase != Phase::Tied;
        in_step
            && !fork.is_dissolved
            && !fork.reaches(a.branch, b.branch)
            && !fork.reaches(b.branch, a.branch)
    }
}

impl Fork {
    fn reaches(&self, first: u32, then: u32) -> bool {
        let Some(followers) = self.followers.get(&first) else { return false };
        if followers.contains(&then) {
            return true;
        }
        let mut reach = self.reach.borrow_mut();
        let reached = reach.entry(first).or_insert_with(|| self.followers_of(first));
        reached.get(then as usize) == Some(&true)
    }

    fn followers_of(&self, first: u32) -> Vec<bool> {
        let mut reached = Vec::new();
        let mut pending = vec![first];
        while let Some(branch) = pending.pop() {
            for &next in self.followers.get(&branch).into_iter().flatten() {
                reached.resize(reached.len().max(next as usize + 1), false);
                if !std::mem::replace(&mut reached[next as usize], true) {
                    pending.push(next);
                }
            }
        }
        reached
    }
}

impl Place {
    pub fn depth(&self) -> usize {
        self.0.len()
    }

    pub fn starts_with(&self, outer: &Place) -> bool {
        self.0.starts_with(&outer.0)
    }

    /// The place inside a branch of a fork that stands here.
    pub fn enter(&self, fork: ForkId, branch: u32) -> Place {
        let leg = Leg { fork, branch, phase: Phase::Forward };
        Place(self.0.iter().copied().chain([leg]).collect())
    }

    /// The same place, with the phase that `change` gives for each leg and its depth.
    pub fn rephased(&self, change: impl Fn(usize, Leg) -> Phase) -> Place {
        let changed = |(depth, &leg): (usize, &Leg)| Leg { phase: change(depth, leg), ..leg };
        Place(self.0.iter().enumerate().map(changed).collect())
    }
}
