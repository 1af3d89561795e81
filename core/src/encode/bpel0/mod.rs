//! BPEL in BPEL0. Scopes, links and `undo` carry over; what BPEL does by default is spelled out, and variables
//! hold what BPEL0 has no word for. docs/bpel0.md gives the equations.

mod activities;
mod compensation;
mod links;
mod repetition;
mod scopes;
mod terms;
mod wiring;

use super::names::{Numbering, identifier};
use super::sagas::Survey;
use super::{Encoded, Inexpressible, Note};
use crate::bpel::facts::FaultId;
use crate::bpel::syntax::{self as bpel, ActivityId, LinkId};
use crate::bpel0::syntax::{Activity, Name, Program, RESERVED};
use crate::model::Options;
use crate::text::{Doc, MAX_DEPTH};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// No activity takes more levels of BPEL0 than this.
const LEVELS_OF_ACTIVITY: usize = 25;

pub fn encode(process: &bpel::Process, options: &Options) -> Encoded {
    let survey = Survey::new(process, options, "BPEL0");
    let mut encoder = Encoder {
        process,
        survey: &survey,
        partner_faults: options.partner_faults,
        wiring: wiring::Wiring::new(&survey),
        copied: repetition::copied(&survey),
        numbering: Numbering::default(),
        names: FxHashMap::default(),
        faults: BTreeMap::new(),
        caught: FxHashMap::default(),
        copies: Vec::new(),
        context: Context::default(),
    };
    let main = encoder.activity(bpel::Process::ROOT);
    let numbered = encoder.faults.into_values().zip((1..).map(terms::number));
    let numbered = Some(Vec::from_iter(numbered)).filter(|faults| !faults.is_empty());
    let comment =
        numbered.as_ref().map(|_| "A throw has no name, so a variable tells the faults apart.".into());
    let program = Program { comment, ..Program::new(terms::after(numbered.map(Activity::Assign), main)) };
    let encoding = survey.finish(crate::bpel0::print(&program))?;
    too_deep(process, &encoding.source).map_or(Ok(encoding), Err)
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
}

impl Encoder<'_> {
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
