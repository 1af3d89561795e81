//! The Examples menu.

use super::{fetch_json, use_loaded};
use crate::browser;
use crate::state::{Action, use_app};
use crate::widgets::{prose, typed};
use amends_core::api::{Example, ExampleGroup};
use gloo::timers::callback::Timeout;
use std::rc::Rc;
use web_sys::Element;
use yew::prelude::*;

/// The name and the text of each file that a group of examples needs.
type Texts = Rc<Vec<(String, String)>>;

/// scripts/lib/bundle.ts packs the folders into this file.
async fn groups((): ()) -> Option<Vec<(ExampleGroup, Texts)>> {
    fetch_json("examples.json").await
}

/// Whether each word that is sought is somewhere in what the menu says of the example.
fn is_found(sought: &str, group: &ExampleGroup, example: &Example) -> bool {
    let text = format!("{} {} {}", group.title, example.title, example.about).to_lowercase();
    sought.to_lowercase().split_whitespace().all(|word| text.contains(word))
}

#[component]
pub fn Examples() -> Html {
    let (app, list) = (use_app(), use_node_ref());
    let sought = use_state(String::new);
    let item = |texts: &Texts, example: &Example| {
        let (app, texts, chosen) = (app.dispatcher(), texts.clone(), example.clone());
        let onclick = move |click: MouseEvent| {
            let text_of =
                |file: &str| texts.iter().find(|(name, _)| name == file).map(|(_, text)| text.clone());
            app.dispatch(Action::OpenExample(Box::new(
                chosen.open(|file| text_of(file).unwrap_or_default()),
            )));
            // A click by the keyboard has no count. Its user goes on from the tabs, past the whole editor.
            if click.detail() == 0 {
                Timeout::new(0, || browser::focus_on("[role=tab][aria-selected=true]")).forget();
            }
        };
        html! {
            <button class="item" aria-label={example.title.clone()} aria-description={example.about.clone()} {onclick}>
                {&example.title}<span class="muted">{prose(&example.about)}</span>
            </button>
        }
    };
    let jump = |place: usize, group: &ExampleGroup| {
        let (list, selector) = (list.clone(), format!(".menu-group:nth-child({})", place + 1));
        let onclick = move |_| {
            browser::focus_on(&format!("{selector} .item"));
            let group = list.cast::<Element>().and_then(|list| list.query_selector(&selector).ok()?);
            group.inspect(browser::raise);
        };
        html! { <button class="quiet" {onclick}>{&group.title}</button> }
    };
    let oninput = {
        let sought = sought.setter();
        move |event: InputEvent| sought.set(typed(&event))
    };
    use_loaded((), groups).view(|groups| {
        let mut found = Vec::new();
        for (group, texts) in groups {
            let examples = group.examples.iter().filter(|example| is_found(&sought, group, example));
            let items: Vec<Html> = examples.map(|example| item(texts, example)).collect();
            if !items.is_empty() {
                found.push((group, items));
            }
        }
        html! {
            <div class="example-menu">
                <input type="search" aria-label="Search the examples" placeholder="Search the examples" {oninput} />
                <nav aria-label="Groups of examples">
                    {for found.iter().enumerate().map(|(place, (group, _))| jump(place, group))}
                </nav>
                <div class="scrolls" ref={&list}>
                    for (group, items) in &found {
                        <div class="menu-group" role="group" aria-label={group.title.clone()}>
                            <p class="caption">{&group.title}</p>
                            {for items.iter().cloned()}
                        </div>
                    }
                    if found.is_empty() { <p class="empty">{"No example has these words."}</p> }
                </div>
            </div>
        }
    })
}
