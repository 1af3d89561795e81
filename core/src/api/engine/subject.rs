//! What a request is about.

use super::observer::Observer;
use crate::api::{Attachment, Language, Options};
use serde::{Deserialize, Serialize};

/// A source text and the way to run it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Subject {
    /// The text as the user wrote it.
    pub text: String,
    /// The language of the text.
    pub language: Language,
    /// The settings that change its meaning, or how far it is searched.
    #[serde(default)]
    pub options: Options,
    /// Run the text's encoding in this language, in place of the text itself.
    #[serde(default)]
    pub encoding: Option<Language>,
    /// Use the labelled semantics of open terms, in a language that has one.
    #[serde(default)]
    pub labelled: bool,
    /// The definition that runs. `None` is the text's bare term, or else its last definition.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub process: Option<String>,
    /// The other files at hand. A WSDL file says which operations of a process need a reply.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub attachments: Vec<Attachment>,
    /// What is seen of it while it is compared.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Observer::is_plain")]
    pub observer: Observer,
}

impl Subject {
    /// The text itself, with the default options.
    pub fn new(text: impl Into<String>, language: Language) -> Subject {
        let text = text.into();
        Subject {
            language: language.with_time_of(&text),
            text,
            options: Options::default(),
            encoding: None,
            labelled: false,
            observer: Observer::default(),
            process: None,
            attachments: Vec::new(),
        }
    }

    /// The same subject with other options.
    pub fn with_options(self, options: Options) -> Subject {
        Subject { options, ..self }
    }

    /// The same text, with this definition as what runs.
    pub fn running(self, process: Option<String>) -> Subject {
        Subject { process, ..self }
    }

    /// The subject's encoding in another language. `None`, or its own language, is the text itself.
    pub fn encoded_as(self, target: impl Into<Option<Language>>) -> Subject {
        let target = match (self.language, target.into()) {
            (Language::TimedPi, Some(Language::Webpi)) => Some(Language::TimedWebpi),
            (_, target) => target,
        };
        Subject { encoding: target.filter(|&target| target != self.language), ..self }
    }

    /// The same subject in the control model, by which encodings are judged.
    pub(crate) fn by_control_flow(self) -> Subject {
        Subject { options: Options { precise: false, ..self.options }, ..self }
    }

    /// The language whose rules it runs by.
    pub fn runs_in(&self) -> Language {
        self.encoding.unwrap_or(self.language)
    }
}
