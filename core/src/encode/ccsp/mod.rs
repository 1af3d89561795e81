//! BPEL in cCSP. A scope with a compensation handler is a pair, and a scope that compensates is a block.
//! docs/ccsp.md gives the equations.

mod activities;
mod idioms;
mod links;
mod scopes;
mod terms;
mod unfolding;

use super::equations::{Equation, Unfolding};
use super::names::{Numbering, capitalised};
use super::sagas::Survey;
use super::{Encoded, Inexpressible};
use crate::bpel::syntax::{self as bpel, ActivityId, LinkId};
use crate::ccsp::syntax::{Definition, Name, Program, RESERVED};
use crate::model::{Options, Style};
use crate::text::Span;
use idioms::Idiom;
use rustc_hash::FxHashMap;
use terms::Term;

const CALCULUS: &str = "cCSP";

pub fn encode(process: &bpel::Process, options: &Options) -> Encoded {
    let survey = Survey::new(process, options, CALCULUS);
    let encoder = Encoder::run(&survey, options, None);
    // The process is defined last, so it is what runs.
    let program = Program { definitions: encoder.definitions, ..Program::default() };
    survey.finish(crate::ccsp::print(&program))
}

pub fn equation(
    process: &bpel::Process,
    options: &Options,
    unfolding: &Unfolding,
) -> Result<Equation, Inexpressible> {
    let survey = Survey::new(process, options, CALCULUS);
    let encoder = Encoder::run(&survey, options, Some(unfolding));
    let equation = Equation { why: encoder.why(unfolding.subject), doc: encoder.show(unfolding) };
    survey.check_room().map(|()| equation)
}

struct Encoder<'a> {
    process: &'a bpel::Process,
    survey: &'a Survey<'a>,
    crossings: links::Crossings,
    /// The links whose status is the same in every run.
    statuses: FxHashMap<LinkId, bool>,
    names: Numbering,
    definitions: Vec<Definition>,
    helpers: FxHashMap<&'static str, Term>,
    /// For each scope so far, the call of its definition, and its compensation.
    scopes: FxHashMap<ActivityId, Term>,
    undos: FxHashMap<ActivityId, Term>,
    /// Whether a block around the current activity gathers compensations, to run them on a throw.
    kept: bool,
    /// In the simple style, the idioms that have yet to be explained where they first stand.
    unexplained: Vec<Idiom>,
    /// Set while an equation is being written.
    unfolding: Option<&'a Unfolding<'a>>,
    found: unfolding::Found,
}

impl<'a> Encoder<'a> {
    fn run(survey: &'a Survey<'a>, options: &Options, unfolding: Option<&'a Unfolding<'a>>) -> Self {
        let mut encoder = Encoder {
            process: survey.process,
            survey,
            crossings: links::crossings(survey),
            statuses: FxHashMap::default(),
            names: Numbering::default(),
            definitions: Vec::new(),
            helpers: FxHashMap::default(),
            scopes: FxHashMap::default(),
            undos: FxHashMap::default(),
            kept: false,
            unexplained: if options.style() == Style::Simple { Idiom::ALL.into() } else { Vec::new() },
            unfolding,
            found: unfolding::Found::default(),
        };
        encoder.activity(bpel::Process::ROOT);
        encoder
    }

    fn name(&mut self, title: &str) -> Name {
        self.names.next(&capitalised(title), |name| RESERVED.contains(&name))
    }

    /// Adds a definition, and gives a call of it.
    fn add(&mut self, name: Name, comment: Option<&str>, mut body: Term) -> Term {
        let call = body.called(&name);
        let idioms = self.unexplained.extract_if(.., |idiom| idiom.is_in(&mut body.process));
        let remarks: Vec<&str> = comment.into_iter().chain(idioms.map(|idiom| idiom.explanation())).collect();
        let comment = (!remarks.is_empty()).then(|| remarks.join("\n"));
        let (span, parameters) = (Span::default(), Vec::new());
        self.definitions.push(Definition { comment, span, name, parameters, body: body.process });
        call
    }

    fn define(&mut self, title: &str, body: Term) -> Term {
        let name = self.name(title);
        self.add(name, None, body)
    }

    /// Shows a part of the process as a definition that nothing calls.
    fn set_aside(&mut self, title: &str, why: &str, body: Term) {
        let name = self.name(title);
        self.add(name, Some(why), body);
    }

    fn helper(&mut self, title: &'static str, comment: &str, body: Term) -> Term {
        if !self.helpers.contains_key(title) {
            let name = self.name(title);
            let call = self.add(name, Some(comment), body);
            self.helpers.insert(title, call);
        }
        self.helpers[title].clone()
    }

    fn stop(&mut self) -> Term {
        self.helper("Stop", "A choice of nothing: it goes no further.", terms::stop())
    }

    fn keeping<T>(&mut self, kept: bool, encode: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.kept, kept);
        let result = encode(self);
        self.kept = outer;
        result
    }
}
