//! The tokens of an XPath 1.0 expression, for what can be seen without evaluating it.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// Without its `$`. For a part of a message, `variable.part`.
    Variable(&'a str),
    /// A name before `(`, with its prefix.
    Function(&'a str),
    /// A step of a path: a name, `*`, `.` or `..`.
    Step(&'a str),
    /// Without its quotes.
    Literal(&'a str),
    Number(&'a str),
    /// An operator, `and`, `or`, `div` and `mod` included, or any other character.
    Symbol(&'a str),
}

impl Token<'_> {
    /// Whether what follows is an operator rather than an operand (XPath 1.0, section 3.7).
    pub fn ends_operand(self) -> bool {
        !matches!(self, Token::Symbol(symbol) if symbol != ")" && symbol != "]")
    }
}

fn name_length(text: &str) -> usize {
    let part =
        |text: &str| text.find(|c: char| !c.is_alphanumeric() && !"_-.".contains(c)).unwrap_or(text.len());
    let first = part(text);
    match text[first..].strip_prefix(':') {
        Some(rest) if rest.starts_with('*') => first + 2,
        Some(rest) if part(rest) > 0 => first + 1 + part(rest),
        _ => first,
    }
}

pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut found: Vec<Token> = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let after_operand = found.last().is_some_and(|token| token.ends_operand());
        let tail = &rest[first.len_utf8()..];
        let digit = |c: char| c.is_ascii_digit();
        let (length, token) = match first {
            '$' => (1 + name_length(tail), Token::Variable(&tail[..name_length(tail)])),
            '"' | '\'' if tail.contains(first) => {
                let content = tail.split(first).next().unwrap_or_default();
                (content.len() + 2, Token::Literal(content))
            }
            _ if digit(first) || (first == '.' && tail.starts_with(digit)) => {
                let length = rest.find(|c| !digit(c) && c != '.').unwrap_or(rest.len());
                (length, Token::Number(&rest[..length]))
            }
            _ if first.is_alphabetic() || first == '_' => {
                let (name, after) = rest.split_at(name_length(rest));
                let token = match name {
                    "and" | "or" | "div" | "mod" if after_operand => Token::Symbol(name),
                    _ if after.trim_start().starts_with('(') => Token::Function(name),
                    _ => Token::Step(name),
                };
                (name.len(), token)
            }
            _ => {
                let pair =
                    ["..", "//", "::", "!=", "<=", ">="].into_iter().find(|pair| rest.starts_with(pair));
                let symbol = pair.unwrap_or(&rest[..first.len_utf8()]);
                let is_step = first == '.' || (first == '*' && !after_operand);
                (symbol.len(), if is_step { Token::Step(symbol) } else { Token::Symbol(symbol) })
            }
        };
        found.push(token);
        rest = rest[length..].trim_start();
    }
    found
}
