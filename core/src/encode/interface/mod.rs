//! BPEL as a protocol interface: Tables 1 to 4 and Algorithms 1 to 7 of the interface paper.
//!
//! An action has its result in its name, so an activity is translated once for each result that it can have,
//! and a run guesses the results as it goes. A wrong guess leads to `never`.

mod activities;
mod branches;
mod links;
mod names;
mod notes;
pub mod operations;
mod results;
mod scopes;
#[cfg(test)]
mod tests;

use super::{Encoded, Encoding, Inexpressible, Note};
use crate::bpel::facts::Facts;
use crate::bpel::syntax::{ActivityId, LinkId, Process};
use crate::interface::print;
use crate::interface::syntax::{Action, Body, Entry, Location, Part, Program, Term, Transition};
use crate::model::Options;
use crate::text::Span;
use branches::{Branch, Wanted};
use indexmap::IndexMap;
use names::Names;
use results::{Outcome, Results, Site};
use rustc_hash::FxHashMap;

const MAX_TRANSITIONS: usize = 500_000;

/// What a supported action stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Job {
    /// A structured activity other than a scope, or a basic one that needs no partner.
    Activity(Site, Outcome),
    /// A scope whose body has one outcome, and which ends in one of the others.
    Scope(Site, Outcome, Vec<Outcome>),
    Branch(Branch, Wanted),
    /// Makes a link true.
    Link(LinkId),
    /// Waits for the links into an activity.
    Join(ActivityId),
    /// Tells the event handlers that the process instance exists.
    Started,
}

struct Translator<'a> {
    process: &'a Process,
    facts: &'a Facts,
    results: Results<'a>,
    names: Names,
    program: Program,
    events: IndexMap<Action, String>,
    actions: FxHashMap<Job, Action>,
    /// The actions that are invoked and not yet translated.
    pending: Vec<Job>,
    /// The transitions of the entry that is being written.
    transitions: Vec<Transition>,
    written: usize,
    joins: FxHashMap<ActivityId, Location>,
}

pub fn encode(process: &Process, options: &Options) -> Encoded {
    let facts = &Facts::new(process, options);
    let mut translator = Translator {
        process,
        facts,
        results: Results::new(process, facts),
        names: Names::new(process),
        program: Program::default(),
        events: IndexMap::default(),
        actions: FxHashMap::default(),
        pending: Vec::new(),
        transitions: Vec::new(),
        written: 0,
        joins: FxHashMap::default(),
    };
    translator.provide();
    translator.pending.reverse();
    while let Some(job) = translator.pending.pop() {
        let known = translator.pending.len();
        translator.work_on(&job);
        translator.pending[known..].reverse();
        if translator.written > MAX_TRANSITIONS {
            let message =
                format!("with a copy for each result it needs more than {MAX_TRANSITIONS} transitions");
            let note = Note { span: process[Process::ROOT].span, message };
            return Err(Inexpressible { construct: "so many faults", note });
        }
    }
    let program = Program { events: Some(translator.events.into_iter().collect()), ..translator.program };
    Ok(Encoding { source: print(&program), notes: notes::notes(process, facts) })
}

impl Translator<'_> {
    /// The action for a job, which is translated later if it is new.
    fn invoke(&mut self, job: Job) -> Action {
        if let Some(action) = self.actions.get(&job) {
            return action.clone();
        }
        let method = match &job {
            Job::Activity(site, _) | Job::Scope(site, ..) => self.names.activity(site.at),
            Job::Branch(branch, _) => self.names.branch(branch.site.at, branch.instance),
            Job::Link(link) => self.names.link(*link),
            Job::Join(target) => self.names.join(*target),
            Job::Started => self.names.started(),
        };
        let result = match job {
            Job::Activity(_, outcome) | Job::Scope(_, outcome, _) => self.result_name(outcome),
            Job::Branch(_, Wanted::Only(outcome)) => self.result_name(outcome),
            Job::Branch(_, Wanted::Perhaps(outcome)) => format!("maybe_{}", self.result_name(outcome)),
            _ => self.result_name(Outcome::Ok),
        };
        let action = self.names.action(method, result);
        self.actions.insert(job.clone(), action.clone());
        self.pending.push(job);
        action
    }

    fn result_name(&self, outcome: Outcome) -> String {
        match outcome {
            Outcome::Ok => "OK".into(),
            Outcome::Exit => "EXIT".into(),
            Outcome::Fault(fault) => match self.facts.faults[fault].label() {
                taken @ ("OK" | "EXIT") => format!("fault_{taken}"),
                label => label.into(),
            },
        }
    }

    fn work_on(&mut self, job: &Job) {
        let action = &self.actions[job].clone();
        match job {
            &Job::Activity(site, outcome) => self.structured(action, site, outcome),
            Job::Scope(site, body, ends) => self.scope(action, *site, *body, ends),
            Job::Branch(branch, wanted) => self.branch(action, branch, *wanted),
            &Job::Link(link) => self.link(action, link),
            &Job::Join(target) => self.join(action, target),
            Job::Started => self.started(action),
        }
    }

    /// Adds `action ->R`, `->C` or `->F`, with the transitions that `write` makes from a new location.
    fn define(&mut self, action: &Action, part: Part, span: Span, write: impl FnOnce(&mut Self, Location)) {
        let start = self.names.location();
        write(self, start.clone());
        self.finish_entry(action, part, start, span);
    }

    fn finish_entry(&mut self, action: &Action, part: Part, start: Location, span: Span) {
        let transitions = std::mem::take(&mut self.transitions);
        let body =
            if transitions.is_empty() { Body::Location(start) } else { Body::Transitions(transitions) };
        self.program.entries.push(Entry { action: action.clone(), part, body, span });
    }

    /// δ = δ ∪ {(from, term, to)}
    fn add(&mut self, from: &Location, term: Term, to: &Location, span: Span) {
        self.written += term.calls().len().max(1);
        self.transitions.push(Transition { from: from.clone(), term, to: to.clone(), span });
    }

    /// Adds a transition to a new location, and gives that.
    fn then(&mut self, from: &Location, term: Term, span: Span) -> Location {
        let to = self.names.location();
        self.add(from, term, &to, span);
        to
    }

    /// The term of a message, which needs a partner and so is not supported.
    fn message(&mut self, method: String, outcome: Outcome, event: String) -> Term {
        let action = Action::new(method, self.result_name(outcome));
        self.events.insert(action.clone(), event);
        Term::Call(action)
    }
}
