//! The sheets that a teacher has written or opened in this browser.

use crate::state::keeping::Memory;
use amends_core::unstable::Purpose;
use serde::{Deserialize, Serialize};

const FIRST_SHEET: &str = include_str!("../../../../static/sheets/first.md");

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Binder {
    /// The one at hand comes first.
    sheets: Vec<Sheet>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sheet {
    pub text: String,
    pub purpose: Purpose,
}

impl Binder {
    pub const KEY: &str = "sheets";

    pub fn of(memory: &Memory) -> Binder {
        memory.note(Binder::KEY).and_then(|note| serde_json::from_str(&note).ok()).unwrap_or_default()
    }

    pub fn to_note(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    pub fn sheets(&self) -> &[Sheet] {
        &self.sheets
    }

    /// The sheet at hand. A teacher who has none yet starts from one that shows how it is done.
    pub fn current(&self) -> Sheet {
        self.sheets.first().cloned().unwrap_or_else(|| Sheet::new(FIRST_SHEET.into()))
    }

    /// The binder with this text at hand. Every other sheet stays in it, unless it is blank.
    pub fn with(mut self, text: String) -> Binder {
        let known = self.sheets.iter().position(|sheet| sheet.text == text).map(|at| self.sheets.remove(at));
        self.sheets.retain(|sheet| !sheet.text.trim().is_empty());
        self.sheets.insert(0, known.unwrap_or_else(|| Sheet::new(text)));
        self
    }

    pub fn with_new_sheet(self) -> Binder {
        self.with(FIRST_SHEET.into())
    }

    pub fn change(mut self, change: impl FnOnce(&mut Sheet)) -> Binder {
        if self.sheets.is_empty() {
            self.sheets.push(self.current());
        }
        change(&mut self.sheets[0]);
        self
    }

    /// An edit that replaces the whole text begins another sheet, so that the old one is not lost.
    pub fn overwritten(self, text: String) -> Binder {
        let purpose = self.current().purpose;
        self.with(text).change(|sheet| sheet.purpose = purpose)
    }

    /// The binder with a live block at the end of the sheet at hand.
    pub fn extended(self, block: &str) -> Binder {
        let binder = if self.sheets.is_empty() { self.with("# My sheet\n".into()) } else { self };
        binder.change(|sheet| sheet.text = format!("{}\n\n{block}", sheet.text.trim_end()))
    }
}

impl Sheet {
    fn new(text: String) -> Sheet {
        Sheet { text, purpose: Purpose::default() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn opening_or_pasting_another_sheet_keeps_the_one_before_and_its_purpose() {
        let first = Binder::default().with("# A".into()).change(|sheet| sheet.purpose = Purpose::Homework);
        let binder = first.with("# B".into()).overwritten("# C".into()).with("# A".into());
        let texts: Vec<&str> = binder.sheets().iter().map(|sheet| sheet.text.as_str()).collect();
        assert_eq!(texts, ["# A", "# C", "# B"]);
        assert_eq!(binder.current().purpose, Purpose::Homework);
    }
}
