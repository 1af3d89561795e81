//! Messages about a place in the user's text.

use super::Span;
use serde::{Deserialize, Serialize};

/// An error means that the input has no meaning. Anything else is a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// A WS-BPEL rule such as `SA00064`, or a short name such as `syntax`.
    pub code: &'static str,
    pub message: String,
    pub hint: Option<String>,
    pub span: Span,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// Something is wrong with the text.
    Text,
    /// The text may be right, but is larger or deeper than is read.
    Limit,
}

impl Diagnostic {
    pub fn error(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Diagnostic {
            severity: Severity::Error,
            code,
            message: message.into(),
            hint: None,
            span,
            cause: Cause::Text,
        }
    }

    pub fn limit(span: Span, message: impl Into<String>) -> Self {
        Diagnostic { cause: Cause::Limit, ..Diagnostic::error("limit", span, message) }
    }

    pub fn warning(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(code, span, message) }
    }

    /// For a bare term that another follows.
    pub fn never_runs(span: Span) -> Self {
        Diagnostic::warning("unused", span, "this term never runs: only the last one does")
            .with_hint("put `|` between terms that run side by side")
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Diagnostic { hint: Some(hint.into()), ..self }
    }

    pub fn is_limit(&self) -> bool {
        self.cause == Cause::Limit
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
