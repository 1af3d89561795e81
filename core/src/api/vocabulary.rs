//! The names that a formula may use, and the nearest one to a name that is wrong.

use super::load::Loaded;
use crate::analysis::asctl::syntax::Name;
use crate::analysis::asctl::written;
use crate::graph::{Explorer, Graph, StateId};
use crate::model::{Meter, action_set};
use crate::text::Diagnostic;
use crate::{bpel, bpel0, ccsp, interface, webpi};
use indexmap::{IndexMap, IndexSet};

/// How much of a name is compared, in characters.
const COMPARED: usize = 100;

#[derive(Default)]
pub struct Vocabulary {
    /// In the order of the source, whether or not a run comes to them.
    pub names: IndexSet<String>,
    /// What a user may write in place of a name, such as an activity's name for its event.
    aliases: IndexMap<String, String>,
    /// Runs can make events that the source does not spell out, from values or from names that are passed.
    is_open: bool,
}

impl Vocabulary {
    /// The events that the source mentions.
    pub fn events(loaded: &Loaded) -> Vocabulary {
        if let Some(process) = loaded.tree() {
            return Vocabulary::of_process(&process);
        }
        if let Some(program) = loaded.tree::<interface::Program>() {
            return match &program.events {
                None => Vocabulary::actions(&program),
                Some(events) => {
                    Vocabulary::of(events.iter().map(|(action, event)| (action.to_string(), event.clone())))
                }
            };
        }
        let webpi = loaded.tree().map(|program| webpi_events(&program));
        let ccsp = loaded.tree().map(|program| ccsp_events(&program));
        let bpel0 = loaded.tree().map(|program| bpel0_events(&program));
        let names = [webpi, ccsp, bpel0].into_iter().flatten().flatten().collect();
        Vocabulary { names, aliases: IndexMap::new(), is_open: true }
    }

    /// The actions of an interface.
    pub fn actions(program: &interface::Program) -> Vocabulary {
        let aliases =
            program.events.iter().flatten().map(|(action, event)| (event.clone(), action.to_string()));
        Vocabulary { names: program.actions().map(ToString::to_string).collect(), ..Vocabulary::of(aliases) }
    }

    /// The actions that may stand before `->`.
    pub fn provided(program: &interface::Program) -> Vocabulary {
        Vocabulary {
            names: program.provided.iter().map(|(action, _)| action.to_string()).collect(),
            ..Vocabulary::default()
        }
    }

    /// From pairs of an alias and a name.
    fn of(pairs: impl Iterator<Item = (String, String)>) -> Vocabulary {
        let mut vocabulary = Vocabulary::default();
        for (alias, name) in pairs {
            vocabulary.names.insert(name.clone());
            vocabulary.aliases.entry(alias).or_insert(name);
        }
        vocabulary
    }

    fn of_process(process: &bpel::syntax::Process) -> Vocabulary {
        Vocabulary::of(process.ids().flat_map(|id| {
            let alias = format!("{}.OK", process[id].name.as_deref().unwrap_or_default());
            process.events(id).into_iter().map(move |event| (alias.clone(), event))
        }))
    }

    /// Adds the events that runs make, until `enough` says so. False if a limit came first.
    pub async fn learn(
        &mut self,
        explorer: &mut Explorer,
        enough: impl Fn(&Self, &Graph) -> bool,
        meter: &Meter,
    ) -> bool {
        let mut next: StateId = 0;
        while self.is_open && (next as usize) < explorer.graph().len() && !enough(self, explorer.graph()) {
            if explorer.graph().limit.is_some() {
                return false;
            }
            let known = explorer.graph().alphabet.len();
            explorer.expand(next, meter).await;
            self.names.extend(
                explorer.graph().alphabet.events_from(known).flat_map(action_set::members).map(str::to_owned),
            );
            next += 1;
        }
        !self.is_open || explorer.graph().limit.is_none()
    }

    /// An error for a name that is not among these, where `what` says what it is not.
    pub fn check(&self, name: &Name, what: &str) -> Option<Diagnostic> {
        if self.names.contains(&name.text) {
            return None;
        }
        let hint = match self.nearest(&name.text) {
            Some(nearest) => format!("did you mean `{}`?", written(nearest)),
            None => "there are none".into(),
        };
        Some(
            Diagnostic::error("unknown-action", name.span, format!("`{}` is not {what}", name.text))
                .with_hint(hint),
        )
    }

    /// By edit distance, from the whole of a name or an alias, or from one of its parts.
    fn nearest(&self, wrong: &str) -> Option<&str> {
        let plain = |name: &str| name.chars().take(COMPARED).flat_map(char::to_lowercase).collect::<String>();
        let wrong = plain(wrong);
        let likeness = |known: &str| {
            let known = plain(known);
            let parts =
                known.split('.').map(|part| 0.95 * strsim::normalized_damerau_levenshtein(&wrong, part));
            parts.fold(strsim::normalized_damerau_levenshtein(&wrong, &known), f64::max)
        };
        let candidates = self.names.iter().map(|name| (name, name)).chain(&self.aliases);
        let scored = candidates.map(|(known, name)| (likeness(known), name));
        scored.min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, name)| name.as_str())
    }
}

fn webpi_events(program: &webpi::syntax::Program) -> Vec<String> {
    let mut events: Vec<String> = program.events.iter().map(ToString::to_string).collect();
    let definitions = program.definitions.iter().map(|it| (&it.body, &it.parameters[..]));
    let mut pending: Vec<_> = definitions.chain([(&program.main, &[][..])]).collect();
    while let Some((process, parameters)) = pending.pop() {
        for input in process.inputs() {
            let named = input
                .event
                .iter()
                .filter(|event| !parameters.contains(event) && !input.parameters.contains(event));
            events.extend(named.map(ToString::to_string));
        }
        pending.extend(process.children().into_iter().map(|child| (child, parameters)));
    }
    events
}

/// The events that hold no variable.
fn ccsp_events(program: &ccsp::syntax::Program) -> Vec<String> {
    use ccsp::syntax::{Field, Process};
    let mut program = program.clone();
    let mut variables: IndexSet<_> =
        program.definitions.iter().flat_map(|it| it.parameters.clone()).collect();
    let mut pending: Vec<_> =
        program.definitions.iter_mut().map(|it| &mut it.body).chain(&mut program.main).rev().collect();
    let mut events = Vec::new();
    while let Some(process) = pending.pop() {
        match &*process {
            Process::Indexed(variable, ..) => _ = variables.insert(variable.clone()),
            Process::Event(channel, fields) => {
                variables.extend(
                    fields.iter().filter(|it| matches!(it, Field::Input(..))).map(Field::name).cloned(),
                );
                let parts: Vec<&str> =
                    [channel].into_iter().chain(fields.iter().map(Field::name)).map(|it| &**it).collect();
                events.extend((!parts.iter().any(|&part| variables.contains(part))).then(|| parts.join(".")));
            }
            _ => {}
        }
        pending.extend(process.parts_mut().into_iter().rev());
    }
    events
}

/// The events that carry no value, and those that carry the least one that a partner may send.
fn bpel0_events(program: &bpel0::syntax::Program) -> Vec<String> {
    use bpel0::syntax::Activity::*;
    let (mut pending, mut events) = (vec![&program.main], Vec::new());
    while let Some(activity) = pending.pop() {
        let first = pending.len();
        match activity {
            Message(message) => {
                let event = format!("{}.{}", message.verb.event(), message.channel);
                match (&message.takes, &message.sends) {
                    (Some(_), _) => events.push(format!("{event}.{}", program.values.start())),
                    (None, None) => events.push(event),
                    (None, Some(_)) => {}
                }
            }
            Join(_, inner) | Links(inner, _) | Loop(_, inner) | At(_, inner) => pending.push(inner),
            Sequence(parts) | Either(parts) | Flow(_, parts) => pending.extend(parts),
            Conditional(cases, otherwise) => {
                pending.extend(cases.iter().map(|case| &case.0).chain([&**otherwise]))
            }
            Pick(branches) => pending.extend(branches.iter().flat_map(|(guard, then)| [guard, then])),
            Scope { body, compensation, fault } => {
                pending.extend(
                    [&**body].into_iter().chain(compensation.iter().map(|it| &*it.1)).chain([&**fault]),
                );
            }
            _ => {}
        }
        pending[first..].reverse();
    }
    events
}
