//! JSON as people write it by hand.

use serde::{Deserialize, Deserializer, de::Error};
use serde_json::{Number, Value};

/// The text with blanks in place of its comments, trailing commas and Markdown fences. Every other byte keeps its
/// place.
pub fn strict_json(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut last_comma = None;
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let comment = comment_length(rest);
        let (token, after) =
            rest.split_at(comment.or_else(|| string_length(rest)).unwrap_or(first.len_utf8()));
        rest = after;
        if comment.is_some() || first == '\u{feff}' {
            out.extend(token.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
            continue;
        }
        if let (Some(at), ']' | '}') = (last_comma, first) {
            out.replace_range(at..=at, " ");
        }
        if !first.is_whitespace() {
            last_comma = (first == ',').then_some(out.len());
        }
        out.push_str(token);
    }
    out
}

fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") || text.starts_with('#') || text.starts_with("```") {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    let inside = text.strip_prefix("/*")?;
    Some(inside.find("*/").map_or(text.len(), |length| length + "/**/".len()))
}

fn string_length(text: &str) -> Option<usize> {
    let mut characters = text.strip_prefix('"')?.char_indices();
    while let Some((at, c)) = characters.next() {
        match c {
            '"' => return Some(at + "\"\"".len()),
            '\\' => drop(characters.next()),
            _ => {}
        }
    }
    Some(text.len())
}

/// A number, which may stand in quotes.
pub fn number<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Number>, D::Error> {
    let value = Value::deserialize(deserializer)?;
    let wrong = || D::Error::custom(format!("expected a number, found `{value}`"));
    match &value {
        Value::Null => Ok(None),
        Value::Number(number) => Ok(Some(number.clone())),
        Value::String(text) => text.trim().parse().map(Some).map_err(|_| wrong()),
        _ => Err(wrong()),
    }
}

/// A fraction of a millisecond is rounded.
pub fn milliseconds<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u64>, D::Error> {
    let Some(number) = number(deserializer)? else { return Ok(None) };
    let rounded = || number.as_f64().filter(|&time| time >= 0.0).map(|time| time.round() as u64);
    number.as_u64().or_else(rounded).map(Some).ok_or_else(|| D::Error::custom("a time cannot be negative"))
}

/// A decimal number without the zeros that end its fraction. Floats would take long numbers for each other.
pub fn shortest_decimal(text: &str) -> &str {
    if text.contains('.') && !text.contains(['e', 'E']) {
        text.trim_end_matches('0').trim_end_matches('.')
    } else {
        text
    }
}
