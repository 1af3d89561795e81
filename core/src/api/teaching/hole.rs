//! A context with a hole, and what an answer has put into it.

use super::grade::flaw;
use crate::api::languages::definition::EditorMode;
use crate::api::{Exercise, Rejection};
use quick_xml::events::Event;

/// The text before the hole, and the text after it.
pub struct Frame<'a> {
    before: &'a str,
    after: &'a str,
    mode: EditorMode,
}

/// Why a text is not its context with something in the hole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Misfit {
    Unfilled,
    ContextChanged,
    Unbalanced,
}

impl Misfit {
    pub fn message(self) -> String {
        let hole = Exercise::HOLE;
        match self {
            Misfit::Unfilled => format!("Write your answer in place of `{hole}`."),
            Misfit::ContextChanged => format!("The text around `{hole}` must stay as it was given."),
            Misfit::Unbalanced => format!("What you write for `{hole}` must close just what it opens."),
        }
    }
}

impl<'a> Frame<'a> {
    pub fn new(context: &'a str, mode: EditorMode) -> Result<Frame<'a>, Rejection> {
        let [at] = holes(context, mode)[..] else {
            return Err(flaw(format!(
                "its context must have exactly one hole, written `{}`",
                Exercise::HOLE
            )));
        };
        Ok(Frame { before: &context[..at], after: &context[at + Exercise::HOLE.len()..], mode })
    }

    /// What stands in the hole. Blanks and comments are the student's to change.
    pub fn filling<'t>(&self, text: &'t str) -> Result<&'t str, Misfit> {
        let characters = significant(text, self.mode);
        let before = significant(self.before, self.mode);
        let after = significant(self.after, self.mode);
        let room = characters.len().checked_sub(before.len() + after.len()).ok_or(Misfit::ContextChanged)?;
        let (start, rest) = characters.split_at(before.len());
        let (inside, end) = rest.split_at(room);
        if !are_alike(start, &before) || !are_alike(end, &after) {
            return Err(Misfit::ContextChanged);
        }
        let (first, last) = inside.first().zip(inside.last()).ok_or(Misfit::Unfilled)?;
        let filling = &text[first.at..last.at + last.character.len_utf8()];
        if !holes(filling, self.mode).is_empty() {
            return Err(Misfit::Unfilled);
        }
        let is_balanced = match self.mode {
            EditorMode::Xml => closes_its_elements(filling),
            EditorMode::Terms => closes_its_parentheses(inside),
        };
        if is_balanced { Ok(filling) } else { Err(Misfit::Unbalanced) }
    }

    pub fn filled(&self, filling: &str) -> String {
        // A filling may end in a comment, which must not swallow the rest of its line.
        let gap = if filling.contains("--") { "\n" } else { "" };
        format!("{}{}{gap}{}", self.before, filling.trim(), self.after)
    }

    /// The text with the filling in parentheses, where operators could otherwise bind across its edge.
    pub fn enclosing(&self, filling: &str) -> Option<String> {
        let is_one_word = filling.chars().all(|c| c.is_alphanumeric() || "_'".contains(c));
        let can_bind = self.mode == EditorMode::Terms && !is_one_word;
        can_bind.then(|| format!("{}({filling}){}", self.before, self.after))
    }
}

/// A character that is no blank and is in no comment.
#[derive(Clone, Copy)]
pub struct Significant {
    pub at: usize,
    pub character: char,
    pub is_quoted: bool,
}

pub fn significant(text: &str, mode: EditorMode) -> Vec<Significant> {
    let (opens_comment, closes_comment) = match mode {
        EditorMode::Xml => ("<!--", "-->"),
        EditorMode::Terms => ("--", "\n"),
    };
    let mut found = Vec::new();
    let mut comment_ends = 0;
    let mut is_quoted = false;
    let mut is_escaped = false;
    for (at, character) in text.char_indices() {
        let rest = &text[at..];
        if at >= comment_ends && !is_quoted && rest.starts_with(opens_comment) {
            comment_ends =
                rest.find(closes_comment).map_or(text.len(), |end| at + end + closes_comment.len());
        }
        if at < comment_ends || character.is_whitespace() || character == '\u{feff}' {
            continue;
        }
        found.push(Significant { at, character, is_quoted });
        is_quoted ^= mode == EditorMode::Terms && character == '"' && !is_escaped;
        is_escaped = is_quoted && character == '\\' && !is_escaped;
    }
    found
}

/// Where the holes of a text start. A longer row of underscores is no hole, and neither is part of a name.
pub fn holes(text: &str, mode: EditorMode) -> Vec<usize> {
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    let is_hole = |at: &usize| {
        let after = text[*at..].strip_prefix(Exercise::HOLE);
        after.is_some_and(|after| !after.starts_with(in_word)) && !text[..*at].ends_with(in_word)
    };
    significant(text, mode).iter().filter(|it| !it.is_quoted).map(|it| it.at).filter(is_hole).collect()
}

fn are_alike(one: &[Significant], other: &[Significant]) -> bool {
    one.iter().map(|it| it.character).eq(other.iter().map(|it| it.character))
}

fn closes_its_parentheses(characters: &[Significant]) -> bool {
    let deeper = |depth: u32, next: &Significant| match next.character {
        '(' => Some(depth + 1),
        ')' => depth.checked_sub(1),
        _ => Some(depth),
    };
    characters.iter().filter(|it| !it.is_quoted).try_fold(0, deeper) == Some(0)
}

fn closes_its_elements(xml: &str) -> bool {
    let mut reader = quick_xml::Reader::from_str(xml);
    let mut depth = 0;
    loop {
        match reader.read_event() {
            Ok(Event::Start(_)) => depth += 1,
            Ok(Event::End(_)) => depth -= 1,
            Ok(Event::Eof) => return depth == 0,
            Ok(_) => {}
            // The reader also refuses an end tag that it has not seen the start of.
            Err(_) => return false,
        }
    }
}
