//! From a [`Program`] to a layout that reads back as the same program, here and in CAAL.

use super::syntax::{Action, Channels, Form, Name, Process, Program, SIGNS};
use crate::text::spellings::{SILENT, written};
use crate::text::{Doc, Phrase, Role, Symbol};

const RESTRICTS: Symbol = Symbol::new("\\", "\\", "\\setminus");
const OPEN_BAR: Symbol = Symbol::new("'", "'", "\\overline{");
const CLOSE_BAR: Symbol = Symbol::new("", "", "}");

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Sum,
    Parallel,
    Prefix,
    Atom,
}

pub type Layout = Phrase<Level>;

pub fn print(program: &Program) -> Doc {
    let mut lines = Vec::new();
    for set in &program.sets {
        lines.push(Doc::keyword("set") + " " + defined(&set.name) + " = " + listed(&set.members) + ";");
    }
    for definition in &program.definitions {
        lines.push(layout(&definition.body).defining(defined(&definition.name)) + ";");
    }
    let last = program.definitions.last();
    let runs_last = last.is_some_and(|last| last.call().form == program.main.form);
    if !runs_last {
        lines.push(layout(&program.main).whole());
    }
    Doc::join(lines, Doc::newline()) + Doc::newline()
}

fn layout(process: &Process) -> Layout {
    let layout = match &process.form {
        Form::Nil => nil(),
        Form::Prefix(first, then) => prefix(first, layout(then)),
        Form::Sum(summands) => sum(summands.iter().map(layout)),
        Form::Parallel(parts) => parallel(parts.iter().map(layout)),
        Form::Restriction(body, channels) => restriction(layout(body), channels),
        Form::Relabelling(body, pairs) => relabelling(layout(body), pairs),
        Form::Call(name) => call(name),
    };
    layout.role(Role::Origin(process.span))
}

pub fn nil() -> Layout {
    Layout::new(Level::Atom, "0".into())
}

pub fn call(process: &str) -> Layout {
    Layout::new(Level::Atom, defined(process))
}

pub fn prefix(first: &Action, then: Layout) -> Layout {
    Layout::new(Level::Prefix, action(first) + "." + then.operand(Level::Prefix))
}

pub fn sum(summands: impl IntoIterator<Item = Layout>) -> Layout {
    Layout::infix(Level::Sum, &Symbol::PLUS, summands)
}

pub fn parallel(parts: impl IntoIterator<Item = Layout>) -> Layout {
    Layout::infix(Level::Parallel, &Symbol::PARALLEL, parts)
}

pub fn restriction(body: Layout, channels: &Channels) -> Layout {
    let channels = match channels {
        Channels::Listed(names) => listed(names),
        Channels::Named(set) => defined(set),
    };
    Layout::new(Level::Atom, body.operand(Level::Atom) + " " + &RESTRICTS + " " + channels)
}

pub fn relabelling(body: Layout, pairs: &[(Name, Action)]) -> Layout {
    Layout::new(Level::Atom, body.operand(Level::Atom) + function(pairs))
}

/// `[b/a]`
pub fn function(pairs: &[(Name, Action)]) -> Doc {
    Doc::from("[") + Doc::commas(pairs.iter().map(|(old, new)| action(new) + "/" + name(old))) + "]"
}

/// `{a, b}`
pub fn listed(names: &[Name]) -> Doc {
    Doc::from("{") + Doc::commas(names.iter().map(|each| name(each))) + "}"
}

pub fn action(action: &Action) -> Doc {
    match action {
        Action::Silent => Doc::from(&Symbol::TAU),
        Action::Input(channel) => name(channel).role(Role::Event),
        Action::Output(channel) => Doc::from(&OPEN_BAR) + name(channel).role(Role::Event) + &CLOSE_BAR,
    }
}

fn defined(declared: &str) -> Doc {
    name(declared).role(Role::Defined)
}

fn name(name: &str) -> Doc {
    Doc::text(written(name, SIGNS, SILENT))
}
