//! BPEL in webπ∞, repaired so that it runs. It keeps the two ideas of Lucchi and Mazzara: every activity
//! signals its end on a name, and only a transaction can interrupt. docs/encodings.md gives the equations.

mod activities;
mod compensation;
mod definitions;
mod library;
mod links;
mod needs;
pub mod printed;
mod regions;
mod repetition;
mod scopes;
mod terms;
#[cfg(test)]
mod tests;

use super::{Encoded, Encoding, Note};
use crate::bpel::facts::{Facts, FaultId};
use crate::bpel::syntax::{self as bpel, ActivityId, Kind, LinkId};
use crate::model::{Arrange, Ending, Options};
use crate::webpi::syntax::{Name, Process, Program};
use definitions::{Definitions, Reserved};
use library::Helper;
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::rc::Rc;
use terms::{after, new, send, signal};

pub fn encode(process: &bpel::Process, options: &Options) -> Encoded {
    if options.printed {
        return printed::encode(process);
    }
    let facts = Facts::new(process, options);
    let program = Encoder::new(process, &facts).program();
    Ok(Encoding { source: crate::webpi::print(&program), notes: notes(process, &facts) })
}

fn notes(process: &bpel::Process, facts: &Facts) -> Vec<Note> {
    let note = |id: ActivityId, message: String| Note { span: process[id].span, message };
    let bounded = facts.bounded(process).into_iter().map(|id| {
        let what = if process.scope(id).is_some() { "Each event handler fires" } else { "This runs" };
        note(
            id,
            format!(
                "{what} at most {} times, once for each `round` token. Add tokens to go further.",
                facts.bound
            ),
        )
    });
    let opaque = process.ids().filter(|&id| matches!(process[id].kind, Kind::Opaque));
    let opaque = opaque.map(|id| note(id, format!("`{}` is one silent step.", process[id].element)));
    let mut notes: Vec<Note> = bounded.chain(opaque).collect();
    notes.arrange_by(|note| note.span);
    notes
}

/// Where a fault goes: its name is sent on `fault`, and `abort` names the transaction that it ends.
#[derive(Clone)]
struct Catcher {
    abort: Option<Name>,
    fault: Name,
    /// Whether anything throws to it. If nothing does, there is no need to listen.
    used: Rc<Cell<bool>>,
}

impl Catcher {
    fn new(abort: Option<&Name>, fault: &Name) -> Catcher {
        Catcher { abort: abort.cloned(), fault: fault.clone(), used: Rc::default() }
    }

    /// ⟦throw f⟧ = abort⟨⟩ | fault⟨f⟩
    fn throw(&self, fault: &Name) -> Process {
        self.used.set(true);
        self.abort.as_ref().map(signal).unwrap_or_default() | send(&self.fault, [fault])
    }
}

/// A name that several parts of the encoding must agree on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shared {
    Fault(FaultId),
    /// Carries `yes` or `no` to the link's target.
    Link(LinkId),
    /// Taken by whoever sets the links of this source first: the source, or dead-path elimination.
    Unset(ActivityId),
    /// Says that the links of this source are set.
    Known(ActivityId),
    /// Holds the compensation handler of a scope.
    Cell(ActivityId),
    /// Holds the compensation of the rounds so far of a repeated activity: all of it, or that of one scope.
    Rounds(ActivityId, Option<ActivityId>),
    /// Says what no `compensate` in the handlers of this scope has claimed yet.
    Claims(ActivityId),
    /// Says whether this scope was left for `compensate`, and not claimed by a `compensateScope`.
    Unclaimed(ActivityId),
    /// The fault that this fault handler was given.
    Caught(ActivityId),
    /// Held by the isolated scope that is running.
    Lock,
    /// Says that a start activity has run.
    Created,
}

struct Encoder<'a> {
    process: &'a bpel::Process,
    facts: &'a Facts,
    needs: needs::Needs,
    wiring: links::Wiring,
    definitions: Definitions,
    helpers: FxHashMap<Helper, Reserved>,
    shared: FxHashMap<Shared, Name>,
    /// The partners' token. Every event takes it and puts it back, and `exit` keeps it.
    world: Name,
    yes: Name,
    no: Name,
    nobody: Name,
    exited: Name,
    catcher: Catcher,
    /// The slots of what the transaction around the current activity must stop when it is aborted.
    slots: Vec<Name>,
    /// The compensation that each repeated activity adds to in every round.
    rounds: FxHashMap<ActivityId, Vec<compensation::View>>,
    /// How many activities deep the current definition is.
    depth: usize,
}

impl<'a> Encoder<'a> {
    fn new(process: &'a bpel::Process, facts: &'a Facts) -> Self {
        let mut definitions = Definitions::default();
        let [world, yes, no, nobody, exited, faulted, uncaught] =
            ["world", "yes", "no", "nobody", "exited", "faulted", "uncaught"]
                .map(|name| definitions.constant(name));
        Encoder {
            process,
            facts,
            needs: needs::Needs::new(process, facts),
            wiring: links::Wiring::new(process, facts),
            definitions,
            helpers: FxHashMap::default(),
            shared: FxHashMap::default(),
            world,
            yes,
            no,
            nobody,
            exited,
            catcher: Catcher::new(Some(&faulted), &uncaught),
            slots: Vec::new(),
            rounds: FxHashMap::default(),
            depth: 0,
        }
    }

    fn program(mut self) -> Program {
        let completed = self.definitions.constant("completed");
        let mut endings = vec![(Ending::Completed, completed.clone())];
        let may_fault = !self.facts.faults.leaving(bpel::Process::ROOT).is_empty();
        endings.extend(
            self.catcher.abort.clone().filter(|_| may_fault).map(|faulted| (Ending::Faulted, faulted)),
        );
        let mut main = if self.needs.exits {
            // The endings race with `exit` for the token, so a run has only one.
            let [done, failed] = self.fresh(["done", "failed"]);
            self.catcher.abort = Some(failed.clone());
            let ends = [&done, &failed].into_iter().zip(&endings);
            let ends = terms::parallel(
                ends.map(|(end, (_, ending))| after(end, after(&self.world, signal(ending)))),
            );
            endings.push((Ending::Exited, self.exited.clone()));
            new([&done, &failed], self.activity(bpel::Process::ROOT, &done) | ends)
        } else {
            self.activity(bpel::Process::ROOT, &completed)
        };
        main = signal(&self.world) | main;
        if let Some(lock) = self.shared.get(&Shared::Lock) {
            main = new([lock], signal(lock) | main);
        }
        main = new(self.shared.get(&Shared::Created), main);
        let definitions = self.definitions.finish(&mut main, self.helpers.into_values());
        Program { endings, definitions, main, ..Program::default() }
    }

    fn fresh<const N: usize>(&mut self, stems: [&str; N]) -> [Name; N] {
        stems.map(|stem| self.definitions.fresh(stem))
    }

    fn name(&mut self, shared: Shared) -> Name {
        if let Some(name) = self.shared.get(&shared) {
            return name.clone();
        }
        let titled = |prefix: &str, id| format!("{prefix}_{}", self.title(id));
        let stem = match shared {
            Shared::Fault(fault) => self.facts.faults[fault].label().to_owned(),
            Shared::Link(link) => self.process[link].name.clone(),
            Shared::Unset(id) => titled("unset", id),
            Shared::Known(id) => titled("known", id),
            Shared::Cell(id) => titled("cell", id),
            Shared::Rounds(id, _) => titled("rounds", id),
            Shared::Unclaimed(id) => titled("unclaimed", id),
            Shared::Claims(_) => "claims".into(),
            Shared::Caught(_) => "f".into(),
            Shared::Lock => "lock".into(),
            Shared::Created => "created".into(),
        };
        let is_constant = matches!(shared, Shared::Fault(_));
        let name = if is_constant { self.definitions.constant(&stem) } else { self.definitions.fresh(&stem) };
        self.shared.entry(shared).or_insert(name).clone()
    }

    fn title(&self, id: ActivityId) -> &'a str {
        self.process.title(id).unwrap_or(&self.process[id].element)
    }
}
