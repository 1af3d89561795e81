//! The list of commands. Each has a file, with its `Arguments` and their `run`.

mod agree;
mod audit;
mod check;
mod compare;
mod completions;
mod encode;
mod explore;
mod export;
mod failures;
mod figure;
mod law;
mod link;
mod mark;
mod open;
mod run;
mod traces;
mod verify;

use crate::session::{Outcome, Session};

macro_rules! commands {
    ($($name:ident($module:ident),)*) => {
        #[derive(clap::Subcommand)]
        pub enum Command {
            $($name($module::Arguments),)*
        }

        impl Command {
            pub fn run(self, session: &mut Session) -> Outcome {
                match self {
                    $(Command::$name(arguments) => arguments.run(session),)*
                }
            }
        }
    };
}

commands! {
    Check(check),
    Encode(encode),
    Agree(agree),
    Traces(traces),
    Explore(explore),
    Run(run),
    Verify(verify),
    Failures(failures),
    Audit(audit),
    Compare(compare),
    Law(law),
    Figure(figure),
    Export(export),
    Link(link),
    Open(open),
    Mark(mark),
    Completions(completions),
}
