use crate::report::{Report, Status, count, shows_colour};
use crate::session::{Outcome, Session};
use amends_core::api::{Check, Input};
use std::path::PathBuf;

/// List the errors and warnings in a file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  amends check order.bpel")]
pub struct Arguments {
    /// The process or term, or - for standard input
    file: PathBuf,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let subject = session.subject_as(Input::Source, &self.file)?;
        let read = format!("{}: {} is {}", Status::Yes.paint("ok"), session.file(), subject.language);
        let checked = session.ask(Check::new(subject))?;
        let text = match checked.diagnostics.len() as u64 {
            0 => read,
            warnings => {
                let shown = session.annotate(&checked.diagnostics, shows_colour());
                format!("{shown}\n\n{read}, with {}", count(warnings, "warning"))
            }
        };
        Ok(Report::new(Status::Yes, &checked, text))
    }
}
