//! Files and standard input.

use amends_core::api::{Rejection, decode};
use std::io::Read;
use std::path::Path;

/// No more is read, so an endless input is refused at once.
const MAX_BYTES: u64 = 16 << 20;

/// A text, with the name that messages give it.
#[derive(Clone)]
pub struct Text {
    pub name: String,
    pub text: String,
}

/// Reads a file, or standard input for `-`.
pub fn read(path: &Path) -> Result<Text, Rejection> {
    let from_stdin = path == Path::new("-");
    let name = if from_stdin { "<stdin>".into() } else { path.display().to_string() };
    let mut bytes = Vec::new();
    let mut fill = |source: &mut dyn Read| source.take(MAX_BYTES + 1).read_to_end(&mut bytes);
    let read = match from_stdin {
        true => fill(&mut std::io::stdin()),
        false => std::fs::File::open(path).and_then(|mut file| fill(&mut file)),
    };
    match read {
        Err(error) => Err(Rejection::because("file", format!("cannot read {name}: {error}"))),
        Ok(length) if length as u64 > MAX_BYTES => Err(Rejection::because(
            "limit",
            format!("{name} is larger than the limit of {} MiB", MAX_BYTES >> 20),
        )),
        Ok(_) => Ok(Text { name, text: decode(&bytes) }),
    }
}
