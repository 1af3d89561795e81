//! What is seen of a process while it is compared: events under other names or not at all, and compensations.

use crate::model::{Alphabet, Ending, Explanation, Label, Limit, Picture, Semantics, Steps};
use crate::text::Doc;
use serde::{Deserialize, Serialize};

/// How the events of two sides are brought into one alphabet.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct EventMap {
    /// Events of the right side, each with the name that it gets.
    pub renamed: Vec<(String, String)>,
    /// Events that become silent steps on both sides. A `*` at the end of one stands for any rest.
    pub hidden: Vec<String>,
}

impl EventMap {
    pub fn is_empty(&self) -> bool {
        self.renamed.is_empty() && self.hidden.is_empty()
    }

    /// The map without its rule for this event.
    pub fn without(&self, event: &str) -> EventMap {
        let mut map = self.clone();
        map.renamed.retain(|(old, _)| old != event);
        map.hidden.retain(|hidden| hidden != event);
        map
    }

    pub fn hides(&self, event: &str) -> bool {
        self.hidden.iter().any(|pattern| EventMap::matches(pattern, event))
    }

    pub fn matches(pattern: &str, event: &str) -> bool {
        pattern.strip_suffix('*').map_or(pattern == event, |start| event.starts_with(start))
    }

    /// The name under which an event is seen. It is hidden by its old name or by its new one.
    pub fn apply<'a>(&'a self, event: &'a str) -> Option<&'a str> {
        let renaming = self.renamed.iter().find(|(old, _)| old == event);
        let name = renaming.map_or(event, |(_, new)| new);
        (!self.hides(event) && !self.hides(name)).then_some(name)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Observer {
    pub events: EventMap,
    /// A compensable process goes on, after its forward part, with the compensation that it has gathered.
    pub compensations: bool,
    /// For a term of the π-calculus beside another: it runs by its labelled semantics, and is sent these names too.
    pub other_names: Option<Vec<String>>,
}

impl Observer {
    /// Whether it sees a process just as its language runs it.
    pub fn is_plain(&self) -> bool {
        self.events.is_empty() && !self.compensations && self.other_names.is_none()
    }

    pub(crate) fn watch(&self, inner: Box<dyn Semantics>) -> Box<dyn Semantics> {
        if self.events.is_empty() {
            return inner;
        }
        let labels = vec![Label::SILENT, Label::TICK];
        let map = self.events.clone();
        Box::new(Relabelled { inner, map, labels, alphabet: Alphabet::default(), steps: Steps::default() })
    }
}

/// A semantics with the same states and steps as another, and other labels.
struct Relabelled {
    inner: Box<dyn Semantics>,
    map: EventMap,
    /// What each label of the inner semantics becomes.
    labels: Vec<Label>,
    alphabet: Alphabet,
    steps: Steps,
}

impl Relabelled {
    /// Passes on the steps that the inner semantics has just listed.
    fn relabel(&mut self, steps: &mut Steps) {
        let known = self.labels.iter().skip(2).count();
        for event in self.inner.alphabet().events_from(known) {
            self.labels.push(self.map.apply(event).map_or(Label::SILENT, |name| self.alphabet.label(name)));
        }
        self.steps.iter().for_each(|(label, target)| steps.push(self.labels[label.0 as usize], target));
        self.steps.clear();
    }
}

impl Semantics for Relabelled {
    fn initial(&mut self) -> Vec<u32> {
        self.inner.initial()
    }

    fn steps(&mut self, state: &[u32], steps: &mut Steps) {
        self.inner.steps(state, &mut self.steps);
        self.relabel(steps);
    }

    /// What keeps the sequences of all events keeps those of some, under any names.
    fn reduced_steps(&mut self, state: &[u32], steps: &mut Steps) {
        self.inner.reduced_steps(state, &mut self.steps);
        self.relabel(steps);
    }

    fn ending(&mut self, state: &[u32]) -> Ending {
        self.inner.ending(state)
    }

    fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    fn explain(&mut self, state: &[u32]) -> Vec<Explanation> {
        self.inner.explain(state)
    }

    fn show(&mut self, state: &[u32], step: Option<usize>) -> Doc {
        self.inner.show(state, step)
    }

    fn picture(&mut self, state: &[u32]) -> Picture {
        self.inner.picture(state)
    }

    fn picture_after(&mut self, run: &[usize], state: &[u32]) -> Picture {
        self.inner.picture_after(run, state)
    }

    fn limit(&self) -> Option<Limit> {
        self.inner.limit()
    }

    fn take_work(&mut self) -> usize {
        self.inner.take_work()
    }
}
