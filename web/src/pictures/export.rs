//! The Export menu's files for other tools, and the ways in which a picture leaves the page.

use crate::browser::{self, download};
use crate::state::{Action, App, Dialog, Dispatch, Notice, use_app};
use crate::widgets::plural;
use crate::worker::ask;
use amends_core::api::{Drawing, Export, Exported, Format};
use yew::prelude::*;

/// A file of more states would not fit in a tab's memory. The command has no such limit.
const MAX_STATES: u32 = 100_000;

/// A name for a file, from words for people.
pub fn file_name(title: &str, extension: &str) -> String {
    let words = title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    format!("{}.{extension}", words.collect::<Vec<_>>().join("-").to_lowercase())
}

pub fn save_svg(drawing: &Drawing) {
    download(&file_name(&drawing.title, "svg"), "image/svg+xml", &drawing.svg());
}

pub fn save_png(app: &App, drawing: &Drawing) {
    let (app, name, svg) = (app.dispatcher(), file_name(&drawing.title, "png"), drawing.svg());
    yew::platform::spawn_local(async move {
        if browser::download_png(&name, &svg).await.is_err() {
            app.dispatch(Action::Notify(Notice::warning(
                "The browser could not make a PNG of this picture.",
            )));
        }
    });
}

pub fn copy_png(app: &App, drawing: &Drawing) {
    let (app, svg) = (app.dispatcher(), drawing.svg());
    yew::platform::spawn_local(async move {
        app.dispatch(Action::Notify(match browser::copy_png(&svg).await {
            Ok(()) => Notice::done("The picture is on the clipboard."),
            Err(_) => Notice::warning("The picture could not be copied: the browser did not allow it."),
        }));
    });
}

#[component]
pub fn ExportItems() -> Html {
    let app = use_app();
    let graphed =
        app.scene.subject().encoding.map_or("source".into(), |encoding| format!("{encoding} encoding"));
    html! {
        <>
            <button class="item" onclick={app.does(Action::ShowDialog(Some(Dialog::Figure)))}>
                {"A figure…"}<span class="muted">{"A term, a run, a derivation or a picture, as LaTeX, SVG or PNG"}</span>
            </button>
            <span class="caption">{format!("The graph of the {graphed}, in its present view")}</span>
            {graph_item(&app, "Graph as DOT, for Graphviz", Format::Dot, "graph.dot")}
            {graph_item(&app, "Graph as .aut, for mCRL2", Format::Aut, "graph.aut")}
            {graph_item(&app, "Graph as .aut, for CADP", Format::Cadp, "graph.aut")}
        </>
    }
}

fn graph_item(app: &App, label: &'static str, format: Format, name: &'static str) -> Html {
    let mut question = Export::new(app.scene.subject(), format);
    question.view = app.scene.graph.view;
    question.subject.options.max_states = app.scene.options.max_states.min(MAX_STATES);
    let save = move |Exported { text, graph, .. }| {
        download(name, "text/plain", &text);
        let states = plural(graph.states as usize, "state");
        (!graph.complete)
            .then(|| format!("The file holds only the first {states}. `amends explore` can write more."))
    };
    let app = app.dispatcher();
    let onclick = move |_| {
        let app = app.clone();
        ask(question.clone(), move |answer| {
            let warning = answer.map_or_else(|why| Some(format!("Nothing was exported: {why}.")), save);
            warning.into_iter().for_each(|warning| app.dispatch(Action::Notify(Notice::warning(warning))));
        });
    };
    html! { <button class="item" {onclick}>{label}</button> }
}
