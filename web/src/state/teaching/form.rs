//! What a teacher fills in, and the exercise that comes of it.

use crate::state::keeping::Memory;
use amends_core::api::{Exercise, Goal, Language, Relation, Scene, Subject, Tab};
use amends_core::unstable::{AnswerForm, Track};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    /// Repair a text until it behaves like the teacher's.
    #[default]
    Repair,
    /// Write a text with the listed traces.
    Traces,
    /// Write a term that behaves like the teacher's process, which is shown.
    Encode,
    Property,
    Related,
    /// Write a formula that tells the teacher's text from another.
    Distinguish,
    /// Reach the state that the teacher has stepped to.
    State,
    /// Step until the run has a trace.
    Run,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ExerciseForm {
    /// The teacher's scene, which gives the language, the options and the run.
    pub base: Scene,
    pub kind: Kind,
    pub task: String,
    pub hint: String,
    /// The model answer. An exercise that is about the teacher's text, and does not ask for it, has it here too.
    pub model: String,
    /// The text that the student is given.
    pub start: String,
    /// The term that the answer or the teacher's text is set against.
    pub other: String,
    /// A process that is only shown.
    pub given: String,
    /// The language of the answer, where the teacher's text is to be encoded.
    pub target: Option<Language>,
    /// The term or the formula that solves an exercise which is about the teacher's text.
    pub solution: String,
    pub trace: String,
    /// This and the next four have one entry on each line.
    pub traces: String,
    pub holds: String,
    pub fails: String,
    pub requires: String,
    pub forbids: String,
    /// The traces that were last filled in from the model answer.
    offered: String,
    pub related: Vec<Relation>,
    pub unrelated: Vec<Relation>,
    /// The task and the starting text of the exercise that it belongs to.
    exercise: Option<[String; 2]>,
    /// It has become an exercise, and has not been changed since.
    pub is_done: bool,
}

/// An exercise, and the answer that it is tried with.
pub struct Made {
    pub scene: Scene,
    pub solution: Option<String>,
}

impl Kind {
    pub fn answer_form(self) -> AnswerForm {
        match self {
            Kind::Repair | Kind::Traces | Kind::Encode | Kind::Property | Kind::Related => AnswerForm::Text,
            Kind::Distinguish => AnswerForm::Formula,
            Kind::State | Kind::Run => AnswerForm::Run,
        }
    }
}

impl ExerciseForm {
    pub const KEY: &str = "exercise form";

    pub fn last(memory: &Memory) -> Option<ExerciseForm> {
        serde_json::from_str(&memory.note(ExerciseForm::KEY)?).ok()
    }

    /// The form for the scene on screen, given the one that was filled in last.
    pub fn opened(last: Option<ExerciseForm>, scene: &Scene) -> ExerciseForm {
        match (last, &scene.exercise) {
            (Some(last), Some(_)) if last.is_about(scene) => last,
            (_, Some(exercise)) => ExerciseForm::of_exercise(scene, exercise),
            (Some(last), None) if !last.is_done && last.is_begun() => last.following(scene),
            (_, None) => ExerciseForm::new(scene),
        }
    }

    pub fn new(scene: &Scene) -> ExerciseForm {
        let run = scene.trail(Track::Run).towards(&scene.steps);
        let mut trace = run.events();
        trace.extend(run.end.map(|end| end.name().to_owned()));
        let mut base = scene.clone();
        base.lesson = None;
        base.sheet = None;
        base.exercise = None;
        ExerciseForm {
            kind: if scene.steps.is_empty() { Kind::Repair } else { Kind::State },
            model: scene.source.clone(),
            start: scene.source.clone(),
            other: scene.second.clone(),
            trace: trace.join(" "),
            holds: scene.formulas.join("\n"),
            base,
            ..ExerciseForm::default()
        }
    }

    /// Whether the scene has the exercise that this form has made, or that it was opened for.
    pub fn is_about(&self, scene: &Scene) -> bool {
        self.exercise.is_some() && self.exercise == ExerciseForm::name_of(scene)
    }

    /// Notes that the form has become this exercise.
    pub fn finish(&mut self, made: &Scene) {
        self.exercise = ExerciseForm::name_of(made);
        self.is_done = true;
    }

    fn name_of(scene: &Scene) -> Option<[String; 2]> {
        Some([scene.exercise.as_ref()?.task.clone(), scene.exercise_start().text])
    }

    fn is_begun(&self) -> bool {
        *self != ExerciseForm::new(&self.base)
    }

    /// A form that was closed half filled in takes over what the teacher has changed on the page since.
    fn following(mut self, scene: &Scene) -> ExerciseForm {
        let mut before = ExerciseForm::new(&self.base);
        let mut now = ExerciseForm::new(scene);
        let fields: [fn(&mut ExerciseForm) -> &mut String; 5] = [
            |it| &mut it.model,
            |it| &mut it.start,
            |it| &mut it.other,
            |it| &mut it.trace,
            |it| &mut it.holds,
        ];
        for field in fields {
            if field(&mut self) == field(&mut before) {
                std::mem::swap(field(&mut self), field(&mut now));
            }
        }
        ExerciseForm { base: now.base, ..self }
    }

    /// Reopens an exercise that came as a link. Its model answer is known only if its goal holds it.
    fn of_exercise(scene: &Scene, exercise: &Exercise) -> ExerciseForm {
        let mut form = ExerciseForm::new(&scene.as_set());
        form.exercise = ExerciseForm::name_of(scene);
        form.task.clone_from(&exercise.task);
        form.hint = exercise.hint.clone().unwrap_or_default();
        form.given = exercise.given.as_ref().map(|given| given.text.clone()).unwrap_or_default();
        form.requires = exercise.requires.join("\n");
        form.forbids = exercise.forbids.join("\n");
        if exercise.goal.form() == AnswerForm::Text {
            form.model.clear();
        }
        form.take_goal(scene, &exercise.goal);
        form
    }

    fn take_goal(&mut self, scene: &Scene, goal: &Goal) {
        self.kind = match goal {
            Goal::Like { source, language } if *language == self.language() => {
                self.model.clone_from(source);
                Kind::Repair
            }
            Goal::Like { source, language } => {
                self.target = Some(self.language());
                self.base.language = Some(*language);
                self.model.clone_from(source);
                self.given.clear();
                Kind::Encode
            }
            Goal::Traces(traces) => {
                self.traces = traces.join("\n");
                Kind::Traces
            }
            Goal::Property { holds, fails } => {
                self.holds = holds.join("\n");
                self.fails = fails.join("\n");
                Kind::Property
            }
            Goal::Related { source, language, holds, fails } => {
                self.other.clone_from(source);
                self.base.second_language = Some(*language);
                self.related.clone_from(holds);
                self.unrelated.clone_from(fails);
                Kind::Related
            }
            Goal::Distinguish { source, language } => {
                self.other.clone_from(source);
                self.base.second_language = Some(*language);
                Kind::Distinguish
            }
            Goal::State(_) => {
                self.base.set_trail(Track::Run, scene.trail(Track::Goal));
                Kind::State
            }
            Goal::Run(trace) => {
                self.trace.clone_from(trace);
                Kind::Run
            }
            _ => Kind::default(),
        };
    }

    /// A starting text that the teacher has not touched follows the kind.
    pub fn choose(&mut self, kind: Kind) {
        if self.start.is_empty() || self.start == self.model {
            let starts_blank = matches!(kind, Kind::Traces | Kind::Encode);
            self.start = if starts_blank { String::new() } else { self.model.clone() };
        }
        self.kind = kind;
    }

    /// Fills in the model answer's traces, unless the teacher has written others.
    pub fn offer_traces(&mut self, traces: &str) {
        if self.traces == self.offered {
            self.traces = traces.into();
        }
        self.offered = traces.into();
    }

    /// The language of the teacher's text.
    pub fn language(&self) -> Language {
        let text = if self.base.source.trim().is_empty() { &self.model } else { &self.base.source };
        self.base.language.unwrap_or_else(|| Language::detect(text))
    }

    pub fn answer_language(&self) -> Language {
        if self.kind == Kind::Encode { self.target.unwrap_or(Language::Ccsp) } else { self.language() }
    }

    pub fn other_language(&self) -> Language {
        self.base.second_language.unwrap_or(self.language())
    }

    /// The teacher's text.
    pub fn subject(&self) -> Subject {
        Subject::new(&self.model, self.language())
            .with_options(self.base.options)
            .running(self.base.process.clone())
    }

    /// The scene that a student opens, or what is still missing.
    pub fn made(&self) -> Result<Made, &'static str> {
        let mut exercise = Exercise::new(self.task.trim(), self.goal()?);
        if exercise.task.is_empty() {
            return Err("Say what the task is.");
        }
        exercise.hint = filled(self.hint.trim());
        exercise.given = filled(&self.given).map(|text| Subject::new(&text, Language::detect(&text)));
        let mut scene = Scene::fresh();
        scene.language = Some(self.answer_language());
        scene.options = self.base.options;
        scene.notation = self.base.notation;
        scene.process = self.base.process.clone().filter(|_| self.kind != Kind::Encode);
        match self.kind.answer_form() {
            AnswerForm::Text => {
                scene.source.clone_from(&self.start);
                exercise.requires = entries(&self.requires);
                exercise.forbids = entries(&self.forbids);
                exercise.context = self.start.contains(Exercise::HOLE).then(|| self.start.clone());
            }
            AnswerForm::Run => {
                scene.source.clone_from(&self.model);
                scene.tab = Tab::Step;
                scene.encoding = self.base.encoding;
                scene.labelled = self.base.labelled;
            }
            AnswerForm::Formula => {
                scene.source.clone_from(&self.model);
                scene.tab = Tab::Graph;
                scene.labelled = self.base.labelled;
            }
        }
        if self.kind == Kind::Encode {
            exercise.given = Some(Subject::new(&self.model, self.language()));
        }
        scene.exercise = Some(exercise);
        if self.kind == Kind::State {
            scene.describe(Track::Goal, &self.base.trail(Track::Run).towards(&self.base.steps));
        }
        scene.fix_exercise_start();
        Ok(Made { scene, solution: self.solution()? })
    }

    fn solution(&self) -> Result<Option<String>, &'static str> {
        match self.kind {
            Kind::Repair | Kind::Traces | Kind::Property | Kind::Related => filled(&self.model)
                .map(Some)
                .ok_or("Write a model answer, so that the exercise can be tried."),
            Kind::Encode | Kind::Distinguish => Ok(filled(&self.solution)),
            Kind::State | Kind::Run => Ok(None),
        }
    }

    fn goal(&self) -> Result<Goal, &'static str> {
        let other = || filled(&self.other).ok_or("Write the other term.");
        match self.kind {
            Kind::Repair if self.start == self.model => {
                Err("Break the starting text, or leave a hole in it.")
            }
            Kind::Repair | Kind::Encode => {
                Ok(Goal::Like { source: self.model.clone(), language: self.language() })
            }
            Kind::Traces => {
                let traces = entries(&self.traces);
                if traces.is_empty() || traces.iter().any(|trace| Goal::read_trace(trace).1.is_none()) {
                    return Err("List the traces, each with its ending last, such as `a b completed`.");
                }
                Ok(Goal::Traces(traces))
            }
            Kind::Property if self.holds.trim().is_empty() && self.fails.trim().is_empty() => {
                Err("Write a formula.")
            }
            Kind::Property => Ok(Goal::Property { holds: entries(&self.holds), fails: entries(&self.fails) }),
            Kind::Related if self.related.is_empty() && self.unrelated.is_empty() => {
                Err("Choose a relation.")
            }
            Kind::Related => Ok(Goal::Related {
                source: other()?,
                language: self.other_language(),
                holds: self.related.clone(),
                fails: self.unrelated.clone(),
            }),
            Kind::Distinguish => Ok(Goal::Distinguish { source: other()?, language: self.other_language() }),
            Kind::State if self.base.steps.is_empty() || self.model != self.base.source => {
                Err("First step to the state, in the Step tab. This form keeps what you have written.")
            }
            Kind::State => Ok(Goal::State(self.base.steps.clone())),
            Kind::Run => {
                filled(self.trace.trim()).map(Goal::Run).ok_or("Write the trace, or step through it first.")
            }
        }
    }
}

fn filled(text: &str) -> Option<String> {
    (!text.trim().is_empty()).then(|| text.to_owned())
}

fn entries(text: &str) -> Vec<String> {
    text.lines().filter_map(|line| filled(line.trim())).collect()
}

#[cfg(test)]
mod tests;
