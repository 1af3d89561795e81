//! The examples and exercises of a lesson or a sheet, as a deck of scenes to present.

use super::cards::current_part;
use super::course::use_lesson;
use super::reading::sentence;
use crate::state::teaching::Teach;
use crate::state::{Action, Dispatch, use_app};
use amends_core::api::Block;
use gloo::events::{EventListener, EventListenerOptions};
use wasm_bindgen::JsCast;
use yew::prelude::*;

#[component]
pub fn Deck() -> Html {
    let app = use_app();
    let opened = use_lesson(&app.scene);
    let lesson = opened.read.fresh();
    let parts = lesson.map(|lesson| lesson.live_blocks()).unwrap_or_default();
    // A scene that was edited in front of the class keeps its place in the deck.
    let current = lesson.and_then(|lesson| current_part(&app, lesson)).or(app.teaching.part);
    let turn = |to: Option<usize>| {
        let scene = parts.get(to?)?.scene()?;
        Some(app.does(Action::Teach(Teach::Open(to?, Box::new(scene.clone())))))
    };
    let previous: Option<Callback<()>> = turn(current.and_then(|at| at.checked_sub(1)));
    let next = turn(Some(current.map_or(0, |at| at + 1)));
    use_page_keys(previous.clone(), next.clone());
    if parts.is_empty() {
        return Html::default();
    }
    let caption = match current.and_then(|at| parts.get(at)) {
        Some(Block::Example(title, _)) => sentence(title),
        Some(Block::Exercise { scene, .. }) => scene.exercise.iter().map(|it| sentence(&it.task)).collect(),
        _ => Html::default(),
    };
    let button = |label: &'static str, sign: &'static str, turn: Option<Callback<()>>| {
        html! { <button aria-label={label} title={label} disabled={turn.is_none()} onclick={turn.unwrap_or_default().reform(drop)}>{sign}</button> }
    };
    html! {
        <nav class="deck" aria-label="Scenes">
            <h2 aria-live="polite">{caption}</h2>
            {button("Previous scene", "‹", previous)}
            <span class="muted">{format!("{} / {}", current.map_or("–".into(), |at| (at + 1).to_string()), parts.len())}</span>
            {button("Next scene", "›", next)}
        </nav>
    }
}

/// A presenter's remote control sends these two keys. The window hears them last, so the stepper has them first.
#[hook]
fn use_page_keys(previous: Option<Callback<()>>, next: Option<Callback<()>>) {
    use_effect(move || {
        let options = EventListenerOptions::enable_prevent_default();
        let listener =
            EventListener::new_with_options(&gloo::utils::window(), "keydown", options, move |event| {
                let turn = match event.dyn_ref::<KeyboardEvent>().map(KeyboardEvent::key).as_deref() {
                    Some("PageUp") => &previous,
                    Some("PageDown") => &next,
                    _ => &None,
                };
                if let Some(turn) = turn.as_ref().filter(|_| !event.default_prevented()) {
                    event.prevent_default();
                    turn.emit(());
                }
            });
        move || drop(listener)
    });
}
