use crate::arguments::calculus;
use crate::report::{Report, Status, reservations};
use crate::session::{Outcome, Session};
use amends_core::api::{Language, Traces};
use std::path::PathBuf;

/// List the events and the ending of every run, shortest first
#[derive(clap::Args)]
#[command(after_help = "Examples:
  amends traces order.bpel --partner-faults
  amends traces order.bpel --as ccsp | grep faulted")]
pub struct Arguments {
    /// The process or term, or - for standard input
    file: PathBuf,
    /// Run its encoding in this calculus
    #[arg(long = "as", value_name = "CALCULUS", value_parser = calculus())]
    encoding: Option<Language>,
    /// List no more than this many [default: 100000, or 100 of endlessly many]
    #[arg(long, value_name = "N")]
    max_traces: Option<u32>,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let mut request = Traces::new(session.subject(&self.file)?.encoded_as(self.encoding));
        request.max_traces = self.max_traces.unwrap_or(request.max_traces);
        let list = session.ask(request)?;
        let text: String = list.traces.iter().map(|trace| format!("{trace}\n")).collect();
        let remarks = reservations(list.limit, list.bound).collect();
        Ok(Report::new(Status::unless(list.limit), &list, text).with_remarks(remarks))
    }
}
