//! Steps the processes of a project together.

use super::project::{Project, Story};
use crate::api::engine::Context;
use crate::api::{Attachment, Drawing, Options, Rejection, Span};
use crate::bpel::project::JointMove;
use crate::draw::{self, ChartLine};
use serde::{Deserialize, Serialize};

/// The most steps of a run that are followed.
const MAX_STEPS: usize = 5_000;

/// Asks where a run of wired processes has come to, and what can happen next.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StepTogether {
    pub files: Vec<Attachment>,
    pub options: Options,
    /// The file of one process of the group.
    pub file: String,
    pub steps: Vec<JointMove>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SteppedTogether {
    /// The run as it goes in these texts.
    pub steps: Vec<JointMove>,
    /// So many of its last steps fit no more.
    pub lost: usize,
    pub lines: Vec<ChartLine>,
    pub chart: Drawing,
    pub next: Vec<JointStep>,
    /// The messages that have been sent and not yet taken, each with the process that it is for.
    pub waiting: Vec<(String, String)>,
    pub is_stuck: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct JointStep {
    pub step: JointMove,
    pub file: String,
    pub span: Span,
}

impl StepTogether {
    pub fn new(
        files: Vec<Attachment>,
        options: Options,
        file: String,
        steps: Vec<JointMove>,
    ) -> StepTogether {
        StepTogether { files, options, file, steps }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<SteppedTogether, Rejection> {
        let project = Project::read(&self.files, self.options, cx).await;
        let group = project.group_of(&self.file, &self.options)?;
        let fitted = group.refit(&self.steps[..self.steps.len().min(MAX_STEPS)], &cx.meter).await;
        let story = Story::of(&group, &Vec::from_iter(fitted.run.iter().map(|step| step.at)));
        let next = group.joint_moves(&story.world).into_iter().map(|(step, taken)| {
            let member = &project.members[taken.deed.member];
            JointStep { step, file: member.path.clone(), span: member.process[taken.deed.at].span }
        });
        let waiting =
            group.unread(&story.world).into_iter().map(|(party, it)| (story.names[party].clone(), it));
        Ok(SteppedTogether {
            lost: fitted.lost + self.steps.len().saturating_sub(MAX_STEPS),
            steps: fitted.run,
            chart: draw::conversation(&story.names, &story.lines),
            next: next.collect(),
            waiting: waiting.collect(),
            is_stuck: story.is_stuck,
            lines: story.lines,
        })
    }
}
