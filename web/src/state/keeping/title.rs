//! What a text is called. The page has no parser, and a half-typed text needs a title too.

/// In characters.
const LONGEST: usize = 40;

/// The name of the process or of the first definition, or else the text's first line.
pub fn title(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').trim_start();
    let is_markup = text.starts_with('<') && !text.starts_with("<|");
    let name = if is_markup { root_name(text) } else { text.lines().find_map(defined_name) };
    let first_line =
        || text.lines().map(|line| line.trim_matches([' ', '\t', '-'])).find(|line| !line.is_empty());
    name.or_else(first_line).unwrap_or("Empty").chars().take(LONGEST).collect()
}

/// The attribute `name` of the outermost element.
fn root_name(mut text: &str) -> Option<&str> {
    loop {
        text = text.split_once('<')?.1;
        if text.starts_with("!--") {
            text = text.split_once("-->")?.1;
        } else if !text.starts_with(['?', '!']) {
            break;
        }
    }
    loop {
        let (before, after) = text.split_once('=').filter(|(before, _)| !before.contains(['<', '>']))?;
        let quoted = after.trim_start();
        let quote = quoted.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
        let (value, rest) = quoted[1..].split_once(quote)?;
        if before.split_whitespace().last() == Some("name") {
            return Some(value).filter(|value| !value.trim().is_empty());
        }
        text = rest;
    }
}

/// The name in `Name = …` or `Name(x, y) = …`, perhaps after a word with which courses begin a definition.
fn defined_name(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let keywords = ["agent ", "proc ", "process ", "def "];
    let line = keywords.iter().find_map(|keyword| line.strip_prefix(keyword)).unwrap_or(line).trim_start();
    let rest = line.trim_start_matches(|c: char| c.is_alphanumeric() || "_'".contains(c));
    let name = &line[..line.len() - rest.len()];
    let rest = match rest.trim_start().strip_prefix('(') {
        Some(parameters) => parameters.split_once(')')?.1,
        None => rest,
    };
    (!name.is_empty() && rest.trim_start().starts_with(['=', '≝', '≜'])).then_some(name)
}

#[test]
fn a_title_is_the_name_of_the_process_or_of_the_first_definition() {
    for (text, wanted) in [
        ("<process name=\"Trip\"><partnerLink name=\"hotel\"/>", "Trip"),
        ("<process name='Trip'><partnerLink name=\"hotel\"/>", "Trip"),
        ("<?xml version=\"1.0\"?><!-- <a name=\"b\"> -->\n<b:process x=\"a>b\"\nname = \"Trip\">", "Trip"),
        ("<sequence>\n<scope name=\"Inner\"/>", "<sequence>"),
        ("-- a = b\nending completed = paid\nShop(x, y) = x<>\nBank = 0", "Shop"),
        ("agent Buffer = in.Buffer;", "Buffer"),
        ("-- Mine\nx := 1 ; inv a", "Mine"),
        (" \n", "Empty"),
    ] {
        assert_eq!(title(text), wanted, "{text}");
    }
}
