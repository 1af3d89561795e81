//! The one file in which a student hands in the answers to a sheet.

use crate::api::teaching::answer::Answer;
use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;

/// It holds no verdict: every answer is checked again when it is marked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct HandIn {
    amends_answers: u32,
    pub name: String,
    /// The sheet's title.
    pub sheet: String,
    /// One for each exercise, in order.
    pub answers: Vec<Option<Answer>>,
}

impl HandIn {
    pub const EXTENSION: &str = ".answers.json";

    pub fn new(name: &str, sheet: &str, answers: Vec<Option<Answer>>) -> HandIn {
        HandIn { amends_answers: VERSION, name: name.trim().into(), sheet: sheet.into(), answers }
    }

    pub fn to_file(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    /// Whether a text is meant to be such a file, even if it is damaged.
    pub fn is_meant_by(text: &str) -> bool {
        text.trim_start_matches('\u{feff}').trim_start().starts_with('{')
            && text.contains("\"amends_answers\"")
    }

    pub(super) fn read(text: &str) -> Result<HandIn, String> {
        let file: HandIn = serde_json::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|error| format!("it is not a file of answers ({error})"))?;
        if file.amends_answers != VERSION {
            return Err(format!(
                "it has format {}, and this release reads format {VERSION}",
                file.amends_answers
            ));
        }
        Ok(file)
    }
}
