//! Files that are opened, dropped and saved.

use crate::browser;
use crate::state::{Action, App, Dialog, Dispatch, Notice, Provenance, State, use_app};
use crate::widgets::Menu;
use gloo::events::{EventListener, EventListenerOptions};
use wasm_bindgen::JsCast;
use web_sys::{File, FileList, HtmlInputElement};
use yew::prelude::*;

/// A larger file is not even read. The core's own limit, with its message, is lower.
const LARGEST_FILE: f64 = 40e6;

async fn read(file: &File) -> Result<String, String> {
    if file.size() > LARGEST_FILE {
        return Err("it is far larger than any process".into());
    }
    let bytes = browser::bytes_of(file).await.ok_or("the browser could not read it")?;
    Ok(amends_core::api::decode(&bytes))
}

fn open(app: UseReducerDispatcher<State>, list: Option<FileList>) {
    let files: Vec<File> =
        list.iter().flat_map(|list| (0..list.length()).filter_map(|at| list.get(at))).collect();
    yew::platform::spawn_local(async move {
        let (mut texts, mut refusals) = (Vec::new(), Vec::new());
        for file in files {
            match read(&file).await {
                Ok(text) => texts.push((file.name(), text)),
                Err(why) => refusals.push(Notice::warning(format!("{} was not opened: {why}.", file.name()))),
            }
        }
        app.dispatch(Action::OpenFiles(texts));
        refusals.into_iter().for_each(|refusal| app.dispatch(Action::Notify(refusal)));
    });
}

/// Opens files that are dropped anywhere on the page, and says whether one is being dragged over it.
#[hook]
pub fn use_drops(app: &App) -> bool {
    let (dispatcher, dragging) = (app.dispatcher(), use_state_eq(|| false));
    use_effect_with(dragging.setter(), move |dragging| {
        let listen = |kind: &'static str| {
            let (app, dragging) = (dispatcher.clone(), dragging.clone());
            let options = EventListenerOptions::enable_prevent_default();
            EventListener::new_with_options(&gloo::utils::document(), kind, options, move |event| {
                let data = event.dyn_ref::<DragEvent>().and_then(DragEvent::data_transfer);
                let Some(data) = data.filter(|data| data.types().includes(&"Files".into(), 0)) else {
                    return;
                };
                event.prevent_default();
                dragging.set(kind == "dragover");
                if kind == "drop" {
                    open(app.clone(), data.files());
                }
            })
        };
        let listeners = ["dragover", "dragleave", "drop"].map(listen);
        move || drop(listeners)
    });
    *dragging
}

#[component]
pub fn FileMenu() -> Html {
    let (app, input) = (use_app(), use_node_ref());
    let dispatcher = app.dispatcher();
    let onchange = move |event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        open(dispatcher.clone(), input.files());
        // Otherwise the same file could not be opened twice in a row.
        input.set_value("");
    };
    let choose = {
        let input = input.clone();
        move |_| drop(input.cast::<HtmlInputElement>().inspect(|input| input.click()))
    };
    let save = {
        let app = app.clone();
        move |_| {
            browser::download(&format!("source.{}", app.language.name()), "text/plain", &app.scene.source)
        }
    };
    html! {
        <>
            <input type="file" multiple=true hidden=true ref={input} {onchange} />
            <Menu label="File" class="push from-right">
                <button class="item" onclick={app.does(Action::Open(Box::default(), Provenance::Borrowed))}>{"New"}</button>
                <button class="item" onclick={choose}>{"Open…"}</button>
                <button class="item" onclick={save}>{"Save"}</button>
                <button class="item" onclick={app.does(Action::ShowDialog(Some(Dialog::Drafts)))}>{"Your drafts…"}</button>
            </Menu>
        </>
    }
}
