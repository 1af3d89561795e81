//! Undoes the damage that copying has done to a BPEL text.

use crate::api::engine::Context;
use crate::api::{Problem, Rejection};
use crate::bpel;
use serde::{Deserialize, Serialize};

/// Asks for a text without curly quotes, line numbers, escaped tags and a Markdown fence.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Repair {
    pub text: String,
}

impl Repair {
    /// Whether a repair would mend this problem.
    pub fn mends(problem: &Problem) -> bool {
        problem.code == bpel::Repair::CODE
    }

    pub(crate) async fn answer(self, _: &Context) -> Result<String, Rejection> {
        Ok(bpel::Repair::of(&self.text).map_or(self.text, |repair| repair.text))
    }
}
