//! Join conditions, as formulas over the incoming links.

use crate::bpel::syntax::Formula;
use crate::bpel::tokens::{Token, tokens};
use crate::bpel::xml::split;

const MAX_DEPTH: usize = 50;

/// None if the text is anything else. `link` gives the formula that a link's name stands for.
pub fn formula(text: &str, link: &mut dyn FnMut(&str) -> Formula) -> Option<Formula> {
    let tokens = tokens(text);
    let mut parser = Parser { rest: &tokens, link };
    parser.disjunction(0).filter(|_| parser.rest.is_empty())
}

pub fn any(mut formulas: Vec<Formula>) -> Formula {
    if formulas.len() == 1 { formulas.remove(0) } else { Formula::Or(formulas) }
}

fn not(formula: Formula) -> Formula {
    match formula {
        Formula::Not(inner) => *inner,
        _ => Formula::Not(Box::new(formula)),
    }
}

/// Only small formulas are compared, because each is written twice.
fn same(left: Formula, right: Formula) -> Option<Formula> {
    match (left, right) {
        (Formula::Constant(value), other) | (other, Formula::Constant(value)) => {
            Some(if value { other } else { not(other) })
        }
        (left, right) if size(&left) + size(&right) <= 16 => {
            let neither = Formula::And(vec![not(left.clone()), not(right.clone())]);
            Some(Formula::Or(vec![Formula::And(vec![left, right]), neither]))
        }
        _ => None,
    }
}

fn size(formula: &Formula) -> usize {
    match formula {
        Formula::Not(inner) => size(inner),
        Formula::And(parts) | Formula::Or(parts) => parts.iter().map(size).sum(),
        _ => 1,
    }
}

struct Parser<'a> {
    rest: &'a [Token<'a>],
    link: &'a mut dyn FnMut(&str) -> Formula,
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> Option<Token<'a>> {
        self.rest.split_off_first().copied()
    }

    fn eat(&mut self, symbol: &str) -> bool {
        self.rest.first() == Some(&Token::Symbol(symbol)) && self.next().is_some()
    }

    fn disjunction(&mut self, depth: usize) -> Option<Formula> {
        let mut parts = vec![self.conjunction(depth)?];
        while self.eat("or") {
            parts.push(self.conjunction(depth)?);
        }
        Some(any(parts))
    }

    fn conjunction(&mut self, depth: usize) -> Option<Formula> {
        let mut parts = vec![self.comparison(depth)?];
        while self.eat("and") {
            parts.push(self.comparison(depth)?);
        }
        if parts.len() == 1 { parts.pop() } else { Some(Formula::And(parts)) }
    }

    fn comparison(&mut self, depth: usize) -> Option<Formula> {
        let left = self.operand(depth)?;
        if self.eat("=") {
            same(left, self.operand(depth)?)
        } else if self.eat("!=") {
            same(left, not(self.operand(depth)?))
        } else {
            Some(left)
        }
    }

    fn operand(&mut self, depth: usize) -> Option<Formula> {
        let inside = match self.next().filter(|_| depth < MAX_DEPTH)? {
            Token::Variable(name) | Token::Step(name) => return Some((self.link)(name)),
            Token::Literal(text) => return Some(Formula::Constant(!text.is_empty())),
            Token::Number(digits) => return Some(Formula::Constant(digits.parse::<f64>().ok()? != 0.0)),
            Token::Symbol("(") => self.disjunction(depth + 1)?,
            Token::Function(name) if self.eat("(") => match split(name).1 {
                "true" => Formula::Constant(true),
                "false" => Formula::Constant(false),
                "not" => not(self.disjunction(depth + 1)?),
                "boolean" => self.disjunction(depth + 1)?,
                "getLinkStatus" => match self.next()? {
                    Token::Literal(name) | Token::Step(name) => (self.link)(name),
                    _ => return None,
                },
                _ => return None,
            },
            _ => return None,
        };
        self.eat(")").then_some(inside)
    }
}
