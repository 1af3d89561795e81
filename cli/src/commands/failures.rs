use crate::report::{Report, Status, assumptions, reservations, trace_line};
use crate::session::{Outcome, Session};
use amends_core::unstable::{Concern, FailureOutcome, FailureRow, FailureTable, Failures, Reached};
use std::path::PathBuf;

/// Show what is undone when each invoke of a BPEL process fails
#[derive(clap::Args)]
#[command(after_help = "Examples:
  amends failures order.bpel
  amends failures order.bpel --second-failure --runs

There is a row for each invoke and each fault that it can end with, and one for each throw.
The worrying rows come first. The status is 0 whatever they say, or 3 if a limit may have hidden some.")]
pub struct Arguments {
    /// The process, or - for standard input
    file: PathBuf,
    /// Let an invoke in a handler fail too, while the first failure is handled
    #[arg(long, alias = "second")]
    second_failure: bool,
    /// Show a run for each outcome
    #[arg(long)]
    runs: bool,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let mut request = Failures::new(session.subject(&self.file)?);
        request.second_failure = self.second_failure;
        let table = session.ask(request)?;
        let rows: Vec<String> = table.failures.iter().map(|row| self.row(session.file(), row)).collect();
        let is_empty = rows.is_empty() && table.limit.is_none();
        let text = if is_empty { "no run reaches an invoke or a throw".into() } else { rows.join("\n") };
        Ok(Report::new(Status::unless(table.limit), &table, text).with_remarks(remarks(&table)))
    }

    fn row(&self, file: &str, row: &FailureRow) -> String {
        let mut text = format!("{file}:{}: if {}", row.line, row.title());
        for outcome in &row.outcomes {
            let status = if outcome.concern == Concern::Handled { Status::Yes } else { Status::No };
            let concern = status.paint(outcome.concern.title());
            text += &match (&row.outcomes[..], outcome.condition(&row.outcomes)) {
                ([_], None) => format!(": {concern}"),
                (_, None) => format!("\n  {concern}"),
                (_, Some(condition)) => format!("\n  {concern}, {condition}"),
            };
            for (heading, cell) in FailureOutcome::COLUMNS.iter().zip(outcome.cells()) {
                let headings = [heading.to_lowercase()].into_iter().chain(std::iter::repeat(String::new()));
                text.extend(
                    headings.zip(cell).map(|(heading, sentence)| format!("\n    {heading:12} {sentence}")),
                );
            }
            let run = || format!("\n    {:12} {}", "run", trace_line(&outcome.witness.labels(), outcome.end));
            text.extend(self.runs.then(run));
        }
        text.extend(
            (!row.complete).then(|| format!("\n    {}; --max-states raises the limit", FailureRow::CUT)),
        );
        text.replace('`', "")
    }
}

fn remarks(table: &FailureTable) -> Vec<String> {
    let unreached = |reached: Reached| {
        let places = table.unreached.iter().filter(|it| it.reached == reached);
        let lines: Vec<String> = places.map(|it| it.note.line.to_string()).collect();
        let noun = if lines.len() == 1 { "line" } else { "lines" };
        (!lines.is_empty()).then(|| format!("no row for {noun} {}: {}", lines.join(", "), reached.reason()))
    };
    Reached::ALL
        .into_iter()
        .filter_map(unreached)
        .chain(assumptions(&table.assumes))
        .chain(reservations(table.limit, table.bound))
        .collect()
}
