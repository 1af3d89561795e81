//! Runs the built command, and finds the project's files.

use serde_json::Value;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const AMENDS: &str = env!("CARGO_BIN_EXE_amends");

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// A file of the project, by its path from the root.
pub fn read(path: impl AsRef<Path>) -> String {
    let path = root().join(path);
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// All the files under a folder of the project, sorted, by their paths from the root.
pub fn files(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(root().join(&folder)).unwrap();
    let paths = entries.map(|entry| folder.as_ref().join(entry.unwrap().file_name()));
    let mut found: Vec<_> =
        paths.flat_map(|path| if root().join(&path).is_dir() { files(path) } else { vec![path] }).collect();
    found.sort();
    found
}

/// The entries of a list under `tests/cases`.
pub fn cases(name: &str) -> Vec<Value> {
    serde_json::from_str(&read(format!("tests/cases/{name}"))).unwrap()
}

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// Runs `amends` in the project's root, with this on its standard input.
pub fn amends(arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
    run(Command::new(AMENDS).args(arguments).current_dir(root()), input.as_ref())
}

/// Runs a line of shell in which `amends` is the built command.
pub fn shell(line: &str, folder: &Path) -> Ran {
    let path =
        format!("{}:{}", Path::new(AMENDS).parent().unwrap().display(), std::env::var("PATH").unwrap());
    run(Command::new("bash").args(["-o", "pipefail", "-c", line]).env("PATH", path).current_dir(folder), &[])
}

fn run(command: &mut Command, input: &[u8]) -> Ran {
    let command = command.env_remove("CLICOLOR_FORCE").stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    // A command that refuses its arguments does not read its input.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let status = output.status.code().unwrap_or_else(|| panic!("{command:?} ended by {}", output.status));
    Ran { status, stdout: text(output.stdout), stderr: text(output.stderr) }
}

/// A trace in JSON as its events and its ending, with spaces between them.
pub fn trace_line(trace: &Value) -> String {
    let words = trace["events"].as_array().unwrap().iter().chain([&trace["end"]]);
    words.filter_map(Value::as_str).collect::<Vec<_>>().join(" ")
}
