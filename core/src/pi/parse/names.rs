//! Names, and lists of them.

use crate::pi::syntax::Name;
use crate::text::spellings::Spelled;
use crate::text::{Diagnostic, Parsed, Scanner, Span};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Brackets {
    Round,
    Angle,
}

const OPEN_ANGLE: &[&str] = &["<", "⟨", "〈", "‹"];
const CLOSE_ANGLE: &[&str] = &[">", "⟩", "〉", "›"];

/// A name that may have a bar. As in pifra, it may start with a digit.
pub fn spelled(text: &mut Scanner, what: &str) -> Parsed<Spelled> {
    if !text.sees_number() {
        return text.spelled(what, "");
    }
    let rest = text.rest();
    let length = rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len());
    let is_primed = rest[length..].starts_with('\'');
    let name = &rest[..length + usize::from(is_primed)];
    text.advance(name.len());
    Ok(Spelled { name: name.into(), barred: 0, is_quoted: false })
}

/// A name in any place but the subject of a prefix.
pub fn name(text: &mut Scanner, what: &str) -> Parsed<Name> {
    let start = text.offset();
    let spelled = spelled(text, what)?;
    if spelled.barred > 0 {
        let error = Diagnostic::error(
            "syntax",
            text.since(start),
            "a bar marks the channel of an output, and this is none",
        );
        return Err(error.with_hint(format!("write `{}`", spelled.name)));
    }
    Ok(spelled.name.into())
}

/// `(a, b)` or `<a, b>`, if one follows on this line.
pub fn list(text: &mut Scanner) -> Parsed<Option<(Brackets, Vec<Name>)>> {
    let (brackets, closing) = if !text.sees("<|") && !text.sees("⟨|") && text.eat_any(OPEN_ANGLE) {
        (Brackets::Angle, CLOSE_ANGLE)
    } else if !text.on_new_line() && text.eat("(") {
        (Brackets::Round, &[")"][..])
    } else {
        return Ok(None);
    };
    let names = if text.sees_any(closing) { Vec::new() } else { text.commas(|text| name(text, "a name"))? };
    if text.eat_any(closing) {
        Ok(Some((brackets, names)))
    } else {
        Err(text.expected(&format!("`,` or `{}`", closing[0])))
    }
}

pub fn distinct(parameters: &[Name], span: Span) -> Parsed<()> {
    let mut seen = FxHashSet::default();
    let Some(twice) = parameters.iter().find(|&name| !seen.insert(name)) else { return Ok(()) };
    Err(Diagnostic::error("duplicate", span, format!("the parameter `{twice}` is named twice")))
}
