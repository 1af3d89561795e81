//! A fenced block of a lesson, which is live if it names a language and then `example` or `exercise`.

mod fields;
mod write;

use super::hole::holes;
use super::markdown::code;
use crate::api::{Block, Exercise, Goal, Language, Scene, Span, Subject};
use crate::text::Diagnostic;
use fields::{Fields, Slip};

pub struct Fence<'a> {
    /// What follows the opening backticks.
    pub info: &'a str,
    pub body: &'a str,
    /// Its place in the lesson's text.
    pub span: Span,
    pub text: &'a str,
}

impl Fence<'_> {
    /// `None` after an error.
    pub fn read(&self, problems: &mut Vec<Diagnostic>) -> Option<Block> {
        let Some((language, kind)) = self.info.split_once(' ') else {
            if self.info != "markdown" && self.body.lines().any(|line| line.starts_with("=== so")) {
                let message = "this block is only shown, with all that it holds";
                let hint = "name a language and a kind after the backticks, such as `ccsp exercise`";
                problems.push(Diagnostic::warning("lesson", self.line(0), message).with_hint(hint));
            }
            return Some(code(self.body));
        };
        let mut warnings = Vec::new();
        let block = live(language, kind.trim(), self.body, &mut warnings);
        problems.extend(
            warnings
                .into_iter()
                .map(|slip| Diagnostic::warning("lesson", self.line(slip.line), slip.message)),
        );
        let error = |slip: Slip| Diagnostic::error("lesson", self.line(slip.line), slip.message);
        block.map_err(|slip| problems.push(error(slip))).ok()
    }

    /// The place of a line, where the one with the opening backticks is line 0.
    fn line(&self, number: usize) -> Span {
        let mut lines = self.text[self.span.start as usize..self.span.end as usize].split_inclusive('\n');
        let start = self.span.start as usize + lines.by_ref().take(number).map(str::len).sum::<usize>();
        Span::new(start, start + lines.next().unwrap_or_default().trim_end().len())
    }
}

fn live(language: &str, kind: &str, body: &str, warnings: &mut Vec<Slip>) -> Result<Block, Slip> {
    if !["example", "exercise"].contains(&kind) {
        return Err(Slip::at_head(format!(
            "a live block is an `example` or an `exercise`, and not `{kind}`"
        )));
    }
    let language: Language = language.parse().map_err(|why| Slip::at_head(format!("{why}")))?;
    let mut fields = Fields::read(body)?;
    let title = fields.text("title");
    if kind == "example" {
        let title = title.ok_or_else(|| Slip::at_head("an example needs a line `title: …`"))?;
        return Ok(Block::Example(title, Box::new(fields.scene(language, warnings)?)));
    }
    let solution = fields.text("solution");
    let parts = Parts::take(&mut fields)?;
    let mut scene = fields.scene(language, warnings)?;
    let exercise = parts.exercise(&scene, solution.as_deref())?;
    if let Some(context) = exercise.context.as_ref().filter(|_| scene.source.is_empty()) {
        scene.source.clone_from(context);
    }
    scene.exercise = Some(exercise);
    Ok(Block::Exercise { scene: Box::new(scene), solution })
}

/// What a fence says of its exercise.
struct Parts {
    task: String,
    hint: Option<String>,
    aim: Aim,
    given: Option<Subject>,
    requires: Vec<String>,
    forbids: Vec<String>,
    context: Option<String>,
    homework: bool,
}

enum Aim {
    Stated(Goal),
    /// `goal: distinguish`, which is about the source and the second term.
    Distinguish,
    /// The traces of the solution, or else of the given process.
    Model,
}

impl Parts {
    fn take(fields: &mut Fields) -> Result<Parts, Slip> {
        let given_language = fields.json::<Language>("given_language")?;
        let given = |text: String| {
            let language = given_language.unwrap_or_else(|| Language::detect(&text));
            Subject::new(text, language)
        };
        Ok(Parts {
            task: fields.text("task").ok_or_else(|| Slip::at_head("an exercise needs a line `task: …`"))?,
            hint: fields.text("hint"),
            aim: Aim::take(fields)?,
            given: fields.text("given").map(given),
            requires: fields.list("requires"),
            forbids: fields.list("forbids"),
            context: fields.text("context"),
            homework: fields.json("homework")?.unwrap_or(false),
        })
    }

    fn exercise(self, scene: &Scene, solution: Option<&str>) -> Result<Exercise, Slip> {
        let language = scene.source_subject().language;
        let goal = match (self.aim, solution, &self.given) {
            (Aim::Stated(goal), ..) => goal,
            (Aim::Distinguish, ..) if scene.second.trim().is_empty() => {
                return Err(Slip::at_head("to be told apart, the source needs a term under `=== second`"));
            }
            (Aim::Distinguish, ..) => {
                let language = scene.second_language.unwrap_or(language);
                Goal::Distinguish { source: scene.second.clone(), language }
            }
            (Aim::Model, Some(solution), _) => Goal::Like { source: solution.into(), language },
            (Aim::Model, None, Some(given)) => {
                Goal::Like { source: given.text.clone(), language: given.language }
            }
            (Aim::Model, None, None) => {
                return Err(Slip::at_head(
                    "an exercise needs a `goal`, a `=== solution` or a `=== given` process",
                ));
            }
        };
        let has_hole = !holes(&scene.source, language.abilities().editor).is_empty();
        Ok(Exercise {
            hint: self.hint,
            given: self.given,
            requires: self.requires,
            forbids: self.forbids,
            context: self.context.or_else(|| has_hole.then(|| scene.source.clone())),
            homework: self.homework,
            ..Exercise::new(self.task, goal)
        })
    }
}

impl Aim {
    fn take(fields: &mut Fields) -> Result<Aim, Slip> {
        let holds = fields.list("holds");
        let fails = fields.list("fails");
        let has_properties = !holds.is_empty() || !fails.is_empty();
        let stated = match fields.take_word("goal", "distinguish") {
            true => Some(Aim::Distinguish),
            false => fields.json("goal")?.map(Aim::Stated),
        };
        match (stated, has_properties) {
            (Some(_), true) => Err(Slip::at_head("an exercise has either a `goal`, or `holds` and `fails`")),
            (Some(aim), false) => Ok(aim),
            (None, true) => Ok(Aim::Stated(Goal::Property { holds, fails })),
            (None, false) => Ok(Aim::Model),
        }
    }
}
