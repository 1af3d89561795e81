use crate::report::{Report, Status};
use crate::session::{Outcome, Session};
use clap::CommandFactory;
use serde_json::json;

/// Print a script that completes this command in a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  amends completions bash > ~/.local/share/bash-completion/completions/amends
  amends completions fish > ~/.config/fish/completions/amends.fish")]
pub struct Arguments {
    /// The shell
    shell: clap_complete::Shell,
}

impl Arguments {
    pub fn run(self, _: &mut Session) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Arguments::command(), "amends", &mut script);
        let script = String::from_utf8_lossy(&script);
        Ok(Report::new(Status::Yes, &json!({"text": script}), script))
    }
}
