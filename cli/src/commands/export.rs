use crate::report::{Report, Status, reservations};
use crate::session::{Outcome, Session};
use amends_core::unstable::Promela;
use std::path::PathBuf;

/// Write a process as a model for another checker
#[derive(clap::Args)]
#[command(after_help = "Example:
  amends export order.bpel --to promela > order.pml
  spin -run order.pml")]
pub struct Arguments {
    /// The process, or - for standard input
    file: PathBuf,
    /// The language of the model
    #[arg(long, value_enum)]
    to: Target,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// For SPIN and LTSmin
    Promela,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let subject = session.subject(&self.file)?;
        let model = match self.to {
            Target::Promela => session.ask(Promela { subject })?,
        };
        let remarks = reservations(None, model.bound).collect();
        Ok(Report::new(Status::Yes, &model, model.text.trim_end()).with_remarks(remarks))
    }
}
