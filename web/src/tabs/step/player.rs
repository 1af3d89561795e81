//! Plays a run: the prepared one as far as it goes, and then on at random.

use crate::state::stage::{Cue, use_stage};
use crate::state::{Action, use_app};
use crate::widgets::Icon;
use crate::worker::ask;
use amends_core::unstable::{Onward, Pace};
use gloo::timers::callback::Timeout;
use std::cell::Cell;
use std::rc::Rc;
use yew::prelude::*;

/// How long each event, fault or handler stays on the screen.
const BEAT_MS: u32 = 900;
const FIRST_BEAT_MS: u32 = 300;

/// Draws nothing. It stands outside the tabs, so that a run plays on in any of them.
#[component]
pub fn Player() -> Html {
    let (app, stage) = (use_app(), use_stage());
    use_effect_with((app.opened, app.scene.source.clone()), {
        let stage = stage.dispatcher();
        move |_| stage.dispatch(Cue::NewText)
    });

    let has_begun = use_mut_ref(|| false);
    let run = Onward {
        subject: app.scene.subject(),
        steps: app.scene.steps.clone(),
        ahead: app.scene.ahead.clone(),
        pace: Pace::NextEvent,
    };
    use_effect_with(stage.playing.then_some(run), move |run| {
        let pause = if has_begun.replace(run.is_some()) { BEAT_MS } else { FIRST_BEAT_MS };
        let is_wanted = Rc::new(Cell::new(true));
        let timer = run.clone().map(|run| {
            let (app, stage, is_wanted) = (app.dispatcher(), stage.dispatcher(), is_wanted.clone());
            let steps_before = run.steps.clone();
            let take = move |answer| match answer {
                _ if !is_wanted.get() => {}
                Ok(steps) if steps != steps_before => app.dispatch(Action::SetSteps(steps)),
                _ => stage.dispatch(Cue::Play(false)),
            };
            let seed = (js_sys::Math::random() * f64::from(u32::MAX)) as u32;
            Timeout::new(pause, move || ask(Onward { pace: Pace::Beat(seed), ..run }, take))
        });
        move || {
            is_wanted.set(false);
            drop(timer);
        }
    });
    Html::default()
}

#[derive(PartialEq, Properties)]
pub struct PlayButtonProps {
    /// A run that has ended is played again from its start.
    pub has_ended: bool,
}

#[component]
pub fn PlayButton(&PlayButtonProps { has_ended }: &PlayButtonProps) -> Html {
    let (app, stage) = (use_app(), use_stage());
    let is_playing = stage.playing && !has_ended;
    let onclick = move |_| {
        if has_ended {
            app.dispatch(Action::SetSteps(Vec::new()));
        }
        stage.dispatch(Cue::Play(!is_playing));
    };
    let (icon, label) = if is_playing { (Icon::Pause, "Pause") } else { (Icon::Play, "Play") };
    html! { <button class="play" aria-label={label} {onclick}>{icon.view()}<span class="word">{label}</span></button> }
}
