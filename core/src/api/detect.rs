//! Guesses a text's language from its tokens. It uses no parser, so it works on a half-typed term.

use super::Language;

/// How much of a text is looked at, in characters.
const SAMPLE: usize = 20_000;

/// The language with the most distinct clues in the text. The earlier one wins a tie.
pub fn best(text: &str, languages: impl Iterator<Item = (Language, &'static str)>) -> Language {
    let sample: String = text.chars().take(SAMPLE).collect();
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

fn is_markup(start: &str) -> bool {
    let opens_a_tag = start.starts_with('<') && !start.starts_with("<|");
    opens_a_tag || start.contains("</") || start.contains("xmlns")
}

fn has(code: &str, clue: &str) -> bool {
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    if clue.chars().all(in_word) {
        code.split(|c| !in_word(c)).any(|word| word == clue)
    } else {
        code.contains(clue)
    }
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
    }
    code
}
