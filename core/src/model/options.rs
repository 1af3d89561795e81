//! The user's settings that change what a process means, or how far it is searched.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// A request to a partner may fail.
    pub partner_faults: bool,
    /// Use the webπ∞ paper's encoding as printed.
    pub printed: bool,
    /// Use the simple style of the webπ∞ encoding, unless `printed` is set.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub simple: bool,
    /// Run BPEL by the precise model, which knows outcomes, open requests and the data that the process decides.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub precise: bool,
    /// The most rounds or instances of what has no bound of its own.
    pub bound: u32,
    /// The most states that one search may store.
    pub max_states: u32,
}

/// Which term stands for a process in webπ∞.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Style {
    /// What an expert would write for this very process.
    Simple,
    /// The repaired equations, applied as they stand.
    Full,
    /// The equations as the paper prints them.
    Printed,
}

impl Options {
    /// Encodings grow with the bound, and no search would end at a greater one.
    pub const MAX_BOUND: u32 = 100;

    /// The style that `simple` and `printed` choose.
    pub fn style(&self) -> Style {
        match (self.printed, self.simple) {
            (true, _) => Style::Printed,
            (false, true) => Style::Simple,
            (false, false) => Style::Full,
        }
    }

    /// The same options with another style.
    pub fn with_style(self, style: Style) -> Options {
        Options { simple: style == Style::Simple, printed: style == Style::Printed, ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Options {
            partner_faults: false,
            printed: false,
            simple: false,
            precise: false,
            bound: 2,
            max_states: 2_000_000,
        }
    }
}
