//! The steps of processes that run together. A one-way message waits until it is taken, and a request blocks.

use super::group::Group;
use super::world::{Call, Debt, Letter, Live, World};
use crate::bpel::races::has_rivals;
use crate::bpel::semantics::{Action, Move, Step};
use crate::bpel::syntax::{ActivityId, Kind, Message};
use crate::model::Ending;

/// A move of one instance, with the part that the others play in it.
pub(super) struct Offer {
    pub instance: usize,
    pub taken: Move,
    pub part: Part,
}

#[derive(Clone, PartialEq)]
pub(super) enum Part {
    /// It is silent, a reply, or an exchange with the outside.
    Own,
    /// A one-way message, or the first half of a request.
    Send(Letter),
    /// The second half: the invoke ends with this result.
    Return(Result<(), String>),
    Take(Letter),
    /// It waits for a message or for a reply.
    Blocked,
    /// It would send more than the bound lets wait.
    PastBound,
}

/// What a step shows.
#[derive(Clone)]
pub struct Deed {
    /// The position of the process in the group, and among the project's members.
    pub party: usize,
    pub member: usize,
    pub at: ActivityId,
    pub event: Option<String>,
    pub fault: Option<String>,
    /// The partner link, and the party at its other end unless that is the outside.
    pub partner: Option<(String, Option<usize>)>,
    pub operation: String,
}

/// A step that has been taken.
pub struct Taken {
    pub deed: Deed,
    /// The parties of which an instance has ended in it, or in the silent steps after it.
    pub ended: Vec<(usize, Ending)>,
    pub target: World,
}

impl Group {
    pub(super) fn offers(&self, world: &World) -> Vec<Offer> {
        let (mut offers, mut moves) = (Vec::new(), Vec::new());
        for (instance, live) in world.instances.iter().enumerate() {
            self.parties[live.member].machine.list_moves(&live.at, &mut moves);
            // Each call belongs to one of the threads that are at its invoke.
            let mut calls = live.calls.clone();
            for taken in moves.drain(..) {
                let parts = self.parts(world, live, &taken, &mut calls);
                offers.extend(parts.into_iter().map(|part| Offer { instance, taken: taken.clone(), part }));
            }
        }
        offers
    }

    fn parts(&self, world: &World, live: &Live, taken: &Move, calls: &mut Vec<Call>) -> Vec<Part> {
        let (process, invoke) = (self.process(live.member), taken.place.at);
        if let (Action::Perform, Kind::Invoke(sent)) = (taken.action, &process[invoke].kind) {
            let Some(wire) = self.wire_of(live, &sent.partner_link) else { return vec![Part::Own] };
            if let Some(index) = calls.iter().position(|call| call.invoke == invoke) {
                return vec![calls.remove(index).result.map_or(Part::Blocked, Part::Return)];
            }
            let route = &self.routes[&(wire, invoke)];
            let letter =
                Letter { wire, invoke, caller: (route.is_request && route.takers > 0).then_some(live.id) };
            let waiting =
                world.mail.iter().filter(|other| other.wire == wire && other.invoke == invoke).count();
            let has_room = waiting < self.room(self.wires[wire].to.member);
            return vec![if has_room { Part::Send(letter) } else { Part::PastBound }];
        }
        let wanted =
            taken.site().filter(|site| !site.is_reply(process)).and_then(|site| site.message(process));
        let Some(wanted) = wanted.filter(|it| self.is_fed(live.member, &it.partner_link)) else {
            return vec![Part::Own];
        };
        let letters = world.mail.iter().filter(|&&letter| self.is_for(letter, live.member, wanted));
        let mut letters: Vec<Letter> = letters.copied().collect();
        // One-way messages of one operation differ only in their data, so the first is taken.
        letters.dedup_by_key(|letter| (letter.wire, letter.caller.map(|caller| (caller, letter.invoke))));
        let parts: Vec<Part> = letters.into_iter().map(Part::Take).collect();
        if parts.is_empty() { vec![Part::Blocked] } else { parts }
    }

    /// Every way in which an offer can be taken, each with the position of its outcome among the move's.
    pub(super) fn outcomes(&self, world: &World, offer: &Offer) -> Vec<(usize, Taken)> {
        let mut outcomes = self.unsettled(world, offer);
        outcomes.iter_mut().for_each(|(_, taken)| taken.ended.extend(self.settle(&mut taken.target)));
        outcomes
    }

    fn unsettled(&self, world: &World, offer: &Offer) -> Vec<(usize, Taken)> {
        let live = &world.instances[offer.instance];
        let machine = &self.parties[live.member].machine;
        match offer.part {
            Part::Blocked | Part::PastBound => return Vec::new(),
            Part::Send(letter) if letter.caller.is_some() => {
                let mut target = world.clone();
                target.post(letter);
                target.instances[offer.instance].calls.push(Call { invoke: letter.invoke, result: None });
                target.instances[offer.instance].calls.sort();
                let deed = self.deed(live, offer, Some(self.wires[letter.wire].to.member), true);
                return vec![(0, Taken { deed, ended: Vec::new(), target })];
            }
            _ => {}
        }
        let mut successors: Vec<_> =
            machine.outcomes(&live.at, &offer.taken).into_iter().enumerate().collect();
        let name = |step: &Step| step.failure().map(|fault| &machine.facts().faults[fault]);
        let is_named = |step: &Step, fault: &str| name(step).is_some_and(|it| it.label() == fault);
        match &offer.part {
            Part::Own if self.outside_fails => {}
            Part::Return(Err(fault)) if successors.iter().any(|(_, step)| is_named(step, fault)) => {
                successors.retain(|(_, step)| is_named(step, fault));
            }
            Part::Return(Err(_)) => successors.retain(|(_, it)| name(it).is_some_and(|it| it.name.is_none())),
            _ => successors.retain(|(_, step)| step.failure().is_none()),
        }
        successors.into_iter().map(|(index, step)| (index, self.take(world, offer, step))).collect()
    }

    fn take(&self, world: &World, offer: &Offer, step: Step) -> Taken {
        let (failure, is_delivered) = (step.failure(), step.is_delivered());
        let before = &world.instances[offer.instance];
        let (process, mut target) = (self.process(before.member), world.clone());
        let live = &mut target.instances[offer.instance];
        let request =
            offer.taken.site().filter(|site| !site.is_reply(process) && site.message(process).is_some());
        let was_new = live.is_new;
        live.at = step.target.into();
        live.is_new &= request.is_none();
        let (mut other, mut fault) = (None, None);
        match (&offer.part, &process[offer.taken.place.at].kind) {
            (Part::Send(_), _) if !is_delivered => {}
            (&Part::Send(letter), _) => {
                other = Some(self.wires[letter.wire].to.member);
                match self.route(letter).takers {
                    0 => target.is_astray = true,
                    _ => target.post(letter),
                }
            }
            (Part::Return(result), _) => {
                let call = Call { invoke: offer.taken.place.at, result: Some(result.clone()) };
                let index = live.calls.iter().position(|other| *other == call);
                index.into_iter().for_each(|index| _ = live.calls.remove(index));
            }
            (&Part::Take(letter), _) => {
                other = Some(self.wires[letter.wire].from.member);
                live.creator = live.creator.or(was_new.then_some(letter.wire));
                live.debts.extend(
                    request.filter(|_| self.route(letter).is_request).map(|request| Debt { request, letter }),
                );
                let index = target.mail.iter().position(|other| *other == letter);
                index.into_iter().for_each(|index| _ = target.mail.remove(index));
            }
            (Part::Own, Kind::Reply { message, fault: name }) if is_delivered => {
                fault = name.as_ref().map(|name| name.local.clone());
                if let Some(index) =
                    live.debts.iter().position(|it| it.request.is_answered_by(process, message))
                {
                    let letter = live.debts.remove(index).letter;
                    other = Some(self.wires[letter.wire].from.member);
                    target.answer(letter, fault.clone().map_or(Ok(()), Err));
                }
            }
            (Part::Own, _) => {
                let faults = &self.parties[before.member].machine.facts().faults;
                fault = failure.map(|fault| faults[fault].label().into());
            }
            (Part::Blocked | Part::PastBound, _) => {}
        }
        let is_event = is_delivered && !matches!(offer.part, Part::Return(_));
        let deed = Deed { fault, ..self.deed(before, offer, other, is_event) };
        Taken { deed, ended: Vec::from_iter(self.tidy(&mut target, offer.instance)), target }
    }

    fn deed(&self, live: &Live, offer: &Offer, other: Option<usize>, is_event: bool) -> Deed {
        let (process, at) = (self.process(live.member), offer.taken.place.at);
        let message = self.message(live, &offer.taken).filter(|_| is_event);
        Deed {
            party: live.member,
            member: self.parties[live.member].member,
            at,
            event: offer.taken.event(process).filter(|_| is_event),
            fault: None,
            partner: message.map(|message| (message.partner_link.clone(), other)),
            operation: message.map(|message| message.operation.clone()).unwrap_or_default(),
        }
    }

    /// The message that a move sends or takes.
    pub(super) fn message(&self, live: &Live, taken: &Move) -> Option<&Message> {
        let process = self.process(live.member);
        match (taken.action, &process[taken.place.at].kind) {
            (Action::Perform, Kind::Invoke(message) | Kind::Reply { message, .. }) => Some(message),
            _ => taken.site()?.message(process),
        }
    }

    /// Forgets the calls of threads that were stopped, and the instance itself if it has ended.
    fn tidy(&self, world: &mut World, instance: usize) -> Option<(usize, Ending)> {
        let live = &mut world.instances[instance];
        let (id, machine) = (live.id, &self.parties[live.member].machine);
        if !live.calls.is_empty() {
            let mut moves = Vec::new();
            machine.list_moves(&live.at, &mut moves);
            let is_stopped = |call: &mut Call| {
                let thread =
                    moves.iter().position(|it| it.place.at == call.invoke && it.action == Action::Perform);
                thread.map(|index| moves.remove(index)).is_none()
            };
            let stopped: Vec<Call> = live.calls.extract_if(.., is_stopped).collect();
            stopped
                .iter()
                .filter(|call| call.result.is_none())
                .for_each(|call| world.hang_up(id, call.invoke));
        }
        let ending = world.instances[instance].at.instance.ending()?;
        let live = world.instances.remove(instance);
        // A fault that leaves a process goes to every open request. After any other ending they stay unanswered.
        if let Some(fault) = machine.uncaught(&live.at) {
            let name = machine.facts().faults[fault].label();
            live.debts.iter().for_each(|debt| world.answer(debt.letter, Err(name.into())));
        }
        Some((live.member, ending))
    }

    /// Takes the silent steps that nothing else depends on. Gives the instances that end by them.
    pub(super) fn settle(&self, world: &mut World) -> Vec<(usize, Ending)> {
        let mut ended = Vec::new();
        loop {
            self.create_instances(world);
            let is_quiet = |offer: &Offer| {
                let is_silent = self.message(&world.instances[offer.instance], &offer.taken).is_none();
                (is_silent || matches!(offer.part, Part::Return(_)))
                    && offer.taken.action != Action::Test
                    && self.is_private(world, offer)
            };
            let mut quiet =
                self.offers(world).into_iter().filter(is_quiet).map(|it| self.unsettled(world, &it));
            let Some((_, taken)) = quiet.find(|outcomes| outcomes.len() == 1).and_then(|mut it| it.pop())
            else {
                return ended;
            };
            ended.extend(taken.ended);
            *world = taken.target;
        }
    }

    /// Whether taking the offer first and alone loses no state in which a run ends. That holds if nothing can
    /// stop its thread or take its message, and also if it leaves no mark once its thread is stopped.
    pub(super) fn is_private(&self, world: &World, Offer { instance, taken, part }: &Offer) -> bool {
        let live = &world.instances[*instance];
        let (machine, id) = (&self.parties[live.member].machine, taken.place.at);
        let (process, facts) = (machine.process(), machine.facts());
        let may_be_ended = self.parties[live.member].may_exit && has_rivals(process, id);
        let is_safe = !facts.is_exposed(id) && !may_be_ended;
        if !(is_safe && live.at.has_one_thread()) && machine.is_delicate_move(&live.at, taken) {
            return false;
        }
        match (part, taken.action, &process[id].kind) {
            (Part::Blocked | Part::PastBound, ..) | (_, Action::Trigger(_), _) => false,
            (&Part::Send(letter), ..) => {
                is_safe && (self.route(letter).always_creates || !self.route(letter).creates)
            }
            (Part::Return(result), ..) => is_safe || result.is_ok(),
            (&Part::Take(letter), ..) => {
                let route = self.route(letter);
                let is_only_taker = route.takers == 1 && self.is_single(live.member) && !route.is_request;
                is_safe && (route.always_creates || is_only_taker)
            }
            (Part::Own, Action::Perform, Kind::Invoke(_)) => is_safe || !self.outside_fails,
            (Part::Own, Action::Perform, Kind::Receive(message)) => {
                is_safe
                    || !(facts.holds_start(id)
                        || self.parties[live.member].requests.contains(&message.event("receive")))
            }
            (Part::Own, Action::Perform, Kind::Reply { .. }) | (Part::Own, Action::Test, _) => is_safe,
            (Part::Own, Action::Perform | Action::Complete, Kind::Scope(scope)) if !is_safe => {
                let installs = taken.action == Action::Complete && facts.is_compensable(id);
                scope.termination.is_none() && !installs && !scope.isolated && process.links.is_empty()
            }
            (Part::Own, Action::Perform, Kind::Assign(_) | Kind::Opaque) => true,
            (Part::Own, ..) => machine.is_confluent(taken) || (live.at.has_one_thread() && is_safe),
        }
    }

    /// Whether the process never has a second instance.
    fn is_single(&self, party: usize) -> bool {
        !self.routes.iter().any(|(&(wire, _), route)| self.wires[wire].to.member == party && route.creates)
    }

    /// The steps that can be taken, each with its position and what it is in words.
    pub(super) fn steps(&self, world: &World) -> Vec<([u32; 2], String, Taken)> {
        let mut steps = Vec::new();
        for (index, offer) in self.offers(world).iter().enumerate() {
            let live = &world.instances[offer.instance];
            let machine = &self.parties[live.member].machine;
            for (outcome, taken) in self.outcomes(world, offer) {
                let words = match &offer.part {
                    Part::Return(_) => format!(
                        "gets the answer to {}",
                        offer.taken.event(self.process(live.member)).unwrap_or_default()
                    ),
                    _ => machine.describe(&live.at, &machine.outcomes(&live.at, &offer.taken)[outcome]),
                };
                steps.push(([index as u32, outcome as u32], words, taken));
            }
        }
        steps
    }

    pub fn step(&self, world: &World, [offer, outcome]: [u32; 2]) -> Option<Taken> {
        let outcomes = self.outcomes(world, self.offers(world).get(offer as usize)?);
        outcomes.into_iter().find(|(index, _)| *index == outcome as usize).map(|(_, taken)| taken)
    }
}
