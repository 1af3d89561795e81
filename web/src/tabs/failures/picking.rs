//! A click on an invoke in the diagram makes it fail, and plays what follows.

use crate::state::pointing::{Point, use_pointer};
use crate::state::stage::{Cue, use_stage};
use crate::state::{Action, Notice, use_app};
use crate::worker::ask;
use amends_core::api::Span;
use amends_core::unstable::{FailureTable, Failures};
use yew::prelude::*;

/// What to do with the place of a clicked box. Any other box takes the editor there.
#[hook]
pub fn use_failing_pick() -> Callback<Span> {
    let (app, stage, pointer) = (use_app(), use_stage(), use_pointer());
    Callback::from(move |place: Span| {
        let mut question = Failures::new(app.scene.source_subject());
        question.only = Some(place);
        let (asked_of, app, stage, pointer) =
            (app.scene.clone(), app.dispatcher(), stage.dispatcher(), pointer.clone());
        ask(question, move |table| {
            let FailureTable { failures, unreached, .. } = table.unwrap_or_default();
            let run = failures
                .first()
                .and_then(|row| Some((row, row.outcomes.first()?.witness.precise_steps.clone()?)));
            if let Some((row, steps)) = run {
                app.dispatch(Action::if_still(&asked_of, Action::PrepareFailure(steps)));
                app.dispatch(Action::Notify(Notice::done(format!(
                    "Playing a run in which {}.",
                    row.title().replace('`', "")
                ))));
                return stage.dispatch(Cue::Play(true));
            }
            if !unreached.is_empty() {
                app.dispatch(Action::Notify(Notice::warning(
                    "No run comes here unless another partner fails first.",
                )));
            }
            pointer.dispatch(Point::Jump(place));
        });
    })
}
