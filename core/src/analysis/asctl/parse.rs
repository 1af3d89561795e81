//! Reads properties.

use super::syntax::{Formula, Id, Name, Node, Property, Step, Until};
use crate::model::{Ending, outcome};
use crate::text::{Diagnostic, Parsed, Scanner, Span, Symbol, quoted};

/// The most operators in a formula. The checker keeps a value for each of them in every state.
const MAX_OPERATORS: usize = 128;

const NOT: Symbol = Symbol::new("!", "¬", "\\neg");
const AND: Symbol = Symbol::new("&", "∧", "\\wedge");
const OR: Symbol = Symbol::new("|", "∨", "\\vee");
const ARROW: Symbol = Symbol::new("->", "→", "\\rightarrow");
const OPERATORS: [&str; 8] = ["E", "A", "EX", "AX", "EF", "AF", "EG", "AG"];

pub fn parse(text: &str) -> Parsed<Property> {
    let mut s = Scanner::new(text)?;
    let mut ahead = s.clone();
    let action = name(&mut ahead).ok().filter(|_| ahead.eat_symbol(&ARROW));
    if action.is_some() {
        s = ahead;
    }
    let mut formula = Formula::new();
    formula.root = disjunction(&mut s, &mut formula)?;
    if !s.at_end() {
        let error = s.expected("`&`, `|` or the end of the formula");
        return Err(match s.rest().chars().next() {
            Some('-' | '→') => {
                error.with_hint("`->` follows a provided action; write `!p | q` for \"if p then q\"")
            }
            Some('{') => error.with_hint("EX, AX, EF and AF take their braces first: `EF {a} φ`"),
            _ if starts_formula(&s) => error.with_hint("EG and AG take their braces last: `AG φ {a}`"),
            _ => error,
        });
    }
    Ok(Property { action, formula })
}

/// The action as a formula must write it.
pub fn written(action: &str) -> String {
    match outcome::split(action) {
        (event, Some(outcome)) => format!("{}:{}", written_name(event), written_name(outcome)),
        (event, None) => written_name(event),
    }
}

fn written_name(action: &str) -> String {
    let is_plain = action.split('.').all(|part| !part.is_empty() && plain_length(part) == part.len());
    let is_reserved =
        Ending::ALL.iter().map(|end| end.name()).chain(["true", "false"]).any(|word| word == action);
    if is_plain && !is_reserved { action.to_owned() } else { quoted(action, &[action]) }
}

fn add(s: &Scanner, formula: &mut Formula, node: Node) -> Parsed<Id> {
    if formula.nodes.len() >= Formula::TRUE + 1 + MAX_OPERATORS {
        let message = format!("the formula has more than the limit of {MAX_OPERATORS} operators");
        return Err(Diagnostic::limit(Span::new(s.offset(), s.offset()), message));
    }
    Ok(formula.add(node))
}

fn disjunction(s: &mut Scanner, formula: &mut Formula) -> Parsed<Id> {
    chain(s, formula, &OR, Node::Or, |s, formula| chain(s, formula, &AND, Node::And, unary))
}

fn chain(
    s: &mut Scanner,
    formula: &mut Formula,
    operator: &Symbol,
    join: fn(Vec<Id>) -> Node,
    operand: fn(&mut Scanner, &mut Formula) -> Parsed<Id>,
) -> Parsed<Id> {
    let mut operands = vec![operand(s, formula)?];
    while s.eat_symbol(operator) {
        operands.push(operand(s, formula)?);
    }
    if let [only] = operands[..] { Ok(only) } else { add(s, formula, join(operands)) }
}

fn starts_formula(s: &Scanner) -> bool {
    OPERATORS.iter().chain(&["true", "false", "(", NOT.ascii, NOT.math]).any(|token| s.sees(token))
}

fn unary(s: &mut Scanner, formula: &mut Formula) -> Parsed<Id> {
    if s.eat("true") {
        Ok(Formula::TRUE)
    } else if s.eat("false") {
        Ok(Formula::FALSE)
    } else if s.eat_symbol(&NOT) {
        let inner = s.nested(|s| unary(s, formula))?;
        add(s, formula, Node::Not(inner))
    } else if s.eat("(") {
        let inner = s.nested(|s| disjunction(s, formula))?;
        s.expect(")").map(|()| inner)
    } else if let Some(operator) = OPERATORS.into_iter().find(|operator| s.eat(operator)) {
        let until = s.nested(|s| temporal(s, formula, operator))?;
        add(s, formula, Node::Until(until))
    } else {
        let hint = match name(&mut s.clone()) {
            Ok(action) => {
                format!("an action stands in braces after an operator: `EF {{{}}}`", written(&action.text))
            }
            Err(_) => "a formula starts with EF, AF, EG, AG, EX, AX, `E[`, `A[`, `!` or `(`".into(),
        };
        Err(s.expected("a formula").with_hint(hint))
    }
}

/// What follows a temporal operator. X, F and G are derived as in Meolic, Kapus and Brezočnik's ACTL.
fn temporal(s: &mut Scanner, formula: &mut Formula, operator: &str) -> Parsed<Until> {
    let all = operator.starts_with('A');
    let mut optional = |s: &mut Scanner, parse: fn(&mut Scanner, &mut Formula) -> Parsed<Id>| {
        if starts_formula(s) { parse(s, formula) } else { Ok(Formula::TRUE) }
    };
    Ok(match &operator[1..] {
        "G" => {
            let (stay, along) = (optional(s, unary)?, braces(s)?);
            Until { all, weak: true, stay, along, last: Step::Constant(false), goal: Formula::FALSE }
        }
        letter @ ("X" | "F") => {
            let (along, last) = (Step::Constant(letter == "F"), braces(s)?);
            Until { all, weak: false, stay: Formula::TRUE, along, last, goal: optional(s, unary)? }
        }
        _ => {
            s.expect("[")?;
            let (stay, along) = (optional(s, disjunction)?, braces(s)?);
            let weak = s.eat("W");
            if !weak && !s.eat("U") {
                return Err(s.expected("`U` or `W`"));
            }
            let (last, goal) = (braces(s)?, optional(s, disjunction)?);
            s.expect("]")?;
            Until { all, weak, stay, along, last, goal }
        }
    })
}

/// `{χ}`, which is `true` where it is left out.
fn braces(s: &mut Scanner) -> Parsed<Step> {
    if !s.eat("{") {
        return Ok(Step::Constant(true));
    }
    let step = s.nested(alternatives)?;
    s.expect("}").map(|()| step)
}

fn alternatives(s: &mut Scanner) -> Parsed<Step> {
    let mut groups = vec![vec![literal(s)?]];
    loop {
        if s.eat(",") || s.eat_symbol(&OR) {
            groups.push(Vec::new());
        } else if !s.eat_symbol(&AND) {
            return Ok(Step::Or(groups.into_iter().map(Step::And).collect()));
        }
        let next = literal(s)?;
        groups.last_mut().into_iter().zip([next]).for_each(|(group, next)| group.push(next));
    }
}

fn literal(s: &mut Scanner) -> Parsed<Step> {
    if s.eat_symbol(&NOT) {
        return Ok(Step::Not(Box::new(s.nested(literal)?)));
    } else if s.sees("{") {
        return braces(s);
    } else if s.eat("(") {
        let step = s.nested(alternatives)?;
        return s.expect(")").map(|()| step);
    }
    let is_quoted = s.sees("\"");
    let mut name = name(s)?;
    if s.eat(":") {
        let outcome = self::name(s).map_err(|_| s.expected("`ok`, `fault` or the name of a fault"))?;
        name.span.end = outcome.span.end;
        return Ok(Step::Action(Name { outcome: Some(outcome.text), ..name }));
    }
    Ok(match Ending::ALL.into_iter().find(|ending| ending.name() == name.text) {
        _ if is_quoted => Step::Action(name),
        Some(ending) => Step::Ends(ending),
        None if name.text == "true" || name.text == "false" => Step::Constant(name.text == "true"),
        None => Step::Action(name),
    })
}

/// Parts with dots between them, or `⟨method, result⟩` as in the paper.
fn name(s: &mut Scanner) -> Parsed<Name> {
    let start = s.offset();
    let bracketed = s.eat("<") || s.eat("⟨");
    let mut parts = vec![part(s)?];
    while s.eat(".") || (bracketed && s.eat(",")) {
        parts.push(part(s)?);
    }
    if bracketed && !s.eat("⟩") {
        s.expect(">")?;
    }
    Ok(Name { text: parts.join("."), outcome: None, span: s.since(start) })
}

fn part(s: &mut Scanner) -> Parsed<String> {
    let plain = &s.rest()[..plain_length(s.rest())];
    if plain.is_empty() {
        return s.name("an action", &[]);
    }
    s.advance(plain.len());
    Ok(plain.to_owned())
}

/// BPEL's names have hyphens and values may be numbers, so neither needs quotes.
fn plain_length(text: &str) -> usize {
    let ends = |&(at, c): &(usize, char)| match c {
        '-' => text[at + 1..].starts_with(['>', '-']),
        _ => !c.is_alphanumeric() && c != '_' && c != '\'',
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}
