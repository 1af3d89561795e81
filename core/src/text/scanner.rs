//! The lexical layer of every notation: comments, names, symbols, limits and "expected" messages.

use super::{Diagnostic, Span, Symbol};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;
use std::rc::Rc;

/// The largest source that is read, in any language.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;
/// The deepest nesting of a term. It keeps every recursion over a term inside the stack.
pub const MAX_DEPTH: usize = 500;

pub type Parsed<T> = Result<T, Diagnostic>;

/// A position in a text. It always rests at the start of a token, and is cheap to clone for look-ahead.
#[derive(Clone)]
pub struct Scanner<'a> {
    text: &'a str,
    at: usize,
    last_end: usize,
    depth: usize,
    /// The words that start with `_` where they cannot be subscripts, once that has been asked.
    underscored: Rc<OnceCell<FxHashSet<&'a str>>>,
}

fn starts_word(c: char) -> bool {
    // ν is the restriction operator, so `νx` is two tokens.
    (c.is_alphabetic() && c != 'ν') || c == '_'
}

fn continues_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

fn underscored(text: &str) -> FxHashSet<&str> {
    let may_carry_subscript = |c: char| continues_word(c) || ">⟩}|∥‖".contains(c);
    let lines = text.lines().map(|line| line.split("--").next().unwrap_or_default());
    let starts = lines.flat_map(|line| line.match_indices('_').map(move |(at, _)| line.split_at(at)));
    let alone = starts.filter(|(before, _)| !before.ends_with(may_carry_subscript));
    alone.filter_map(|(_, rest)| rest.split(|c| !continues_word(c)).next()).collect()
}

pub fn is_identifier(name: &str) -> bool {
    name.starts_with(starts_word) && name.chars().all(continues_word)
}

/// The name as a notation with these reserved words must write it.
pub fn quoted(name: &str, reserved: &[&str]) -> String {
    if is_identifier(name) && !reserved.contains(&name) {
        return name.to_owned();
    }
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Parsed<Self> {
        if text.len() > MAX_SOURCE_BYTES {
            let message = format!("the text is larger than the limit of {} MiB", MAX_SOURCE_BYTES >> 20);
            return Err(Diagnostic::limit(Span::default(), message));
        }
        let mut scanner = Scanner { text, at: 0, last_end: 0, depth: 0, underscored: Rc::default() };
        scanner.advance(0);
        Ok(scanner)
    }

    /// What is left, from the next token on.
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Takes a token of this many bytes, and the blanks and comments after it.
    pub fn advance(&mut self, bytes: usize) {
        self.last_end = self.at + bytes;
        let mut rest = &self.text[self.last_end..];
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            if !rest.starts_with("--") {
                break;
            }
            rest = rest.trim_start_matches(|c| c != '\n' && c != '\r');
        }
        self.at = self.text.len() - rest.len();
    }

    pub fn at_end(&self) -> bool {
        self.at == self.text.len()
    }

    /// Whether a line ends between the last token and the next.
    pub fn on_new_line(&self) -> bool {
        self.text[self.last_end..self.at].contains(['\n', '\r'])
    }

    pub fn offset(&self) -> usize {
        self.at
    }

    /// From an earlier `offset` to the end of the last token.
    pub fn since(&self, start: usize) -> Span {
        Span::new(start, self.last_end.max(start))
    }

    /// The identifier or reserved word that comes next, if one does.
    pub fn word(&self) -> Option<&'a str> {
        let rest = self.rest();
        rest.starts_with(starts_word)
            .then(|| &rest[..rest.find(|c| !continues_word(c)).unwrap_or(rest.len())])
    }

    /// Whether this punctuation, or this whole word, comes next.
    pub fn sees(&self, token: &str) -> bool {
        if token.starts_with(starts_word) {
            self.word() == Some(token)
        } else {
            self.rest().starts_with(token)
        }
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let seen = self.sees(token);
        if seen {
            self.advance(token.len());
        }
        seen
    }

    /// Takes the symbol in either of its spellings.
    pub fn eat_symbol(&mut self, symbol: &Symbol) -> bool {
        self.eat(symbol.ascii) || self.eat(symbol.math)
    }

    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub fn expect_symbol(&mut self, symbol: &Symbol) -> Parsed<()> {
        if self.eat(symbol.math) { Ok(()) } else { self.expect(symbol.ascii) }
    }

    pub fn sees_name(&self, reserved: &[&str]) -> bool {
        self.sees("\"") || self.word().is_some_and(|word| !reserved.contains(&word))
    }

    /// An identifier that is not reserved, or any text in double quotes.
    pub fn name(&mut self, what: &str, reserved: &[&str]) -> Parsed<String> {
        match self.word() {
            Some(word) if reserved.contains(&word) => Err(self
                .expected(what)
                .with_hint(format!("`{word}` is a reserved word; write \"{word}\" to use it as a name"))),
            Some(word) => {
                self.advance(word.len());
                Ok(word.to_owned())
            }
            None if self.sees("\"") => self.quoted_name(),
            None => Err(self.expected(what)),
        }
    }

    fn quoted_name(&mut self) -> Parsed<String> {
        let mut name = String::new();
        let mut characters = self.rest().char_indices().skip(1);
        while let Some((at, c)) = characters.next() {
            match c {
                '"' => {
                    self.advance(at + 1);
                    return Ok(name);
                }
                '\\' => name.extend(characters.next().map(|(_, c)| if c == 'n' { '\n' } else { c })),
                '\n' => break,
                _ => name.push(c),
            }
        }
        Err(Diagnostic::error("syntax", Span::new(self.at, self.at + 1), "this quoted name is never closed"))
    }

    /// Takes the `_` of a subscript, as in `|>_x` or `||_{a, b}`, if it follows the last token at once.
    /// A text that also has `_x` elsewhere means a name that is spelled so.
    pub fn eat_subscript(&mut self) -> bool {
        let Some(word) = self.word().filter(|word| word.starts_with('_') && self.last_end == self.at) else {
            return false;
        };
        let has_content = word != "_" || self.rest().starts_with("_{");
        let is_subscript =
            has_content && !self.underscored.get_or_init(|| underscored(self.text)).contains(word);
        if is_subscript {
            self.advance(1);
        }
        is_subscript
    }

    /// What a subscript holds, with or without braces around it.
    pub fn braced<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let has_braces = self.eat("{");
        let content = inside(self)?;
        if has_braces {
            self.expect("}")?;
        }
        Ok(content)
    }

    pub fn sees_number(&self) -> bool {
        self.rest().starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn number(&mut self, what: &str) -> Parsed<u32> {
        let (start, rest) = (self.at, self.rest());
        let digits = &rest[..rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len())];
        if digits.is_empty() {
            return Err(self.expected(what));
        }
        self.advance(digits.len());
        digits.parse().map_err(|_| Diagnostic::limit(self.since(start), "this number is too large"))
    }

    /// "expected …, found …", at the next token.
    pub fn expected(&self, what: &str) -> Diagnostic {
        let first = self.rest().chars().next().map_or(0, char::len_utf8);
        let token = self.word().unwrap_or(&self.rest()[..first]);
        if token.is_empty() {
            let end = Span::new(self.last_end, self.last_end);
            return Diagnostic::error("syntax", end, format!("expected {what}, but the text ends here"));
        }
        let shown: String = token.chars().take(40).collect();
        let span = Span::new(self.at, self.at + token.len());
        let error = Diagnostic::error("syntax", span, format!("expected {what}, found `{shown}`"));
        let is_second_slash = token == "/" && self.text[..self.at].ends_with('/');
        let is_comment = is_second_slash || ["//", "/*", "#", "%"].iter().any(|mark| self.sees(mark));
        if is_comment { error.with_hint("a comment starts with `--`") } else { error }
    }

    /// One more than `depth`, for the term from `start` to here, within [`MAX_DEPTH`].
    pub fn deeper(&self, start: usize, depth: usize) -> Parsed<usize> {
        if depth < MAX_DEPTH { Ok(depth + 1) } else { Err(self.too_deep(start)) }
    }

    /// A bracket counts for several levels in some notations. The message cites the number that the user can see.
    fn too_deep(&self, start: usize) -> Diagnostic {
        let count = |brackets: [char; 3]| self.text[..self.at].matches(brackets).count();
        let open = count(['(', '[', '{']).saturating_sub(count([')', ']', '}']));
        let is_due_to_brackets = (MAX_DEPTH / 8..=MAX_DEPTH / 2 + 1).contains(&open);
        let limit = if is_due_to_brackets {
            format!("{} such brackets", open - 1)
        } else {
            format!("{MAX_DEPTH} levels")
        };
        Diagnostic::limit(self.since(start), format!("the term is nested deeper than the limit of {limit}"))
    }

    /// Runs a parser one level deeper, within [`MAX_DEPTH`].
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.depth = self.deeper(self.at, self.depth)?;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    /// One or more items with commas between them.
    pub fn commas<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quoted_name_reads_back() {
        for name in ["plain", "if", "a-b.c", "say \"hi\"\\", "été", "", "νx", "two\nlines"] {
            let text = format!("-- comment\n{} rest", quoted(name, &["if"]));
            let mut scanner = Scanner::new(&text).unwrap();
            assert_eq!(scanner.name("a name", &["if"]).unwrap(), name);
            assert_eq!(scanner.rest(), "rest");
        }
    }
}
