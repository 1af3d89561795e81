use crate::report::{Report, Status, aside, count, shows_colour};
use crate::session::{Failure, Outcome, Session};
use amends_core::api::{Check, Input, Problem, Rejection};
use amends_core::unstable::{FileProblem, Repair};
use serde_json::json;
use std::path::{Path, PathBuf};

/// List the errors and warnings in files
#[derive(clap::Args)]
#[command(after_help = "Examples:
  amends check order.bpel
  amends check src/*.bpel
  amends check pasted.bpel --repair > order.bpel")]
pub struct Arguments {
    /// The processes or terms, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print the text without curly quotes, line numbers, escaped tags and a Markdown fence
    #[arg(long)]
    repair: bool,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        match (&self.files[..], self.repair) {
            ([file], true) => {
                let text = session.read(Input::Source, file)?;
                let text = session.ask(Repair { text })?;
                Ok(Report::new(Status::Yes, &json!({"text": text}), text.clone()))
            }
            (_, true) => Err(Rejection::because("usage", "--repair takes one file").into()),
            ([file], false) => {
                let (diagnostics, text) = check(session, file)?;
                Ok(Report::new(Status::Yes, &json!({"diagnostics": diagnostics}), text))
            }
            (files, false) => check_each(session, files),
        }
    }
}

/// The file's warnings, and what people are told.
fn check(session: &mut Session, file: &Path) -> Result<(Vec<Problem>, String), Failure> {
    let subject = session.subject_as(Input::Source, file)?;
    let read = format!("{}: {} is {}", Status::Yes.paint("ok"), session.file(), subject.language);
    let warnings = session.ask(Check::new(subject))?.diagnostics;
    if warnings.is_empty() {
        return Ok((warnings, read));
    }
    let shown = session.annotate(&warnings, shows_colour());
    let text = format!("{shown}\n\n{read}, with {}", count(warnings.len() as u64, "warning"));
    Ok((warnings, text))
}

/// Goes on past a file that cannot be used.
fn check_each(session: &mut Session, files: &[PathBuf]) -> Outcome {
    let (mut diagnostics, mut lines, mut status) = (Vec::new(), Vec::new(), Status::Yes);
    for file in files {
        session.forget_texts();
        let name = file.display().to_string();
        let (problems, text) = match check(session, file) {
            Ok(checked) => checked,
            Err(Failure::Rejected(rejection)) => {
                status = Status::Unusable;
                if !session.json {
                    aside(session.annotate(&rejection.diagnostics, true));
                }
                (rejection.diagnostics, format!("{}: {name} cannot be used", status.paint("error")))
            }
            Err(stopped) => return Err(stopped),
        };
        lines.push(text);
        diagnostics.extend(problems.into_iter().map(|problem| FileProblem { file: name.clone(), problem }));
    }
    Ok(Report::new(status, &json!({"diagnostics": diagnostics}), lines.join("\n")))
}
