//! Which constructs an answer uses.
//!
//! A construct of a calculus is a row of tokens, such as `||` or `pay / refund`. The operators are taken from the
//! printed answer, so this knows no calculus. A construct of BPEL is the name of an element.

use super::hole::significant;
use crate::api::languages::Program;
use crate::api::languages::definition::EditorMode;
use crate::api::{Exercise, Notation, Printed, Role, Span, Subject};
use crate::model::Arrange;
use crate::text::Doc;
use quick_xml::events::Event;

/// Wide enough for a printer to break no line.
const UNBROKEN: usize = 1 << 20;

pub struct Usage {
    lexer: Lexer,
    tokens: Vec<String>,
}

impl Usage {
    /// What stands in the hole, if there is one, or else all that the program can come to run.
    pub fn of(program: &Program, subject: &Subject, filling: Option<&str>) -> Usage {
        let mode = subject.language.abilities().editor;
        let doc = program.print().filter(|_| mode == EditorMode::Terms);
        let lexer = Lexer { operators: doc.as_ref().map(operators).unwrap_or_default() };
        let tokens = match (doc, filling) {
            (None, _) => elements(filling.unwrap_or(&subject.text)),
            (Some(_), Some(filling)) => lexer.tokens(filling),
            (Some(doc), None) => {
                lexer.tokens(&live_parts(&doc.render(Notation::Ascii, UNBROKEN), subject.process.as_deref()))
            }
        };
        Usage { lexer, tokens }
    }

    /// The first of the exercise's rules that is broken, as a sentence for the student.
    pub fn breach(&self, exercise: &Exercise) -> Option<String> {
        if let Some(missing) = exercise.requires.iter().find(|construct| !self.has(construct)) {
            return Some(format!("Your answer must use `{missing}`."));
        }
        let used = exercise.forbids.iter().find(|construct| self.has(construct))?;
        Some(format!("Your answer must do without `{used}`."))
    }

    fn has(&self, construct: &str) -> bool {
        let element = construct.trim().trim_matches(['<', '/', '>']);
        let is_tag = construct.trim().starts_with('<') && element.starts_with(char::is_alphabetic);
        let names_element = is_tag && self.lexer.operators.is_empty();
        let wanted = self.lexer.tokens(if names_element { element } else { construct });
        !wanted.is_empty() && self.tokens.windows(wanted.len()).any(|row| row == wanted)
    }
}

struct Operator {
    spelling: String,
    ascii: String,
}

struct Lexer {
    /// The longest first.
    operators: Vec<Operator>,
}

impl Lexer {
    /// Words, quoted names, operators in ASCII, and other characters one by one.
    fn tokens(&self, text: &str) -> Vec<String> {
        let in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
        let mut tokens: Vec<String> = Vec::new();
        let mut taken = 0;
        for next in significant(text, EditorMode::Terms) {
            if next.at < taken {
                continue;
            }
            if let Some(name) = tokens.last_mut().filter(|_| next.is_quoted) {
                name.push(next.character);
                continue;
            }
            let rest = &text[next.at..];
            let word = &rest[..rest.find(|c| !in_word(c)).unwrap_or(rest.len())];
            let operator = self.operators.iter().find(|operator| rest.starts_with(&operator.spelling));
            let (length, token) = match operator {
                Some(operator) if !next.character.is_ascii_alphanumeric() => {
                    (operator.spelling.len(), operator.ascii.clone())
                }
                _ if word.is_empty() => (next.character.len_utf8(), next.character.to_string()),
                _ => (word.len(), word.to_owned()),
            };
            tokens.push(token);
            taken = next.at + length;
        }
        tokens
    }
}

fn marked(printed: &Printed, role: Role) -> impl Iterator<Item = Span> {
    printed.marks.iter().filter(move |mark| mark.role == role).map(|mark| mark.span)
}

fn slice(printed: &Printed, span: Span) -> &str {
    &printed.text[span.start as usize..span.end as usize]
}

/// The operators of a printed program, in both of the spellings that are read.
fn operators(doc: &Doc) -> Vec<Operator> {
    let ascii = doc.render(Notation::Ascii, UNBROKEN);
    let math = doc.render(Notation::Math, UNBROKEN);
    let mut operators: Vec<Operator> = Vec::new();
    for (in_ascii, in_math) in marked(&ascii, Role::Operator).zip(marked(&math, Role::Operator)) {
        let plain = slice(&ascii, in_ascii).trim();
        for spelling in [plain, slice(&math, in_math).trim()] {
            if !spelling.is_empty() && operators.iter().all(|known| known.spelling != spelling) {
                operators.push(Operator { spelling: spelling.into(), ascii: plain.into() });
            }
        }
    }
    operators.arrange_by(|operator| std::cmp::Reverse(operator.spelling.len()));
    operators
}

/// The main term or the chosen process, and the definitions that it can come to call. A construct in any other proves nothing.
fn live_parts(printed: &Printed, process: Option<&str>) -> String {
    let names: Vec<Span> = marked(printed, Role::Defined).collect();
    let names_in = |part: Span| {
        let first = names.partition_point(|name| name.start < part.start);
        names[first..].iter().take_while(move |&&name| part.contains(name)).map(|&name| slice(printed, name))
    };
    let mut dormant: Vec<Span> = marked(printed, Role::Definition).collect();
    let main = Span::new(dormant.last().map_or(0, |last| last.end as usize), printed.text.len());
    // Without a main term, the last definition runs.
    let has_main = !slice(printed, main).trim().is_empty();
    let chosen =
        dormant.iter().position(|&definition| process.is_some() && names_in(definition).next() == process);
    let mut live = Vec::from_iter(match chosen {
        Some(at) => Some(dormant.swap_remove(at)),
        None if has_main => Some(main),
        None => dormant.pop(),
    });
    let mut next = 0;
    while let Some(&part) = live.get(next) {
        for called in names_in(part) {
            let defining = dormant.iter().position(|&definition| names_in(definition).next() == Some(called));
            live.extend(defining.map(|at| dormant.swap_remove(at)));
        }
        next += 1;
    }
    live.into_iter().map(|part| slice(printed, part)).collect::<Vec<_>>().join("\n")
}

/// The local names of the elements, in order.
fn elements(xml: &str) -> Vec<String> {
    let mut reader = quick_xml::Reader::from_str(xml);
    let mut names = Vec::new();
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => names.push(tag.local_name().as_ref().to_owned()),
            Ok(Event::Eof) | Err(_) => return names,
            Ok(_) => {}
        }
    }
}
