//! Turns a term that was copied from lecture notes into plain text, without moving any of its bytes.
//!
//! Comments and LaTeX's decoration become blanks, and a command becomes its symbol. So a place in the plain text
//! is the same place in the user's.

/// Stands where LaTeX had a brace or a backslash inside a name, as in `x_{1}`. It is no part of the name.
pub const FILLER: char = '\u{1}';

/// Each command, with what it stands for. None is shorter than its symbol.
const COMMANDS: &[(&str, &str)] = &[
    ("overline bar", "'"),
    ("langle", "⟨"),
    ("rangle", "⟩"),
    ("nu new", "ν"),
    ("tau", "τ"),
    ("mid parallel vert Vert", "|"),
    ("neq ne", "≠"),
    ("not", "!"),
    ("cdot ldotp", "."),
    ("setminus backslash smallsetminus", "\\"),
    ("triangleq coloneqq defeq eqdef doteq equiv", "="),
    ("emptyset nil", "0"),
    ("alpha", "α"),
    ("beta", "β"),
    ("gamma", "γ"),
    ("ell", "ℓ"),
    ("mathit mathrm mathsf mathtt mathbf mathcal boldsymbol bm mathrel mathop mathbin operatorname", ""),
    ("text textit textrm textsf texttt textbf mbox quad qquad displaystyle", ""),
    ("left right middle big Big bigl bigr Bigl Bigr", ""),
];

/// Commands that say nothing of the term, and neither does their first argument.
const DECORATIONS: &[&str] = &["begin", "end", "stackrel", "overset", "label", "hspace"];

/// The text without its LaTeX, and without the comments that start with `--` or with one of these marks.
pub fn plain(text: &str, comments: &[&str]) -> String {
    let code = without_comments(text, comments);
    if is_latex(&code) { from_latex(&without_comments(&code, &["%"])) } else { code }
}

fn without_comments(text: &str, marks: &[&str]) -> String {
    let mut code = String::with_capacity(text.len());
    while let Some(next) = text[code.len()..].chars().next() {
        let rest = &text[code.len()..];
        // CAAL's names may have a `#`, and LaTeX escapes both that and `%`.
        let is_in_name = next == '#' && code.ends_with(|c: char| c.is_alphanumeric() || "_'-".contains(c));
        let is_escaped = matches!(next, '#' | '%') && code.ends_with('\\');
        let is_starred_environment = rest.starts_with("*}");
        let is_marked = rest.starts_with("--") || marks.iter().any(|mark| rest.starts_with(mark));
        if next == '"' {
            code.push_str(quotation(rest));
        } else if is_marked && !is_in_name && !is_escaped && !is_starred_environment {
            pad(&mut code, "", rest.find(['\n', '\r']).unwrap_or(rest.len()));
        } else {
            code.push(next);
        }
    }
    code
}

/// The quoted name with which the text starts, as far as its line goes.
fn quotation(text: &str) -> &str {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, next)) = characters.next() {
        match next {
            '"' | '\n' => return &text[..=at],
            '\\' => _ = characters.next(),
            _ => {}
        }
    }
    text
}

/// Writes the symbol, and blanks up to so many bytes.
fn pad(code: &mut String, symbol: &str, bytes: usize) {
    code.push_str(symbol);
    code.extend(std::iter::repeat_n(' ', bytes - symbol.len()));
}

fn letters(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len())]
}

fn symbol(command: &str) -> Option<&'static str> {
    let known = COMMANDS.iter().find(|(commands, _)| commands.split(' ').any(|known| known == command));
    known.map(|&(_, symbol)| symbol)
}

fn is_latex(code: &str) -> bool {
    let is_known = |command: &str| symbol(command).is_some() || command == "stackrel" || command == "begin";
    code.trim_end().ends_with('$') || code.split('\\').skip(1).map(letters).any(is_known)
}

fn from_latex(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut is_in_subscript = false;
    while let Some(next) = text[code.len()..].chars().next() {
        let rest = &text[code.len()..];
        match next {
            '"' => code.push_str(quotation(rest)),
            '\\' => command(rest, &mut code),
            '{' if code.ends_with('_') => {
                is_in_subscript = true;
                code.push(FILLER);
            }
            '}' if is_in_subscript || rest[1..].starts_with(['_', '\'']) => {
                is_in_subscript = false;
                code.push(FILLER);
            }
            '{' | '}' | '$' | '&' | '~' => code.push(' '),
            _ => code.push(next),
        }
    }
    code
}

/// Writes what the backslash at the start of the text stands for.
fn command(text: &str, code: &mut String) {
    const HYPHEN: &str = "\\mbox{-}";
    let name = letters(&text[1..]);
    let length = 1 + name.len();
    if text.starts_with(HYPHEN) {
        code.extend(std::iter::repeat_n(FILLER, HYPHEN.len() - 1));
        code.push('-');
    } else if let Some(symbol) = symbol(name) {
        pad(code, symbol, length);
    } else if DECORATIONS.contains(&name) {
        pad(code, "", length + argument(&text[length..]));
    } else if let Some(restriction) = plain_restriction(text) {
        code.push_str(restriction);
    } else {
        match text[1..].chars().next() {
            Some('\\') => code.push_str("\n "),
            Some(' ' | ',' | ';' | ':' | '!' | '(' | ')' | '[' | ']') => code.push_str("  "),
            Some(escaped @ ('_' | '#')) if code.ends_with(char::is_alphanumeric) => {
                code.extend([FILLER, escaped])
            }
            Some(escaped @ ('{' | '}' | '|' | '$' | '_')) => code.extend([' ', escaped]),
            _ => code.push('\\'),
        }
    }
}

/// The length of the group in braces with which the text starts, as far as its line goes.
fn argument(text: &str) -> usize {
    let mut depth = 0;
    for (at, next) in text.char_indices() {
        match next {
            '{' => depth += 1,
            _ if depth == 0 || next == '\n' => return at,
            '}' if depth == 1 => return at + 1,
            '}' => depth -= 1,
            _ => {}
        }
    }
    text.len()
}

/// CCS's `\ {a, b}`, which people also write between LaTeX's commands.
fn plain_restriction(text: &str) -> Option<&str> {
    let inside = text[1..].trim_start_matches(' ').strip_prefix('{')?;
    let after = inside.trim_start_matches(|c: char| c.is_alphanumeric() || "_', ".contains(c));
    let rest = after.strip_prefix('}').filter(|_| after.len() < inside.len())?;
    Some(&text[..text.len() - rest.len()])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn latex_and_comments_become_plain_text_of_the_same_length() {
        for (text, expected) in [
            (r"$\overline{k}\langle m \rangle \mid (\nu x)\,\mathbf{0}$", "'k⟨m⟩|(νx)0"),
            (r"\mathit{A}_{1} \stackrel{\text{def}}{=} \tau.A_1 \setminus \{a\} % why", r"A_1=τ.A_1\{a}"),
            (r"(\bar a | a) \ {a}", r"('a|a)\{a}"),
            (r"P \ {a} \L // é \mid", r"P\{a}\L"),
            ("a#1 \"b // c\" # d\n$x.0", "a#1\"b//c\"$x.0"),
        ] {
            let code = plain(text, &["//", "#"]);
            assert_eq!(code.len(), text.len(), "{text}");
            assert_eq!(code.replace([' ', '\n', FILLER], ""), expected);
        }
    }
}
