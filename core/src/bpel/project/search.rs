//! What goes wrong only when processes run together: deadlocks, and messages that nobody takes.

use super::group::Group;
use super::offers::{Offer, Part};
use super::world::World;
use crate::bpel::failures::is_endless;
use crate::bpel::semantics::Action;
use crate::bpel::syntax::ActivityId;
use crate::model::{Limit, Meter};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// The most bytes in all the states of one search.
const MAX_BYTES: usize = 128 << 20;
/// The work that a search may do for each state that it may have. Large states use it up sooner.
const WORK_PER_STATE: u64 = 4_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum TroubleKind {
    Stuck,
    Unread,
    Lacking,
}

pub struct Trouble {
    pub kind: TroubleKind,
    /// The position of the process among the project's members.
    pub member: usize,
    pub at: ActivityId,
    pub message: String,
    /// A run that shows it, if the search came to one.
    pub run: Option<Vec<[u32; 2]>>,
}

/// An activity that waits for another process.
pub struct Waiter {
    pub party: usize,
    pub at: ActivityId,
    /// What it waits for, to follow "waits for".
    pub awaited: String,
}

#[derive(Default)]
pub struct Searched {
    pub troubles: Vec<Trouble>,
    pub states: usize,
    pub limit: Option<Limit>,
}

/// Each state with the one before it and the step between them.
type States = IndexMap<Vec<u8>, Option<(usize, [u32; 2])>, FxBuildHasher>;

struct Search<'a> {
    group: &'a Group,
    states: States,
    found: IndexMap<(TroubleKind, usize, ActivityId), Trouble>,
}

pub async fn troubles(group: &Group, max_states: u32, meter: &Meter) -> Searched {
    let states = States::from_iter([(group.start().bytes(), None)]);
    let mut search = Search { group, states, found: IndexMap::new() };
    search.note_lacking();
    let (mut next, mut bytes, mut limit) = (0, 0, None);
    let mut work_left = u64::from(max_states) * WORK_PER_STATE;
    while next < search.states.len() && limit.is_none() {
        let known = search.states.len();
        let work = search.expand(next);
        bytes += search.states[known..].keys().map(|state| state.len() + 64).sum::<usize>();
        meter.add_states(search.states.len() - known);
        meter.spend(work).await;
        work_left = work_left.saturating_sub(work as u64);
        let too_many = (search.states.len() > max_states as usize || work_left == 0).then_some(Limit::States);
        limit = too_many.or((bytes > MAX_BYTES).then_some(Limit::Size));
        next += 1;
    }
    Searched { states: search.states.len(), troubles: search.found.into_values().collect(), limit }
}

impl Search<'_> {
    fn note_lacking(&mut self) {
        let group = self.group;
        for (&(wire, invoke), route) in group.routes.iter().filter(|(_, route)| route.takers == 0) {
            let (from, to) = (&group.wires[wire].from, &group.wires[wire].to);
            let message = format!(
                "`{}` calls `{}`, but `{}` takes no such operation on its partner link `{}`",
                group.parties[from.member].name, route.operation, group.parties[to.member].name, to.link
            );
            self.note(TroubleKind::Lacking, from.member, invoke, message, None);
        }
    }

    fn note(
        &mut self,
        kind: TroubleKind,
        party: usize,
        at: ActivityId,
        message: String,
        state: Option<usize>,
    ) {
        if !self.found.contains_key(&(kind, party, at)) {
            let (member, run) = (self.group.parties[party].member, state.map(|state| self.run_to(state)));
            self.found.insert((kind, party, at), Trouble { kind, member, at, message, run });
        }
    }

    fn run_to(&self, state: usize) -> Vec<[u32; 2]> {
        let back = std::iter::successors(self.states[state], |&(before, _)| self.states[before]);
        let mut run: Vec<[u32; 2]> = back.map(|(_, step)| step).collect();
        run.reverse();
        run
    }

    /// Adds the states after this one, and gives the work that this took.
    fn expand(&mut self, state: usize) -> usize {
        let Some((bytes, _)) = self.states.get_index(state) else { return 0 };
        let (group, world, size) = (self.group, World::from_bytes(bytes), bytes.len());
        let offers = group.offers(&world);
        let private = offers.iter().find(|offer| group.is_private(&world, offer));
        // One move may be offered with several messages.
        let is_tried = |offer: &Offer| {
            private.is_none_or(|it| it.instance == offer.instance && it.taken.path() == offer.taken.path())
        };
        let mut steps = 0;
        for (index, offer) in offers.iter().enumerate().filter(|(_, offer)| is_tried(offer)) {
            for (outcome, taken) in group.outcomes(&world, offer) {
                let step = [index as u32, outcome as u32];
                self.states.entry(taken.target.bytes()).or_insert(Some((state, step)));
                steps += 1;
                let key = (TroubleKind::Lacking, taken.deed.party, taken.deed.at);
                if matches!(offer.part, Part::Send(_))
                    && self.found.get(&key).is_some_and(|it| it.run.is_none())
                {
                    self.found[&key].run = Some([self.run_to(state), vec![step]].concat());
                }
            }
        }
        if steps == 0 && !world.is_astray && !group.is_cut_short(&world) {
            self.judge(state, &world);
        }
        (steps + 1) * (size + 50) * 8
    }

    /// Looks at a state in which nothing can move.
    fn judge(&mut self, state: usize, world: &World) {
        let group = self.group;
        let name = |party: usize| &group.parties[party].name;
        let waiters = group.waiters(world);
        if let Some(first) = waiters.first() {
            let waits: Vec<String> =
                waiters.iter().map(|it| format!("`{}` waits for {}", name(it.party), it.awaited)).collect();
            let is_mutual = waiters.iter().any(|waiter| waiter.party != first.party);
            let message = match is_mutual {
                true => format!("the processes deadlock: {}", waits.join(", while ")),
                false => format!("a run gets stuck: {}, which never comes", waits.join(", and ")),
            };
            return self.note(TroubleKind::Stuck, first.party, first.at, message, Some(state));
        }
        for &letter in &world.mail {
            let wire = &group.wires[letter.wire];
            let (from, to) = (name(wire.from.member), name(wire.to.member));
            let operation = &group.route(letter).operation;
            let message = format!("`{from}` sends `{operation}`, and in some runs `{to}` never takes it");
            self.note(TroubleKind::Unread, wire.from.member, letter.invoke, message, Some(state));
        }
    }
}

impl Group {
    /// Whether nothing can move.
    pub fn is_at_rest(&self, world: &World) -> bool {
        self.offers(world).iter().all(|offer| offer.part == Part::Blocked)
    }

    /// Whether it is the bound that holds something back.
    pub fn is_cut_short(&self, world: &World) -> bool {
        self.offers(world).iter().any(|offer| offer.part == Part::PastBound)
            || world.instances.iter().any(|live| live.at.end().is_none())
            || world.mail.iter().any(|&letter| {
                self.route(letter).always_creates && {
                    let party = self.wires[letter.wire].to.member;
                    world.instances.iter().filter(|live| live.member == party).count() >= self.room(party)
                }
            })
    }

    /// The activities that wait for another process. A server that waits for its next request is only idle.
    pub fn waiters(&self, world: &World) -> Vec<Waiter> {
        let mut waiters: Vec<Waiter> = Vec::new();
        for offer in self.offers(world).iter().filter(|offer| offer.part == Part::Blocked) {
            let (live, at) = (&world.instances[offer.instance], offer.taken.place.at);
            let process = self.process(live.member);
            let Some(message) = self.message(live, &offer.taken) else { continue };
            let is_call = live.calls.iter().any(|call| call.invoke == at);
            let is_event = matches!(offer.taken.action, Action::Trigger(_)) && process.scope(at).is_some();
            let is_idle =
                !is_call && live.debts.is_empty() && process.ancestors(at).any(|id| is_endless(process, id));
            if live.is_new || is_event || is_idle {
                continue;
            }
            let operation = &message.operation;
            let awaited =
                if is_call { format!("the reply to `{operation}`") } else { format!("`{operation}`") };
            match waiters.iter_mut().find(|it| it.party == live.member && it.at == at) {
                Some(known) if known.awaited.contains(&awaited) => {}
                Some(pick) => pick.awaited += &format!(" or {awaited}"),
                None => waiters.push(Waiter { party: live.member, at, awaited }),
            }
        }
        waiters
    }

    /// The messages that wait to be taken: the party that each is for, and its operation.
    pub fn unread(&self, world: &World) -> Vec<(usize, String)> {
        world
            .mail
            .iter()
            .map(|&it| (self.wires[it.wire].to.member, self.route(it).operation.clone()))
            .collect()
    }
}
