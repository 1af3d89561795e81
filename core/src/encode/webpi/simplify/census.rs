//! How each name is used in the whole program, and where each definition runs.

use super::{Context, Hints};
use crate::encode::webpi::definitions::Definitions;
use crate::webpi::syntax::{Input, Name, Process};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, Default)]
pub(super) struct Uses {
    /// A restriction binds it, so all its uses are here.
    pub is_private: bool,
    pub outputs: usize,
    pub inputs: usize,
    /// How many transactions it names.
    pub transactions: usize,
    /// How often it is sent, passed or compared.
    pub as_value: usize,
    /// How many inputs have it as their parameter.
    pub bindings: usize,
    pub carried: Carried,
    /// What its inputs call the name that they take.
    pub parameters: Vec<Name>,
}

/// What the messages on a channel carry.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Carried {
    /// There is no message.
    #[default]
    Unknown,
    Always(Name),
    /// One name, but not always the same.
    OneName,
    /// Some message or input has no name, or several.
    Otherwise,
}

impl Uses {
    pub fn is_unused(&self) -> bool {
        self.outputs + self.inputs + self.transactions + self.as_value == 0
    }

    /// Whether every message and input on it is written with this very name.
    pub fn is_plain_channel(&self) -> bool {
        self.is_private && self.as_value == 0 && self.transactions == 0
    }

    pub fn is_never_sent(&self) -> bool {
        self.is_private && self.outputs + self.as_value == 0
    }
}

#[derive(Default)]
pub(super) struct Census {
    uses: FxHashMap<Name, Uses>,
    unused: Uses,
}

impl Census {
    pub fn new(main: &Process, definitions: &Definitions) -> Census {
        let mut census = Census::default();
        let mut pending: Vec<&Process> = definitions.list.iter().map(|it| &it.body).chain([main]).collect();
        while let Some(term) = pending.pop() {
            census.count(term);
            pending.extend(term.children());
        }
        census
    }

    pub fn of(&self, name: &Name) -> &Uses {
        self.uses.get(name).unwrap_or(&self.unused)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Name, &Uses)> {
        self.uses.iter()
    }

    pub fn entry(&mut self, name: &Name) -> &mut Uses {
        self.uses.entry(name.clone()).or_default()
    }

    fn count(&mut self, term: &Process) {
        term.inputs().iter().for_each(|input| self.count_input(input));
        match term {
            Process::Output(channel, names) => {
                self.count_values(names);
                let uses = self.entry(channel);
                uses.outputs += 1;
                uses.carried = match (&uses.carried, &names[..]) {
                    (Carried::Unknown, [name]) => Carried::Always(name.clone()),
                    (Carried::Always(known), [name]) if known == name => return,
                    (Carried::Always(_) | Carried::OneName, [_]) => Carried::OneName,
                    _ => Carried::Otherwise,
                };
            }
            Process::Call(_, names) => self.count_values(names),
            Process::If { left, right, .. } => self.count_values([left, right]),
            Process::New(names, _) => names.iter().for_each(|name| self.entry(name).is_private = true),
            Process::Transaction { name: Some(name), .. } => self.entry(name).transactions += 1,
            _ => {}
        }
    }

    fn count_input(&mut self, input: &Input) {
        input.parameters.iter().for_each(|parameter| self.entry(parameter).bindings += 1);
        let uses = self.entry(&input.channel);
        uses.inputs += 1;
        match &input.parameters[..] {
            [parameter] => uses.parameters.push(parameter.clone()),
            _ => uses.carried = Carried::Otherwise,
        }
    }

    fn count_values<'a>(&mut self, names: impl IntoIterator<Item = &'a Name>) {
        names.into_iter().for_each(|name| self.entry(name).as_value += 1);
    }
}

/// For each definition that runs, the worst context of its calls.
pub(super) fn contexts(main: &Process, definitions: &Definitions, hints: &Hints) -> FxHashMap<Name, Context> {
    let bodies: FxHashMap<&Name, &Process> = definitions.list.iter().map(|it| (&it.name, &it.body)).collect();
    let mut found = FxHashMap::default();
    let mut pending = vec![(main, Context::Safe)];
    while let Some((term, context)) = pending.pop() {
        match term {
            Process::Call(callee, _) if found.get(callee) < Some(&context) => {
                found.insert(callee.clone(), context);
                pending.push((bodies[callee], context));
            }
            Process::Transaction { body, handler, name, .. } => {
                pending.push((body, hints.inside(name.as_ref())));
                pending.push((handler, Context::Safe));
            }
            _ => pending.extend(term.children().into_iter().map(|child| (child, context))),
        }
    }
    found
}
