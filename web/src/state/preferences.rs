//! How this visitor likes the page. It is kept in the browser, and is no part of a link.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub theme: Theme,
    pub large_type: bool,
    /// The source's share of the width, in percent.
    pub split: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Theme {
    System,
    Light,
    Dark,
}

impl Default for Preferences {
    fn default() -> Self {
        Preferences { theme: Theme::System, large_type: false, split: 32 }
    }
}

impl Preferences {
    pub const SPLITS: std::ops::RangeInclusive<i32> = 15..=70;

    pub fn with_split(self, percent: i32) -> Preferences {
        Preferences { split: percent.clamp(*Self::SPLITS.start(), *Self::SPLITS.end()) as u8, ..self }
    }
}
