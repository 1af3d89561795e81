//! The index of a folder of examples.

use crate::api::{Attachment, Language, Scene, Style};
use serde::{Deserialize, Serialize};

/// The `index.json` of one folder of examples.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ExampleGroup {
    /// Its heading in the menu.
    pub title: String,
    /// In the order of the menu.
    pub examples: Vec<Example>,
}

/// A scene whose texts are in files beside the index.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Example {
    /// Its name in the menu.
    pub title: String,
    /// What it shows, in one sentence.
    pub about: String,
    /// The file with the source.
    pub file: String,
    /// The file with the second term of a comparison.
    pub second: Option<String>,
    /// The file with a scenario.
    pub scenario: Option<String>,
    /// WSDL files.
    pub attachments: Vec<String>,
    /// The style of the webπ∞ encoding, if it is not the simple one.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub style: Option<Style>,
    /// Everything else about the scene.
    pub scene: Scene,
}

impl Example {
    /// The whole scene, given the text of each file.
    pub fn open(&self, text_of: impl Fn(&str) -> String) -> Scene {
        let mut scene = self.scene.clone();
        match self.style {
            Some(style) => scene.options = scene.options.with_style(style),
            None => scene.take_usual_style(),
        }
        scene.source = text_of(&self.file);
        scene.language = scene.language.or(Language::unless_detected(&self.file, &scene.source));
        if let Some(file) = &self.second {
            scene.second = text_of(file);
            scene.second_language = scene.second_language.or(Language::unless_detected(file, &scene.second));
        }
        if let Some(file) = &self.scenario {
            scene.scenario = text_of(file);
        }
        let attach = |name: &String| Attachment { name: name.clone(), text: text_of(name) };
        scene.attachments.extend(self.attachments.iter().map(attach));
        scene
    }
}

impl Language {
    /// A scene that names no language follows whatever is pasted over its source, so name one only if need be.
    fn unless_detected(file: &str, text: &str) -> Option<Language> {
        Language::of_file(file).filter(|&language| language != Language::detect(text))
    }
}
