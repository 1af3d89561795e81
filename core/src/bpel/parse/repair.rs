//! What web pages, word processors and chats do to BPEL that is copied out of them, and how to undo it.

use crate::text::{Diagnostic, Span};

const DOUBLE_QUOTES: [char; 4] = ['“', '”', '„', '″'];
const SINGLE_QUOTES: [char; 3] = ['‘', '’', '′'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Damage {
    LineNumbers,
    Fence,
    Escaped,
    CurlyQuotes,
}

impl Damage {
    /// From the outermost to the innermost.
    const ALL: [Damage; 5] =
        [Damage::Fence, Damage::LineNumbers, Damage::Fence, Damage::Escaped, Damage::CurlyQuotes];

    fn cause(self) -> &'static str {
        match self {
            Damage::LineNumbers => "line numbers in the margin",
            Damage::Fence => "a Markdown fence around it",
            Damage::Escaped => "`&lt;` in place of `<`",
            Damage::CurlyQuotes => "curly quotes in place of straight ones",
        }
    }

    /// The text without this damage, if it has it.
    fn undo(self, text: &str) -> Option<String> {
        match self {
            Damage::LineNumbers => without_line_numbers(text),
            Damage::Fence => inside_fence(text),
            Damage::Escaped => unescaped(text),
            Damage::CurlyQuotes => with_straight_quotes(text),
        }
    }
}

/// A damaged text as it was meant.
pub struct Repair {
    pub text: String,
    damages: Vec<Damage>,
    /// Where the damaged text first differs.
    start: usize,
}

impl Repair {
    /// The code of the diagnostic that offers a repair.
    pub const CODE: &str = "damaged";

    /// None if the text shows no such damage.
    pub fn of(damaged: &str) -> Option<Repair> {
        let (mut text, mut damages) = (None::<String>, Vec::new());
        for damage in Damage::ALL {
            if !damages.contains(&damage)
                && let Some(undone) = damage.undo(text.as_deref().unwrap_or(damaged))
            {
                text = Some(undone);
                damages.push(damage);
            }
        }
        let text = text?;
        let differing = damaged.char_indices().zip(text.chars()).find(|((_, old), new)| old != new);
        Some(Repair { start: differing.map_or(0, |((at, _), _)| at), text, damages })
    }

    /// Whether a text that can be read as it is may still mean something else. Curly quotes there are prose.
    pub fn matters_to_readable_text(&self) -> bool {
        self.damages != [Damage::CurlyQuotes]
    }

    pub fn warning(&self) -> Diagnostic {
        let causes: Vec<&str> = self.damages.iter().map(|damage| damage.cause()).collect();
        let message = format!("this text was damaged when it was copied: it has {}", causes.join(", and "));
        Diagnostic::warning(Repair::CODE, Span::new(self.start, self.start), message)
            .with_hint("the page's Repair button undoes this, and so does `amends check --repair`")
    }
}

fn starts_tag(after_bracket: &str) -> bool {
    after_bracket.starts_with(|c: char| c.is_alphabetic() || "/?!".contains(c))
}

/// The first fenced block that holds markup. A fence inside a process is its documentation's.
fn inside_fence(text: &str) -> Option<String> {
    let is_fence = |line: &&str| ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence));
    let is_markup = |line: &&str| line.trim_start().starts_with('<');
    let mut lines = text.lines();
    lines.find(|line| is_fence(line) || is_markup(line)).filter(is_fence)?;
    loop {
        let block: Vec<&str> = lines.by_ref().take_while(|line| !is_fence(line)).collect();
        if block.iter().any(|line| line.contains('<') || line.contains("&lt;")) {
            return Some(block.join("\n") + "\n");
        }
        lines.find(is_fence)?;
    }
}

/// The number that a line starts with, and the rest of the line.
fn numbered(line: &str) -> Option<(u32, &str)> {
    let line = line.trim_start();
    let rest = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let number = line[..line.len() - rest.len()].parse().ok()?;
    let rest = rest.trim_start().strip_prefix(['.', ':', '|', ')']).unwrap_or(rest);
    Some((number, rest.strip_prefix([' ', '\t', '\u{a0}']).unwrap_or(rest)))
}

/// The numbers may stand before their lines, on lines of their own, or all in a column before the text.
fn without_line_numbers(text: &str) -> Option<String> {
    let mut previous = numbered(text.lines().find(|line| !line.trim().is_empty())?)?.0.checked_sub(1);
    let (mut out, mut count) = (String::new(), 0);
    for line in text.lines() {
        // A page may leave its empty lines out.
        let is_next =
            |&(number, _): &(u32, &str)| previous.is_none_or(|it| (1..=3).contains(&number.wrapping_sub(it)));
        match numbered(line).filter(is_next) {
            Some((number, rest)) => {
                previous = Some(number);
                count += 1;
                out.extend((!rest.trim().is_empty()).then_some([rest, "\n"]).into_iter().flatten());
            }
            None => out.extend([line, "\n"]),
        }
    }
    (count > 1).then_some(out)
}

fn unescaped(text: &str) -> Option<String> {
    let has_tags = |bracket: &str| text.split(bracket).skip(1).any(starts_tag);
    if has_tags("<") || !has_tags("&lt;") {
        return None;
    }
    // An expression's own `&lt;` is not always escaped a second time.
    let mut pieces = text.split("&lt;");
    let first = pieces.next().unwrap_or_default().to_owned();
    let opened = pieces.fold(first, |all, piece| all + if starts_tag(piece) { "<" } else { "&lt;" } + piece);
    let entities = [
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&#34;", "\""),
        ("&apos;", "'"),
        ("&#39;", "'"),
        ("&#x27;", "'"),
        ("&nbsp;", " "),
        ("&amp;", "&"),
    ];
    Some(entities.iter().fold(opened, |text, (entity, character)| text.replace(entity, character)))
}

fn with_straight_quotes(text: &str) -> Option<String> {
    let is_curly = |c: char| DOUBLE_QUOTES.contains(&c) || SINGLE_QUOTES.contains(&c);
    let opens_value = |(at, _): (usize, &str)| text[..at].trim_end().ends_with('=');
    let ends_value = |(at, quote): (usize, &str)| text[at + quote.len()..].starts_with(['>', '/']);
    if !text.match_indices(is_curly).any(|quote| opens_value(quote) || ends_value(quote)) {
        return None;
    }
    let straight = |(at, c): (usize, char)| {
        let is_apostrophe = || {
            text[..at].ends_with(char::is_alphabetic)
                && text[at + c.len_utf8()..].starts_with(char::is_alphabetic)
        };
        match c {
            _ if DOUBLE_QUOTES.contains(&c) => '"',
            _ if SINGLE_QUOTES.contains(&c) && !is_apostrophe() => '\'',
            _ => c,
        }
    };
    Some(text.char_indices().map(straight).collect())
}

#[cfg(test)]
mod tests {
    use super::Repair;
    use crate::bpel::read;

    const CLEAN: &str = "<while name=\"it’s\">\n  <condition>$n &lt; 3 and $s = 'a'</condition>\n  <empty\n    name=\"e\"/>\n</while>\n";

    fn numbered(text: &str, margin: fn(usize) -> String) -> String {
        text.lines().zip(9..).map(|(line, number)| format!("{}{line}\n", margin(number))).collect()
    }

    #[test]
    fn each_damage_is_named_and_undone() {
        let escaped =
            CLEAN.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
        let curly = CLEAN.replace("=\"", "=“").replace('"', "”").replace("'a'", "‘a’");
        for (damaged, cause) in [
            (curly.clone(), "curly quotes"),
            (escaped, "`&lt;`"),
            (CLEAN.replace('<', "&lt;"), "`&lt;`"),
            (format!("Try this:\n```sh\nls\n```\n```xml\n{CLEAN}```\nGood luck."), "Markdown fence"),
            (numbered(CLEAN, |number| format!("{number:3} ")), "line numbers"),
            (numbered(CLEAN, |number| format!("{number:02}. ")), "line numbers"),
            (numbered(CLEAN, |number| format!("{number} | ")), "line numbers"),
            (numbered(CLEAN, |number| format!("{number}\n")), "line numbers"),
            (format!("1\n2\n3\n4\n5\n{CLEAN}"), "line numbers"),
            (format!("```\n{}```", numbered(&curly, |number| format!("{number}: "))), "margin, and curly"),
        ] {
            assert_eq!(Repair::of(&damaged).map(|repair| repair.text).as_deref(), Some(CLEAN), "{damaged}");
            let diagnostics = read(&damaged).1;
            assert!(diagnostics.iter().any(|it| it.message.contains(cause)), "{damaged}: {diagnostics:?}");
        }
    }

    #[test]
    fn prose_and_data_in_a_sound_text_are_no_damage() {
        for inside in ["say x = “y”", "\n```\n&lt;a&gt;\n```\n", "\n1\n2\n3\n4\n"] {
            let diagnostics = read(&format!("<empty><documentation>{inside}</documentation></empty>")).1;
            assert!(diagnostics.iter().all(|it| it.code != Repair::CODE), "{inside}");
        }
    }
}
