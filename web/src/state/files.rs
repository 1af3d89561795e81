//! What becomes of files that are opened or dropped.

use super::document::with_plain_line_ends;
use super::{Notice, Provenance, State};
use amends_core::api::{Attachment, Language, Scene, Tab};
use serde_json::{Map, Value};

/// What a file is for.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Source,
    SavedScene,
    Scenario,
    /// WSDL or a schema.
    Import,
}

fn kind_of(name: &str, text: &str) -> Kind {
    let extension = name.rsplit_once('.').map(|(_, extension)| extension.to_lowercase());
    match extension.as_deref() {
        Some("wsdl" | "xsd") => Kind::Import,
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
        for import in imports {
            let attachments = &mut self.scene().attachments;
            attachments.retain(|other| other.name != import.name);
            attachments.push(import);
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
