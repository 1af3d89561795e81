//! The data of every instance in a run: their variables, faults, open requests and timers.

use super::clock::Time;
use super::journal::{Happening, Journal};
use super::messages::{Delivery, Open};
use super::scenario::{Reply, Scenario};
use super::value::{Type, Value, Xml};
use super::wsdl::Definitions;
use crate::bpel::data_syntax::{Declarations, PartnerLink, Sort, Variable};
use crate::bpel::semantics::{Env, Fault, Place};
use crate::bpel::syntax::{ActivityId, Process, QName};
use crate::text::Diagnostic;
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

pub const MAX_VALUE_WEIGHT: usize = 4 << 20;
const MAX_VALUE_DEPTH: usize = 100;
/// Nothing is freed during a run, since a compensation handler may need it, so all that is stored counts.
const MAX_STORED_WEIGHT: usize = 256 << 20;
const SLOT_WEIGHT: usize = 256;
const MAX_WARNINGS: usize = 100;

/// Why an activity cannot do its work.
#[derive(Clone)]
pub enum Trouble {
    /// A fault, with the reason for people.
    Fault(Box<Thrown>, String),
    /// The run cannot go on, with a diagnostic's code and message.
    Halt(&'static str, String),
    /// It cannot go on because it has reached a limit.
    Limit(String),
}

pub type Tried<T> = Result<T, Trouble>;

#[derive(Clone)]
pub struct Thrown {
    pub name: QName,
    pub data: Option<Value>,
}

pub fn standard(fault: &str, reason: impl Into<String>) -> Trouble {
    Trouble::Fault(Box::new(Thrown { name: QName::standard(fault), data: None }), reason.into())
}

pub fn unsupported(what: &str) -> Trouble {
    Trouble::Halt("unsupported", format!("a run with data does not support {what}"))
}

pub fn past_limit(limit: String) -> Trouble {
    Trouble::Limit(format!("the run stopped at the limit of {limit}"))
}

/// What one run of a scope or of a `catch` declares. An [`Env`] is the position of one.
pub struct Frame<'a> {
    parent: Option<Env>,
    /// None for a `catch`.
    pub scope: Option<ActivityId>,
    pub declared: Option<&'a Declarations>,
    /// Made by a `forEach` or an `onEvent` for a scope that has yet to start.
    pub prepared: bool,
    /// Has a default message exchange of its own (section 10.4.1).
    pub exchanges: bool,
    pub variables: FxHashMap<String, Value>,
    /// The correlation sets that are initiated.
    pub correlations: FxHashMap<String, Vec<String>>,
    /// The partner roles that are initialised.
    pub endpoints: FxHashMap<String, Xml>,
}

pub struct World<'a> {
    pub process: &'a Process,
    pub wsdl: &'a Definitions,
    pub scenario: &'a Scenario,
    pub now: Time,
    /// The instance that is moving.
    pub instance: usize,
    pub frames: Vec<Frame<'a>>,
    pub faults: Vec<Thrown>,
    /// When each wait and alarm is due, by its place and its position in a pick or scope.
    pub timers: BTreeMap<(Env, ActivityId, usize), Tried<Time>>,
    /// The first value of the counter of each `forEach` that has started.
    pub counters: BTreeMap<(Env, ActivityId), u32>,
    /// The message that the present move takes.
    pub delivery: Option<Delivery>,
    pub open: Vec<Open>,
    pub replies: Vec<Option<Reply>>,
    pub journal: Journal,
    pub warnings: Vec<Diagnostic>,
    pub halt: Option<Diagnostic>,
    /// The work done since the player last looked.
    pub work: usize,
    stored: usize,
    /// How many ids functions have made.
    ids: Cell<u64>,
}

impl From<&Variable> for Type {
    fn from(variable: &Variable) -> Type {
        Type { sort: variable.sort, name: variable.declared_as.clone() }
    }
}

impl<'a> World<'a> {
    pub fn new(process: &'a Process, wsdl: &'a Definitions, scenario: &'a Scenario) -> Self {
        let mut world = World {
            process,
            wsdl,
            scenario,
            now: 0,
            instance: 0,
            frames: Vec::new(),
            faults: Vec::new(),
            timers: BTreeMap::new(),
            counters: BTreeMap::new(),
            delivery: None,
            open: Vec::new(),
            replies: Vec::new(),
            journal: Journal::default(),
            warnings: Vec::new(),
            halt: None,
            work: 0,
            stored: 0,
            ids: Cell::new(0),
        };
        // The default `Env`, in which a process starts, is an empty frame.
        world.push_frame(None, None);
        world
    }

    pub fn next_id(&self) -> u64 {
        self.ids.set(self.ids.get() + 1);
        self.ids.get()
    }

    pub fn push_frame(&mut self, parent: Option<Env>, scope: Option<ActivityId>) -> Env {
        let declared = scope.and_then(|scope| self.process.scope(scope)).map(|scope| &scope.declarations);
        let mut variables = FxHashMap::default();
        for variable in declared.iter().flat_map(|declared| &declared.variables) {
            variables
                .entry(variable.name.clone())
                .or_insert(Value { of: variable.into(), parts: Vec::new() });
        }
        self.stored += SLOT_WEIGHT * (1 + variables.len());
        self.frames.push(Frame {
            parent,
            scope,
            declared,
            prepared: false,
            exchanges: scope == Some(Process::ROOT),
            variables,
            correlations: FxHashMap::default(),
            endpoints: FxHashMap::default(),
        });
        let env = Env(self.frames.len() as u32 - 1);
        self.look_from(env);
        env
    }

    /// The frame itself, and those around it.
    pub fn chain(&self, env: Env) -> impl Iterator<Item = Env> {
        std::iter::successors(Some(env), |&env| self.frame(env).parent)
    }

    /// Tells the journal whose variables the next entries see.
    pub fn look_from(&mut self, env: Env) {
        self.journal.sight = self.chain(env).map(|env| env.0).collect();
    }

    pub fn frame(&self, env: Env) -> &Frame<'a> {
        &self.frames[env.0 as usize]
    }

    pub fn frame_mut(&mut self, env: Env) -> &mut Frame<'a> {
        &mut self.frames[env.0 as usize]
    }

    /// The nearest frame that passes the test. What no scope declares belongs to the process.
    pub fn owner(&self, env: Env, test: impl Fn(&Frame<'a>) -> bool) -> Env {
        self.chain(env)
            .find(|&env| test(self.frame(env)) || self.frame(env).scope == Some(Process::ROOT))
            .unwrap_or(env)
    }

    pub fn declarer(&self, env: Env, test: impl Fn(&Declarations) -> bool) -> Env {
        self.owner(env, |frame| frame.declared.is_some_and(&test))
    }

    pub fn holder(&self, env: Env, variable: &str) -> Env {
        self.owner(env, |frame| frame.variables.contains_key(variable))
    }

    pub fn variable(&self, env: Env, name: &str) -> Option<&Value> {
        self.frame(self.holder(env, name)).variables.get(name)
    }

    /// A variable as it is now. One that is not declared is empty, and a message if it is used as one.
    pub fn current(&self, env: Env, name: &str, as_message: bool) -> Value {
        let of = Type { sort: if as_message { Sort::Message } else { Sort::Type }, name: None };
        let known =
            self.variable(env, name).filter(|value| value.of.name.is_some() || !value.parts.is_empty());
        known.cloned().unwrap_or(Value { of, parts: Vec::new() })
    }

    pub fn partner_link(&self, env: Env, name: &str) -> (Env, Option<&'a PartnerLink>) {
        let owner =
            self.declarer(env, |declared| declared.partner_links.iter().any(|link| link.name == name));
        let links = self.frame(owner).declared.map_or(&[][..], |declared| &declared.partner_links);
        (owner, links.iter().find(|link| link.name == name))
    }

    pub fn store(&mut self, env: Env, name: &str, value: Value) -> Tried<()> {
        let owner = self.holder(env, name);
        let before = self.frame_mut(owner).variables.insert(name.into(), value.clone());
        for (part, xml) in &value.parts {
            if before.as_ref().and_then(|before| before.part(part)).is_none_or(|old| !Rc::ptr_eq(old, xml)) {
                self.admit(xml)?;
                let name = if part.is_empty() { name.into() } else { format!("{name}.{part}") };
                self.record(owner, name, || xml.shown());
            }
        }
        Ok(())
    }

    /// Accounts for a value that is kept.
    pub fn admit(&mut self, xml: &Xml) -> Tried<()> {
        let weight = xml.weight();
        if weight > MAX_VALUE_WEIGHT || xml.depth() > MAX_VALUE_DEPTH {
            return Err(past_limit(format!(
                "{} MiB or {MAX_VALUE_DEPTH} levels for a value",
                MAX_VALUE_WEIGHT >> 20
            )));
        }
        self.work += weight / 8;
        self.stored += weight;
        self.has_room()
    }

    pub fn has_room(&self) -> Tried<()> {
        let is_full = self.stored > MAX_STORED_WEIGHT;
        if is_full {
            Err(past_limit(format!("{} MiB of data in all", MAX_STORED_WEIGHT >> 20)))
        } else {
            Ok(())
        }
    }

    pub fn record(&mut self, owner: Env, name: String, value: impl FnOnce() -> String) {
        let scope = match self.frame(owner).scope {
            Some(Process::ROOT) => "",
            Some(scope) => self.process[scope].name.as_deref().unwrap_or("scope"),
            None => "catch",
        };
        self.journal.change(owner.0, scope, name, value);
    }

    /// An activity as its element and its name.
    pub fn describe(&self, at: ActivityId) -> String {
        let activity = &self.process[at];
        activity.name.as_ref().map_or(activity.element.clone(), |name| format!("{} {name}", activity.element))
    }

    pub fn log(&mut self, at: ActivityId, happening: Happening, text: &str) {
        self.journal.add(self.instance, self.now, happening, text, self.process[at].span);
    }

    pub fn warn(&mut self, code: &'static str, at: ActivityId, message: impl Into<String>) {
        let warning = Diagnostic::warning(code, self.process[at].span, message);
        if self.warnings.len() < MAX_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Halts the run, and gives a fault that nothing will see.
    fn stop(&mut self, why: Diagnostic) -> Thrown {
        self.halt.get_or_insert(why);
        Thrown { name: QName::default(), data: None }
    }

    /// Hands trouble to the control flow. After a halt, the player takes no further move.
    pub fn raise(&mut self, place: Place, trouble: Trouble) -> Fault {
        let thrown = match trouble {
            Trouble::Fault(thrown, reason) => {
                let reason = if reason.is_empty() { reason } else { format!(": {reason}") };
                let text = format!("{} raises {}{reason}", self.describe(place.at), thrown.name.local);
                self.log(place.at, Happening::Fault, &text);
                *thrown
            }
            Trouble::Halt(code, message) => {
                self.stop(Diagnostic::error(code, self.process[place.at].span, message))
            }
            Trouble::Limit(message) => self.stop(Diagnostic::limit(self.process[place.at].span, message)),
        };
        self.faults.push(thrown);
        Fault(self.faults.len() as u32 - 1)
    }
}
