//! The notices in the corner.

use super::share;
use crate::state::{Action, Dispatch, Notice, Remedy, Tone, use_app};
use crate::widgets::{TaskStatus, prose};
use crate::worker::{self, Task};
use gloo::timers::callback::Timeout;
use yew::prelude::*;

const GOOD_NEWS_MS: u32 = 4000;

#[component]
pub fn Notices() -> Html {
    let app = use_app();
    let errand = use_state_eq(Task::default);
    use_effect_with(errand.setter(), |errand| worker::on_errand(errand.to_callback()));
    html! {
        <div class="notices" role="status">
            <div class="callout neutral errand" aria-live="off"><TaskStatus task={Task::clone(&errand)} /></div>
            for notice in &app.notices {
                <Shown key={notice.message.clone()} notice={notice.clone()} />
            }
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct ShownProps {
    notice: Notice,
}

#[component]
fn Shown(ShownProps { notice }: &ShownProps) -> Html {
    let app = use_app();
    let dismiss: Callback<()> = app.does(Action::Dismiss(notice.clone()));
    use_effect_with(notice.tone, {
        let dismiss = dismiss.clone();
        move |&tone| {
            let timer = (tone == Tone::Good).then(|| Timeout::new(GOOD_NEWS_MS, move || dismiss.emit(())));
            move || drop(timer)
        }
    });
    html! {
        <div class={classes!("callout", notice.tone.class())} role={(notice.tone != Tone::Good).then_some("alert")}>
            <p>{prose(&notice.message)}</p>
            if let Some(Remedy::SaveScene) = notice.remedy {
                <button onclick={move |_| share::save_scene(&app.scene)}>{"Save as a file"}</button>
            }
            <button class="quiet push" aria-label="Dismiss" onclick={dismiss.reform(drop)}>{"✕"}</button>
        </div>
    }
}
