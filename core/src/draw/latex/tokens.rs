//! A printed term as a row of tokens, each of which is whole LaTeX by itself.

use super::{characters, macros};
use crate::text::{Doc, Mark, Notation, Printed, Role};

#[derive(Clone, Debug)]
pub struct Token {
    pub latex: String,
    /// As the page shows it. Its length is a measure of the token's width.
    pub shown: String,
    pub kind: Kind,
    pub gap: Gap,
    pub is_redex: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Word,
    /// LaTeX puts space around it.
    Operator,
    /// An arrow that carries a label.
    Transition,
    Other,
}

/// What the printer put before a token.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gap {
    None,
    Space,
    /// A new line with this indentation, perhaps after an empty one.
    Line {
        indent: usize,
        is_paragraph: bool,
    },
}

impl Token {
    pub fn word(latex: String, shown: &str) -> Token {
        Token { latex, shown: shown.into(), kind: Kind::Word, gap: Gap::None, is_redex: false }
    }
}

/// The tokens of a term whose lines are broken at this width.
pub fn tokens(term: &Doc, width: usize) -> Vec<Token> {
    let shown = term.render(Notation::Math, width);
    let latex = term.render(Notation::Latex, width);
    let mut reader = Reader { shown: &shown, latex: &latex, next_mark: 0, at: 0, gap: Gap::None };
    joined(reader.tokens_up_to(shown.text.len()))
}

/// Walks two renderings of one term, which have the same marks in the same order.
struct Reader<'a> {
    shown: &'a Printed,
    latex: &'a Printed,
    next_mark: usize,
    at: usize,
    gap: Gap,
}

impl Reader<'_> {
    fn tokens_up_to(&mut self, end: usize) -> Vec<Token> {
        let mut tokens = Vec::new();
        // A long chain of prefixes nests its marks deeply, so only those that style a name are read by recursion.
        let mut redex_ends = 0;
        loop {
            let mark = self.shown.marks.get(self.next_mark).copied().filter(|mark| self.is_before(mark, end));
            self.plain(mark.map_or(end, |mark| mark.span.start as usize), redex_ends, &mut tokens);
            let Some(mark) = mark else { return tokens };
            self.next_mark += 1;
            if mark.role == Role::Redex {
                redex_ends = redex_ends.max(mark.span.end as usize);
            }
            let is_redex = self.at < redex_ends;
            tokens.extend(self.marked(mark).map(|token| Token { is_redex, ..token }));
        }
    }

    /// A symbol may be empty on the page and still close something in LaTeX, even at the very end.
    fn is_before(&self, mark: &Mark, end: usize) -> bool {
        (mark.span.start as usize) < end || (end == self.shown.text.len() && mark.span.start == mark.span.end)
    }

    /// The one token that a mark makes, unless it only says something of the tokens inside it.
    fn marked(&mut self, mark: Mark) -> Option<Token> {
        let end = mark.span.end as usize;
        let shown = &self.shown.text[self.at..end];
        let (latex, kind) = match mark.role {
            Role::Operator => (self.operator(), Kind::Operator),
            Role::Comment => (format!("\\amComment{{{}}}", characters::text(shown)), Kind::Word),
            Role::Keyword => (format!("\\amKeyword{{{}}}", characters::mathematics(shown)), Kind::Word),
            Role::Defined => (format!("\\amDefined{{{}}}", characters::mathematics(shown)), Kind::Word),
            Role::Output => return Some(self.wrapped("\\amOut", end, Kind::Word)),
            Role::Subscript => return Some(self.wrapped("{}_", end, Kind::Other)),
            Role::Event | Role::Definition | Role::Redex | Role::Changed | Role::Origin(_) => return None,
        };
        let inner =
            self.shown.marks[self.next_mark..].iter().take_while(|mark| (mark.span.start as usize) < end);
        self.next_mark += inner.count();
        self.at = end;
        Some(Token { latex, shown: shown.into(), kind, gap: self.take_gap(), is_redex: false })
    }

    fn operator(&self) -> String {
        let span = self.latex.marks[self.next_mark - 1].span;
        let spelling = &self.latex.text[span.start as usize..span.end as usize];
        macros::operator(spelling.strip_suffix("{}").unwrap_or(spelling))
    }

    fn wrapped(&mut self, command: &str, end: usize, kind: Kind) -> Token {
        let gap = self.take_gap();
        let shown = self.shown.text[self.at..end].to_owned();
        let latex = format!("{command}{{{}}}", on_one_line(&self.tokens_up_to(end)));
        Token { latex, shown, kind, gap, is_redex: false }
    }

    fn take_gap(&mut self) -> Gap {
        std::mem::replace(&mut self.gap, Gap::None)
    }

    /// Reads text that has no marks.
    fn plain(&mut self, end: usize, redex_ends: usize, tokens: &mut Vec<Token>) {
        let in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
        while let Some(first) = self.shown.text.get(self.at..end).and_then(|rest| rest.chars().next()) {
            let rest = &self.shown.text[self.at..end];
            if first.is_whitespace() {
                self.gap = self.gap.after(first);
                self.at += first.len_utf8();
                continue;
            }
            let word = &rest[..rest.find(|c| !in_word(c)).unwrap_or(rest.len())];
            let shown = if word.is_empty() { &rest[..first.len_utf8()] } else { word };
            let latex = characters::mathematics(shown);
            let (latex, kind) = match shown {
                ";" | "+" => (macros::operator(shown), Kind::Operator),
                "=" | "," | ":" => (latex, Kind::Operator),
                _ if word.is_empty() => (latex, Kind::Other),
                _ if word.chars().count() == 1 || word.parse::<u64>().is_ok() => (latex, Kind::Word),
                _ => (format!("\\amName{{{latex}}}"), Kind::Word),
            };
            let is_redex = self.at < redex_ends;
            tokens.push(Token { latex, shown: shown.into(), kind, gap: self.take_gap(), is_redex });
            self.at += shown.len();
        }
    }
}

impl Gap {
    fn after(self, blank: char) -> Gap {
        match (self, blank) {
            (Gap::Line { .. }, '\n') => Gap::Line { indent: 0, is_paragraph: true },
            (_, '\n') => Gap::Line { indent: 0, is_paragraph: false },
            (Gap::Line { indent, is_paragraph }, _) => Gap::Line { indent: indent + 1, is_paragraph },
            (Gap::None | Gap::Space, _) => Gap::Space,
        }
    }
}

/// Makes one token of a symbol that opens an argument, such as that of an arrow, with all up to its closing one.
fn joined(tokens: Vec<Token>) -> Vec<Token> {
    let opens = |token: &Token| token.kind == Kind::Operator && token.latex.ends_with("{ ");
    let mut whole: Vec<Token> = Vec::new();
    for token in tokens {
        let closes = token.kind == Kind::Operator && token.latex == "} ";
        let Some(at) = closes.then(|| whole.iter().rposition(opens)).flatten() else {
            whole.push(token);
            continue;
        };
        let inside = whole.split_off(at + 1);
        let opening = &mut whole[at];
        opening.kind = if token.shown.is_empty() { Kind::Other } else { Kind::Transition };
        opening.latex = format!("{}{}}}", opening.latex.trim_end(), on_one_line(&inside));
        opening.shown.extend(inside.iter().chain([&token]).map(|token| token.shown.as_str()));
    }
    whole
}

/// About how many characters wide the tokens are on one line.
pub fn width(tokens: &[Token]) -> usize {
    tokens.iter().map(|token| token.shown.chars().count() + usize::from(token.gap != Gap::None)).sum()
}

pub fn on_one_line(tokens: &[Token]) -> String {
    let mut line = String::new();
    let mut before: Option<&Token> = None;
    for run in tokens.chunk_by(|one, next| one.is_redex == next.is_redex) {
        let mut text = String::new();
        for token in run {
            let outside = if text.is_empty() { &mut line } else { &mut text };
            outside.extend(before.is_some_and(|before| needs_space(before, token)).then_some("\\ "));
            text.push_str(&token.latex);
            before = Some(token);
        }
        line += &if run[0].is_redex { format!("\\amRedex{{{text}}}") } else { text };
    }
    if line.ends_with("\\ ") { line } else { line.trim_end().into() }
}

fn needs_space(before: &Token, token: &Token) -> bool {
    let spaces_itself = |token: &Token| matches!(token.kind, Kind::Operator | Kind::Transition);
    let hugs = ["(", "["].contains(&&*before.shown) || [")", "]"].contains(&&*token.shown);
    token.gap != Gap::None && !hugs && !spaces_itself(before) && !spaces_itself(token)
}

/// A line of LaTeX for each printed line, indented as it was against the least indented one.
pub fn lines(tokens: &[Token]) -> Vec<String> {
    let indent = |token: &Token| if let Gap::Line { indent, .. } = token.gap { Some(indent) } else { None };
    let margin = tokens.iter().skip(1).filter_map(indent).min().unwrap_or_default();
    let mut lines = Vec::new();
    // Paper is dearer than a screen, so a closing bracket gets no line of its own.
    let goes_on = |_: &Token, next: &Token| indent(next).is_none() || [")", "]"].contains(&&*next.shown);
    for (number, line) in tokens.chunk_by(goes_on).enumerate() {
        let is_first = number == 0;
        if !is_first && matches!(line[0].gap, Gap::Line { is_paragraph: true, .. }) {
            lines.push(String::new());
        }
        let columns = indent(&line[0]).filter(|_| !is_first).map_or(0, |indent| indent - margin);
        let space =
            if columns == 0 { String::new() } else { format!("\\hspace{{{}em}}", columns as f32 / 2.0) };
        lines.push(space + &on_one_line(line));
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::transition;

    #[test]
    fn a_redex_over_two_lines_is_underlined_in_each() {
        let doc = Doc::from("a.") + (Doc::from("b") + Doc::newline() + "c").role(Role::Redex) + ".d";
        assert_eq!(lines(&tokens(&doc, 80)), ["a.\\amRedex{b}", "\\amRedex{c}.d"]);
    }

    #[test]
    fn an_arrow_and_its_label_are_one_token() {
        let read = tokens(&transition("P".into(), "pay".into(), "Q".into()), 80);
        let latex: Vec<&str> = read.iter().map(|token| token.latex.as_str()).collect();
        assert_eq!(latex, ["P", "\\xrightarrow{\\amName{pay}}", "Q"]);
    }
}
