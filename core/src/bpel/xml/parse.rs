//! From text to elements, without recursion and within limits.

use super::brackets::{lost_end, lost_start, lost_start_in, next_tag_in};
use super::entities::Entities;
use super::{Element, Node, split};
use crate::text::{Diagnostic, Lines, MAX_SOURCE_BYTES, Parsed, Span};
use quick_xml::errors::{Error, SyntaxError};
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;
use rustc_hash::{FxHashMap, FxHashSet};

pub const MAX_XML_DEPTH: usize = 400;
/// Elements and attributes together.
pub const MAX_ELEMENTS: usize = 500_000;
const MAX_ATTRIBUTES: usize = 1_000;
const MAX_NAME_BYTES: usize = 1_000;

/// A nameless element around everything in the text, which may have any number of roots.
pub fn parse(text: &str) -> Parsed<Element> {
    if text.len() > MAX_SOURCE_BYTES {
        let message = format!("the text is larger than the limit of {} MiB", MAX_SOURCE_BYTES >> 20);
        return Err(Diagnostic::limit(Span::default(), message));
    }
    let body = text.trim_start_matches('\u{feff}');
    let mut reader = quick_xml::Reader::from_str(body);
    let config = reader.config_mut();
    (config.check_end_names, config.allow_unmatched_ends, config.allow_dangling_amp) = (false, true, true);
    let current = Element { span: Span::new(0, text.len()), ..Element::default() };
    let mut tree = Tree {
        text,
        current,
        open: Vec::new(),
        entities: Entities::default(),
        size: 0,
        suspects: Vec::new(),
    };
    let skipped = text.len() - body.len();
    loop {
        let start = skipped + reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| malformed(&error, start))?;
        let span = Span::new(start, skipped + reader.buffer_position() as usize);
        let raw = text.get(start..span.end as usize).unwrap_or_default();
        let inside = |before: usize, after: usize| raw.get(before..raw.len() - after).unwrap_or_default();
        match event {
            Event::Start(_) => tree.start(inside(1, 1), span, false)?,
            Event::Empty(_) => tree.start(inside(1, 2), span, true)?,
            Event::End(_) => tree.end(inside(2, 1), span)?,
            Event::Text(_) | Event::GeneralRef(_) => {
                tree.suspects.extend(raw.contains('>').then_some(span));
                tree.text(&tree.expand(&plain(raw), span)?, span);
            }
            Event::CData(_) => tree.text(&plain(inside(9, 3)), span),
            Event::DocType(_) => tree.entities.declare(raw),
            Event::Eof if tree.open.is_empty() => return Ok(tree.current),
            Event::Eof => {
                let Element { tag, head, .. } = &tree.current;
                if let Some(error) = tree.lost_bracket(&format!("/{tag}")) {
                    return Err(error);
                }
                let error = Diagnostic::error("xml", *head, format!("this `<{tag}>` is never closed"));
                return Err(error.with_hint(format!("expected `</{tag}>` before the text ends")));
            }
            Event::Comment(_) | Event::Decl(_) | Event::PI(_) => {}
        }
    }
}

fn malformed(error: &Error, at: usize) -> Diagnostic {
    let message = match error {
        Error::Syntax(SyntaxError::UnclosedComment) => "expected `-->` to end this comment",
        Error::Syntax(SyntaxError::UnclosedCData) => "expected `]]>` to end this section",
        Error::Syntax(SyntaxError::InvalidBangMarkup) => "expected `<!--`, `<![CDATA[` or `<!DOCTYPE`",
        _ => "this tag never ends: expected `>`, or a closing quote",
    };
    Diagnostic::error("xml", Span::new(at, at + 1), message)
}

/// Gives every line end as LF, and makes spaces of no-break spaces, but for one that joins two words.
fn plain(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        let next = characters.peek().copied();
        let joins = |c: Option<char>| c.is_some_and(|c| !c.is_whitespace());
        match c {
            '\r' if next == Some('\n') => {}
            '\r' => out.push('\n'),
            '\u{a0}' if !(joins(out.chars().next_back()) && joins(next)) => out.push(' '),
            _ => out.push(c),
        }
    }
    out
}

/// The inside of a tag with plain spaces, and without the `...` that stands for attributes left out.
fn tidy(tag: &str) -> String {
    let mut out = String::with_capacity(tag.len());
    let (mut quote, mut rest) = (None, tag);
    while let Some(c) = rest.chars().next() {
        let dots = if quote.is_none() && rest.starts_with("..") { rest.find(|c| c != '.') } else { Some(0) };
        let dots = dots.unwrap_or(rest.len());
        let blank = c.is_whitespace() || dots > 0 || (quote.is_none() && c == '…');
        if !rest.starts_with("\r\n") {
            out.push(if blank { ' ' } else { c });
        }
        if matches!(c, '"' | '\'') && quote.is_none_or(|open| open == c) {
            quote = quote.xor(Some(c));
        }
        rest = &rest[dots.max(c.len_utf8())..];
    }
    out
}

fn is_name(name: &str) -> bool {
    let continues =
        |c: char| c.is_alphanumeric() || "_-.:".contains(c) || (c > '\u{b6}' && !"“”‘’".contains(c));
    name.starts_with(|c: char| c.is_alphabetic() || c == '_') && name.chars().all(continues)
}

struct Tree<'a> {
    text: &'a str,
    current: Element,
    /// The elements around `current`.
    open: Vec<Element>,
    entities: Entities,
    size: usize,
    /// The texts that have a `>`, and so may be tags that have lost their `<`.
    suspects: Vec<Span>,
}

impl Tree<'_> {
    fn expand(&self, text: &str, span: Span) -> Parsed<String> {
        let mut out = String::new();
        self.entities.expand(text, &mut out).map_err(|error| Diagnostic { span, ..error })?;
        Ok(out)
    }

    fn text(&mut self, text: &str, span: Span) {
        let written = self.text.get(span.start as usize..span.end as usize).unwrap_or_default();
        let start = span.end as usize - written.trim_start().len();
        let span = Span::new(start, start + written.trim().len());
        if let Some(Node::Text(before, whole)) = self.current.children.last_mut() {
            if before.trim().is_empty() {
                *whole = span;
            } else if span.start < span.end {
                whole.end = span.end;
            }
            before.push_str(text);
        } else {
            self.current.children.push(Node::Text(text.into(), span));
        }
    }

    fn start(&mut self, inside: &str, head: Span, empty: bool) -> Parsed<()> {
        if let Some(next) = next_tag_in(inside).filter(|_| inside.starts_with(char::is_alphabetic)) {
            // A missing quote can look like this too, and then shows in the attributes.
            let own = inside[..next].trim_end();
            self.start(own.trim_end_matches('/'), head, true)?;
            let opening = format!("<{}", self.current.elements().last().map_or("", |element| &element.tag));
            return Err(lost_end(&opening, head.start as usize + 1 + own.len()));
        }
        let tidied = tidy(&inside.replace("&nbsp;", " "));
        if tidied.trim().is_empty() && !inside.trim().is_empty() {
            self.text("...", head);
            return Ok(());
        }
        let tag = tidied.split(' ').next().unwrap_or_default();
        if !is_name(tag) {
            let bracket = Span { end: head.start + 1, ..head };
            let error = Diagnostic::error("xml", bracket, "expected the name of an element after `<`");
            return Err(error.with_hint("in an expression, write `&lt;` for `<`"));
        }
        let mut element = Element { tag: tag.into(), span: head, head, ..Element::default() };
        self.attributes(&tidied, &mut element)?;
        element.namespace = element.namespaces.uri(split(tag).0);
        self.size += 1 + element.attributes.len();
        if self.size > MAX_ELEMENTS {
            let message =
                format!("the text has more than the limit of {MAX_ELEMENTS} elements and attributes");
            return Err(Diagnostic::limit(head, message));
        }
        if self.open.len() == MAX_XML_DEPTH {
            let message = format!("the elements are nested deeper than the limit of {MAX_XML_DEPTH} levels");
            return Err(Diagnostic::limit(head, message));
        }
        if empty {
            self.current.children.push(Node::Element(element));
        } else {
            self.open.push(std::mem::replace(&mut self.current, element));
        }
        Ok(())
    }

    fn attributes(&mut self, inside: &str, element: &mut Element) -> Parsed<()> {
        let (head, tag) = (element.head, &element.tag);
        let bad = || {
            let hint = match inside.contains(['“', '”', '‘', '’']) {
                true => "replace the curly quotes by straight ones",
                false => "look for a missing quote, `=` or `>`",
            };
            let message = format!("expected `name=\"value\"` or the end of the tag in this `<{tag}>`");
            Diagnostic::error("xml", head, message).with_hint(hint)
        };
        let (mut declared, mut seen) = (FxHashMap::default(), FxHashSet::default());
        for attribute in Attributes::new(inside, tag.len()).with_checks(false) {
            let attribute = attribute.map_err(|_| bad())?;
            let name = attribute.key.as_ref().to_owned();
            let value = self.expand(&attribute.value, head)?;
            let prefix = if name == "xmlns" { Some("") } else { name.strip_prefix("xmlns:") };
            if !is_name(&name) {
                return Err(bad());
            } else if !seen.insert(name.clone()) {
                return Err(Diagnostic::error("xml", head, format!("the attribute `{name}` is given twice")));
            } else if seen.len() > MAX_ATTRIBUTES {
                let message = format!("this element has more than the limit of {MAX_ATTRIBUTES} attributes");
                return Err(Diagnostic::limit(head, message));
            } else if (prefix.is_some() || name == "name") && value.len() > MAX_NAME_BYTES {
                let message = format!("a name here is longer than the limit of {MAX_NAME_BYTES} bytes");
                return Err(Diagnostic::limit(head, message));
            } else if let Some(prefix) = prefix {
                self.size += 1;
                declared.insert(prefix.to_owned(), value.trim().into());
            } else {
                element.attributes.push((name, value));
            }
        }
        element.namespaces = self.current.namespaces.with(declared);
        Ok(())
    }

    /// The error for the last text that would be this tag if it had its `<`.
    fn lost_bracket(&self, tag: &str) -> Option<Diagnostic> {
        self.suspects.iter().rev().find_map(|span| {
            let start = span.start as usize;
            Some(lost_start(tag, start + lost_start_in(self.text.get(start..span.end as usize)?, tag)?))
        })
    }

    fn end(&mut self, inside: &str, span: Span) -> Parsed<()> {
        let tag = inside.trim();
        if let Some(length) = tag.find(|c: char| c == '<' || c.is_whitespace()) {
            return Err(lost_end(&format!("</{}", &tag[..length]), span.start as usize + 2 + length));
        }
        if self.current.tag != tag
            && !tag.is_empty()
            && let Some(error) =
                self.lost_bracket(tag).or_else(|| self.lost_bracket(&format!("/{}", self.current.tag)))
        {
            return Err(error);
        }
        let shown: String = tag.chars().take(40).collect();
        let Some(parent) = self.open.pop() else {
            return Err(Diagnostic::error("xml", span, format!("`</{shown}>` closes nothing")));
        };
        let mut element = std::mem::replace(&mut self.current, parent);
        if element.tag != tag {
            let (line, _) = Lines::new(self.text).locate(element.span.start);
            let message = format!("expected `</{}>`, found `</{shown}>`", element.tag);
            let hint = format!("the `<{}>` on line {line} is still open", element.tag);
            return Err(Diagnostic::error("xml", span, message).with_hint(hint));
        }
        element.span.end = span.end;
        element.children.shrink_to_fit();
        self.current.children.push(Node::Element(element));
        Ok(())
    }
}
