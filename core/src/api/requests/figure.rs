//! Figures for slides and papers.

use crate::api::engine::Context;
use crate::api::engine::walk::Walk;
use crate::api::{Diagram, Drawing, Graph, GraphSettings, Graphed, Limit, Pictures, Rejection, Subject};
use crate::draw::latex::{self, Reduction, Tree, Typeset};
use crate::model::Label;
use crate::text::{Doc, Notation};
use serde::{Deserialize, Serialize};

/// The most lines in a sequence of reductions. TeX keeps them all in its memory at once.
const MAX_LINES: usize = 1000;
/// The width at which those lines are counted.
const COUNTED_WIDTH: usize = 54;

/// What a figure shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Motif {
    /// The whole subject, with its definitions.
    Program,
    /// The state that the run has come to, as a term.
    State,
    /// Every state of the run, with the steps between them.
    Run,
    /// Why the run's last step is possible.
    Derivation(Tree),
    Picture(Sight),
}

/// A motif that is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Sight {
    /// The graph, with the run marked in it.
    Graph(GraphSettings),
    /// The diagram of the source, with how far the run has come if it is a run of the source.
    Diagram,
    /// The run as a sequence chart.
    Chart,
    /// The state that the run has come to, as channels or trees.
    State,
}

/// Asks for a figure in LaTeX.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Figure {
    pub subject: Subject,
    /// The run, as positions in the lists of next steps.
    pub steps: Vec<u32>,
    pub motif: Motif,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Figured {
    /// For pasting into a paper, with the macros that it uses.
    pub snippet: String,
    pub document: String,
    /// What the figure leaves out, if anything.
    pub omission: Option<String>,
}

/// Asks for a picture that can stand alone.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Depict {
    pub subject: Subject,
    pub steps: Vec<u32>,
    pub sight: Sight,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Depicted {
    pub drawing: Drawing,
    /// What the picture leaves out, if anything. It says so itself, too.
    pub omission: Option<String>,
}

impl Figure {
    pub(crate) async fn answer(self, cx: &Context) -> Result<Figured, Rejection> {
        let (typeset, omission) = self.typeset(cx).await?;
        Ok(Figured { snippet: typeset.snippet(), document: typeset.document(), omission })
    }

    pub(super) async fn typeset(self, cx: &Context) -> Result<(Typeset, Option<String>), Rejection> {
        match self.motif {
            Motif::Program => Ok((latex::term(&self.program(cx)?), None)),
            Motif::State => {
                let mut walk = self.walk(cx).await?;
                let state = walk.look_at(walk.positions().len());
                Ok((latex::term(&walk.semantics.show(&state, None)), None))
            }
            Motif::Run => Ok(sequence(self.walk(cx).await?, cx).await),
            Motif::Derivation(tree) => Ok((derivation(self.walk(cx).await?, tree)?, None)),
            Motif::Picture(sight) => {
                let question = Depict { subject: self.subject, steps: self.steps, sight };
                let Depicted { drawing, omission } = question.answer(cx).await?;
                Ok((latex::tikz(&drawing).ok_or_else(no_room_in_tex)?, omission))
            }
        }
    }

    async fn walk(&self, cx: &Context) -> Result<Walk, Rejection> {
        let mut walk = Walk::new(cx.load(&self.subject)?.semantics());
        walk.follow(&self.steps, &cx.meter).await;
        Ok(walk)
    }

    fn program(&self, cx: &Context) -> Result<Doc, Rejection> {
        let source = cx.cache().read(&self.subject);
        if self.subject.runs_in() == self.subject.language {
            return source.print()?.ok_or_else(|| refusal("choose an encoding to set in LaTeX"));
        }
        let translation = source.translate(self.subject.runs_in(), &self.subject.options)?;
        Ok(source.encoding(&translation)?.doc.clone())
    }
}

async fn sequence(mut walk: Walk, cx: &Context) -> (Typeset, Option<String>) {
    let positions = walk.positions().to_vec();
    let shown = |walk: &mut Walk, taken: usize| {
        let state = walk.look_at(taken);
        walk.semantics.show(&state, positions.get(taken).map(|&next| next as usize))
    };
    let start = shown(&mut walk, 0);
    let mut reductions = Vec::new();
    let mut lines = 0;
    for (taken, &position) in positions.iter().enumerate() {
        let before = walk.look_at(taken);
        let why = walk.semantics.explain(&before).into_iter().nth(position as usize);
        let label = Some(walk.labels()[taken]).filter(|&label| label != Label::SILENT);
        let label = label.map(|label| walk.semantics.alphabet().name(label).to_owned());
        let to = shown(&mut walk, taken + 1);
        let printed = to.render(Notation::Ascii, COUNTED_WIDTH).text;
        lines += printed.lines().count();
        if lines > MAX_LINES {
            let omission =
                format!("Only the first {taken} of {} steps fit into one figure.", positions.len());
            return (latex::sequence(&start, &reductions, Some(&omission)), Some(omission));
        }
        reductions.push(Reduction { rule: why.map_or("", |why| why.rule.name), label, to });
        cx.meter.spend(printed.len()).await;
    }
    let end = walk.ending().map(|end| format!("The run ends: {}.", end.name()));
    (latex::sequence(&start, &reductions, end.as_deref()), None)
}

fn derivation(mut walk: Walk, tree: Tree) -> Result<Typeset, Rejection> {
    let Some((&last, earlier)) = walk.positions().split_last() else {
        return Err(refusal("take a step first: a derivation explains the last one"));
    };
    let before = walk.look_at(earlier.len());
    let why = walk.semantics.explain(&before).into_iter().nth(last as usize);
    let why =
        why.ok_or_else(|| Rejection::because("limit", "the states grew too large to explain this step"))?;
    let abbreviations = walk.semantics.abbreviations(&before, last as usize);
    Ok(latex::derivation(&why.derivation, &abbreviations, tree))
}

impl Depict {
    pub(crate) async fn answer(self, cx: &Context) -> Result<Depicted, Rejection> {
        let Depict { subject, steps, sight } = self;
        let drawing = match sight {
            Sight::Graph(settings) => {
                let graphed = Graph { steps, settings, ..Graph::new(subject) }.answer(cx).await?;
                return Ok(Depicted { omission: graphed.omission(), drawing: graphed.standing_alone() });
            }
            Sight::Diagram if steps.is_empty() || subject.encoding.is_some() => {
                Diagram::new(subject).answer(cx).await?
            }
            Sight::Diagram => {
                let diagram = Pictures::new(subject, steps).answer(cx).await?.diagram;
                diagram.ok_or_else(|| refusal("only BPEL has a diagram"))?
            }
            Sight::Chart => {
                let chart = Pictures::new(subject, steps).answer(cx).await?.chart;
                chart.ok_or_else(|| {
                    refusal("take a step with an event first: a chart shows the events so far")
                })?
            }
            Sight::State => {
                let drawings = Pictures::new(subject, steps).answer(cx).await?.state;
                drawings.into_iter().next().ok_or_else(|| refusal("this state has nothing to draw"))?
            }
        };
        Ok(Depicted { drawing, omission: None })
    }
}

impl Graphed {
    /// The states that are drawn, or that lie inside an arrow.
    fn shown(&self) -> u64 {
        self.ways.len() as u64 + self.passed
    }

    fn omission(&self) -> Option<String> {
        omission(self.shown(), self.states, self.limit)
    }

    /// The picture, which says so if it is not the whole graph.
    #[doc(hidden)]
    pub fn standing_alone(&self) -> Drawing {
        whole_or_noted(self.drawing.clone(), self.shown(), self.states, self.limit)
    }
}

fn omission(drawn: u64, states: u64, limit: Option<Limit>) -> Option<String> {
    match limit {
        None if drawn == states => None,
        None => Some(format!("Partial graph: {drawn} of {states} states are drawn.")),
        Some(_) => Some(format!("Partial graph: {drawn} of at least {states} states are drawn.")),
    }
}

pub(super) fn whole_or_noted(drawing: Drawing, drawn: u64, states: u64, limit: Option<Limit>) -> Drawing {
    match omission(drawn, states, limit) {
        Some(note) => drawing.with_footnote(&note),
        None => drawing,
    }
}

pub(super) fn no_room_in_tex() -> Rejection {
    Rejection::because("limit", "this picture is more than TeX can hold; choose a simpler view, or SVG")
}

fn refusal(message: &str) -> Rejection {
    Rejection::because("request", message)
}
