//! Draws the graph of a subject's states.

use super::graph_drawing::{Drawn, Manner, SMALL, draw, is_labelled};
use super::replay::replay;
use crate::analysis::partition::Strength;
use crate::analysis::views::{Atlas, Run, Survey, mixes_silence_and_events};
use crate::api::engine::Context;
use crate::api::engine::load::Loaded;
use crate::api::engine::walk::Walk;
use crate::api::{Drawing, Ending, GraphSettings, Limit, Notation, Rejection, Subject, View, Way};
use crate::draw::{Frame, inside_chains};
use crate::graph::{Explorer, Search, StateId};
use crate::model::Meter;
use serde::{Deserialize, Serialize};

/// How many states are searched unless the whole graph is asked for, and the most that are ever drawn.
pub(crate) const GLANCE: u32 = 1000;
/// How far the search for the events view goes unasked.
const PATIENCE: u32 = 100_000;

/// Asks for a picture of the states and steps.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Graph {
    /// What to run.
    pub subject: Subject,
    /// The run to mark, as positions in the lists of next steps.
    pub steps: Vec<u32>,
    /// How to simplify the graph.
    pub settings: GraphSettings,
    /// The pane to fit. With one, and with no view chosen, a chain of silent steps is one arrow.
    #[doc(hidden)]
    #[serde(default)]
    pub frame: Option<Frame>,
    /// Writes the terms of a small graph in its states.
    #[doc(hidden)]
    #[serde(default)]
    pub terms: Option<Notation>,
}

/// Asks for a run to a state of a graph, which keeps as much as it can of the run that is marked there.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Visit {
    /// The graph and its run.
    pub graph: Graph,
    /// The state, by its way in [`Graphed::ways`].
    pub to: Way,
}

/// A view of a graph, or of the neighbourhood of the current state.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Graphed {
    /// The picture. Its parts refer to states by their position in `ways`.
    pub drawing: Drawing,
    /// The view that was asked for, or the one that was chosen.
    pub view: View,
    /// How many states the view has, as far as it was searched.
    pub states: u64,
    /// How many transitions it has.
    pub transitions: u64,
    /// Why there may be more.
    pub limit: Option<Limit>,
    /// The way to each state that is drawn.
    pub ways: Vec<Way>,
    /// The position in `ways` of the state that the run has come to.
    pub current: Option<u32>,
    /// The way to each ending that was found, drawn or not.
    pub endings: Vec<(Ending, Way)>,
    /// The bound, if the graph rests on it.
    pub bound: Option<u32>,
    /// How many states lie inside arrows that stand for chains of silent steps.
    #[doc(hidden)]
    #[serde(default)]
    pub passed: u64,
    /// Whether the picture is small enough to have rules and terms written in it.
    #[doc(hidden)]
    #[serde(default)]
    pub is_labelled: bool,
}

/// A view is kept between requests, so that a step costs no new search.
struct Kept {
    subject: Subject,
    settings: GraphSettings,
    collapses: bool,
    atlas: Atlas,
}

impl Graph {
    /// Chooses a view that can be read, and marks the initial state.
    pub fn new(subject: Subject) -> Graph {
        Graph { subject, steps: Vec::new(), settings: GraphSettings::default(), frame: None, terms: None }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Graphed, Rejection> {
        let loaded = cx.load(&self.subject)?;
        let mut walk = Walk::new(loaded.semantics());
        walk.follow(&self.steps, &cx.meter).await;
        let mut atlas = self.atlas(&loaded, cx).await?;
        let run = Run { ending: walk.ending(), positions: walk.positions(), events: &walk.events() };
        let run = atlas.locate(&run, &cx.meter).await;
        let manner = Manner {
            whole: self.settings.whole,
            collapses: self.collapses(),
            frame: self.frame,
            terms: self.terms,
        };
        let Drawn { drawing, states: drawn, passed } = draw(&mut atlas, &run, manner, &cx.meter).await;
        let graphed = Graphed {
            drawing,
            view: atlas.view(),
            states: atlas.graph().len() as u64,
            transitions: atlas.graph().transitions() as u64,
            limit: atlas.limit(),
            ways: drawn.iter().map(|&state| atlas.way(state)).collect(),
            current: drawn.iter().position(|state| run.last() == Some(state)).map(|position| position as u32),
            endings: atlas.endings().into_iter().map(|(ending, state)| (ending, atlas.way(state))).collect(),
            bound: loaded.bound(),
            passed: passed as u64,
            is_labelled: is_labelled(&drawn),
        };
        self.keep(atlas, cx);
        Ok(graphed)
    }

    fn collapses(&self) -> bool {
        self.frame.is_some() && self.settings.view.is_none()
    }

    async fn atlas(&self, loaded: &Loaded, cx: &Context) -> Result<Atlas, Rejection> {
        let is_this = |kept: &Kept| {
            kept.subject == self.subject
                && kept.settings == self.settings
                && kept.collapses == self.collapses()
        };
        if let Some(kept) = cx.recall(is_this) {
            return Ok(kept.atlas);
        }
        if self.collapses() {
            let most = loaded.options.max_states.min(GLANCE);
            let glance = Survey::new(loaded.semantics(), Search::Full, most, &cx.meter).await;
            let drawn = glance.graph().len() - inside_chains(glance.graph()).len();
            if glance.limit().is_none() && drawn <= SMALL {
                return Ok(Atlas::Steps(glance));
            }
        }
        atlas(loaded, self.settings, &cx.meter).await
    }

    fn keep(self, atlas: Atlas, cx: &Context) {
        let collapses = self.collapses();
        cx.keep(Kept { subject: self.subject, settings: self.settings, collapses, atlas }, 1);
    }
}

impl Visit {
    pub(crate) async fn answer(self, cx: &Context) -> Result<Vec<u32>, Rejection> {
        let loaded = cx.load(&self.graph.subject)?;
        let mut walk = Walk::new(loaded.semantics());
        walk.follow(&self.graph.steps, &cx.meter).await;
        let mut atlas = self.graph.atlas(&loaded, cx).await?;
        let target = state_at(&mut atlas, &self.to, &cx.meter).await;
        let run = Run { ending: walk.ending(), positions: walk.positions(), events: &walk.events() };
        let way = atlas.way_from(&run, target, &cx.meter).await;
        self.graph.keep(atlas, cx);
        match way {
            Way::Steps(steps) => Ok(steps),
            Way::Trace(events, end) => {
                let replayed = replay(&mut loaded.explorer(Search::Reduced), &events, end, &cx.meter).await;
                let stopped =
                    || Rejection::because("limit", "the search for a run to that state stopped at a limit");
                replayed.complete.then_some(replayed.steps).ok_or_else(stopped)
            }
        }
    }
}

async fn state_at(atlas: &mut Atlas, way: &Way, meter: &Meter) -> StateId {
    let run = match way {
        Way::Steps(positions) => Run { positions, events: &[], ending: None },
        Way::Trace(events, ending) => Run { positions: &[], events, ending: *ending },
    };
    atlas.locate(&run, meter).await.pop().unwrap_or_default()
}

pub(crate) async fn atlas(
    loaded: &Loaded,
    settings: GraphSettings,
    meter: &Meter,
) -> Result<Atlas, Rejection> {
    let all = loaded.options.max_states;
    let unasked = |most: u32| if settings.whole { all } else { all.min(most) };
    let survey = async |max_states| Survey::new(loaded.semantics(), Search::Full, max_states, meter).await;
    let events =
        async |most| Atlas::events(Explorer::new(loaded.semantics(), Search::Reduced, most), meter).await;
    let atlas = match settings.view {
        Some(View::Steps) => Ok(Atlas::Steps(survey(unasked(GLANCE)).await)),
        Some(View::Strong) => Atlas::merged(survey(all).await, Strength::Strong, meter).await,
        Some(View::Weak) => Atlas::merged(survey(all).await, Strength::Weak, meter).await,
        Some(View::Events) => events(all).await,
        None => {
            let glance = survey(all.min(GLANCE)).await;
            // The silent steps of an encoding are its machinery, however few they are.
            if (glance.graph().len() > SMALL || loaded.is_encoding())
                && mixes_silence_and_events(glance.graph())
            {
                let events = events(unasked(PATIENCE)).await.ok();
                if let Some(events) = events.filter(|events| events.limit().is_none()) {
                    return Ok(events);
                }
            }
            Ok(Atlas::Steps(if settings.whole && glance.limit().is_some() {
                survey(all).await
            } else {
                glance
            }))
        }
    };
    atlas.map_err(|_| Rejection::because("limit", "this graph is too large to merge its states"))
}
