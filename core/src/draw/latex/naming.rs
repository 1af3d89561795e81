//! Keeps the conclusions of a derivation short, by giving names to their long subterms.

use super::tokens::{Gap, Kind, Token, tokens, width};
use crate::model::{Arrange, Derivation};
use crate::text::Doc;

/// The widest conclusion that is left as it is, in characters.
const ROOM: usize = 56;
/// A subterm that is no wider than this is never named.
const SHORT: usize = 14;
/// The length of a line in a definition.
pub const DEFINITION: usize = 58;

/// A name, and the term that it stands for.
pub struct Named {
    pub name: Token,
    pub term: Vec<Token>,
}

/// The conclusion of each inference, and the names that they use.
pub struct Shortened {
    pub conclusions: Vec<Vec<Token>>,
    pub names: Vec<Named>,
}

/// `abbreviations` are the letters that the conclusions already have in place of terms.
pub fn shorten(inferences: &[&Derivation], abbreviations: &[(&'static str, Doc)]) -> Shortened {
    let conclusions = inferences.iter().map(|step| tokens(&step.conclusion, DEFINITION)).collect();
    let mut all = Shortened { conclusions, names: Vec::new() };
    for (letter, term) in abbreviations {
        all.define(letter, tokens(term, DEFINITION));
    }
    // A rule's letters stand for its real subterms, so they are the best ones to name.
    let letters = inferences.iter().flat_map(|step| &step.letters);
    let named = |(letter, term): &(&str, Doc)| Some((name_for(letter)?, tokens(term, DEFINITION)));
    let mut subterms: Vec<_> = letters.filter_map(named).collect();
    subterms.arrange_by(|(_, term)| width(term));
    for (letter, term) in subterms {
        let term = all.names.iter().fold(term, |term, named| replaced(&term, named));
        let crowds = |conclusion: &Vec<Token>| width(conclusion) > ROOM && find(conclusion, &term).is_some();
        if width(&term) > SHORT && all.conclusions.iter().any(crowds) {
            all.name(&letter, term);
        }
    }
    for at in (0..all.conclusions.len()).rev() {
        while let Some(part) = widest_part(&all.conclusions[at]) {
            all.name("T", part.to_vec());
        }
    }
    all
}

/// A capital stands for a term, and a letter with a tilde for a list of names.
fn name_for(letter: &str) -> Option<String> {
    let first = letter.chars().next()?;
    match first {
        'A'..='Z' => Some(first.into()),
        'a'..='z' if letter.contains('\u{303}') => Some(format!("\\tilde{{{first}}}")),
        _ => None,
    }
}

impl Shortened {
    fn define(&mut self, letter: &str, term: Vec<Token>) {
        let name = Token::word(letter.into(), letter);
        let called = format!("\\amDefined{{{letter}}}");
        for token in self.conclusions.iter_mut().flatten().filter(|token| token.latex == called) {
            token.latex.clone_from(&name.latex);
        }
        self.names.push(Named { name, term });
    }

    fn name(&mut self, letter: &str, term: Vec<Token>) {
        let named = Named { name: self.fresh(letter, &term), term };
        for conclusion in &mut self.conclusions {
            *conclusion = replaced(conclusion, &named);
        }
        self.names.push(named);
    }

    /// The letter, with a number if it already means something.
    fn fresh(&self, letter: &str, term: &[Token]) -> Token {
        let in_names = self.names.iter().flat_map(|named| named.term.iter().chain([&named.name]));
        let all = self.conclusions.iter().flatten().chain(in_names).chain(term);
        let is_taken = |name: &str| all.clone().any(|token| token.shown == name || token.latex == name);
        let numbered = (1..).map(|number| format!("{letter}_{{{number}}}"));
        let name = [letter.to_owned()].into_iter().chain(numbered).find(|name| !is_taken(name));
        // Whatever its spelling, it is about one letter wide.
        Token::word(name.unwrap_or_default(), "·")
    }
}

fn find(tokens: &[Token], part: &[Token]) -> Option<usize> {
    let is_part = |row: &[Token]| row.iter().map(|it| &it.latex).eq(part.iter().map(|it| &it.latex));
    (!part.is_empty()).then(|| tokens.windows(part.len()).position(is_part)).flatten()
}

/// The tokens with the name in place of its term. Parentheses around the name alone go too.
fn replaced(tokens: &[Token], Named { name, term }: &Named) -> Vec<Token> {
    let mut done: Vec<Token> = Vec::new();
    let mut rest = tokens;
    while let Some(at) = find(rest, term).filter(|_| term.len() > 1 || width(term) > SHORT) {
        done.extend_from_slice(&rest[..at]);
        let mut gap = rest[at].gap;
        rest = &rest[at + term.len()..];
        let is_call = |before: &[Token]| matches!(before, [.., called, open] if called.kind == Kind::Word && open.gap == Gap::None);
        let is_enclosed =
            done.last().is_some_and(|it| it.shown == "(") && rest.first().is_some_and(|it| it.shown == ")");
        if is_enclosed && !is_call(&done) {
            gap = done.pop().map_or(gap, |open| open.gap);
            rest = &rest[1..];
        }
        done.push(Token { gap, ..name.clone() });
    }
    done.extend_from_slice(rest);
    done
}

/// What to name next in a conclusion that is still too wide: the wider side of its arrow.
fn widest_part(conclusion: &[Token]) -> Option<&[Token]> {
    let labelled = conclusion.iter().position(|token| token.kind == Kind::Transition);
    let arrow = labelled.or_else(|| conclusion.iter().position(|token| token.shown == "→"))?;
    let sides = [&conclusion[..arrow], &conclusion[arrow + 1..]];
    let wider = sides.into_iter().max_by_key(|side| width(side))?;
    (width(conclusion) > ROOM && width(wider) > SHORT).then_some(wider)
}
