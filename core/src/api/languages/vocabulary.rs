//! The names that a formula may use, and the nearest one to a name that is wrong.

use crate::analysis::asctl::syntax::Name;
use crate::analysis::asctl::written;
use crate::graph::{Explorer, Graph, StateId};
use crate::interface;
use crate::model::{Meter, action_set};
use crate::text::Diagnostic;
use indexmap::{IndexMap, IndexSet};

/// How much of a name is compared, in characters.
const COMPARED: usize = 100;

#[derive(Default)]
pub struct Vocabulary {
    /// In the order of the source, whether or not a run comes to them.
    pub names: IndexSet<String>,
    /// What a user may write in place of a name, such as an activity's name for its event.
    aliases: IndexMap<String, String>,
    /// Runs can make events that the source does not spell out, from values or from names that are passed.
    is_open: bool,
}

impl Vocabulary {
    /// The events that a source spells out, where runs may make more.
    pub fn open(events: Vec<String>) -> Vocabulary {
        Vocabulary { names: events.into_iter().collect(), aliases: IndexMap::new(), is_open: true }
    }

    /// The actions of an interface.
    pub fn actions(program: &interface::Program) -> Vocabulary {
        let aliases =
            program.events.iter().flatten().map(|(action, event)| (event.clone(), action.to_string()));
        Vocabulary { names: program.actions().map(ToString::to_string).collect(), ..Vocabulary::of(aliases) }
    }

    /// The actions that may stand before `->`.
    pub fn provided(program: &interface::Program) -> Vocabulary {
        Vocabulary {
            names: program.provided.iter().map(|(action, _)| action.to_string()).collect(),
            ..Vocabulary::default()
        }
    }

    /// From pairs of an alias and a name.
    pub fn of(pairs: impl Iterator<Item = (String, String)>) -> Vocabulary {
        let mut vocabulary = Vocabulary::default();
        for (alias, name) in pairs {
            vocabulary.names.insert(name.clone());
            vocabulary.aliases.entry(alias).or_insert(name);
        }
        vocabulary
    }

    /// Adds the events that runs make, until `enough` says so. False if a limit came first.
    pub async fn learn(
        &mut self,
        explorer: &mut Explorer,
        enough: impl Fn(&Self, &Graph) -> bool,
        meter: &Meter,
    ) -> bool {
        let mut next: StateId = 0;
        while self.is_open && (next as usize) < explorer.graph().len() && !enough(self, explorer.graph()) {
            if explorer.graph().limit.is_some() {
                return false;
            }
            let known = explorer.graph().alphabet.len();
            explorer.expand(next, meter).await;
            self.names.extend(
                explorer.graph().alphabet.events_from(known).flat_map(action_set::members).map(str::to_owned),
            );
            next += 1;
        }
        !self.is_open || explorer.graph().limit.is_none()
    }

    /// An error for a name that is not among these, where `what` says what it is not.
    pub fn check(&self, name: &Name, what: &str) -> Option<Diagnostic> {
        if self.names.contains(&name.text) {
            return None;
        }
        let hint = match self.nearest(&name.text) {
            Some(nearest) => format!("did you mean `{}`?", written(nearest)),
            None => "there are none".into(),
        };
        Some(
            Diagnostic::error("unknown-action", name.span, format!("`{}` is not {what}", name.text))
                .with_hint(hint),
        )
    }

    /// By edit distance, from the whole of a name or an alias, or from one of its parts.
    pub fn nearest(&self, wrong: &str) -> Option<&str> {
        let plain = |name: &str| name.chars().take(COMPARED).flat_map(char::to_lowercase).collect::<String>();
        let wrong = plain(wrong);
        let likeness = |known: &str| {
            let known = plain(known);
            let parts =
                known.split('.').map(|part| 0.95 * strsim::normalized_damerau_levenshtein(&wrong, part));
            parts.fold(strsim::normalized_damerau_levenshtein(&wrong, &known), f64::max)
        };
        let candidates = self.names.iter().map(|name| (name, name)).chain(&self.aliases);
        let scored = candidates.map(|(known, name)| (likeness(known), name));
        scored.min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, name)| name.as_str())
    }
}
