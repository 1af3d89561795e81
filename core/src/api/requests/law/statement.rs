//! The text of a law: its variables, its names and its conditions.
//!
//! A variable is replaced in the text itself, so a name in its value is bound by whatever stands around it.

use crate::api::languages::small_terms::{SmallTerms, Sort};
use crate::api::{Input, Rejection};
use crate::text::{Diagnostic, Parsed, Scanner};
use indexmap::IndexSet;
use std::ops::Range;

/// One side of a law.
pub struct Pattern<'a> {
    text: &'a str,
    /// Where its variables stand.
    holes: Vec<Range<usize>>,
    /// Its words in lower case, which may be names.
    pub names: IndexSet<&'a str>,
}

impl<'a> Pattern<'a> {
    /// A variable is a capital letter that the text does not define, perhaps with digits or primes after it.
    pub fn new(text: &'a str, calculus: &SmallTerms) -> Self {
        let words = words(text, calculus.comments);
        let after = |word: &Range<usize>| text[word.end..].trim_start_matches([' ', '\t']);
        let is_defined = |word: &&Range<usize>| after(word).starts_with(['=', '≙', '≝']);
        let defined: IndexSet<&str> =
            words.iter().filter(is_defined).map(|word| &text[word.clone()]).collect();
        let is_variable = |word: &&Range<usize>| {
            let name = &text[(*word).clone()];
            let is_applied = text[word.end..].starts_with(['(', '<', '⟨', '.', '!', '?']);
            sort_of(name, calculus).is_some() && !defined.contains(name) && !is_applied
        };
        let holes = words.iter().filter(is_variable).cloned().collect();
        let is_name = |word: &&str| word.starts_with(char::is_lowercase) && !calculus.keywords.contains(word);
        let names = words.iter().map(|word| &text[word.clone()]).filter(is_name).collect();
        Pattern { text, holes, names }
    }

    /// In the order of the text, with repetitions.
    pub fn variables(&self) -> impl Iterator<Item = &'a str> {
        self.holes.iter().map(|hole| &self.text[hole.clone()])
    }

    pub fn filled(&self, value: impl Fn(&str) -> String) -> String {
        let mut filled = String::new();
        let mut from = 0;
        for hole in &self.holes {
            filled += &self.text[from..hole.start];
            let value = value(&self.text[hole.clone()]);
            // A restriction or a relabelling after a prefix would take only what follows the dot.
            let has_suffix = self.text[hole.end..].trim_start().starts_with(['\\', '∖', '[']);
            filled += &if has_suffix && value.contains('.') { format!("({value})") } else { value };
            from = hole.end;
        }
        filled + &self.text[from..]
    }

    /// The text with a plain term for each variable, and with everything else in its place.
    pub fn with_stand_ins(&self, calculus: &SmallTerms) -> String {
        self.filled(|variable| format!("{:1$}", calculus.stand_in, variable.len()))
    }
}

/// `P`, `Q1` and `R'` are standard. In a calculus with compensation, `PP` is compensable.
pub fn sort_of(word: &str, calculus: &SmallTerms) -> Option<Sort> {
    match *word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'').as_bytes() {
        [b'A'..=b'Z'] => Some(Sort::Standard),
        [first @ b'A'..=b'Z', second] if first == second && calculus.has_compensable => {
            Some(Sort::Compensable)
        }
        _ => None,
    }
}

/// The words outside comments and quotes.
fn words(text: &str, comments: &[&str]) -> Vec<Range<usize>> {
    let starts_word = |c: char| (c.is_alphabetic() && c != 'ν') || c == '_';
    let continues_word = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
    let mut words = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let length = if comments.iter().any(|comment| rest.starts_with(comment)) {
            rest.find('\n')
        } else if first == '"' {
            rest[1..].find('"').map(|end| end + 2)
        } else if starts_word(first) {
            rest.find(|c| !continues_word(c))
        } else {
            Some(first.len_utf8())
        };
        let end = at + length.unwrap_or(rest.len());
        words.extend(starts_word(first).then_some(at..end));
        at = end;
    }
    words
}

/// `x not in P`: the value of the variable does not use the name.
pub struct Condition {
    pub name: String,
    pub variable: String,
}

/// Reads conditions with commas between them.
pub fn conditions(text: &str, variables: &[String]) -> Result<Vec<Condition>, Rejection> {
    let read = || {
        let mut s = Scanner::new(text)?;
        let conditions = if s.at_end() { Vec::new() } else { s.commas(|s| condition(s, variables))? };
        if s.at_end() { Ok(conditions) } else { Err(s.expected("`,` or the end")) }
    };
    let shape = "a condition is `x not in P`, and commas go between several";
    read().map_err(|error| Rejection::of(text, [error.with_hint(shape)]).about(Input::Formula))
}

fn condition(s: &mut Scanner, variables: &[String]) -> Parsed<Condition> {
    let name = s.name("a name", &[])?;
    if !s.eat("∉") {
        s.expect("not")?;
        s.expect("in")?;
    }
    let is_of_free_names = s.eat("fn") && s.eat("(");
    let start = s.offset();
    let variable = s.name("a variable", &[])?;
    let span = s.since(start);
    if is_of_free_names {
        s.expect(")")?;
    }
    if !variables.contains(&variable) {
        return Err(Diagnostic::error("undefined", span, format!("the law has no variable `{variable}`")));
    }
    Ok(Condition { name, variable })
}
