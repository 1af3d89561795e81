//! The Examples menu.

use super::{fetch_json, use_loaded};
use crate::state::{Action, Dispatch, use_app};
use crate::widgets::prose;
use amends_core::api::{Example, ExampleGroup};
use std::rc::Rc;
use web_sys::Element;
use yew::prelude::*;

/// The name and the text of each file that a group of examples needs.
type Texts = Rc<Vec<(String, String)>>;

/// scripts/lib/bundle.ts packs the folders into this file.
async fn groups((): ()) -> Option<Vec<(ExampleGroup, Texts)>> {
    fetch_json("examples.json").await
}

#[component]
pub fn Examples() -> Html {
    let (app, list) = (use_app(), use_node_ref());
    let item = |texts: &Texts, example: &Example| {
        let (texts, chosen) = (texts.clone(), example.clone());
        let onclick = app.on(move |_: MouseEvent| {
            let text_of =
                |file: &str| texts.iter().find(|(name, _)| name == file).map(|(_, text)| text.clone());
            Action::OpenExample(Box::new(chosen.open(|file| text_of(file).unwrap_or_default())))
        });
        html! {
            <button class="item" aria-label={example.title.clone()} aria-description={example.about.clone()} {onclick}>
                {&example.title}<span class="muted">{prose(&example.about)}</span>
            </button>
        }
    };
    let jump = |(place, (group, _)): (usize, &(ExampleGroup, Texts))| {
        let (list, selector) = (list.clone(), format!(".menu-group:nth-child({})", place + 1));
        let onclick = move |_| {
            let group = list.cast::<Element>().and_then(|list| list.query_selector(&selector).ok()?);
            group.inspect(|group| group.scroll_into_view());
        };
        html! { <button class="quiet" {onclick}>{&group.title}</button> }
    };
    use_loaded((), groups).view(|groups| {
        html! {
            <div class="examples">
                <nav aria-label="Groups of examples">{for groups.iter().enumerate().map(jump)}</nav>
                <div class="scrolls" ref={&list}>
                    for (group, texts) in groups {
                        <div class="menu-group" role="group" aria-label={group.title.clone()}>
                            <p class="caption">{&group.title}</p>
                            {for group.examples.iter().map(|example| item(texts, example))}
                        </div>
                    }
                </div>
            </div>
        }
    })
}
