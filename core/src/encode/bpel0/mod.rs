//! BPEL in BPEL0. Scopes, links and `undo` carry over; what BPEL does by default is spelled out, and variables
//! hold what BPEL0 has no word for. docs/bpel0.md gives the equations.

mod activities;
mod compensation;
mod links;
mod meanings;
mod repetition;
mod scopes;
mod terms;
mod unfolding;
mod wiring;

pub use meanings::meaning;

use super::equations::{Equation, Unfolding};
use super::names::{Numbering, identifier};
use super::sagas::Survey;
use super::{Encoded, Inexpressible, Note};
use crate::bpel::facts::FaultId;
use crate::bpel::syntax::{self as bpel, ActivityId, LinkId};
use crate::bpel0::print;
use crate::bpel0::syntax::{Activity, Name, Program, RESERVED};
use crate::model::{Options, Style};
use crate::text::{Doc, MAX_DEPTH};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// No activity takes more levels of BPEL0 than this.
const LEVELS_OF_ACTIVITY: usize = 25;

const CALCULUS: &str = "BPEL0";

pub fn encode(process: &bpel::Process, options: &Options) -> Encoded {
    let survey = Survey::new(process, options, CALCULUS);
    let program = Encoder::new(&survey, options, None).program();
    let encoding = survey.finish(print::print(&program))?;
    too_deep(process, &encoding.source).map_or(Ok(encoding), Err)
}

pub fn equation(
    process: &bpel::Process,
    options: &Options,
    unfolding: &Unfolding,
) -> Result<Equation, Inexpressible> {
    let survey = Survey::new(process, options, CALCULUS);
    let mut encoder = Encoder::new(&survey, options, Some(unfolding));
    let program = encoder.program();
    survey.check_room()?;
    let of_subject = |term| unfolding.equate(print::activity(term));
    let doc = if unfolding.is_whole() {
        Some(print::print(&program))
    } else {
        encoder.found.as_ref().map(of_subject)
    };
    Ok(Equation { doc, why: encoder.why(unfolding.subject) })
}

/// BPEL0 has no definitions, so its term is at least as deep as the process.
fn too_deep(process: &bpel::Process, source: &Doc) -> Option<Inexpressible> {
    let depth = |id| process.ancestors(id).count();
    let deepest = process.ids().max_by_key(|&id| depth(id))?;
    let is_refused = || crate::bpel0::read(&source.flat()).1.iter().any(|problem| problem.is_limit());
    (depth(deepest) * LEVELS_OF_ACTIVITY > MAX_DEPTH && is_refused()).then(|| {
        let message =
            format!("BPEL0 has no definitions, and this would be more than {MAX_DEPTH} levels deep.");
        Inexpressible { construct: "nesting", note: Note { span: process[deepest].span, message } }
    })
}

/// A name that several parts of the encoding must agree on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shared {
    Scope(ActivityId),
    /// The variable that says that a scope has been compensated.
    Undone(ActivityId),
    Link(LinkId),
    /// The link that says whether a source is on a dead path.
    Dead(ActivityId),
    /// The variable that says that a source has set its links.
    Set(ActivityId),
    /// Every scope that is only there to catch the failure of one message.
    Message,
}

/// What the scopes around an activity mean for it.
#[derive(Clone, Default)]
struct Context {
    /// The variables that a throw must leave its fault in. None if no handler asks.
    catchers: Vec<Name>,
    /// The same for the compensation handlers that are installed here, whoever calls them.
    undo_catchers: Vec<Name>,
    /// The scope whose closures `undo` sees.
    sees: Option<ActivityId>,
    in_compensation: bool,
    in_loop: bool,
}

struct Encoder<'a> {
    process: &'a bpel::Process,
    survey: &'a Survey<'a>,
    partner_faults: bool,
    wiring: wiring::Wiring,
    /// The repeated activities that are written out once for each round.
    copied: FxHashMap<ActivityId, u32>,
    numbering: Numbering,
    names: FxHashMap<(Shared, Vec<u32>), Name>,
    /// The constants that stand for faults.
    faults: BTreeMap<FaultId, Name>,
    /// The variable in which each scope finds its fault, if it has one.
    caught: FxHashMap<ActivityId, Name>,
    /// The copies that are being written, outermost first, each with its number.
    copies: Vec<(ActivityId, u32)>,
    context: Context,
    style: Style,
    /// Set while an equation is being written, and the term of its subject once that is found.
    unfolding: Option<&'a Unfolding<'a>>,
    found: Option<Activity>,
}

impl<'a> Encoder<'a> {
    fn new(survey: &'a Survey<'a>, options: &Options, unfolding: Option<&'a Unfolding<'a>>) -> Self {
        Encoder {
            process: survey.process,
            survey,
            partner_faults: options.partner_faults,
            wiring: wiring::Wiring::new(survey),
            copied: repetition::copied(survey),
            numbering: Numbering::default(),
            names: FxHashMap::default(),
            faults: BTreeMap::new(),
            caught: FxHashMap::default(),
            copies: Vec::new(),
            context: Context::default(),
            style: options.style(),
            unfolding,
            found: None,
        }
    }

    fn program(&mut self) -> Program {
        let main = self.activity(bpel::Process::ROOT);
        let numbered: Vec<_> = self.faults.values().cloned().zip((1..).map(terms::number)).collect();
        let numbering = (!numbered.is_empty()).then_some(Activity::Assign(numbered));
        let remarks = self.remarks();
        let comment = (!remarks.is_empty()).then(|| remarks.join("\n"));
        Program { comment, ..Program::new(terms::after(numbering, main)) }
    }

    /// A word on each turn of phrase that a newcomer would not guess.
    fn remarks(&self) -> Vec<&'static str> {
        let names_faults = !self.faults.is_empty();
        if self.style != Style::Simple {
            return Vec::from_iter(
                names_faults.then_some("A throw has no name, so a variable tells the faults apart."),
            );
        }
        let is_stoppable = |id| self.survey.facts.is_exposed(id) && self.process.event(id).is_some();
        let is_alarm = |trigger: &bpel::Trigger| matches!(trigger.on, bpel::On::Alarm { .. });
        let waits = |id: ActivityId| {
            matches!(self.process[id].kind, bpel::Kind::Wait(_))
                || self.process.triggers(id).iter().any(is_alarm)
        };
        let remarks = [
            (names_faults, "A throw has no name, so a\nvariable holds the fault."),
            (self.process.ids().any(is_stoppable), "At a skip, a fault beside\na branch can stop it."),
            (self.process.ids().any(waits), "A wait of 0 may end at\nany time."),
        ];
        remarks.into_iter().filter_map(|(applies, remark)| applies.then_some(remark)).collect()
    }

    fn fresh(&mut self, stem: &str) -> Name {
        // At the start of a program, `termination` would be read as a declaration.
        self.numbering.next(&identifier(stem), |name| RESERVED.contains(&name) || name == "termination")
    }

    /// Each copy of a round has names of its own.
    fn name(&mut self, shared: Shared) -> Name {
        let (prefix, title, owner) = match shared {
            Shared::Scope(id) => ("", self.survey.title(id), id),
            Shared::Undone(id) => ("undone_", self.survey.title(id), id),
            Shared::Link(link) => ("", &*self.process[link].name, self.process[link].flow),
            Shared::Dead(id) => ("dead_", self.survey.title(id), id),
            Shared::Set(id) => ("set_", self.survey.title(id), id),
            Shared::Message => ("", "message", bpel::Process::ROOT),
        };
        let around = self.copies.iter().filter(|(body, _)| self.survey.facts.links.contains(*body, owner));
        let key = (shared, around.map(|&(_, number)| number).collect());
        if let Some(name) = self.names.get(&key) {
            return name.clone();
        }
        let name = self.fresh(&format!("{prefix}{title}"));
        self.names.entry(key).or_insert(name).clone()
    }

    fn within<T>(&mut self, context: Context, encode: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = encode(self);
        self.context = outer;
        result
    }
}
