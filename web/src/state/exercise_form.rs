//! What a teacher fills in, and the exercise that comes of it.

use amends_core::api::{Exercise, Goal, Scene, Tab};
use amends_core::unstable::Track;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Kind {
    /// Reach the state that the teacher has stepped to.
    State,
    /// Write a text with the listed traces.
    Traces,
    /// Repair a text until it behaves like the teacher's.
    #[default]
    Repair,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ExerciseForm {
    pub kind: Kind,
    pub task: String,
    pub hint: String,
    /// One on each line.
    pub traces: String,
    /// The text that the student is given.
    pub start: String,
}

impl ExerciseForm {
    /// The scene that a student opens, or what is still missing.
    pub fn scene(&self, teachers: &Scene) -> Result<Scene, &'static str> {
        let language = teachers.source_subject().language;
        let mut scene = Scene::default();
        (scene.language, scene.options, scene.notation) =
            (Some(language), teachers.options, teachers.notation);
        scene.source.clone_from(&self.start);
        let goal = match self.kind {
            Kind::State if teachers.steps.is_empty() => {
                return Err("First step to the state, in the Step tab.");
            }
            Kind::State => {
                (scene.tab, scene.encoding, scene.labelled) =
                    (Tab::Step, teachers.encoding, teachers.labelled);
                scene.source.clone_from(&teachers.source);
                Goal::State(teachers.steps.clone())
            }
            Kind::Traces => {
                let lines = self.traces.lines().map(str::trim).filter(|line| !line.is_empty());
                let traces: Vec<String> = lines.map(String::from).collect();
                if traces.is_empty() || traces.iter().any(|trace| Goal::read_trace(trace).1.is_none()) {
                    return Err("List the traces, each with its ending last, such as `a b completed`.");
                }
                Goal::Traces(traces)
            }
            Kind::Repair if self.start == teachers.source => {
                return Err("Break the text that the student gets.");
            }
            Kind::Repair => Goal::Like { source: teachers.source.clone(), language },
        };
        if self.task.trim().is_empty() {
            return Err("Say what the task is.");
        }
        let mut exercise = Exercise::new(self.task.trim(), goal);
        exercise.hint = Some(self.hint.trim().to_owned()).filter(|hint| !hint.is_empty());
        scene.exercise = Some(exercise);
        if self.kind == Kind::State {
            scene.describe(Track::Goal, &teachers.trail(Track::Run));
        }
        Ok(scene)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(kind: Kind, traces: &str, start: &str, steps: &[u32]) -> Result<Scene, &'static str> {
        let mut teachers = Scene::default();
        (teachers.source, teachers.steps) = ("a ; b".into(), steps.into());
        let (task, traces, start) = ("Do it".into(), traces.into(), start.into());
        ExerciseForm { kind, task, traces, start, hint: String::new() }.scene(&teachers)
    }

    #[test]
    fn the_student_gets_neither_the_teachers_steps_nor_the_teachers_text_to_repair() {
        let reach = set(Kind::State, "", "", &[0]).unwrap();
        assert_eq!((reach.steps, reach.exercise.unwrap().goal), (vec![], Goal::State(vec![0])));
        assert_eq!(set(Kind::Repair, "", "b ; a", &[]).unwrap().source, "b ; a");
    }

    #[test]
    fn an_exercise_that_is_already_solved_or_cannot_be_checked_is_refused() {
        assert!(set(Kind::State, "", "", &[]).is_err());
        assert!(set(Kind::Repair, "", "a ; b", &[]).is_err());
        assert!(set(Kind::Traces, "a completed\na b", "", &[]).is_err());
        assert!(set(Kind::Traces, "a completed\n\na b faulted\n", "", &[]).is_ok());
    }
}
