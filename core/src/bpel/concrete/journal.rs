//! What happened in a run, for people.

use crate::text::Span;
use serde::{Deserialize, Serialize};

const MAX_ENTRIES: usize = 2_000;
const MAX_CHANGES: usize = 200;
const MAX_CHARACTERS: usize = 2_000;

/// One thing that an instance did.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    /// The instance, counted from 1.
    pub instance: u32,
    /// The virtual time, in milliseconds from the start.
    pub time_ms: u64,
    /// The kind of thing.
    pub happening: Happening,
    /// What it was.
    pub text: String,
    /// The activity that did it.
    pub span: Span,
    /// The variables that it set.
    pub changes: Vec<Change>,
    /// The runs of scopes whose variables it sees, the innermost first.
    #[doc(hidden)]
    #[serde(default)]
    pub sight: Vec<u32>,
}

/// The kinds of [`Entry`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Happening {
    /// A message came in or went out.
    Message,
    /// Variables were set, or a condition was evaluated.
    Data,
    /// A wait ended or an alarm fired.
    Time,
    /// A fault was raised.
    Fault,
    /// A fault or compensation handler started.
    Handler,
    /// The instance ended.
    End,
}

/// A new value of a variable, a part or a correlation set.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Change {
    /// The scope that declares it. Empty for the process.
    pub scope: String,
    /// Such as `order` or `order.total`.
    pub name: String,
    /// Its text or its XML, cut short if it is long.
    pub value: String,
    /// The run of that scope.
    #[doc(hidden)]
    #[serde(default)]
    pub frame: u32,
}

#[derive(Default)]
pub struct Journal {
    pub entries: Vec<Entry>,
    /// How many entries did not fit.
    pub omitted: u32,
    /// The changes that the next entry takes.
    pub changes: Vec<Change>,
    /// What the next entry sees.
    pub sight: Vec<u32>,
}

pub fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}

impl Journal {
    pub fn change(&mut self, frame: u32, scope: &str, name: String, value: impl FnOnce() -> String) {
        if self.entries.len() < MAX_ENTRIES && self.changes.len() < MAX_CHANGES {
            self.changes.retain(|earlier| earlier.frame != frame || earlier.name != name);
            self.changes.push(Change {
                frame,
                scope: scope.into(),
                name,
                value: shortened(&value(), MAX_CHARACTERS),
            });
        }
    }

    pub fn add(&mut self, instance: usize, time: i64, happening: Happening, text: &str, span: Span) {
        let (changes, text) = (std::mem::take(&mut self.changes), shortened(text, MAX_CHARACTERS));
        if self.entries.len() < MAX_ENTRIES {
            self.entries.push(Entry {
                instance: instance as u32 + 1,
                time_ms: time as u64,
                happening,
                text,
                span,
                changes,
                sight: self.sight.clone(),
            });
        } else {
            self.omitted += 1;
        }
    }
}
