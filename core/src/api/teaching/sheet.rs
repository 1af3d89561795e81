//! A teacher's sheet, and the copy of it that the students get.

use super::markdown::{self, Document};
use super::try_out::TryOut;
use crate::api::engine::Context;
use crate::api::{Block, Exercise, Goal, Lesson, Problem, Rejection, Scene, Span, Step};
use crate::model::Arrange;
use crate::text::Diagnostic;
use serde::{Deserialize, Serialize};

/// Asks for the blocks of a lesson or a sheet.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ReadLesson {
    pub text: String,
}

/// Asks for the students' copy of a sheet, and tries each exercise on the way.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Publish {
    pub text: String,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Purpose {
    /// Answers are checked in the browser, and solutions can be looked up.
    #[default]
    Practice,
    /// The copy holds no solution, and no goal that gives one away.
    Homework,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Published {
    /// The students' copy, in Markdown.
    pub text: String,
    /// What the teacher should look at, by its place in the teacher's text.
    pub warnings: Vec<Problem>,
}

impl Published {
    /// The scene that opens the sheet.
    pub fn scene(&self) -> Scene {
        Scene { sheet: Some(self.text.clone()), ..Scene::fresh() }
    }
}

impl ReadLesson {
    pub(crate) async fn answer(self, _: &Context) -> Result<Lesson, Rejection> {
        Lesson::read(&self.text)
    }
}

impl Publish {
    pub(crate) async fn answer(self, cx: &Context) -> Result<Published, Rejection> {
        let Document { lesson, fences, notes, mut warnings } = markdown::read(&self.text)?;
        // The teacher's comments are never shown, so they have no place in any copy.
        let mut edits: Vec<(Span, String)> = notes.into_iter().map(|note| (note, String::new())).collect();
        for (block, fence) in lesson.live_blocks().into_iter().zip(fences) {
            let flaws = flaws_of(block, cx).await?;
            warnings.extend(
                flaws.into_iter().map(|flaw| Diagnostic::warning("exercise", self.head(fence), flaw)),
            );
            if self.purpose == Purpose::Homework {
                edits.extend(as_homework(block, cx).await.map(|copy| (fence, self.indented(&copy, fence))));
            }
        }
        Ok(Published { text: self.edited(edits), warnings: Problem::locate(&self.text, warnings) })
    }

    /// The first line of a fence.
    fn head(&self, fence: Span) -> Span {
        let start = fence.start as usize;
        Span::new(start, start + self.text[start..].lines().next().unwrap_or_default().len())
    }

    /// A fence inside a list or a quote has that one's margin before each line.
    fn indented(&self, block: &str, fence: Span) -> String {
        let before = self.text[..fence.start as usize].rsplit('\n').next().unwrap_or_default();
        let margin: String = before.chars().map(|c| if matches!(c, '>' | '\t') { c } else { ' ' }).collect();
        block.trim_end().replace('\n', &format!("\n{margin}"))
    }

    fn edited(&self, mut edits: Vec<(Span, String)>) -> String {
        edits.arrange_by(|(span, _)| *span);
        let mut copy = String::new();
        let mut copied = 0;
        for (span, replacement) in edits {
            copy.extend([&self.text[copied..span.start as usize], &replacement]);
            copied = span.end as usize;
        }
        copy + &self.text[copied..]
    }
}

async fn flaws_of(block: &Block, cx: &Context) -> Result<Vec<String>, Rejection> {
    match block {
        Block::Exercise { scene, solution } => match TryOut::new(scene, solution.clone()) {
            Some(trial) => trial.answer(cx).await,
            None => Ok(Vec::new()),
        },
        Block::Example(_, scene) => {
            let error = cx.load(&scene.source_subject()).err();
            Ok(Vec::from_iter(error.map(|why| format!("The source of this example has an error at {why}."))))
        }
        _ => Ok(Vec::new()),
    }
}

/// A live block is written anew from what was read, so a solution under a misspelt name cannot slip through.
async fn as_homework(block: &Block, cx: &Context) -> Option<String> {
    let (scene, solution) = match block {
        Block::Exercise { scene, solution } => (scene, solution),
        Block::Example(title, scene) => return Some(scene.to_example(title)),
        _ => return None,
    };
    let exercise = scene.exercise.clone()?;
    let goal = withheld(&exercise.goal, scene, cx).await;
    let mut copy =
        Scene { exercise: Some(Exercise { goal, homework: true, ..exercise }), ..Scene::clone(scene) };
    if solution.as_ref().is_some_and(|solution| solution.trim() == copy.second.trim()) {
        copy.second.clear();
    }
    Some(copy.to_exercise(None))
}

/// A goal that is shown with the task stays. Any other would give the solution away.
async fn withheld(goal: &Goal, scene: &Scene, cx: &Context) -> Goal {
    let form = goal.form();
    match goal {
        Goal::Traces(_) | Goal::Property { .. } | Goal::Distinguish { .. } | Goal::Withheld { .. } => {
            goal.clone()
        }
        Goal::Run(_) | Goal::Like { .. } | Goal::Related { .. } => Goal::Withheld { form, state: None },
        Goal::State(steps) => {
            let reached = Step::new(scene.subject(), steps.clone()).answer(cx).await;
            Goal::Withheld { form, state: reached.ok().map(|reached| reached.term.text) }
        }
    }
}
