//! The bar between the source and the results.

use crate::state::{Action, Preferences, use_app};
use crate::widgets::when;
use web_sys::Element;
use yew::prelude::*;

#[component]
pub fn Splitter() -> Html {
    let app = use_app();
    let preferences = app.preferences;
    let split = Callback::from(move |percent| app.dispatch(Action::Prefer(preferences.with_split(percent))));
    let onpointerdown = |event: PointerEvent| {
        event.prevent_default();
        let _ = event.target_unchecked_into::<Element>().set_pointer_capture(event.pointer_id());
    };
    let onpointermove = when(&split, |event: PointerEvent| {
        let bar =
            event.target_dyn_into::<Element>().filter(|bar| bar.has_pointer_capture(event.pointer_id()))?;
        Some(event.client_x() * 100 / bar.parent_element()?.client_width().max(1))
    });
    let onkeydown = when(&split, move |event: KeyboardEvent| match event.key().as_str() {
        "ArrowLeft" => Some(i32::from(preferences.split) - 4),
        "ArrowRight" => Some(i32::from(preferences.split) + 4),
        _ => None,
    });
    html! {
        <div class="splitter" role="separator" tabindex="0" aria-orientation="vertical"
            aria-label="Width of the editor" aria-valuenow={preferences.split.to_string()}
            aria-valuemin={Preferences::SPLITS.start().to_string()}
            aria-valuemax={Preferences::SPLITS.end().to_string()} {onpointerdown} {onpointermove} {onkeydown} />
    }
}
