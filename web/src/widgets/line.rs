//! One line of a printed term, as elements.

use super::breakable;
use super::listing::Listing;
use crate::state::pointing::Pointing;
use amends_core::api::Role;
use std::ops::Range;
use web_sys::Element;
use yew::prelude::*;

fn class_of(role: Role, pointing: Option<&Pointing>) -> Option<&'static str> {
    match role {
        Role::Keyword => Some("t-keyword"),
        Role::Operator => Some("t-operator"),
        Role::Comment => Some("t-comment"),
        Role::Defined => Some("t-defined"),
        Role::Event => Some("t-event"),
        Role::Output => Some("t-output"),
        Role::Subscript => Some("t-subscript"),
        Role::Changed => Some("t-changed"),
        Role::Redex => Some("t-redex"),
        Role::Origin(place) => pointing?.lights(place).then_some("lit"),
        _ => None,
    }
}

/// A stretch of a line in one style.
#[derive(PartialEq)]
pub struct Run {
    /// Counted from the line's first word, so that an edit leaves the other lines as they are.
    at: u32,
    classes: Vec<&'static str>,
    text: String,
}

pub fn runs(listing: &Listing, bytes: Range<usize>, pointing: Option<&Pointing>) -> Vec<Run> {
    let start = bytes.start as u32;
    let run = |(at, text): (u32, &str)| Run {
        at: at - start,
        classes: listing.roles_at(at).filter_map(|role| class_of(role, pointing)).collect(),
        text: text.into(),
    };
    listing.runs(bytes).into_iter().map(run).collect()
}

pub fn spans(runs: &[Run]) -> Html {
    let span = |Run { at, classes, text }: &Run| {
        html! { <span class={Classes::from_iter(classes.iter().copied())} data-at={at.to_string()}>{breakable(text)}</span> }
    };
    runs.iter().map(span).collect()
}

/// The offset in the listing of the element of a run.
pub fn offset_of(listing: &Listing, run: &Element) -> Option<u32> {
    let number = |element: &Element, name| element.get_attribute(name)?.parse::<u32>().ok();
    let line = number(&run.parent_element()?, "data-line")? as usize;
    let words = listing.lines.get(line)?.bytes.end - listing.line(line).trim_start_matches(' ').len();
    Some(words as u32 + number(run, "data-at")?)
}

#[derive(PartialEq, Properties)]
pub struct LineProps {
    pub index: usize,
    pub indent: usize,
    pub runs: Vec<Run>,
    /// The text of a line that starts a definition, and whether that is open.
    pub fold: Option<(String, bool)>,
    pub on_fold: Callback<String>,
}

/// A component of its own, so that an edit redraws only the lines that it changes.
#[component]
pub fn Line(LineProps { index, indent, runs, fold, on_fold }: &LineProps) -> Html {
    let blanks = " ".repeat(*indent);
    let fold = fold.clone().map(|(head, open)| {
        let label = format!("Definition {head}");
        html! {
            <button class="fold" aria-label={label} aria-expanded={open.to_string()}
                onclick={on_fold.reform(move |_| head.clone())} />
        }
    });
    html! {
        <div class="line" data-line={index.to_string()} style={format!("--indent: {indent}ch")}>
            {fold}<span class="indent">{blanks}</span>{spans(runs)}
        </div>
    }
}
