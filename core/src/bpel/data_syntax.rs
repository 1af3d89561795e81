//! The data of a process as it is written: variables, expressions, assignments and correlations.

use super::syntax::QName;
use crate::text::Span;

#[derive(Clone, Debug, Default)]
pub struct Expression {
    pub text: String,
    pub span: Span,
}

impl Expression {
    /// Its value, if it is a literal number.
    pub fn literal(&self) -> Option<u32> {
        self.text.trim().parse().ok()
    }
}

#[derive(Clone, Debug)]
pub enum Timer {
    For(Expression),
    Until(Expression),
}

#[derive(Clone, Debug, Default)]
pub struct Variable {
    pub name: String,
    /// The message type, element or type that it is declared with.
    pub declared_as: Option<QName>,
}

#[derive(Clone, Debug, Default)]
pub struct MessageData {
    pub create_instance: bool,
    /// An invoke that takes an answer.
    pub request_response: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Declarations {}

#[derive(Clone, Debug, Default)]
pub struct Assignment {}

#[derive(Clone, Debug, Default)]
pub struct Import {}
