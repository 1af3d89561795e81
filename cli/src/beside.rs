//! The WSDL files that belong to a process on disk.

use crate::folders;
use crate::input;
use crate::session::Failure;
use amends_core::api::{Attachment, wsdl_imports};
use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

const MAX_FILES: usize = 100;

/// The files that were named, those that the process imports, and those that they import.
/// One that was not named is left out if it cannot be read.
pub fn attachments(file: &Path, source: &str, named: &[PathBuf]) -> Result<Vec<Attachment>, Failure> {
    let mut wanted: VecDeque<PathBuf> = named.iter().cloned().chain(imported(file, source)).collect();
    // BPEL 1.1 has no imports; its tools name the WSDL file after the process.
    let namesake = file.with_extension("wsdl");
    wanted.extend((wanted.is_empty() && namesake.is_file()).then_some(namesake));
    wanted.extend(if source.contains(":call") { folders::subprocesses(file) } else { Vec::new() });
    let mut seen = BTreeSet::new();
    let mut attachments = Vec::new();
    while let Some(path) = wanted.pop_front().filter(|_| attachments.len() < MAX_FILES) {
        if !seen.insert(path.canonicalize().unwrap_or(path.clone())) {
            continue;
        }
        match input::read(&path) {
            Ok(input::Text { name, text }) => {
                wanted.extend(imported(&path, &text));
                attachments.push(Attachment { name, text });
            }
            Err(why) if named.contains(&path) => return Err(why.into()),
            Err(_) => {}
        }
    }
    Ok(attachments)
}

/// The files that a text imports, where they say they are or else beside it. An address is never fetched.
pub fn imported(file: &Path, text: &str) -> Vec<PathBuf> {
    let folder = file.parent().unwrap_or(Path::new(""));
    let find = |location: String| {
        let location = location.replace('\\', "/").replace("%20", " ");
        let relative =
            (!location.contains(':') && !location.starts_with('/')).then(|| folder.join(&location));
        relative
            .into_iter()
            .chain(location.rsplit('/').next().map(|name| folder.join(name)))
            .find(|path| path.is_file())
    };
    wsdl_imports(text).into_iter().filter_map(find).collect()
}
