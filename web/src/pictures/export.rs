//! The Export menu's files: graphs, pictures and LaTeX.

use crate::browser::download;
use crate::state::{Action, App, Notice, use_app};
use crate::widgets::plural;
use crate::worker::ask;
use amends_core::api::{
    Diagram, Drawing, Export, Exported, Format, Graph, Language, Latex, Matter, Pictures, Question, Subject,
};
use yew::prelude::*;

/// A file of more states would not fit in a tab's memory. The command has no such limit.
const MAX_STATES: u32 = 100_000;

pub fn save_svg(drawing: &Drawing) {
    let words = drawing.title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("-").to_lowercase();
    download(&format!("{name}.svg"), "image/svg+xml", &drawing.svg());
}

#[component]
pub fn ExportItems() -> Html {
    let app = use_app();
    let (source, subject, steps) = (app.scene.source_subject(), app.scene.subject(), &app.scene.steps);
    let mut graph = Graph::new(subject.clone());
    (graph.steps, graph.settings) = (steps.clone(), app.scene.graph);
    let is_process = app.language == Language::Bpel;
    let terms = if is_process { app.columns() } else { [vec![app.language], app.columns()].concat() };
    let latex = |label: String, name: &'static str, subject: Subject, matter| {
        item(&app, label, Latex::new(subject, matter), move |text| {
            download(&format!("{name}.tex"), "application/x-tex", &text);
            None
        })
    };
    html! {
        <>
            <span class="caption">{format!("The graph of the {}, in its present view", kind(&subject))}</span>
            {item(&app, "Graph as SVG", graph, |graphed| saved(Some(&graphed.drawing)))}
            {graph_item(&app, "Graph as DOT, for Graphviz", Format::Dot, "graph.dot")}
            {graph_item(&app, "Graph as .aut, for mCRL2 and CADP", Format::Aut, "graph.aut")}
            <span class="caption">{"Pictures"}</span>
            if is_process {
                {item(&app, "Diagram as SVG", Diagram::new(source.clone()), |drawing| saved(Some(&drawing)))}
            }
            {item(&app, "Sequence chart as SVG", Pictures::new(subject.clone(), steps.clone()), |run| saved(run.chart.as_ref()))}
            <span class="caption">{"LaTeX"}</span>
            for term in terms {
                {latex(format!("{term} term as LaTeX"), term.name(), source.clone().encoded_as(term), Matter::Program)}
            }
            {latex("Current state as LaTeX".into(), "state", subject.clone(), Matter::State(steps.clone()))}
            {latex("Derivation of the last step as LaTeX".into(), "derivation", subject, Matter::Derivation(steps.clone()))}
        </>
    }
}

fn kind(subject: &Subject) -> String {
    subject.encoding.map_or("source".into(), |encoding| format!("{encoding} encoding"))
}

fn saved(drawing: Option<&Drawing>) -> Option<String> {
    drawing
        .map(save_svg)
        .is_none()
        .then(|| "There is nothing to draw yet: take a step with an event first.".into())
}

fn graph_item(app: &App, label: &'static str, format: Format, name: &'static str) -> Html {
    let mut question = Export::new(app.scene.subject(), format);
    question.view = app.scene.graph.view;
    question.subject.options.max_states = app.scene.options.max_states.min(MAX_STATES);
    item(app, label, question, move |Exported { text, graph, .. }| {
        download(name, "text/plain", &text);
        let states = plural(graph.states as usize, "state");
        (!graph.complete)
            .then(|| format!("The file holds only the first {states}. `amends explore` can write more."))
    })
}

/// `save` gives the user a file, and may have a warning for them.
fn item<Q: Question + Clone + 'static>(
    app: &App,
    label: impl Into<Html>,
    question: Q,
    save: impl Fn(Q::Answer) -> Option<String> + Copy + 'static,
) -> Html {
    let app = app.dispatcher();
    let onclick = move |_| {
        let app = app.clone();
        ask(question.clone(), move |answer| {
            let warning = answer.map_or_else(|why| Some(format!("Nothing was exported: {why}.")), save);
            warning.into_iter().for_each(|warning| app.dispatch(Action::Notify(Notice::warning(warning))));
        });
    };
    html! { <button class="item" {onclick}>{label.into()}</button> }
}
