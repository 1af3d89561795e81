//! Processes that wires join: what is fixed about them, and when an instance of each comes to be.
//!
//! Correlation is data, so any instance that waits for an operation may take a message for it.

use super::wiring::{End, Member, Wire};
use super::world::{Letter, Live, World};
use crate::bpel::Machine;
use crate::bpel::facts;
use crate::bpel::races::has_rivals;
use crate::bpel::syntax::{ActivityId, Kind, Message, Process};
use crate::model::Options;
use std::collections::{BTreeMap, BTreeSet};

pub struct Group {
    pub(super) parties: Vec<Party>,
    /// Their ends are positions among `parties`.
    pub(super) wires: Vec<Wire>,
    /// For each wire and each invoke that sends on it.
    pub(super) routes: BTreeMap<(usize, ActivityId), Route>,
    /// Whether partners outside the group may fail.
    pub(super) outside_fails: bool,
    bound: u32,
}

pub(super) struct Party {
    /// Its position among the members of the project.
    pub member: usize,
    pub name: String,
    pub machine: Machine,
    starts: Vec<Message>,
    /// The events that open a request.
    pub requests: BTreeSet<String>,
    /// One branch may end the whole process, and so stop the others without any fault.
    pub may_exit: bool,
}

/// What becomes of the messages of one invoke.
pub(super) struct Route {
    pub operation: String,
    /// How many activities of the partner can take them.
    pub takers: usize,
    /// The invoke says that it takes an answer, or the partner says that it gives one.
    pub is_request: bool,
    pub creates: bool,
    /// Each creates an instance of its own, as no running instance can take it.
    pub always_creates: bool,
}

impl Group {
    pub fn new(members: &[Member], wires: &[Wire], chosen: &[usize], options: &Options) -> Group {
        let local = |wire: &Wire| {
            let mut wire = wire.clone();
            wire.from.member = chosen.iter().position(|&member| member == wire.from.member)?;
            wire.to.member = chosen.iter().position(|&member| member == wire.to.member)?;
            Some(wire)
        };
        let wires: Vec<Wire> = wires.iter().filter_map(local).collect();
        let routes = routes(members, &wires, chosen);
        let party = |(party, &member): (usize, &usize)| {
            let own = &members[member];
            // Only a process that waits for another's reply can be given another's fault.
            let awaits =
                routes.iter().any(|(&(wire, _), route)| wires[wire].from.member == party && route.is_request);
            let partner_faults = options.partner_faults || awaits;
            let has_namesake =
                chosen.iter().any(|&other| other != member && members[other].name() == own.name());
            Party {
                member,
                name: if has_namesake { own.path.clone() } else { own.name().into() },
                machine: Machine::new(
                    own.process.clone(),
                    &Options { precise: true, partner_faults, ..*options },
                ),
                starts: own.starts().cloned().collect(),
                may_exit: may_exit(&own.process),
                requests: facts::requests(&own.process).into_iter().collect(),
            }
        };
        Group {
            parties: chosen.iter().enumerate().map(party).collect(),
            wires,
            routes,
            outside_fails: options.partner_faults,
            bound: options.bound,
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.parties.iter().map(|party| party.name.as_str())
    }

    pub(super) fn process(&self, party: usize) -> &Process {
        self.parties[party].machine.process()
    }

    /// One instance of each process that the outside starts, or one message if they all start each other.
    pub fn start(&self) -> World {
        let is_root = |&party: &usize| {
            let starts = &self.parties[party].starts;
            starts.is_empty() || starts.iter().any(|start| !self.is_fed(party, &start.partner_link))
        };
        let mut world = World::default();
        for party in (0..self.parties.len()).filter(is_root) {
            let is_new = !self.parties[party].starts.is_empty();
            world.add(party, self.parties[party].machine.start(), is_new);
        }
        if world.instances.is_empty() {
            let first = self.routes.iter().find(|(_, route)| route.creates);
            world.mail.extend(first.map(|(&(wire, invoke), _)| Letter { wire, invoke, caller: None }));
        }
        self.settle(&mut world);
        world
    }

    /// Whether the messages on this partner link come from the group.
    pub(super) fn is_fed(&self, party: usize, link: &str) -> bool {
        let touches = |end: &End| end.member == party && end.link == link;
        self.wires.iter().any(|wire| touches(&wire.to) || touches(&wire.from))
    }

    /// The wire that an instance sends on. None leads to the outside.
    pub(super) fn wire_of(&self, live: &Live, link: &str) -> Option<usize> {
        let wires = (0..self.wires.len())
            .filter(|&it| self.wires[it].from.member == live.member && self.wires[it].from.link == link);
        let leads_back =
            |&wire: &usize| live.creator.is_some_and(|it| self.wires[it].is_reverse_of(&self.wires[wire]));
        wires.clone().find(leads_back).or(wires.clone().next())
    }

    pub(super) fn route(&self, letter: Letter) -> &Route {
        &self.routes[&(letter.wire, letter.invoke)]
    }

    pub(super) fn is_for(&self, letter: Letter, party: usize, wanted: &Message) -> bool {
        let to = &self.wires[letter.wire].to;
        to.member == party
            && to.link == wanted.partner_link
            && self.route(letter).operation == wanted.operation
    }

    /// The most instances of a process, and the most waiting messages of one invoke for it.
    pub(super) fn room(&self, party: usize) -> usize {
        self.routes.keys().filter(|(wire, _)| self.wires[*wire].to.member == party).count()
            + self.bound as usize
    }

    /// Adds the instances that waiting messages create. A message goes to a running instance first, if one can take it.
    pub(super) fn create_instances(&self, world: &mut World) {
        for party in 0..self.parties.len() {
            let letters = world
                .mail
                .iter()
                .filter(|it| self.wires[it.wire].to.member == party && self.route(**it).creates);
            let (own, shared): (Vec<Letter>, Vec<Letter>) =
                letters.partition(|it| self.route(**it).always_creates);
            if own.is_empty() && shared.is_empty() {
                continue;
            }
            let running = world.instances.iter().filter(|live| live.member == party).count();
            let new = world.instances.iter().filter(|live| live.member == party && live.is_new).count();
            let wanted = own.len().saturating_sub(new).max(usize::from(running == 0));
            for _ in 0..wanted.min(self.room(party).saturating_sub(running)) {
                world.add(party, self.parties[party].machine.start(), true);
            }
        }
    }
}

impl Route {
    fn new(sent: &Message, callee: &Process, link: &str) -> Route {
        let takes = |taken: &Message| taken.partner_link == link && taken.operation == sent.operation;
        let takers: Vec<ActivityId> = callee.ids().filter(|&id| callee.received_by(id).any(takes)).collect();
        let starts = callee.ids().filter(|&id| facts::is_start(callee, id)).count();
        let creates = takers.iter().any(|&id| facts::is_start(callee, id));
        Route {
            operation: sent.operation.clone(),
            takers: takers.len(),
            is_request: sent.data.request_response
                || callee
                    .inbound()
                    .find(|it| takes(it))
                    .is_some_and(|it| facts::requests(callee).contains(&it.event("receive"))),
            creates,
            always_creates: creates && starts == 1 && takers.len() == 1,
        }
    }
}

fn may_exit(process: &Process) -> bool {
    process.ids().any(|id| match &process[id].kind {
        Kind::Exit => has_rivals(process, id),
        Kind::Scope(scope) => scope.exit_on_standard_fault,
        _ => false,
    })
}

fn routes(members: &[Member], wires: &[Wire], chosen: &[usize]) -> BTreeMap<(usize, ActivityId), Route> {
    let mut routes = BTreeMap::new();
    for (index, Wire { from, to, .. }) in wires.iter().enumerate() {
        let [caller, callee] = [from, to].map(|end| &members[chosen[end.member]].process);
        for id in caller.ids() {
            if let Kind::Invoke(sent) = &caller[id].kind
                && sent.partner_link == from.link
            {
                routes.insert((index, id), Route::new(sent, callee, &to.link));
            }
        }
    }
    routes
}
