//! Examples, lessons, sheets, exercises, marking and help. Their content is data under static/.

mod builder;
mod cards;
mod course;
mod deck;
mod examples;
mod exercise;
mod guide;
mod hand_in;
mod help;
mod marking;
mod reading;
mod sheet_editor;
mod statement;

pub use builder::ExerciseBuilder;
pub use course::LessonList;
pub use examples::Examples;
pub use guide::Guide;
pub use help::{Help, NotationCard};
pub use marking::Marking;
pub use sheet_editor::SheetEditor;

use crate::browser::fetch_text;
use serde::de::DeserializeOwned;
use std::rc::Rc;
use yew::prelude::*;

const UNREACHABLE: &str =
    "This could not be loaded. You may be offline, or this version of Amends may not have it.";

async fn fetch_json<T: DeserializeOwned>(path: &str) -> Option<T> {
    serde_json::from_str(&fetch_text(path).await?).ok()
}

/// Something of the site's that is on its way, missing or here.
struct Loaded<T>(Option<Option<Rc<T>>>);

impl<T> Loaded<T> {
    fn get(&self) -> Option<&T> {
        self.0.as_ref()?.as_deref()
    }

    fn view(&self, draw: impl FnOnce(&T) -> Html) -> Html {
        match &self.0 {
            None => html! { <p class="muted padded">{"Loading…"}</p> },
            Some(None) => html! { <p class="callout warn">{UNREACHABLE}</p> },
            Some(Some(content)) => draw(content),
        }
    }
}

#[hook]
fn use_loaded<K, T, F>(key: K, load: fn(K) -> F) -> Loaded<T>
where
    K: Clone + PartialEq + 'static,
    T: 'static,
    F: Future<Output = Option<T>> + 'static,
{
    let (arrived, redraw) = (use_memo(key.clone(), |_| std::cell::OnceCell::new()), use_force_update());
    use_effect_with(key, {
        let arrived = arrived.clone();
        move |key: &K| {
            let loading = load(key.clone());
            yew::platform::spawn_local(async move {
                let _ = arrived.set(loading.await.map(Rc::new));
                redraw.force_update();
            });
        }
    });
    Loaded(arrived.get().cloned())
}
