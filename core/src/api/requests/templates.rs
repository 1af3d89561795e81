//! Properties for those who know no temporal logic, filled in from the subject's own events.

use crate::analysis::asctl::{self, written};
use crate::api::engine::Context;
use crate::api::{Rejection, Subject};
use crate::bpel::findings::requests;
use crate::bpel::syntax::{ActivityId, Process};
use crate::graph::Search;
use crate::model::Arrange;
use serde::{Deserialize, Serialize};

/// How many states are searched for events that the source does not spell out.
const SAMPLE: usize = 5_000;
/// How many suggestions of one pattern there are at most.
const EACH: usize = 3;

/// A common kind of property.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Pattern {
    /// No run gets stuck or goes on for ever.
    #[default]
    Ends,
    /// A is always followed by B.
    Followed,
    /// B never comes before A.
    NotBefore,
    /// If A happened and the process fails, B undoes it.
    Undone,
}

/// A pattern with its blanks filled in.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Template {
    /// What is asked.
    pub pattern: Pattern,
    /// The earlier event.
    pub a: String,
    /// The later event.
    pub b: String,
    /// The event that shows a failure, in a process that catches its faults and so completes.
    /// Without one, a run fails if it ends `faulted` or `exited`.
    pub failure: Option<String>,
}

impl Pattern {
    /// Every pattern.
    pub const ALL: [Pattern; 4] = [Pattern::Ends, Pattern::Followed, Pattern::NotBefore, Pattern::Undone];

    /// The pattern in words.
    pub fn title(self) -> &'static str {
        match self {
            Pattern::Ends => "It always ends",
            Pattern::Followed => "A is always followed by B",
            Pattern::NotBefore => "B never comes before A",
            Pattern::Undone => "If A happened and the process fails, B undoes it",
        }
    }
}

impl Template {
    /// The pattern with these events for A and B.
    pub fn new(pattern: Pattern, a: impl Into<String>, b: impl Into<String>) -> Template {
        Template { pattern, a: a.into(), b: b.into(), failure: None }
    }

    /// The property in ASCTL.
    pub fn formula(&self) -> String {
        let (a, b) = (written(&self.a), written(&self.b));
        match (self.pattern, self.failure.as_deref().map(written)) {
            (Pattern::Ends, _) => "AF {completed, faulted, exited, yielded}".into(),
            (Pattern::Followed, _) => format!("!EF {{{a}}} !AF {{{b}}}"),
            (Pattern::NotBefore, _) => format!("!E[{{!{a}}} U {{{b}}}]"),
            (Pattern::Undone, None) => format!("!EF {{{a}}} E[{{!{b}}} U {{faulted, exited}}]"),
            (Pattern::Undone, Some(failure)) => {
                format!("!EF {{{a}}} E[{{!{b}}} U {{{failure} & !{b}}} EG {{!{b}}}]")
            }
        }
    }

    /// The property in words, with events between backticks.
    pub fn sentence(&self) -> String {
        let Template { a, b, .. } = self;
        match (self.pattern, &self.failure) {
            (Pattern::Ends, _) => Pattern::Ends.title().into(),
            (Pattern::Followed, _) => format!("`{a}` is always followed by `{b}`"),
            (Pattern::NotBefore, _) => format!("`{b}` never comes before `{a}`"),
            (Pattern::Undone, None) => format!("If `{a}` happened and the process fails, `{b}` undoes it"),
            (Pattern::Undone, Some(failure)) => {
                format!("If `{a}` happened and then `{failure}`, `{b}` undoes it")
            }
        }
    }

    /// The template that this formula was written from, if there is one.
    pub fn of_formula(formula: &str) -> Option<Template> {
        let parsed = asctl::parse(formula).ok()?.formula;
        let mut names: Vec<_> = parsed.actions().collect();
        names.arrange_by(|name| name.span);
        let name = |index: usize| names.get(index).map(|name| name.text.clone());
        let filled = |pattern| Template {
            pattern,
            a: name(0).unwrap_or_default(),
            b: name(1).unwrap_or_default(),
            failure: name(2),
        };
        let tokens = |text: &str| text.split_whitespace().collect::<String>();
        Pattern::ALL.into_iter().map(filled).find(|template| tokens(&template.formula()) == tokens(formula))
    }
}

/// Asks what there is to fill templates with.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Suggest {
    /// What the properties will be about.
    pub subject: Subject,
}

/// A subject's events, and properties that its shape suggests.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Suggestions {
    /// In the order of the source, and then as runs make them.
    pub events: Vec<String>,
    /// Templates that are ready to be checked. They need not hold.
    pub templates: Vec<Template>,
}

impl Suggest {
    /// Looks at the subject.
    pub fn new(subject: Subject) -> Suggest {
        Suggest { subject }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Suggestions, Rejection> {
        let loaded = cx.load(&self.subject)?;
        let mut vocabulary = loaded.program.events();
        vocabulary
            .learn(&mut loaded.explorer(Search::Reduced), |_, graph| graph.len() > SAMPLE, &cx.meter)
            .await;
        let mut templates = vec![Template::default()];
        match loaded.source().bpel() {
            Some(process) => templates.extend(from_process(process)),
            None if vocabulary.names.len() > 1 => {
                let (a, b) = (&vocabulary.names[0], &vocabulary.names[1]);
                templates.extend(
                    [Pattern::Followed, Pattern::NotBefore].map(|pattern| Template::new(pattern, a, b)),
                );
            }
            None => {}
        }
        Ok(Suggestions { events: vocabulary.names.into_iter().collect(), templates })
    }
}

/// Each request with its reply, and the first message of each scope with that of its compensation handler.
fn from_process(process: &Process) -> Vec<Template> {
    fn first_event(process: &Process, id: ActivityId) -> Option<String> {
        let own = process.events(id).into_iter().next().filter(|_| process.scope(id).is_none());
        let forward = process.scope(id).map_or_else(|| process.children(id), |scope| vec![scope.body]);
        own.or_else(|| forward.into_iter().find_map(|child| first_event(process, child)))
    }
    let pairs = process.ids().filter_map(|id| {
        let scope = process.scope(id)?;
        first_event(process, scope.body).zip(first_event(process, scope.compensation?))
    });
    let pairs: Vec<_> = pairs.take(EACH).collect();
    let mut handlers = process.scope(Process::ROOT).into_iter().flat_map(|scope| scope.fault_handlers());
    let failure = handlers.find_map(|handler| first_event(process, handler));

    let replies = requests(process)
        .into_iter()
        .take(EACH)
        .map(|it| Template::new(Pattern::Followed, it.receive, it.reply));
    let undone = pairs
        .iter()
        .map(|(a, b)| Template { failure: failure.clone(), ..Template::new(Pattern::Undone, a, b) });
    let ordered = pairs.first().map(|(a, b)| Template::new(Pattern::NotBefore, a, b));
    replies.chain(undone).chain(ordered).collect()
}
