//! BPEL in cCSP. A scope with a compensation handler is a pair, and a scope that compensates is a block.
//! docs/ccsp.md gives the equations.

mod activities;
mod links;
mod scopes;
mod terms;

use super::Encoded;
use super::names::{Numbering, capitalised};
use super::sagas::Survey;
use crate::bpel::syntax::{self as bpel, ActivityId, LinkId};
use crate::ccsp::syntax::{Definition, Name, Program, RESERVED};
use crate::model::Options;
use crate::text::Span;
use rustc_hash::FxHashMap;
use terms::Term;

pub fn encode(process: &bpel::Process, options: &Options) -> Encoded {
    let survey = Survey::new(process, options, "cCSP");
    let mut encoder = Encoder {
        process,
        survey: &survey,
        crossings: links::crossings(&survey),
        statuses: FxHashMap::default(),
        names: Numbering::default(),
        definitions: Vec::new(),
        helpers: FxHashMap::default(),
        scopes: FxHashMap::default(),
        undos: FxHashMap::default(),
        kept: false,
    };
    // The process is defined last, so it is what runs.
    encoder.activity(bpel::Process::ROOT);
    let program = Program { definitions: encoder.definitions, ..Program::default() };
    survey.finish(crate::ccsp::print(&program))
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
}

impl Encoder<'_> {
    fn name(&mut self, title: &str) -> Name {
        self.names.next(&capitalised(title), |name| RESERVED.contains(&name))
    }

    /// Adds a definition, and gives a call of it.
    fn add(&mut self, name: Name, comment: Option<&str>, body: Term) -> Term {
        let (call, comment) = (body.called(&name), comment.map(str::to_owned));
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
