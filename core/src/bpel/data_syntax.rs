//! The data of a process as it is written: variables, expressions, assignments and correlations.

use super::syntax::QName;
use super::tokens::{Token, tokens};
use super::xml::{Element, Namespaces};
use crate::text::Span;
use std::rc::Rc;

#[derive(Clone, Debug, Default)]
pub struct Expression {
    pub text: String,
    pub span: Span,
    pub namespaces: Namespaces,
    /// Left open on purpose, as in an abstract process.
    pub opaque: bool,
}

#[derive(Clone, Debug)]
pub enum Timer {
    For(Expression),
    Until(Expression),
}

/// The attribute that gives a variable its type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    #[default]
    Message,
    Element,
    Type,
}

#[derive(Clone, Debug, Default)]
pub struct Variable {
    pub name: String,
    /// The message type, element or type that it is declared with.
    pub declared_as: Option<QName>,
    pub sort: Sort,
    pub initial: Option<Spec>,
}

#[derive(Clone, Debug, Default)]
pub struct MessageData {
    pub create_instance: bool,
    /// An invoke that takes an answer.
    pub request_response: bool,
    /// For a receive, whether its caller waits for a reply, if a WSDL file at hand tells.
    pub answered: Option<bool>,
    pub sent: Payload,
    pub received: Payload,
    /// The variables that a vendor's extension fills from the message's headers and properties.
    pub also_received: Vec<String>,
    pub correlations: Vec<Correlation>,
    pub exchange: Option<String>,
}

/// Where a message comes from or goes to.
#[derive(Clone, Debug, Default)]
pub struct Payload {
    pub variable: Option<String>,
    /// `toParts` or `fromParts`: each part with its variable.
    pub parts: Vec<(String, String)>,
}

#[derive(Clone, Debug)]
pub struct Correlation {
    pub set: String,
    pub initiate: Initiate,
    /// Which of an invoke's two messages it applies to.
    pub on_request: bool,
    pub on_response: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Initiate {
    Yes,
    Join,
    No,
}

/// What a scope declares. A `forEach` counter and the variables of an `onEvent` belong to their scope.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    pub variables: Vec<Variable>,
    pub partner_links: Vec<PartnerLink>,
    pub correlation_sets: Vec<CorrelationSet>,
    pub exchanges: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct PartnerLink {
    pub name: String,
    pub link_type: Option<QName>,
    pub my_role: Option<String>,
    pub partner_role: Option<String>,
    pub initialize: Option<bool>,
}

#[derive(Clone, Debug)]
pub struct CorrelationSet {
    pub name: String,
    pub properties: Vec<QName>,
}

/// One `copy` of an assign.
#[derive(Clone, Debug, Default)]
pub struct Assignment {
    pub from: Spec,
    pub to: Spec,
    pub keep_name: bool,
    pub ignore_missing: bool,
    /// Oracle's `insertMissingToData`: a target that does not exist is created.
    pub create_missing: bool,
    /// Oracle's `append`: the source becomes the last child of the target.
    pub append: bool,
    /// The assign asks for validation against a schema.
    pub validate: bool,
}

/// A from-spec or a to-spec.
#[derive(Clone, Debug, Default)]
pub enum Spec {
    Variable {
        name: String,
        part: Option<String>,
        query: Option<Expression>,
    },
    Property {
        variable: String,
        property: QName,
    },
    PartnerLink {
        name: String,
        my_role: bool,
    },
    Expression(Expression),
    /// The element around the value.
    Literal(Rc<Element>),
    /// Something that a run cannot do, by name.
    Unsupported(String),
    #[default]
    Opaque,
}

impl Spec {
    /// The variable that it writes, as a to-spec.
    pub fn variable(&self) -> Option<&str> {
        match self {
            Spec::Variable { name, .. } | Spec::Property { variable: name, .. } => Some(name),
            Spec::Expression(expression) => match tokens(&expression.text).first()? {
                Token::Variable(name) => name.split('.').next(),
                _ => None,
            },
            Spec::PartnerLink { .. } | Spec::Literal(_) | Spec::Unsupported(_) | Spec::Opaque => None,
        }
    }
}

/// An imported WSDL file.
#[derive(Clone, Debug, Default)]
pub struct Import {
    pub location: String,
    pub span: Span,
}
