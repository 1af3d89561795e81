//! Draws the graph of a subject's states.

use crate::analysis::partition::Strength;
use crate::analysis::views::{Atlas, Run, Survey, mixes_silence_and_events};
use crate::api::engine::Context;
use crate::api::engine::load::Loaded;
use crate::api::engine::walk::Walk;
use crate::api::{Drawing, Ending, GraphSettings, Limit, Rejection, Subject, View, Way};
use crate::draw::{self, Excerpt};
use crate::graph::{Explorer, Search, StateId};
use crate::model::Meter;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// How many states are searched unless the whole graph is asked for, and the most that are ever drawn.
const GLANCE: u32 = 1000;
/// The most transitions that are drawn unasked, and the most that are ever drawn.
const READABLE: usize = 160;
const DRAWABLE: usize = 6000;
/// Up to this many states, silent steps are shown unasked, and each names its rule.
const SMALL: usize = 40;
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
}

/// A view is kept between requests, so that a step costs no new search.
struct Kept {
    subject: Subject,
    settings: GraphSettings,
    atlas: Atlas,
}

impl Graph {
    /// Chooses a view that can be read, and marks the initial state.
    pub fn new(subject: Subject) -> Graph {
        Graph { subject, steps: Vec::new(), settings: GraphSettings::default() }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Graphed, Rejection> {
        let Graph { subject, steps, settings } = self;
        let loaded = cx.load(&subject)?;
        let mut walk = Walk::new(loaded.semantics());
        walk.follow(&steps, &cx.meter).await;
        let mut atlas = match cx.recall(|kept: &Kept| kept.subject == subject && kept.settings == settings) {
            Some(kept) => kept.atlas,
            None => atlas(&loaded, settings, &cx.meter).await?,
        };
        let run = Run { ending: walk.ending(), positions: walk.positions(), events: &walk.events() };
        let run = atlas.locate(&run, &cx.meter).await;
        let (drawing, drawn) = draw(&mut atlas, &run, settings.whole, &cx.meter).await;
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
        };
        cx.keep(Kept { subject, settings, atlas }, 1);
        Ok(graphed)
    }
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

/// Draws the whole view if that can be read, and otherwise the end of the run. Says which states it drew.
pub(crate) async fn draw(
    atlas: &mut Atlas,
    run: &[StateId],
    whole: bool,
    meter: &Meter,
) -> (Drawing, Vec<StateId>) {
    let graph = atlas.graph();
    if graph.len() <= GLANCE as usize && graph.transitions() <= if whole { DRAWABLE } else { READABLE } {
        let all: Vec<StateId> = graph.states().collect();
        if let Some(drawing) = draw_states(atlas, &all, run) {
            return (drawing, all);
        }
    }
    let near = atlas.around(run, meter).await;
    (draw_states(atlas, &near, run).unwrap_or_default(), near)
}

fn draw_states(atlas: &mut Atlas, states: &[StateId], run: &[StateId]) -> Option<Drawing> {
    let mut captions = FxHashMap::default();
    if let Atlas::Steps(survey) = atlas
        && states.len() <= SMALL
    {
        for &state in states {
            captions.extend(survey.silent_rules(state).into_iter().map(|(to, rule)| ((state, to), rule)));
        }
    }
    draw::states(&Excerpt { graph: atlas.graph(), states, run, captions: &captions })
}
