//! What every command needs: the engine, the options, and the texts that were read.

use crate::arguments::Common;
use crate::input::{self, Text};
use crate::report::{Report, Status, aside, count};
use crate::{beside, problems, progress, side_by_side};
use amends_core::api::{Check, Engine, Input, Language, Options, Problem, Question, Rejection, Subject};
use amends_core::unstable::Readings;
use serde_json::json;
use std::path::{Path, PathBuf};

/// How many warnings a command other than `check` shows.
const WARNINGS: usize = 5;

/// Why a command has no answer.
pub enum Failure {
    Rejected(Rejection),
    /// The user stopped the search after this many states.
    Stopped(u64),
}

impl From<Rejection> for Failure {
    fn from(rejection: Rejection) -> Failure {
        Failure::Rejected(rejection)
    }
}

pub type Outcome = Result<Report, Failure>;

pub struct Session {
    pub json: bool,
    pub options: Options,
    pub language: Option<Language>,
    pub process: Option<String>,
    wsdl: Vec<PathBuf>,
    engine: Engine,
    texts: Vec<(Input, Text)>,
}

impl Session {
    pub fn new(common: &Common) -> Session {
        let (json, options, language) = (common.json, common.options(), common.language);
        Session {
            json,
            options,
            language,
            process: common.process.clone(),
            wsdl: common.wsdl.clone(),
            engine: Engine::new(),
            texts: Vec::new(),
        }
    }

    /// Reads a file that plays this part in the request, and keeps it to show problems in.
    pub fn read(&mut self, part: Input, path: &Path) -> Result<String, Failure> {
        let Text { name, text } = input::read(path)?;
        self.remember(part, &name, &text);
        Ok(text)
    }

    /// Keeps a text that is not from a file, such as a formula, to show problems in.
    pub fn remember(&mut self, part: Input, name: &str, text: &str) {
        self.texts.push((part, Text { name: name.into(), text: text.into() }));
    }

    /// Makes room for the next of several files.
    pub fn forget_texts(&mut self) {
        self.texts.clear();
    }

    /// Reads a file in its language, with the options of the command line.
    pub fn subject_as(&mut self, part: Input, path: &Path) -> Result<Subject, Failure> {
        let text = self.read(part, path)?;
        let language = self.language.or_else(|| Language::of_file(&path.to_string_lossy()));
        // An archive or a picture is no term with a slip in it, and the reader of BPEL says what it is.
        let language = language.or(text.contains('\0').then_some(Language::Bpel));
        let is_detected = language.is_none();
        let language = language.unwrap_or_else(|| Language::detect(&text));
        let mut subject =
            Subject::new(text, language).with_options(self.options).running(self.process.clone());
        if language.abilities().data {
            subject.attachments = beside::attachments(path, &subject.text, &self.wsdl)?;
        }
        if !self.json
            && let Some(other) = self.ask(Readings { subject: subject.clone(), is_detected })?.language
        {
            let name = self.text(part).map_or("", |text| &text.name);
            aside(format!(
                "note: {name} is read as {language}; --language {} reads it as {other}",
                other.name()
            ));
        }
        Ok(subject)
    }

    /// Reads the source, and tells a person about its warnings.
    pub fn subject(&mut self, path: &Path) -> Result<Subject, Failure> {
        self.subject_running(path, None)
    }

    /// The same, with a definition that runs in place of the one that `--process` names.
    pub fn subject_running(&mut self, path: &Path, process: Option<String>) -> Result<Subject, Failure> {
        let mut subject = self.subject_as(Input::Source, path)?;
        subject.process = process.or(subject.process);
        if !self.json {
            self.mention(&self.ask(Check::new(subject.clone()))?.diagnostics);
        }
        Ok(subject)
    }

    pub fn ask<Q: Question>(&self, question: Q) -> Result<Q::Answer, Failure> {
        self.ask_showing(question, |_| String::new())
    }

    /// The terminal shows what has been found so far, as `describe` puts it.
    pub fn ask_showing<Q: Question>(
        &self,
        question: Q,
        describe: impl Fn(&Q::Answer) -> String,
    ) -> Result<Q::Answer, Failure> {
        progress::watched(|progress| {
            side_by_side::ask(&self.engine, question, progress, |so_far| progress.tell(0, &describe(so_far)))
        })
    }

    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    /// The name of the source, for messages.
    pub fn file(&self) -> &str {
        self.text(Input::Source).map_or("", |text| &text.name)
    }

    /// Lists the first few problems on standard error.
    pub fn mention(&self, problems: &[Problem]) {
        problems.iter().take(WARNINGS).for_each(|problem| aside(problems::one_line(problem, self.file())));
        if problems.len() > WARNINGS {
            aside(format!("… and {} more; `amends check` shows them all", problems.len() - WARNINGS));
        }
    }

    /// The problems with the source under them.
    pub fn annotate(&self, problems: &[Problem], colour: bool) -> String {
        problems::render(problems, |problem| self.text(problem.input), colour)
    }

    pub fn explain(&self, failure: Failure) -> Report {
        match failure {
            Failure::Rejected(rejection) => {
                if !self.json {
                    aside(self.annotate(&rejection.diagnostics, true));
                }
                Report::new(Status::Unusable, &rejection, "")
            }
            Failure::Stopped(states) => {
                let text =
                    format!("{}: stopped after {}", Status::Unknown.paint("unknown"), count(states, "state"));
                Report::new(
                    Status::Unknown,
                    &json!({"complete": false, "holds": null, "states": states}),
                    text,
                )
            }
        }
    }

    fn text(&self, part: Input) -> Option<&Text> {
        self.texts.iter().find(|(input, _)| *input == part).map(|(_, text)| text)
    }
}
