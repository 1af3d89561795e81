//! The first tab: the process as a picture, and its encodings side by side, each with its verdict.

mod column;
mod lead;
mod verdict;

use super::overview::Overview;
use crate::pictures::ProcessDiagram;
use crate::state::stage::{Cue, use_stage};
use crate::state::use_app;
use crate::widgets::use_columns;
use crate::worker::{Answer, use_answer};
use amends_core::api::{Encode, Encoded, Printed, Subject};
use column::Column;
use lead::Lead;
use std::rc::Rc;
use yew::prelude::*;

#[component]
pub fn EncodingsTab() -> Html {
    let (app, stage) = (use_app(), use_stage());
    if app.language.encodings().is_empty() {
        return html! { <Overview key={app.language.name()} /> };
    }
    let columns = app.columns();
    let shows_run = !app.scene.steps.is_empty() || stage.playing;
    let on_pick = Callback::from(move |place| stage.dispatch(Cue::Select(Some(place))));
    html! {
        <>
            <Lead />
            if app.language.abilities().diagram { <ProcessDiagram class="strip" {shows_run} {on_pick} /> }
            if columns.is_empty() {
                <p class="empty">{"Every encoding is switched off. Choose some under Options."}</p>
            } else {
                <div class="columns">
                    for target in columns { <Column key={target.name()} {target} /> }
                </div>
            }
        </>
    }
}

/// The subject's text, laid out for the width of the element.
#[hook]
pub fn use_printed(subject: &Subject, node: &NodeRef) -> (Answer<Encoded>, Option<Rc<Printed>>) {
    use_laid_out(Encode::new(subject.clone()), node)
}

#[hook]
fn use_laid_out(question: Encode, node: &NodeRef) -> (Answer<Encoded>, Option<Rc<Printed>>) {
    let notation = use_app().scene.notation;
    let width = use_columns(node);
    let encoded = use_answer(width.map(|width| {
        let mut question = question;
        (question.notation, question.width) = (notation, width);
        question
    }));
    let printed = use_memo(encoded.last.clone(), |encoded| {
        let Encoded { text, marks, .. } = encoded.as_deref()?.clone();
        Some(Rc::new(Printed { text, marks }))
    });
    (encoded, Option::clone(&printed))
}
