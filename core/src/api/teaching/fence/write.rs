//! A scene as a live block, which reads back as the same scene.

use super::fields::TEXT_MARK;
use crate::api::scenes::stored::Stored;
use crate::api::{Exercise, Goal, Language, Scene};
use serde_json::Value;

impl Scene {
    /// The scene as an example of a sheet.
    #[doc(hidden)]
    pub fn to_example(&self, title: &str) -> String {
        let mut block = Written::default();
        block.line("title", title);
        block.scene(self);
        block.fenced(self, "example")
    }

    /// The scene as an exercise of a sheet. It is an example if it has no exercise.
    #[doc(hidden)]
    pub fn to_exercise(&self, solution: Option<&str>) -> String {
        let Some(exercise) = &self.exercise else { return self.to_example("An example") };
        let mut block = Written::default();
        block.exercise(exercise);
        block.scene(self);
        let mut solution = solution;
        match &exercise.goal {
            Goal::Like { source, language }
                if *language == self.source_subject().language && solution.is_none_or(|it| it == source) =>
            {
                solution = Some(source);
            }
            Goal::Property { holds, fails } => {
                holds.iter().for_each(|formula| block.line("holds", formula));
                fails.iter().for_each(|formula| block.line("fails", formula));
            }
            goal => block.json("goal", &serde_json::to_value(goal).unwrap_or_default()),
        }
        if let Some(context) = exercise.context.as_ref().filter(|&context| *context != self.source) {
            block.text("context", context);
        }
        if let Some(solution) = solution {
            block.text("solution", solution);
        }
        block.fenced(self, "exercise")
    }
}

#[derive(Default)]
struct Written {
    lines: String,
    texts: String,
}

impl Written {
    fn exercise(&mut self, exercise: &Exercise) {
        self.line("task", &exercise.task);
        exercise.hint.iter().for_each(|hint| self.line("hint", hint));
        exercise.requires.iter().for_each(|construct| self.line("requires", construct));
        exercise.forbids.iter().for_each(|construct| self.line("forbids", construct));
        if exercise.homework {
            self.json("homework", &true.into());
        }
        if let Some(given) = &exercise.given {
            if given.language != Language::detect(&given.text) {
                self.line("given_language", given.language.name());
            }
            self.text("given", &given.text);
        }
    }

    fn scene(&mut self, scene: &Scene) {
        let bare = Scene { exercise: None, lesson: None, sheet: None, ahead: Vec::new(), ..scene.clone() };
        // The fence names the language, and a sheet leaves out what goes without saying.
        let usual = Stored::of(&Scene::fresh()).fields;
        let is_needed = |(name, value): &(String, Value)| match name.as_str() {
            "language" | "language_chosen" | "second_language_chosen" => false,
            "second_language" => scene.second_language.is_some(),
            _ => usual.get(name) != Some(value),
        };
        for (name, value) in Stored::of(&bare).fields.into_iter().rev().filter(is_needed) {
            match (name.as_str(), &value) {
                ("source" | "second" | "scenario", Value::String(text)) => self.text(&name, text),
                (_, Value::String(text)) => self.line(&name, text),
                _ => self.json(&name, &value),
            }
        }
    }

    fn json(&mut self, name: &str, value: &Value) {
        self.lines += &format!("{name}: {value}\n");
    }

    fn line(&mut self, name: &str, text: &str) {
        let is_json = serde_json::from_str::<Value>(text).is_ok();
        if is_json || text.is_empty() || text.contains(['\n', '\r']) || text.trim() != text {
            return self.json(name, &text.into());
        }
        self.lines += &format!("{name}: {text}\n");
    }

    fn text(&mut self, name: &str, text: &str) {
        if text.lines().any(|line| line.starts_with(TEXT_MARK)) {
            return self.json(name, &text.into());
        }
        self.texts += &format!("{TEXT_MARK}{name}\n{}\n", text.strip_suffix('\n').unwrap_or(text));
    }

    fn fenced(self, scene: &Scene, kind: &str) -> String {
        let body = self.lines + &self.texts;
        let longest = body.split(|c| c != '`').map(str::len).max().unwrap_or_default();
        let fence = "`".repeat(longest.max(2) + 1);
        format!("{fence}{} {kind}\n{body}{fence}\n", scene.source_subject().language.name())
    }
}
