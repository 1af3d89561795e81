//! The diagram as the page shows it: fitted to its pane, folded, and marked with a run.

use super::replay::replay;
use crate::api::engine::Context;
use crate::api::engine::walk::Walk;
use crate::api::{Drawing, Rejection, Span, Subject};
use crate::diagram::{self, Folding, Heading};
use crate::draw::Frame;
use crate::graph::Search;
use crate::model::{Picture, Status};
use serde::{Deserialize, Serialize};

/// Asks for the diagram of a process.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FittedDiagram {
    /// The process, or an encoding of it.
    pub subject: Subject,
    /// The subject's run, if one is shown. For an encoding, the process makes a run with the same events.
    pub steps: Option<Vec<u32>>,
    /// The pane.
    pub frame: Frame,
    /// What the reader has opened and folded, in order.
    pub foldings: Vec<Folding>,
}

/// A diagram, and the ways into it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Diagrammed {
    /// The picture.
    pub drawing: Drawing,
    /// The scopes of a large process.
    pub outline: Vec<Heading>,
}

impl FittedDiagram {
    pub(crate) async fn answer(self, cx: &Context) -> Result<Diagrammed, Rejection> {
        let source = cx.load(&self.subject.clone().encoded_as(None))?;
        let process = source.program.bpel();
        let process = process.ok_or_else(|| Rejection::because("request", "only BPEL has a diagram"))?;
        // An encoding that does not exist has no run, and leaves the diagram at rest.
        let progress = self.progress(cx).await.unwrap_or_default();
        let drawing = diagram::fitted(process, &progress, self.frame, &self.foldings);
        Ok(Diagrammed { drawing, outline: diagram::outline(process) })
    }

    async fn progress(&self, cx: &Context) -> Option<Vec<(Span, Status)>> {
        let steps = self.steps.as_ref()?;
        let mut walk = Walk::new(cx.load(&self.subject).ok()?.semantics());
        walk.follow(steps, &cx.meter).await;
        if self.subject.encoding.is_some() {
            let source = cx.load(&self.subject.clone().encoded_as(None)).ok()?;
            let mut explorer = source.explorer(Search::Reduced);
            let alike = replay(&mut explorer, &walk.events(), walk.ending(), &cx.meter).await;
            walk = Walk::new(source.semantics());
            walk.follow(&alike.steps, &cx.meter).await;
        }
        let state = walk.state().to_vec();
        let positions: Vec<usize> = walk.positions().iter().map(|&position| position as usize).collect();
        match walk.semantics.picture_after(&positions, &state) {
            Picture::Progress(progress, _) => Some(progress),
            Picture::Network(_) | Picture::Flow(_) | Picture::Trees(_) => None,
        }
    }
}
