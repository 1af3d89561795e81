//! A click on an invoke in the diagram makes it fail, and plays what follows.

use crate::state::pointing::{Point, use_pointer};
use crate::state::stage::{Cue, use_stage};
use crate::state::{Action, Notice, use_app};
use crate::worker::ask;
use amends_core::api::Span;
use amends_core::unstable::{FailureOutcome, FailureTable, Failures};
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
            let table = table.unwrap_or_default();
            if let Some((story, outcome)) = first_outcome(&table)
                && let Some(steps) = outcome.witness.precise_steps.clone()
            {
                app.dispatch(Action::if_still(&asked_of, Action::PrepareFailure(steps)));
                app.dispatch(Action::Notify(Notice::done(format!("Playing a run in which {story}."))));
                return stage.dispatch(Cue::Play(true));
            }
            if let Some(unreached) = table.unreached.first() {
                let why = format!("There is no run to play, as this is {}.", unreached.reached.reason());
                app.dispatch(Action::Notify(Notice::warning(why)));
            }
            pointer.dispatch(Point::Jump(place));
        });
    })
}

/// The outcome to play, and what fails in it.
fn first_outcome(table: &FailureTable) -> Option<(String, &FailureOutcome)> {
    let row = table.failures.first()?;
    let outcome = row.outcomes.first()?;
    let second = outcome.second.as_ref().map(|second| format!(", and then {} fails too", second.event));
    Some(((row.title() + &second.unwrap_or_default()).replace('`', ""), outcome))
}
