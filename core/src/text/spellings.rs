//! The spellings that CCS and the π-calculus have in common in lecture notes and in other tools.

use super::latex::FILLER;
use super::{Parsed, Scanner};

pub const SILENT: &[&str] = &["tau", "τ"];
/// The signs for `0` other than the digit and `nil`.
pub const ZERO: &[&str] = &["𝟎", "∅"];
pub const PARALLEL: &[&str] = &["||", "|", "∣", "∥", "‖"];
pub const DEFINES: &[&str] = &["≝", "≜", "≙", "≡", "::=", ":=", "=def ", "="];
pub const DOT: &[&str] = &[".", "·", "⋅"];
/// What may stand before a name in place of a bar over it. A word processor curls the apostrophe.
pub const BAR: &[&str] = &["'", "’", "‘", "¯", "‾"];

const COMBINING_BARS: [char; 2] = ['\u{304}', '\u{305}'];
const BARRED_LETTERS: &str = "āēīōūȳḡǣĀĒĪŌŪȲḠǢᾱῑῡ";
const BARE_LETTERS: &str = "aeiouygæAEIOUYGÆαιυ";

/// A name as it was read.
pub struct Spelled {
    /// Without its bars.
    pub name: String,
    /// How many bytes of the name reach to its last barred letter. It is 0 if there is no bar.
    pub barred: usize,
    pub is_quoted: bool,
}

impl Spelled {
    /// Whether it is one of these words, and not a name that is spelled like one.
    pub fn is_among(&self, words: &[&str]) -> bool {
        !self.is_quoted && words.contains(&self.name.as_str())
    }
}

/// The letter under the bar, if this is a letter with a bar in one character.
pub fn without_bar(letter: char) -> Option<char> {
    BARRED_LETTERS
        .chars()
        .zip(BARE_LETTERS.chars())
        .find(|&(barred, _)| barred == letter)
        .map(|(_, bare)| bare)
}

pub fn is_combining_bar(character: char) -> bool {
    COMBINING_BARS.contains(&character)
}

impl Scanner<'_> {
    /// Takes the first of these spellings that comes next.
    pub fn eat_any(&mut self, spellings: &[&str]) -> bool {
        spellings.iter().any(|spelling| self.eat(spelling))
    }

    /// Takes a word such as `agent` or `new`, which is an ordinary name unless a name follows it on its line.
    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        let mut ahead = self.clone();
        ahead.eat(keyword) && !ahead.on_new_line() && ahead.sees_name(&[]) && self.eat(keyword)
    }

    pub fn sees_any(&self, spellings: &[&str]) -> bool {
        spellings.iter().any(|spelling| self.sees(spelling))
    }

    /// A name that may have bars over its letters, and these `signs` after its first.
    pub fn spelled(&mut self, what: &str, signs: &str) -> Parsed<Spelled> {
        if self.word().is_none() {
            let name = self.name(what, &[])?;
            return Ok(Spelled { name, barred: 0, is_quoted: true });
        }
        let mut spelled = Spelled { name: String::new(), barred: 0, is_quoted: false };
        let mut rest = self.rest();
        // `--` starts a comment, and `->` is a slip that has a hint.
        while let Some(next) =
            rest.chars().next().filter(|_| !rest.starts_with("--") && !rest.starts_with("->"))
        {
            match (next, without_bar(next)) {
                (_, Some(letter)) => {
                    spelled.name.push(letter);
                    spelled.barred = spelled.name.len();
                }
                _ if is_combining_bar(next) => spelled.barred = spelled.name.len(),
                (FILLER, _) => {}
                ('\'' | '′' | '’', _) => spelled.name.push('\''),
                _ if next.is_alphanumeric() || next == '_' || signs.contains(next) => spelled.name.push(next),
                _ => break,
            }
            rest = &rest[next.len_utf8()..];
        }
        self.advance(self.rest().len() - rest.len());
        Ok(spelled)
    }
}

/// The name as it must be written for [`Scanner::spelled`] to read it back.
pub fn written(name: &str, signs: &str, reserved: &[&str]) -> String {
    let read = Scanner::new(name).and_then(|mut text| text.spelled("", signs));
    if read.is_ok_and(|read| read.name == name && !read.is_among(reserved)) {
        return name.to_owned();
    }
    super::quoted(name, &[name])
}

/// The known name that a wrong one was most likely meant to be.
pub fn nearest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// No more names than this are compared, nor longer ones, so that a huge text is still read at once.
    const COMPARED: usize = 200;
    let likeness =
        |name: &str| strsim::normalized_damerau_levenshtein(&wrong.to_lowercase(), &name.to_lowercase());
    let compared = known.into_iter().take(COMPARED).filter(|name| name.len() + wrong.len() < COMPARED);
    let near = compared.map(|name| (likeness(name), name)).filter(|&(likeness, _)| likeness > 0.55);
    near.min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, name)| name)
}
