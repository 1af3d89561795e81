//! Numbers and sentences for people.

use yew::prelude::*;

/// Text that is no longer than this fits any column.
const UNBROKEN: usize = 12;

/// 1234567 as "1,234,567".
pub fn grouped(number: impl Into<u64>) -> String {
    let digits = number.into().to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// "1 state", "2,000 states".
pub fn plural(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}

/// What follows a verdict that rests on the bound: " up to 2 rounds".
pub fn up_to(bound: Option<u32>) -> String {
    bound.map(|bound| format!(" up to {}", plural(bound as usize, "round"))).unwrap_or_default()
}

/// Plain text in which backquotes mark code. Nothing in it is ever markup.
pub fn prose(text: &str) -> Html {
    if text.matches('`').count() % 2 == 1 {
        return Html::from(text);
    }
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => Html::from(part),
        _ => html! { <code>{part}</code> },
    };
    text.split('`').enumerate().map(part).collect()
}

/// Notation that does not fit its line breaks after a bracket or a dot, and only then inside a name.
pub fn breakable(text: &str) -> Html {
    if text.len() <= UNBROKEN {
        return Html::from(text);
    }
    text.split_inclusive(['(', '.']).flat_map(|piece| [Html::from(piece), html! { <wbr /> }]).collect()
}

#[test]
fn numbers_are_grouped_and_nouns_follow_them() {
    let counted = [0, 1, 999, 1000, 1_234_567].map(|count| plural(count, "state"));
    assert_eq!(counted, ["0 states", "1 state", "999 states", "1,000 states", "1,234,567 states"]);
}
