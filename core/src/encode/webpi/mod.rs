//! BPEL in webπ∞, repaired so that it runs. It keeps the two ideas of Lucchi and Mazzara: every activity
//! signals its end on a name, and only a transaction can interrupt. docs/encodings.md gives the equations.

mod activities;
mod compensation;
mod definitions;
mod direct;
mod library;
mod links;
mod meanings;
mod needs;
mod paper;
mod printed;
mod regions;
mod repetition;
mod scopes;
mod simplify;
mod terms;
#[cfg(test)]
mod tests;
mod twice;
mod unfolding;
mod why;

pub use meanings::Meanings;
pub use paper::paper_equation;

use super::equations::{Equation, Unfolding};
use super::sagas::Survey;
use super::{Encoded, Encoding, Inexpressible, Note};
use crate::bpel::facts::{Facts, FaultId};
use crate::bpel::syntax::{self as bpel, ActivityId, Kind, LinkId};
use crate::model::{Arrange, Ending, Options, Style};
use crate::webpi::syntax::short::{self, Shorthand};
use crate::webpi::syntax::{Input, Name, Process, Program, preorder};
use definitions::{Definitions, Reserved};
use direct::Direct;
use library::Helper;
use rustc_hash::FxHashMap;
use simplify::Hints;
use std::cell::Cell;
use std::rc::Rc;
use terms::{after, new, send, signal};
use unfolding::Brackets;

const CALCULUS: &str = "webπ∞";
/// Said where `world` is written out, in a term whose `world<>` is not.
const TOKEN: &str = "Each event takes world<>\nand puts it back. Only an\nexit keeps it.";

pub fn encode(process: &bpel::Process, options: &Options) -> Encoded {
    let (program, notes) = program(process, options)?;
    Ok(Encoding { source: crate::webpi::print(&program), notes })
}

/// The encoding as a tree, with its notes.
pub fn program(process: &bpel::Process, options: &Options) -> Result<(Program, Vec<Note>), Inexpressible> {
    if options.style() == Style::Printed {
        return printed::program(process);
    }
    let survey = Survey::new(process, options, CALCULUS);
    let mut encoder = Encoder::new(&survey, options.style(), None);
    let main = encoder.main();
    Ok((encoder.finish(main), notes(process, &survey.facts)))
}

/// What the steps of the encoding mean. The printed encoding has no meanings, as it does not follow the process.
pub fn meanings(process: &bpel::Process, options: &Options) -> Meanings {
    if options.style() == Style::Printed {
        return Meanings::default();
    }
    let survey = Survey::new(process, options, CALCULUS);
    let mut encoder = Encoder::new(&survey, options.style(), None);
    let main = encoder.main();
    encoder.meanings(&main)
}

pub fn equation(
    process: &bpel::Process,
    options: &Options,
    unfolding: &Unfolding,
) -> Result<Equation, Inexpressible> {
    if options.style() == Style::Printed {
        return printed::equation(process, unfolding);
    }
    let survey = Survey::new(process, options, CALCULUS);
    let mut encoder = Encoder::new(&survey, options.style(), Some(unfolding));
    let main = encoder.main();
    let why = encoder.why(unfolding.subject);
    let brackets = std::mem::take(&mut encoder.brackets);
    Ok(Equation { doc: brackets.show(encoder.finish(main), unfolding), why })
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
    /// The flag of a scope that has no cell: it has not completed, or it has.
    NotYet(ActivityId),
    Did(ActivityId),
    /// Holds the compensation of the rounds so far of a repeated activity: all of it, or that of one scope.
    Rounds(ActivityId, Option<ActivityId>),
    /// Says what no `compensate` in the handlers of this scope has claimed yet.
    Claims(ActivityId),
    /// Says whether this scope was left for `compensate`, and not claimed by a `compensateScope`.
    Unclaimed(ActivityId),
    /// Says which handlers of this scope's children have been called, where a second call is a fault.
    Called(ActivityId),
    /// There while this isolated scope is not running, so that the links out of it show.
    Idle(ActivityId),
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
    style: Style,
    needs: needs::Needs,
    direct: Direct,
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
    endings: Vec<(Ending, Name)>,
    catcher: Catcher,
    /// The slots of what the transaction around the current activity must stop when it is aborted.
    slots: Vec<Name>,
    /// The compensation that each repeated activity adds to in every round.
    rounds: FxHashMap<ActivityId, Vec<compensation::View>>,
    /// How many activities deep the current definition is.
    depth: usize,
    hints: Hints,
    /// By the private name of a silent choice, what its branches mean.
    choices: FxHashMap<Name, Vec<String>>,
    /// Set while an equation is being written.
    unfolding: Option<&'a Unfolding<'a>>,
    brackets: Brackets,
}

impl<'a> Encoder<'a> {
    fn new(survey: &'a Survey, style: Style, unfolding: Option<&'a Unfolding<'a>>) -> Self {
        let (process, facts) = (survey.process, &survey.facts);
        let is_simple = style == Style::Simple;
        let mut definitions = Definitions::default();
        let [world, yes, no, nobody, exited, faulted] =
            [short::WORLD, "yes", "no", "nobody", "exited", "faulted"].map(|name| definitions.constant(name));
        // Nobody reads the name of a fault that leaves the process. As a private name it can be left out.
        let uncaught =
            if is_simple { definitions.fresh("uncaught") } else { definitions.constant("uncaught") };
        let needs = needs::Needs::new(process, facts, style);
        Encoder {
            process,
            facts,
            style,
            direct: if is_simple { Direct::new(survey, &needs) } else { Direct::default() },
            needs,
            wiring: links::Wiring::new(process, facts),
            definitions,
            helpers: FxHashMap::default(),
            shared: FxHashMap::default(),
            world,
            yes,
            no,
            nobody,
            exited,
            endings: Vec::new(),
            catcher: Catcher::new(Some(&faulted), &uncaught),
            slots: Vec::new(),
            rounds: FxHashMap::default(),
            depth: 0,
            hints: Hints { uncaught: Some(faulted), ..Hints::default() },
            choices: FxHashMap::default(),
            unfolding,
            brackets: Brackets::default(),
        }
    }

    fn is_simple(&self) -> bool {
        self.style == Style::Simple
    }

    /// The term that runs. It and the definitions are complete, but for the spelling of their names.
    fn main(&mut self) -> Process {
        let mut main = self.with_endings();
        if !self.is_simple() {
            main = signal(&self.world) | main;
        }
        if let Some(lock) = self.shared.get(&Shared::Lock) {
            main = new([lock], signal(lock) | main);
        }
        main = new(self.shared.get(&Shared::Created), main);
        let library = self.helpers.values().map(|&helper| self.definitions.name(helper)).collect();
        if self.is_simple() {
            main = self.simplified(main);
        }
        self.definitions.put_last(&library);
        main
    }

    /// The process, and the messages that say how it ends.
    fn with_endings(&mut self) -> Process {
        let completed = self.definitions.constant("completed");
        let may_fault = !self.facts.faults.leaving(bpel::Process::ROOT).is_empty();
        let mut endings = vec![(Ending::Completed, completed.clone())];
        endings.extend(
            self.catcher.abort.clone().filter(|_| may_fault).map(|faulted| (Ending::Faulted, faulted)),
        );
        let term = if self.needs.exits && !self.is_simple() {
            // The endings race with `exit` for the token, so a run has only one.
            let [done, failed] = self.fresh(["done", "failed"]);
            self.catcher.abort = Some(failed.clone());
            let ends = [&done, &failed].into_iter().zip(&endings);
            let ends = terms::parallel(
                ends.map(|(end, (_, ending))| after(end, after(&self.world, signal(ending)))),
            );
            new([&done, &failed], self.activity(bpel::Process::ROOT, &done) | ends)
        } else {
            self.activity(bpel::Process::ROOT, &completed)
        };
        endings.extend(self.needs.exits.then(|| (Ending::Exited, self.exited.clone())));
        self.endings = endings;
        term
    }

    fn simplified(&mut self, main: Process) -> Process {
        let mut main = new([&self.catcher.fault], main);
        self.hints.lasting.extend(self.shared.values().cloned());
        self.hints.kept.extend(self.brackets.names());
        simplify::simplify(&mut main, &mut self.definitions, &self.hints);
        if self.inputs(&main).any(|input| input.channel == self.world) {
            signal(&self.world) | main
        } else {
            main
        }
    }

    fn inputs<'t>(&'t self, main: &'t Process) -> impl Iterator<Item = &'t Input> {
        let terms = preorder(self.definitions.list.iter().map(|it| &it.body).chain([main]));
        terms.into_iter().flat_map(|(term, _)| term.inputs())
    }

    fn finish(self, mut main: Process) -> Program {
        let events = self.is_simple() && self.inputs(&main).any(|input| short::as_event(input).is_some());
        let shorthand = Shorthand { events, choices: self.is_simple() };
        let names_token = |input: &Input| input.channel == self.world && input.event.is_none();
        let comment = (events && self.inputs(&main).any(names_token)).then(|| TOKEN.into());
        let definitions = self.definitions.finish(&mut main);
        Program { comment, endings: self.endings, definitions, main, shorthand, ..Program::default() }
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
            Shared::NotYet(id) => titled("no", id),
            Shared::Did(id) => titled("did", id),
            Shared::Rounds(id, _) => titled("rounds", id),
            Shared::Unclaimed(id) => titled("unclaimed", id),
            Shared::Idle(id) => titled("idle", id),
            Shared::Called(_) => "called".into(),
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
