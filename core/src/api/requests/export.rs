//! Writes files for other tools. Any [`Drawing`](crate::api::Drawing) also has its own `svg`.

use super::figure::{Figure, Motif, no_room_in_tex, whole_or_noted};
use super::graph;
use super::graph_drawing::{Drawn, Manner, caption, draw};
use crate::analysis::views::{Atlas, Survey};
use crate::api::engine::Context;
use crate::api::{Explored, GraphSettings, Rejection, Subject, View};
use crate::draw::formats::{self, Dialect, Rules};
use crate::draw::latex::{self, Tree};
use crate::graph::Search;
use crate::model::Meter;
use serde::{Deserialize, Serialize};

/// The most states whose silent steps name their rules in DOT. Graphviz cannot lay out many more.
const NAMED_RULES: usize = 5000;
/// The fuel that explaining the steps of one state is taken to cost.
const EXPLAINING: usize = 2000;

/// A file format for a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// For mCRL2: a silent step is `tau`.
    Aut,
    /// For Graphviz.
    Dot,
    /// A picture, of the start alone if the whole is too large. It then says so.
    Svg,
    /// As [`Format::Aut`], for CADP: a silent step is `i`, and labels are ASCII.
    Cadp,
    /// The same picture as a LaTeX document.
    Tikz,
}

/// Asks for a graph as a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Export {
    /// What to run.
    pub subject: Subject,
    /// The kind of file.
    pub format: Format,
    /// What its states and transitions stand for. `None` chooses as [`Graph`](crate::api::Graph) does.
    pub view: Option<View>,
    /// In the view of steps, visit only as many states as keep the traces and endings.
    pub reduce: bool,
}

/// A graph as a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Exported {
    /// The file's content.
    pub text: String,
    /// The size of the graph. It is complete only if the file holds all of it.
    #[serde(flatten)]
    pub graph: Explored,
    /// How many of its states the file holds.
    pub written: u64,
}

/// What to set in LaTeX.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Matter {
    /// The whole subject, with its definitions.
    Program,
    /// The state after these steps.
    State(Vec<u32>),
    /// Why the last of these steps is possible.
    Derivation(Vec<u32>),
}

/// Asks for a LaTeX document.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Latex {
    /// What to run.
    pub subject: Subject,
    /// What the document shows.
    pub matter: Matter,
}

impl Export {
    /// Writes every state and step.
    pub fn new(subject: Subject, format: Format) -> Export {
        Export { subject, format, view: Some(View::Steps), reduce: false }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Exported, Rejection> {
        let loaded = cx.load(&self.subject)?;
        let mut atlas = if self.reduce && self.view == Some(View::Steps) {
            let (semantics, most) = (loaded.semantics(), loaded.options.max_states);
            Atlas::Steps(Survey::new(semantics, Search::Reduced, most, &cx.meter).await)
        } else {
            graph::atlas(&loaded, GraphSettings { view: self.view, whole: true, terms: false }, &cx.meter)
                .await?
        };
        let (graph, limit) = (atlas.graph(), atlas.limit());
        let (states, transitions) = (graph.len() as u64, graph.transitions() as u64);
        let finals = graph.states().filter_map(|state| graph.ending(state)).count() as u64;
        let (text, written) = match self.format {
            Format::Aut => (formats::aut(graph, Dialect::Mcrl2), states),
            Format::Cadp => (formats::aut(graph, Dialect::Cadp), states),
            Format::Dot => {
                let rules = silent_rules(&mut atlas, &cx.meter).await;
                (formats::dot(atlas.graph(), &rules), states)
            }
            Format::Svg | Format::Tikz => {
                let manner = Manner { whole: true, ..Manner::default() };
                let Drawn { drawing, states: drawn, .. } = draw(&mut atlas, &[], manner, &cx.meter).await;
                let drawn = drawn.len() as u64;
                let drawing = whole_or_noted(drawing, drawn, states, limit);
                let text = match self.format {
                    Format::Tikz => latex::tikz(&drawing).ok_or_else(no_room_in_tex)?.document(),
                    _ => drawing.svg(),
                };
                (text, drawn)
            }
        };
        let complete = limit.is_none() && written == states;
        let graph = Explored { complete, states, transitions, finals, limit, bound: loaded.bound() };
        Ok(Exported { text, graph, written })
    }
}

async fn silent_rules(atlas: &mut Atlas, meter: &Meter) -> Rules {
    let mut rules = Rules::default();
    let Atlas::Steps(survey) = atlas else { return rules };
    for state in survey.graph().states().take(NAMED_RULES).collect::<Vec<_>>() {
        let reasons = survey.silent_reasons(state).into_iter();
        rules.extend(reasons.map(|(to, why)| ((state, to), caption(why).text)));
        meter.spend(EXPLAINING).await;
    }
    rules
}

impl Latex {
    /// The document is complete, and needs only `amsmath`, `amssymb` and `graphicx`.
    pub fn new(subject: Subject, matter: Matter) -> Latex {
        Latex { subject, matter }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<String, Rejection> {
        let (motif, steps) = match self.matter {
            Matter::Program => (Motif::Program, Vec::new()),
            Matter::State(steps) => (Motif::State, steps),
            Matter::Derivation(steps) => (Motif::Derivation(Tree::Fractions), steps),
        };
        Ok(Figure { subject: self.subject, steps, motif }.typeset(cx).await?.0.document())
    }
}
