//! How much room an element has, and the button that gives it the whole window.

use super::Icon;
use crate::browser::Watch;
use amends_core::unstable::Frame;
use web_sys::Element;
use yew::prelude::*;

/// Sizes are rounded down to this many pixels, so that a drag asks for few layouts.
const STEP: i32 = 32;

/// The element's size in the pixels of a drawing, which grow with the type. Its height is the most that it may have.
#[hook]
pub fn use_frame(node: &NodeRef) -> Option<Frame> {
    let frame = use_state_eq(|| None);
    use_effect_with((node.clone(), frame.setter()), |(node, frame)| {
        let frame = frame.clone();
        let rounded = |length: i32| (length / STEP).max(1) * STEP;
        let tell = move |size: Vec<i32>| {
            if let [width, height] = size[..] {
                frame.set(Some(Frame { width: rounded(width), height: rounded(height) }));
            }
        };
        let watch = node.cast::<Element>().map(|element| Watch::size(&element, tell));
        move || drop(watch)
    });
    *frame
}

/// Whether the tabs have room to show their settings side by side. The results provide it.
#[derive(Clone, Copy, PartialEq)]
pub enum Breadth {
    Wide,
    Narrow,
}

#[hook]
pub fn use_breadth() -> Breadth {
    use_context().unwrap_or(Breadth::Wide)
}

/// While the state is on, the nearest element of the class `fillable` around the node fills the window.
#[hook]
pub fn use_filling(node: &NodeRef) -> UseStateHandle<bool> {
    let filling = use_state_eq(|| false);
    use_effect_with((node.clone(), filling.clone()), |(node, filling)| {
        let ended = filling.setter();
        let element = node.cast::<Element>().filter(|_| **filling);
        let watch = element.map(|element| Watch::filling(&element, move |is_on| ended.set(is_on)));
        move || drop(watch)
    });
    filling
}

#[derive(PartialEq, Properties)]
pub struct FillButtonProps {
    /// What fills the window, as it stands in a sentence.
    pub what: AttrValue,
}

#[component]
pub fn FillButton(FillButtonProps { what }: &FillButtonProps) -> Html {
    let node = use_node_ref();
    let filling = use_filling(&node);
    let is_on = *filling;
    let (icon, title) = if is_on { (Icon::Shrink, "Leave (Esc)") } else { (Icon::Grow, "Fill the window") };
    html! {
        <button class="quiet icon-button" ref={node} aria-label={format!("Fill the window with {what}")} {title}
            aria-pressed={is_on.to_string()} onclick={move |_| filling.set(!is_on)}>
            {icon.view()}
        </button>
    }
}
