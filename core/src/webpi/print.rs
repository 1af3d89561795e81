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
use super::syntax::{Definition, Input, Name, Process, Program};
use crate::text::{Doc, Role, Symbol, is_identifier, quoted};

pub fn print(program: &Program) -> Doc {
    let mut declarations = Vec::new();
    if !program.events.is_empty() {
        let events = program.events.iter().map(|event| name(event).role(Role::Event));
        declarations.push(Doc::keyword("event") + " " + list(events).nest(2));
    }
    for (ending, channel) in &program.endings {
        declarations.push(Doc::keyword("ending") + " " + Doc::keyword(ending.name()) + " = " + name(channel));
    }
    let header = (!declarations.is_empty()).then(|| Doc::join(declarations, Doc::newline()));
    let paragraphs = header.into_iter().chain(program.definitions.iter().map(definition));
    let comment = program.comment.as_ref().map_or(Doc::nil(), |text| Doc::comment(text) + Doc::newline());
    let blank_line = Doc::newline() + Doc::newline();
    comment + Doc::join(paragraphs.chain([term(&program.main)]), blank_line) + Doc::newline()
}

/// A process on its own.
pub fn term(process: &Process) -> Doc {
    layout(process).whole()
}

fn definition(definition: &Definition) -> Doc {
    let comment = definition.comment.as_deref().map_or(Doc::nil(), Doc::comment);
    let body = layout(&definition.body);
    let indent = if body.level == Level::Tight { Doc::nil() } else { Doc::if_broken("  ") };
    let body = (Doc::line() + indent + body.doc).nest(2).group();
    comment + (call(&definition.name, &definition.parameters) + " =" + body).role(Role::Definition)
}

/// The loosest operator at the top of a term.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    Parallel,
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
            _ => part.doc.group().nest(2),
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
        let abort = abort.map_or(Doc::nil(), |abort| name(abort).role(Role::Subscript));
        let abort = abort + deadline.map_or(Doc::nil(), time);
        let doc = Doc::from(&OPEN_TRANSACTION) + " " + inside.nest(1) + " " + &CLOSE_TRANSACTION + abort;
        Layout { doc: doc.group(), level: Level::Tight, wants_margin: true }
    }
}

pub(super) fn layout(process: &Process) -> Layout {
    match process {
        Process::Nil => Layout::tight("0".into()),
        Process::Output(channel, arguments) => Layout::tight(output(channel, arguments)),
        Process::Sum(inputs) => match inputs.as_slice() {
            [only] => Layout::tight(input(only)),
            _ => Layout::joined(inputs.iter().map(|branch| input(branch).nest(2)), &PLUS, Level::Sum),
        },
        Process::Replicated(server) => Layout::tight(Doc::from(&BANG) + input(server)),
        Process::Parallel(parts) => Layout::parallel(parts.iter().map(layout).collect()),
        Process::New(names, body) => Layout::restricted(names, layout(body)),
        Process::If { left, right, then, otherwise } => {
            conditional(left, right, layout(then), layout(otherwise))
        }
        Process::Transaction { body, handler, name, deadline } => {
            Layout::transaction(layout(body), layout(handler), name.as_ref(), *deadline)
        }
        Process::Timer { ticks, input: waiting, timeout } => {
            let inside = Doc::soft() + input(waiting) + "," + Doc::line() + layout(timeout).whole();
            Layout::tight(
                (Doc::keyword("timer") + time(*ticks) + "(" + inside.nest(2) + Doc::soft() + ")").group(),
            )
        }
        Process::Call(callee, arguments) => Layout::tight(call(callee, arguments)),
        Process::At(span, inner) => layout(inner).role(Role::Origin(*span)),
    }
}

fn time(ticks: u32) -> Doc {
    Doc::from(&OPEN_TIME) + Doc::text(ticks.to_string()) + &CLOSE_TIME
}

fn output(channel: &str, arguments: &[Name]) -> Doc {
    subject(channel).role(Role::Output) + &OPEN_MESSAGE + names(arguments) + &CLOSE_MESSAGE
}

fn input(input: &Input) -> Doc {
    let then = layout(&input.then).operand(Doc::soft(), "");
    prefix(input) + "." + then
}

/// `x(u)`, with its event if it has one.
pub(super) fn prefix(input: &Input) -> Doc {
    let event =
        input.event.as_ref().map_or(Doc::nil(), |event| Doc::from("[") + name(event).role(Role::Event) + "]");
    subject(&input.channel) + "(" + names(&input.parameters) + ")" + event
}

fn conditional(left: &str, right: &str, then: Layout, otherwise: Layout) -> Layout {
    let branch =
        |keyword, branch: Layout| Doc::line() + Doc::keyword(keyword) + branch.operand(Doc::line(), " ");
    let test = Doc::keyword("if") + " " + name(left) + " = " + name(right);
    let doc = (test + branch("then", then) + branch("else", otherwise)).group();
    Layout { doc, level: Level::Tight, wants_margin: true }
}

fn call(callee: &str, arguments: &[Name]) -> Doc {
    let callee = subject(callee).role(Role::Defined);
    if arguments.is_empty() { callee } else { callee + "(" + names(arguments) + ")" }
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
