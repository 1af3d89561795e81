//! What can be told about an expression from its tokens.

use super::Checker;
use super::names::Sort;
use crate::bpel::parse::{content, expression};
use crate::bpel::syntax::Version;
use crate::bpel::tokens::{Token, tokens};
use crate::bpel::xml::{Element, split};

/// The elements whose text is an expression in 2.0, and the attributes that hold one in 1.1.
#[rustfmt::skip]
const HOLDERS: &[&str] = &[
    "branches", "condition", "expression", "finalCounterValue", "for", "repeatEvery", "startCounterValue",
    "transitionCondition", "until",
];

impl Checker<'_> {
    pub(super) fn expressions(&mut self, element: &Element) {
        let languages = ["expressionLanguage", "queryLanguage"].map(|name| element.get(name));
        for language in languages.into_iter().flatten().filter(|language| !is_xpath_1(language)) {
            // XPath 2.0 is common, and most of what is written in it is XPath 1.0 too.
            if !language.ends_with("xpath2.0") {
                self.warn(
                    "SA00004",
                    element,
                    format!("a run with data reads only XPath 1.0, not `{language}`"),
                );
            }
            self.foreign_language = true;
        }
        let is_spec = matches!(element.local(), "from" | "to")
            && self.document.version == Version::V2
            && element.elements().next().is_none()
            && element.attributes.iter().all(|(name, _)| name == "expressionLanguage");
        let own = (is_spec || HOLDERS.contains(&element.local())).then(|| content(element));
        let attributes = HOLDERS
            .iter()
            .filter(|name| element.get(name).is_some())
            .filter_map(|name| expression(element, name));
        for written in own.into_iter().chain(attributes) {
            if !written.opaque && !self.foreign_language {
                self.expression(&tokens(&written.text), element);
            }
        }
    }

    fn expression(&mut self, tokens: &[Token], element: &Element) {
        let Some(first) = tokens.first() else {
            return self.warn(
                "expression",
                element,
                "this expression is empty, so it faults when it is run with data",
            );
        };
        if element.local() == "to" && !matches!(first, Token::Variable(_)) {
            self.warn("SA00033", element, "the expression of a `<to>` must start with a variable");
        }
        if needs_context(tokens) {
            self.warn(
                "SA00027",
                element,
                "a path here needs a variable to start from, such as `$order/total`",
            );
        }
        for (at, token) in tokens.iter().enumerate() {
            match (token, &tokens[at + 1..]) {
                (Token::Variable(name), _) if self.names.find(Sort::Variable, name).is_none() => {
                    let variable = name
                        .rsplit_once('.')
                        .map(|it| it.0)
                        .filter(|it| self.names.find(Sort::Variable, it).is_some());
                    self.need(
                        "undeclared",
                        Sort::Variable,
                        variable.or(name.split('.').next()).unwrap_or(name),
                        element,
                    );
                }
                (Token::Function(name), rest) if split(name).1 == "getVariableProperty" => match rest {
                    [_, Token::Literal(variable), _, Token::Literal(_), Token::Symbol(")"), ..] => {
                        self.need("undeclared", Sort::Variable, variable, element);
                    }
                    _ => self.warn("SA00030", element, "`getVariableProperty` takes two names in quotes"),
                },
                _ => {}
            }
        }
    }
}

fn is_xpath_1(language: &str) -> bool {
    language.ends_with("xpath1.0") || language.contains("REC-xpath-19991116")
}

/// Whether a path outside every predicate starts from the context node or from its root.
fn needs_context(tokens: &[Token]) -> bool {
    let mut predicates = 0usize;
    tokens.iter().enumerate().any(|(at, token)| {
        let before = at.checked_sub(1).map(|before| tokens[before]);
        let goes_on = before
            .is_some_and(|it| it.ends_operand() || matches!(it, Token::Symbol("/" | "//" | "::" | "@")));
        match token {
            Token::Symbol("[") => predicates += 1,
            Token::Symbol("]") => predicates = predicates.saturating_sub(1),
            _ => {}
        }
        predicates == 0 && !goes_on && matches!(token, Token::Step(_) | Token::Symbol("/" | "//" | "@"))
    })
}
