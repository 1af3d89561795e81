//! The *shape* of a text: its tokens, with one character for each name. It needs no parser, and no valid text.
//!
//! | Shape | Stands for |
//! |---|---|
//! | `N` | the name of a process: one that is defined or capitalised |
//! | `n` | any other name, or a list of names |
//! | `~n`, `'n` | a name with a bar as webπ∞ reads it, and with any other kind of bar |
//! | `0`, `9` | `0` or `nil`, and any other number |
//! | `t`, `v` | τ, and ν with the names that it restricts |
//! | `i` | `if`, `then` or `else` |
//! | `A`, `C`, `K` | `agent`, a declaration of CSPm, and a keyword of a calculus of compensation |
//!
//! So `(νk)(k̄⟨a, b⟩.0 | Echo)` is `(v)(~n<n>.0|N)`. Each statement starts with a line break.

use crate::text::Scanner;
use crate::text::spellings::{BAR, DEFINES, is_combining_bar};
use rustc_hash::FxHashSet;

const KEYWORDS: &[&str] = &["SKIP", "THROW", "YIELD", "SKIPP", "THROWW", "YIELDD"];
/// These are keywords only if an operand follows them on their line.
const OPERATORS: &[&str] =
    &["event", "ending", "provides", "signature", "inv", "rec", "rep", "undo", "wait", "values"];
const CSPM: &[&str] = &["channel", "datatype", "nametype", "assert"];

/// Applied in order, so that each form has one shape.
const REWRITES: &[(&str, &str)] = &[
    ("<>", "<n>"),
    ("()", "(n)"),
    ("<N", "<n"),
    ("N<", "n<"),
    ("n(N)", "n(n)"),
    ("N(N)", "N(n)"),
    ("N(n).", "n(n)."),
    ("N(n)[n]", "n(n)[n]"),
    ("[N=", "[n="),
    ("=N]", "=n]"),
    ("vN", "v"),
    ("vn", "v"),
];

struct Token {
    /// `n` for every name, until it is known which are defined.
    shape: &'static str,
    /// A name, or a sign that has no other shape.
    text: String,
    starts_line: bool,
}

/// The code must be without comments.
pub fn shape(code: &str) -> String {
    let tokens = tokens(code);
    let defined: FxHashSet<&str> =
        (0..tokens.len()).filter(|&at| is_head(&tokens[at..])).map(|at| &*tokens[at].text).collect();
    let follows_angle = |at: usize| tokens.get(at + 1).is_some_and(|next| next.shape == "<");
    let values: FxHashSet<&str> =
        (0..tokens.len()).filter(|&at| !follows_angle(at)).map(|at| &*tokens[at].text).collect();
    let mut shape = String::from("\n");
    for (at, token) in tokens.iter().enumerate() {
        let is_name = token.shape == "n";
        let is_process = defined.contains(&*token.text) || token.text.starts_with(char::is_uppercase);
        let continues =
            shape.ends_with(|c| "\n.,(|+=".contains(c)) || matches!(&*token.text, "+" | "|" | ")" | ";");
        if token.starts_line && !continues {
            shape.push('\n');
        }
        if is_name && (shape.ends_with("n,") || shape.ends_with("N,")) {
            shape.truncate(shape.len() - 2);
            shape.push('n');
        } else if is_name && follows_angle(at) && token.text.ends_with('\'') && !values.contains(&*token.text)
        {
            shape.push_str("'n");
        } else if is_name && is_process {
            shape.push('N');
        } else {
            shape.push_str(if token.shape.is_empty() { &token.text } else { token.shape });
        }
    }
    REWRITES.iter().fold(shape, |shape, (from, to)| shape.replace(from, to))
}

/// Whether the tokens start with `Name =` or `Name(x, y) =`.
fn is_head(tokens: &[Token]) -> bool {
    let [name, rest @ ..] = tokens else { return false };
    let has_parameters = rest.first().is_some_and(|next| next.text == "(");
    let parameters = rest.iter().skip(1).take_while(|token| token.shape == "n" || token.text == ",");
    let next = rest.get(if has_parameters { parameters.count() + 2 } else { 0 });
    name.starts_line && name.shape == "n" && next.is_some_and(|next| next.shape == "=")
}

fn tokens(code: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let Ok(mut text) = Scanner::new(code) else { return tokens };
    while let Some(first) = text.rest().chars().next() {
        let starts_line = tokens.is_empty() || text.on_new_line();
        let rest = text.rest();
        let (shape, spelling) = match text.spelled("", "-") {
            Ok(spelled) if spelled.is_quoted => ("n", spelled.name),
            Ok(spelled) if spelled.barred > 0 => (bar(rest, &spelled.name), spelled.name),
            Ok(spelled) => (word(&spelled.name, &text), spelled.name),
            Err(_) => (sign(&mut text, first), first.into()),
        };
        tokens.push(Token { shape, text: spelling, starts_line });
    }
    tokens
}

fn bar(written: &str, name: &str) -> &'static str {
    let has_one_after_it = written.strip_prefix(name).is_some_and(|rest| rest.starts_with(is_combining_bar));
    if has_one_after_it { "~n" } else { "'n" }
}

fn word(word: &str, after: &Scanner) -> &'static str {
    let has_operand = !after.on_new_line() && (after.sees_name(&[]) || after.sees_number());
    let is_assigned = after.sees(":=") && !word.starts_with(char::is_uppercase);
    match word {
        "tau" | "τ" => "t",
        "nil" => "0",
        "if" | "then" | "else" => "i",
        "new" if has_operand => "v",
        "agent" | "proc" if has_operand => "A",
        "join" if after.sees("(") && !after.rest().lines().next().is_some_and(|line| line.contains(").")) => {
            "K"
        }
        _ if has_operand && CSPM.contains(&word) => "C",
        _ if KEYWORDS.contains(&word) || (has_operand && OPERATORS.contains(&word)) || is_assigned => "K",
        _ => "n",
    }
}

/// Takes the sign. Its shape is empty if it stands for itself.
fn sign(text: &mut Scanner, first: char) -> &'static str {
    if text.eat_any(DEFINES) {
        return "=";
    }
    if text.eat_any(BAR) {
        return "'";
    }
    let digits = text.rest().bytes().take_while(u8::is_ascii_digit).count();
    text.advance(digits.max(first.len_utf8()));
    match first {
        '0' if digits == 1 => "0",
        '0'..='9' => "9",
        '<' | '⟨' | '〈' => "<",
        '>' | '⟩' | '〉' => ">",
        'ν' => "v",
        '→' => "->",
        '≠' => "!=",
        '∣' => "|",
        '∥' | '‖' => "||",
        '∖' => "\\",
        '·' | '⋅' => ".",
        _ => "",
    }
}
