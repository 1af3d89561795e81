//! Files that are opened, dropped and saved.

use crate::browser;
use crate::state::teaching::Teach;
use crate::state::{Action, App, Dialog, Dispatch, Notice, Provenance, State, use_app};
use crate::widgets::Menu;
use crate::worker::ask;
use amends_core::api::{Language, Scene};
use amends_core::unstable::{FileRole, HandIn, Submitted, Unpack};
use gloo::events::{EventListener, EventListenerOptions};
use js_sys::Promise;
use std::cell::Cell;
use wasm_bindgen::JsCast;
use web_sys::{Element, File, HtmlInputElement};
use yew::platform::pinned::oneshot;
use yew::prelude::*;

/// A larger file is not even read. The core's own limit, with its message, is lower.
const LARGEST_FILE: f64 = 40e6;
/// How many characters tell whether a file is text.
const SAMPLE: usize = 4096;

async fn read(file: &File) -> Result<String, String> {
    if file.size() > LARGEST_FILE {
        return Err("it is far larger than any process".into());
    }
    let bytes = browser::bytes_of(file).await.ok_or("the browser could not read it")?;
    let text = amends_core::api::decode(&bytes);
    if is_binary(&text) {
        let advice = if bytes.starts_with(b"PK") { "an archive, so unpack it first" } else { "not text" };
        return Err(format!("it is {advice}"));
    }
    Ok(text)
}

/// No text has a NUL, and few have any control character but tabs and line ends.
fn is_binary(text: &str) -> bool {
    let start = || text.chars().take(SAMPLE);
    let controls = start().filter(|c| c.is_control() && !c.is_whitespace()).count();
    start().any(|c| c == '\0') || controls * 20 > start().count()
}

/// The text as it is saved. A saved file is UTF-8, whatever it was read from, and its XML declaration must say so.
fn declared_as_utf8(text: &str) -> String {
    let declared = || {
        let declaration = text.trim_start_matches('\u{feff}').trim_start().strip_prefix("<?xml")?;
        let (declaration, _) = declaration.split_once("?>")?;
        declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
    };
    let Some(name) = declared().filter(|name| !name.eq_ignore_ascii_case("UTF-8")) else {
        return text.into();
    };
    let (before, after) = text.split_at(text.find("encoding").unwrap_or_default());
    format!("{before}{}", after.replacen(name, "UTF-8", 1))
}

/// Where files are opened.
#[derive(Clone, Copy, PartialEq)]
enum Destination {
    Page,
    SecondTerm,
    Marking,
}

fn is_archive(file: &File) -> bool {
    let name = file.name().to_lowercase();
    [".zip", ".jar"].iter().any(|extension| name.ends_with(extension)) && file.size() <= LARGEST_FILE
}

/// The files of a project that an archive holds. The worker takes them out.
async fn unpack(archive: &File) -> Result<Vec<(String, String)>, String> {
    let bytes = browser::bytes_of(archive).await.ok_or("the browser could not read it")?;
    let (sender, receiver) = oneshot::channel();
    let sender = Cell::new(Some(sender));
    ask(Unpack::new(&bytes), move |files| _ = sender.take().map(|sender| sender.send(files)));
    let files = receiver.await.map_err(|_| "the worker stopped on it")?.map_err(|why| why.to_string())?;
    if files.is_empty() {
        return Err("it is an archive with no .bpel file in it".into());
    }
    Ok(files.into_iter().map(|file| (file.name, file.text)).collect())
}

/// A handed-in file, or one such as `ada/1.ccsp`. A project may have a `1.bpel` too, so that says nothing.
fn is_an_answer(path: &str) -> bool {
    let stem = path.rsplit_once('/').and_then(|(_, name)| Some(name.split_once('.')?.0));
    let is_numbered = stem.is_some_and(|stem| stem.parse::<u32>().is_ok());
    let is_a_term =
        Language::of_file(path).is_some() && FileRole::of(path).is_none() && !path.ends_with(".xml");
    path.ends_with(HandIn::EXTENSION) || (is_numbered && is_a_term)
}

/// A file that cannot be read is marked as such, and spoils no other.
async fn submitted(files: Vec<File>) -> Vec<Submitted> {
    let mut all = Vec::new();
    for file in files {
        all.push(Submitted { path: file.name(), content: read(&file).await });
    }
    all
}

/// Adds the chosen files to those that are marked.
pub fn mark_chosen(app: UseReducerDispatcher<State>, input: &HtmlInputElement) {
    open(app, browser::chosen_files(input), Destination::Marking);
    // Otherwise the same folder could not be chosen again after a change.
    input.set_value("");
}

/// The marking dialog takes whatever is dropped while it is open.
fn destination_of(event: &Event) -> Destination {
    let is_marking = matches!(gloo::utils::document().query_selector(".marking"), Ok(Some(_)));
    let second = event.target_dyn_into::<Element>().and_then(|target| target.closest(".second").ok()?);
    match second {
        _ if is_marking => Destination::Marking,
        Some(_) => Destination::SecondTerm,
        None => Destination::Page,
    }
}

fn open(app: UseReducerDispatcher<State>, files: Promise, destination: Destination) {
    yew::platform::spawn_local(async move {
        let (mut texts, mut refusals) = (Vec::new(), Vec::new());
        let mut files = browser::files_of(files).await;
        if destination == Destination::Marking || files.iter().any(|file| is_an_answer(&file.name())) {
            return app.dispatch(Action::Teach(Teach::Collect(submitted(files).await)));
        }
        let has_any = !files.is_empty();
        // A folder holds much that is no part of its processes.
        files.retain(|file| !file.name().contains('/') || FileRole::of(&file.name()).is_some());
        refusals
            .extend((has_any && files.is_empty()).then(|| Notice::warning("That folder has no .bpel file.")));
        for file in files {
            let opened = match is_archive(&file) {
                true => unpack(&file).await,
                false => read(&file).await.map(|text| vec![(file.name(), text)]),
            };
            match opened {
                Ok(opened) => texts.extend(opened),
                Err(why) => refusals.push(Notice::warning(format!("{} was not opened: {why}.", file.name()))),
            }
        }
        app.dispatch(match (destination, &texts[..]) {
            (Destination::SecondTerm, [(name, text)]) => Action::OpenSecond(name.clone(), text.clone()),
            _ => Action::OpenFiles(texts),
        });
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
                    open(app.clone(), browser::dropped_files(&data), destination_of(event));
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
    let onchange = Callback::from(move |event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        open(dispatcher.clone(), browser::chosen_files(&input), Destination::Page);
        // Otherwise the same file could not be opened twice in a row.
        input.set_value("");
    });
    let choose = |is_folder: bool| {
        let input = input.clone();
        move |_| {
            if let Some(input) = input.cast::<HtmlInputElement>() {
                let _ = input.toggle_attribute_with_force("webkitdirectory", is_folder);
                input.click();
            }
        }
    };
    let save = {
        let app = app.clone();
        move |_| {
            let own = app.scene.file.as_deref().and_then(|path| path.rsplit('/').next());
            let name = own.map_or_else(|| format!("source.{}", app.language.name()), String::from);
            browser::download(&name, "text/plain", &declared_as_utf8(&app.scene.source));
        }
    };
    html! {
        <>
            <input type="file" multiple=true hidden=true ref={&input} onchange={&onchange} />
            <Menu label="File">
                <button class="item" onclick={app.does(Action::Open(Box::new(Scene::fresh()), Provenance::Borrowed))}>{"New"}</button>
                <button class="item" onclick={choose(false)}>{"Open…"}</button>
                <button class="item" onclick={choose(true)}>{"Open a folder…"}</button>
                <button class="item" onclick={save}>{"Save"}</button>
                <button class="item" onclick={app.does(Action::ShowDialog(Some(Dialog::Drafts)))}>{"Your drafts…"}</button>
            </Menu>
        </>
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_saved_file_declares_the_encoding_that_it_has() {
        let file = |encoding: &str| format!("<?xml version='1.0' encoding = {encoding}?><a b='UTF-16 é'/>");
        assert_eq!(declared_as_utf8(&file("'ISO-8859-1'")), file("'UTF-8'"));
        assert_eq!(declared_as_utf8(&file("\"UTF-16\"")), file("\"UTF-8\""));
        for text in [&file("'utf-8'"), "<?xml version='1.0'?><a encoding='latin1'/>", "encoding ; \"a\""] {
            assert_eq!(declared_as_utf8(text), text);
        }
    }

    #[test]
    fn archives_and_pictures_are_no_text() {
        let is_refused = |bytes: &[u8]| is_binary(&amends_core::api::decode(bytes));
        assert!(is_refused(b"PK\x03\x04\x14\0\0\0\x08\0") && is_refused(b"\x89PNG\r\n\x1a\n"));
        assert!(!is_refused(b"a\0 \0;\0 \0b\0") && !is_refused(b"\ta ;\r\n\x0c b") && !is_refused(b""));
    }
}
