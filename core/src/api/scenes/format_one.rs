//! What a scene of format 1 left unsaid. This file is frozen: it must not follow later changes.
//!
//! Format 1 names a language only if the user chose one, and otherwise means the one that release 0.1.0 detected.

use crate::api::Language;

/// How much of a text was looked at, in characters.
const SAMPLE: usize = 20_000;
/// The earlier language won a tie. A clue that ends in `…` needed an operand after it.
const CLUES: [(Language, &str); 4] = [
    (Language::Webpi, "<> ). new… ν ⟨ then… event… ending…"),
    (Language::Ccsp, "SKIP THROW YIELD SKIPP THROWW YIELDD / ÷ ▷ @ [| set…"),
    (Language::Bpel0, "skip throw inv… rec… rep… undo… wait… := {| |~| join… values…"),
    (Language::Interface, "provides signature ->R →R ->C ->F tau .OK"),
];

/// The language that release 0.1.0 detected in the text.
pub fn detected_then(text: &str) -> Language {
    match without_time(text) {
        Language::Webpi => kind_of_webpi(&code_of(text)),
        other => other,
    }
}

fn without_time(text: &str) -> Language {
    let starts_with_tag = |start: &str| start.starts_with('<') && !start.starts_with("<|");
    if starts_with_tag(text.trim_start()) {
        return Language::Bpel;
    }
    let code = code_of(&text.chars().take(SAMPLE).collect::<String>());
    let start = code.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    if start.is_empty() || starts_with_tag(start) || start.contains("</") || start.contains("xmlns") {
        return Language::Bpel;
    }
    let looks_like_webpi = code.contains(['<', '+']) || start.trim_end() == "0";
    let mut best = if looks_like_webpi { Language::Webpi } else { Language::Ccsp };
    let mut most = 0;
    for (language, clues) in CLUES {
        let found = clues.split(' ').filter(|clue| shows(&code, clue)).count();
        if found > most {
            (best, most) = (language, found);
        }
    }
    best
}

fn kind_of_webpi(code: &str) -> Language {
    let goes_on_a_name = |c: char| c.is_alphanumeric() || "_'>⟩".contains(c);
    let ends_in_timer = |before: &str| {
        let mut rests =
            ["timer", "Timer"].into_iter().filter_map(|word| before.trim_end().strip_suffix(word));
        rests.any(|rest| !rest.ends_with(goes_on_a_name))
    };
    if code.rsplit('^').skip(1).any(ends_in_timer) {
        Language::TimedPi
    } else if code.contains('^') {
        Language::TimedWebpi
    } else {
        Language::Webpi
    }
}

fn shows(code: &str, clue: &str) -> bool {
    let is_letter = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let starts_an_operand = |c: char| c.is_alphanumeric() || c == '(';
    let token = clue.trim_end_matches('…');
    let is_word = token.chars().all(is_letter);
    code.match_indices(token).any(|(at, _)| {
        let after = &code[at + token.len()..];
        let is_in_a_longer_word =
            is_word && (code[..at].ends_with(is_letter) || after.starts_with(is_letter));
        let lacks_operand = token != clue && !after.trim_start_matches(' ').starts_with(starts_an_operand);
        !is_in_a_longer_word && !lacks_operand
    })
}

/// The text without its comments and quoted names.
fn code_of(text: &str) -> String {
    let code_in = |line: &str| {
        let unquoted: String = line.split('"').step_by(2).flat_map(|part| [part, " "]).collect();
        match unquoted.split_once("--") {
            Some((before, _)) => format!("{before} \n"),
            None => unquoted + "\n",
        }
    };
    text.split(['\n', '\r']).map(code_in).collect()
}

#[cfg(test)]
mod tests {
    use super::Language::*;
    use super::detected_then;

    #[test]
    fn a_text_has_the_language_that_the_first_release_gave_it() {
        for (text, language) in [
            ("", Bpel),
            ("As in the book: <empty></empty>", Bpel),
            ("<| 0 ; 0 |>t", Webpi),
            ("-- see </scope>, or SKIP / THROW\nx<a", Webpi),
            ("A = a.A + b.0", Webpi),
            ("A = a.b.A", Ccsp),
            ("A = tau.A", Interface),
            ("\"inv a\" ; wait", Ccsp),
            ("wait 3 ; undo n", Bpel0),
            ("<| a<> ; 0 |>t^3", TimedWebpi),
            ("timer^2(a().0, b<>)", TimedPi),
        ] {
            assert_eq!(detected_then(text), language, "{text}");
        }
    }
}
