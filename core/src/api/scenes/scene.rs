//! Everything that the page shows, as data. A link holds one, and so does an example or a lesson.
//!
//! A new field also needs its line in `stored.rs`.

use super::comparing::FormulaGame;
use super::trail::Trails;
use crate::api::engine::observer::EventMap;
use crate::api::requests::law::Law;
use crate::api::{Ending, Exercise, Language, Notation, Options, Player, Relation, Style, Subject, View};
use crate::bpel::project::JointMove;
use serde::{Deserialize, Serialize};

/// The state of the page. Every field has a default, so a scene from an older version still opens.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Scene {
    /// The text in the editor.
    pub source: String,
    /// The language that the user chose. `None` leaves it to [`Language::detect`].
    pub language: Option<Language>,
    /// The definition that runs, if the user chose one.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub process: Option<String>,
    /// The source's definition that it is compared with, in place of the second term.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub second_process: Option<String>,
    /// The settings that change a meaning or a search.
    pub options: Options,
    /// The tab in front.
    pub tab: Tab,
    /// The encodings whose columns are hidden if they are usually shown, and shown if they are not.
    pub toggled: Vec<Language>,
    /// The encoding that is stepped, graphed and verified. `None` is the source itself.
    pub encoding: Option<Language>,
    /// Whether that runs by its labelled semantics.
    pub labelled: bool,
    /// The run so far, as positions in the lists of next steps.
    pub steps: Vec<u32>,
    /// The steps that were taken back, or prepared. Forward takes them.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ahead: Vec<u32>,
    /// The events chosen so far, while the process and its encodings are stepped together.
    pub lockstep: Option<Vec<String>>,
    /// The ending that was chosen after them.
    pub lockstep_end: Option<Ending>,
    /// In lockstep, the right side of the comparison stands beside the source, in place of the encodings.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub beside_second: bool,
    /// How terms are written.
    pub notation: Notation,
    /// How the graph is drawn.
    pub graph: GraphSettings,
    /// Whether a BPEL source has its diagram under it.
    pub diagram: bool,
    /// The properties to verify.
    pub formulas: Vec<String>,
    /// The term that the source is compared with.
    pub second: String,
    /// The language that the user chose for it.
    pub second_language: Option<Language>,
    /// The source's encoding that it is compared with, in place of the second term.
    pub second_encoding: Option<Language>,
    /// The user's role in the bisimulation game, while one is played.
    pub role: Option<Player>,
    /// The user's moves in it.
    pub moves: Vec<u32>,
    /// The relation of the comparison, by its name on the command line.
    pub relation: Option<String>,
    /// Two processes are compared by their control flow alone, as the first release compared them.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub by_control_flow: bool,
    /// The events that the comparison renames and hides.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "EventMap::is_empty")]
    pub event_map: EventMap,
    /// Set if the comparison is a law with process variables. The text is its side conditions.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub law: Option<String>,
    /// The game of a formula, while one is played.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formula_game: Option<FormulaGame>,
    /// The messages and partners' answers of a run with data, as JSON.
    pub scenario: String,
    /// The WSDL files at hand.
    pub attachments: Vec<Attachment>,
    /// The other processes of a project, and its descriptors.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub project: Vec<Attachment>,
    /// The name of the source among them.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The run so far, while the project's processes are stepped together.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub together: Option<Vec<JointMove>>,
    /// In the table of failures, an invoke in a handler may fail too.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub second_failure: bool,
    /// The exercise that is set.
    pub exercise: Option<Exercise>,
    /// The lesson that is open, by its file's name without the extension.
    pub lesson: Option<String>,
    /// The teacher's sheet that is open, in Markdown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// What the steps, the moves and the way to an exercise's state were.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Trails::is_empty")]
    pub trails: Trails,
}

/// A view of the subject.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Tab {
    /// The encodings side by side, with their verdicts.
    #[default]
    Encodings,
    /// The stepper.
    Step,
    /// The graph of states.
    Graph,
    /// Properties and findings.
    Verify,
    /// Equivalences with a second term.
    Compare,
    /// A run with concrete data.
    Data,
}

/// How a graph is simplified before it is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct GraphSettings {
    /// What the states and arrows stand for. `None` hides the silent steps where they would fill the picture.
    pub view: Option<View>,
    /// Search the whole graph and, if it has at most 1,000 states, draw it however tangled it is.
    pub whole: bool,
    /// Write each state's term in the picture.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub terms: bool,
}

/// A file that the source refers to.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Attachment {
    /// The file's name.
    pub name: String,
    /// Its content.
    pub text: String,
}

impl Scene {
    /// The source itself, in the language that was chosen or detected.
    pub fn source_subject(&self) -> Subject {
        self.subject_of(&self.source, self.language).running(self.process.clone())
    }

    /// What is stepped and graphed: the source, or the chosen encoding if the source has it.
    pub fn subject(&self) -> Subject {
        let source = self.source_subject();
        let encoding = self.encoding.filter(|target| source.language.encodings().contains(target));
        Subject { labelled: self.labelled, ..source.encoded_as(encoding) }
    }

    /// The right side of the comparison: the chosen encoding if the source has it, or the chosen definition, or
    /// else the second term.
    pub fn second_subject(&self) -> Subject {
        let source = self.source_subject();
        match self.second_encoding.filter(|target| source.language.encodings().contains(target)) {
            Some(target) => source.encoded_as(target),
            None if self.second_process.is_some() => source.running(self.second_process.clone()),
            None => {
                self.subject_of(&self.second, self.second_language.or_else(|| Some(self.detect_second())))
            }
        }
    }

    /// The language that the second term is most likely in. An empty one takes that of the source, as a law's does.
    pub fn detect_second(&self) -> Language {
        if self.second.trim().is_empty() || self.is_law() {
            self.source_subject().language
        } else {
            Language::detect(&self.second)
        }
    }

    /// The relation that the user chose, if this release knows it.
    #[doc(hidden)]
    pub fn chosen_relation(&self) -> Option<Relation> {
        self.relation.as_ref()?.parse().ok()
    }

    #[doc(hidden)]
    pub fn choose_relation(&mut self, relation: Relation) {
        self.relation = Some(relation.to_string());
    }

    /// What a new page holds. It differs from the default in its style.
    #[doc(hidden)]
    pub fn fresh() -> Scene {
        let mut scene = Scene::default();
        scene.take_usual_style();
        scene
    }

    /// For a scene that names no style. Bare positions in a run of an encoding were written for the full one.
    pub(super) fn take_usual_style(&mut self) {
        let has_run_of_encoding = self.encoding.is_some() && !self.steps.is_empty();
        if self.options.style() == Style::Full && !has_run_of_encoding {
            self.options = self.options.with_style(Style::Simple);
        }
    }

    fn subject_of(&self, text: &str, language: Option<Language>) -> Subject {
        let subject = Subject::new(text, language.unwrap_or_else(|| Language::detect(text)));
        let subject = Subject { attachments: self.attachments.clone(), ..subject.with_options(self.options) };
        if self.is_law() { Law::stand_in(subject) } else { subject }
    }
}
