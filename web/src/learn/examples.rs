//! The Examples menu.

use super::{fetch_json, once_loaded, use_loaded};
use crate::browser::fetch_text;
use crate::state::{Action, use_app};
use crate::widgets::prose;
use amends_core::api::{Example, ExampleGroup, Scene};
use futures::future::join_all;
use web_sys::Element;
use yew::prelude::*;

async fn groups((): ()) -> Option<Vec<(String, ExampleGroup)>> {
    let folders: Vec<String> = fetch_json("examples/index.json").await?;
    let group = async |folder: String| {
        Some((folder.clone(), fetch_json(&format!("examples/{folder}/index.json")).await?))
    };
    Some(join_all(folders.into_iter().map(group)).await.into_iter().flatten().collect())
}

async fn scene(folder: &str, example: &Example) -> Option<Scene> {
    let mut texts = std::collections::BTreeMap::new();
    for file in example.files() {
        texts.insert(file, fetch_text(&format!("examples/{folder}/{file}")).await?);
    }
    Some(example.open(|file| texts.get(file).cloned().unwrap_or_default()))
}

#[component]
pub fn Examples() -> Html {
    let (app, list) = (use_app(), use_node_ref());
    let item = |folder: &String, example: &Example| {
        let (folder, chosen) = (folder.clone(), example.clone());
        let open = async move || Some(Action::OpenExample(Box::new(scene(&folder, &chosen).await?)));
        let onclick = once_loaded(&app, open);
        html! {
            <button class="item" aria-label={example.title.clone()} aria-description={example.about.clone()} {onclick}>
                {&example.title}<span class="muted">{prose(&example.about)}</span>
            </button>
        }
    };
    let jump = |(folder, group): &(String, ExampleGroup)| {
        let (list, selector) = (list.clone(), format!("[data-folder='{folder}']"));
        let onclick = move |_| {
            let group = list.cast::<Element>().and_then(|list| list.query_selector(&selector).ok()?);
            group.inspect(|group| group.scroll_into_view());
        };
        html! { <button class="quiet" {onclick}>{&group.title}</button> }
    };
    use_loaded((), groups).view(|groups| {
        html! {
            <div class="examples">
                <nav aria-label="Groups of examples">{for groups.iter().map(jump)}</nav>
                <div class="scrolls" ref={&list}>
                    for (folder, group) in groups {
                        <div class="menu-group" role="group" aria-label={group.title.clone()} data-folder={folder.clone()}>
                            <p class="caption">{&group.title}</p>
                            {for group.examples.iter().map(|example| item(folder, example))}
                        </div>
                    }
                </div>
            </div>
        }
    })
}
