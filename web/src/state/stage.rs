//! How the scene is being shown at this moment. None of it is stored, or part of a link.

use amends_core::api::Span;
use std::rc::Rc;
use yew::prelude::*;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stage {
    /// Only the term or picture, the rule and the next steps are shown.
    pub presenting: bool,
    /// The run goes on by itself.
    pub playing: bool,
    /// The activity whose equations are shown.
    pub selected: Option<Span>,
}

#[derive(Clone, Copy, Debug)]
pub enum Cue {
    Present(bool),
    Play(bool),
    /// Selects an activity. To select it again lets go of it.
    Select(Option<Span>),
    /// The text has changed, so its places and its run are no longer the same.
    NewText,
}

impl Reducible for Stage {
    type Action = Cue;

    fn reduce(self: Rc<Self>, cue: Cue) -> Rc<Self> {
        let mut next = Stage::clone(&self);
        match cue {
            Cue::Present(presenting) => next.presenting = presenting,
            Cue::Play(playing) => next.playing = playing,
            Cue::Select(place) => next.selected = place.filter(|_| place != self.selected),
            Cue::NewText => next = Stage { presenting: self.presenting, ..Stage::default() },
        }
        if next == *self { self } else { Rc::new(next) }
    }
}

pub type Staging = UseReducerHandle<Stage>;

#[hook]
pub fn use_stage() -> Staging {
    use_context().expect("the page provides it")
}

/// A handler that always gives this cue.
pub fn cue<E>(stage: &Staging, cue: Cue) -> Callback<E> {
    let stage = stage.dispatcher();
    Callback::from(move |_| stage.dispatch(cue))
}
