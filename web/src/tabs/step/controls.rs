//! The buttons and keys that move along a run.

use crate::state::stage::{Cue, cue, use_stage};
use crate::tabs::SubjectChoice;
use crate::widgets::Icon;
use gloo::events::{EventListener, EventListenerOptions};
use wasm_bindgen::JsCast;
use web_sys::Element;
use yew::prelude::*;

/// Where every key has a meaning of its own.
const TYPING: &str =
    "input:not([type=checkbox]), textarea, select, [contenteditable], dialog, .menu-items, .guide";
/// Where the arrow keys have one.
const ARROWS: &str = "[role=tab], [role=separator], .canvas-frame";

/// A move that is `None` cannot be made now.
#[derive(Clone, PartialEq, Properties)]
pub struct ControlsProps {
    pub restart: Option<Callback<()>>,
    pub back: Option<Callback<()>>,
    pub forward: Option<Callback<()>>,
    pub next_event: Option<Callback<()>>,
    /// Takes the one step that is possible. The keys do that where there is nothing to go forward to.
    pub only_step: Option<Callback<()>>,
    /// Stands after the buttons.
    #[prop_or_default]
    pub children: Html,
}

#[component]
pub fn Controls(props: &ControlsProps) -> Html {
    let stage = use_stage();
    // A move by hand ends the playing.
    let by_hand = |act: &Option<Callback<()>>| {
        let stage = stage.dispatcher();
        act.clone().map(|act| {
            Callback::from(move |()| {
                stage.dispatch(Cue::Play(false));
                act.emit(());
            })
        })
    };
    let onward = by_hand(&props.forward).or(by_hand(&props.only_step));
    let leave = stage.presenting.then(|| cue(&stage, Cue::Present(false)));
    use_keys(Keys { back: by_hand(&props.back), onward, leave });

    let button = |label: &'static str, title: &'static str, content: Html, act: &Option<Callback<()>>| {
        let onclick = by_hand(act).map(|act| act.reform(|_: MouseEvent| ()));
        html! { <button aria-label={label} {title} aria-disabled={act.is_none().then_some("true")} {onclick}>{content}</button> }
    };
    let worded = |label: &'static str, title, act| button(label, title, label.into(), act);
    html! {
        <div class="toolbar controls">
            if !stage.presenting { <SubjectChoice /> }
            <div class="row transport">
                {button("Restart", "To the start. Forward then takes the same steps again.", Icon::Restart.view(), &props.restart)}
                {worded("Back", "Takes back one step (← or PageUp)", &props.back)}
                {worded("Forward", "Takes that step again (→ or PageDown)", &props.forward)}
                {worded("Next event", "Takes the silent steps and the next event, but stops at a choice", &props.next_event)}
                {props.children.clone()}
            </div>
            if stage.presenting {
                <button class="quiet push" title="Esc" onclick={cue(&stage, Cue::Present(false))}>{"Leave"}</button>
            } else {
                <button class="quiet push present" title="Shows only the state, the rule and the next steps"
                    onclick={cue(&stage, Cue::Present(true))}>{"Present"}</button>
            }
        </div>
    }
}

#[derive(Clone, Default)]
struct Keys {
    back: Option<Callback<()>>,
    onward: Option<Callback<()>>,
    leave: Option<Callback<()>>,
}

/// Listens on the whole page, since a clicker's keys go to wherever the focus happens to be.
#[hook]
fn use_keys(keys: Keys) {
    let latest = use_mut_ref(Keys::default);
    latest.replace(keys);
    use_effect_with((), move |()| {
        let options = EventListenerOptions::enable_prevent_default();
        let listener =
            EventListener::new_with_options(&gloo::utils::document(), "keydown", options, move |event| {
                let keys = latest.borrow().clone();
                if let Some(act) = event.dyn_ref().and_then(|event| meaning(event, keys)) {
                    event.prevent_default();
                    act.emit(());
                }
            });
        move || drop(listener)
    });
}

fn meaning(event: &KeyboardEvent, keys: Keys) -> Option<Callback<()>> {
    let target = event.target_dyn_into::<Element>();
    let is_in = |selector| target.as_ref().is_some_and(|at| matches!(at.closest(selector), Ok(Some(_))));
    let is_modified = event.ctrl_key() || event.meta_key() || event.alt_key() || event.shift_key();
    if is_modified || event.default_prevented() || is_in(TYPING) {
        return None;
    }
    match event.key().as_str() {
        "ArrowLeft" | "ArrowRight" if is_in(ARROWS) => None,
        "ArrowLeft" | "PageUp" => keys.back,
        "ArrowRight" | "PageDown" => keys.onward,
        "Escape" => keys.leave,
        _ => None,
    }
}
