//! The dialog that makes a figure for slides or a paper.

use super::export::{copy_png, file_name, save_png, save_svg};
use crate::browser::download;
use crate::state::{App, use_app};
use crate::widgets::{Choice, Select, TaskStatus, copy, prose};
use crate::worker::{Answer, use_answer};
use amends_core::api::{Subject, Tab};
use amends_core::unstable::{Depict, Depicted, Figure, Figured, Motif, Sight, Tree};
use yew::prelude::*;

#[derive(Clone, Copy, PartialEq)]
enum Medium {
    Png,
    Svg,
    Latex,
}

/// Something on the page that a figure can show.
struct Offer {
    title: String,
    subject: Subject,
    motif: Motif,
}

/// What the tab in front shows comes first.
fn offers(app: &App, tree: Tree) -> Vec<Offer> {
    let scene = &app.scene;
    let offer = |title: &str, motif| Offer { title: title.into(), subject: scene.subject(), motif };
    let has_diagram = app.language.abilities().diagram;
    let calculi = (!has_diagram).then_some(app.language).into_iter().chain(app.columns());
    let term = |calculus| Offer {
        title: format!("{calculus} term"),
        subject: scene.source_subject().encoded_as(calculus),
        motif: Motif::Program,
    };
    let terms: Vec<Offer> = calculi.map(term).collect();
    let graph = vec![offer("Graph", Motif::Picture(Sight::Graph(scene.graph)))];
    let diagram = Vec::from_iter(has_diagram.then(|| offer("Diagram", Motif::Picture(Sight::Diagram))));
    let run = vec![
        offer("Run, as a sequence of reductions", Motif::Run),
        offer("Run, as a sequence chart", Motif::Picture(Sight::Chart)),
        offer("Derivation of the last step", Motif::Derivation(tree)),
        offer("Current state, as a term", Motif::State),
        offer("Current state, as a picture", Motif::Picture(Sight::State)),
    ];
    let groups = match scene.tab {
        Tab::Step => [run, graph, diagram, terms],
        Tab::Graph => [graph, diagram, run, terms],
        _ => [diagram, terms, graph, run],
    };
    groups.into_iter().flatten().collect()
}

#[component]
pub fn FigureMaker() -> Html {
    let app = use_app();
    let chosen = use_state(|| 0);
    let medium = use_state(|| Medium::Png);
    let tree = use_state(Tree::default);
    let offers = offers(&app, *tree);
    let Offer { title, subject, motif } = &offers[*chosen % offers.len()];
    let steps = &app.scene.steps;
    let sight = if let Motif::Picture(sight) = *motif { Some(sight) } else { None };
    let medium_now = if sight.is_some() { *medium } else { Medium::Latex };
    let figure = Figure { subject: subject.clone(), steps: steps.clone(), motif: *motif };
    let figure = use_answer((medium_now == Medium::Latex).then_some(figure));
    let picture = sight.map(|sight| Depict { subject: subject.clone(), steps: steps.clone(), sight });
    let picture = use_answer(picture.filter(|_| medium_now != Medium::Latex));
    let options: Vec<_> =
        offers.iter().enumerate().map(|(at, offer)| (at.to_string(), offer.title.clone())).collect();
    let media = vec![(Medium::Png, "PNG"), (Medium::Svg, "SVG"), (Medium::Latex, "TikZ")];
    let trees = vec![(Tree::Mathpartir, "mathpartir"), (Tree::Bussproofs, "bussproofs")];
    html! {
        <div class="stack figure-maker">
            <div class="row">
                <Select label="What the figure shows" {options} chosen={chosen.to_string()}
                    on_choose={let chosen = chosen.setter(); move |at: String| chosen.set(at.parse().unwrap_or_default())} />
                if sight.is_some() {
                    <Choice<Medium> label="Format" options={media} chosen={*medium} on_choose={let medium = medium.setter(); move |it| medium.set(it)} />
                } else if let Motif::Derivation(_) = motif {
                    <Choice<Tree> label="Package" options={trees} chosen={*tree} on_choose={let tree = tree.setter(); move |it| tree.set(it)} />
                }
            </div>
            if let Some(figured) = figure.fresh() {
                {latex(&app, title, figured)}
            } else if let Some(depicted) = picture.fresh() {
                {drawn(&app, depicted, medium_now)}
            } else if medium_now == Medium::Latex {
                {waiting(&figure)}
            } else {
                {waiting(&picture)}
            }
        </div>
    }
}

fn waiting<A>(answer: &Answer<A>) -> Html {
    match answer.rejection() {
        Some(why) => {
            html! { <p class="callout neutral" role="status">{prose(&format!("There is no figure: {why}."))}</p> }
        }
        None => {
            html! { <><p class="muted">{"Making the figure…"}</p><TaskStatus task={answer.task.clone()} /></> }
        }
    }
}

fn latex(app: &App, title: &str, Figured { snippet, document, omission }: &Figured) -> Html {
    let (app, text) = (app.clone(), snippet.clone());
    let (name, document) = (file_name(title, "tex"), document.clone());
    html! {
        <>
            <div class="row">
                <button class="primary" onclick={move |_| copy(&app, "The snippet", text.clone())}>{"Copy the snippet"}</button>
                <button onclick={move |_| download(&name, "application/x-tex", &document)}>{"Save as a document"}</button>
                <span class="muted">{prose("Define a macro such as `\\amPar` in your paper to change its look.")}</span>
            </div>
            if let Some(omission) = omission { <p class="callout warn">{omission}</p> }
            <pre class="figure-preview" role="region" aria-label="LaTeX" tabindex="0">{snippet}</pre>
        </>
    }
}

fn drawn(app: &App, Depicted { drawing, omission }: &Depicted, medium: Medium) -> Html {
    let svg = drawing.svg();
    let act = |act: fn(&App, &amends_core::api::Drawing)| {
        let (app, drawing) = (app.clone(), drawing.clone());
        move |_: MouseEvent| act(&app, &drawing)
    };
    let (on_copy, on_save) = match medium {
        Medium::Png => (act(copy_png), act(save_png)),
        Medium::Svg | Medium::Latex => {
            (act(|app, drawing| copy(app, "The SVG", drawing.svg())), act(|_, drawing| save_svg(drawing)))
        }
    };
    html! {
        <>
            <div class="row">
                <button class="primary" onclick={on_copy}>{"Copy"}</button>
                <button onclick={on_save}>{"Save as a file"}</button>
            </div>
            if let Some(omission) = omission { <p class="callout warn">{omission}</p> }
            <div class="figure-preview" tabindex="0">
                <img alt={format!("Preview: {}", drawing.title)} src={format!("data:image/svg+xml,{}", js_sys::encode_uri_component(&svg))} />
            </div>
        </>
    }
}
