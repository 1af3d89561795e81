//! The pictures of the Step tab.

use super::Canvas;
use super::diagram::LinkedDiagram;
use crate::state::use_app;
use crate::worker::use_answer;
use amends_core::api::{Drawing, Pictures};
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct RunPicturesProps {
    /// The current term. A diagram goes before it, and the other pictures after it.
    pub children: Html,
    pub derivation: Option<Html>,
}

#[component]
pub fn RunPictures(RunPicturesProps { children, derivation }: &RunPicturesProps) -> Html {
    let app = use_app();
    let answer = use_answer(Some(Pictures::new(app.scene.subject(), app.scene.steps.clone())));
    let pictured = answer.last.as_deref();
    let shared = |drawing: &Drawing| Rc::new(drawing.clone());
    let fold = |title: &'static str, content: Html| {
        html! {
            <details class={classes!("fold-out", answer.dimming())} open=true>
                <summary class="caption">{title}</summary>
                {content}
            </details>
        }
    };
    html! {
        <>
            if let Some(diagram) = pictured.and_then(|pictured| pictured.diagram.as_ref()) {
                <LinkedDiagram drawing={shared(diagram)} view="running" class={classes!("running", answer.dimming())} />
            }
            {children.clone()}
            if let Some(pictured) = pictured.filter(|pictured| !pictured.state.is_empty()) {
                {fold("State", html! {
                    <div class="gallery">for drawing in &pictured.state { <Canvas drawing={shared(drawing)} /> }</div>
                })}
            }
            if let Some(derivation) = derivation { {fold("Derivation", derivation.clone())} }
            if let Some(chart) = pictured.and_then(|pictured| pictured.chart.as_ref()) {
                {fold("Sequence chart", html! { <Canvas drawing={shared(chart)} /> })}
            }
        </>
    }
}
