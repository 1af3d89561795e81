//! Examples, lessons, exercises and help. Their content is data under static/.

mod builder;
mod examples;
mod exercise;
mod help;
mod lessons;

pub use builder::ExerciseBuilder;
pub use examples::Examples;
pub use help::{Help, NotationCard};
pub use lessons::{Guide, LessonList};

use crate::browser::fetch_text;
use crate::state::{Action, App, Notice};
use amends_core::api::Inline;
use serde::de::DeserializeOwned;
use std::rc::Rc;
use yew::prelude::*;

const UNREACHABLE: &str =
    "This could not be loaded. You may be offline, or this version of Amends may not have it.";

async fn fetch_json<T: DeserializeOwned>(path: &str) -> Option<T> {
    serde_json::from_str(&fetch_text(path).await?).ok()
}

/// A handler whose action needs some of the site's files.
fn once_loaded(app: &App, action: impl AsyncFn() -> Option<Action> + 'static) -> Callback<MouseEvent> {
    let (app, action) = (app.dispatcher(), Rc::new(action));
    Callback::from(move |_| {
        let (app, action) = (app.clone(), action.clone());
        yew::platform::spawn_local(async move {
            app.dispatch(action().await.unwrap_or_else(|| Action::Notify(Notice::warning(UNREACHABLE))));
        });
    })
}

/// Something of the site's that is on its way, missing or here.
struct Loaded<T>(Option<Option<Rc<T>>>);

impl<T> Loaded<T> {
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

fn inlines(parts: &[Inline]) -> Html {
    let part = |part: &Inline| match part {
        Inline::Code(code) => html! { <code>{code}</code> },
        Inline::Strong(text) => html! { <strong>{text}</strong> },
        Inline::Text(text) => Html::from(text),
        _ => Html::default(),
    };
    parts.iter().map(part).collect()
}
