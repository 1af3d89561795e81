//! Printing. A printer builds one [`Doc`], which renders as ASCII, mathematics or LaTeX, with marks.

use super::Span;
use pretty::{RcDoc, Render, RenderAnnotated};
use serde::{Deserialize, Serialize};
use std::convert::Infallible;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Notation {
    #[default]
    Ascii,
    Math,
    Latex,
}

/// An operator in its three spellings. Parsers accept the first two.
#[derive(Debug, PartialEq, Eq)]
pub struct Symbol {
    pub ascii: &'static str,
    pub math: &'static str,
    pub latex: &'static str,
}

impl Symbol {
    pub const OPEN_ANGLE: Symbol = Symbol::new("<", "⟨", "\\langle");
    pub const CLOSE_ANGLE: Symbol = Symbol::new(">", "⟩", "\\rangle");
    pub const ELLIPSIS: Symbol = Symbol::new("...", "…", "\\ldots");

    pub const fn new(ascii: &'static str, math: &'static str, latex: &'static str) -> Self {
        Symbol { ascii, math, latex }
    }
}

/// What a stretch of printed text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    Keyword,
    Operator,
    Comment,
    /// The name of a definition, where it is defined or called.
    Defined,
    /// A visible event.
    Event,
    /// The subject of an output, which the papers overline.
    Output,
    /// The name of a transaction or scope, which the papers set as a subscript.
    Subscript,
    /// A whole definition, which a reader may fold to its first line.
    Definition,
    /// The part that a step rewrites.
    Redex,
    /// A part that the last step brought in.
    #[doc(hidden)]
    Changed,
    /// The part that came from this place in the source.
    Origin(Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mark {
    pub span: Span,
    pub role: Role,
}

/// Text with properly nested marks, ordered by their start and outer before inner.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Printed {
    pub text: String,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Debug)]
enum Note {
    Role(Role),
    Symbol(&'static Symbol),
}

/// A layout that is not yet broken into lines. `a + b` puts one after the other.
#[derive(Clone, Debug)]
pub struct Doc(RcDoc<'static, Note>);

impl Doc {
    pub fn nil() -> Doc {
        Doc(RcDoc::nil())
    }

    pub fn text(text: impl Into<String>) -> Doc {
        Doc(RcDoc::text(text.into()))
    }

    pub fn keyword(word: &'static str) -> Doc {
        Doc::from(word).role(Role::Keyword)
    }

    /// `⟦label⟧`, which stands for the encoding of something.
    pub fn folded(label: &str) -> Doc {
        const OPEN: Symbol = Symbol::new("⟦", "⟦", "[\\![");
        const CLOSE: Symbol = Symbol::new("⟧", "⟧", "]\\!]");
        Doc::from(&OPEN) + Doc::text(label).role(Role::Defined) + &CLOSE
    }

    /// A `--` comment for each line of the text, with the line break that ends it.
    pub fn comment(text: &str) -> Doc {
        let line = |line| Doc::text(format!("-- {line}")).role(Role::Comment) + Doc::newline();
        Doc::concat(text.split(['\n', '\r']).map(line))
    }

    /// A space, or a line break if the enclosing group does not fit.
    pub fn line() -> Doc {
        Doc(RcDoc::line())
    }

    /// Nothing, or a line break if the enclosing group does not fit.
    pub fn soft() -> Doc {
        Doc(RcDoc::line_())
    }

    /// This text if the enclosing group is broken into lines, and otherwise nothing.
    pub fn if_broken(text: impl Into<Doc>) -> Doc {
        Doc(text.into().0.flat_alt(RcDoc::nil()))
    }

    pub fn newline() -> Doc {
        Doc(RcDoc::hardline())
    }

    /// Joined as a balanced tree, so that a long list does not become a deep recursion.
    pub fn concat(docs: impl IntoIterator<Item = Doc>) -> Doc {
        fn balanced(docs: &[Doc]) -> Doc {
            match docs {
                [] => Doc::nil(),
                [only] => only.clone(),
                _ => balanced(&docs[..docs.len() / 2]) + balanced(&docs[docs.len() / 2..]),
            }
        }
        balanced(&docs.into_iter().collect::<Vec<_>>())
    }

    pub fn join(docs: impl IntoIterator<Item = Doc>, separator: impl Into<Doc>) -> Doc {
        let separator = separator.into();
        Doc::concat(
            docs.into_iter().enumerate().map(|(i, doc)| if i == 0 { doc } else { separator.clone() + doc }),
        )
    }

    pub fn nest(self, indent: isize) -> Doc {
        Doc(self.0.nest(indent))
    }

    /// Between brackets, and indented on lines of its own if it does not fit. `gap` is `line` or `soft`.
    pub fn bracketed(self, open: &'static str, gap: Doc, close: &'static str) -> Doc {
        (Doc::from(open) + (gap.clone() + self).nest(2) + gap + close).group()
    }

    pub fn group(self) -> Doc {
        Doc(self.0.group())
    }

    pub fn role(self, role: Role) -> Doc {
        Doc(self.0.annotate(Note::Role(role)))
    }

    /// Lines are broken by the ASCII spelling, so they are the same in every notation.
    pub fn render(&self, notation: Notation, width: usize) -> Printed {
        let mut writer = Writer { notation, printed: Printed::default(), open: Vec::new(), muted: false };
        let Ok(()) = self.0.render_raw(width, &mut writer);
        writer.printed
    }

    /// The ASCII text, on one line where the printer allows it.
    pub fn flat(&self) -> String {
        self.render(Notation::Ascii, 1 << 20).text
    }
}

impl From<&'static str> for Doc {
    fn from(text: &'static str) -> Doc {
        Doc(RcDoc::text(text))
    }
}

impl From<&'static Symbol> for Doc {
    fn from(symbol: &'static Symbol) -> Doc {
        Doc(RcDoc::text(symbol.ascii).annotate(Note::Symbol(symbol)))
    }
}

impl<T: Into<Doc>> std::ops::Add<T> for Doc {
    type Output = Doc;

    fn add(self, next: T) -> Doc {
        Doc(self.0.append(next.into().0))
    }
}

struct Writer {
    notation: Notation,
    printed: Printed,
    /// The marks that have not ended yet.
    open: Vec<usize>,
    /// Inside a symbol, whose spelling is already written.
    muted: bool,
}

fn latex_command(role: Role) -> Option<&'static str> {
    match role {
        Role::Keyword => Some("\\mathbf{"),
        Role::Output => Some("\\overline{"),
        Role::Subscript => Some("{}_{"),
        Role::Redex => Some("\\underline{"),
        _ => None,
    }
}

/// Writes text for LaTeX's mathematics mode, so that nothing in it acts as a command.
fn escape_latex(text: &str, out: &mut String) {
    for c in text.chars() {
        match c {
            '\n' => out.push_str(" \\\\\n"),
            '\\' => out.push_str("\\backslash{}"),
            '^' => out.push_str("\\hat{}"),
            '~' => out.push_str("\\sim{}"),
            '-' | '"' => out.extend(["\\mbox{", if c == '-' { "-" } else { "''" }, "}"]),
            '[' | ']' | '*' => out.extend(['{', c, '}']),
            ' ' | '{' | '}' | '_' | '#' | '$' | '%' | '&' => out.extend(['\\', c]),
            _ if c.is_ascii() => out.push(c),
            _ => out.push_str(&format!("\\mbox{{{c}}}")),
        }
    }
}

impl Render for Writer {
    type Error = Infallible;

    fn write_str(&mut self, text: &str) -> Result<usize, Infallible> {
        match self.notation {
            _ if self.muted => {}
            Notation::Latex => escape_latex(text, &mut self.printed.text),
            _ => self.printed.text.push_str(text),
        }
        Ok(text.len())
    }

    fn fail_doc(&self) -> Infallible {
        unreachable!("no layout is built from a failing document")
    }
}

impl RenderAnnotated<'_, Note> for Writer {
    fn push_annotation(&mut self, note: &Note) -> Result<(), Infallible> {
        let start = self.printed.text.len();
        let (role, spelling) = match (note, self.notation) {
            (Note::Symbol(symbol), Notation::Ascii) => (Role::Operator, symbol.ascii),
            (Note::Symbol(symbol), Notation::Math) => (Role::Operator, symbol.math),
            (Note::Symbol(symbol), Notation::Latex) => (Role::Operator, symbol.latex),
            (&Note::Role(role), Notation::Latex) => (role, latex_command(role).unwrap_or("")),
            (&Note::Role(role), _) => (role, ""),
        };
        self.printed.text.push_str(spelling);
        self.muted = matches!(note, Note::Symbol(_));
        self.open.push(self.printed.marks.len());
        self.printed.marks.push(Mark { span: Span::new(start, start), role });
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), Infallible> {
        let Some(index) = self.open.pop() else { return Ok(()) };
        let mark = &mut self.printed.marks[index];
        if self.notation == Notation::Latex {
            let closing = if self.muted { "{}" } else { latex_command(mark.role).map_or("", |_| "}") };
            self.printed.text.push_str(closing);
        }
        mark.span.end = self.printed.text.len() as u32;
        self.muted = false;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_layout_renders_in_three_notations() {
        const CHOICE: Symbol = Symbol::new("[]", "□", "\\Box");
        let doc = Doc::text("a_1").role(Role::Output) + Doc::line() + &CHOICE + "b";
        let text = |notation| doc.clone().group().render(notation, 80).text;
        assert_eq!(text(Notation::Ascii), "a_1 []b");
        assert_eq!(text(Notation::Math), "a_1 □b");
        assert_eq!(text(Notation::Latex), "\\overline{a\\_1}\\ \\Box{}b");
        assert_eq!(doc.render(Notation::Math, 80).marks[1].span, Span::new(4, 7));
    }
}
