//! Character references and entities. Expansion has a budget, and never looks outside the text.

use crate::text::{Diagnostic, Parsed, Span};
use rustc_hash::FxHashMap;
use std::cell::Cell;

/// The most bytes that a document's own entities may add, over all their uses.
const MAX_EXPANSION: usize = 1 << 20;
const MAX_NESTING: usize = 16;

#[derive(Default)]
pub struct Entities {
    /// An external entity has no value.
    declared: FxHashMap<String, Option<String>>,
    spent: Cell<usize>,
}

impl Entities {
    pub fn declare(&mut self, doctype: &str) {
        for declaration in doctype.split("<!ENTITY").skip(1) {
            let Some((name, rest)) = declaration.trim_start().split_once(char::is_whitespace) else {
                continue;
            };
            let rest = rest.trim_start();
            let value = ['"', '\''].iter().find_map(|&quote| rest.strip_prefix(quote)?.split(quote).next());
            self.declared.entry(name.into()).or_insert(value.map(str::to_owned));
        }
    }

    /// An error has no place, which the caller knows.
    pub fn expand(&self, text: &str, out: &mut String) -> Parsed<()> {
        self.expand_within(text, out, MAX_NESTING)
    }

    fn expand_within(&self, text: &str, out: &mut String, depth: usize) -> Parsed<()> {
        let mut pieces = text.split('&');
        out.extend(pieces.next());
        for piece in pieces {
            match piece.split_once(';').filter(|(name, _)| !name.contains(char::is_whitespace)) {
                Some((name, rest)) => {
                    self.reference(name, out, depth)?;
                    out.push_str(rest);
                }
                // An `&` that starts no reference can only mean itself.
                None => out.extend(["&", piece]),
            }
        }
        Ok(())
    }

    fn reference(&self, name: &str, out: &mut String, depth: usize) -> Parsed<()> {
        let shown = || name.chars().take(40).collect::<String>();
        match (character(name), self.declared.get(name)) {
            (Some(character), _) => out.push(character),
            (None, Some(Some(value))) => {
                self.spent.set(self.spent.get() + value.len() + 1);
                if depth == 0 || self.spent.get() > MAX_EXPANSION {
                    let limit = format!("{} MiB or {MAX_NESTING} levels", MAX_EXPANSION >> 20);
                    return Err(Diagnostic::limit(
                        Span::default(),
                        format!("the entities expand past the limit of {limit}"),
                    ));
                }
                self.expand_within(value, out, depth - 1)?;
            }
            (None, Some(None)) => {
                return Err(Diagnostic::error(
                    "xml",
                    Span::default(),
                    format!("`&{};` stands for another file, which is never read", shown()),
                ));
            }
            (None, None) if name == "nbsp" => out.push(' '),
            (None, None) => {
                return Err(Diagnostic::error(
                    "xml",
                    Span::default(),
                    format!("`&{};` is not a known entity or character", shown()),
                ));
            }
        }
        Ok(())
    }
}

fn character(name: &str) -> Option<char> {
    match name {
        "lt" => Some('<'),
        "gt" => Some('>'),
        "amp" => Some('&'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => {
            let number = name.strip_prefix('#')?;
            let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
            char::from_u32(u32::from_str_radix(digits, radix).ok()?)
        }
    }
}
