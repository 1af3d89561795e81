//! The Step tab: one subject step by step, or a process and its encodings event by event.

mod controls;
mod history;
mod lane;
mod lockstep;
mod next_steps;
mod player;
mod rule;
mod sequence;
mod stepper;
mod together;
mod words;

pub use player::{PlayButton, Player};
pub use words::{narration, telling_origins};

use crate::state::use_app;
use crate::worker::Answer;
use yew::prelude::*;

#[component]
pub fn StepTab() -> Html {
    let app = use_app();
    html! {
        <>
            <together::Invitation />
            if app.scene.together.is_some() {
                <together::TogetherView />
            } else if app.scene.lockstep.is_some() && (app.scene.beside_second || !app.language.encodings().is_empty()) {
                <lockstep::LockstepView key={if app.scene.beside_second { "sides" } else { app.language.name() }} />
            } else {
                <stepper::Stepper key={app.scene.subject().runs_in().name()} />
            }
        </>
    }
}

/// Whether the last answer is for this run. It stays so while only the width or the focus is asked anew.
#[hook]
fn use_is_current<A, Run: PartialEq + 'static>(answer: &Answer<A>, run: Run) -> bool {
    let answered = use_mut_ref(|| None);
    if answer.fresh().is_some() {
        answered.replace(Some(run));
        return true;
    }
    answered.borrow().as_ref() == Some(&run)
}
