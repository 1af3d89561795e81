//! Signature interfaces: Definitions 1 to 3, and psi, the signature under a protocol interface.

use super::automaton::Automaton;
use super::syntax::{Action, Body, Entry, Part, Program};
use crate::analysis::inclusion::Side;
use crate::text::{Diagnostic, Span};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

/// A condition of a definition that does not hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breach {
    /// What the definition asks for.
    pub condition: &'static str,
    /// What breaks it here.
    pub message: String,
    pub action: Option<String>,
    /// Of two interfaces, the one that `span` is in.
    pub side: Side,
    pub span: Span,
    /// The steps of the second interface that lead to the breach.
    pub run: Vec<String>,
}

impl Breach {
    pub(super) fn new(condition: &'static str, (side, span): (Side, Span), message: String) -> Breach {
        Breach { condition, message, action: None, side, span, run: Vec::new() }
    }

    pub(super) fn by(self, action: &Action) -> Breach {
        Breach { action: Some(action.to_string()), ..self }
    }

    pub(super) fn warning(&self) -> Diagnostic {
        Diagnostic::warning("well-formed", self.span, &self.message).with_hint(self.condition)
    }
}

pub const ONE_TYPE: &str = "no action is both a success action and an exception action";
pub const HANDLED_IS_SUPPORTED: &str = "an action with a compensation or fault handling is supported";
pub const REQUIRED_IS_SUPPORTED: &str = "a required action of a supported method is supported";
pub const HANDLERS_SUCCEED: &str = "no compensation or fault handling invokes an exception action";
pub const DISJOINT_SUPPORT: &str = "the two interfaces support different actions";
pub const KEEPS: [&str; 3] = [
    "the replacement supports every action that the original supports",
    "a success action of the original is a success action of the replacement",
    "an exception action of the original is an exception action of the replacement",
];
pub const NO_NEW_CALLS: &str = "an action of the original invokes nothing more in the replacement";
pub const NO_NEW_NEEDS: &str = "the replacement requires nothing of others that the original does not";

#[derive(Clone)]
struct Calls {
    actions: IndexSet<Action>,
    place: (Side, Span),
}

/// S, S_C and S_F, in the order of the source.
#[derive(Clone)]
pub struct Signature(IndexMap<(Action, Part), Calls>);

impl Signature {
    /// The signature as written, or psi(T) of a protocol interface.
    pub fn of(program: &Program, side: Side) -> Signature {
        let automaton = Automaton::new(program);
        let entries = program.entries.iter().map(|entry| {
            let start = entry.body.start().and_then(|start| automaton.locations.get_index_of(start));
            let actions = match (&entry.body, start) {
                (Body::Calls(actions), _) => actions.iter().cloned().collect(),
                (_, start) => {
                    let calls = start.into_iter().flat_map(|start| automaton.sigl(start));
                    calls.map(|call| automaton.actions[call].clone()).collect()
                }
            };
            ((entry.action.clone(), entry.part), Calls { actions, place: (side, entry.span) })
        });
        Signature(entries.collect())
    }

    /// What a client and the partners see of an interface with an `events` list: each provided action invokes
    /// the events that it can come to, through any private actions and their handlers.
    pub fn outside(&self, program: &Program) -> Signature {
        let events: FxHashMap<_, _> =
            program.events.iter().flatten().map(|(call, event)| (call, event)).collect();
        let provided: FxHashSet<_> = program.provided.iter().map(|(action, _)| action).collect();
        let entries =
            self.0.iter().filter(|((action, _), _)| provided.contains(action)).map(|(key, calls)| {
                let mut reached: IndexSet<&Action> = calls.actions.iter().collect();
                let mut next = 0;
                while let Some(&action) = reached.get_index(next) {
                    let inner = Part::ALL.into_iter().filter_map(|part| self.get(action, part));
                    reached.extend(inner.flat_map(|calls| &calls.actions));
                    next += 1;
                }
                let seen = |action: &&Action| Some(Action::new(*events.get(action)?, &action.result));
                (
                    key.clone(),
                    Calls { actions: reached.iter().filter_map(seen).collect(), place: calls.place },
                )
            });
        Signature(entries.collect())
    }

    fn get(&self, action: &Action, part: Part) -> Option<&Calls> {
        self.0.get(&(action.clone(), part))
    }

    fn supports(&self, action: &Action) -> bool {
        self.get(action, Part::Normal).is_some()
    }

    fn supported_methods(&self) -> FxHashSet<&str> {
        self.0.keys().filter(|(_, part)| *part == Part::Normal).map(|(action, _)| &*action.method).collect()
    }

    /// Each required action, with the entry that invokes it.
    fn required(&self) -> impl Iterator<Item = (&Action, &(Action, Part), (Side, Span))> {
        self.0.iter().flat_map(|(key, calls)| calls.actions.iter().map(move |call| (call, key, calls.place)))
    }

    /// The last condition of Definition 1, and the two of well-formedness.
    pub fn breaches(&self) -> Vec<Breach> {
        let mut breaches = Vec::new();
        for ((action, part), calls) in &self.0 {
            if *part == Part::FaultHandling && self.get(action, Part::Compensation).is_some() {
                let message = format!("`{action}` has both a compensation and fault handling");
                breaches.push(Breach::new(ONE_TYPE, calls.place, message).by(action));
            }
            if !self.supports(action) {
                let message = format!("{} is defined, but the action itself is not", part.describe(action));
                breaches.push(Breach::new(HANDLED_IS_SUPPORTED, calls.place, message).by(action));
            }
        }
        let methods = self.supported_methods();
        for (call, (caller, part), place) in self.required() {
            let invokes = || format!("{} invokes `{call}`", part.describe(caller));
            if methods.contains(&*call.method) && !self.supports(call) {
                let message = format!("{}, but `{}` never has that result", invokes(), call.method);
                breaches.push(Breach::new(REQUIRED_IS_SUPPORTED, place, message).by(call));
            }
            if *part != Part::Normal && self.get(call, Part::FaultHandling).is_some() {
                let message = format!("{}, which is an exception action", invokes());
                breaches.push(Breach::new(HANDLERS_SUCCEED, place, message).by(call));
            }
        }
        breaches
    }

    /// Definition 2: the composition, if the two are compatible.
    pub fn compose(mut self, other: Signature) -> Result<Signature, Breach> {
        let both =
            |((action, part), _): &(&(Action, Part), _)| *part == Part::Normal && self.supports(action);
        if let Some(((action, _), calls)) = other.0.iter().find(both) {
            return Err(
                Breach::new(DISJOINT_SUPPORT, calls.place, format!("both support `{action}`")).by(action)
            );
        }
        for (key, calls) in other.0 {
            self.0.entry(key).or_insert_with(|| calls.clone()).actions.extend(calls.actions.iter().cloned());
        }
        self.breaches().into_iter().next().map_or(Ok(self), Err)
    }

    /// Definition 3: whether `self` can replace the original.
    pub fn refines(&self, original: &Signature) -> Result<(), Breach> {
        for part in Part::ALL {
            let lost =
                |((action, of), _): &(&(Action, Part), _)| *of == part && self.get(action, part).is_none();
            if let Some(((action, _), calls)) = original.0.iter().find(lost) {
                let message = format!("only the original defines {}", part.describe(action));
                return Err(Breach::new(KEEPS[part as usize], calls.place, message).by(action));
            }
        }
        for (call, (caller, part), place) in self.required() {
            let known = original.get(caller, *part).is_some_and(|calls| calls.actions.contains(call));
            if original.supports(caller) && !known {
                let message = format!("{} invokes `{call}` only in the replacement", part.describe(caller));
                return Err(Breach::new(NO_NEW_CALLS, place, message).by(call));
            }
        }
        let methods = self.supported_methods();
        let assumed: FxHashSet<&Action> = original.required().map(|(call, ..)| call).collect();
        match self.required().find(|(call, ..)| !methods.contains(&*call.method) && !assumed.contains(call)) {
            None => Ok(()),
            Some((call, _, place)) => {
                Err(Breach::new(NO_NEW_NEEDS, place, format!("only the replacement requires `{call}`"))
                    .by(call))
            }
        }
    }

    pub fn into_program(self) -> Program {
        let entries = self.0.into_iter().map(|((action, part), calls)| Entry {
            action,
            part,
            body: Body::Calls(calls.actions.into_iter().collect()),
            span: calls.place.1,
        });
        Program { is_signature: true, entries: entries.collect(), ..Program::default() }
    }
}
