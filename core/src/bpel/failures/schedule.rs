//! Which of the possible moves are tried, so that no interleavings are listed.
//!
//! Branches run one at a time, in a fixed order. The order matters to a failure only where a *hazard* races with
//! other moves: a fault or an `exit` that stops them, or a condition that reads what they write. A hazard is
//! therefore held back while its rivals run. It is let go at once, after they have all ended, and before each
//! move of theirs that takes something away, such as a reply. So every rival is seen before and after its work.

use super::ledger::Ledger;
use crate::bpel::facts;
use crate::bpel::races::{self, Races};
use crate::bpel::semantics::{Action, Machine, Move, State};
use crate::bpel::syntax::{ActivityId, Condition, Kind, Process};

/// The order of the branches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// First what the site waits for and its own branch, and then the others as they are written.
    Forward,
    /// The reverse. What comes in the same order in both directions is not concurrent.
    Mirrored,
}

/// A hazard that is held back.
pub type Held = (ActivityId, Action);

pub struct Schedule<'a> {
    machine: &'a Machine,
    process: &'a Process,
    races: &'a Races,
    direction: Direction,
    ranks: Vec<u32>,
}

impl<'a> Schedule<'a> {
    pub fn new(machine: &'a Machine, races: &'a Races, site: ActivityId, direction: Direction) -> Self {
        let process = machine.process();
        Schedule { machine, process, races, direction, ranks: Ranking::of(process, site) }
    }

    /// The positions of the moves to try. `offered` are the hazards that were tried in the state before.
    pub fn choose(&self, at: &State, moves: &[Move], ledger: &Ledger, offered: &mut Vec<Held>) -> Vec<usize> {
        let (mut held, mut region) = (Vec::<usize>::new(), &[][..]);
        let name = |&index: &usize| (moves[index].place.at, moves[index].action);
        // What is held stays held, also when a rival turns up that comes before it.
        let order = |index: &usize| (!offered.contains(&name(index)), self.rank(&moves[*index], *index));
        let quiet = loop {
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
        let may_go = |index: &usize| {
            self.reach(at, &moves[*index])
                .is_none_or(|stopped| !ledger.is_overtaken_by(at, &moves[*index], stopped))
        };
        let free: Vec<usize> = held.iter().copied().filter(may_go).collect();
        let before = std::mem::replace(offered, free.iter().map(name).collect());
        match quiet {
            None if free.is_empty() => held,
            None => free,
            Some(quiet) => {
                let is_last_chance = !free.is_empty() && self.takes_away(&moves[quiet]);
                let due = free.into_iter().filter(|index| is_last_chance || !before.contains(&name(index)));
                due.chain(self.alternatives(moves, quiet)).collect()
            }
        }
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

    /// For a hazard, the path of the thread that holds all that it races with.
    fn reach<'m>(&self, at: &State, taken: &'m Move) -> Option<&'m [usize]> {
        let (path, id) = (taken.path(), taken.place.at);
        match (taken.action, &self.process[id].kind) {
            (Action::Raise, _) | (Action::Perform, Kind::Throw { .. } | Kind::Rethrow) => {
                Some(at.struck_by(self.process, taken))
            }
            (Action::Perform, Kind::Exit) => Some(&[]),
            (Action::Count, _) => path.split_last().map(|(_, for_each)| for_each),
            (Action::Disable, _) => Some(path),
            // It would never give the other branches their turn.
            (Action::Test, _) if is_endless(self.process, id) => Some(&[]),
            (Action::Test | Action::Link, _) | (Action::Perform, Kind::If { .. } | Kind::Assign(_)) => {
                self.races.is_raced_test(id).then_some(&[])
            }
            _ => None,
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
                let hides_children =
                    scope.compensation.is_some() && !self.machine.facts().plan(id).is_empty();
                hides_children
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

/// Whether the activity, beside others, can make the order of branches matter.
pub fn is_order_sensitive(process: &Process, races: &Races, id: ActivityId) -> bool {
    let is_sensitive = match &process[id].kind {
        Kind::Throw { .. } | Kind::Rethrow | Kind::Exit | Kind::While(..) | Kind::RepeatUntil(..) => true,
        Kind::Receive(_) | Kind::Reply { .. } | Kind::Pick(_) | Kind::Compensate(_) | Kind::ForEach(_) => {
            true
        }
        Kind::Scope(scope) => scope.isolated || facts::is_repeated(process, id),
        Kind::Assign(_) => races.is_tested_write(id),
        _ => false,
    };
    (is_sensitive || process[id].join.is_some()) && races::has_rivals(process, id)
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
