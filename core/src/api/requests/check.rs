//! Reads a text and lists its problems.

use crate::api::engine::Context;
use crate::api::{Problem, Rejection, Subject};
use serde::{Deserialize, Serialize};

/// Asks for the warnings of a text. A text with an error is rejected, with all of its problems.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Check {
    /// What to read.
    pub subject: Subject,
}

/// The text has a meaning.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Checked {
    /// Its warnings, in the order of the text.
    pub diagnostics: Vec<Problem>,
}

impl Check {
    /// Checks the subject.
    pub fn new(subject: Subject) -> Check {
        Check { subject }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Checked, Rejection> {
        cx.load(&self.subject)?;
        Ok(Checked { diagnostics: cx.cache().read(&self.subject).problems.clone() })
    }
}
