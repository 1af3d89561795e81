//! BPEL0 as a language of the API.

use super::definition::{Abilities, Definition, Transitions};
use super::vocabulary::Vocabulary;
use crate::api::{Options, Relation};
use crate::bpel0::{self, syntax::Program};
use crate::model::Semantics;
use crate::text::{Diagnostic, Doc};
use std::rc::Rc;

pub struct Bpel0;

impl Definition for Bpel0 {
    type Tree = Program;

    const CLUES: &str = "skip throw inv… rec… rep… undo… wait… := {| |~| join… values…";
    const ABILITIES: Abilities = Abilities { partners: true, timed: true, ..Abilities::CALCULUS };
    const RELATIONS: &[Relation] = &[Relation::Bpel0];

    fn read(text: &str) -> (Option<Program>, Vec<Diagnostic>) {
        bpel0::read(text)
    }

    fn print(program: &Program) -> Option<Doc> {
        Some(bpel0::print(program))
    }

    fn start(program: Rc<Program>, options: &Options, _: Transitions) -> Box<dyn Semantics> {
        Box::new(bpel0::Machine::new(program, options))
    }

    fn events(program: &Program) -> Vocabulary {
        Vocabulary::open(events(program))
    }
}

/// The events that carry no value, and those that carry the least one that a partner may send.
fn events(program: &Program) -> Vec<String> {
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
