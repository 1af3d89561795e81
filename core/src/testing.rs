//! Helpers for the tests of every module.

use crate::analysis::inclusion::{self, Difference};
use crate::analysis::{Verdict, traces};
use crate::graph::{Explorer, Graph, Search};
use crate::model::{Alphabet, Ending, Explanation, Item, Meter, Picture, Semantics, Steps};
use crate::text::{Doc, Notation, Role};

const MAX_STATES: u32 = 300_000;

/// A file under `tests/cases`.
pub fn case_file(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The entries of a list of cases, such as `ccsp.json`.
pub fn cases(name: &str) -> Vec<serde_json::Value> {
    serde_json::from_str(&case_file(name)).unwrap()
}

/// A JSON list of strings, sorted.
pub fn strings(list: &serde_json::Value) -> Vec<String> {
    let mut strings: Vec<String> = serde_json::from_value(list.clone()).unwrap();
    strings.sort();
    strings
}

pub fn explorer(semantics: impl Semantics + 'static, search: Search) -> Explorer {
    Explorer::new(Box::new(semantics), search, MAX_STATES)
}

pub fn graph(semantics: impl Semantics + 'static, search: Search) -> Graph {
    let mut explorer = explorer(semantics, search);
    Meter::finish(async |meter| explorer.explore(meter).await.len());
    explorer.into_graph()
}

/// All traces, each as its events and its ending with spaces between, sorted.
pub fn trace_lines(semantics: impl Semantics + 'static, search: Search) -> Vec<String> {
    let mut explorer = explorer(semantics, search);
    let found = Meter::finish(async |meter| traces::traces(&mut explorer, 100_000, meter).await);
    assert_eq!(found.limit, None);
    let mut lines: Vec<String> = found.traces.iter().map(ToString::to_string).collect();
    lines.sort();
    lines
}

pub fn same_traces(mut left: Explorer, mut right: Explorer) -> Verdict<Difference> {
    Meter::finish(async |meter| inclusion::equal(&mut left, &mut right, meter).await)
}

/// The state after taking the first step so many times.
pub fn after_first_steps(semantics: &mut impl Semantics, count: usize) -> Vec<u32> {
    (0..count).fold(semantics.initial(), |state, _| {
        let mut steps = Steps::default();
        semantics.steps(&state, &mut steps);
        steps.get(0).unwrap().1.to_vec()
    })
}

/// On a random run, every step has an explanation, and marking its redex changes no text.
pub fn check_explanations(mut semantics: impl Semantics, seed: u64) {
    let (mut rng, mut state) = (fastrand::Rng::with_seed(seed), semantics.initial());
    for _ in 0..50 {
        let mut steps = Steps::default();
        semantics.steps(&state, &mut steps);
        let (explanations, text) = (semantics.explain(&state), semantics.show(&state, None).flat());
        assert_eq!(explanations.len(), steps.len(), "{text}");
        let Some(index) = rng.choice(0..steps.len()) else { break };
        let (label, target) = steps.get(index).unwrap();
        assert!(
            !label.is_event() || explanations[index].subject == semantics.alphabet().name(label),
            "{text}"
        );
        let marked = semantics.show(&state, Some(index)).render(Notation::Ascii, 1 << 20);
        assert!(
            label == crate::model::Label::TICK || marked.marks.iter().any(|mark| mark.role == Role::Redex),
            "{text}"
        );
        assert_eq!(marked.text, text);
        state = target.to_vec();
    }
}

/// A tree of a picture on one line.
pub fn outline(item: &Item) -> String {
    let children: Vec<_> = item.children.iter().map(outline).collect();
    if children.is_empty() { item.label.clone() } else { format!("{}({})", item.label, children.join(", ")) }
}

/// A graph as a semantics.
pub struct Walker(pub Graph);

impl Semantics for Walker {
    fn initial(&mut self) -> Vec<u32> {
        vec![0]
    }

    fn steps(&mut self, state: &[u32], steps: &mut Steps) {
        self.0.edges(state[0]).iter().for_each(|edge| steps.push(edge.label, &[edge.to]));
    }

    fn ending(&mut self, state: &[u32]) -> Ending {
        self.0.ending(state[0]).unwrap_or(Ending::Stuck)
    }

    fn alphabet(&self) -> &Alphabet {
        &self.0.alphabet
    }

    fn explain(&mut self, _: &[u32]) -> Vec<Explanation> {
        Vec::new()
    }

    fn show(&mut self, state: &[u32], _: Option<usize>) -> Doc {
        Doc::text(state[0].to_string())
    }

    fn picture(&mut self, _: &[u32]) -> Picture {
        Picture::Trees(Vec::new())
    }
}
