//! Properties for those who know no temporal logic.

use crate::analysis::asctl::{self, written};
use crate::model::{Arrange, outcome};
use serde::{Deserialize, Serialize};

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
    /// How it is meant of a BPEL process. With one, A counts only if it succeeded.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sense: Option<Sense>,
    /// It says something only if partners may fail.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub partner_faults: bool,
}

/// What the words of a template mean where events have outcomes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sense {
    /// The steps that show a failure, beside an `exit`.
    pub failures: Vec<String>,
    /// Nothing is asked of a run in which a call of a handler fails too.
    pub excuses_handlers: bool,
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
        Template { pattern, a: a.into(), b: b.into(), ..Template::default() }
    }

    /// The property in ASCTL.
    pub fn formula(&self) -> String {
        let a = self.happened();
        let b = written(&self.b);
        let excuse = self.excuses_handlers().then(|| outcome::label(outcome::HANDLER, Some(outcome::FAULT)));
        let awaited = excuse.as_ref().map_or(b.clone(), |excuse| format!("{b}, {excuse}"));
        let absent = excuse.as_ref().map_or(format!("!{b}"), |excuse| format!("!{b} & !{excuse}"));
        match (self.pattern, self.failures(), self.failure.as_deref().map(written)) {
            (Pattern::Ends, ..) => "AF {completed, faulted, exited, yielded}".into(),
            (Pattern::Followed, ..) => format!("!EF {{{a}}} !AF {{{awaited}}}"),
            (Pattern::NotBefore, ..) => format!("!E[{{!{a}}} U {{{b}}}]"),
            (Pattern::Undone, Some(failures), _) => {
                format!("!EF {{{a}}} E[{{{absent}}} U {{{failures}}} EG {{{absent}}}]")
            }
            (Pattern::Undone, None, None) => format!("!EF {{{a}}} E[{{!{b}}} U {{faulted, exited}}]"),
            (Pattern::Undone, None, Some(failure)) => {
                format!("!EF {{{a}}} E[{{!{b}}} U {{{failure} & !{b}}} EG {{!{b}}}]")
            }
        }
    }

    fn happened(&self) -> String {
        let can_fail = self.sense.is_some() && !self.a.starts_with("receive.");
        written(&self.a) + if can_fail { ":ok" } else { "" }
    }

    fn excuses_handlers(&self) -> bool {
        self.sense.as_ref().is_some_and(|sense| sense.excuses_handlers)
    }

    fn failures(&self) -> Option<String> {
        let failures = self.sense.as_ref()?.failures.iter().map(|failure| written(failure));
        Some(failures.chain(["exited".into()]).collect::<Vec<_>>().join(", "))
    }

    /// A formula that holds if some run has the failure that puts it to the test.
    pub(super) fn occasion(&self) -> Option<String> {
        let failures = self.failures()?;
        match self.pattern {
            Pattern::Ends | Pattern::NotBefore => None,
            Pattern::Followed => Some(format!("EF {{{}}} EF {{{}}}", self.happened(), outcome::RAISED)),
            Pattern::Undone => Some(format!("EF {{{}}} EF {{{failures}}}", self.happened())),
        }
    }

    /// What its sentence leaves unsaid, if anything.
    #[doc(hidden)]
    pub fn caveat(&self) -> Option<&'static str> {
        let is_excusable = matches!(self.pattern, Pattern::Followed | Pattern::Undone);
        (is_excusable && self.excuses_handlers()).then_some("unless a call inside a handler fails too")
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
        let plain = Template::new(Pattern::Ends, name(0).unwrap_or_default(), name(1).unwrap_or_default());
        let others =
            names.iter().skip(2).filter(|name| name.text != outcome::HANDLER && name.whole() != plain.b);
        let sense = Sense {
            failures: others.map(|name| name.whole()).collect(),
            excuses_handlers: names.iter().any(|name| name.text == outcome::HANDLER),
        };
        let readings =
            [Template { failure: name(2), ..plain.clone() }, Template { sense: Some(sense), ..plain }];
        let mut filled =
            readings.iter().flat_map(|it| Pattern::ALL.map(|pattern| Template { pattern, ..it.clone() }));
        let tokens = |text: &str| text.split_whitespace().collect::<String>();
        filled.find(|template| tokens(&template.formula()) == tokens(formula))
    }
}
