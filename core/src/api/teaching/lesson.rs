//! Lessons, which are written in a small part of Markdown.

use crate::api::{Exercise, Goal, Language, Rejection, Scene};
use serde_json::{Map, Value};

/// A short text with live examples and exercises.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lesson {
    /// The first heading.
    pub title: String,
    /// Everything after it.
    pub blocks: Vec<Block>,
}

/// A part of a lesson.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Block {
    /// The heading of a section.
    Heading(String),
    /// Running text.
    Paragraph(Vec<Inline>),
    /// A list with bullets.
    List(Vec<Vec<Inline>>),
    /// Text that is only shown.
    Code(String),
    /// A scene to open, with its title.
    Example(String, Box<Scene>),
    /// A scene that has an [`Exercise`].
    Exercise {
        /// Where the student starts.
        scene: Box<Scene>,
        /// A source that solves it. A goal that is reached by stepping has none.
        solution: Option<String>,
    },
}

/// A stretch of running text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Inline {
    /// Plain text.
    Text(String),
    /// Text between backticks.
    Code(String),
    /// Text between pairs of asterisks.
    Strong(String),
}

impl Lesson {
    /// Reads a lesson's file.
    pub fn read(text: &str) -> Result<Lesson, Rejection> {
        let mut lines = text.lines().peekable();
        let title = lines.next().and_then(|line| line.strip_prefix("# "));
        let title = title.ok_or_else(|| flaw("it does not start with a `# ` heading"))?.into();
        let mut blocks = Vec::new();
        while let Some(line) = lines.next() {
            if let Some(info) = line.strip_prefix("```") {
                blocks.push(fenced(
                    info,
                    &lines.by_ref().take_while(|&line| line != "```").collect::<Vec<_>>(),
                )?);
            } else if let Some(heading) = line.strip_prefix("## ") {
                blocks.push(Block::Heading(heading.into()));
            } else if !line.is_empty() {
                let mut text = line.to_owned();
                while let Some(more) = lines.next_if(|line| !line.is_empty() && !line.starts_with("```")) {
                    text = text + "\n" + more;
                }
                blocks.push(match text.strip_prefix("- ") {
                    Some(items) => Block::List(items.split("\n- ").map(Inline::read).collect()),
                    None => Block::Paragraph(Inline::read(&text)),
                });
            }
        }
        Ok(Lesson { title, blocks })
    }
}

impl Inline {
    /// Splits a text, such as an exercise's task, at its backticks and pairs of asterisks.
    pub fn read(text: &str) -> Vec<Inline> {
        let text = text.lines().map(str::trim).collect::<Vec<_>>().join(" ");
        let mut parts = Vec::new();
        for (part, is_code) in text.split('`').zip([false, true].into_iter().cycle()) {
            if is_code {
                parts.push(Inline::Code(part.into()));
                continue;
            }
            let pieces = part.split("**").zip([Inline::Text, Inline::Strong].into_iter().cycle());
            parts.extend(
                pieces.filter(|(piece, _)| !piece.is_empty()).map(|(piece, kind)| kind(piece.into())),
            );
        }
        parts
    }
}

fn flaw(what: impl std::fmt::Display) -> Rejection {
    Rejection::because("lesson", format!("This lesson cannot be read: {what}"))
}

fn fenced(info: &str, lines: &[&str]) -> Result<Block, Rejection> {
    let Some((language, kind)) = info.split_once(' ') else { return Ok(Block::Code(lines.join("\n"))) };
    let mut fields = fields(lines)?;
    let mut text = |name| fields.remove(name).and_then(|value| value.as_str().map(String::from));
    let (title, solution, task, hint) = (text("title"), text("solution"), text("task"), text("hint"));
    let goal = fields
        .remove("goal")
        .map(|goal| serde_json::from_str(&goal.to_string()))
        .transpose()
        .map_err(flaw)?;
    let opened = Scene::from_fields(fields);
    opened.warning.map_or(Ok(()), |warning| Err(flaw(warning)))?;
    let language = language.parse::<Language>()?;
    let goal = goal.or_else(|| solution.clone().map(|source| Goal::Like { source, language }));
    let mut scene = Box::new(Scene { language: Some(language), ..opened.scene });
    match (kind, title, task.zip(goal)) {
        ("example", Some(title), None) => Ok(Block::Example(title, scene)),
        ("exercise", None, Some((task, goal))) => {
            scene.exercise = Some(Exercise { task, goal, hint });
            Ok(Block::Exercise { scene, solution })
        }
        _ => Err(flaw(format!(
            "`{info}` is neither an example with a title nor an exercise with a task and a goal"
        ))),
    }
}

/// Lines of `name: value`, where a value is JSON or plain text, and then texts that each follow `=== name`.
fn fields(lines: &[&str]) -> Result<Map<String, Value>, Rejection> {
    let mut fields = Map::new();
    for part in lines.chunk_by(|_, line| !line.starts_with("=== ")) {
        if let Some(name) = part[0].strip_prefix("=== ") {
            fields.insert(
                name.into(),
                part[1..].iter().flat_map(|line| [line, "\n"]).collect::<String>().into(),
            );
            continue;
        }
        for line in part {
            let (name, value) =
                line.split_once(": ").ok_or_else(|| flaw(format!("`{line}` is not `name: value`")))?;
            fields.insert(name.into(), serde_json::from_str(value).unwrap_or_else(|_| value.into()));
        }
    }
    Ok(fields)
}
