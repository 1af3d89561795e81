//! Terms that start with a name: prefixes, calls and `0`.

use super::Reader;
use super::names::{Brackets, distinct, list, name, spelled};
use crate::pi::syntax::{Form, Name, Process};
use crate::text::spellings::{BAR, DOT, SILENT, Spelled, ZERO};
use crate::text::{Diagnostic, Parsed, Scanner};

/// A prefix without its continuation.
enum Prefix {
    Silent,
    Output(Name, Vec<Name>),
    Input(Name, Vec<Name>),
}

/// What starts with a name.
enum Start {
    Prefix(Prefix),
    Whole(Form),
}

impl Reader {
    pub(super) fn named(&self, text: &mut Scanner) -> Parsed<Form> {
        let prefix = match self.start(text)? {
            Start::Prefix(prefix) => prefix,
            Start::Whole(form) => return Ok(form),
        };
        // A last `.0` may be left out.
        let then = Box::new(if text.eat_any(DOT) { self.tight(text)? } else { Process::from(Form::Nil) });
        Ok(match prefix {
            Prefix::Silent => Form::Silent(then),
            Prefix::Output(channel, values) => Form::Output(channel, values, then),
            Prefix::Input(channel, parameters) => Form::Input(channel, parameters, then),
        })
    }

    /// Not inlined, because its many locals would be on the stack once for each prefix of a term.
    #[inline(never)]
    fn start(&self, text: &mut Scanner) -> Parsed<Start> {
        let start = text.offset();
        if text.sees_any(&["<|", "⟨|"]) {
            return Err(text
                .expected("a process")
                .with_hint("the π-calculus has no transactions; webπ∞ has"));
        }
        if text.eat_any(ZERO) {
            return Ok(Start::Whole(Form::Nil));
        }
        let has_bar = text.eat_any(BAR);
        let subject = spelled(text, if has_bar { "the name of a channel" } else { "a process" })?;
        let found = if has_bar || subject.barred > 0 {
            Start::Prefix(self.barred(subject, start, text)?)
        } else if text.eat("!") {
            Start::Prefix(Prefix::Output(subject.name.into(), objects(text)?))
        } else if text.eat("?") {
            Start::Prefix(Prefix::Input(subject.name.into(), objects(text)?))
        } else {
            self.unbarred(subject, text)?
        };
        if let Start::Prefix(Prefix::Input(_, parameters)) = &found {
            distinct(parameters, text.since(start))?;
        }
        Ok(found)
    }

    fn barred(&self, subject: Spelled, start: usize, text: &mut Scanner) -> Parsed<Prefix> {
        let Spelled { name: channel, barred, .. } = subject;
        let has_object = !text.on_new_line() && text.sees_name(&["else"]);
        Ok(match list(text)? {
            Some((Brackets::Angle, values)) => Prefix::Output(channel.into(), values),
            Some((Brackets::Round, values)) => {
                let values = values.join(", ");
                let message =
                    "a bar with round brackets is a plain output in some books, and a bound one in others";
                let hint =
                    format!("write `{channel}<{values}>`, after `(new {values})` if the output is bound");
                return Err(Diagnostic::error("syntax", text.since(start), message).with_hint(hint));
            }
            // Milner, Parrow and Walker write x̄y.
            None if has_object => Prefix::Output(channel.into(), vec![name(text, "a name")?]),
            None if self.runs_into_object(&channel, barred) => {
                Prefix::Output(channel[..barred].into(), vec![channel[barred..].into()])
            }
            None => Prefix::Output(channel.into(), Vec::new()),
        })
    }

    /// Whether this is x̄y, and not a signal whose bar covers only its first letters.
    fn runs_into_object(&self, word: &str, barred: usize) -> bool {
        let (channel, object) = word.split_at(barred);
        let is_known = |name: &str| self.names.as_ref().is_some_and(|names| names.contains(name));
        let is_plausible = word.chars().count() == 2 || is_known(channel) || is_known(object);
        !channel.is_empty() && object.starts_with(char::is_alphabetic) && !is_known(word) && is_plausible
    }

    fn unbarred(&self, subject: Spelled, text: &mut Scanner) -> Parsed<Start> {
        let arguments = list(text)?;
        let is_prefix = text.sees_any(DOT);
        let name = Name::from(&*subject.name);
        let is_defined = self.processes.contains(&name);
        Ok(match arguments {
            None if subject.is_among(SILENT) => Start::Prefix(Prefix::Silent),
            None if !is_defined && subject.is_among(&["0", "nil"]) => Start::Whole(Form::Nil),
            // Milner writes a call as A⟨x, y⟩.
            Some((Brackets::Angle, values)) if is_defined && !is_prefix => {
                Start::Whole(Form::Call(name, values))
            }
            Some((Brackets::Angle, values)) => Start::Prefix(Prefix::Output(self.sent_on(&subject), values)),
            _ => {
                let names = arguments.map(|(_, names)| names).unwrap_or_default();
                match self.is_process(&name) && !is_prefix {
                    true => Start::Whole(Form::Call(name, names)),
                    false => Start::Prefix(Prefix::Input(name, names)),
                }
            }
        })
    }

    /// pifra's `x'<y>` is an output on `x`, unless the text has a name `x'`.
    fn sent_on(&self, subject: &Spelled) -> Name {
        let is_a_name =
            subject.is_quoted || self.names.as_ref().is_none_or(|names| names.contains(&*subject.name));
        subject.name.strip_suffix('\'').filter(|_| !is_a_name).unwrap_or(&subject.name).into()
    }
}

/// What follows `x!` or `x?`.
fn objects(text: &mut Scanner) -> Parsed<Vec<Name>> {
    if !text.on_new_line() && (text.sees_name(&["else"]) || text.sees_number()) {
        return Ok(vec![name(text, "a name")?]);
    }
    Ok(list(text)?.map(|(_, names)| names).unwrap_or_default())
}
