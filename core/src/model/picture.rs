//! A state as something to draw. A language says what is there, and the drawing code says where.

use crate::text::Span;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug)]
pub enum Picture {
    /// Processes and the channels that they share. An item with children is a box around them.
    Network(Vec<Item>),
    /// Titled trees, such as variables, closures or stacks.
    Trees(Vec<Item>),
    /// How far each part of the source has come, with titled trees beside it.
    Progress(Vec<(Span, Status)>, Vec<Item>),
}

#[derive(Clone, Debug, Default)]
pub struct Item {
    pub label: String,
    pub children: Vec<Item>,
    /// In a network, the channels that it can send on now.
    pub sends: Vec<String>,
    /// In a network, the channels that it listens on now.
    pub listens: Vec<String>,
}

impl Item {
    pub fn leaf(label: impl Into<String>) -> Item {
        Item::tree(label, Vec::new())
    }

    pub fn tree(label: impl Into<String>, children: Vec<Item>) -> Item {
        Item { label: label.into(), children, ..Item::default() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Running,
    Completed,
    Faulted,
    Terminated,
    Skipped,
    Compensated,
}
