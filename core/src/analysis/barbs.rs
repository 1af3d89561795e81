//! Weak barbed bisimilarity between any two calculi with barbs, as weak bisimilarity of what an observer sees.

use super::Verdict;
use super::inclusion::{self, Difference};
use super::partition::{Strength, joint_classes};
use crate::graph::Explorer;
use crate::model::{
    Alphabet, Derivation, Ending, Explanation, Label, Limit, Meter, Picture, Rule, Semantics, Steps, distinct,
};
use crate::text::Doc;

static BARB: Rule =
    Rule::new("Barb", &["P can send on x"], "P ↓ x", "The observer sees that the term can send, and stops.");
static WAIT: Rule = Rule::new(
    "Wait",
    &[],
    "P ⇒ P",
    "The observer cannot tell a term that has stopped from one that is busy.",
);

/// The state after an observation. No semantics has a state with these words.
const OBSERVED: [u32; 2] = [u32::MAX; 2];

/// For two explorers of [`Barbs`]. They differ by a barb that only one can come to show, or else by their choices.
pub async fn bisimilar([left, right]: &mut [Explorer; 2], meter: &Meter) -> Verdict<Option<Difference>> {
    match inclusion::equal(left, right, meter).await {
        Verdict::Holds => {}
        other => return other.map(Some),
    }
    let graphs = [left.explore(meter).await, right.explore(meter).await];
    if let Some(limit) = graphs[0].limit.or(graphs[1].limit) {
        return Verdict::Unknown(limit);
    }
    match joint_classes(&graphs, Strength::Weak, meter).await {
        Ok(classes) if classes[0] == classes[graphs[0].len()] => Verdict::Holds,
        Ok(_) => Verdict::Fails(None),
        Err(limit) => Verdict::Unknown(limit),
    }
}

/// Every reduction is silent, and a barb is a last event `↓x`. A term that has stopped idles, so it has no ending.
pub struct Barbs {
    inner: Box<dyn Semantics>,
    alphabet: Alphabet,
    reductions: Steps,
}

impl Barbs {
    pub fn of(inner: Box<dyn Semantics>) -> Barbs {
        Barbs { inner, alphabet: Alphabet::default(), reductions: Steps::default() }
    }

    fn events(&mut self, state: &[u32]) -> Vec<String> {
        distinct(self.inner.barb_names(state).into_iter().map(|channel| format!("↓{channel}")))
    }
}

impl Semantics for Barbs {
    fn initial(&mut self) -> Vec<u32> {
        self.inner.initial()
    }

    fn steps(&mut self, state: &[u32], steps: &mut Steps) {
        if state == OBSERVED {
            return;
        }
        self.reductions.clear();
        self.inner.steps(state, &mut self.reductions);
        self.reductions.iter().for_each(|(_, target)| steps.push(Label::SILENT, target));
        for event in self.events(state) {
            steps.push(self.alphabet.label(&event), &OBSERVED);
        }
        if steps.len() == 0 {
            steps.push(Label::SILENT, state);
        }
    }

    fn ending(&mut self, _: &[u32]) -> Ending {
        Ending::Completed
    }

    fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    fn explain(&mut self, state: &[u32]) -> Vec<Explanation> {
        if state == OBSERVED {
            return Vec::new();
        }
        let term = self.inner.show(state, None);
        let observation = |rule: &'static Rule, subject: String| {
            let conclusion = term.clone() + " " + Doc::text(subject.clone());
            let derivation = Derivation { rule, conclusion, letters: Vec::new(), premises: Vec::new() };
            Explanation { rule, subject, origins: Vec::new(), derivation }
        };
        let mut explanations = self.inner.explain(state);
        explanations.extend(self.events(state).into_iter().map(|event| observation(&BARB, event)));
        if explanations.is_empty() {
            explanations.push(observation(&WAIT, "idles".into()));
        }
        explanations
    }

    fn show(&mut self, state: &[u32], step: Option<usize>) -> Doc {
        if state == OBSERVED { "(observed)".into() } else { self.inner.show(state, step) }
    }

    fn picture(&mut self, state: &[u32]) -> Picture {
        if state == OBSERVED { Picture::Network(Vec::new()) } else { self.inner.picture(state) }
    }

    fn limit(&self) -> Option<Limit> {
        self.inner.limit()
    }

    fn take_work(&mut self) -> usize {
        self.inner.take_work()
    }
}
