//! How much room text takes. The core has no font, so it estimates Helvetica at 13 pixels, a little generously.

pub const LINE_HEIGHT: i32 = 16;

pub fn text_width(text: &str) -> i32 {
    let tenths = |c| match c {
        'i' | 'j' | 'l' | '\'' | '|' => 32,
        'f' | 'r' | 't' | 'I' | ' ' | '.' | ',' | ':' | ';' | '!' | '(' | ')' | '[' | ']' | '-' | '/' => 44,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 116,
        'A'..='Z' | '&' => 94,
        '\u{300}'..='\u{36f}' => 0,
        '\u{2e80}'.. | '…' => 136,
        '\u{2000}'.. => 100,
        _ => 74,
    };
    text.chars().map(tenths).sum::<i32>() / 10 + 1
}

/// The text on one line and in at most so many characters.
pub fn shorten(text: &str, most: usize) -> String {
    let mut words = text.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars())).skip(1);
    let mut short: String = words.by_ref().take(most).collect();
    if words.next().is_some() {
        short.pop();
        short.push('…');
    }
    short
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_text_that_is_too_long_is_cut() {
        assert_eq!(shorten(" a\n  π ", 3), "a π");
        assert_eq!(shorten("ππππ", 3), "ππ…");
    }
}
