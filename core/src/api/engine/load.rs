//! From a subject to something that runs, with the way back to the user's source.

use super::mentioned::Mentioned;
use super::observer::Observer;
use super::source_map::SourceMap;
use crate::analysis::barbs::Barbs;
use crate::api::languages::Program;
use crate::api::languages::definition::Transitions;
use crate::api::{Attachment, Inexpressible, Language, Note, Options, Problem, Rejection, Span, Subject};
use crate::graph::{Explorer, Search};
use crate::model::{Explanation, Semantics};
use crate::pi;
use crate::text::{Diagnostic, Doc, Lines, Notation, Printed, Role};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// The width at which an encoding is printed, to be saved or run.
pub const WIDTH: usize = 80;
/// How many sources the cache holds, and how many encodings of each.
const REMEMBERED: usize = 6;

/// A text that has been read.
pub struct Source {
    text: String,
    language: Language,
    /// The definition that was chosen to run.
    process: Option<String>,
    attachments: Vec<Attachment>,
    program: Option<Program>,
    /// Whether its behaviour is cut off by [`Options::bound`].
    bounded: bool,
    pub problems: Vec<Problem>,
    encodings: Recent<Translation>,
}

/// A source's encoding under some options.
pub struct Translation {
    target: Language,
    options: Options,
    pub result: Result<Encoding, Inexpressible>,
}

type Runnable = (Program, Rc<SourceMap>);

/// Why a subject cannot be run.
#[derive(Clone)]
pub enum Unusable {
    /// The source is fine, but its encoding is past what the calculus's parser takes.
    TooLarge(Rejection),
    Wrong(Rejection),
}

impl From<Rejection> for Unusable {
    fn from(rejection: Rejection) -> Unusable {
        Unusable::Wrong(rejection)
    }
}

impl From<Unusable> for Rejection {
    fn from(unusable: Unusable) -> Rejection {
        let (Unusable::TooLarge(rejection) | Unusable::Wrong(rejection)) = unusable;
        rejection
    }
}

pub struct Encoding {
    pub doc: Doc,
    pub notes: Vec<Note>,
    /// The printed text read back, once someone runs it.
    runnable: OnceCell<Result<Runnable, Unusable>>,
}

impl Source {
    fn read(subject: &Subject) -> Source {
        let Subject { text, language, process, attachments, .. } = subject.clone();
        let (program, diagnostics) = language.read_beside(&text, &attachments);
        let mut program = program.filter(|_| !diagnostics.iter().any(Diagnostic::is_error));
        let mut problems = Problem::locate(&text, diagnostics);
        if let Some((whole, process)) = program.clone().zip(process.as_ref()) {
            program = whole.running(process);
            if program.is_none() {
                problems.extend(no_such_process(process, &whole.processes()).diagnostics);
            }
        }
        let bounded = program.as_ref().is_some_and(Program::rests_on_bound);
        Source {
            text,
            language,
            process,
            attachments,
            program,
            bounded,
            problems,
            encodings: Recent::default(),
        }
    }

    pub fn program(&self) -> Result<&Program, Rejection> {
        self.program.as_ref().ok_or_else(|| Rejection { diagnostics: self.problems.clone() })
    }

    /// The source as its language prints it. BPEL has no printer.
    pub fn print(&self) -> Result<Option<Doc>, Rejection> {
        Ok(self.program()?.print())
    }

    pub fn translate(&self, target: Language, options: &Options) -> Result<Rc<Translation>, Rejection> {
        check_bound(options)?;
        if let Some(known) = self.encodings.find(|known| known.target == target && known.options == *options)
        {
            return Ok(known);
        }
        let Some(encoded) = self.program()?.encode(target, options) else {
            let message = format!("there is no encoding of {} in {target}", self.language);
            return Err(Rejection::because("encoding", message));
        };
        let lines = Lines::new(&self.text);
        let locate = |note: crate::encode::Note| Note::at(&lines, note.span, note.message);
        let result = match encoded {
            Ok(encoding) => Ok(Encoding {
                doc: encoding.source,
                notes: encoding.notes.into_iter().map(locate).collect(),
                runnable: OnceCell::new(),
            }),
            Err(lack) => Err(Inexpressible { construct: lack.construct.into(), note: locate(lack.note) }),
        };
        Ok(self.encodings.add(Translation { target, options: *options, result }))
    }

    /// The encoding, or a rejection that points at what cannot be expressed.
    pub fn encoding<'a>(&self, translation: &'a Translation) -> Result<&'a Encoding, Rejection> {
        translation.result.as_ref().map_err(|Inexpressible { construct, note }| {
            let message = format!("{} cannot express {construct}: {}", translation.target, note.message);
            Rejection::of(&self.text, [Diagnostic::error("inexpressible", note.span, message)])
        })
    }

    /// An encoding is run from its printed text, so a saved copy behaves the same.
    fn read_back(&self, doc: &Doc, target: Language) -> Result<Runnable, Unusable> {
        let map = SourceMap::new(doc.render(Notation::Ascii, WIDTH));
        let (program, diagnostics) = target.read(map.text());
        let errors: Vec<Diagnostic> = diagnostics.into_iter().filter(Diagnostic::is_error).collect();
        if let Some(program) = program.filter(|_| errors.is_empty()) {
            return Ok((program, Rc::new(map)));
        }
        let in_source = |error: Diagnostic| Diagnostic {
            span: map.origin(error.span).unwrap_or_default(),
            message: format!("the {target} encoding cannot be run: {}", error.message),
            hint: None,
            ..error
        };
        let unusable =
            if errors.iter().all(Diagnostic::is_limit) { Unusable::TooLarge } else { Unusable::Wrong };
        Err(unusable(Rejection::of(&self.text, errors.into_iter().map(in_source))))
    }
}

/// What is seen of a term that passes names, while it is compared.
#[derive(Clone)]
pub enum Outlook {
    /// Its steps, as the stepper shows them.
    Steps,
    /// Its reductions and barbs.
    Barbs,
    /// Its labelled transitions, in an environment that also knows the names of this term.
    Beside(Rc<pi::Program>),
    /// Its labelled transitions, in an environment that also knows these names.
    Asked(Mentioned),
}

/// A subject that is ready to run.
#[derive(Clone)]
pub(crate) struct Loaded {
    /// The language that runs: the encoding's, if there is one.
    pub language: Language,
    pub options: Options,
    /// The syntax tree that runs.
    pub program: Program,
    pub transitions: Transitions,
    pub observer: Observer,
    pub outlook: Outlook,
    source: Rc<Source>,
    map: Option<Rc<SourceMap>>,
}

impl Loaded {
    /// The syntax tree of the user's source, of which `program` may be an encoding.
    pub fn source(&self) -> &Program {
        self.source.program.as_ref().unwrap_or(&self.program)
    }

    pub fn semantics(&self) -> Box<dyn Semantics> {
        let compensating = self.observer.compensations.then(|| self.program.compensating(&self.options));
        let start = || -> Box<dyn Semantics> {
            match (&self.outlook, self.program.pi()) {
                (Outlook::Barbs, _) => {
                    Box::new(Barbs::of(self.program.start(&self.options, Transitions::Reductions)))
                }
                (Outlook::Beside(other), Some(own)) => Box::new(pi::Machine::beside(own.clone(), other)),
                (Outlook::Asked(mentioned), _) => mentioned.open(&self.program, &self.options),
                _ => self.program.start(&self.options, self.transitions),
            }
        };
        self.observer.watch(compensating.flatten().unwrap_or_else(start))
    }

    /// Whether it leaves a compensation that nothing around it runs.
    pub fn is_compensable(&self) -> bool {
        self.program.compensating(&self.options).is_some()
    }

    pub fn explorer(&self, search: Search) -> Explorer {
        Explorer::new(self.semantics(), search, self.options.max_states)
    }

    pub fn is_encoding(&self) -> bool {
        self.map.is_some()
    }

    /// The bound, if answers about this subject rest on it.
    pub fn bound(&self) -> Option<u32> {
        self.source.bounded.then_some(self.options.bound)
    }

    /// The place in the user's source of a span that the semantics gave.
    pub fn origin(&self, span: Span) -> Option<Span> {
        self.map.as_ref().map_or(Some(span), |map| map.origin(span))
    }

    /// Where the parts that take a step are written in the user's source.
    pub fn origins(&self, why: &Explanation, event: Option<&str>) -> Vec<Span> {
        let mut origins: Vec<Span> = why.origins.iter().filter_map(|&span| self.origin(span)).collect();
        origins.dedup();
        // A definition that every activity shares has no origin, but the call that names the event has.
        if let (true, Some(map), Some(event)) = (origins.is_empty(), &self.map, event) {
            origins.extend(map.origin_of_name(event));
        }
        origins
    }

    /// Renders a term of the semantics, with its origins in the user's source.
    pub fn render(&self, doc: &Doc, notation: Notation, width: usize) -> Printed {
        let mut printed = doc.render(notation, width);
        printed.marks.retain_mut(|mark| match &mut mark.role {
            Role::Origin(span) => self.origin(*span).map(|origin| *span = origin).is_some(),
            _ => true,
        });
        printed
    }
}

/// Keeps stepping from reading and encoding the same text again.
#[derive(Default)]
pub struct Cache(Recent<Source>);

impl Cache {
    pub fn read(&self, subject: &Subject) -> Rc<Source> {
        let known = self.0.find(|known| {
            known.language == subject.language
                && known.process == subject.process
                && known.text == subject.text
                && known.attachments == subject.attachments
        });
        known.unwrap_or_else(|| self.0.add(Source::read(subject)))
    }

    pub fn load(&self, subject: &Subject) -> Result<Loaded, Unusable> {
        check_bound(&subject.options)?;
        let (source, language, options) = (self.read(subject), subject.runs_in(), subject.options);
        let (program, map) = if language == subject.language {
            (source.program()?.clone(), None)
        } else {
            let translation = source.translate(language, &options)?;
            let encoding = source.encoding(&translation)?;
            let (program, map) =
                encoding.runnable.get_or_init(|| source.read_back(&encoding.doc, language)).clone()?;
            (program, Some(map))
        };
        let other_names = subject.observer.other_names.as_deref().map(Mentioned::of_other_side);
        let transitions = if subject.labelled { Transitions::Labelled } else { Transitions::Reductions };
        Ok(Loaded {
            language,
            options,
            outlook: other_names.map_or(Outlook::Steps, Outlook::Asked),
            transitions,
            observer: subject.observer.clone(),
            source,
            program,
            map,
        })
    }
}

fn no_such_process(name: &str, known: &[&str]) -> Rejection {
    /// How many names the message lists.
    const LISTED: usize = 12;
    let choice = match known {
        [] => "it has no definition that can be chosen".into(),
        _ if known.len() > LISTED => format!("it has {}, …", known[..LISTED].join(", ")),
        _ => format!("it has {}", known.join(", ")),
    };
    Rejection::because("process", format!("the text has no process `{name}` to run; {choice}"))
}

fn check_bound(options: &Options) -> Result<(), Rejection> {
    if (1..=Options::MAX_BOUND).contains(&options.bound) {
        return Ok(());
    }
    Err(Rejection::because("limit", format!("the bound must be between 1 and {}", Options::MAX_BOUND)))
}

/// The few things that were used last, the latest at the end.
struct Recent<T>(RefCell<Vec<Rc<T>>>);

impl<T> Default for Recent<T> {
    fn default() -> Self {
        Recent(RefCell::default())
    }
}

impl<T> Recent<T> {
    fn find(&self, wanted: impl Fn(&T) -> bool) -> Option<Rc<T>> {
        let mut items = self.0.borrow_mut();
        let at = items.iter().position(|item| wanted(item))?;
        items[at..].rotate_left(1);
        items.last().cloned()
    }

    fn add(&self, item: T) -> Rc<T> {
        let (mut items, item) = (self.0.borrow_mut(), Rc::new(item));
        if items.len() == REMEMBERED {
            items.remove(0);
        }
        items.push(item.clone());
        item
    }
}
