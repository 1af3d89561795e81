//! Plays a scenario: decides which of the moves that the control flow allows is taken next.
//!
//! Every instance runs, in the order of the source, until only a message or time can move it. Then the oldest
//! message that something can take is delivered. Only when there is none does an alarm that is due fire.

use super::clock::{END_OF_TIME, Time};
use super::correlation::Fit;
use super::journal::{Entry, Happening};
use super::messages::Delivery;
use super::scenario::{Reply, Scenario, names};
use super::value::Value;
use super::world::{Tried, Trouble, World, past_limit, standard};
use super::wsdl::Definitions;
use crate::bpel::data_syntax::Sort;
use crate::bpel::facts::Facts;
use crate::bpel::semantics::{Action, Env, Instance, Move, Place, apply, moves};
use crate::bpel::syntax::{Kind, Message, On, Process};
use crate::model::{Ending, Meter, Options, distinct};
use crate::text::Diagnostic;
use serde_json::Value as Json;

const MAX_MOVES: usize = 200_000;
/// After this many moves in a row, the branches of a flow take turns, in case one waits for another in a loop.
const PATIENCE: usize = 10_000;
/// How many alarms may fire while a request waits for its reply, before the next step is taken all the same.
const MAX_ALARMS: usize = 1_000;

pub struct Outcome {
    /// One for each message that the scenario sends.
    pub replies: Vec<Option<Reply>>,
    /// How each instance ended, unless it still waits.
    pub endings: Vec<Option<Ending>>,
    pub journal: Vec<Entry>,
    pub omitted: u32,
    pub warnings: Vec<Diagnostic>,
    /// Why the scenario was not played to its end.
    pub halt: Option<Diagnostic>,
}

/// A message that nothing has taken yet.
struct Pending<'a> {
    number: usize,
    operation: &'a str,
    value: &'a Json,
    is_request: bool,
    /// The instance that was created for it.
    created: Option<usize>,
}

/// An instance, and the moves that it has while it waits.
#[derive(Default)]
struct Running {
    instance: Instance,
    waiting: Vec<Move>,
}

struct Player<'a> {
    world: World<'a>,
    facts: Facts,
    meter: &'a Meter,
    instances: Vec<Running>,
    pending: Vec<Pending<'a>>,
    moves: usize,
}

/// The position of a waiting move, and a message as it would get it.
type Taker = (usize, Value);

/// The run has halted, and the world says why.
struct Halted;

pub async fn play(process: &Process, wsdl: &Definitions, scenario: &Scenario, meter: &Meter) -> Outcome {
    let (world, facts) = (World::new(process, wsdl, scenario), Facts::new(process, &Options::default()));
    let mut player = Player { world, facts, meter, instances: Vec::new(), pending: Vec::new(), moves: 0 };
    player.world.replies = scenario.steps.iter().filter(|step| step.send.is_some()).map(|_| None).collect();
    if player.play(scenario).await.is_ok() {
        for Pending { number, operation, .. } in &player.pending {
            player.world.warn(
                "scenario",
                Process::ROOT,
                format!("nothing took message {}, for `{operation}`", number + 1),
            );
        }
    }
    let World { replies, journal, warnings, halt, .. } = player.world;
    let endings = player.instances.iter().map(|running| running.instance.ending()).collect();
    Outcome { replies, endings, journal: journal.entries, omitted: journal.omitted, warnings, halt }
}

/// The message that a move waits for.
fn awaited<'p>(process: &'p Process, taken: &Move) -> Option<&'p Message> {
    match (taken.action, &process[taken.place.at].kind, taken.trigger(process).map(|trigger| &trigger.on)) {
        (Action::Perform, Kind::Receive(message), _) | (_, _, Some(On::Message(message))) => Some(message),
        _ => None,
    }
}

/// The position of the timer that a move waits for, among those of its activity.
fn timer(process: &Process, taken: &Move) -> Option<usize> {
    match (taken.action, &process[taken.place.at].kind) {
        (Action::Perform, Kind::Wait(_)) => Some(0),
        (Action::Trigger(index), _) if awaited(process, taken).is_none() => Some(index),
        _ => None,
    }
}

impl<'a> Player<'a> {
    async fn play(&mut self, scenario: &'a Scenario) -> Result<(), Halted> {
        if !self.world.process.inbound().any(|message| message.data.create_instance) {
            self.create().await?;
            self.settle().await?;
        }
        let mut number = 0;
        for step in &scenario.steps {
            let wait = step.wait_ms.map_or(0, |wait| wait.min(END_OF_TIME as u64) as Time);
            let until = (self.world.now + wait).min(END_OF_TIME);
            while self.pass_time(until).await? {}
            self.world.now = until;
            if let Some(operation) = &step.send {
                self.send(number, operation, step.value.as_ref().unwrap_or(&Json::Null)).await?;
                number += 1;
            }
        }
        Ok(())
    }

    /// A request waits for its reply while time passes.
    async fn send(&mut self, number: usize, operation: &'a str, value: &'a Json) -> Result<(), Halted> {
        let process = self.world.process;
        if !process.inbound().any(|message| names(operation, &message.partner_link, &message.operation)) {
            let offers = distinct(process.inbound().take(20).map(|it| format!("`{}`", it.operation)));
            let offers = if offers.is_empty() { "no operation".into() } else { offers.join(", ") };
            let message = format!("the scenario sends `{operation}`, but the process offers {offers}");
            return Err(self
                .halt(Place { at: Process::ROOT, env: Env::default() }, Trouble::Halt("scenario", message)));
        }
        let is_request = self.is_request(operation);
        self.pending.push(Pending { number, operation, value, is_request, created: None });
        self.settle().await?;
        for _ in 0..MAX_ALARMS {
            if !is_request || self.world.replies[number].is_some() || !self.pass_time(END_OF_TIME).await? {
                return Ok(());
            }
        }
        let message =
            format!("message {} had no reply after {MAX_ALARMS} alarms, so the scenario went on", number + 1);
        self.world.warn("limit", Process::ROOT, message);
        Ok(())
    }

    /// Whether the operation has an output. Without its WSDL, whether the process ever replies to it.
    fn is_request(&self, operation: &str) -> bool {
        let process = self.world.process;
        let is_meant = |message: &&Message| names(operation, &message.partner_link, &message.operation);
        let links = process
            .ids()
            .filter_map(|id| process.scope(id))
            .flat_map(|scope| &scope.declarations.partner_links);
        let declared = process.inbound().find(is_meant).and_then(|message| {
            let link = links.into_iter().find(|link| link.name == message.partner_link)?;
            self.world.wsdl.operation(link.link_type.as_ref()?, link.my_role.as_ref()?, &message.operation)
        });
        let replies = || {
            process
                .activities
                .iter()
                .any(|it| matches!(&it.kind, Kind::Reply { message, .. } if is_meant(&message)))
        };
        declared.map_or_else(replies, |operation| operation.output.is_some())
    }

    /// The earliest timer: when it is due, its instance and its move. One that cannot be evaluated is due now.
    fn next_timer(&self) -> Option<(Time, usize, usize)> {
        let due = |taken: &Move| {
            let key = (taken.place.env, taken.place.at, timer(self.world.process, taken)?);
            Some(*self.world.timers.get(&key)?.as_ref().unwrap_or(&Time::MIN))
        };
        let instances = self.instances.iter().enumerate();
        instances
            .flat_map(|(at, it)| {
                it.waiting.iter().enumerate().filter_map(move |(index, it)| Some((due(it)?, at, index)))
            })
            .min()
    }

    /// Goes on to the next timer, unless there is none by then.
    async fn pass_time(&mut self, until: Time) -> Result<bool, Halted> {
        let Some((due, ..)) = self.next_timer().filter(|&(due, ..)| due <= until) else { return Ok(false) };
        self.world.now = self.world.now.max(due);
        self.settle().await.map(|()| true)
    }

    /// Does everything that needs no more time and no further message.
    async fn settle(&mut self) -> Result<(), Halted> {
        loop {
            if self.deliver().await? {
                continue;
            }
            match self.next_timer() {
                Some((due, instance, index)) if due <= self.world.now => self.resume(instance, index).await?,
                _ => return Ok(()),
            }
        }
    }

    async fn create(&mut self) -> Result<(), Halted> {
        self.instances.push(Running::default());
        self.run(self.instances.len() - 1).await
    }

    async fn resume(&mut self, instance: usize, index: usize) -> Result<(), Halted> {
        let taken = self.instances[instance].waiting.swap_remove(index);
        self.take(instance, &taken)?;
        self.run(instance).await
    }

    /// Runs an instance until it waits or ends.
    async fn run(&mut self, at: usize) -> Result<(), Halted> {
        let process = self.world.process;
        for turn in 0.. {
            let all = moves(process, &self.facts, &self.instances[at].instance, None);
            self.meter.spend(100 + 20 * all.len() + std::mem::take(&mut self.world.work)).await;
            let waits = |taken: &Move| awaited(process, taken).is_some() || timer(process, taken).is_some();
            let (waiting, ready): (Vec<Move>, Vec<Move>) = all.into_iter().partition(waits);
            waiting.iter().for_each(|taken| self.start_alarm(taken));
            if ready.is_empty() {
                self.instances[at].waiting = waiting;
                break;
            }
            let next = &ready[if turn < PATIENCE { 0 } else { turn % ready.len() }];
            self.take(at, ready.iter().find(|taken| taken.action == Action::Raise).unwrap_or(next))?;
        }
        self.conclude(at);
        Ok(())
    }

    /// The alarm of an event handler starts when the handler is first enabled.
    fn start_alarm(&mut self, taken: &Move) {
        let (process, Place { at, env }) = (self.world.process, taken.place);
        if let Some((trigger, index)) = taken.trigger(process).zip(timer(process, taken))
            && !self.world.timers.contains_key(&(env, at, index))
            && let Some(due) = self.world.first_due(env, trigger)
        {
            self.world.timers.insert((env, at, index), due);
        }
    }

    fn take(&mut self, at: usize, taken: &Move) -> Result<(), Halted> {
        self.world.instance = at;
        self.world.look_from(taken.place.env);
        self.moves += 1;
        if self.moves > MAX_MOVES {
            return Err(self.halt(taken.place, past_limit(format!("{MAX_MOVES} steps"))));
        }
        if let Action::Undo(_) = taken.action {
            let text = format!("{} is compensated", self.world.describe(taken.place.at));
            self.world.log(taken.place.at, Happening::Handler, &text);
        }
        apply(self.world.process, &self.facts, &mut self.instances[at].instance, taken, &mut self.world);
        if self.world.halt.is_some() { Err(Halted) } else { Ok(()) }
    }

    fn halt(&mut self, place: Place, trouble: Trouble) -> Halted {
        self.world.raise(place, trouble);
        Halted
    }

    /// If the instance has ended, its open requests learn how.
    fn conclude(&mut self, at: usize) {
        let instance = &self.instances[at].instance;
        let Some(ending) = instance.ending() else { return };
        let thrown = instance.fault().map(|fault| &self.world.faults[fault.0 as usize]);
        let reply = thrown.map_or(Reply::Exited { exited: true }, |thrown| Reply::Fault {
            fault: thrown.name.local.clone(),
            value: thrown.data.as_ref().map_or(Json::Null, Value::to_json),
        });
        let text = thrown.map_or(format!("the instance has {}", ending.name()), |_| {
            format!("the instance ends with {reply}")
        });
        self.world.log(Process::ROOT, Happening::End, &text);
        let open = self.world.open.extract_if(.., |open| open.instance == at).map(|open| open.request);
        let never_taken =
            self.pending.extract_if(.., |pending| pending.created == Some(at) && ending != Ending::Completed);
        for request in open.chain(never_taken.filter(|it| it.is_request).map(|it| it.number)) {
            // A process that has handled `missingReply` and completed leaves its caller waiting.
            self.world.replies[request] = Some(reply.clone()).filter(|_| ending != Ending::Completed);
        }
    }

    /// Delivers the oldest message that can be, or creates an instance for it. Says whether it did.
    async fn deliver(&mut self) -> Result<bool, Halted> {
        let process = self.world.process;
        for index in 0..self.pending.len() {
            let mut best: Option<(Fit, usize, Vec<Taker>)> = None;
            for instance in 0..self.instances.len() {
                let (fit, takers) = self.takers(index, instance)?;
                if fit > best.as_ref().map_or(Fit::Other, |best| best.0) {
                    best = Some((fit, instance, takers));
                }
            }
            self.meter.spend(20 * self.instances.len() + std::mem::take(&mut self.world.work)).await;
            if let Some((_, instance, mut takers)) = best {
                let Pending { number, is_request, created, .. } = self.pending.remove(index);
                let is_start = |&(taker, _): &Taker| {
                    awaited(process, &self.instances[instance].waiting[taker])
                        .is_some_and(|it| it.data.create_instance)
                };
                if created == Some(instance) && takers.iter().any(is_start) {
                    takers.retain(is_start);
                }
                let clash = self.clash(instance, &takers);
                let (taker, message) = takers.swap_remove(0);
                self.world.delivery =
                    Some(Delivery { request: is_request.then_some(number), message, clash });
                return self.resume(instance, taker).await.map(|()| true);
            }
            let pending = &mut self.pending[index];
            let starts = |it: &Message| {
                it.data.create_instance && names(pending.operation, &it.partner_link, &it.operation)
            };
            if pending.created.is_none() && process.inbound().any(starts) {
                pending.created = Some(self.instances.len());
                return self.create().await.map(|()| true);
            }
        }
        Ok(false)
    }

    /// The moves of an instance that a message suits best, each with the message as it would get it.
    fn takers(&mut self, pending: usize, instance: usize) -> Result<(Fit, Vec<Taker>), Halted> {
        let (process, Pending { operation, value, .. }) = (self.world.process, &self.pending[pending]);
        let (mut best, mut takers) = (Fit::Violates, Vec::new());
        for (index, taken) in self.instances[instance].waiting.iter().enumerate() {
            let Some(on) =
                awaited(process, taken).filter(|on| names(operation, &on.partner_link, &on.operation))
            else {
                continue;
            };
            let (fit, message) = match suit(&mut self.world, taken, on, value) {
                Ok(suited) => suited,
                Err(trouble) => return Err(self.halt(taken.place, trouble)),
            };
            if fit > best {
                (best, takers) = (fit, Vec::new());
            }
            takers.extend((fit == best).then_some((index, message)));
        }
        Ok((if takers.is_empty() { Fit::Other } else { best }, takers))
    }

    /// The fault for a message that two receives of one partner link could take (section 10.4).
    fn clash(&self, instance: usize, takers: &[Taker]) -> Option<Trouble> {
        let world = &self.world;
        let mut receives = takers.iter().filter_map(|&(index, _)| {
            let taken = &self.instances[instance].waiting[index];
            let (on, env) = (awaited(world.process, taken)?, taken.place.env);
            let sets = on.data.correlations.iter().map(|it| (world.correlation_set(env, &it.set).0, &it.set));
            Some(((world.partner_link(env, &on.partner_link).0, &on.partner_link), distinct(sets)))
        });
        let (link, sets) = receives.next()?;
        let same_sets = receives.filter(|other| other.0 == link).map(|other| other.1 == sets).max()?;
        Some(match same_sets {
            true => standard("conflictingReceive", "another receive waits with the same correlation sets"),
            false => standard("ambiguousReceive", "the message matches another receive too"),
        })
    }
}

/// The message as a waiting move would get it, and how well it suits.
fn suit(world: &mut World, taken: &Move, on: &Message, value: &Json) -> Tried<(Fit, Value)> {
    let (process, place) = (world.process, taken.place);
    let own =
        taken.trigger(process).filter(|_| process.scope(place.at).is_some()).map(|trigger| trigger.body);
    let own_variables =
        own.and_then(|own| process.scope(own)).into_iter().flat_map(|scope| &scope.declarations.variables);
    let own_type = own_variables
        .filter(|it| on.data.received.variable.as_ref() == Some(&it.name))
        .find_map(|it| it.declared_as.as_ref().filter(|_| it.sort == Sort::Message));
    let declared = world.operation(place.env, on, true).and_then(|operation| operation.input.as_ref());
    let message =
        world.message_from(world.message_type(place.env, declared.or(own_type), &on.data.received), value)?;
    Ok((world.fit(place, own, &on.data.correlations, &message), message))
}
