//! Writes files for other tools. Any [`Drawing`](crate::api::Drawing) also has its own `svg`.

use super::graph;
use super::graph_drawing::{Drawn, Manner, draw};
use crate::analysis::views::{Atlas, Survey};
use crate::api::engine::Context;
use crate::api::engine::walk::Walk;
use crate::api::{Explored, GraphSettings, Rejection, Subject, View};
use crate::draw::{formats, latex};
use crate::graph::Search;
use crate::text::Doc;
use serde::{Deserialize, Serialize};

/// A file format for a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// For mCRL2 and CADP.
    Aut,
    /// For Graphviz.
    Dot,
    /// A picture, of the start alone if the whole is too large.
    Svg,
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
            Format::Aut => (formats::aut(graph), states),
            Format::Dot => (formats::dot(graph), states),
            Format::Svg => {
                let manner = Manner { whole: true, ..Manner::default() };
                let Drawn { drawing, states: drawn, .. } = draw(&mut atlas, &[], manner, &cx.meter).await;
                (drawing.svg(), drawn.len() as u64)
            }
        };
        let complete = limit.is_none() && written == states;
        let graph = Explored { complete, states, transitions, finals, limit, bound: loaded.bound() };
        Ok(Exported { text, graph, written })
    }
}

impl Latex {
    /// The document is complete, and needs only `amsmath`, `amssymb` and `graphicx`.
    pub fn new(subject: Subject, matter: Matter) -> Latex {
        Latex { subject, matter }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<String, Rejection> {
        let (Matter::State(steps) | Matter::Derivation(steps)) = &self.matter else {
            return Ok(latex::term(&program(&self.subject, cx)?));
        };
        let mut walk = Walk::new(cx.load(&self.subject)?.semantics());
        walk.follow(steps, &cx.meter).await;
        if let Matter::State(_) = self.matter {
            let state = walk.look_at(walk.positions().len());
            return Ok(latex::term(&walk.semantics.show(&state, None)));
        }
        let Some((&last, earlier)) = walk.positions().split_last() else {
            return Err(Rejection::because(
                "request",
                "take a step first: a derivation explains the last one",
            ));
        };
        let before = walk.look_at(earlier.len());
        let why = walk.semantics.explain(&before).into_iter().nth(last as usize);
        let why =
            why.ok_or_else(|| Rejection::because("limit", "the states grew too large to explain this step"))?;
        Ok(latex::derivation(&why.derivation))
    }
}

fn program(subject: &Subject, cx: &Context) -> Result<Doc, Rejection> {
    let source = cx.cache().read(subject);
    if subject.runs_in() == subject.language {
        return source
            .print()?
            .ok_or_else(|| Rejection::because("request", "choose an encoding to set in LaTeX"));
    }
    let translation = source.translate(subject.runs_in(), &subject.options)?;
    Ok(source.encoding(&translation)?.doc.clone())
}
