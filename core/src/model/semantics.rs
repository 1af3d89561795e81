//! The one trait behind every language.

use super::{Aside, Concurrency, Explanation, Limit, Picture, Precedence, Rank, words};
use crate::text::Doc;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// A transition system. A state is a short vector of words that only its semantics can read,
/// and two states are the same exactly when their words are.
pub trait Semantics {
    fn initial(&mut self) -> Vec<u32>;

    /// Adds every step from the state. Their order depends on the source and the run so far, never on
    /// what else was explored, because a shared link stores a run as positions in this list.
    fn steps(&mut self, state: &[u32], steps: &mut Steps);

    /// Like `steps`, for any state, but free to skip states and to tidy targets. It keeps the sequences of
    /// events, their endings, and whether a run can go on silently for ever. It need not keep branching.
    fn reduced_steps(&mut self, state: &[u32], steps: &mut Steps) {
        self.steps(state, steps);
    }

    /// Which events commute, as far as the text tells.
    fn concurrency(&mut self) -> Concurrency {
        Concurrency::default()
    }

    /// Lets `reduced_steps` leave out the traces that are not ordered, and, where it then has a state from which no ending
    /// can be reached, runs without an end. Only `initial`, `reduced_steps` and `ending` may be asked about states after it.
    fn follow(&mut self, _order: Rc<Precedence>) {}

    /// Where `concurrency` only assumed that events commute: the pairs that do not, once all states have been searched.
    fn causes(&self) -> Vec<(Rank, Rank)> {
        Vec::new()
    }

    /// How a run ends that stops here. Asked only of a state with no step other than ticks to itself.
    fn ending(&mut self, state: &[u32]) -> Ending;

    /// `P ↓ x`: the free channels on which the state can send, in a calculus that has channels.
    fn barb_names(&mut self, _state: &[u32]) -> Vec<String> {
        Vec::new()
    }

    /// The names of the labels that steps have carried so far.
    fn alphabet(&self) -> &Alphabet;

    /// Why each step is possible, in the order of `steps`.
    fn explain(&mut self, state: &[u32]) -> Vec<Explanation>;

    /// More on each step, in the order of `steps`, or nothing.
    fn asides(&mut self, _state: &[u32]) -> Vec<Aside> {
        Vec::new()
    }

    /// The laws of structural congruence that turn the term as it is written into the initial state.
    fn opening_laws(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// Says by which run a reader has come to the state that is explained or shown next.
    /// Where a state is a term up to renaming, only the run can tell how its names are spelled.
    fn arrive_by(&mut self, _run: &[u32]) {}

    /// The letters that the derivation of this step has in place of terms, each with its term.
    fn abbreviations(&mut self, _state: &[u32], _step: usize) -> Vec<(&'static str, Doc)> {
        Vec::new()
    }

    /// The state as a term. With a position in `steps`, that step's redex is marked.
    fn show(&mut self, state: &[u32], step: Option<usize>) -> Doc;

    fn picture(&mut self, state: &[u32]) -> Picture;

    /// The picture of the state that this run of step positions leads to, where its history adds something.
    fn picture_after(&mut self, _run: &[usize], state: &[u32]) -> Picture {
        self.picture(state)
    }

    /// Set once a step was withheld because a state grew too large. The search is then incomplete.
    fn limit(&self) -> Option<Limit> {
        None
    }

    /// About how much memory its own tables take.
    fn bytes(&self) -> usize {
        0
    }

    /// The work since the last call that the length of the states does not show, in the units of a `Meter`.
    fn take_work(&mut self) -> usize {
        0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Ending {
    Completed,
    Faulted,
    Exited,
    Yielded,
    Stuck,
}

impl Ending {
    pub const ALL: [Ending; 5] = [Self::Completed, Self::Faulted, Self::Exited, Self::Yielded, Self::Stuck];

    pub fn name(self) -> &'static str {
        ["completed", "faulted", "exited", "yielded", "stuck"][self as usize]
    }
}

/// What a step shows: nothing, the passing of time, or an event of an [`Alphabet`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub u32);

impl Label {
    pub const SILENT: Label = Label(0);
    pub const TICK: Label = Label(1);

    /// Whether traces see it.
    pub fn is_event(self) -> bool {
        self.0 > 1
    }
}

/// Interned event names.
#[derive(Clone, Debug, Default)]
pub struct Alphabet(IndexSet<String, FxBuildHasher>);

impl Alphabet {
    pub fn label(&mut self, event: &str) -> Label {
        self.find(event).unwrap_or_else(|| Label(self.0.insert_full(event.to_owned()).0 as u32 + 2))
    }

    pub fn find(&self, event: &str) -> Option<Label> {
        self.0.get_index_of(event).map(|index| Label(index as u32 + 2))
    }

    pub fn name(&self, label: Label) -> &str {
        match label {
            Label::SILENT => "τ",
            Label::TICK => "tick",
            Label(index) => &self.0[index as usize - 2],
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The events in the order of their labels, without the first `skip`.
    pub fn events_from(&self, skip: usize) -> impl Iterator<Item = &str> {
        self.0.as_slice()[skip..].iter().map(String::as_str)
    }
}

/// A reusable list of steps, each a label and a target state, in one buffer.
#[derive(Clone, Debug, Default)]
pub struct Steps {
    words: Vec<u32>,
    ends: Vec<(Label, usize)>,
}

impl Steps {
    pub fn clear(&mut self) {
        self.words.clear();
        self.ends.clear();
    }

    #[inline]
    #[cfg_attr(site, optimize(speed))]
    pub fn push(&mut self, label: Label, target: &[u32]) {
        words::append(&mut self.words, target);
        self.ends.push((label, self.words.len()));
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<(Label, &[u32])> {
        let &(label, end) = self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before].1);
        Some((label, &self.words[start..end]))
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (Label, &[u32])> {
        let (words, mut start) = (&self.words[..], 0);
        self.ends.iter().map(move |&(label, end)| (label, &words[std::mem::replace(&mut start, end)..end]))
    }

    /// Whether a run stops in `state`, given that these are its steps: at most time passes, and changes nothing.
    pub fn is_final(&self, state: &[u32]) -> bool {
        self.iter().all(|step| step == (Label::TICK, state))
    }
}
