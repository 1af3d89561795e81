//! The arrows of a graph of states, and what is written on them.

use super::lettering::LINE_HEIGHT;
use super::{Excerpt, Part, Point, Rect, shorten, text_width};
use crate::graph::{Edge, Graph, StateId};
use crate::model::Label;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

const MAX_LINES: usize = 4;

/// The words for a silent step.
pub struct Caption {
    /// Its rule, and what that acts on.
    pub text: String,
    /// It is still named when it is one of a chain.
    pub is_turn: bool,
}

/// All the steps from one state to another, as one arrow.
#[derive(Default)]
pub struct Bundle {
    labels: Vec<String>,
    pub is_visible: bool,
}

pub struct Bundles {
    /// By the positions of their ends among the drawn states.
    pub arrows: IndexMap<(usize, usize), Bundle>,
    /// For each drawn state, how many of its steps lead to states that are not drawn.
    pub beyond: Vec<usize>,
}

/// The states inside chains of silent steps: one silent step leads to each, and one leads on.
pub fn inside_chains(graph: &Graph) -> FxHashSet<StateId> {
    let mut arrivals = vec![Vec::new(); graph.len()];
    for edge in graph.states().flat_map(|state| graph.edges(state)) {
        arrivals[edge.to as usize].push(edge.label);
    }
    let is_passed = |&state: &StateId| {
        let leads_on = matches!(graph.edges(state), [Edge { label: Label::SILENT, .. }]);
        leads_on && graph.is_closed(state) && arrivals[state as usize] == [Label::SILENT]
    };
    graph.states().skip(1).filter(is_passed).collect()
}

pub fn bundles(excerpt: &Excerpt) -> Bundles {
    let nodes: FxHashMap<StateId, usize> = excerpt.states.iter().copied().zip(0..).collect();
    let mut bundles = Bundles { arrows: IndexMap::new(), beyond: vec![0; nodes.len()] };
    for (from, &state) in excerpt.states.iter().enumerate() {
        for &Edge { label, to } in excerpt.graph.edges(state) {
            let chain = chain(excerpt, state, to);
            let Some(&target) = chain.last().and_then(|end| nodes.get(end)) else {
                bundles.beyond[from] += 1;
                continue;
            };
            let bundle = bundles.arrows.entry((from, target)).or_default();
            bundle.is_visible |= label != Label::SILENT;
            bundle.labels.push(match label {
                Label::SILENT => silent_label(excerpt, &chain),
                _ => excerpt.graph.alphabet.name(label).to_owned(),
            });
        }
    }
    bundles
}

/// The states of a step, and of those that follow it until a state is not passed over.
fn chain(excerpt: &Excerpt, from: StateId, to: StateId) -> Vec<StateId> {
    let onward = |state: &StateId| excerpt.passed.contains(state).then(|| excerpt.graph.edges(*state)[0].to);
    std::iter::once(from).chain(std::iter::successors(Some(to), onward)).collect()
}

fn silent_label(excerpt: &Excerpt, chain: &[StateId]) -> String {
    let steps = chain.len() - 1;
    let captions = chain.windows(2).filter_map(|ends| excerpt.captions.get(&(ends[0], ends[1])));
    let named = captions.filter(|caption| steps == 1 || caption.is_turn);
    let names: Vec<&str> = named.map(|caption| caption.text.as_str()).collect();
    let count = if steps == 1 { "τ".into() } else { format!("τ×{steps}") };
    format!("{count} {}", names.join(", ")).trim_end().into()
}

impl Bundle {
    /// A chain that names several steps takes a line for each.
    fn lines(&self) -> Vec<String> {
        let shown = if self.labels.len() > MAX_LINES { MAX_LINES - 1 } else { self.labels.len() };
        let more = (shown < self.labels.len()).then(|| format!("and {} more", self.labels.len() - shown));
        let lines = self.labels[..shown].iter().flat_map(|label| {
            let most = if label.starts_with("τ×") { usize::MAX } else { 1 };
            label.splitn(most, ", ")
        });
        lines.map(|line| shorten(line, 40)).chain(more).collect()
    }

    /// The width and the height of its label.
    pub fn size(&self) -> (i32, i32) {
        let lines = self.lines();
        let width = lines.iter().map(|line| text_width(line)).max().unwrap_or(0);
        (width + 4, LINE_HEIGHT * lines.len() as i32)
    }

    pub fn write(&self, part: Part, centre: Point) -> Part {
        let (width, height) = self.size();
        let lines = self.lines();
        let mut part = part.rect("paper", Rect::around(centre, width, height), 4);
        if lines != self.labels {
            part.hint = shorten(&self.labels.join(", "), 2000);
        }
        part.lines("", centre, lines)
    }
}
