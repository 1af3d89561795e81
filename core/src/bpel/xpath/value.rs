//! XPath's values, operators and the functions that need no tree (sections 3.4, 3.5 and 4 of XPath 1.0).
//!
//! The library reads `inf` and `+5` as numbers and a no-break space as a blank, so conversions are made here.

use xmloxide::tree::Document;
use xmloxide::xpath::ast::{BinaryOp, Expr};
use xmloxide::xpath::{XPathContext, XPathValue};

#[rustfmt::skip]
const CORE_FUNCTIONS: &[&str] = &[
    "boolean", "ceiling", "concat", "contains", "count", "false", "floor", "id", "lang", "last", "local-name",
    "name", "namespace-uri", "normalize-space", "not", "number", "position", "round", "starts-with", "string",
    "string-length", "substring", "substring-after", "substring-before", "sum", "translate", "true",
];

const BLANKS: [char; 4] = [' ', '\t', '\r', '\n'];

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Boolean(bool),
    Number(f64),
    Text(String),
    /// The text of each node, in the order of the document.
    Nodes(Vec<String>),
}

pub fn is_core_function(name: &str) -> bool {
    CORE_FUNCTIONS.contains(&name)
}

/// A number is digits with at most one point, perhaps after a minus. Anything else is NaN (section 4.4).
pub fn number(text: &str) -> f64 {
    let text = text.trim_matches(BLANKS);
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let is_plain = unsigned.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    text.parse().ok().filter(|_| is_plain).unwrap_or(f64::NAN)
}

impl Value {
    /// The value of a variable of a built-in simple type (WS-BPEL 2.0, 8.2.2).
    pub fn of_type(simple: &str, text: &str) -> Value {
        match simple {
            "boolean" => Value::Boolean(matches!(text.trim(), "true" | "1")),
            "float" | "int" | "short" | "byte" | "unsignedInt" | "unsignedShort" | "unsignedByte" => {
                Value::Number(text.trim().parse().unwrap_or(f64::NAN))
            }
            _ => Value::Text(text.into()),
        }
    }

    pub fn boolean(&self) -> bool {
        match self {
            Value::Boolean(value) => *value,
            Value::Number(value) => *value != 0.0 && !value.is_nan(),
            Value::Text(text) => !text.is_empty(),
            Value::Nodes(nodes) => !nodes.is_empty(),
        }
    }

    pub fn number(&self) -> f64 {
        match self {
            Value::Boolean(value) => f64::from(u8::from(*value)),
            Value::Number(value) => *value,
            Value::Text(_) | Value::Nodes(_) => number(&self.text()),
        }
    }

    pub fn text(&self) -> String {
        match self {
            Value::Boolean(value) => value.to_string(),
            Value::Number(value) => XPathValue::Number(*value).to_xpath_string(),
            Value::Text(text) => text.clone(),
            Value::Nodes(nodes) => nodes.first().cloned().unwrap_or_default(),
        }
    }

    pub fn combine(&self, operator: BinaryOp, other: &Value) -> Value {
        let arithmetic =
            |operation: fn(f64, f64) -> f64| Value::Number(operation(self.number(), other.number()));
        let order = |test: fn(&f64, &f64) -> bool| {
            self.compare(other, &|left, right| test(&left.number(), &right.number()))
        };
        match operator {
            BinaryOp::Add => arithmetic(|left, right| left + right),
            BinaryOp::Sub => arithmetic(|left, right| left - right),
            BinaryOp::Mul => arithmetic(|left, right| left * right),
            BinaryOp::Div => arithmetic(|left, right| left / right),
            BinaryOp::Mod => arithmetic(|left, right| left % right),
            BinaryOp::And => Value::Boolean(self.boolean() && other.boolean()),
            BinaryOp::Or => Value::Boolean(self.boolean() || other.boolean()),
            BinaryOp::Eq => self.compare(other, &|left, right| left.equals(right)),
            BinaryOp::Neq => self.compare(other, &|left, right| !left.equals(right)),
            BinaryOp::Lt => order(f64::lt),
            BinaryOp::Lte => order(f64::le),
            BinaryOp::Gt => order(f64::gt),
            BinaryOp::Gte => order(f64::ge),
        }
    }

    /// A comparison with nodes holds if it holds of one of them (section 3.4).
    fn compare(&self, other: &Value, test: &dyn Fn(&Value, &Value) -> bool) -> Value {
        let lefts = self.members(other);
        let rights = other.members(self);
        Value::Boolean(lefts.iter().any(|left| rights.iter().any(|right| test(left, right))))
    }

    fn members(&self, compared_with: &Value) -> Vec<Value> {
        match (self, compared_with) {
            (Value::Nodes(_), Value::Boolean(_)) => vec![Value::Boolean(self.boolean())],
            (Value::Nodes(nodes), _) => nodes.iter().cloned().map(Value::Text).collect(),
            _ => vec![self.clone()],
        }
    }

    fn equals(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Boolean(_), _) | (_, Value::Boolean(_)) => self.boolean() == other.boolean(),
            (Value::Number(_), _) | (_, Value::Number(_)) => self.number() == other.number(),
            _ => self == other,
        }
    }

    /// A function of XPath's core. `None` if it needs a tree, or does not take these arguments.
    pub fn call(function: &str, arguments: &[Value]) -> Option<Value> {
        let as_text = |value: &Value| Expr::String(value.text());
        let as_number = |value: &Value| Expr::Number(value.number());
        match (function, arguments) {
            ("true", []) => Some(Value::Boolean(true)),
            ("false", []) => Some(Value::Boolean(false)),
            ("boolean", [only]) => Some(Value::Boolean(only.boolean())),
            ("not", [only]) => Some(Value::Boolean(!only.boolean())),
            ("number", [only]) => Some(Value::Number(only.number())),
            ("string", [only]) => Some(Value::Text(only.text())),
            ("count", [Value::Nodes(nodes)]) => Some(Value::Number(nodes.len() as f64)),
            ("sum", [Value::Nodes(nodes)]) => {
                Some(Value::Number(nodes.iter().map(|node| number(node)).sum()))
            }
            ("normalize-space", [only]) => {
                let text = only.text();
                let words: Vec<&str> = text.split(BLANKS).filter(|word| !word.is_empty()).collect();
                Some(Value::Text(words.join(" ")))
            }
            ("floor" | "ceiling" | "round", [only]) => by_library(function, vec![as_number(only)]),
            ("substring", [text, range @ ..]) => {
                by_library(function, [as_text(text)].into_iter().chain(range.iter().map(as_number)).collect())
            }
            (
                "concat" | "contains" | "starts-with" | "string-length" | "substring-after"
                | "substring-before" | "translate",
                [_, ..],
            ) => by_library(function, arguments.iter().map(as_text).collect()),
            _ => None,
        }
    }
}

/// Calls a function whose arguments need no conversion.
fn by_library(function: &str, args: Vec<Expr>) -> Option<Value> {
    let document = Document::new();
    let call = Expr::FunctionCall { name: function.into(), args };
    match XPathContext::new(&document, document.root()).evaluate(&call).ok()? {
        XPathValue::Boolean(value) => Some(Value::Boolean(value)),
        XPathValue::Number(value) => Some(Value::Number(value)),
        XPathValue::String(text) => Some(Value::Text(text)),
        XPathValue::NodeSet(_) => None,
    }
}
