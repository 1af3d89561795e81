//! Expressions over integers, booleans and links: their syntax, their text and their values.

use super::syntax::{Name, RESERVED};
use crate::text::{Diagnostic, Doc, Parsed, Scanner, Symbol, quoted};
use Operator::*;

const NOT: Symbol = Symbol::new("not", "¬", "\\neg");

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expression {
    Constant(Value),
    Variable(Name),
    Not(Box<Expression>),
    Negative(Box<Expression>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Integer(i32),
    Boolean(bool),
    /// A link that its source has not set, and whatever is computed from one.
    Undetermined,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    AtMost,
    AtLeast,
    Unequal,
    Less,
    Greater,
    Equal,
    Plus,
    Minus,
    Times,
    Over,
    Modulo,
}

/// Each operator with its precedence and its spellings, in the order of the enum.
const OPERATORS: &[(Operator, u8, Symbol, &[&str])] = &[
    (Or, 0, Symbol::new("or", "∨", "\\vee"), &[]),
    (And, 1, Symbol::new("and", "∧", "\\wedge"), &["&&", "&"]),
    (AtMost, 3, Symbol::new("<=", "≤", "\\leq"), &[]),
    (AtLeast, 3, Symbol::new(">=", "≥", "\\geq"), &[]),
    (Unequal, 3, Symbol::new("!=", "≠", "\\neq"), &[]),
    (Less, 3, Symbol::new("<", "<", "<"), &[]),
    (Greater, 3, Symbol::new(">", ">", ">"), &[]),
    (Equal, 3, Symbol::new("=", "=", "="), &["=="]),
    (Plus, 4, Symbol::new("+", "+", "+"), &[]),
    (Minus, 4, Symbol::new("-", "−", "-"), &[]),
    (Times, 5, Symbol::new("*", "×", "\\times"), &[]),
    (Over, 5, Symbol::new("/", "/", "/"), &[]),
    (Modulo, 5, Symbol::new("%", "%", "\\bmod"), &[]),
];
const NOT_LEVEL: u8 = 2;
const ATOM_LEVEL: u8 = 6;

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undefined {
    DivisionByZero,
    Overflow,
}

impl Value {
    /// Variables start at 0, so 0 and `false` count as each other.
    fn number(self) -> Option<i32> {
        match self {
            Value::Integer(number) => Some(number),
            Value::Boolean(truth) => Some(truth.into()),
            Value::Undetermined => None,
        }
    }

    pub fn truth(self) -> Option<bool> {
        self.number().map(|number| number != 0)
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Value::Integer(number) => number.fmt(out),
            Value::Boolean(truth) => truth.fmt(out),
            Value::Undetermined => out.write_str("undetermined"),
        }
    }
}

impl Operator {
    fn level(self) -> u8 {
        OPERATORS[self as usize].1
    }

    /// As in the paper's table for ∧, an undetermined operand leaves the result undetermined.
    fn apply(self, left: Value, right: Value) -> Result<Value, Undefined> {
        let (Some(x), Some(y)) = (left.number(), right.number()) else { return Ok(Value::Undetermined) };
        let integer = |result: Option<i32>| result.map(Value::Integer).ok_or(Undefined::Overflow);
        match self {
            Or => Ok(Value::Boolean(x != 0 || y != 0)),
            And => Ok(Value::Boolean(x != 0 && y != 0)),
            AtMost => Ok(Value::Boolean(x <= y)),
            AtLeast => Ok(Value::Boolean(x >= y)),
            Unequal => Ok(Value::Boolean(x != y)),
            Less => Ok(Value::Boolean(x < y)),
            Greater => Ok(Value::Boolean(x > y)),
            Equal => Ok(Value::Boolean(x == y)),
            Plus => integer(x.checked_add(y)),
            Minus => integer(x.checked_sub(y)),
            Times => integer(x.checked_mul(y)),
            Over | Modulo if y == 0 => Err(Undefined::DivisionByZero),
            Over => integer(x.checked_div_euclid(y)),
            Modulo => integer(x.checked_rem_euclid(y)),
        }
    }
}

impl Expression {
    pub const TRUE: Expression = Expression::Constant(Value::Boolean(true));
    pub const FALSE: Expression = Expression::Constant(Value::Boolean(false));

    pub fn value(&self, read: &impl Fn(&Name) -> Value) -> Result<Value, Undefined> {
        match self {
            Expression::Constant(value) => Ok(*value),
            Expression::Variable(name) => Ok(read(name)),
            Expression::Not(inner) => Equal.apply(inner.value(read)?, Value::Integer(0)),
            Expression::Negative(inner) => Minus.apply(Value::Integer(0), inner.value(read)?),
            Expression::Chain(first, rest) => {
                rest.iter().try_fold(first.value(read)?, |left, (operator, right)| {
                    operator.apply(left, right.value(read)?)
                })
            }
        }
    }

    /// The expression and all those inside it.
    fn parts(&self) -> impl Iterator<Item = &Expression> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            match part {
                Expression::Not(inner) | Expression::Negative(inner) => pending.push(inner),
                Expression::Chain(first, rest) => {
                    pending.extend(rest.iter().rev().map(|(_, it)| it).chain([&**first]))
                }
                _ => {}
            }
            Some(part)
        })
    }

    pub fn variables(&self) -> impl Iterator<Item = &Name> {
        self.parts().filter_map(|part| if let Expression::Variable(name) = part { Some(name) } else { None })
    }

    pub fn divides(&self) -> bool {
        self.parts().any(|part| matches!(part, Expression::Chain(_, rest) if rest.iter().any(|it| matches!(it.0, Over | Modulo))))
    }

    /// Whether it is plainly true once it has a value, as `l or true` is.
    pub fn is_never_false(&self) -> bool {
        *self == Expression::TRUE
            || matches!(self, Expression::Chain(_, rest) if rest.contains(&(Or, Expression::TRUE)))
    }

    fn level(&self) -> u8 {
        match self {
            Expression::Chain(_, rest) => rest.first().map_or(ATOM_LEVEL, |(operator, _)| operator.level()),
            Expression::Not(_) => NOT_LEVEL,
            _ => ATOM_LEVEL,
        }
    }

    pub fn print(&self) -> Doc {
        let operand = |inner: &Expression, bare: bool| {
            if bare { inner.print() } else { Doc::from("(") + inner.print() + ")" }
        };
        let simple = |inner: &Expression| matches!(inner, Expression::Constant(_) | Expression::Variable(_));
        match self {
            Expression::Constant(Value::Boolean(truth)) => {
                Doc::keyword(if *truth { "true" } else { "false" })
            }
            Expression::Constant(value) => Doc::text(value.to_string()),
            Expression::Variable(name) => Doc::text(quoted(name, RESERVED)),
            Expression::Not(inner) => Doc::from(&NOT) + " " + operand(inner, simple(inner)),
            Expression::Negative(inner) => Doc::from("-") + operand(inner, simple(inner)),
            Expression::Chain(first, rest) => {
                let tighter = |inner: &Expression| operand(inner, inner.level() > self.level());
                let step = |(operator, right): &(Operator, _)| {
                    Doc::line() + &OPERATORS[*operator as usize].2 + " " + tighter(right)
                };
                (tighter(first) + Doc::concat(rest.iter().map(step)).nest(2)).group()
            }
        }
    }

    /// Where the expression is `enclosed` in brackets, `||` cannot be a flow and means "or".
    pub fn parse(s: &mut Scanner, enclosed: bool) -> Parsed<Expression> {
        s.nested(|s| from_level(s, 0, enclosed))
    }
}

/// Takes the next operator if it has this precedence.
fn operator(s: &mut Scanner, level: u8, enclosed: bool) -> Option<Operator> {
    if s.sees("<|") || s.sees("->") {
        return None;
    }
    let mut spelled = OPERATORS.iter().filter(|entry| entry.1 == level);
    let found = spelled
        .find(|(_, _, symbol, others)| others.iter().any(|other| s.eat(other)) || s.eat_symbol(symbol));
    found.map(|entry| entry.0).or_else(|| (level == 0 && enclosed && s.eat("||")).then_some(Or))
}

fn from_level(s: &mut Scanner, loosest: u8, enclosed: bool) -> Parsed<Expression> {
    let mut left = unary(s, enclosed)?;
    for level in (loosest..ATOM_LEVEL).rev() {
        let mut rest = Vec::new();
        while let Some(operator) = operator(s, level, enclosed) {
            rest.push((operator, s.nested(|s| from_level(s, level + 1, enclosed))?));
        }
        if !rest.is_empty() {
            left = Expression::Chain(left.into(), rest);
        }
    }
    Ok(left)
}

fn unary(s: &mut Scanner, enclosed: bool) -> Parsed<Expression> {
    Ok(if s.eat_symbol(&NOT) || s.eat("!") {
        Expression::Not(s.nested(|s| from_level(s, NOT_LEVEL, enclosed))?.into())
    } else if s.eat("-") {
        Expression::Negative(s.nested(|s| unary(s, enclosed))?.into())
    } else if s.eat("(") {
        // Each pair of parentheses can hold an operator of every precedence, so it counts for several levels.
        let inner = s.nested(|s| s.nested(|s| s.nested(|s| Expression::parse(s, true))))?;
        s.expect(")")?;
        inner
    } else {
        atom(s)?
    })
}

pub fn atom(s: &mut Scanner) -> Parsed<Expression> {
    Ok(if s.sees_number() {
        Expression::Constant(Value::Integer(integer(s)?))
    } else if s.eat("true") {
        Expression::TRUE
    } else if s.eat("false") {
        Expression::FALSE
    } else {
        Expression::Variable(s.name("an expression", RESERVED)?.into())
    })
}

pub fn integer(s: &mut Scanner) -> Parsed<i32> {
    let (start, sign) = (s.offset(), if s.eat("-") { -1 } else { 1 });
    let number = i32::try_from(s.number("a number")?);
    number
        .map(|number| sign * number)
        .map_err(|_| Diagnostic::limit(s.since(start), "this number is too large"))
}
