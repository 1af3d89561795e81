//! The Examples menu.

use super::{fetch_json, once_loaded, use_loaded};
use crate::browser::fetch_text;
use crate::state::{Action, use_app};
use amends_core::api::{Example, ExampleGroup, Scene};
use futures::future::join_all;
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
    let app = use_app();
    let item = |folder: &String, example: &Example| {
        let (folder, chosen) = (folder.clone(), example.clone());
        let open = async move || Some(Action::OpenExample(Box::new(scene(&folder, &chosen).await?)));
        let onclick = once_loaded(&app, open);
        html! { <button class="item" title={example.about.clone()} {onclick}>{&example.title}</button> }
    };
    use_loaded((), groups).view(|groups| {
        html! {
            <div class="examples">
                for (folder, group) in groups {
                    <div class="menu-group" role="group" aria-label={group.title.clone()}>
                        <p class="caption">{&group.title}</p>
                        {for group.examples.iter().map(|example| item(folder, example))}
                    </div>
                }
            </div>
        }
    })
}
