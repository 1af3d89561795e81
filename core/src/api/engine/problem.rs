//! Messages about the user's input, with their lines and columns.

use crate::api::{Severity, Span};
use crate::model::Arrange;
use crate::text::{Diagnostic, Lines};
use serde::{Deserialize, Serialize};

/// Which of a request's texts a message is about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Input {
    /// The subject's text.
    #[default]
    Source,
    /// The second term of a comparison.
    Second,
    /// A formula.
    Formula,
    /// A scenario of messages and partners' answers.
    Scenario,
    /// No text in particular, but what was asked of it.
    Request,
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Problem {
    /// An error means that the input has no meaning.
    pub severity: Severity,
    /// A WS-BPEL rule such as `SA00064`, or a short name such as `syntax`.
    pub code: String,
    /// What is wrong.
    pub message: String,
    /// What might mend it.
    pub hint: Option<String>,
    /// Counted from 1.
    pub line: u32,
    /// In characters, counted from 1.
    pub column: u32,
    /// The place in the text.
    pub span: Span,
    /// The text that the place is in.
    pub input: Input,
}

impl Problem {
    /// The diagnostics in the order of the text.
    pub(crate) fn locate(text: &str, diagnostics: impl IntoIterator<Item = Diagnostic>) -> Vec<Problem> {
        let lines = Lines::new(text);
        let locate = |Diagnostic { severity, code, message, hint, span, .. }| {
            let (line, column) = lines.locate(span.start);
            Problem { severity, code: code.into(), message, hint, line, column, span, input: Input::Source }
        };
        let mut problems: Vec<Problem> = diagnostics.into_iter().map(locate).collect();
        problems.arrange_by(|problem| problem.span.start);
        problems
    }
}

/// Why a request has no answer: its input cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rejection {
    /// At least one of them is an error.
    pub diagnostics: Vec<Problem>,
}

impl Rejection {
    /// A rejection that points at no place in a text.
    pub fn because(code: &'static str, message: impl Into<String>) -> Rejection {
        Rejection::of("", [Diagnostic::error(code, Span::default(), message)]).about(Input::Request)
    }

    pub(crate) fn of(text: &str, diagnostics: impl IntoIterator<Item = Diagnostic>) -> Rejection {
        Rejection { diagnostics: Problem::locate(text, diagnostics) }
    }

    /// Says which text the places are in, where that is not the source.
    pub(crate) fn about(mut self, input: Input) -> Rejection {
        let placed = self.diagnostics.iter_mut().filter(|problem| problem.input == Input::Source);
        placed.for_each(|problem| problem.input = input);
        self
    }
}

impl std::fmt::Display for Rejection {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.diagnostics.iter().find(|problem| problem.severity == Severity::Error) {
            Some(problem) if problem.input == Input::Request => out.write_str(&problem.message),
            Some(problem) => {
                write!(out, "line {}, column {}: {}", problem.line, problem.column, problem.message)
            }
            None => out.write_str("the input cannot be used"),
        }
    }
}

impl std::error::Error for Rejection {}

impl From<Problem> for Rejection {
    fn from(error: Problem) -> Rejection {
        Rejection { diagnostics: vec![error] }
    }
}

/// A remark on a place in the source, such as where an encoding is not faithful.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Note {
    /// The remark.
    pub message: String,
    /// Counted from 1.
    pub line: u32,
    /// In characters, counted from 1.
    pub column: u32,
    /// The place in the source.
    pub span: Span,
}

impl Note {
    pub(crate) fn at(lines: &Lines, span: Span, message: String) -> Note {
        let (line, column) = lines.locate(span.start);
        Note { message, line, column, span }
    }
}

impl From<Problem> for Note {
    fn from(Problem { message, line, column, span, .. }: Problem) -> Note {
        Note { message, line, column, span }
    }
}
