//! Draws a process, a state and a run.

use crate::api::engine::Context;
use crate::api::engine::walk::Walk;
use crate::api::{Drawing, Rejection, Subject};
use crate::draw;
use crate::model::{Label, Picture};
use serde::{Deserialize, Serialize};

/// Asks for the diagram of a BPEL process that is not running.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagram {
    /// The process. An encoding that it names is ignored.
    pub subject: Subject,
}

/// Asks for pictures of a run, and of the state that it has come to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pictures {
    /// What to run.
    pub subject: Subject,
    /// The run, as positions in the lists of next steps.
    pub steps: Vec<u32>,
    /// Saves laying out the diagram, for a client that has it from elsewhere.
    #[doc(hidden)]
    #[serde(default)]
    pub omits_diagram: bool,
}

/// A run and its last state, drawn.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pictured {
    /// The diagram with each activity's status, if what runs is BPEL.
    pub diagram: Option<Drawing>,
    /// The state, as a network of channels or as titled trees.
    pub state: Vec<Drawing>,
    /// The run as a sequence chart, once it has an event, a tick or an ending.
    pub chart: Option<Drawing>,
}

impl Diagram {
    /// Draws the subject's own text.
    pub fn new(subject: Subject) -> Diagram {
        Diagram { subject }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Drawing, Rejection> {
        let diagram = cx.load(&self.subject.encoded_as(None))?.program.diagram(&[]);
        diagram.ok_or_else(|| Rejection::because("request", "only BPEL has a diagram"))
    }
}

impl Pictures {
    /// Draws the run with these steps, as far as they fit.
    pub fn new(subject: Subject, steps: Vec<u32>) -> Pictures {
        Pictures { subject, steps, omits_diagram: false }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Pictured, Rejection> {
        let loaded = cx.load(&self.subject)?;
        let mut walk = Walk::new(loaded.semantics());
        walk.follow(&self.steps, &cx.meter).await;
        let (state, end) = (walk.state().to_vec(), walk.ending());
        let positions: Vec<usize> = walk.positions().iter().map(|&position| position as usize).collect();
        let picture = walk.semantics.picture_after(&positions, &state);
        let diagram = match &picture {
            Picture::Progress(..) if self.omits_diagram => None,
            Picture::Progress(progress, _) => loaded.program.diagram(progress),
            Picture::Network(_) | Picture::Flow(_) | Picture::Trees(_) => None,
        };
        let seen = walk.labels().iter().filter(|&&label| label != Label::SILENT);
        let seen: Vec<Option<&str>> =
            seen.map(|&label| label.is_event().then(|| walk.semantics.alphabet().name(label))).collect();
        let chart = (!seen.is_empty() || end.is_some()).then(|| draw::chart(&seen, end));
        Ok(Pictured { diagram, state: draw::pictures(&picture), chart })
    }
}
