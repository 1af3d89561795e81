//! The files of a class that are being marked. They are the teacher's own files, so the page does not store them.

use super::Binder;
use crate::state::{Dialog, State};
use amends_core::unstable::{HandIn, MarkSheet, Marks, Submitted};
use std::rc::Rc;

#[derive(Clone, Default, PartialEq)]
pub struct Class {
    pub files: Rc<Vec<Submitted>>,
    /// The last marks, with what they were asked of. They outlast a look at an answer.
    pub marked: Option<(Rc<MarkSheet>, Rc<Marks>)>,
    /// Whose answer was opened, and which of the scenes opened so far it became.
    pub(super) inspected: Option<(String, u32)>,
}

impl Class {
    /// The student whose answer the scene on screen is, if it is one.
    pub fn author_of(&self, opened: u32) -> Option<&str> {
        self.inspected.as_ref().filter(|(_, then)| *then == opened).map(|(name, _)| name.as_str())
    }
}

fn is_sheet(path: &str) -> bool {
    [".md", ".markdown"].iter().any(|extension| path.to_lowercase().ends_with(extension))
}

impl State {
    /// Takes the files if they are a sheet or answers to one, and otherwise gives them back.
    pub(in crate::state) fn take_for_teaching(
        &mut self,
        files: Vec<(String, String)>,
    ) -> Vec<(String, String)> {
        let has_answers = files.iter().any(|(_, text)| HandIn::is_meant_by(text));
        if has_answers {
            self.collect(
                files.into_iter().map(|(path, text)| Submitted { path, content: Ok(text) }).collect(),
            );
        } else if !files.is_empty() && files.iter().all(|(name, _)| is_sheet(name)) {
            files.into_iter().for_each(|(_, text)| self.teach(super::Teach::Write(text)));
        } else {
            return files;
        }
        Vec::new()
    }

    pub(super) fn collect(&mut self, mut files: Vec<Submitted>) {
        leave_outer_folder(&mut files);
        for file in files {
            match file.content {
                Ok(text) if is_sheet(&file.path) && !file.path.contains('/') => {
                    self.memory.set_note(Binder::KEY, Binder::of(&self.memory).with(text).to_note());
                }
                _ => {
                    let known = Rc::make_mut(&mut self.teaching.class.files);
                    known.retain(|other| other.path != file.path);
                    known.push(file);
                }
            }
        }
        self.dialog = Some(Dialog::Mark);
    }
}

/// The teacher may drop the folder of the whole class, or the students' own folders.
fn leave_outer_folder(files: &mut Vec<Submitted>) {
    let Some(outer) = files.iter().find_map(|file| Some(format!("{}/", file.path.split_once('/')?.0))) else {
        return;
    };
    let is_the_only_folder =
        files.iter().all(|file| file.path.starts_with(&outer) || !file.path.contains('/'));
    let holds_students = files
        .iter()
        .filter_map(|file| Some((file, file.path.strip_prefix(&outer)?)))
        .any(|(file, inner)| inner.contains('/') || file.content.as_deref().is_ok_and(HandIn::is_meant_by));
    if is_the_only_folder && holds_students {
        for file in files.iter_mut() {
            file.path = file.path.strip_prefix(&outer).unwrap_or(&file.path).to_owned();
        }
        files.retain(|file| !file.path.is_empty());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_folder_of_a_class_is_left_and_that_of_a_student_is_not() {
        for (dropped, expected) in [
            (
                &["week/ada/1.ccsp", "week/bo/1.ccsp", "sheet.md"][..],
                &["ada/1.ccsp", "bo/1.ccsp", "sheet.md"][..],
            ),
            (&["ada/1.ccsp", "ada/2.webpi"], &["ada/1.ccsp", "ada/2.webpi"]),
            (&["ada/x/1.ccsp", "bo/1.ccsp"], &["ada/x/1.ccsp", "bo/1.ccsp"]),
        ] {
            let file = |path: &&str| Submitted { path: path.to_string(), content: Ok("a".into()) };
            let mut files: Vec<Submitted> = dropped.iter().map(file).collect();
            leave_outer_folder(&mut files);
            assert_eq!(files, expected.iter().map(file).collect::<Vec<_>>());
        }
    }
}
