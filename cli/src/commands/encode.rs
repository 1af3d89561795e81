use crate::arguments::{calculus, named};
use crate::report::{Report, Status, reservations};
use crate::session::{Outcome, Session};
use amends_core::api::{Encode, Language, Notation};
use serde_json::json;
use std::path::PathBuf;

/// Print a process in a calculus
#[derive(clap::Args)]
#[command(after_help = "Examples:
  amends encode order.bpel --to webpi > order.webpi
  amends encode order.bpel --to ccsp --notation latex")]
pub struct Arguments {
    /// The process, or - for standard input
    file: PathBuf,
    /// The calculus. A term that is in it already is just printed
    #[arg(long, value_name = "CALCULUS", value_parser = calculus())]
    to: Language,
    /// How to write it. ASCII and mathematics can be read back
    #[arg(long, default_value = "ascii", value_parser = named::<Notation>(&["ascii", "math", "latex"]))]
    notation: Notation,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let mut request = Encode::new(session.subject(&self.file)?.encoded_as(self.to));
        request.notation = self.notation;
        let encoded = session.ask(request)?;
        let file = session.file();
        let notes = encoded
            .notes
            .iter()
            .map(|note| format!("{file}:{}:{}: note: {}", note.line, note.column, note.message));
        let remarks = notes.chain(reservations(None, encoded.bound)).collect();
        let json = json!({"text": encoded.text, "notes": encoded.notes, "bound": encoded.bound});
        Ok(Report::new(Status::Yes, &json, encoded.text).with_remarks(remarks))
    }
}
