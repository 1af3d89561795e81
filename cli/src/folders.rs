//! The files of a project, from files, folders and ZIP archives.

use crate::beside::imported;
use crate::input;
use amends_core::api::{Attachment, Rejection};
use amends_core::unstable::{FileRole, Unpack};
use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

const MAX_FILES: usize = 10_000;

#[derive(Default)]
pub struct Gathered {
    pub files: Vec<Attachment>,
    /// The files that were found and cannot be opened, with no text.
    pub unreadable: Vec<(Attachment, Rejection)>,
    seen: BTreeSet<PathBuf>,
}

/// A path that does not exist is an error. A file that cannot be opened is only noted.
pub fn gather(paths: &[PathBuf]) -> Result<Gathered, Rejection> {
    let mut gathered = Gathered::default();
    for path in paths {
        if path.is_dir() {
            gathered.folder(path)?;
        } else if is_collection(path) {
            let named =
                |file: Attachment| Attachment { name: format!("{}/{}", path.display(), file.name), ..file };
            match Unpack::files(&input::read_bytes(path)?) {
                Ok(inside) => gathered.files.extend(inside.into_iter().map(named)),
                Err(why) if paths.len() == 1 => return Err(why),
                Err(why) => gathered.refuse(path, why),
            }
        } else {
            if path != Path::new("-") && !path.exists() {
                input::read(path)?;
            }
            gathered.file(path);
            let namesake = Some(path.with_extension("wsdl")).filter(|wsdl| wsdl.is_file());
            subprocesses(path).iter().chain(&namesake).for_each(|companion| gathered.file(companion));
        }
    }
    Ok(gathered)
}

/// The files of a folder that a project has a use for, and its folders. Links to folders are not followed.
fn entries(folder: &Path) -> std::io::Result<(Vec<PathBuf>, Vec<PathBuf>)> {
    let listed = std::fs::read_dir(if folder.as_os_str().is_empty() { Path::new(".") } else { folder })?;
    let (mut files, mut folders) = (Vec::new(), Vec::new());
    for entry in listed.flatten() {
        let (name, path) = (entry.file_name().to_string_lossy().into_owned(), folder.join(entry.file_name()));
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            folders.extend((!name.starts_with('.') && name != "node_modules").then_some(path));
        } else if FileRole::of(&name).is_some() && path.is_file() {
            files.push(path);
        }
    }
    files.sort();
    folders.sort();
    Ok((files, folders))
}

/// The subprocess files beside a process.
pub fn subprocesses(process: &Path) -> Vec<PathBuf> {
    let (mut beside, _) = entries(process.parent().unwrap_or(Path::new(""))).unwrap_or_default();
    beside.retain(|path| FileRole::of(&path.to_string_lossy()) == Some(FileRole::Subprocess));
    beside
}

/// Whether the path stands for several files.
pub fn is_collection(path: &Path) -> bool {
    let has_extension = |wanted| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(wanted));
    path.is_dir() || ["zip", "jar"].into_iter().any(has_extension)
}

impl Gathered {
    fn folder(&mut self, top: &Path) -> Result<(), Rejection> {
        let mut pending = vec![top.to_owned()];
        while let Some(folder) = pending.pop() {
            match entries(&folder) {
                Ok((files, folders)) => {
                    files.iter().for_each(|file| self.file(file));
                    pending.extend(folders.into_iter().rev());
                }
                Err(error) => self
                    .refuse(&folder, Rejection::because("file", format!("cannot read the folder: {error}"))),
            }
            if self.seen.len() > MAX_FILES {
                let message = format!("{} has more than the limit of {MAX_FILES} files", top.display());
                return Err(Rejection::because("limit", message));
            }
        }
        Ok(())
    }

    /// Adds a file, and the WSDL files that it imports from wherever they are.
    fn file(&mut self, path: &Path) {
        let mut pending = VecDeque::from([path.to_owned()]);
        while let Some(path) = pending.pop_front() {
            if !self.seen.insert(path.canonicalize().unwrap_or(path.clone())) {
                continue;
            }
            match input::read(&path) {
                Ok(input::Text { name, text }) => {
                    let is_wsdl = |it: &PathBuf| FileRole::of(&it.to_string_lossy()) == Some(FileRole::Wsdl);
                    pending.extend(imported(&path, &text).into_iter().filter(is_wsdl));
                    self.files.push(Attachment { name, text });
                }
                Err(rejection) => self.refuse(&path, rejection),
            }
        }
    }

    fn refuse(&mut self, path: &Path, why: Rejection) {
        self.unreadable.push((Attachment { name: path.display().to_string(), text: String::new() }, why));
    }
}
