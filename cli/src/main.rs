//! The `amends` command: the core's requests, from a terminal.

mod arguments;
mod beside;
mod commands;
mod folders;
mod input;
mod png;
mod problems;
mod progress;
mod report;
mod session;
mod side_by_side;

use amends_core::api::Rejection;
use arguments::Arguments;
use clap::Parser;
use report::{Report, Status};
use session::Session;
use std::process::ExitCode;

/// Holds the deepest term that is read, in any build, and leaves most of a 1 GiB address space to the search.
const STACK_BYTES: usize = 64 << 20;

fn main() -> ExitCode {
    let status = match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => run(),
    };
    ExitCode::from(status as u8)
}

fn run() -> Status {
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(error) => return usage(error),
    };
    let mut session = Session::new(&arguments.common);
    let report = arguments.command.run(&mut session).unwrap_or_else(|failure| session.explain(failure));
    report.print(arguments.common.json)
}

/// Help, the version, or arguments that make no sense.
fn usage(error: clap::Error) -> Status {
    if !error.use_stderr() || !std::env::args_os().any(|argument| argument == "--json") {
        let _ = error.print();
        return if error.use_stderr() { Status::Unusable } else { Status::Yes };
    }
    let text = error.to_string();
    let first_paragraph = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    let rejection =
        Rejection::because("usage", first_paragraph.split_whitespace().collect::<Vec<_>>().join(" "));
    Report::new(Status::Unusable, &rejection, "").print(true)
}
