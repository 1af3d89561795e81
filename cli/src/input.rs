//! Files and standard input.

use amends_core::api::{Rejection, decode};
use std::io::Read;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

/// No more is read, so an endless input is refused at once.
const MAX_BYTES: u64 = 16 << 20;

static STDIN_IS_READ: AtomicBool = AtomicBool::new(false);

/// A text, with the name that messages give it.
#[derive(Clone)]
pub struct Text {
    pub name: String,
    pub text: String,
}

fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() }
}

/// Reads a file, or standard input for `-`.
pub fn read(path: &Path) -> Result<Text, Rejection> {
    Ok(Text { name: name_of(path), text: decode(&read_bytes(path)?) })
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Rejection> {
    let name = name_of(path);
    if path.is_dir() {
        return Err(Rejection::because(
            "file",
            format!("{name} is a folder; `amends audit` checks the files in one"),
        ));
    }
    if path == Path::new("-") && STDIN_IS_READ.swap(true, Ordering::Relaxed) {
        return Err(Rejection::because(
            "file",
            "standard input can be read only once, so only one file may be `-`",
        ));
    }
    let mut bytes = Vec::new();
    let mut fill = |source: &mut dyn Read| source.take(MAX_BYTES + 1).read_to_end(&mut bytes);
    let read = match path == Path::new("-") {
        true => fill(&mut std::io::stdin()),
        false => std::fs::File::open(path).and_then(|mut file| fill(&mut file)),
    };
    match read {
        Err(error) => Err(Rejection::because("file", format!("cannot read {name}: {error}"))),
        Ok(length) if length as u64 > MAX_BYTES => Err(Rejection::because(
            "limit",
            format!("{name} is larger than the limit of {} MiB", MAX_BYTES >> 20),
        )),
        Ok(_) => Ok(bytes),
    }
}
