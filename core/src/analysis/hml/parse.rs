//! Reads formulas.
//!
//! ```text
//! text ::= X max= φ; Y min= φ; … φ
//! φ    ::= tt | ff | φ and φ | φ or φ | not φ | <A>φ | [A]φ | <<A>>φ | [[A]]φ | X | completed | …
//! A    ::= a, 'b, tau | - | -a, b
//! ```

use super::syntax::{Action, Definition, Fixpoint, Formula, Id, Modality, Node, Quantifier};
use crate::model::Ending;
use crate::text::{Diagnostic, Parsed, Scanner, Span};
use indexmap::IndexMap;

const MAX_OPERATORS: usize = 20_000;

/// The spellings of a modality's brackets. A longer one comes before any that it starts with.
const BRACKETS: [(&str, &str, Quantifier, bool); 8] = [
    ("<<", ">>", Quantifier::Some, true),
    ("⟨⟨", "⟩⟩", Quantifier::Some, true),
    ("⟪", "⟫", Quantifier::Some, true),
    ("[[", "]]", Quantifier::Every, true),
    ("⟦", "⟧", Quantifier::Every, true),
    ("<", ">", Quantifier::Some, false),
    ("⟨", "⟩", Quantifier::Some, false),
    ("[", "]", Quantifier::Every, false),
];
const AND: &[&str] = &["and", "∧", "&&", "&"];
const OR: &[&str] = &["or", "∨", "||", "|"];
const NOT: &[&str] = &["not", "¬", "!"];
pub const SILENT: &[&str] = &["tau", "τ"];

pub fn parse(text: &str) -> Parsed<Formula> {
    let text = without_comments(text);
    let mut reader = Reader { formula: Formula::new(), variables: IndexMap::new() };
    reader.statements(&mut Scanner::new(&text)?)?;
    reader.finish()
}

/// Whether a text that is no formula of any logic was probably meant as one of this logic.
pub fn resembles(text: &str) -> bool {
    let text = without_comments(text);
    let Ok(mut s) = Scanner::new(&text) else { return false };
    while s.eat("(") || eat_any(&mut s, &NOT[1..]) {}
    // ASCTL's `<method, result> -> φ` starts like a modality.
    let names_an_action = s.rest().split_once(['>', '⟩']).is_some_and(|(_, rest)| {
        let rest = rest.trim_start();
        rest.starts_with("->") || rest.starts_with('→')
    });
    let opens_modality = BRACKETS.iter().any(|(open, ..)| s.sees(open)) && !names_an_action;
    opens_modality || ["tt", "ff", "not"].iter().any(|word| s.sees(word)) || head(&mut s).is_some()
}

/// CAAL's comments run from a star to the end of the line. Blanks keep every place in the text.
fn without_comments(text: &str) -> String {
    let blanked = |line: &str| {
        let is_outside_quotes = |&(at, _): &(usize, &str)| line[..at].matches('"').count().is_multiple_of(2);
        let code = line.match_indices('*').take(64).find(is_outside_quotes).map_or(line.len(), |(at, _)| at);
        line[..code].to_owned() + &" ".repeat(line.len() - code)
    };
    text.split('\n').map(blanked).collect::<Vec<_>>().join("\n")
}

struct Variable {
    /// Where it is defined, or else where it is first used.
    span: Span,
    definition: Option<(Fixpoint, Id)>,
}

enum Prefix {
    Not,
    Modal(Modality),
}

struct Reader {
    formula: Formula,
    variables: IndexMap<String, Variable>,
}

impl Reader {
    /// The one statement that is no definition is asked, or else the last definition.
    fn statements(&mut self, s: &mut Scanner) -> Parsed<()> {
        let mut asked = None;
        loop {
            let start = s.offset();
            let statement = match head(s) {
                Some((name, fixpoint)) => self.definition(s, name, fixpoint, start)?,
                None if asked.is_none() => *asked.insert(self.junction(s, Quantifier::Some)?),
                None => {
                    let error = s.expected("a definition such as `X max= …`");
                    return Err(error.with_hint("one formula is asked; join two with `and`"));
                }
            };
            self.formula.root = asked.unwrap_or(statement);
            let is_closed = s.eat(";") || s.on_new_line();
            if s.at_end() {
                return Ok(());
            }
            if !is_closed {
                return Err(s.expected("`and`, `or`, `;` or the end of the formula"));
            }
        }
    }

    fn definition(&mut self, s: &mut Scanner, name: &str, fixpoint: Fixpoint, start: usize) -> Parsed<Id> {
        let span = Span::new(start, start + name.len());
        if !name.starts_with(char::is_uppercase) {
            return Err(Diagnostic::error("syntax", span, "a variable starts with a capital letter"));
        }
        let variable = self.variable(name, span);
        if self.variables[name].definition.is_some() {
            return Err(Diagnostic::error("duplicate", span, format!("`{name}` is defined twice")));
        }
        let body = self.junction(s, Quantifier::Some)?;
        self.variables[name] = Variable { span, definition: Some((fixpoint, body)) };
        Ok(variable)
    }

    fn variable(&mut self, name: &str, span: Span) -> Id {
        let entry = self.variables.entry(name.to_owned());
        let number = entry.index();
        entry.or_insert(Variable { span, definition: None });
        self.formula.add(Node::Variable(number))
    }

    /// `and` binds tighter than `or`.
    fn junction(&mut self, s: &mut Scanner, quantifier: Quantifier) -> Parsed<Id> {
        let mut operands = Vec::new();
        loop {
            let (operand, operator) = match quantifier {
                Quantifier::Some => (self.junction(s, Quantifier::Every)?, OR),
                Quantifier::Every => (self.prefixed(s)?, AND),
            };
            operands.push(operand);
            if eat_any(s, operator) {
                continue;
            }
            if operands.len() == 1 {
                return Ok(operand);
            }
            return self.add(s, Node::Junction(quantifier, operands));
        }
    }

    /// A trace makes a long row of modalities, so they are read without recursion.
    fn prefixed(&mut self, s: &mut Scanner) -> Parsed<Id> {
        let mut prefixes = Vec::new();
        while let Some(prefix) = prefix(s)? {
            prefixes.push(prefix);
        }
        let mut inner = self.atom(s)?;
        for prefix in prefixes.into_iter().rev() {
            let node = match prefix {
                Prefix::Not => Node::Not(inner),
                Prefix::Modal(modality) => Node::Modal(modality, inner),
            };
            inner = self.add(s, node)?;
        }
        Ok(inner)
    }

    fn atom(&mut self, s: &mut Scanner) -> Parsed<Id> {
        let start = s.offset();
        if eat_any(s, &["tt", "true", "⊤"]) {
            return Ok(Formula::TRUE);
        }
        if eat_any(s, &["ff", "false", "⊥"]) {
            return Ok(Formula::FALSE);
        }
        if s.eat("(") {
            // A bracket needs the stack of several calls, so it counts for two levels.
            let inner = s.nested(|s| s.nested(|s| self.junction(s, Quantifier::Some)))?;
            return s.expect(")").map(|()| inner);
        }
        if let Some(ending) = Ending::ALL.into_iter().find(|ending| s.eat(ending.name())) {
            return self.add(s, Node::Ends(ending));
        }
        let hint = match s.word() {
            Some(name) if name.starts_with(char::is_uppercase) => {
                s.advance(name.len());
                return Ok(self.variable(name, s.since(start)));
            }
            Some(word) if !AND.contains(&word) && !OR.contains(&word) => {
                format!("an action stands in a modality: `<{word}>tt`")
            }
            _ => "a formula ends in `tt`, `ff`, an ending or a variable, as in `<a>tt`".into(),
        };
        Err(s.expected("a formula").with_hint(hint))
    }

    fn add(&mut self, s: &Scanner, node: Node) -> Parsed<Id> {
        if self.formula.nodes.len() >= MAX_OPERATORS {
            let message = format!("the formula has more than the limit of {MAX_OPERATORS} operators");
            return Err(Diagnostic::limit(s.since(s.offset()), message));
        }
        Ok(self.formula.add(node))
    }

    fn finish(mut self) -> Parsed<Formula> {
        for (name, variable) in &self.variables {
            let Some((fixpoint, body)) = variable.definition else {
                return Err(undefined(name, variable.span));
            };
            self.formula.definitions.push(Definition { name: name.clone(), fixpoint, body });
        }
        for stratum in self.formula.strata() {
            self.check_recursion(&stratum)?;
        }
        Ok(self.formula)
    }

    /// Nodes that rest on each other have one fixed point only if they agree on its kind, and none negates.
    fn check_recursion(&self, stratum: &[Id]) -> Parsed<()> {
        let definitions = || self.formula.definitions_in(stratum);
        let Some(first) = definitions().min_by_key(|it| self.variables[&it.name].span) else { return Ok(()) };
        let name = &first.name;
        let error = |message: String| Diagnostic::error("recursion", self.variables[name].span, message);
        if stratum.iter().any(|&node| matches!(self.formula.nodes[node], Node::Not(_))) {
            let hint = "move `not` inwards: `not <a>φ` is `[a]not φ`";
            return Err(error(format!("`{name}` refers to itself under `not`")).with_hint(hint));
        }
        match definitions().find(|other| other.fixpoint != first.fixpoint) {
            Some(Definition { name: other, .. }) => Err(error(format!(
                "`{name}` and `{other}` refer to each other, so both must be `max=` or both `min=`"
            ))),
            None => Ok(()),
        }
    }
}

fn undefined(name: &str, span: Span) -> Diagnostic {
    let hint = match name {
        "T" | "F" | "TT" | "FF" | "True" | "False" => "truth is `tt` and falsehood is `ff`".into(),
        "E" | "A" | "EX" | "AX" | "EF" | "AF" | "EG" | "AG" => {
            "a formula is in ASCTL or in Hennessy–Milner logic, and cannot mix the two".into()
        }
        _ => format!("define it first: `{name} max= …;` or `{name} min= …;`"),
    };
    Diagnostic::error("undefined", span, format!("the variable `{name}` is not defined")).with_hint(hint)
}

fn eat_any(s: &mut Scanner, spellings: &[&str]) -> bool {
    spellings.iter().any(|spelling| s.eat(spelling))
}

/// Takes `X max=` or `X min=`, if that comes next.
fn head<'a>(s: &mut Scanner<'a>) -> Option<(&'a str, Fixpoint)> {
    let mut ahead = s.clone();
    let name = ahead.word()?;
    ahead.advance(name.len());
    let keyword = ahead.word()?;
    let fixpoint = match &*keyword.to_ascii_lowercase() {
        "max" => Fixpoint::Greatest,
        "min" => Fixpoint::Least,
        _ => return None,
    };
    ahead.advance(keyword.len());
    ahead.eat("=").then(|| *s = ahead)?;
    Some((name, fixpoint))
}

fn prefix(s: &mut Scanner) -> Parsed<Option<Prefix>> {
    if eat_any(s, NOT) {
        return Ok(Some(Prefix::Not));
    }
    let Some((_, close, quantifier, weak)) = BRACKETS.into_iter().find(|(open, ..)| s.eat(open)) else {
        return Ok(None);
    };
    let except = s.eat("-");
    let actions = if except && s.sees(close) { Vec::new() } else { s.commas(action)? };
    s.expect(close)?;
    Ok(Some(Prefix::Modal(Modality { quantifier, weak, actions, except })))
}

fn action(s: &mut Scanner) -> Parsed<Action> {
    if s.sees("\"") {
        return s.name("an action", &[]).map(Action::Exactly);
    }
    let written = &s.rest()[..plain_length(s.rest())];
    if written.is_empty() {
        return Err(s.expected("an action").with_hint("write `a`, `'a`, `tau`, or `-` for any action"));
    }
    s.advance(written.len());
    if SILENT.contains(&written) {
        return Ok(Action::Silent);
    }
    let is_barred = written.contains(BARS);
    let name = written.chars().filter(|c| *c != ' ' && !BARS.contains(c));
    Ok(Action::Named(is_barred.then_some('\'').into_iter().chain(name).collect()))
}

/// Milner's overline, as a combining character.
const BARS: [char; 2] = ['\u{304}', '\u{305}'];

/// The length of the action that a text starts with: a name, and perhaps the values of an input or an output.
pub fn plain_length(text: &str) -> usize {
    let continues = |c: char| c.is_alphanumeric() || "_'.-?!#:↓".contains(c) || BARS.contains(&c);
    let name = text.find(|c| !continues(c)).unwrap_or(text.len());
    if name == 0 || text.starts_with('-') {
        return 0;
    }
    let close = match text[name..].chars().next() {
        Some('(') => ')',
        Some('<') => '>',
        _ => return name,
    };
    let values = &text[name + 1..];
    match values.find(|c| !continues(c) && c != ',' && c != ' ') {
        Some(end) if values[end..].starts_with(close) => name + end + 2,
        _ => name,
    }
}
