//! Names for an encoding, made from those of the process.

use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Gives out `stem`, `stem2`, `stem3`, …
#[derive(Default)]
pub struct Numbering {
    taken: FxHashSet<Rc<str>>,
    last: FxHashMap<String, u32>,
}

impl Numbering {
    pub fn next(&mut self, stem: &str, is_reserved: impl Fn(&str) -> bool) -> Rc<str> {
        let last = self.last.entry(stem.to_owned()).or_default();
        let gap = if stem.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
        loop {
            *last += 1;
            let name: Rc<str> = if *last == 1 { stem.into() } else { format!("{stem}{gap}{last}").into() };
            if !is_reserved(&name) && self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    pub fn has_given(&self, name: &str) -> bool {
        self.taken.contains(name)
    }
}

/// The text as a name that needs no quotes.
pub fn identifier(text: &str) -> String {
    let word: String =
        text.chars().take(48).map(|c| if c.is_alphanumeric() || c == '\'' { c } else { '_' }).collect();
    if crate::text::is_identifier(&word) { word } else { format!("_{word}") }
}

/// The text as the name of a definition.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    identifier(&letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>())
}
