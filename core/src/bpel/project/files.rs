//! What each file of a project is, and which files a process needs. Paths are only ever compared.

use crate::bpel::concrete::wsdl_imports;

/// The most files that one process is given.
const MAX_AT_HAND: usize = 100;

#[derive(Clone, Copy)]
pub struct File<'a> {
    pub path: &'a str,
    pub text: &'a str,
}

/// What a file is to a project.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Process,
    Subprocess,
    Wsdl,
    /// Oracle's `composite.xml`, or Apache ODE's `deploy.xml`.
    Descriptor,
}

impl Role {
    /// By the file's name. None for a file that a project has no use for.
    pub fn of(path: &str) -> Option<Role> {
        let name = name(path).to_lowercase();
        match name.rsplit_once('.')? {
            // macOS puts such a file beside each file in an archive.
            _ if name.starts_with("._") => None,
            (_, "bpel" | "bpel2" | "bpel4ws") => Some(Role::Process),
            (_, "sbpel") => Some(Role::Subprocess),
            (_, "wsdl") => Some(Role::Wsdl),
            ("composite" | "deploy", "xml") => Some(Role::Descriptor),
            _ => None,
        }
    }
}

fn steps(path: &str) -> impl DoubleEndedIterator<Item = &str> {
    path.split(['/', '\\']).filter(|step| !step.is_empty() && *step != ".")
}

/// The last step of a path or an address.
pub fn name(path: &str) -> &str {
    steps(path).next_back().unwrap_or_default()
}

/// The path that a location in a file stands for.
fn resolved<'a>(file: &'a str, location: &'a str) -> Vec<&'a str> {
    let mut path: Vec<&str> = steps(file).collect();
    path.pop();
    for step in steps(location) {
        match path.last() {
            Some(&last) if step == ".." && last != ".." => _ = path.pop(),
            _ => path.push(step),
        }
    }
    path
}

/// How many folders two paths have in common.
pub fn nearness(one: &str, other: &str) -> usize {
    let (one, other) = (resolved(one, ""), resolved(other, ""));
    one.iter().zip(&other).take_while(|(one, other)| one == other).count()
}

/// The position of the path that a file means by a location: where that says, or else the nearest of its name.
pub fn find<'a>(paths: impl Iterator<Item = &'a str>, from: &str, location: &str) -> Option<usize> {
    let location = location.replace("%20", " ");
    let exact = resolved(from, &location);
    let namesakes = paths.enumerate().filter(|(_, path)| name(path).eq_ignore_ascii_case(name(&location)));
    namesakes
        .max_by_key(|(_, path)| (resolved("", path) == exact, nearness(from, path)))
        .map(|(index, _)| index)
}

/// The positions of the WSDL files and subprocesses of a process. Where two define a name, the later counts.
pub fn at_hand(files: &[File], process: File) -> Vec<usize> {
    let mut wanted = imported(files, process);
    // BPEL 1.1 has no imports, so it is given the files in its own folder and below.
    if wanted.is_empty() {
        let depth = nearness(process.path, process.path);
        let is_near = |file: &File| {
            Role::of(file.path) == Some(Role::Wsdl) && nearness(process.path, file.path) == depth
        };
        wanted.extend((0..files.len()).filter(|&index| is_near(&files[index])).take(MAX_AT_HAND));
    }
    let mut subprocesses: Vec<usize> =
        (0..files.len()).filter(|&index| Role::of(files[index].path) == Some(Role::Subprocess)).collect();
    subprocesses.sort_by_key(|&index| usize::MAX - nearness(process.path, files[index].path));
    subprocesses.truncate(if process.text.contains("call") { MAX_AT_HAND } else { 0 });
    wanted.reverse();
    wanted.extend(subprocesses);
    wanted
}

fn imported(files: &[File], process: File) -> Vec<usize> {
    let (mut found, mut pending) = (Vec::new(), vec![process]);
    while let Some(file) = pending.pop().filter(|_| found.len() < MAX_AT_HAND) {
        for location in wsdl_imports(file.text) {
            let index = find(files.iter().map(|file| file.path), file.path, &location);
            if let Some(index) = index.filter(|index| !found.contains(index)) {
                found.push(index);
                pending.push(files[index]);
            }
        }
    }
    found
}
