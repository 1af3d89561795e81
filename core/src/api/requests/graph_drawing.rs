//! Chooses what to draw of a view of a graph, and what to write on it.

use super::graph::GLANCE;
use crate::analysis::views::Atlas;
use crate::api::{Drawing, Notation};
use crate::draw::{self, Caption, Excerpt, Frame, inside_chains};
use crate::graph::StateId;
use crate::model::{Explanation, Meter};
use crate::text::Doc;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most transitions that are drawn unasked, and the most that are ever drawn.
const READABLE: usize = 160;
const DRAWABLE: usize = 6000;
/// Up to this many states, silent steps are shown unasked, and each names its rule.
pub(crate) const SMALL: usize = 40;
/// The most characters in a line of a term in a state, and the most lines.
const TERM_WIDTH: usize = 36;
const TERM_LINES: usize = 5;

#[derive(Clone, Copy, Default)]
pub(crate) struct Manner {
    /// Draw every state, however tangled the picture is.
    pub whole: bool,
    /// Draw a chain of silent steps as one arrow.
    pub collapses: bool,
    pub frame: Option<Frame>,
    pub terms: Option<Notation>,
}

pub(crate) struct Drawn {
    pub drawing: Drawing,
    pub states: Vec<StateId>,
    /// How many other states lie inside its arrows.
    pub passed: usize,
}

/// The current state may have split a chain, so there is room for one more.
pub(crate) fn is_labelled(drawn: &[StateId]) -> bool {
    drawn.len() <= SMALL + 1
}

/// Draws the whole view if that can be read, and otherwise the end of the run.
pub(crate) async fn draw(atlas: &mut Atlas, run: &[StateId], manner: Manner, meter: &Meter) -> Drawn {
    let graph = atlas.graph();
    if graph.len() <= GLANCE as usize {
        let mut passed = if manner.collapses { inside_chains(graph) } else { FxHashSet::default() };
        passed.retain(|state| run.last() != Some(state));
        let arrows = graph.transitions() - passed.len();
        let all: Vec<StateId> = graph.states().filter(|state| !passed.contains(state)).collect();
        if arrows <= if manner.whole { DRAWABLE } else { READABLE }
            && let Some(drawing) = draw_states(atlas, &all, &passed, run, manner)
        {
            return Drawn { drawing, states: all, passed: passed.len() };
        }
    }
    let near = atlas.around(run, meter).await;
    let drawing = draw_states(atlas, &near, &FxHashSet::default(), run, manner).unwrap_or_default();
    Drawn { drawing, states: near, passed: 0 }
}

fn draw_states(
    atlas: &mut Atlas,
    states: &[StateId],
    passed: &FxHashSet<StateId>,
    run: &[StateId],
    manner: Manner,
) -> Option<Drawing> {
    let is_small = is_labelled(states);
    let mut captions = FxHashMap::default();
    if let (Atlas::Steps(survey), true) = (&mut *atlas, is_small || !passed.is_empty()) {
        for &state in states.iter().chain(passed) {
            let silent =
                survey.silent_reasons(state).into_iter().map(|(to, why)| ((state, to), caption(why)));
            captions.extend(silent.filter(|(_, caption)| is_small || caption.is_turn));
        }
    }
    let mut terms = FxHashMap::default();
    if let Some(notation) = manner.terms.filter(|_| is_small) {
        terms.extend(states.iter().filter_map(|&state| Some((state, lines(&atlas.show(state)?, notation)))));
    }
    let (graph, frame) = (atlas.graph(), manner.frame);
    draw::states(&Excerpt { graph, states, passed, run, captions: &captions, terms: &terms, frame })
}

pub(super) fn caption(Explanation { rule, subject, .. }: Explanation) -> Caption {
    let repeats_rule = subject.split([' ', ':']).next() == Some(rule.name);
    let text = if repeats_rule { subject } else { format!("{} {subject}", rule.name) };
    Caption { text, is_turn: rule.turn.is_some() }
}

/// The beginning of a term, in lines of one length, so that centring them keeps their indentation.
fn lines(term: &Doc, notation: Notation) -> Vec<String> {
    let text = term.render(notation, TERM_WIDTH).text;
    let cut = |line: &str| match line.char_indices().nth(TERM_WIDTH) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line.to_owned(),
    };
    let mut lines: Vec<String> = text.lines().take(TERM_LINES + 1).map(cut).collect();
    if let Some(extra) = lines.get_mut(TERM_LINES) {
        *extra = "⋯".into();
    }
    let longest = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    lines.iter().map(|line| format!("{line:longest$}")).collect()
}
