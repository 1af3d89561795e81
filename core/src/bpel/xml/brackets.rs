//! A tag that has lost a bracket. The reader stumbles later and elsewhere, so the message has to look back.

use crate::text::{Diagnostic, Span};

/// Where the next tag begins inside this one, which therefore lacks its `>`.
pub fn next_tag_in(inside: &str) -> Option<usize> {
    let mut quote = None;
    for (at, c) in inside.char_indices() {
        match (quote, c) {
            (None, '<') => return Some(at),
            (None, '"' | '\'') => quote = Some(c),
            (Some(open), _) if open == c => quote = None,
            _ => {}
        }
    }
    None
}

/// For the tag that starts with `opening`, such as `</if`, and should have ended at this offset.
pub fn lost_end(opening: &str, at: usize) -> Diagnostic {
    let shown: String = opening.chars().take(40).collect();
    Diagnostic::error("xml", Span::new(at.saturating_sub(1), at), format!("expected `>` to end `{shown}`"))
}

/// Where this text has what would be a tag, such as `if` or `/if`, but for its `<`.
pub fn lost_start_in(text: &str, tag: &str) -> Option<usize> {
    let is_tag = |&at: &usize| {
        let after = &text[at + tag.len()..];
        let begins_a_word = text[..at].chars().next_back().is_none_or(char::is_whitespace);
        let has_attribute =
            || after.split_once('=').is_some_and(|(name, _)| name.split_whitespace().count() == 1);
        let goes_on = after.starts_with(char::is_whitespace) && has_attribute() && after.contains('>');
        let ends = after.starts_with('>') || after.trim_start().starts_with("/>");
        (begins_a_word || tag.starts_with('/')) && (ends || goes_on)
    };
    text.match_indices(tag).map(|(at, _)| at).take(PLACES_TRIED).find(is_tag)
}

/// Each try may read the rest of the text.
const PLACES_TRIED: usize = 20;

pub fn lost_start(tag: &str, at: usize) -> Diagnostic {
    Diagnostic::error("xml", Span::new(at, at + tag.len()), format!("expected `<` before `{tag}`"))
}
