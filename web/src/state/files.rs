//! What becomes of files that are opened or dropped.

use super::document::with_plain_line_ends;
use super::{Notice, Provenance, State};
use amends_core::api::{Attachment, Language, Scene, Tab};
use amends_core::unstable::FileRole;
use serde_json::{Map, Value};

/// What a file is for.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Source,
    SavedScene,
    Scenario,
    /// WSDL, a schema, a subprocess or a descriptor.
    Import,
}

fn kind_of(name: &str, text: &str) -> Kind {
    let extension = name.rsplit_once('.').map(|(_, extension)| extension.to_lowercase());
    match extension.as_deref() {
        _ if FileRole::of(name).is_some_and(|role| role != FileRole::Process) => Kind::Import,
        Some("xsd") => Kind::Import,
        Some("json" | "jsonc" | "json5") if is_scenario(text) => Kind::Scenario,
        Some("json") => Kind::SavedScene,
        _ => Kind::Source,
    }
}

/// A scenario may have comments or a slip, so a file that is not plain JSON is told by its words.
fn is_scenario(text: &str) -> bool {
    let fields = serde_json::from_str::<Map<String, Value>>(text);
    let has = |name: &str| match &fields {
        Ok(fields) => fields.contains_key(name),
        Err(_) => text.contains(&format!("\"{name}\"")),
    };
    !has("amends") && (has("steps") || has("partners"))
}

/// A scene names a file's language only where detection would go wrong.
fn language_of(name: &str, text: &str) -> Option<Language> {
    Language::of_file(name).filter(|&named| named != Language::detect(text))
}

impl State {
    pub(super) fn open_files(&mut self, files: Vec<(String, String)>) {
        let files = self.take_for_teaching(files);
        let (mut documents, mut scenarios, mut imports) = (Vec::new(), Vec::new(), Vec::new());
        for (name, text) in files {
            match kind_of(&name, &text) {
                kind @ (Kind::Source | Kind::SavedScene) => documents.push((kind, name, text)),
                Kind::Scenario => scenarios.push((name, text)),
                Kind::Import => imports.push(Attachment { name, text }),
            }
        }
        let is_process =
            |(_, name, _): &mut (Kind, String, String)| FileRole::of(name) == Some(FileRole::Process);
        if documents.iter_mut().map(is_process).filter(|&is| is).count() > 1 {
            let processes =
                documents.extract_if(.., is_process).map(|(_, name, text)| Attachment { name, text });
            self.open_project(processes.chain(imports).collect());
            let mut left_out =
                documents.iter().map(|other| &other.1).chain(scenarios.iter().map(|other| &other.0));
            return left_out.next().into_iter().for_each(|name| {
                self.notify(Notice::warning(format!("A project holds only BPEL, so {name} was left out.")));
            });
        }
        let (mut documents, mut scenarios) = (documents.into_iter(), scenarios.into_iter());
        match documents.next() {
            Some((Kind::SavedScene, _, text)) => {
                self.restore(Scene::from_file(&text), |state, scene| state.open(scene, Provenance::Own));
            }
            Some((_, name, text)) => self.open_source(&name, text),
            None if scenarios.len() == 0 => {
                imports.iter().for_each(|import| self.explain_import(&import.name))
            }
            None => {}
        }
        if let Some((_, text)) = scenarios.next() {
            self.scene().scenario = with_plain_line_ends(&text);
            self.scene().tab = Tab::Data;
        }
        if !imports.is_empty() {
            self.scene().add_files(imports);
        }
        if let Some((_, name, _)) = documents.next() {
            self.notify(Notice::warning(format!("One source is open at a time, so {name} was left out.")));
        }
        if let Some((name, _)) = scenarios.next() {
            self.notify(Notice::warning(format!("One scenario is open at a time, so {name} was left out.")));
        }
    }

    fn open_source(&mut self, name: &str, text: String) {
        let mut scene = Scene::fresh();
        scene.language = language_of(name, &text);
        scene.source = text;
        scene.tab = self.scene.tab;
        scene.notation = self.scene.notation;
        self.open(scene, Provenance::Own);
    }

    fn explain_import(&mut self, name: &str) {
        if matches!(FileRole::of(name), Some(FileRole::Subprocess | FileRole::Descriptor)) {
            return self.notify(Notice::done(format!("{name} is kept beside the source.")));
        }
        self.notify(Notice::warning(format!(
            "{name} is a WSDL or schema file: it describes services, and is no process. \
             It is kept beside the source, for runs with data."
        )));
    }

    pub(super) fn open_second(&mut self, name: &str, text: String) {
        if kind_of(name, &text) != Kind::Source {
            return self.open_files(vec![(name.into(), text)]);
        }
        let scene = self.new_game();
        scene.second_language = language_of(name, &text);
        scene.second = with_plain_line_ends(&text);
    }
}
