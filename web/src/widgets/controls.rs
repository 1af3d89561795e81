//! Switches and choices.

use crate::browser;
use crate::state::{Action, App, Notice};
use amends_core::api::Language;
use web_sys::{HtmlInputElement, HtmlSelectElement};
use yew::prelude::*;

/// The value of the input, text area or select that an event came from.
pub fn typed(event: &Event) -> String {
    let value = event.target().and_then(|target| js_sys::Reflect::get(&target, &"value".into()).ok());
    value.and_then(|value| value.as_string()).unwrap_or_default()
}

/// A handler that passes on only the events that mean something.
pub fn when<E, T: 'static>(then: &Callback<T>, meaning: impl Fn(E) -> Option<T> + 'static) -> Callback<E> {
    let then = then.clone();
    Callback::from(move |event| meaning(event).into_iter().for_each(|value| then.emit(value)))
}

/// Puts the text on the clipboard, and says so. `what` starts a sentence.
pub fn copy(app: &App, what: &'static str, text: String) {
    let app = app.dispatcher();
    yew::platform::spawn_local(async move {
        app.dispatch(Action::Notify(match browser::copy(&text).await {
            Ok(()) => Notice::done(format!("{what} is on the clipboard.")),
            Err(_) => Notice::warning(format!("{what} could not be copied: the browser did not allow it.")),
        }));
    });
}

#[derive(PartialEq, Properties)]
pub struct SwitchProps {
    pub label: AttrValue,
    pub on: bool,
    pub on_change: Callback<bool>,
    /// A sentence that explains it, as a tooltip.
    #[prop_or_default]
    pub title: Option<AttrValue>,
}

#[component]
pub fn Switch(SwitchProps { label, on, on_change, title }: &SwitchProps) -> Html {
    let onchange =
        on_change.reform(|event: Event| event.target_unchecked_into::<HtmlInputElement>().checked());
    html! { <label class="field" {title}><input type="checkbox" checked={*on} {onchange} />{label}</label> }
}

#[derive(PartialEq, Properties)]
pub struct ChoiceProps<T: PartialEq> {
    /// The accessible name of the group.
    pub label: &'static str,
    pub options: Vec<(T, &'static str)>,
    pub chosen: T,
    pub on_choose: Callback<T>,
}

/// One of a few things, as buttons side by side.
#[component]
pub fn Choice<T: Clone + PartialEq + 'static>(props: &ChoiceProps<T>) -> Html {
    let option = |(value, title): &(T, &'static str)| {
        let (pressed, value) = (*value == props.chosen, value.clone());
        let onclick = props.on_choose.reform(move |_| value.clone());
        html! { <button aria-pressed={pressed.to_string()} {onclick}>{*title}</button> }
    };
    html! { <div class="choice" role="group" aria-label={props.label}>{for props.options.iter().map(option)}</div> }
}

#[derive(PartialEq, Properties)]
pub struct SelectProps {
    /// The accessible name.
    pub label: AttrValue,
    /// Each value with its title.
    pub options: Vec<(String, String)>,
    pub chosen: AttrValue,
    pub on_choose: Callback<String>,
}

/// One of many things, as a list that drops down.
#[component]
pub fn Select(SelectProps { label, options, chosen, on_choose }: &SelectProps) -> Html {
    let node = use_node_ref();
    // Once the user has picked, a select no longer follows its options' attributes.
    use_effect({
        let (node, chosen) = (node.clone(), chosen.clone());
        move || drop(node.cast::<HtmlSelectElement>().inspect(|select| select.set_value(&chosen)))
    });
    html! {
        <select ref={node} aria-label={label} onchange={on_choose.reform(|event: Event| typed(&event))}>
            for (value, title) in options { <option value={value.clone()}>{title}</option> }
        </select>
    }
}

#[derive(PartialEq, Properties)]
pub struct LanguagePickerProps {
    pub label: &'static str,
    /// `None` leaves it to detection.
    pub chosen: Option<Language>,
    pub detected: Language,
    pub on_choose: Callback<Option<Language>>,
}

#[component]
pub fn LanguagePicker(props: &LanguagePickerProps) -> Html {
    let named = Language::ALL.iter().map(|language| (language.name().into(), language.title().into()));
    let options: Vec<_> =
        [(String::new(), format!("{} (detected)", props.detected))].into_iter().chain(named).collect();
    html! {
        <Select label={props.label} {options} chosen={props.chosen.map_or("", Language::name)}
            on_choose={props.on_choose.reform(|name: String| name.parse().ok())} />
    }
}
