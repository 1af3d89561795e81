//! Sorts the files of a class into one paper for each student.

use super::Submitted;
use super::hand_in::HandIn;
use crate::api::teaching::answer::Answer;
use crate::api::teaching::exercise::AnswerForm;
use crate::api::teaching::hole::{Frame, Misfit};
use crate::api::{Language, Scene, Subject};
use crate::model::Arrange;
use indexmap::IndexMap;

/// An answer, or why a file that should hold one does not.
pub type Entry = Result<Answer, String>;

pub struct Paper {
    pub name: String,
    /// The file or the folder that it came from.
    pub path: String,
    pub entries: Vec<Option<Entry>>,
    pub notes: Vec<String>,
}

/// What the files are sorted against.
pub struct Sorter<'a> {
    pub title: &'a str,
    pub exercises: &'a [&'a Scene],
}

impl Sorter<'_> {
    /// The papers in the order of their names, and the paths of the files that belong to none.
    pub fn sort(&self, files: &[Submitted]) -> (Vec<Paper>, Vec<String>) {
        let mut papers = Vec::new();
        let mut ignored = Vec::new();
        let mut folders = IndexMap::<&str, Vec<&Submitted>>::new();
        for file in files.iter().filter(|file| !is_hidden(&file.path)) {
            match file.path.split_once('/') {
                Some((folder, _)) => folders.entry(folder).or_default().push(file),
                None if is_hand_in(file) || file.path.ends_with(".json") => {
                    papers.push(self.handed_in(file, stem(&file.path)));
                }
                None => ignored.push(file.path.clone()),
            }
        }
        for (folder, files) in folders {
            let hand_ins =
                files.iter().filter(|file| is_hand_in(file)).map(|file| self.handed_in(file, folder));
            let hand_ins: Vec<Paper> = hand_ins.collect();
            papers.extend(hand_ins.is_empty().then(|| self.loose(folder, &files)));
            papers.extend(hand_ins);
        }
        papers.arrange_by(|paper| (paper.name.to_lowercase(), paper.path.clone()));
        note_namesakes(&mut papers);
        (papers, ignored)
    }

    fn blank(&self, name: &str, path: &str) -> Paper {
        Paper {
            name: name.into(),
            path: path.into(),
            entries: vec![None; self.exercises.len()],
            notes: Vec::new(),
        }
    }

    fn handed_in(&self, file: &Submitted, fallback_name: &str) -> Paper {
        let mut paper = self.blank(fallback_name, &file.path);
        let read = match file.content.clone().and_then(|text| HandIn::read(&text)) {
            Ok(read) => read,
            Err(why) => {
                paper.notes.push(format!("{} was not read: {why}.", file.path));
                return paper;
            }
        };
        if !read.name.trim().is_empty() {
            paper.name = read.name;
        }
        if read.sheet != self.title {
            paper.notes.push(format!("These are answers to a sheet with another title, “{}”.", read.sheet));
        }
        if read.answers.len() != self.exercises.len() {
            paper.notes.push(format!("The student's sheet had {} exercises.", read.answers.len()));
        }
        for (entry, answer) in paper.entries.iter_mut().zip(read.answers) {
            *entry = answer.filter(|answer| !answer.is_blank()).map(Ok);
        }
        paper
    }

    /// A folder with a file for each exercise.
    fn loose(&self, folder: &str, files: &[&Submitted]) -> Paper {
        let mut paper = self.blank(folder, folder);
        let mut files: Vec<&Submitted> =
            files.iter().copied().filter(|file| !file.path.ends_with('/')).collect();
        // Of two files for one exercise, the one in the exercise's language counts.
        files.arrange_by(|file| (!self.is_in_its_language(file), file.path.clone()));
        let mut is_answered = vec![false; self.exercises.len()];
        for file in files {
            match self.exercise_of(file) {
                Some(at) if is_answered[at] => {
                    paper.notes.push(format!(
                        "{} is a second answer to exercise {}, and was left out.",
                        file.path,
                        at + 1
                    ));
                }
                Some(at) => {
                    is_answered[at] = true;
                    paper.entries[at] = entry(file, self.exercises[at]);
                }
                None => {
                    paper.notes.push(format!("{} is named for no exercise, and was left out.", file.path))
                }
            }
        }
        paper
    }

    /// The position of the exercise whose number is the only one in the file's name.
    fn exercise_of(&self, file: &Submitted) -> Option<usize> {
        let digits = stem(&file.path).trim_matches(|c: char| !c.is_ascii_digit());
        digits.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < self.exercises.len())
    }

    fn is_in_its_language(&self, file: &Submitted) -> bool {
        let wanted = self.exercise_of(file).map(|at| self.exercises[at].source_subject().language);
        Language::of_file(&file.path) == wanted
    }
}

fn is_hand_in(file: &Submitted) -> bool {
    file.path.ends_with(HandIn::EXTENSION) || file.content.as_deref().is_ok_and(HandIn::is_meant_by)
}

/// What an operating system or an editor leaves in a folder.
fn is_hidden(path: &str) -> bool {
    path.ends_with('~') || path.split('/').any(|name| name.starts_with('.') || name == "__MACOSX")
}

fn stem(path: &str) -> &str {
    let name = path.rsplit('/').next().unwrap_or(path);
    let name = name.strip_suffix(HandIn::EXTENSION).or_else(|| Some(name.rsplit_once('.')?.0));
    name.unwrap_or_else(|| path.rsplit('/').next().unwrap_or(path))
}

fn note_namesakes(papers: &mut [Paper]) {
    let namesakes = papers.chunk_by_mut(|one, other| one.name.to_lowercase() == other.name.to_lowercase());
    for paper in namesakes.filter(|papers| papers.len() > 1).flatten() {
        paper.notes.push(format!("This name occurs more than once. These answers are from {}.", paper.path));
    }
}

/// What a file says in answer to an exercise. An empty file is no answer.
fn entry(file: &Submitted, set: &Scene) -> Option<Entry> {
    let text = match &file.content {
        Ok(text) if text.trim().is_empty() => return None,
        Ok(text) => text,
        Err(why) => return Some(Err(format!("The file was not read: {why}."))),
    };
    let form = set.exercise.as_ref()?.goal.form();
    if let Some(scene) = scene_in(text) {
        return Some(
            Answer::shown_in(&scene, set).ok_or_else(|| "This is a run of another text or calculus.".into()),
        );
    }
    Some(match form {
        AnswerForm::Text => written(text, &file.path, set),
        AnswerForm::Run => positions(text),
        AnswerForm::Formula => Ok(Answer::Formula(text.trim().into())),
    })
}

/// A student may also hand in a saved scene, or its link.
fn scene_in(text: &str) -> Option<Scene> {
    let is_link = text.trim_start().starts_with("http") && text.contains('#');
    let opened = if is_link { Scene::from_link(text) } else { Scene::from_file(text) };
    opened.ok().map(|opened| opened.scene)
}

fn written(text: &str, path: &str, set: &Scene) -> Entry {
    let wanted = Subject::new(text, set.source_subject().language).language;
    let named = Language::of_file(path).map(|language| language.with_time_of(text));
    if let Some(named) = named.filter(|&named| named != wanted) {
        return Err(format!("The file is in {named}, and the exercise asks for {wanted}."));
    }
    // A file may hold just what goes into the hole.
    let context = set.exercise.as_ref().and_then(|exercise| exercise.context.as_deref());
    let frame = context.and_then(|context| Frame::new(context, wanted.abilities().editor).ok());
    let around = frame.filter(|frame| frame.filling(text) == Err(Misfit::ContextChanged));
    Ok(Answer::Text(around.map_or_else(|| text.into(), |frame| frame.filled(text))))
}

fn positions(text: &str) -> Entry {
    let numbers =
        text.split(|c: char| c.is_whitespace() || ",[]".contains(c)).filter(|word| !word.is_empty());
    let steps: Result<Vec<u32>, _> = numbers.map(str::parse).collect();
    let how = "This exercise is answered by a run: a link, a saved scene, or positions such as `0, 1, 0`.";
    steps.map(Answer::Run).map_err(|_| how.into())
}
