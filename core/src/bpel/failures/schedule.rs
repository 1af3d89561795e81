//! Which of the possible moves are tried, so that no interleavings are listed.
//!
//! Branches run one at a time, in a fixed order. The order matters to a failure only where a *hazard* races with
//! other moves: a fault or an `exit` that stops them, or a condition that reads what they write. A hazard is
//! therefore held back while its rivals run. It is let go at once, after they have all ended, and before each
//! move of theirs that takes something away, such as a reply. So every rival is seen before and after its work.

use super::ledger::Ledger;
use crate::bpel::races::Races;
use crate::bpel::semantics::{Action, Machine, Move, State};
use crate::bpel::syntax::{ActivityId, Condition, Kind, Process};
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::rc::Rc;

/// The order of the branches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// First what the site waits for and its own branch, and then the others as they are written.
    Forward,
    /// The reverse. What comes in the same order in both directions is not concurrent.
    Mirrored,
}

/// What a run remembers of the hazards that are held back.
#[derive(Clone, Default)]
pub struct Holding {
    /// Those that were tried in the state before.
    offered: Vec<(ActivityId, Action)>,
    /// The step before started a compensation handler.
    has_started_undo: bool,
    /// The scopes that were about to complete when the hazards were last tried.
    about_to_complete: Rc<FxHashSet<ActivityId>>,
}

pub struct Schedule<'a> {
    machine: &'a Machine,
    process: &'a Process,
    races: &'a Races,
    direction: Direction,
    ranks: Vec<u32>,
    has_held_back: Cell<bool>,
}

impl<'a> Schedule<'a> {
    pub fn new(machine: &'a Machine, races: &'a Races, site: ActivityId, direction: Direction) -> Self {
        let process = machine.process();
        let ranks = Ranking::of(process, site);
        Schedule { machine, process, races, direction, ranks, has_held_back: Cell::new(false) }
    }

    /// Whether a hazard has had to wait for the failure to reach its handler.
    pub fn has_held_back(&self) -> bool {
        self.has_held_back.get()
    }

    /// The positions of the moves to try.
    pub fn choose(&self, at: &State, moves: &[Move], ledger: &Ledger, holding: &mut Holding) -> Vec<usize> {
        let (mut held, mut region) = (Vec::<usize>::new(), &[][..]);
        let name = |&index: &usize| (moves[index].place.at, moves[index].action);
        let is_undo = |index: usize| matches!(moves[index].action, Action::Undo(_));
        let completes = |taken: &Move| taken.action == Action::Complete && self.takes_away(taken);
        let was_seen = |taken: &Move| holding.about_to_complete.contains(&taken.place.at);
        let quiet = loop {
            // What is held stays held, also when a rival turns up that comes before it. Beside it, all the undos that
            // can start do so first, and scopes complete last. So one run shows every branch at such a point.
            let order = |&index: &usize| {
                let is_held = holding.offered.contains(&name(&index));
                let is_urgent = !held.is_empty() && is_undo(index);
                let is_late = !held.is_empty() && completes(&moves[index]) && !was_seen(&moves[index]);
                (!is_held, !is_urgent, is_late, self.rank(&moves[index], index))
            };
            let rivals =
                (0..moves.len()).filter(|&it| moves[it].path().starts_with(region) && !held.contains(&it));
            let Some(next) = rivals.min_by_key(order) else { break None };
            let Some(stopped) = self.reach(at, &moves[next]) else { break Some(next) };
            // A hazard that would overtake the failure waits until the failure has reached its handler.
            if stopped.len() > region.len() && !ledger.is_overtaken_by(at, &moves[next], stopped) {
                region = stopped;
            }
            held.push(next);
        };
        let free: Vec<usize> =
            held.iter().copied().filter(|&it| self.may_go(at, &moves[it], ledger)).collect();
        let offered = free.iter().map(name).collect();
        let Some(quiet) = quiet else {
            *holding = Holding { offered, ..Holding::default() };
            return if free.is_empty() { held } else { free };
        };
        let undos_are_under_way = holding.has_started_undo && !is_undo(quiet);
        let is_covered = moves[quiet].action == Action::Complete && was_seen(&moves[quiet]);
        let is_last_chance =
            !free.is_empty() && (undos_are_under_way || (self.takes_away(&moves[quiet]) && !is_covered));
        let about_to_complete = match is_last_chance {
            true => Rc::new(moves.iter().filter(|it| completes(it)).map(|it| it.place.at).collect()),
            false if free.is_empty() && !holding.about_to_complete.is_empty() => Rc::default(),
            false => holding.about_to_complete.clone(),
        };
        let now = Holding { offered, has_started_undo: is_undo(quiet), about_to_complete };
        let before = std::mem::replace(holding, now);
        let due = free.into_iter().filter(|it| is_last_chance || !before.offered.contains(&name(it)));
        due.chain(self.alternatives(moves, quiet)).collect()
    }

    /// The first move that is private, or else every move.
    pub fn exhaust(
        &self,
        at: &State,
        moves: &[Move],
        ledger: &Ledger,
        is_private: impl Fn(&Move) -> bool,
    ) -> Vec<usize> {
        let all = || 0..moves.len();
        let mut untried: Vec<usize> = all().collect();
        while moves.len() > 1
            && let Some(first) =
                (0..untried.len()).min_by_key(|&it| self.rank(&moves[untried[it]], untried[it]))
        {
            let index = untried.swap_remove(first);
            if is_private(&moves[index]) && self.may_go(at, &moves[index], ledger) {
                return self.alternatives(moves, index);
            }
        }
        let free: Vec<usize> = all().filter(|&it| self.may_go(at, &moves[it], ledger)).collect();
        if free.is_empty() { all().collect() } else { free }
    }

    /// False for a fault, an `exit` or a completion condition that would overtake the failure.
    fn may_go(&self, at: &State, taken: &Move, ledger: &Ledger) -> bool {
        let overtakes = self.stopped_by(at, taken).is_some_and(|it| ledger.is_overtaken_by(at, taken, it));
        self.has_held_back.set(self.has_held_back() || overtakes);
        !overtakes
    }

    /// The move, or all the branches of the pick that it is one of.
    fn alternatives(&self, moves: &[Move], index: usize) -> Vec<usize> {
        let taken = &moves[index];
        match (taken.action, &self.process[taken.place.at].kind) {
            (Action::Trigger(_), Kind::Pick(_)) => {
                (0..moves.len()).filter(|&it| moves[it].path() == taken.path()).collect()
            }
            _ => vec![index],
        }
    }

    fn rank(&self, taken: &Move, index: usize) -> u64 {
        let is_event = self.process.scope(taken.place.at).is_some();
        let actor = taken.trigger(self.process).filter(|_| is_event).map_or(taken.place.at, |it| it.body);
        let rank = u64::from(self.ranks[actor.0 as usize]) << 32 | index as u64;
        match self.direction {
            // It comes before the events in both directions, so that a run without them is tried too.
            _ if taken.action == Action::Disable => index as u64,
            Direction::Forward => rank,
            Direction::Mirrored => !rank,
        }
    }

    /// The path of the thread whose inside the move stops.
    fn stopped_by<'m>(&self, at: &State, taken: &'m Move) -> Option<&'m [usize]> {
        match (taken.action, &self.process[taken.place.at].kind) {
            (Action::Raise, _) | (Action::Perform, Kind::Throw { .. } | Kind::Rethrow) => {
                Some(at.struck_by(self.process, taken))
            }
            (Action::Perform, Kind::Exit) => Some(&[]),
            (Action::Count, _) => taken.path().split_last().map(|(_, for_each)| for_each),
            _ => None,
        }
    }

    /// For a hazard, the path of the thread that holds all that it races with.
    fn reach<'m>(&self, at: &State, taken: &'m Move) -> Option<&'m [usize]> {
        let (path, id) = (taken.path(), taken.place.at);
        match (taken.action, &self.process[id].kind) {
            (Action::Disable, _) => Some(path),
            // It would never give the other branches their turn.
            (Action::Test, _) if is_endless(self.process, id) => Some(&[]),
            (Action::Test | Action::Link, _) | (Action::Perform, Kind::If { .. } | Kind::Assign(_)) => {
                self.races.is_raced_test(id).then_some(&[])
            }
            _ => self.stopped_by(at, taken),
        }
    }

    /// Whether a hazard can do something before this move that it cannot do after it.
    fn takes_away(&self, taken: &Move) -> bool {
        let id = taken.place.at;
        match (taken.action, &self.process[id].kind) {
            (Action::Perform, Kind::Reply { .. } | Kind::Compensate(_))
            | (Action::Trigger(_), Kind::Scope(_)) => true,
            // The loop may never end.
            (Action::Test, _) => true,
            (Action::Perform, Kind::Assign(_)) => self.races.is_tested_write(id),
            (Action::Complete, Kind::Scope(scope)) => {
                // Until then, its termination undoes its children.
                !self.machine.facts().plan(id).is_empty()
                    || scope.termination.is_some()
                    || scope.compensation.is_some_and(|it| throws(self.process, it))
            }
            _ => false,
        }
    }
}

/// Whether the activity holds a `throw` or an `exit`. As a compensation handler it can then prevent other undos.
fn throws(process: &Process, id: ActivityId) -> bool {
    matches!(process[id].kind, Kind::Throw { .. } | Kind::Exit)
        || process.children(id).into_iter().any(|it| throws(process, it))
}

/// A loop whose condition literally says to go on.
pub fn is_endless(process: &Process, id: ActivityId) -> bool {
    matches!(
        process[id].kind,
        Kind::While(Condition::Always(true), _) | Kind::RepeatUntil(_, Condition::Always(false))
    )
}

/// Numbers the activities so that each comes after those that it waits for, and the site as early as can be.
struct Ranking<'a> {
    process: &'a Process,
    ranks: Vec<u32>,
    is_whole: Vec<bool>,
    next: u32,
}

enum Task {
    /// Rank what must happen before the activity starts, and then the activity.
    Reach(ActivityId),
    Number(ActivityId),
    /// Rank the activity and all that is in it.
    Whole(ActivityId),
}

const UNRANKED: u32 = u32::MAX;
const REACHED: u32 = u32::MAX - 1;

impl Ranking<'_> {
    fn of(process: &Process, site: ActivityId) -> Vec<u32> {
        let count = process.activities.len();
        let mut ranking =
            Ranking { process, ranks: vec![UNRANKED; count], is_whole: vec![false; count], next: 0 };
        ranking.run(Task::Whole(site));
        for around in process.ancestors(site).skip(1) {
            // Other faults come before the branches that they race with, too.
            let inside = process
                .ids()
                .skip(around.0 as usize)
                .take_while(|&id| id == around || process[id].parent.is_some_and(|parent| parent >= around));
            if matches!(process[around].kind, Kind::Flow(_)) || around == Process::ROOT {
                let hazards =
                    inside.filter(|&id| matches!(process[id].kind, Kind::Throw { .. } | Kind::Exit));
                hazards.for_each(|hazard| ranking.run(Task::Reach(hazard)));
            }
            ranking.run(Task::Whole(around));
        }
        ranking.ranks
    }

    /// With a stack of its own, since a chain of links or a sequence may be very long.
    fn run(&mut self, first: Task) {
        let mut tasks = vec![first];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Reach(id) if self.ranks[id.0 as usize] == UNRANKED => {
                    self.ranks[id.0 as usize] = REACHED;
                    tasks.push(Task::Number(id));
                    tasks.extend(self.awaited(id).map(Task::Whole));
                    tasks.extend(self.process[id].parent.map(Task::Reach));
                }
                Task::Whole(id) if !self.is_whole[id.0 as usize] => {
                    self.is_whole[id.0 as usize] = true;
                    tasks.extend(self.process.children(id).into_iter().rev().map(Task::Whole));
                    tasks.push(Task::Reach(id));
                }
                Task::Number(id) => {
                    self.ranks[id.0 as usize] = self.next;
                    self.next += 1;
                }
                Task::Reach(_) | Task::Whole(_) => {}
            }
        }
    }

    /// The sources of its links, and the step before it in a sequence.
    fn awaited(&self, id: ActivityId) -> impl Iterator<Item = ActivityId> {
        let process = self.process;
        let sources = process[id].join.iter().flat_map(|join| &join.links).map(|&link| process[link].source);
        let before = match process[id].parent.map(|parent| &process[parent].kind) {
            Some(Kind::Sequence(steps)) => steps[..steps.partition_point(|&step| step < id)].last().copied(),
            _ => None,
        };
        sources.chain(before)
    }
}
