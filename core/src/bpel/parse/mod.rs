//! From XML to the tree. The forms of every version are accepted in every version.

mod activities;
mod compensation;
mod data;
mod document;
mod join;
mod links;
mod repair;
mod rewrite;
mod scopes;
mod skip;
mod subprocess;
#[cfg(test)]
mod tests;
pub mod vocabulary;

use super::syntax::{Activity, ActivityId, Kind, Process, Version};
use super::xml::{self, Element};
use super::{facts, rules};
use crate::model::Arrange;
use crate::text::{Diagnostic, Parsed, Severity, Span};
pub use data::{content, declared_type, expression, imports};
pub use document::Document;
pub use repair::Repair;
use rustc_hash::{FxHashMap, FxHashSet};

/// The deepest nesting of activities. An encoding nests several terms for each.
pub const MAX_NESTING: usize = 100;
pub const MAX_ACTIVITIES: usize = 50_000;
/// The most warnings with one code.
const MAX_WARNINGS: usize = 50;

/// How an activity sits in its parent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Place {
    #[default]
    Body,
    Loop,
    EventHandler,
    FaultHandler,
    CompensationHandler,
    TerminationHandler,
}

/// What an activity inherits from those around it.
#[derive(Clone, Copy, Default)]
struct Context {
    parent: Option<ActivityId>,
    place: Place,
    depth: usize,
    suppress_join_failure: bool,
    exit_on_standard_fault: bool,
}

impl Context {
    fn at(self, place: Place) -> Context {
        Context { place, ..self }
    }
}

/// What is kept about an activity until its names are resolved.
struct Origin<'a> {
    /// None for an activity that the reader added.
    element: Option<&'a Element>,
    place: Place,
    suppress_join_failure: bool,
}

struct Reader<'a> {
    document: &'a Document<'a>,
    process: Process,
    origins: Vec<Origin<'a>>,
    diagnostics: Vec<Diagnostic>,
    /// The bodies of the `catchAll`s that are to be read as termination handlers too.
    terminable: FxHashSet<Span>,
}

/// The process, unless there is an error, and the diagnostics in the order of the text.
pub fn read(text: &str) -> (Option<Process>, Vec<Diagnostic>) {
    read_beside(text, &[])
}

/// Like `read`, with the texts of other files at hand, which may be its subprocesses.
pub fn read_beside(text: &str, files: &[&str]) -> (Option<Process>, Vec<Diagnostic>) {
    let repair = Repair::of(text);
    match try_read(text, files) {
        Ok((process, mut diagnostics)) => {
            if let Some(repair) = repair.filter(Repair::matters_to_readable_text) {
                // What the damage alone causes would bury the cause.
                diagnostics.retain(|diagnostic| diagnostic.code != "ignored");
                diagnostics.insert(0, repair.warning());
            }
            diagnostics.arrange_by(|diagnostic| diagnostic.span.start);
            diagnostics.dedup();
            (Some(process), capped(diagnostics))
        }
        Err(error) => match repair {
            Some(repair)
                if try_read(&repair.text, files).err().is_none_or(|left| left.message != error.message) =>
            {
                (None, vec![Diagnostic { severity: Severity::Error, ..repair.warning() }])
            }
            _ => (None, vec![error]),
        },
    }
}

/// Keeps the first warnings of each code. The last that is kept says how many more there are.
fn capped(diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let (mut kept, mut seen) = (Vec::<Diagnostic>::new(), FxHashMap::<&str, (usize, usize)>::default());
    for diagnostic in diagnostics {
        let (count, last) = seen.entry(diagnostic.code).or_default();
        *count += 1;
        if *count <= MAX_WARNINGS {
            *last = kept.len();
            kept.push(diagnostic);
        }
    }
    for (count, last) in seen.into_values().filter(|&(count, _)| count > MAX_WARNINGS) {
        kept[last].hint = Some(format!("{} more of this kind are not listed", count - MAX_WARNINGS));
    }
    kept
}

fn try_read(text: &str, files: &[&str]) -> Parsed<(Process, Vec<Diagnostic>)> {
    document::refuse_binary(text)?;
    let mut top = xml::parse(text)?;
    let mut diagnostics = Vec::new();
    subprocess::expand(&mut top, files, &mut diagnostics)?;
    skip::expand(&mut top);
    let document = Document::recognise(&top, &mut diagnostics)?;
    let Reader { mut process, mut diagnostics, .. } =
        Reader::read(&document, diagnostics, FxHashSet::default())?;
    rules::check(&document, &process, &mut diagnostics);
    let terminable = terminable(&process);
    if !terminable.is_empty() {
        process = Reader::read(&document, Vec::new(), terminable)?.process;
    }
    Ok((process, diagnostics))
}

/// In 1.1 termination is the fault `forcedTermination`, which a `catchAll` takes (BPEL4WS 1.1, 13.4.2).
/// Gives the bodies of those whose scope has something beside it that could stop it.
fn terminable(process: &Process) -> FxHashSet<Span> {
    let handlers = process.ids().filter(|_| process.version == Version::V1).filter_map(|id| {
        let handler = process.scope(id).filter(|scope| scope.termination.is_none())?.catch_all?;
        process
            .ancestors(id)
            .skip(1)
            .any(|around| facts::is_fork(process, around))
            .then(|| process[handler].span)
    });
    handlers.collect()
}

impl<'a> Reader<'a> {
    fn read(
        document: &'a Document<'a>,
        diagnostics: Vec<Diagnostic>,
        terminable: FxHashSet<Span>,
    ) -> Parsed<Self> {
        let process = Process {
            version: document.version,
            imports: imports(document.root).collect(),
            activities: Vec::new(),
            links: Vec::new(),
            message_elements: FxHashMap::default(),
            touched: FxHashMap::default(),
        };
        let mut reader = Reader { document, process, origins: Vec::new(), diagnostics, terminable };
        reader.add(document.root, Context::default(), |reader, inner| reader.scope(document.root, inner))?;
        reader.process.activities[0].element = "process".into();
        reader.resolve_links();
        reader.resolve_compensation();
        Ok(reader)
    }

    fn warn(&mut self, code: &'static str, span: Span, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::warning(code, span, message));
    }

    /// Adds the activity that an element stands for, with its name and links.
    fn add(
        &mut self,
        element: &'a Element,
        mut context: Context,
        kind: impl FnOnce(&mut Self, Context) -> Parsed<Kind>,
    ) -> Parsed<ActivityId> {
        context.suppress_join_failure =
            element.flag("suppressJoinFailure").unwrap_or(context.suppress_join_failure);
        let id = self.add_implied(element.local(), element.span, context, kind)?;
        self.process.activities[id.0 as usize].name = element.string("name");
        self.origins[id.0 as usize].element = Some(element);
        Ok(id)
    }

    /// Numbers an activity and then reads what is inside it, so that a subtree is a range of numbers.
    fn add_implied(
        &mut self,
        element: &str,
        span: Span,
        context: Context,
        kind: impl FnOnce(&mut Self, Context) -> Parsed<Kind>,
    ) -> Parsed<ActivityId> {
        let id = ActivityId(self.origins.len() as u32);
        let past = match () {
            _ if context.depth > MAX_NESTING => Some(format!("{MAX_NESTING} levels of nested activities")),
            _ if self.origins.len() > MAX_ACTIVITIES => Some(format!("{MAX_ACTIVITIES} activities")),
            _ => None,
        };
        if let Some(limit) = past {
            let message = format!("the process has more than the limit of {limit}");
            return Err(Diagnostic::limit(Span { end: span.start + 1, ..span }, message));
        }
        let Context { parent, place, suppress_join_failure, .. } = context;
        self.origins.push(Origin { element: None, place, suppress_join_failure });
        self.process.activities.push(Activity {
            name: None,
            element: element.into(),
            span,
            parent,
            join: None,
            sources: Vec::new(),
            kind: Kind::Empty,
        });
        let inner = Context { parent: Some(id), place: Place::Body, depth: context.depth + 1, ..context };
        self.process.activities[id.0 as usize].kind = kind(self, inner)?;
        Ok(id)
    }

    fn place(&self, id: ActivityId) -> Place {
        self.origins[id.0 as usize].place
    }

    /// The activities that were written as an element, with it.
    fn written(&self) -> Vec<(ActivityId, &'a Element)> {
        self.process.ids().zip(&self.origins).filter_map(|(id, origin)| Some((id, origin.element?))).collect()
    }
}
