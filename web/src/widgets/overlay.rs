//! What opens over the page: menus and dialogs.

use super::{Icon, when};
use crate::browser::{self, Watch};
use gloo::events::EventListener;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlDialogElement, HtmlElement};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct MenuProps {
    pub label: &'static str,
    /// Stands in place of the label, which is then its name and its tooltip.
    #[prop_or_default]
    pub icon: Option<Icon>,
    #[prop_or_default]
    pub class: Classes,
    /// Drawn only while it is open. A click on an element of the class `item` closes it.
    pub children: Html,
}

#[component]
pub fn Menu(MenuProps { label, icon, class, children }: &MenuProps) -> Html {
    let (menu, button, open) = (use_node_ref(), use_node_ref(), use_state_eq(|| false));
    use_effect_with((menu.clone(), open.clone()), |(menu, open)| {
        let closes_on = |kind: &'static str| {
            let (menu, open) = (menu.clone(), open.clone());
            EventListener::new(&gloo::utils::document(), kind, move |event| {
                let target = event.target();
                if !menu.get().is_some_and(|menu| menu.contains(target.as_ref().and_then(JsCast::dyn_ref))) {
                    open.set(false);
                }
            })
        };
        let listeners = open.then(|| ["pointerdown", "focusin"].map(closes_on));
        move || drop(listeners)
    });
    let list = use_node_ref();
    use_effect_with((list.clone(), *open), |(list, _)| {
        let placement = list.cast::<Element>().map(|list| Watch::placement(&list));
        move || drop(placement)
    });
    let close = {
        let (button, open) = (button.clone(), open.clone());
        Callback::from(move |()| {
            open.set(false);
            button.cast::<HtmlElement>().map(|button| button.focus());
        })
    };
    let onkeydown = {
        let (menu, close, is_open) = (menu.clone(), close.clone(), *open);
        Callback::from(move |event: KeyboardEvent| {
            let in_a_field = event.target_dyn_into::<Element>().is_some_and(|at| at.tag_name() != "BUTTON");
            if event.key() == "Escape" && is_open {
                event.prevent_default();
                close.emit(());
            } else if (!in_a_field || is_leaving_search(&event))
                && menu.cast().is_some_and(|menu| browser::rove(&menu, ".item", &event.key()))
            {
                event.prevent_default();
            }
        })
    };
    let onclick = Callback::from(move |event: MouseEvent| {
        if event.target_dyn_into::<Element>().and_then(|at| at.closest(".item").ok()?).is_some() {
            close.emit(());
        }
    });
    let toggle = {
        let open = open.clone();
        move |_| open.set(!*open)
    };
    html! {
        <div class={classes!("menu", class.clone())} ref={menu} {onkeydown}>
            <button class={classes!("quiet", icon.map(|_| "icon-button"))} ref={button} aria-expanded={open.to_string()}
                aria-label={icon.map(|_| *label)} title={icon.map(|_| *label)} onclick={toggle}>
                if let Some(icon) = icon { {icon.view()} } else { {*label}<span class="caret" aria-hidden="true">{" ▾"}</span> }
            </button>
            if *open {
                <div class="menu-items" role="group" aria-label={*label} ref={list} {onclick}>{children}</div>
            }
        </div>
    }
}

/// Down leads from a menu's search field to what it has found.
fn is_leaving_search(event: &KeyboardEvent) -> bool {
    let kind = event.target_dyn_into::<Element>().and_then(|field| field.get_attribute("type"));
    kind.as_deref() == Some("search") && event.key() == "ArrowDown"
}

#[derive(PartialEq, Properties)]
pub struct ModalProps {
    pub title: &'static str,
    pub on_close: Callback<()>,
    pub children: Html,
}

/// A dialog that is open for as long as it is drawn.
#[component]
pub fn Modal(ModalProps { title, on_close, children }: &ModalProps) -> Html {
    let node = use_node_ref();
    use_effect_with(node.clone(), |node| {
        let opener =
            gloo::utils::document().active_element().and_then(|at| at.dyn_into::<HtmlElement>().ok());
        let dialog = node.cast::<HtmlDialogElement>().inspect(|dialog| drop(dialog.show_modal()));
        // Nothing else can take the focus until the dialog is closed.
        move || {
            dialog.inspect(|dialog| dialog.close());
            opener.map(|opener| opener.focus());
        }
    });
    // The backdrop counts as the dialog itself, and its content as something else.
    let onpointerdown = {
        let node = node.clone();
        when(on_close, move |event: PointerEvent| (event.target_dyn_into() == node.get()).then_some(()))
    };
    html! {
        <dialog ref={node} aria-label={*title} onclose={on_close.reform(drop)} {onpointerdown}>
            <div class="toolbar">
                <h2>{*title}</h2>
                <button class="push" onclick={on_close.reform(drop)}>{"Close"}</button>
            </div>
            <div class="scrolls padded stack" tabindex="0">{children}</div>
        </dialog>
    }
}
