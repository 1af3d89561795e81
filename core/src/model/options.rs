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
    /// The most rounds or instances of what has no bound of its own.
    pub bound: u32,
    /// The most states that one search may store.
    pub max_states: u32,
}

impl Default for Options {
    fn default() -> Self {
        Options { partner_faults: false, printed: false, bound: 2, max_states: 2_000_000 }
    }
}
