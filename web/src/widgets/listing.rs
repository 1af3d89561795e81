//! A printed term cut into lines and runs of one style. It knows nothing of the DOM.

use crate::state::pointing::covers;
use amends_core::api::{Mark, Printed, Role, Span};
use std::ops::Range;

pub struct Listing {
    text: String,
    marks: Vec<Mark>,
    /// For each mark, the one that encloses it.
    outer: Vec<Option<usize>>,
    pub lines: Vec<Line>,
}

pub struct Line {
    pub bytes: Range<usize>,
    /// If a definition of several lines starts here, its last line.
    pub folds_to: Option<usize>,
}

impl Listing {
    pub fn new(Printed { text, marks }: Printed) -> Listing {
        let mut lines = Vec::new();
        let mut start = 0;
        for line in text.trim_end_matches('\n').split('\n') {
            lines.push(Line { bytes: start..start + line.len(), folds_to: None });
            start += line.len() + 1;
        }
        let mut listing = Listing { text, marks, outer: Vec::new(), lines };
        for index in 0..listing.marks.len() {
            let Mark { span, role } = listing.marks[index];
            let encloses = |&other: &usize| listing.marks[other].span.end >= span.end.max(span.start + 1);
            let outer = listing.outwards(index.checked_sub(1)).find(encloses);
            listing.outer.push(outer);
            if role == Role::Definition {
                listing.add_fold(span);
            }
        }
        listing
    }

    /// A comment above a definition stays in sight, with the line that names it.
    fn add_fold(&mut self, definition: Span) {
        let last = self.line_at(definition.end.saturating_sub(1));
        let head = (self.line_at(definition.start)..last).find(|&line| !self.line(line).starts_with("--"));
        if let Some(head) = head {
            self.lines[head].folds_to = Some(last);
        }
    }

    fn outwards(&self, mark: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(mark, |&mark| self.outer[mark])
    }

    pub fn line_at(&self, offset: u32) -> usize {
        self.lines.partition_point(|line| line.bytes.start <= offset as usize).saturating_sub(1)
    }

    pub fn line(&self, index: usize) -> &str {
        &self.text[self.lines[index].bytes.clone()]
    }

    /// The roles of the text at an offset, the innermost first.
    pub fn roles_at(&self, offset: u32) -> impl Iterator<Item = Role> {
        let started = self.marks.partition_point(|mark| mark.span.start <= offset);
        let around = self.outwards(started.checked_sub(1)).map(|index| self.marks[index]);
        let roles = around.filter(move |mark| offset < mark.span.end).map(|mark| mark.role);
        // What follows a prefix is written inside it, but does not come from the prefix's activity.
        let mut innermost = None;
        roles.filter(move |&role| {
            origin(role).is_none_or(|place| covers(place, *innermost.get_or_insert(place)))
        })
    }

    /// The place in the source that the text at an offset came from.
    pub fn origin_at(&self, offset: u32) -> Option<Span> {
        self.roles_at(offset).find_map(origin)
    }

    pub fn origins(&self) -> impl Iterator<Item = Span> {
        self.marks.iter().filter_map(|mark| origin(mark.role))
    }

    /// The line of the first mark with such a role.
    pub fn first_line(&self, wanted: impl Fn(Role) -> bool) -> Option<usize> {
        self.marks.iter().find(|mark| wanted(mark.role)).map(|mark| self.line_at(mark.span.start))
    }

    /// The text cut wherever a mark starts or ends, with the offset of each piece.
    pub fn runs(&self, bytes: Range<usize>) -> Vec<(u32, &str)> {
        let (start, end) = (bytes.start as u32, bytes.end as u32);
        let first = self.marks.partition_point(|mark| mark.span.start <= start);
        let within = (first..self.marks.len()).take_while(|&index| self.marks[index].span.start < end);
        let spans = self.outwards(first.checked_sub(1)).chain(within).map(|index| self.marks[index].span);
        let inner_cuts =
            spans.flat_map(|span| [span.start, span.end]).filter(|&cut| start < cut && cut < end);
        let mut cuts: Vec<u32> = inner_cuts.chain([start, end]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        cuts.windows(2).map(|cut| (cut[0], &self.text[cut[0] as usize..cut[1] as usize])).collect()
    }

    /// The first line of the definition that would hide this line if it were folded.
    pub fn fold_around(&self, line: usize) -> Option<&str> {
        let head = (0..line).rev().find(|&head| self.lines[head].folds_to.is_some())?;
        (self.lines[head].folds_to? >= line).then(|| self.line(head))
    }

    /// The lines in sight when the definitions that start with such lines are folded.
    pub fn unfolded(&self, is_folded: impl Fn(&str) -> bool) -> Vec<usize> {
        let next = |&line: &usize| {
            let last = self.lines[line].folds_to.filter(|_| is_folded(self.line(line))).unwrap_or(line);
            Some(last + 1).filter(|&next| next < self.lines.len())
        };
        std::iter::successors(Some(0), next).collect()
    }
}

pub fn origin(role: Role) -> Option<Span> {
    match role {
        Role::Origin(span) => Some(span),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SOURCE: Span = Span { start: 70, end: 80 };

    fn listing() -> Listing {
        let marks = [(0, 20, Role::Definition), (7, 8, Role::Defined), (13, 20, Role::Origin(SOURCE))];
        let marks = marks.into_iter().chain([(13, 15, Role::Event)]);
        let marks = marks.map(|(start, end, role)| Mark { span: Span { start, end }, role }).collect();
        Listing::new(Printed { text: "-- why\nP =\n  π ;\n b\nP\n".into(), marks })
    }

    #[test]
    fn a_line_is_cut_at_its_marks_and_each_piece_knows_its_origin() {
        let listing = listing();
        assert_eq!(listing.runs(listing.lines[2].bytes.clone()), [(11, "  "), (13, "π"), (15, " ;")]);
        assert_eq!(
            [11, 13, 19, 21].map(|at| listing.origin_at(at)),
            [None, Some(SOURCE), Some(SOURCE), None]
        );
    }

    #[test]
    fn what_follows_a_prefix_does_not_come_from_its_activity() {
        let span = |start, end| Span { start, end };
        let [sequence, first, second] = [span(0, 30), span(5, 10), span(15, 20)].map(Role::Origin);
        let marks =
            [(0, sequence), (0, first), (4, second)].map(|(start, role)| Mark { span: span(start, 9), role });
        let listing = Listing::new(Printed { text: "[a].[b].0".into(), marks: marks.into() });
        assert_eq!(Vec::from_iter(listing.roles_at(1)), [first, sequence]);
        assert_eq!(Vec::from_iter(listing.roles_at(5)), [second, sequence]);
    }

    #[test]
    fn a_folded_definition_keeps_its_comment_and_its_head() {
        assert_eq!(listing().unfolded(|line| line == "P ="), [0, 1, 4]);
        assert_eq!(listing().unfolded(|_| false), [0, 1, 2, 3, 4]);
    }
}
