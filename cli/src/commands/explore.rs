use crate::arguments::calculus;
use crate::report::{Report, Status, count, reservations};
use crate::session::{Outcome, Session};
use amends_core::api::{Explore, Language};
use std::path::PathBuf;

/// Count the states and transitions
#[derive(clap::Args)]
#[command(after_help = "Examples:
  amends explore order.bpel
  amends explore order.bpel --as webpi --reduce")]
pub struct Arguments {
    /// The process or term, or - for standard input
    file: PathBuf,
    /// Explore its encoding in this calculus
    #[arg(long = "as", value_name = "CALCULUS", value_parser = calculus())]
    encoding: Option<Language>,
    /// Visit only as many states as keep the traces and endings
    #[arg(long)]
    reduce: bool,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let mut request = Explore::new(session.subject(&self.file)?.encoded_as(self.encoding));
        request.reduce = self.reduce;
        let found = session.ask(request)?;
        let counts =
            [(found.states, "state"), (found.transitions, "transition"), (found.finals, "final state")];
        let text = counts.map(|(number, noun)| count(number, noun)).join(", ");
        let remarks = reservations(found.limit, found.bound).collect();
        Ok(Report::new(Status::unless(found.limit), &found, text).with_remarks(remarks))
    }
}
