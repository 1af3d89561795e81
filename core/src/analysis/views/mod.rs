//! Views of a graph that stay readable as it grows, and the ways from their states back to a run.

mod detour;
mod events;
mod neighbourhood;
mod quotient;
mod survey;

pub use neighbourhood::Neighbourhood;
pub use survey::Survey;

use super::partition::Strength;
use crate::graph::{Explorer, Graph, StateId};
use crate::model::{Ending, Label, Limit, Meter};
use crate::text::Doc;
use events::Events;
use quotient::Quotient;
use serde::{Deserialize, Serialize};

/// What a graph's states and arrows stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum View {
    /// Every state and every step.
    Steps,
    /// Strongly bisimilar states are one.
    Strong,
    /// Weakly bisimilar states are one, so the silent steps that are left decide something.
    Weak,
    /// The smallest deterministic automaton with the same traces. A silent step only leads to an ending.
    Events,
}

/// A shortest way that is known from the start to a state.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Way {
    /// Positions in the lists of next steps.
    Steps(Vec<u32>),
    /// Events to replay, and the ending if the state is one.
    Trace(Vec<String>, Option<Ending>),
}

/// The run that a user has made.
pub struct Run<'a> {
    pub positions: &'a [u32],
    pub events: &'a [String],
    pub ending: Option<Ending>,
}

/// A view, worked out.
pub enum Atlas {
    Steps(Survey),
    Merged(Survey, Quotient, View),
    Events(Events),
}

impl Atlas {
    pub async fn merged(survey: Survey, strength: Strength, meter: &Meter) -> Result<Atlas, Limit> {
        let quotient = Quotient::new(survey.graph(), strength, meter).await?;
        Ok(Atlas::Merged(
            survey,
            quotient,
            if strength == Strength::Weak { View::Weak } else { View::Strong },
        ))
    }

    /// The explorer may be reduced.
    pub async fn events(explorer: Explorer, meter: &Meter) -> Result<Atlas, Limit> {
        Events::new(explorer, meter).await.map(Atlas::Events)
    }

    pub fn view(&self) -> View {
        match self {
            Atlas::Steps(_) => View::Steps,
            Atlas::Merged(_, _, view) => *view,
            Atlas::Events(_) => View::Events,
        }
    }

    pub fn graph(&self) -> &Graph {
        match self {
            Atlas::Steps(survey) => survey.graph(),
            Atlas::Merged(_, quotient, _) => &quotient.graph,
            Atlas::Events(events) => &events.graph,
        }
    }

    /// Why the view has open states, if it has.
    pub fn limit(&self) -> Option<Limit> {
        match self {
            Atlas::Steps(survey) => survey.limit(),
            _ => self.graph().limit,
        }
    }

    /// The states that the run passes, as far as the view knows them.
    pub async fn locate(&mut self, run: &Run<'_>, meter: &Meter) -> Vec<StateId> {
        match self {
            Atlas::Steps(survey) => survey.follow(run.positions, meter).await,
            Atlas::Merged(survey, quotient, _) => {
                let states = survey.follow(run.positions, meter).await;
                states.into_iter().map_while(|state| quotient.class(state)).collect()
            }
            Atlas::Events(events) => events.follow(run.events, run.ending),
        }
    }

    /// The end of the run, and what lies just ahead of it.
    pub async fn around(&mut self, run: &[StateId], meter: &Meter) -> Vec<StateId> {
        let mut near = Neighbourhood::new(run);
        while let Some(state) = near.next() {
            if let Atlas::Steps(survey) = self {
                survey.expand(state, meter).await;
            }
            near.widen(self.graph(), state);
        }
        near.states()
    }

    pub fn way(&mut self, state: StateId) -> Way {
        match self {
            Atlas::Steps(survey) => Way::Steps(survey.positions(state)),
            Atlas::Merged(survey, quotient, _) => {
                Way::Steps(survey.positions(quotient.representative(state)))
            }
            Atlas::Events(events) => Way::Trace(events.leading_to(state), events.graph.ending(state)),
        }
    }

    /// The term of a state, or of one of the states that it merges. A set of traces has none.
    pub fn show(&mut self, state: StateId) -> Option<Doc> {
        match self {
            Atlas::Steps(survey) => Some(survey.show(state)),
            Atlas::Merged(survey, quotient, _) => Some(survey.show(quotient.representative(state))),
            Atlas::Events(_) => None,
        }
    }

    /// The nearest state for each ending that was found.
    pub fn endings(&self) -> Vec<(Ending, StateId)> {
        let graph = self.graph();
        let nearest = |ending| graph.states().find(|&state| graph.ending(state) == Some(ending));
        Ending::ALL.into_iter().filter_map(|ending| Some((ending, nearest(ending)?))).collect()
    }
}

/// Whether hiding the silent steps would remove something and leave something.
pub fn mixes_silence_and_events(graph: &Graph) -> bool {
    let labels = || graph.states().flat_map(|state| graph.edges(state)).map(|edge| edge.label);
    labels().any(|label| label == Label::SILENT) && labels().any(Label::is_event)
}
