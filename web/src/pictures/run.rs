//! The pictures of a state and of its run.

use super::Canvas;
use crate::state::use_app;
use crate::worker::{Answer, use_answer};
use amends_core::api::{Drawing, Pictured, Pictures};
use std::rc::Rc;
use yew::prelude::*;

#[hook]
fn use_pictures() -> Answer<Pictured> {
    let app = use_app();
    let mut question = Pictures::new(app.scene.subject(), app.scene.steps.clone());
    question.omits_diagram = true;
    use_answer(Some(question))
}

fn canvas(drawing: &Drawing) -> Html {
    html! { <Canvas drawing={Rc::new(drawing.clone())} class="fillable" /> }
}

#[derive(PartialEq, Properties)]
pub struct RunPicturesProps {
    pub derivation: Option<Html>,
}

/// What stands under the current term.
#[component]
pub fn RunPictures(RunPicturesProps { derivation }: &RunPicturesProps) -> Html {
    let answer = use_pictures();
    let pictured = answer.last.as_deref();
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
            if let Some(pictured) = pictured.filter(|pictured| !pictured.state.is_empty()) {
                {fold("State", html! { <div class="gallery">{for pictured.state.iter().map(canvas)}</div> })}
            }
            if let Some(derivation) = derivation { {fold("Derivation", derivation.clone())} }
            if let Some(chart) = pictured.and_then(|pictured| pictured.chart.as_ref()) {
                {fold("Sequence chart", canvas(chart))}
            }
        </>
    }
}

/// The picture of the state alone, for a presentation.
#[component]
pub fn StatePicture() -> Html {
    let answer = use_pictures();
    let drawings = answer.last.as_ref().map_or(&[][..], |pictured| &pictured.state);
    html! {
        <div class="gallery">
            {for drawings.iter().map(canvas)}
            if answer.last.is_some() && drawings.is_empty() { <p class="empty">{"This state has no picture."}</p> }
        </div>
    }
}
