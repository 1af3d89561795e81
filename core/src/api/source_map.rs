//! From places in a printed encoding to the source that they came from.

use crate::text::{Printed, Role, Span};

struct Entry {
    printed: Span,
    origin: Span,
    /// The entry that encloses this one.
    outer: Option<usize>,
}

pub struct SourceMap(Vec<Entry>);

impl SourceMap {
    pub fn new(printed: &Printed) -> SourceMap {
        let mut map = SourceMap(Vec::new());
        for mark in &printed.marks {
            if let Role::Origin(origin) = mark.role {
                let outer = map.enclosing(map.0.len(), mark.span);
                map.0.push(Entry { printed: mark.span, origin, outer });
            }
        }
        map
    }

    /// The origin of the smallest part that holds the span.
    pub fn origin(&self, span: Span) -> Option<Span> {
        let started = self.0.partition_point(|entry| entry.printed.start <= span.start);
        self.enclosing(started, span).map(|index| self.0[index].origin)
    }

    /// The innermost of the first `count` entries that holds the span.
    fn enclosing(&self, count: usize, span: Span) -> Option<usize> {
        std::iter::successors(count.checked_sub(1), |&index| self.0[index].outer)
            .find(|&index| self.0[index].printed.contains(span))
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
        let map = SourceMap::new(&doc.render(Notation::Ascii, 80));
        let origin = |start, end| map.origin(Span::new(start, end)).map(|span| span.start);
        let found = [origin(0, 2), origin(2, 3), origin(4, 5), origin(1, 4), origin(5, 6)];
        assert_eq!(found, [Some(20), Some(10), Some(30), Some(10), None]);
    }
}
