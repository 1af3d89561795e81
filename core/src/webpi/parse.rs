//! From text to a [`Program`].

use super::check::check;
use super::symbols::*;
use super::syntax::short::{self, Shorthand};
use super::syntax::{Definition, Input, Name, Process, Program};
use crate::model::{Arrange, Ending};
use crate::text::{Diagnostic, Parsed, Scanner, Span, Symbol};
use rustc_hash::FxHashSet;
use std::cell::Cell;

/// The program, unless the text has an error, and everything that is wrong with it.
pub fn read(text: &str) -> (Option<Program>, Vec<Diagnostic>) {
    let mut reader = Reader::default();
    if let Err(error) = Scanner::new(text).and_then(|mut scanner| reader.program(&mut scanner)) {
        return (None, vec![error]);
    }
    let Reader { program, mut diagnostics, .. } = reader;
    diagnostics.extend(check(&program));
    diagnostics.extend(super::slips::bars(&program));
    diagnostics.arrange_by(|diagnostic| diagnostic.span.start);
    (Some(program).filter(|_| !diagnostics.iter().any(Diagnostic::is_error)), diagnostics)
}

#[derive(Default)]
struct Reader {
    program: Program,
    diagnostics: Vec<Diagnostic>,
    events: FxHashSet<Name>,
    defined: FxHashSet<Name>,
    /// The abbreviations that the text has used so far.
    shorthand: Cell<Shorthand>,
}

impl Reader {
    fn program(&mut self, text: &mut Scanner) -> Parsed<()> {
        let mut main: Option<Span> = None;
        let mut last_head = None;
        while !text.at_end() {
            let start = text.offset();
            if text.eat_keyword("event") {
                let events = text.commas(|text| name(text, "the name of an event"))?;
                self.events.extend(events.iter().cloned());
                self.program.events.extend(events);
            } else if text.eat_keyword("ending") {
                self.program.endings.extend(text.commas(ending)?);
            } else if sees_definition(text) {
                last_head = Some(self.definition(text)?);
            } else {
                self.program.main = self.parallel(text)?;
                if let Some(earlier) = main.replace(text.since(start)) {
                    self.diagnostics.push(Diagnostic::never_runs(earlier));
                }
            }
            if !text.at_end() && !text.on_new_line() {
                return Err(stray(text, "`|`, `+` or the end of the line"));
            }
        }
        if main.is_none() {
            let (Some(last), Some(head)) = (self.program.definitions.last(), last_head) else {
                return Err(text.expected("a process").with_hint("try `x<> | x().done<>`"));
            };
            self.program.main = at(head, Process::Call(last.name.clone(), last.parameters.clone()));
        }
        self.program.shorthand = self.shorthand.get();
        if self.program.shorthand.events && !short::has_token(&self.program.main) {
            self.program.main = short::beside_token(std::mem::take(&mut self.program.main));
        }
        Ok(())
    }

    /// Reads `Name(x, y) = P`, and says where its head is.
    fn definition(&mut self, text: &mut Scanner) -> Parsed<Span> {
        let start = text.offset();
        let name = name(text, "the name of a definition")?;
        let parameters = if text.eat("(") { names_until_parenthesis(text)? } else { Vec::new() };
        let head = text.since(start);
        distinct(&parameters, head)?;
        if !self.defined.insert(name.clone()) {
            return Err(Diagnostic::error("duplicate", head, format!("`{name}` is defined twice")));
        }
        text.expect("=")?;
        let body = self.parallel(text)?;
        self.program.definitions.push(Definition { comment: None, name, parameters, body });
        Ok(head)
    }

    fn parallel(&self, text: &mut Scanner) -> Parsed<Process> {
        let mut parts = Vec::new();
        loop {
            match self.choice(text)? {
                Process::Parallel(inner) => parts.extend(inner),
                part => parts.push(part),
            }
            if sees(text, &CLOSE_TRANSACTION) || !(text.eat("|") || text.eat("∣")) {
                return Ok(if parts.len() == 1 { parts.remove(0) } else { Process::Parallel(parts) });
            }
        }
    }

    /// `P (+) Q`, which binds less tightly than `+`.
    fn choice(&self, text: &mut Scanner) -> Parsed<Process> {
        let start = text.offset();
        let mut branches = vec![self.sum(text)?];
        while text.eat_symbol(&EITHER) {
            branches.push(self.sum(text)?);
        }
        if branches.len() == 1 {
            return Ok(branches.remove(0));
        }
        self.shorthand.set(Shorthand { choices: true, ..self.shorthand.get() });
        Ok(at(text.since(start), short::choice(branches)))
    }

    fn sum(&self, text: &mut Scanner) -> Parsed<Process> {
        let start = text.offset();
        let first = self.tight(text)?;
        if !text.sees("+") {
            return Ok(first);
        }
        let mut inputs = summands(first, text.since(start))?;
        while text.eat("+") {
            let start = text.offset();
            inputs.extend(summands(self.tight(text)?, text.since(start))?);
        }
        Ok(at(text.since(start), Process::Sum(inputs)))
    }

    /// A term that binds tighter than `+`.
    fn tight(&self, text: &mut Scanner) -> Parsed<Process> {
        text.nested(|text| {
            let start = text.offset();
            let process = if text.eat("(") {
                if !(text.eat("new") || text.eat(NEW.math) || self.sees_bare_restriction(text)) {
                    let inner = self.parallel(text)?;
                    return if text.eat(")") { Ok(inner) } else { Err(stray(text, "`|`, `+` or `)`")) };
                }
                self.restriction(text)
            } else if text.eat("0") {
                return Ok(Process::Nil);
            } else if text.eat("!") {
                self.replication(text)
            } else if let Some(event) = event_mark(text)? {
                self.event_prefix(event, text)
            } else if text.eat("if") {
                self.conditional(text)
            } else if text.eat_symbol(&OPEN_TRANSACTION) {
                self.transaction(text)
            } else if eat_timer(text) {
                self.timer(text)
            } else {
                self.named(text)
            };
            Ok(at(text.since(start), process?))
        })
    }

    /// Whether the rest of the paper's `(x)P` comes next, and not a call in brackets.
    fn sees_bare_restriction(&self, text: &Scanner) -> bool {
        let mut ahead = text.clone();
        let Ok(names) = names_until_parenthesis(&mut ahead) else { return false };
        let is_call =
            names.iter().any(|name| self.defined.contains(name) || name.starts_with(char::is_uppercase));
        let term_follows =
            ahead.sees_name(&["then", "else"]) || ahead.sees_any(&["(", "<|", "⟨|", "!", "0", "["]);
        let starts_statement = ahead.on_new_line() && (is_call || sees_definition(&ahead));
        !names.is_empty() && term_follows && !starts_statement && !sees(&ahead, &EITHER)
    }

    fn restriction(&self, text: &mut Scanner) -> Parsed<Process> {
        let names = text.commas(|text| name(text, "a name to restrict"))?;
        close_list(text, ")", ")")?;
        Ok(Process::New(names, Box::new(self.tight(text)?)))
    }

    /// The rest of `[e].P`.
    fn event_prefix(&self, event: Name, text: &mut Scanner) -> Parsed<Process> {
        text.expect(".")
            .map_err(|error| error.with_hint(format!("write `[{event}].0` if nothing follows")))?;
        self.shorthand.set(Shorthand { events: true, ..self.shorthand.get() });
        Ok(Process::Sum(vec![short::event(event, self.tight(text)?)]))
    }

    fn replication(&self, text: &mut Scanner) -> Parsed<Process> {
        let lazy = |error: Diagnostic| error.with_hint("replication is lazy: write `!x(u).P`");
        self.one_input(text, "expected one input after `!`", lazy).map(Process::Replicated)
    }

    fn one_input(
        &self,
        text: &mut Scanner,
        message: &str,
        hint: fn(Diagnostic) -> Diagnostic,
    ) -> Parsed<Box<Input>> {
        let start = text.offset();
        match without_place(self.tight(text)?) {
            Process::Sum(mut inputs) if inputs.len() == 1 => Ok(Box::new(inputs.remove(0))),
            _ => Err(hint(Diagnostic::error("syntax", text.since(start), message))),
        }
    }

    fn conditional(&self, text: &mut Scanner) -> Parsed<Process> {
        let (left, right) = test(text)?;
        text.expect("then")?;
        let then = Box::new(self.parallel(text)?);
        text.expect("else").map_err(|error| error.with_hint("write `else 0` if there is nothing to do"))?;
        Ok(Process::If { left, right, then, otherwise: Box::new(self.tight(text)?) })
    }

    fn transaction(&self, text: &mut Scanner) -> Parsed<Process> {
        let shape = |error: Diagnostic| error.with_hint("a transaction is `<| body ; handler |>name`");
        let body = Box::new(self.parallel(text)?);
        text.expect(";").map_err(shape)?;
        let handler = Box::new(self.parallel(text)?);
        text.expect_symbol(&CLOSE_TRANSACTION).map_err(shape)?;
        let read = |text: &mut Scanner| name(text, "the name of the transaction");
        let name = match text.eat_subscript() {
            true => Some(text.braced(read)?),
            false => (!text.on_new_line() && text.sees_name(RESERVED)).then(|| read(text)).transpose()?,
        };
        let deadline = text.eat("^").then(|| text.number("a deadline, such as `3`")).transpose()?;
        Ok(Process::Transaction { body, handler, name, deadline })
    }

    fn timer(&self, text: &mut Scanner) -> Parsed<Process> {
        let shape = |error: Diagnostic| error.with_hint("a timer is `timer^3(x(u).P, Q)`");
        let start = text.offset();
        let ticks = text.number("a number of ticks").map_err(shape)?;
        if ticks == 0 {
            return Err(Diagnostic::error("syntax", text.since(start), "a timer waits for at least 1 tick"));
        }
        text.expect("(").map_err(shape)?;
        let input = self.one_input(text, "expected one input for the timer to wait on", shape)?;
        text.expect(",").map_err(shape)?;
        let timeout = Box::new(self.parallel(text)?);
        text.expect(")").map_err(shape)?;
        Ok(Process::Timer { ticks, input, timeout })
    }

    /// An output, an input or a call.
    fn named(&self, text: &mut Scanner) -> Parsed<Process> {
        let start = text.offset();
        let channel = self.subject(text)?;
        if !sees(text, &OPEN_TRANSACTION) && text.eat_symbol(&OPEN_MESSAGE) {
            return Ok(Process::Output(channel, message(text)?));
        }
        if text.on_new_line() || sees(text, &EITHER) || !text.eat("(") {
            return Ok(Process::Call(channel, Vec::new()));
        }
        let parameters = names_until_parenthesis(text)?;
        // After a call, a `[` on a new line starts the next term.
        let is_marked = text.sees("[") && !(text.on_new_line() && self.defined.contains(&channel));
        if !is_marked && !text.sees(".") {
            return Ok(Process::Call(channel, parameters));
        }
        distinct(&parameters, text.since(start))?;
        let event = event_mark(text)?;
        text.expect(".")?;
        Ok(Process::Sum(vec![Input { channel, parameters, event, then: self.tight(text)? }]))
    }

    /// `a.b<>` is more often a slip for `a().b<>` than a channel, so only an event may have dots here.
    fn subject(&self, text: &mut Scanner) -> Parsed<Name> {
        let (start, is_quoted) = (text.offset(), text.sees("\""));
        let subject = name(text, "a process")?;
        if let Some((first, _)) =
            subject.split_once('.').filter(|_| !is_quoted && !self.events.contains(&subject))
        {
            let message = format!("expected `(` or `<` after `{first}`, found `.`");
            let hint = format!("write `{first}().P` for an input, or \"{subject}\" for a channel with dots");
            return Err(Diagnostic::error("syntax", text.since(start), message).with_hint(hint));
        }
        // The papers' overline, as a combining character.
        let _ = text.eat("\u{304}") || text.eat("\u{305}");
        Ok(subject)
    }
}

fn at(span: Span, process: Process) -> Process {
    Process::At(span, Box::new(process))
}

fn without_place(process: Process) -> Process {
    match process {
        Process::At(_, inner) => *inner,
        process => process,
    }
}

fn sees(text: &Scanner, symbol: &Symbol) -> bool {
    text.sees(symbol.ascii) || text.sees(symbol.math)
}

/// `timer` is an ordinary name unless `^` follows it.
fn eat_timer(text: &mut Scanner) -> bool {
    let mut ahead = text.clone();
    let found = (ahead.eat("timer") || ahead.eat("Timer")) && ahead.eat("^");
    if found {
        *text = ahead;
    }
    found
}

fn sees_definition(text: &Scanner) -> bool {
    let mut ahead = text.clone();
    name(&mut ahead, "").is_ok()
        && (!ahead.eat("(") || names_until_parenthesis(&mut ahead).is_ok())
        && ahead.sees("=")
}

/// What comes after a whole term and cannot continue it.
fn stray(text: &Scanner, expected: &str) -> Diagnostic {
    let error = text.expected(expected);
    if text.sees(".") {
        error.with_hint("only an input has a continuation; a message does not wait, so write `x<a> | P`")
    } else if text.sees(";") {
        error.with_hint("`;` only parts a transaction's body from its handler; to run Q after P, let P signal: `P | done().Q`")
    } else {
        error
    }
}

fn name(text: &mut Scanner, what: &str) -> Parsed<Name> {
    if let Some(word) = text.word().filter(|word| !RESERVED.contains(word)) {
        let rest = text.rest();
        let length = word.len() + dotted_tail(&rest[word.len()..]);
        text.advance(length);
        return Ok(rest[..length].into());
    }
    text.name(what, RESERVED).map(Name::from)
}

fn close_list(text: &mut Scanner, ascii: &str, math: &str) -> Parsed<()> {
    if text.eat(ascii) || text.eat(math) { Ok(()) } else { Err(text.expected(&format!("`,` or `{ascii}`"))) }
}

fn names_until(text: &mut Scanner, ascii: &str, math: &str) -> Parsed<Vec<Name>> {
    if text.eat(ascii) || text.eat(math) {
        return Ok(Vec::new());
    }
    if text.sees_number() {
        return Err(text.expected("a name").with_hint("the only values are names; write `one` or \"1\""));
    }
    let names = text.commas(|text| name(text, "a name"))?;
    close_list(text, ascii, math).map(|()| names)
}

fn names_until_parenthesis(text: &mut Scanner) -> Parsed<Vec<Name>> {
    names_until(text, ")", ")")
}

fn message(text: &mut Scanner) -> Parsed<Vec<Name>> {
    names_until(text, CLOSE_MESSAGE.ascii, CLOSE_MESSAGE.math)
}

fn event_mark(text: &mut Scanner) -> Parsed<Option<Name>> {
    if !text.eat("[") {
        return Ok(None);
    }
    let event = name(text, "the name of an event")?;
    text.expect("]").map(|()| Some(event))
}

/// `x = y`, or `(x = y)` as in the paper.
fn test(text: &mut Scanner) -> Parsed<(Name, Name)> {
    let parenthesised = text.eat("(");
    let left = name(text, "a name to compare")?;
    text.expect("=")?;
    let right = name(text, "a name to compare")?;
    if parenthesised {
        text.expect(")")?;
    }
    Ok((left, right))
}

fn ending(text: &mut Scanner) -> Parsed<(Ending, Name)> {
    let declarable = [Ending::Completed, Ending::Faulted, Ending::Exited];
    let Some(ending) = declarable.into_iter().find(|ending| text.eat(ending.name())) else {
        return Err(text
            .expected("`completed`, `faulted` or `exited`")
            .with_hint("as in `ending completed = done`"));
    };
    text.expect("=")?;
    Ok((ending, name(text, "the channel that signals the ending")?))
}

fn summands(process: Process, span: Span) -> Parsed<Vec<Input>> {
    match without_place(process) {
        Process::Sum(inputs) => Ok(inputs),
        _ => Err(Diagnostic::error("syntax", span, "expected an input, because `+` chooses between inputs")
            .with_hint("for a free choice between P and Q, write `P (+) Q`")),
    }
}

fn distinct(parameters: &[Name], span: Span) -> Parsed<()> {
    let mut seen = FxHashSet::default();
    match parameters.iter().find(|&name| !seen.insert(name)) {
        Some(name) => {
            Err(Diagnostic::error("duplicate", span, format!("the parameter `{name}` is named twice")))
        }
        None => Ok(()),
    }
}
