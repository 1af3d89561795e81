//! Guesses a text's language from its tokens. It uses no parser, so it works on a half-typed term.

use crate::api::Language;

/// How much of a text is looked at, in characters.
const SAMPLE: usize = 20_000;

/// The language with the most distinct clues in the text. The earlier one wins a tie.
pub fn best(text: &str, languages: impl Iterator<Item = (Language, &'static str)>) -> Language {
    // The page asks at every key, and a process is told by its first character.
    if opens_a_tag(text.trim_start()) {
        return Language::Bpel;
    }
    let sample: String = text.chars().take(SAMPLE).collect();
    if let Some(language) = super::courses::recognise(&sample).filter(|_| !is_markup(&sample)) {
        return language;
    }
    let code = without_comments_and_quotes(&sample);
    let start = code.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    if start.is_empty() || is_markup(start) {
        return Language::Bpel;
    }
    // Plain events with operators between them are cCSP, and `0` or a lone message is webπ∞.
    let plain =
        if code.contains(['<', '+']) || start.trim_end() == "0" { Language::Webpi } else { Language::Ccsp };
    let score = |clues: &str| clues.split_whitespace().filter(|clue| has(&code, clue)).count();
    let scores = languages.map(|(language, clues)| (language, score(clues)));
    scores.fold((plain, 0), |best, next| if next.1 > best.1 { next } else { best }).0
}

/// The timed calculus whose forms the text has. Only these use `^`.
pub fn timed(text: &str) -> Option<Language> {
    let code = text.contains('^').then(|| without_comments_and_quotes(text))?;
    let mut before = code.rsplit('^').skip(1).map(str::trim_end).peekable();
    before.peek()?;
    let is_timer = |before: &str| {
        let rest = before.strip_suffix("timer").or(before.strip_suffix("Timer"));
        rest.is_some_and(|rest| !rest.ends_with(|c: char| c.is_alphanumeric() || "_'>⟩".contains(c)))
    };
    Some(if before.any(is_timer) { Language::TimedPi } else { Language::TimedWebpi })
}

fn is_markup(start: &str) -> bool {
    opens_a_tag(start) || ["</", "&lt;/", "xmlns"].iter().any(|mark| start.contains(mark))
}

fn opens_a_tag(start: &str) -> bool {
    start.starts_with('<') && !start.starts_with("<|")
}

/// A clue that ends in `…` needs an operand after it, since the word alone may be an event of cCSP.
fn has(code: &str, clue: &str) -> bool {
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let token = clue.trim_end_matches('…');
    code.match_indices(token).any(|(at, _)| {
        let (before, after) = (&code[..at], &code[at + token.len()..]);
        let is_whole =
            !token.chars().all(in_word) || !(before.ends_with(in_word) || after.starts_with(in_word));
        let has_operand =
            after.trim_start_matches(' ').starts_with(|c: char| c.is_alphanumeric() || c == '(');
        is_whole && (token == clue || has_operand)
    })
}

fn without_comments_and_quotes(text: &str) -> String {
    let mut code = String::new();
    for line in text.split(['\n', '\r']) {
        for part in line.split('"').step_by(2) {
            let comment = part.split_once("--");
            code.push_str(comment.map_or(part, |(before, _)| before));
            code.push(' ');
            if comment.is_some() {
                break;
            }
        }
        code.push('\n');
    }
    code
}

#[cfg(test)]
mod tests {
    use super::Language::{self, *};

    #[test]
    fn a_language_is_detected_from_little_and_from_broken_text() {
        for (text, language) in [
            ("", Bpel),
            ("\u{feff}\n <scope name=", Bpel),
            ("As in the book: <empty></empty>", Bpel),
            ("<| 0 ; 0 |>t", Webpi),
            ("-- see </scope>, or SKIP / THROW\nx<a", Webpi),
            ("(new x", Webpi),
            ("a ; b", Ccsp),
            ("book ; wait ; undo\nB = new", Ccsp),
            ("\"inv a\" ; b", Ccsp),
            ("wait 3 ; undo n", Bpel0),
            ("skip ; thro", Bpel0),
            ("x := y + 1 || rec a.b", Bpel0),
            ("Lamp = on.off.Lamp", Ccs),
            ("P = skip.throw.P; Q = 'wait.Q; P | Q", Ccs),
            ("* a set of SKIP / THROW\nagent A = a", Ccs),
            ("(ā.0 | a) \\ {a", Ccs),
            ("coin.(tea + coffee)", Ccs),
            ("c.0 ; d.0", Ccsp),
            ("P = c.0 || c.1", Ccsp),
            ("P = a.b ; P", Ccsp),
            ("[a/b]", Ccsp),
            ("P = tau -> P |~| wait -> P", Ccsp),
            ("channel a, b", Ccsp),
            ("tau.x<y>", Pi),
            (r"\begin{align*} A &= \bar{x}\langle y\rangle.A \end{align*}", Pi),
            ("x<y> + z(w).0", Pi),
            ("x(y) | x<1>", Pi),
            ("P = a(x).0\nQ = P + b(y).0", Pi),
            ("P(a) = a(x).[x=a] P(a)", Pi),
            ("!(a().0 | b<>)", Pi),
            ("a.b<c>", Pi),
            ("# a / b\nx<y>", Pi),
            ("A = x().A + y().B\nB = if a = b then x̄⟨A⟩ else 0", Webpi),
            ("(new x') (x'<> | x'().a<> + b().\n  c<> + d().0)", Webpi),
            ("(k)(k<m> | k(v).0)", Webpi),
            ("P(x) = c!x ; P(x)", Ccsp),
            ("P(x) = c!x || d.x", Ccsp),
            ("P(a) = a.P(a)", Pi),
        ] {
            assert_eq!(Language::detect(text), language, "{text}");
        }
    }
}
