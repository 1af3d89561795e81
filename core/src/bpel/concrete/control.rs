//! The answers of concrete data to the questions of the control flow.

use super::clock::{self, Time};
use super::journal::{Happening, shortened};
use super::value::{Content, Type, Value};
use super::world::{Thrown, Tried, Trouble, World, past_limit, standard, unsupported};
use super::xpath::{Location, Root};
use crate::bpel::data_syntax::{Assignment, Expression, Payload, Sort, Spec, Timer};
use crate::bpel::facts::{FaultId, Faults};
use crate::bpel::semantics::{Counts, Data, Env, Fault, Place};
use crate::bpel::syntax::{ActivityId, Catch, ForEach, Kind, On, Trigger, Version};

const MAX_PARALLEL_ROUNDS: u32 = 1_000;

fn invalid(value: &str, what: &str) -> Trouble {
    standard("invalidExpressionValue", format!("`{}` is not {what}", shortened(value, 80)))
}

impl World<'_> {
    fn attempt<T>(&mut self, place: Place, work: impl FnOnce(&mut Self) -> Tried<T>) -> Result<T, Fault> {
        self.look_from(place.env);
        work(self).map_err(|trouble| self.raise(place, trouble))
    }

    fn string(&mut self, env: Env, expression: &Expression) -> Tried<String> {
        Ok(self.evaluate(env, false, |it| it.converted("string", expression))?.to_xpath_string())
    }

    fn unsigned(&mut self, env: Env, expression: &Expression) -> Tried<u32> {
        let value = self.evaluate(env, false, |it| it.converted("number", expression))?.to_xpath_string();
        value.parse().map_err(|_| invalid(&value, "an unsigned integer"))
    }

    fn after(&mut self, env: Env, duration: &Expression) -> Tried<Time> {
        let duration = self.string(env, duration)?;
        clock::after(self.now, &duration).ok_or_else(|| invalid(&duration, "a duration"))
    }

    fn due(&mut self, env: Env, timer: &Timer) -> Tried<Time> {
        match timer {
            Timer::For(duration) => self.after(env, duration),
            Timer::Until(deadline) => {
                let deadline = self.string(env, deadline)?;
                clock::deadline(&deadline).ok_or_else(|| invalid(&deadline, "a date"))
            }
        }
    }

    /// When an alarm first fires, if it starts now. None for a message.
    pub fn first_due(&mut self, env: Env, trigger: &Trigger) -> Option<Tried<Time>> {
        match &trigger.on {
            On::Alarm { timer: Some(timer), .. } => Some(self.due(env, timer)),
            On::Alarm { repeat_every, .. } => Some(self.after(env, repeat_every.as_ref()?)),
            On::Message(_) => None,
        }
    }

    fn work(&mut self, place: Place) -> Tried<()> {
        let activity = &self.process[place.at];
        match &activity.kind {
            Kind::Receive(message) => self.receive(place, message)?,
            Kind::Reply { message, fault } => self.reply(place, message, fault.as_ref())?,
            Kind::Invoke(message) => self.invoke(place, message)?,
            Kind::Throw { fault, variable } => {
                let data = variable.as_ref().map(|name| self.whole(place.env, name)).transpose()?;
                return Err(Trouble::Fault(Box::new(Thrown { name: fault.clone(), data }), String::new()));
            }
            Kind::Assign(_) | Kind::Opaque if self.run_stub(place)? => {
                self.log(place.at, Happening::Data, &format!("{} is stubbed", self.describe(place.at)));
            }
            Kind::Assign(assignments) => {
                if assignments.iter().any(|assignment| assignment.validate) {
                    self.skip_validation(place.at);
                }
                self.assign(place.env, assignments)
                    .map_err(|it| self.offer_stub(place.at, assignments, it))?;
                self.log(place.at, Happening::Data, &self.describe(place.at));
            }
            Kind::Wait(_) => {
                self.log(place.at, Happening::Time, &format!("{} is over", self.describe(place.at)))
            }
            Kind::Opaque if activity.element == "validate" => self.skip_validation(place.at),
            Kind::Opaque => {
                self.warn("unsupported", place.at, "what this activity does is unknown, so the run skips it")
            }
            _ => {}
        }
        Ok(())
    }

    fn skip_validation(&mut self, at: ActivityId) {
        self.warn(
            "unsupported",
            at,
            "a run with data does not support validation against a schema; the values are taken as valid",
        );
    }

    /// The frame of a scope that is about to start, for the variables that it is given from outside.
    fn prepare(&mut self, around: Env, scope: ActivityId, exchanges: bool) -> Env {
        let env = self.push_frame(Some(around), Some(scope));
        let frame = self.frame_mut(env);
        (frame.prepared, frame.exchanges) = (true, exchanges);
        env
    }

    fn fire(&mut self, place: Place, index: usize) -> Tried<Env> {
        let trigger = &self.process.triggers(place.at)[index];
        let is_event = self.process.scope(place.at).is_some();
        match &trigger.on {
            On::Message(message) => {
                let own_exchange = self.process.version == Version::V2;
                let env =
                    if is_event { self.prepare(place.env, trigger.body, own_exchange) } else { place.env };
                self.receive(Place { env, ..place }, message)?;
                Ok(env)
            }
            On::Alarm { repeat_every, .. } => {
                let key = (place.env, place.at, index);
                self.timers.remove(&key).transpose()?;
                if let Some(interval) = repeat_every.as_ref().filter(|_| is_event) {
                    let next = self.after(place.env, interval)?;
                    if next <= self.now {
                        return Err(invalid(&interval.text, "a positive duration"));
                    }
                    self.timers.insert(key, Ok(next));
                }
                let text = format!("an alarm of {} fires", self.describe(place.at));
                self.journal.add(self.instance, self.now, Happening::Time, &text, trigger.span);
                Ok(place.env)
            }
        }
    }

    fn count(&mut self, place: Place, each: &ForEach) -> Tried<Counts> {
        let (first, last) = (self.unsigned(place.env, &each.first)?, self.unsigned(place.env, &each.last)?);
        let rounds = last.checked_sub(first).map_or(0, |more| more.saturating_add(1));
        let needed = each.completion.as_ref().map(|it| self.unsigned(place.env, &it.branches)).transpose()?;
        if let Some(needed) = needed.filter(|&needed| needed > rounds) {
            return Err(standard(
                "invalidBranchCondition",
                format!("it needs {needed} rounds, and has {rounds}"),
            ));
        }
        if each.parallel && rounds > MAX_PARALLEL_ROUNDS {
            return Err(past_limit(format!("{MAX_PARALLEL_ROUNDS} parallel rounds")));
        }
        self.counters.insert((place.env, place.at), first);
        Ok(Counts { rounds, needed })
    }

    /// Gives variables their initial values, in the order of their declarations (section 8.1).
    fn initialise(&mut self, env: Env) -> Tried<()> {
        self.has_room()?;
        for variable in self.frame(env).declared.into_iter().flat_map(|declared| &declared.variables) {
            let Some(from) = variable.initial.clone() else { continue };
            let to = Spec::Variable { name: variable.name.clone(), part: None, query: None };
            self.assign(env, &[Assignment { from, to, ..Assignment::default() }]).map_err(|trouble| {
                match trouble {
                    Trouble::Fault(_, reason) => standard("scopeInitializationFailure", reason),
                    halt => halt,
                }
            })?;
        }
        Ok(())
    }

    /// How well a catch suits a fault, by the order of section 12.5. Less is better.
    fn rank(&self, env: Env, catch: &Catch, Thrown { name, data }: &Thrown) -> Option<u8> {
        let unnamed = match &catch.fault {
            Some(caught) if caught != name => return None,
            caught => {
                if caught.is_none() {
                    3
                } else {
                    0
                }
            }
        };
        let (variable, data) = match (&catch.variable, data) {
            (Some(variable), Some(data)) => (variable, data),
            (Some(_), None) if self.process.version == Version::V2 => return None,
            _ => return (unnamed == 0).then_some(2),
        };
        // In 1.1 the variable is declared outside the catch.
        let wanted = if variable.declared_as.is_some() {
            variable.into()
        } else {
            self.current(env, &variable.name, true).of
        };
        let element = data.only_part().filter(|_| wanted.sort == Sort::Element).map(|only| &only.name);
        if wanted == data.of || wanted.name.is_none() {
            Some(unnamed)
        } else {
            (element == wanted.name.as_ref()).then_some(unnamed + 1)
        }
    }
}

impl Data for World<'_> {
    fn bound(&self) -> Option<u32> {
        None
    }

    fn perform(&mut self, place: Place) -> Result<(), Fault> {
        self.attempt(place, |world| world.work(place))
    }

    fn holds(&mut self, place: Place, condition: Option<&Expression>) -> Result<bool, Fault> {
        self.attempt(place, |world| {
            let condition =
                condition.ok_or_else(|| unsupported("a join condition that is not a formula over links"))?;
            let holds =
                world.evaluate(place.env, false, |it| it.converted("boolean", condition))?.to_boolean();
            let text = format!(
                "{} is {holds}",
                shortened(&condition.text.split_whitespace().collect::<Vec<_>>().join(" "), 200)
            );
            world.journal.add(world.instance, world.now, Happening::Data, &text, condition.span);
            Ok(holds)
        })
    }

    fn counts(&mut self, place: Place) -> Result<Counts, Fault> {
        match &self.process[place.at].kind {
            Kind::ForEach(each) => self.attempt(place, |world| world.count(place, each)),
            _ => Ok(Counts { rounds: 0, needed: None }),
        }
    }

    fn standard(&mut self, place: Place, fault: FaultId) -> Fault {
        let trouble = match fault {
            Faults::JOIN_FAILURE => standard("joinFailure", "its join condition is false"),
            Faults::REPEATED_COMPENSATION => {
                standard("repeatedCompensation", "the handler has been called before")
            }
            _ => standard("completionConditionFailure", "too few rounds can still succeed"),
        };
        self.raise(place, trouble)
    }

    fn exits(&self, fault: Fault) -> bool {
        self.faults[fault.0 as usize].name.exits()
    }

    fn catch(&mut self, place: Place, fault: Fault) -> Option<(ActivityId, Env)> {
        let (scope, thrown) = (self.process.scope(place.at)?, self.faults[fault.0 as usize].clone());
        let ranked =
            scope.catches.iter().filter_map(|catch| Some((self.rank(place.env, catch, &thrown)?, catch)));
        let catch = ranked.min_by_key(|(rank, _)| *rank).map(|(_, catch)| catch);
        let (body, env) =
            (catch.map(|catch| catch.body).or(scope.catch_all)?, self.push_frame(Some(place.env), None));
        if let Some((variable, data)) = catch.and_then(|catch| catch.variable.as_ref()).zip(thrown.data) {
            if variable.declared_as.is_some() || self.variable(env, &variable.name).is_none() {
                let empty = Value { of: Type::from(variable), parts: Vec::new() };
                self.frame_mut(env).variables.insert(variable.name.clone(), empty);
            }
            let payload = Payload { variable: Some(variable.name.clone()), parts: Vec::new() };
            self.attempt(Place { env, ..place }, |world| world.unpack(env, &payload, &data)).ok()?;
        }
        self.log(
            body,
            Happening::Handler,
            &format!("{} catches {}", self.describe(place.at), thrown.name.local),
        );
        Some((body, env))
    }

    fn arm(&mut self, place: Place) -> Result<(), Fault> {
        self.attempt(place, |world| {
            let due = match &world.process[place.at].kind {
                Kind::Wait(timer) => vec![Some(world.due(place.env, timer))],
                Kind::Pick(triggers) => {
                    triggers.iter().map(|trigger| world.first_due(place.env, trigger)).collect()
                }
                _ => Vec::new(),
            };
            for (index, due) in due.into_iter().enumerate() {
                world.timers.extend(due.transpose()?.map(|due| ((place.env, place.at, index), Ok(due))));
            }
            Ok(())
        })
    }

    fn trigger(&mut self, place: Place, index: usize) -> Result<Env, Fault> {
        self.attempt(place, |world| world.fire(place, index))
    }

    fn round(&mut self, place: Place, round: u32) -> Env {
        let Kind::ForEach(each) = &self.process[place.at].kind else { return place.env };
        let env = self.prepare(place.env, each.body, each.parallel);
        let counter = self.counters.get(&(place.env, place.at)).map_or(round, |first| first + round);
        let location = Location { root: Root::new(&each.counter, ""), ..Location::default() };
        let content = Content::Text(counter.to_string());
        // Only a limit can refuse a number, and that halts the run.
        _ = self.attempt(Place { env, ..place }, |world| {
            world.replace(env, &location, content, &Assignment::default())
        });
        self.log(place.at, Happening::Data, &format!("{} starts a round", self.describe(place.at)));
        env
    }

    fn enter(&mut self, place: Place) -> Result<Env, Fault> {
        let frame = self.frame(place.env);
        let is_prepared = frame.prepared && frame.scope == Some(place.at);
        let env = if is_prepared { place.env } else { self.push_frame(Some(place.env), Some(place.at)) };
        self.attempt(Place { env, ..place }, |world| world.initialise(env))?;
        if !self.journal.changes.is_empty() {
            self.log(place.at, Happening::Data, &format!("{} starts", self.describe(place.at)));
        }
        Ok(env)
    }

    fn leave(&mut self, scope: Place) -> Result<(), Fault> {
        let frame = self.owner(scope.env, |frame| frame.scope == Some(scope.at));
        self.attempt(scope, |world| world.check_orphans(frame))
    }
}
