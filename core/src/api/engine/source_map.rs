//! From places in a printed encoding to the source that they came from.

use crate::text::{Printed, Role, Span};

struct Entry {
    printed: Span,
    origin: Span,
    /// The entry that encloses this one.
    outer: Option<usize>,
}

pub struct SourceMap {
    text: String,
    entries: Vec<Entry>,
}

impl SourceMap {
    pub fn new(Printed { text, marks }: Printed) -> SourceMap {
        let mut map = SourceMap { text, entries: Vec::new() };
        for mark in marks {
            if let Role::Origin(origin) = mark.role {
                let outer = map.enclosing(map.entries.len(), mark.span);
                map.entries.push(Entry { printed: mark.span, origin, outer });
            }
        }
        map
    }

    /// The encoding as it was printed.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The origin of the parts that use this name, if they all have the same one.
    pub fn origin_of_name(&self, name: &str) -> Option<Span> {
        let in_name = |c: char| c.is_alphanumeric() || "_.'".contains(c);
        let uses = self.text.match_indices(name).map(|(start, _)| (start, start + name.len()));
        let whole = uses.filter(|&(start, end)| {
            !self.text[..start].ends_with(in_name) && !self.text[end..].starts_with(in_name)
        });
        let mut origins = whole.filter_map(|(start, end)| self.origin(Span::new(start, end)));
        origins.next().filter(|&first| origins.all(|other| other == first))
    }

    /// The origin of the smallest part that holds the span.
    pub fn origin(&self, span: Span) -> Option<Span> {
        let started = self.entries.partition_point(|entry| entry.printed.start <= span.start);
        self.enclosing(started, span).map(|index| self.entries[index].origin)
    }

    /// The innermost of the first `count` entries that holds the span.
    fn enclosing(&self, count: usize, span: Span) -> Option<usize> {
        std::iter::successors(count.checked_sub(1), |&index| self.entries[index].outer)
            .find(|&index| self.entries[index].printed.contains(span))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::{Doc, Notation};

    #[test]
    fn a_place_comes_from_the_smallest_part_around_it() {
        let from = |doc: Doc, at| doc.role(Role::Origin(Span::new(at, at + 1)));
        let doc = from(from("ab".into(), 20) + "-" + from("cd".into(), 30), 10) + "!";
        let map = SourceMap::new(doc.render(Notation::Ascii, 80));
        let origin = |start, end| map.origin(Span::new(start, end)).map(|span| span.start);
        let found = [origin(0, 2), origin(2, 3), origin(4, 5), origin(1, 4), origin(5, 6)];
        assert_eq!(found, [Some(20), Some(10), Some(30), Some(10), None]);
    }

    #[test]
    fn a_name_has_an_origin_only_if_one_part_uses_it() {
        let from = |text: &'static str, at| Doc::from(text).role(Role::Origin(Span::new(at, at + 1)));
        let map = SourceMap::new((from("T(a.b, c)", 1) + from("T(a.bc, c)", 2)).render(Notation::Ascii, 80));
        let found = ["a.b", "a.bc", "c", "b"].map(|name| map.origin_of_name(name).map(|span| span.start));
        assert_eq!(found, [Some(1), Some(2), None, None]);
    }
}
