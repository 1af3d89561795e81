//! A state as something to draw. A language says what is there, and the drawing code says where.

use crate::text::Span;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug)]
pub enum Picture {
    /// Processes and the channels that they share. An item with children is a box around them.
    Network(Vec<Item>),
    /// Processes with a link to each name that they know.
    Flow(Flow),
    /// Titled trees, such as variables, closures or stacks.
    Trees(Vec<Item>),
    /// How far each part of the source has come, with titled trees beside it.
    Progress(Vec<(Span, Status)>, Vec<Item>),
}

#[derive(Clone, Debug, Default)]
pub struct Flow {
    pub agents: Vec<Agent>,
    pub channels: Vec<Channel>,
    pub links: Vec<Link>,
    /// What the last step did to the links, in sentences.
    pub remarks: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Agent {
    /// The definition in which it is written.
    pub title: Option<String>,
    pub term: String,
}

#[derive(Clone, Debug)]
pub struct Channel {
    pub name: String,
    pub is_private: bool,
}

/// Between an agent and a channel, by their positions.
#[derive(Clone, Debug)]
pub struct Link {
    pub agent: usize,
    pub channel: usize,
    /// The agent can send on it now.
    pub sends: bool,
    pub listens: bool,
    pub change: Change,
}

/// What the last step did to a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Kept,
    Gained,
    Lost,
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
    /// Ordered lists that are not ordered among each other, as one item. A single list stays as it is.
    pub fn in_parallel(mut branches: Vec<Vec<Item>>) -> Vec<Item> {
        const TITLE: &str = "in parallel";
        if branches.len() < 2 {
            return branches.pop().unwrap_or_default();
        }
        let branch = |mut items: Vec<Item>| match &mut items[..] {
            [only] if only.label == TITLE => std::mem::take(&mut only.children),
            [_] => items,
            _ => vec![Item::tree("in order", items)],
        };
        vec![Item::tree(TITLE, branches.into_iter().flat_map(branch).collect())]
    }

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
