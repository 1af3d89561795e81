//! The stored form of a scene: named fields of JSON, which links, files and drafts share.
//!
//! The names here are a promise to every stored scene. [`Scene`] may change as long as this file makes up for it.

use super::format_one::detected_then;
use super::trail::{Deed, Track, Trail};
use crate::api::{Ending, Language, Options, Rejection, Scene, Style};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

/// The format that is written. Every earlier one is still read.
const FORMAT: u32 = 2;

/// What a field is to the user.
#[derive(PartialEq)]
enum Part {
    /// They wrote it. To change it makes an example or a link their own, and a draft keeps it safe.
    Written,
    /// It only says how that is shown or run.
    Shown,
}

macro_rules! plain_fields {
    ($($name:literal => $field:ident: $part:ident,)*) => {
        const PLAIN_FIELDS: &[&str] = &[$($name),*];

        /// A field that has its default value is left out.
        fn write_plain(scene: &Scene, fields: &mut Map<String, Value>) {
            // A field of the scene that the list below lacks fails to compile here.
            let Scene { $($field,)* language: _, second_language: _, options: _, trails: _ } = scene;
            let default = Scene::default();
            $(if *$field != default.$field {
                put(fields, $name, $field);
            })*
        }

        fn read_plain(reader: &mut Reader, scene: &mut Scene) {
            $(if let Some(value) = reader.take($name) {
                scene.$field = value;
            })*
        }

        impl Scene {
            /// Whether the two differ at most in how they are shown or run.
            #[doc(hidden)]
            pub fn has_writing_of(&self, other: &Scene) -> bool {
                $((Part::$part == Part::Shown || self.$field == other.$field))&&*
            }
        }
    };
}

plain_fields! {
    "source" => source: Written,
    "process" => process: Shown,
    "second_process" => second_process: Shown,
    "tab" => tab: Shown,
    "toggled" => toggled: Shown,
    "encoding" => encoding: Shown,
    "labelled" => labelled: Shown,
    "steps" => steps: Shown,
    "ahead" => ahead: Shown,
    "lockstep" => lockstep: Shown,
    "lockstep_end" => lockstep_end: Shown,
    "beside_second" => beside_second: Shown,
    "notation" => notation: Shown,
    "graph" => graph: Shown,
    "diagram" => diagram: Shown,
    "formulas" => formulas: Written,
    "second" => second: Written,
    "second_encoding" => second_encoding: Shown,
    "role" => role: Shown,
    "moves" => moves: Shown,
    "relation" => relation: Shown,
    "by_control_flow" => by_control_flow: Shown,
    "event_map" => event_map: Written,
    "law" => law: Written,
    "formula_game" => formula_game: Shown,
    "scenario" => scenario: Written,
    "attachments" => attachments: Written,
    "project" => project: Written,
    "file" => file: Shown,
    "together" => together: Shown,
    "second_failure" => second_failure: Shown,
    "exercise" => exercise: Shown,
    "lesson" => lesson: Shown,
    "sheet" => sheet: Shown,
}

/// A scene from a link or a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Opened {
    /// As much as could be restored.
    pub scene: Scene,
    /// What was lost, if anything.
    pub warning: Option<String>,
}

/// A scene as it is stored. As JSON, this is a saved file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stored {
    #[serde(rename = "amends")]
    pub format: u32,
    #[serde(rename = "scene")]
    pub fields: Map<String, Value>,
}

/// What the steps of a track were. Their positions are in a field of their own.
#[derive(Serialize, Deserialize)]
struct Account {
    each: Vec<Deed>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    end: Option<Ending>,
}

pub(super) fn account_name(track: Track) -> &'static str {
    match track {
        Track::Run => "steps_were",
        Track::Game => "moves_were",
        Track::Goal => "goal_was",
        Track::Dispute => "formula_game_was",
    }
}

impl Stored {
    pub fn of(scene: &Scene) -> Stored {
        let mut fields = Map::new();
        write_plain(scene, &mut fields);

        let language = scene.language.unwrap_or_else(|| Language::detect(&scene.source));
        write_language(&mut fields, "language", language, scene.language);
        if scene.second_language.is_some() || !scene.second.trim().is_empty() {
            let language = scene.second_language.unwrap_or_else(|| scene.detect_second());
            write_language(&mut fields, "second_language", language, scene.second_language);
        }

        put(&mut fields, "style", &scene.options.style());
        put(&mut fields, "options", &scene.options.with_style(Style::Full));
        if let Some(Value::Object(options)) = fields.get_mut("options") {
            let default = serde_json::to_value(Options::default()).unwrap_or_default();
            options.retain(|name, value| name == "bound" || default.get(name) != Some(value));
        }

        for track in Track::ALL {
            let Trail { deeds, end, .. } = scene.trail(track);
            if !deeds.is_empty() {
                put(&mut fields, account_name(track), &Account { each: deeds, end });
            }
        }
        Stored { format: FORMAT, fields }
    }

    /// Whether a lesson may set a field of this name.
    pub(crate) fn knows(name: &str) -> bool {
        let is_account = Track::ALL.into_iter().any(|track| account_name(track) == name);
        is_account
            || PLAIN_FIELDS.contains(&name)
            || ["language", "second_language", "options", "style"].contains(&name)
    }

    pub(super) fn check_format(format: u32) -> Result<(), Rejection> {
        if (1..=FORMAT).contains(&format) {
            return Ok(());
        }
        let message = format!(
            "This scene has format {format}, and this release of Amends reads formats 1 to {FORMAT}."
        );
        Err(Rejection::because("link", message))
    }

    /// A field that cannot be read keeps its default, and does not spoil the others.
    pub fn open(self) -> Result<Opened, Rejection> {
        Stored::check_format(self.format)?;
        let mut reader = Reader { fields: self.fields, lost: Vec::new() };
        let mut scene = reader.scene();
        if self.format == 1 {
            scene.options.simple = false;
            let second = Some(&scene.second).filter(|second| !second.trim().is_empty());
            let second_language = second.map(|second| detected_then(second));
            let language = detected_then(&scene.source);
            keep_detected(&mut scene, Some(language), second_language);
            scene.by_control_flow =
                !scene.second.trim().is_empty() && scene.comparison().left.options.precise;
        } else {
            let language = scene.language.take_if(|_| !reader.flag("language_chosen"));
            let second_language = scene.second_language.take_if(|_| !reader.flag("second_language_chosen"));
            keep_detected(&mut scene, language, second_language);
        }
        Ok(reader.finish(scene))
    }
}

fn write_language(fields: &mut Map<String, Value>, name: &str, language: Language, chosen: Option<Language>) {
    put(fields, name, &language);
    if chosen.is_some() {
        put(fields, &format!("{name}_chosen"), &true);
    }
}

/// Names the languages that were detected when the scene was stored, if others would be detected today.
fn keep_detected(scene: &mut Scene, language: Option<Language>, second_language: Option<Language>) {
    scene.language =
        scene.language.or_else(|| language.filter(|&then| then != Language::detect(&scene.source)));
    scene.second_language =
        scene.second_language.or_else(|| second_language.filter(|&then| then != scene.detect_second()));
}

impl Scene {
    /// The scene of a lesson or a sheet, whose fields a person wrote.
    pub(crate) fn from_fields(fields: Map<String, Value>) -> Opened {
        let names_style = fields.contains_key("style");
        let mut reader = Reader { fields, lost: Vec::new() };
        let mut scene = reader.scene();
        if !names_style {
            scene.take_usual_style();
        }
        reader.finish(scene)
    }
}

struct Reader {
    fields: Map<String, Value>,
    /// The names of the fields that could not be read.
    lost: Vec<&'static str>,
}

impl Reader {
    fn scene(&mut self) -> Scene {
        let mut scene = Scene::default();
        read_plain(self, &mut scene);
        scene.language = self.take("language").flatten();
        scene.second_language = self.take("second_language").flatten();
        scene.options = self.take("options").unwrap_or_default();
        if let Some(style) = self.take("style") {
            scene.options = scene.options.with_style(style);
        }
        for track in Track::ALL {
            if let Some(Account { each, end }) = self.take(account_name(track)) {
                scene.describe(track, &Trail { deeds: each, end, ..scene.trail(track) });
            }
        }
        scene
    }

    fn take<T: DeserializeOwned>(&mut self, name: &'static str) -> Option<T> {
        // Reading from text reuses the code that reads the worker's answers, which keeps the page small.
        let value = serde_json::from_str(&self.fields.remove(name)?.to_string());
        value.inspect_err(|_| self.lost.push(name)).ok()
    }

    fn flag(&mut self, name: &'static str) -> bool {
        self.take(name).unwrap_or(false)
    }

    fn finish(self, scene: Scene) -> Opened {
        let warning = format!("Part of the scene could not be read: {}.", self.lost.join(", "));
        Opened { scene, warning: (!self.lost.is_empty()).then_some(warning) }
    }
}

fn put(fields: &mut Map<String, Value>, name: &str, value: &impl Serialize) {
    fields.extend(serde_json::to_value(value).map(|value| (name.to_owned(), value)));
}
