//! The terms that a run has passed, and what its last step changed.

use crate::api::engine::Context;
use crate::api::engine::walk::Walk;
use crate::api::{Mark, Printed, Rejection, Role, Span, Step};
use serde::{Deserialize, Serialize};
use similar::{Algorithm, DiffTag, capture_diff_slices};
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// How many terms are given, and how many bytes of them may be printed.
const TERMS: usize = 24;
const BYTES: usize = 400_000;
/// A term of up to this many lines is given whole. Of a longer one, up to this many lines of its redex are.
const LINES: usize = 5;
/// Larger terms are not compared, since that may take quadratic time.
const COMPARED_WORDS: usize = 3000;

/// Asks for the terms before the last steps of a run, the oldest first, each with its step's redex marked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Past(pub Step);

impl Past {
    pub(crate) async fn answer(self, cx: &Context) -> Result<Vec<Printed>, Rejection> {
        let Past(run) = self;
        let loaded = cx.load(&run.subject)?;
        let mut walk = Walk::new(loaded.semantics());
        walk.follow(&run.steps, &cx.meter).await;
        let mut terms = Vec::new();
        let mut bytes = 0;
        for index in (0..walk.positions().len()).rev().take(TERMS) {
            let state = walk.look_at(index);
            let position = walk.positions()[index] as usize;
            let term = walk.semantics.show(&state, Some(position)).render(run.notation, run.width as usize);
            bytes += term.text.len();
            cx.meter.spend(term.text.len()).await;
            terms.push(abridged(&term));
            if bytes > BYTES {
                break;
            }
        }
        terms.reverse();
        Ok(terms)
    }
}

/// The lines of the redex, with dots for the others.
fn abridged(term: &Printed) -> Printed {
    let mut lines = Vec::new();
    let mut start = 0;
    for line in term.text.lines() {
        lines.push(Span { start, end: start + line.len() as u32 });
        start += line.len() as u32 + 1;
    }
    let redexes: Vec<Span> =
        term.marks.iter().filter(|mark| mark.role == Role::Redex).map(|mark| mark.span).collect();
    let is_short = lines.len() <= LINES;
    let has_redex = |line: Span| redexes.iter().any(|&redex| common(redex, line).is_some());
    // The beginning of each part of the redex tells more than the whole of the first.
    let begins_redex = |line: Span| redexes.iter().any(|redex| (line.start..line.end).contains(&redex.start));
    let is_long_redex = lines.iter().filter(|&&line| has_redex(line)).count() > LINES;
    let is_kept = |line: Span| is_short || if is_long_redex { begins_redex(line) } else { has_redex(line) };

    let mut short = Printed::default();
    for &line in &lines {
        if is_kept(line) {
            append(&mut short, term, line);
        } else if !short.text.ends_with('⋯') {
            short.text += if short.text.is_empty() { "⋯" } else { " ⋯" };
        }
    }
    short
}

fn common(one: Span, other: Span) -> Option<Span> {
    let (start, end) = (one.start.max(other.start), one.end.min(other.end));
    (start < end).then_some(Span { start, end })
}

/// Adds a line of the term, with the marks that colour it.
fn append(short: &mut Printed, term: &Printed, mut line: Span) {
    let mut text = &term.text[line.start as usize..line.end as usize];
    if short.text == "⋯" {
        text = text.trim_start();
        line.start = line.end - text.len() as u32;
        short.text.push(' ');
    } else if !short.text.is_empty() {
        short.text.push('\n');
    }
    let moved = |offset: u32| offset - line.start + short.text.len() as u32;
    let colours = term.marks.iter().filter(|mark| !matches!(mark.role, Role::Origin(_) | Role::Definition));
    let words = Span { start: line.end - text.trim_start().len() as u32, end: line.end };
    let within = colours.filter_map(|mark| {
        let Span { start, end } = common(mark.span, words)?;
        Some(Mark { span: Span { start: moved(start), end: moved(end) }, role: mark.role })
    });
    let within: Vec<Mark> = within.collect();
    short.marks.extend(within);
    short.text += text;
}

/// Marks the words of a term that the term before it did not have there.
pub(crate) fn mark_changes(term: &mut Printed, before: &str) {
    let (old, new) = (words(before), words(&term.text));
    if old.len().max(new.len()) > COMPARED_WORDS {
        return;
    }
    let edits = capture_diff_slices(Algorithm::Myers, &keys(before, &old), &keys(&term.text, &new));
    let added =
        edits.iter().filter(|edit| edit.tag() != DiffTag::Equal).flat_map(|edit| &new[edit.new_range()]);

    // Marks must nest, so a word that another mark cuts in two is left as it is.
    let edges: BTreeSet<u32> = term.marks.iter().flat_map(|mark| [mark.span.start, mark.span.end]).collect();
    let is_whole = |word: &&Span| edges.range(word.start + 1..word.end).next().is_none();
    term.marks.extend(added.filter(is_whole).map(|&span| Mark { span, role: Role::Changed }));
    term.marks.sort_by_key(|mark| (mark.span.start, Reverse(mark.span.end)));
}

/// What a word is compared by. A name goes with the sign that opens its use, so `x<y>` has no `y` of `y<>`.
fn keys<'a>(text: &'a str, words: &[Span]) -> Vec<&'a str> {
    let key = |word: &Span| {
        let (start, end) = (word.start as usize, word.end as usize);
        let is_name = text[start..].starts_with(is_letter);
        let opening = text[end..].chars().next().filter(|sign| is_name && matches!(sign, '<' | '⟨' | '('));
        &text[start..end + opening.map_or(0, char::len_utf8)]
    };
    words.iter().map(key).collect()
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || ('\u{300}'..='\u{36f}').contains(&c)
}

/// The names, and each other sign by itself.
fn words(text: &str) -> Vec<Span> {
    let mut words: Vec<Span> = Vec::new();
    let mut is_in_name = false;
    for (at, c) in text.char_indices() {
        let end = (at + c.len_utf8()) as u32;
        match words.last_mut() {
            Some(name) if is_in_name && is_letter(c) => name.end = end,
            _ if c.is_whitespace() => {}
            _ => words.push(Span { start: at as u32, end }),
        }
        is_in_name = is_letter(c);
    }
    words
}
