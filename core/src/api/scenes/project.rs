//! A scene with several processes. One of them is the source, and the others wait in `project`.

use super::scene::{Attachment, Scene};
use super::trail::{Track, Trail};
use crate::bpel::project::files::Role;
use crate::model::Arrange;

impl Scene {
    /// A fresh scene of these files, with the longest process as its source. None if there is no process.
    #[doc(hidden)]
    pub fn of_project(files: Vec<Attachment>) -> Option<Scene> {
        let mut scene = Scene::fresh();
        scene.add_files(files);
        let processes = scene.project.iter().enumerate().filter(|(_, file)| is_process(file));
        let (longest, _) = processes.rev().max_by_key(|(_, file)| file.text.len())?;
        let Attachment { name, text } = scene.project.remove(longest);
        scene.file = Some(name);
        scene.source = text;
        Some(scene)
    }

    /// Each takes the place of a file of the same name.
    #[doc(hidden)]
    pub fn add_files(&mut self, files: Vec<Attachment>) {
        for file in files {
            let is_own = is_process(&file) || Role::of(&file.name) == Some(Role::Descriptor);
            let list = if is_own { &mut self.project } else { &mut self.attachments };
            list.retain(|other| other.name != file.name);
            list.push(file);
        }
    }

    /// The name of the source's file.
    #[doc(hidden)]
    pub fn file_name(&self) -> &str {
        self.file.as_deref().unwrap_or("source.bpel")
    }

    /// The source and all the files beside it, in the order of their names.
    #[doc(hidden)]
    pub fn files(&self) -> Vec<Attachment> {
        let source = Attachment { name: self.file_name().into(), text: self.source.clone() };
        let mut files: Vec<Attachment> =
            self.project.iter().chain(&self.attachments).cloned().chain([source]).collect();
        files.arrange_by(|file| file.name.clone());
        files
    }

    /// The names of the processes, in order.
    #[doc(hidden)]
    pub fn process_files(&self) -> Vec<&str> {
        let others = self.project.iter().filter(|file| is_process(file)).map(|file| file.name.as_str());
        crate::model::distinct(others.chain([self.file_name()]))
    }

    /// Makes another process the source. The run of the old one is left behind.
    #[doc(hidden)]
    pub fn switch_to(&mut self, name: &str) {
        let old_name = self.file_name().to_owned();
        let Some(other) = self.project.iter_mut().find(|file| file.name == name) else { return };
        std::mem::swap(&mut other.text, &mut self.source);
        self.file = Some(std::mem::replace(&mut other.name, old_name));
        self.language = None;
        self.lockstep = None;
        self.lockstep_end = None;
        self.set_trail(Track::Run, Trail::default());
        self.set_trail(Track::Game, Trail::default());
    }
}

/// A file whose name does not say what it is was named on purpose, and is taken as a process.
pub(crate) fn is_process(file: &Attachment) -> bool {
    Role::of(&file.name).is_none_or(|role| role == Role::Process)
        && !file.name.to_lowercase().ends_with(".xsd")
}
