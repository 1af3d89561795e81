//! From a [`Program`] to a layout that reads back as the same program.
//!
//! A term that does not fit its line has one component a line, each after its operator:
//!
//! ```text
//! (new a, b) (
//!   a<>
//! | <| a().b<>
//!    | b().done<>
//!    ; undo<> |>x
//! )
//! ```

use super::symbols::*;
use super::syntax::short::{self, Shorthand};
use super::syntax::{Definition, Input, Name, Process, Program};
use crate::text::{Doc, Role, Symbol, is_identifier, quoted};
use std::rc::Rc;

pub fn print(program: &Program) -> Doc {
    program.printer().program(program)
}

impl Program {
    /// Prints with the abbreviations that the program is written with.
    pub fn printer<'a>(&self) -> Printer<'a> {
        Printer { shorthand: self.shorthand, folded: &[] }
    }

    /// The program with a plain term in place of each abbreviation.
    pub fn print_expanded(&self) -> Doc {
        Printer::default().program(self)
    }
}

/// A process on its own, with no abbreviations.
pub fn term(process: &Process) -> Doc {
    Printer::default().term(process)
}

pub(super) fn layout(process: &Process) -> Layout {
    Printer::default().layout(process)
}

/// How terms are written. By default every abbreviation is expanded.
#[derive(Clone, Copy, Default)]
pub struct Printer<'a> {
    shorthand: Shorthand,
    /// Definitions that stand for the encoding of something with this label. A call is written `⟦label⟧y`.
    folded: &'a [(Name, Rc<str>)],
}

/// The loosest operator at the top of a term.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    Parallel,
    Choice,
    Sum,
    Tight,
}

/// A term whose surroundings have yet to decide on its parentheses. Its own operators start at the margin.
pub(super) struct Layout {
    doc: Doc,
    level: Level,
    /// It looks right only when its first line starts at the margin.
    wants_margin: bool,
}

impl Layout {
    fn tight(doc: Doc) -> Layout {
        Layout { doc, level: Level::Tight, wants_margin: false }
    }

    pub fn role(self, role: Role) -> Layout {
        Layout { doc: self.doc.role(role), ..self }
    }

    pub fn whole(self) -> Doc {
        self.doc.group()
    }

    /// After a prefix, from which `gap` parts it.
    fn operand(self, gap: Doc, glue: &'static str) -> Doc {
        match self.level {
            Level::Tight if self.wants_margin => (gap + self.doc).nest(2).group(),
            Level::Tight => (gap + Doc::if_broken("  ")).group() + self.doc,
            _ => (Doc::from(glue) + "(" + Doc::soft() + Doc::if_broken("  ") + self.doc + Doc::soft() + ")")
                .group(),
        }
    }

    /// In parentheses, unless it has no operator.
    fn enclosed(self) -> Doc {
        if self.level == Level::Tight { self.doc } else { self.operand(Doc::nil(), "") }
    }

    /// `[e].P`. A chain of events that does not fit has one a line.
    fn event(event: &str, then: Layout) -> Layout {
        let gap = if then.level == Level::Tight { Doc::soft() } else { Doc::nil() };
        Layout {
            doc: (mark(event) + "." + gap + then.enclosed()).group(),
            level: Level::Tight,
            wants_margin: true,
        }
    }

    /// After an operator and a space, which hang in the two columns before it.
    fn hanging(self) -> Doc {
        if self.level == Level::Tight { self.doc.nest(2) } else { self.doc.group() }
    }

    pub fn parallel(mut parts: Vec<Layout>) -> Layout {
        if parts.len() <= 1 {
            return parts.pop().unwrap_or_else(|| Layout::tight("0".into()));
        }
        let component = |part: Layout| match part.level {
            Level::Parallel => part.doc,
            Level::Choice => part.enclosed().nest(2),
            Level::Sum | Level::Tight => part.doc.group().nest(2),
        };
        Layout::joined(parts.into_iter().map(component), &PARALLEL, Level::Parallel)
    }

    fn joined(parts: impl Iterator<Item = Doc>, operator: &'static Symbol, level: Level) -> Layout {
        Layout { doc: Doc::join(parts, Doc::line() + operator + " "), level, wants_margin: false }
    }

    pub fn restricted(names: &[Name], body: Layout) -> Layout {
        if names.is_empty() {
            return body;
        }
        Layout::tight(Doc::from("(") + &NEW + self::names(names) + ")" + body.operand(Doc::line(), " "))
    }

    pub fn transaction(body: Layout, handler: Layout, abort: Option<&Name>, deadline: Option<u32>) -> Layout {
        let inside = body.hanging() + Doc::line() + &HANDLER + " " + handler.hanging();
        let abort = abort.map_or(Doc::nil(), |abort| Doc::subscript(abort, name(abort)));
        let abort = abort + deadline.map_or(Doc::nil(), time);
        let doc = Doc::from(&OPEN_TRANSACTION) + " " + inside.nest(1) + " " + &CLOSE_TRANSACTION + abort;
        Layout { doc: doc.group(), level: Level::Tight, wants_margin: true }
    }
}

impl<'a> Printer<'a> {
    pub fn folding(self, folded: &'a [(Name, Rc<str>)]) -> Self {
        Printer { folded, ..self }
    }

    pub fn program(self, program: &Program) -> Doc {
        let mut declarations = Vec::new();
        if !program.events.is_empty() {
            let events = program.events.iter().map(|event| name(event).role(Role::Event));
            declarations.push(Doc::keyword("event") + " " + list(events).nest(2));
        }
        for (ending, channel) in &program.endings {
            declarations
                .push(Doc::keyword("ending") + " " + Doc::keyword(ending.name()) + " = " + name(channel));
        }
        let header = (!declarations.is_empty()).then(|| Doc::join(declarations, Doc::newline()));
        let paragraphs = header.into_iter().chain(program.definitions.iter().map(|it| self.definition(it)));
        let comment = program.comment.as_ref().map_or(Doc::nil(), |text| Doc::comment(text) + Doc::newline());
        let blank_line = Doc::newline() + Doc::newline();
        comment + Doc::join(paragraphs.chain([self.main(&program.main)]), blank_line) + Doc::newline()
    }

    /// The term that runs, without the `world<>` that the parser would add.
    fn main(self, main: &Process) -> Doc {
        let is_implied = |rest: &&[Process]| self.shorthand.events && !rest.iter().any(short::has_token);
        match short::without_token(main).filter(is_implied) {
            Some(rest) => self.parallel(rest).whole(),
            None => self.term(main),
        }
    }

    pub fn term(self, process: &Process) -> Doc {
        self.layout(process).whole()
    }

    pub fn definition(self, definition: &Definition) -> Doc {
        let comment = definition.comment.as_deref().map_or(Doc::nil(), Doc::comment);
        let body = self.layout(&definition.body);
        let indent = if body.level == Level::Tight { Doc::nil() } else { Doc::if_broken("  ") };
        let body = (Doc::line() + indent + body.doc).nest(2).group();
        comment + (self.call(&definition.name, &definition.parameters) + " =" + body).role(Role::Definition)
    }

    pub(super) fn layout(self, process: &Process) -> Layout {
        let layout = |process: &Process| self.layout(process);
        match process {
            Process::Nil => Layout::tight("0".into()),
            Process::Output(channel, arguments) => Layout::tight(output(channel, arguments)),
            Process::Sum(inputs) => match inputs.as_slice() {
                [only] => self.input(only),
                _ => Layout::joined(inputs.iter().map(|it| self.input(it).doc.nest(2)), &PLUS, Level::Sum),
            },
            Process::Replicated(server) => Layout::tight(Doc::from(&BANG) + self.input(server).doc),
            Process::Parallel(parts) => self.parallel(parts),
            Process::New(names, body) => match self.shorthand.choices.then(|| short::as_choice(process)) {
                Some(Some(sum)) => self.choice(sum),
                _ => Layout::restricted(names, layout(body)),
            },
            Process::If { left, right, then, otherwise } => {
                conditional(left, right, layout(then), layout(otherwise))
            }
            Process::Transaction { body, handler, name, deadline } => {
                Layout::transaction(layout(body), layout(handler), name.as_ref(), *deadline)
            }
            Process::Timer { ticks, input, timeout } => {
                let inside =
                    Doc::soft() + self.input(input).doc + "," + Doc::line() + layout(timeout).whole();
                Layout::tight(
                    (Doc::keyword("timer") + time(*ticks) + "(" + inside.nest(2) + Doc::soft() + ")").group(),
                )
            }
            Process::Call(callee, arguments) => Layout::tight(self.call(callee, arguments)),
            Process::At(span, inner) => layout(inner).role(Role::Origin(*span)),
        }
    }

    fn parallel(self, parts: &[Process]) -> Layout {
        Layout::parallel(parts.iter().map(|part| self.layout(part)).collect())
    }

    /// `P (+) Q`, from the sum of `c().P` and `c().Q`.
    pub(super) fn choice(self, sum: &Process) -> Layout {
        // With this before it, ⊕ is as wide as (+), and the branches line up in both notations.
        const PADDING: Symbol = Symbol::new("", "  ", "");
        let branches = sum.inputs().iter().map(|input| self.layout(&input.then).enclosed().nest(4));
        let operator = Doc::line() + Doc::if_broken(&PADDING) + &EITHER + " ";
        Layout {
            doc: Doc::if_broken("  ") + Doc::join(branches, operator),
            level: Level::Choice,
            wants_margin: false,
        }
    }

    fn input(self, input: &Input) -> Layout {
        match short::as_event(input).filter(|_| self.shorthand.events) {
            Some((event, then)) => Layout::event(event, self.parallel(then)),
            None => Layout::tight(prefix(input) + "." + self.layout(&input.then).operand(Doc::soft(), "")),
        }
    }

    fn call(self, callee: &Name, arguments: &[Name]) -> Doc {
        if let Some((_, label)) = self.folded.iter().find(|(folded, _)| folded == callee) {
            let signal = arguments.first().map_or(Doc::nil(), |signal| name(signal).role(Role::Subscript));
            return Doc::folded(label) + signal;
        }
        let callee = subject(callee).role(Role::Defined);
        if arguments.is_empty() { callee } else { callee + "(" + names(arguments) + ")" }
    }
}

fn time(ticks: u32) -> Doc {
    Doc::from(&OPEN_TIME) + Doc::text(ticks.to_string()) + &CLOSE_TIME
}

fn output(channel: &str, arguments: &[Name]) -> Doc {
    subject(channel).role(Role::Output) + &OPEN_MESSAGE + names(arguments) + &CLOSE_MESSAGE
}

/// `x(u)`, with its event if it has one.
pub(super) fn prefix(input: &Input) -> Doc {
    subject(&input.channel)
        + "("
        + names(&input.parameters)
        + ")"
        + input.event.as_deref().map_or(Doc::nil(), mark)
}

fn mark(event: &str) -> Doc {
    Doc::from("[") + name(event).role(Role::Event) + "]"
}

fn conditional(left: &str, right: &str, then: Layout, otherwise: Layout) -> Layout {
    let branch =
        |keyword, branch: Layout| Doc::line() + Doc::keyword(keyword) + branch.operand(Doc::line(), " ");
    let test = Doc::keyword("if") + " " + name(left) + " = " + name(right);
    let doc = (test + branch("then", then) + branch("else", otherwise)).group();
    Layout { doc, level: Level::Tight, wants_margin: true }
}

/// A name at the start of a term, where dots need quotes.
fn subject(name: &str) -> Doc {
    Doc::text(quoted(name, RESERVED))
}

pub(super) fn name(name: &str) -> Doc {
    let (head, tail) = name.split_at(name.find('.').unwrap_or(name.len()));
    let plain = is_identifier(head) && !RESERVED.contains(&head) && dotted_tail(tail) == tail.len();
    if plain { Doc::text(name) } else { subject(name) }
}

pub(super) fn names(names: &[Name]) -> Doc {
    list(names.iter().map(|each| name(each))).nest(4)
}

/// With commas, and as many on each line as fit.
fn list(items: impl Iterator<Item = Doc>) -> Doc {
    Doc::join(items, Doc::from(",") + Doc::line().group())
}
