//! The Step tab: one subject step by step, or a process and its encodings event by event.

mod history;
mod lockstep;
mod rule;
mod stepper;

use crate::state::use_app;
use crate::worker::Answer;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

#[component]
pub fn StepTab() -> Html {
    let app = use_app();
    html! {
        if app.scene.lockstep.is_some() && !app.language.encodings().is_empty() {
            <lockstep::LockstepView />
        } else {
            <stepper::Stepper key={app.scene.subject().runs_in().name()} />
        }
    }
}

/// Whether the last answer is for this run. It stays so while only the width or the focus is asked anew.
#[hook]
fn use_is_current<A, Run: PartialEq + 'static>(answer: &Answer<A>, run: Run) -> bool {
    let answered = use_mut_ref(|| None);
    if answer.fresh().is_some() {
        answered.replace(Some(run));
        return true;
    }
    answered.borrow().as_ref() == Some(&run)
}

/// A step may take away the button that was pressed. The keyboard then goes on from the list's first button.
/// The callback is for telling that a button of the list was pressed.
#[hook]
fn use_kept_focus(list: &NodeRef, is_current: bool) -> Callback<()> {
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
