//! From a [`Program`] to a layout that reads back as the same program.

use super::syntax::{Form, Name, Process, Program, Test};
use crate::text::spellings::written;
use crate::text::{Doc, Phrase, Role, Span, Symbol};

const RESERVED: &[&str] = &["new", "if", "then", "else", "agent", "tau", "τ", "nil"];

const NEW: Symbol = Symbol::new("new ", "ν", "\\nu");
const BANG: Symbol = Symbol::new("!", "!", "{!}");
const DIFFERS: Symbol = Symbol::new("!=", "≠", "\\neq");
/// Without it, the prime of `x'<y>` would be read as pifra's bar.
const BAR: Symbol = Symbol::new("'", "'", "");

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Parallel,
    Sum,
    Tight,
}

pub fn print(program: &Program) -> Doc {
    let definitions =
        program.definitions.iter().map(|it| layout(&it.body).defining(call(&it.name, &it.parameters)));
    Doc::join(definitions.chain([term(&program.main)]), Doc::newline() + Doc::newline()) + Doc::newline()
}

/// A process on its own.
pub fn term(process: &Process) -> Doc {
    layout(process).whole()
}

fn layout(process: &Process) -> Phrase<Level> {
    let phrase = match &process.form {
        Form::Sum(summands) => Phrase::infix(Level::Sum, &Symbol::PLUS, summands.iter().map(layout)),
        Form::Parallel(parts) => Phrase::infix(Level::Parallel, &Symbol::PARALLEL, parts.iter().map(layout)),
        Form::Redex(inner) => layout(inner).role(Role::Redex),
        Form::If(test, branches) => Phrase::new(Level::Tight, conditional(test, branches)),
        form => {
            let rest = process.children().iter().map(|inner| layout(inner).operand(Level::Tight));
            Phrase::new(Level::Tight, front(form) + Doc::concat(rest))
        }
    };
    if process.span == Span::default() { phrase } else { phrase.role(Role::Origin(process.span)) }
}

/// What comes before the one term inside, if there is one.
fn front(form: &Form) -> Doc {
    let dot = || Doc::from(".") + (Doc::soft() + Doc::if_broken("  ")).group();
    match form {
        Form::Output(channel, values, _) => output(channel, values) + dot(),
        Form::Input(channel, parameters, _) => input(channel, parameters) + dot(),
        Form::Silent(_) => Doc::from(&Symbol::TAU) + dot(),
        Form::New(names, _) => restriction(names),
        Form::Match(test, _) => Doc::from("[") + self::test(test, "") + "]",
        Form::Replicated(_) => Doc::from(&BANG),
        Form::Call(callee, arguments) => call(callee, arguments),
        Form::Nil | Form::Sum(_) | Form::Parallel(_) | Form::If(..) | Form::Redex(_) => "0".into(),
    }
}

pub fn output(channel: &str, values: &[Name]) -> Doc {
    let bar = if channel.ends_with('\'') { Doc::from(&BAR) } else { Doc::nil() };
    bar + name(channel).role(Role::Output) + &Symbol::OPEN_ANGLE + names(values) + &Symbol::CLOSE_ANGLE
}

pub fn input(channel: &str, parameters: &[Name]) -> Doc {
    name(channel) + "(" + names(parameters) + ")"
}

/// `(new x, y) `
pub fn restriction(private: &[Name]) -> Doc {
    Doc::from("(") + &NEW + names(private) + ") "
}

fn test(Test { names: [left, right], equal }: &Test, gap: &'static str) -> Doc {
    let sign = if *equal { Doc::from("=") } else { Doc::from(&DIFFERS) };
    name(left) + gap + sign + gap + name(right)
}

fn conditional(condition: &Test, [then, otherwise]: &[Process; 2]) -> Doc {
    let branch =
        |keyword, branch| Doc::line() + Doc::keyword(keyword) + " " + layout(branch).operand(Level::Tight);
    let branches = branch("then", then) + branch("else", otherwise);
    (Doc::keyword("if") + " " + test(condition, " ") + branches.nest(2)).group()
}

fn call(callee: &str, arguments: &[Name]) -> Doc {
    let callee = name(callee).role(Role::Defined);
    if arguments.is_empty() { callee } else { callee + "(" + names(arguments) + ")" }
}

pub fn name(name: &str) -> Doc {
    let is_numeral =
        name.starts_with(|c: char| c.is_ascii_digit()) && name.chars().all(|c| c.is_ascii_alphanumeric());
    Doc::text(if is_numeral { name.to_owned() } else { written(name, "", RESERVED) })
}

pub fn names(names: &[Name]) -> Doc {
    Doc::commas(names.iter().map(|each| name(each)))
}
