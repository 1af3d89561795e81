//! A term, and a run as an aligned sequence of reductions.

use super::tokens::{lines, tokens};
use super::{Typeset, characters};
use crate::text::Doc;

/// The length of a line that fits the text of an article, in characters.
const WIDTH: usize = 66;
/// The same, beside a column of arrows.
const NARROW: usize = 54;

/// A state of up to this many lines stays on one page.
const UNBROKEN: usize = 12;

/// One step of a run.
pub struct Reduction {
    /// The name of the rule that does the work.
    pub rule: &'static str,
    /// The event, or `tick`. A silent step has none.
    pub label: Option<String>,
    /// The state after it, with the redex of the next step marked.
    pub to: Doc,
}

pub fn term(term: &Doc) -> Typeset {
    aligned(lines(&tokens(term, WIDTH)).iter().map(|line| format!("& {line}")).collect())
}

/// Each state stands after its arrow, which has the event above it and the rule under it. The remark comes last.
pub fn sequence(start: &Doc, steps: &[Reduction], remark: Option<&str>) -> Typeset {
    let state = |term| lines(&tokens(term, NARROW)).join(" \\\\*\n& ");
    let mut rows = vec![format!("& {}", state(start))];
    for Reduction { rule, label, to } in steps {
        let label = label
            .as_deref()
            .map_or("\\tau".into(), |label| format!("\\amName{{{}}}", characters::mathematics(label)));
        rows.push(format!(
            "\\xrightarrow[\\amRule{{{}}}]{{{label}}}\\; & {}",
            characters::text(rule),
            state(to)
        ));
    }
    rows.extend(remark.map(|remark| format!("& \\amComment{{{}}}", characters::text(remark))));
    // A state that is longer than a page must be able to break.
    let breakable =
        |row: String| if row.lines().count() > UNBROKEN { row.replace("\\\\*", "\\\\") } else { row };
    aligned(rows.into_iter().map(breakable).collect())
}

pub(super) fn aligned(rows: Vec<String>) -> Typeset {
    Typeset::new(format!("\\begin{{align*}}\n{}\n\\end{{align*}}", rows.join(" \\\\\n")))
}
