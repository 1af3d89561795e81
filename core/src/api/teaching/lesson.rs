//! Lessons and sheets, which are written in Markdown.

use super::markdown;
use crate::api::{Rejection, Scene};
use serde::{Deserialize, Serialize};

/// A short text with live examples and exercises.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Lesson {
    /// The first heading.
    pub title: String,
    /// Everything after it.
    pub blocks: Vec<Block>,
}

/// A part of a lesson.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Block {
    /// The heading of a section.
    Heading(String),
    /// Running text.
    Paragraph(Vec<Inline>),
    /// A list with bullets, whose items are running text.
    List(Vec<Vec<Inline>>),
    /// Text that is only shown.
    Code(String),
    /// A scene to open, with its title.
    Example(String, Box<Scene>),
    /// A scene that has an [`Exercise`](crate::api::Exercise).
    Exercise {
        /// Where the student starts.
        scene: Box<Scene>,
        /// A source or a formula that solves it. A goal that is reached by stepping has none.
        solution: Option<String>,
    },
    /// A list with numbers, or one whose items hold more than running text.
    Items {
        /// The number of the first item. A list with bullets has none.
        first: Option<u32>,
        /// The blocks of each item.
        items: Vec<Vec<Block>>,
    },
    /// Blocks that are set apart.
    Quote(Vec<Block>),
    /// Rows of cells. The first row is the head.
    Table(Vec<Vec<Vec<Inline>>>),
    /// A line across the page.
    Rule,
}

/// A stretch of running text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Inline {
    /// Plain text.
    Text(String),
    /// Text between backticks.
    Code(String),
    /// Text between pairs of asterisks.
    Strong(String),
    /// Text between single asterisks.
    Emphasis(String),
    /// A link to a page or to a mail address.
    Link {
        /// What is shown.
        text: String,
        /// Where it leads.
        address: String,
    },
}

impl Lesson {
    /// Reads a lesson's file.
    pub fn read(text: &str) -> Result<Lesson, Rejection> {
        Ok(markdown::read(text)?.lesson)
    }

    /// The examples and the exercises in the order of the text, with those inside lists and quotes.
    pub fn live_blocks(&self) -> Vec<&Block> {
        self.blocks.iter().flat_map(Block::live_blocks).collect()
    }

    /// The scenes of the exercises, which are numbered from 1 in this order.
    pub fn exercises(&self) -> Vec<&Scene> {
        let scenes = self.live_blocks().into_iter().filter_map(Block::scene);
        scenes.filter(|scene| scene.exercise.is_some()).collect()
    }
}

impl Block {
    /// The scene of an example or of an exercise.
    pub fn scene(&self) -> Option<&Scene> {
        match self {
            Block::Example(_, scene) | Block::Exercise { scene, .. } => Some(scene),
            _ => None,
        }
    }

    fn live_blocks(&self) -> Vec<&Block> {
        match self {
            Block::Example(..) | Block::Exercise { .. } => vec![self],
            Block::Items { items, .. } => items.iter().flatten().flat_map(Block::live_blocks).collect(),
            Block::Quote(blocks) => blocks.iter().flat_map(Block::live_blocks).collect(),
            Block::Heading(_)
            | Block::Paragraph(_)
            | Block::List(_)
            | Block::Code(_)
            | Block::Table(_)
            | Block::Rule => Vec::new(),
        }
    }
}

impl Inline {
    /// Splits a text, such as an exercise's task, at its backticks and pairs of asterisks.
    ///
    /// This is not Markdown, which would take the `*` and `<x>` of a term for markup.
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

    pub(super) fn text(&self) -> &str {
        let (Inline::Text(text)
        | Inline::Code(text)
        | Inline::Strong(text)
        | Inline::Emphasis(text)
        | Inline::Link { text, .. }) = self;
        text
    }
}
