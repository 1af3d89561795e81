//! The fields of a live block: lines of `name: value`, and then texts that each follow `=== name`.

use crate::api::scenes::stored::Stored;
use crate::api::{Language, Scene};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

pub const TEXT_MARK: &str = "=== ";

/// Something that is wrong in a block, by the line, where the one with the opening backticks is line 0.
pub struct Slip {
    pub line: usize,
    pub message: String,
}

impl Slip {
    pub fn at_head(message: impl Into<String>) -> Slip {
        Slip { line: 0, message: message.into() }
    }
}

struct Field {
    name: String,
    written: String,
    /// A value on the name's own line may be JSON. A text under `===` is always as it stands.
    is_text: bool,
    line: usize,
}

impl Field {
    fn value(&self) -> Value {
        let json = serde_json::from_str(&self.written).ok().filter(|_| !self.is_text);
        json.unwrap_or_else(|| self.written.as_str().into())
    }

    fn text(self) -> String {
        if let Value::String(text) = self.value() { text } else { self.written }
    }

    fn slip(&self, what: impl std::fmt::Display) -> Slip {
        Slip { line: self.line, message: format!("`{}` {what}", self.name) }
    }
}

/// The fields that have not been taken yet.
pub struct Fields(Vec<Field>);

impl Fields {
    pub fn read(body: &str) -> Result<Fields, Slip> {
        let mut fields: Vec<Field> = Vec::new();
        for (line, text) in (1..).zip(body.lines()) {
            if let Some(name) = text.strip_prefix(TEXT_MARK) {
                fields.push(Field { name: name.trim().into(), written: String::new(), is_text: true, line });
            } else if let Some(field) = fields.last_mut().filter(|field| field.is_text) {
                field.written.extend([text, "\n"]);
            } else if let Some((name, value)) = text.split_once(": ") {
                fields.push(Field {
                    name: name.trim().into(),
                    written: value.trim().into(),
                    is_text: false,
                    line,
                });
            } else if !text.trim().is_empty() {
                let message = "expected `name: value`, or a line such as `=== source` before a text".into();
                return Err(Slip { line, message });
            }
        }
        Ok(Fields(fields))
    }

    fn take(&mut self, name: &str) -> Vec<Field> {
        self.0.extract_if(.., |field| field.name == name).collect()
    }

    pub fn text(&mut self, name: &str) -> Option<String> {
        self.take(name).pop().map(Field::text)
    }

    /// Takes the field if its value is just this word.
    pub fn take_word(&mut self, name: &str, word: &str) -> bool {
        self.0.extract_if(.., |field| field.name == name && field.value() == word).count() > 0
    }

    /// One entry for each line with this name, or several in a JSON list. `[]` is an operator, and no list.
    pub fn list(&mut self, name: &str) -> Vec<String> {
        let entries = |field: Field| match serde_json::from_str::<Vec<String>>(&field.written) {
            Ok(entries) if !entries.is_empty() => entries,
            _ => vec![field.text().trim().to_owned()],
        };
        self.take(name).into_iter().flat_map(entries).collect()
    }

    pub fn json<T: DeserializeOwned>(&mut self, name: &str) -> Result<Option<T>, Slip> {
        let Some(field) = self.take(name).pop() else { return Ok(None) };
        let is_json = field.written.trim_start().starts_with('{');
        let json = if is_json { field.written.clone() } else { field.value().to_string() };
        serde_json::from_str(&json).map(Some).map_err(|error| {
            let error = error.to_string();
            field.slip(format!("cannot be read: {}", error.split(" at line ").next().unwrap_or_default()))
        })
    }

    /// The scene that the remaining fields describe.
    pub fn scene(self, language: Language, warnings: &mut Vec<Slip>) -> Result<Scene, Slip> {
        let mut values = Map::new();
        for field in &self.0 {
            if !Stored::knows(&field.name) {
                warnings.push(field.slip("means nothing here, and is left out"));
                continue;
            }
            let alone = Map::from_iter([(field.name.clone(), field.value())]);
            if Scene::from_fields(alone.clone()).warning.is_some() {
                return Err(field.slip("cannot have this value"));
            }
            values.extend(alone);
        }
        Ok(Scene {
            language: Some(language),
            exercise: None,
            sheet: None,
            ..Scene::from_fields(values).scene
        })
    }
}
