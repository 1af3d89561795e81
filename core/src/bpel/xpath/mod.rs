//! XPath 1.0, as far as a run with data and the precise model share it. A library parses it.

mod value;

pub use value::{Value, is_core_function, number};

use super::tokens::{Token, tokens};
use super::xml::{Namespaces, split};
use xmloxide::xpath::ast::{Expr, NodeTest, Step};
use xmloxide::xpath::parser;

pub const MAX_TOKENS: usize = 500;
pub const MAX_BRACKETS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unreadable {
    Invalid,
    /// It is past [`MAX_TOKENS`] or [`MAX_BRACKETS`].
    TooLarge,
}

/// The tree of an expression. The name in a step is `{namespace}local`, where the local part may be `*`.
pub fn parse(text: &str, namespaces: &Namespaces) -> Result<Expr, Unreadable> {
    let (text, names) = respelled(text)?;
    let mut tree = parser::parse(&text).map_err(|_| Unreadable::Invalid)?;
    restore(&mut tree, &names, namespaces);
    Ok(tree)
}

/// The namespace and the local part of the name in a step.
pub fn expanded(name: &str) -> (&str, &str) {
    name.trim_start_matches('{').rsplit_once('}').unwrap_or(("", name))
}

/// The expressions directly inside one, predicates included.
pub fn operands(expr: &mut Expr) -> Vec<&mut Expr> {
    fn predicates(steps: &mut [Step]) -> impl Iterator<Item = &mut Expr> {
        steps.iter_mut().flat_map(|step| &mut step.predicates)
    }
    match expr {
        Expr::Number(_) | Expr::String(_) | Expr::Variable(_) => Vec::new(),
        Expr::BinaryOp { left, right, .. } | Expr::Union(left, right) => vec![left, right],
        Expr::UnaryNeg(inner) => vec![inner],
        Expr::FunctionCall { args, .. } => args.iter_mut().collect(),
        Expr::Path { steps } | Expr::RootPath { steps } => predicates(steps).collect(),
        Expr::Filter { expr, predicates } => std::iter::once(&mut **expr).chain(predicates).collect(),
        Expr::FilterPath { expr, steps } => std::iter::once(&mut **expr).chain(predicates(steps)).collect(),
    }
}

/// The expression with each name as `n` and its position in a list, since the library reads only ASCII names.
fn respelled(text: &str) -> Result<(String, Vec<&str>), Unreadable> {
    let tokens = tokens(text);
    let mut out = String::new();
    let mut names = Vec::new();
    let mut depth = 0usize;
    for (at, &token) in tokens.iter().enumerate() {
        let is_axis = tokens.get(at + 1) == Some(&Token::Symbol("::"));
        let mut number = |name| {
            names.push(name);
            names.len() - 1
        };
        match token {
            Token::Variable(name) => out.push_str(&format!("$n{}", number(name))),
            Token::Step(name) if !is_axis && !matches!(name, "." | ".." | "*") => {
                out.push_str(&format!("n{}", number(name)))
            }
            Token::Literal(text) if text.contains('"') => out.extend(["'", text, "'"]),
            Token::Literal(text) => out.extend(["\"", text, "\""]),
            Token::Step(text) | Token::Function(text) | Token::Number(text) | Token::Symbol(text) => {
                out.push_str(if text.is_ascii() { text } else { "?" });
            }
        }
        out.push(' ');
        depth += usize::from(matches!(token, Token::Symbol("(" | "[")));
        depth = depth.saturating_sub(usize::from(matches!(token, Token::Symbol(")" | "]"))));
        if at == MAX_TOKENS || depth > MAX_BRACKETS {
            return Err(Unreadable::TooLarge);
        }
    }
    Ok((out, names))
}

/// Puts back the names that [`respelled`] replaced.
fn restore(expr: &mut Expr, names: &[&str], namespaces: &Namespaces) {
    let written = |spelled: &str| {
        let position = spelled.get(1..).and_then(|number| number.parse::<usize>().ok());
        position.and_then(|position| names.get(position).copied()).unwrap_or_default()
    };
    match expr {
        Expr::Variable(name) => *name = written(name).into(),
        Expr::Path { steps } | Expr::RootPath { steps } | Expr::FilterPath { steps, .. } => {
            for step in steps {
                let NodeTest::Name(name) = &mut step.node_test else { continue };
                let (prefix, local) = split(written(name));
                // A name without a prefix is in no namespace, whatever the default is.
                let namespace = if prefix.is_empty() { "".into() } else { namespaces.uri(prefix) };
                *name = format!("{{{namespace}}}{local}");
            }
        }
        _ => {}
    }
    operands(expr).into_iter().for_each(|operand| restore(operand, names, namespaces));
}
