//! Keeps the keyboard's place.

use web_sys::{Element, HtmlElement};
use yew::prelude::*;

/// A press may take away its own button. The keyboard then goes on from the list's first button.
/// The callback is for telling that a button of the list was pressed.
#[hook]
pub fn use_kept_focus(list: &NodeRef, is_current: bool) -> Callback<()> {
    let pressed = use_mut_ref(|| false);
    use_effect({
        let (list, pressed) = (list.clone(), pressed.clone());
        move || {
            let document = gloo::utils::document();
            let is_lost = || document.active_element() == document.body().map(Element::from);
            if let Some(list) =
                list.cast::<HtmlElement>().filter(|_| is_current && pressed.take() && is_lost())
            {
                let first = list.query_selector("button").ok().flatten();
                let _ = first.map_or(list, wasm_bindgen::JsCast::unchecked_into).focus();
            }
        }
    });
    Callback::from(move |()| *pressed.borrow_mut() = true)
}
