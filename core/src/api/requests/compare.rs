//! Compares two subjects by a relation.

use super::contest::{Board, Contest, Sides};
use super::distinguishing;
use super::game::{REFINED, game};
use crate::analysis::Verdict;
use crate::analysis::game::{Outcome, Pair, SIDES, distinguishing_trace};
use crate::analysis::inclusion::{self, Difference};
use crate::analysis::ordered::Comparison;
use crate::analysis::partition::Class;
use crate::api::engine::Context;
use crate::api::engine::load::Loaded;
use crate::api::engine::observer::EventMap;
use crate::api::{Ending, Game, Limit, Notation, Printed, Rejection, Relation, Side, Subject, Unmet};
use crate::graph::Search;
use crate::model::Meter;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// The most rows of a relation that are printed.
const ROWS: usize = 40;
/// How many states the first look for a difference in the traces may store.
const GLANCE: u32 = 2000;
/// Graphs up to this size are partitioned before their traces are compared in full.
const MODERATE: u32 = 150_000;

/// Asks whether two subjects are related. They may be in different languages.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Compare {
    /// The first subject. Its options limit the search.
    pub left: Subject,
    /// The second subject.
    pub right: Subject,
    /// What is asked of the two.
    pub by: Relation,
    /// How the terms in the answer are written.
    #[serde(default)]
    pub notation: Notation,
}

/// Whether two subjects are related, and why.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Compared {
    /// `None` when a limit left it unknown.
    pub holds: Option<bool>,
    /// Why it does not hold.
    pub witness: Option<Distinction>,
    /// A formula of Hennessy–Milner logic that was checked to be true of the left and false of the right.
    #[serde(default)]
    pub formula: Option<String>,
    /// Both sides are compensable, and were compared with their compensations.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub compensations: bool,
    /// The bisimulation that shows that it holds.
    pub relation: Option<Bisimulation>,
    /// The composition of two interfaces that are compatible.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub composition: Option<Printed>,
    /// Why the answer is unknown.
    pub limit: Option<Limit>,
    /// The bound, if the answer rests on it.
    pub bound: Option<u32>,
    /// How many states were found on both sides together.
    pub states: u64,
}

/// What tells two subjects apart.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Distinction {
    /// A sentence or two that introduce the rest, with notation between backticks.
    pub reason: String,
    /// A shortest trace that only one side has, if there is one.
    #[serde(flatten)]
    pub trace: Option<OneSided>,
    /// Where no trace explains the difference: a game that the attacker wins against the best defence.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub game: Option<Game>,
    /// The lowest level at which two BPEL0 programs differ.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub level: Option<u32>,
    /// The left and the right compensation handler that cause the difference.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub handlers: Option<[Printed; 2]>,
    /// The condition that two interfaces do not meet.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unmet: Option<Unmet>,
}

/// A trace that one side has and the other lacks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OneSided {
    /// Its events. For webπ∞'s relations these are labelled transitions, or `↓x` for a barb.
    pub events: Vec<String>,
    /// Its ending, if it needs one.
    pub end: Option<Ending>,
    /// The side that has it.
    pub only_in: Side,
    /// How many of the events the other side can follow.
    pub shared: u32,
}

/// Pairs of states in which each side can answer every move of the other.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bisimulation {
    /// How to read the rows.
    pub about: String,
    /// The first rows.
    pub rows: Vec<Related>,
    /// How many rows there are in all.
    pub total: u32,
}

/// Related states.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Related {
    /// A left and a right state.
    pub terms: [Printed; 2],
    /// How many states each of the two stands for.
    pub counts: [u32; 2],
}

impl Compare {
    /// Compares the two, and prints terms in ASCII.
    pub fn new(left: Subject, right: Subject, by: Relation) -> Compare {
        Compare { left, right, by, notation: Notation::Ascii }
    }

    /// The same comparison after the right side's events are renamed, and some events of both are hidden.
    #[doc(hidden)]
    pub fn mapping(mut self, map: EventMap) -> Compare {
        self.left.observer.events = EventMap { renamed: Vec::new(), hidden: map.hidden.clone() };
        self.right.observer.events = map;
        self
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Compared, Rejection> {
        if matches!(self.by, Relation::Compatible | Relation::Substitutes) {
            return self.of_interfaces().interfaces(cx).await;
        }
        let sides = Sides::load(&self, cx)?;
        let meter = &cx.meter;
        let found = match sides.by {
            Relation::Traces | Relation::Refines | Relation::Prefixes => {
                Compared::of_traces(&sides, traces(&sides.loaded, self.by, meter).await, meter).await
            }
            Relation::Strong | Relation::Branching | Relation::Weak if sides.early_game().is_none() => {
                bisimilarity(&sides, meter).await
            }
            _ => match sides.contest(REFINED, meter).await {
                Ok(contest) => on_the_fly(&sides, contest, meter).await,
                Err(limit) => Compared::of(Verdict::Unknown(limit)),
            },
        };
        let compensations = sides.loaded[0].observer.compensations;
        Ok(Compared { bound: sides.bound(), states: meter.states(), compensations, ..found })
    }
}

impl Compared {
    pub(crate) fn of(verdict: Verdict<Distinction>) -> Compared {
        match verdict {
            Verdict::Holds => Compared { holds: Some(true), ..Compared::default() },
            Verdict::Fails(why) => Compared { holds: Some(false), witness: Some(why), ..Compared::default() },
            Verdict::Unknown(limit) => Compared { limit: Some(limit), ..Compared::default() },
        }
    }

    /// A trace is the whole reason for the relations that are made of complete traces, so those get no formula.
    async fn of_traces(sides: &Sides, verdict: Verdict<Difference>, meter: &Meter) -> Compared {
        let formula = match &verdict {
            Verdict::Fails(trace) if !matches!(sides.by, Relation::Traces | Relation::Refines) => {
                distinguishing::of_trace(sides, trace, meter).await
            }
            _ => None,
        };
        Compared {
            formula,
            ..Compared::of(verdict.map(|trace| Distinction::by_trace(trace, "has this trace.")))
        }
    }

    /// A yes, with the first of these pairs.
    fn related(sides: &Sides, board: &mut Board, rows: Vec<(Pair, [u32; 2])>, about: String) -> Compared {
        let total = rows.len() as u32;
        let rows = rows
            .into_iter()
            .take(ROWS)
            .map(|(pair, counts)| Related { terms: sides.terms(board, pair), counts });
        let relation = Bisimulation { about, rows: rows.collect(), total };
        Compared { relation: Some(relation), ..Compared::of(Verdict::Holds) }
    }
}

impl Distinction {
    /// A trace, after the words that follow "Only the left".
    fn by_trace(Difference { events, end, only_in, shared }: Difference, has: &str) -> Distinction {
        let reason = format!("Only the {} {has}", only_in.name());
        let trace = Some(OneSided { events, end, only_in, shared: shared as u32 });
        Distinction { reason, trace, ..Distinction::default() }
    }
}

async fn traces(sides: &[Loaded; 2], by: Relation, meter: &Meter) -> Verdict<Difference> {
    if by == Relation::Prefixes {
        let [mut left, mut right] = sides.each_ref().map(|side| side.explorer(Search::Reduced));
        return inclusion::same_prefixes(&mut left, &mut right, meter).await;
    }
    let start = |side: Side| sides[side as usize].semantics();
    let suspects: &[Side] = if by == Relation::Refines { &[Side::Right] } else { &Side::BOTH };
    Comparison { start: &start, suspects, max_states: sides[0].options.max_states }.verdict(meter).await
}

/// Bisimilar states have the same traces, and a trace is the plainest explanation, so traces come first.
/// But they can cost far more than a partition, so the first look at them is a short one.
async fn bisimilarity(sides: &Sides, meter: &Meter) -> Compared {
    let coarser = if sides.sees_endings() { Relation::Traces } else { Relation::Prefixes };
    let mut by_traces = traces(&sides.within(GLANCE), coarser, meter).await;
    let mut graphs = sides.graphs();
    // A limit may have cut a trace short of its ending.
    let is_cut_short =
        matches!(&by_traces, Verdict::Fails(trace) if trace.end.is_none() && sides.sees_endings());
    if is_cut_short || matches!(by_traces, Verdict::Unknown(_)) {
        let is_related = !is_cut_short && graphs.refine(MODERATE, meter).await.is_ok_and(starts_alike);
        by_traces = if is_related { Verdict::Holds } else { traces(&sides.loaded, coarser, meter).await };
    }
    let refined = match by_traces {
        Verdict::Holds => u32::MAX,
        Verdict::Unknown(_) => REFINED,
        differ => return Compared::of_traces(sides, differ, meter).await,
    };
    if graphs.classes().is_none() {
        // Without the classes, the game is solved on the fly.
        let _ = graphs.refine(refined, meter).await;
    }
    let is_refined = graphs.classes().is_some();
    let rows = graphs.classes().filter(|classes| starts_alike(classes)).map(shared_classes);
    let mut board = sides.board(graphs);
    if let Some(rows) = rows {
        let about =
            "Each row is a class of states that are all bisimilar, shown by one state from each side.";
        return Compared::related(sides, &mut board, rows, about.into());
    }
    let mut contest = sides.contest_on(board, [0, 0], meter).await;
    if is_refined && matches!(contest.outcome, Outcome::Unknown(_)) {
        let reason =
            "Partition refinement puts the two in different classes. Their game is too large to show.";
        let witness = Distinction { reason: reason.into(), ..Distinction::default() };
        let formula = distinguishing::of_contest(sides, &mut contest, meter).await;
        return Compared { formula, ..Compared::of(Verdict::Fails(witness)) };
    }
    on_the_fly(sides, contest, meter).await
}

fn starts_alike([left, right]: &[Vec<Class>; 2]) -> bool {
    left[0] == right[0]
}

/// The first state of each class on each side, and how many it has there.
fn shared_classes(classes: &[Vec<Class>; 2]) -> Vec<(Pair, [u32; 2])> {
    let mut rows = IndexMap::<Class, (Pair, [u32; 2])>::new();
    for (side, classes) in classes.iter().enumerate() {
        for (state, &class) in classes.iter().enumerate() {
            let (pair, counts) = rows.entry(class).or_default();
            if counts[side] == 0 {
                pair[side] = state as u32;
            }
            counts[side] += 1;
        }
    }
    rows.into_values().filter(|(_, counts)| !counts.contains(&0)).collect()
}

async fn on_the_fly(sides: &Sides, mut contest: Contest, meter: &Meter) -> Compared {
    match contest.outcome {
        Outcome::Unknown(limit) => Compared::of(Verdict::Unknown(limit)),
        Outcome::Lost { .. } => {
            let witness = refutation(sides, &mut contest, meter).await;
            let formula = distinguishing::of_contest(sides, &mut contest, meter).await;
            Compared { formula, ..Compared::of(Verdict::Fails(witness)) }
        }
        Outcome::Related => {
            let (pairs, shortened) = contest.solver.relation(&contest.starts);
            let mut about = String::from(
                "From each pair, the defender can answer every attack and stay among these pairs",
            );
            about += match &contest.solver.arena {
                Board::Graphs(graphs) if graphs.classes().is_some() => ", or come to two bisimilar states",
                Board::Graphs(_) | Board::Branching(_) => "",
                _ => ", where a term may also be paired with itself",
            };
            if shortened {
                about +=
                    ". On the way it drops garbage, takes forced steps and puts aside what both sides share";
            }
            let rows = pairs.into_iter().map(|pair| (pair, [1, 1])).collect();
            Compared::related(sides, &mut contest.solver.arena, rows, about + ".")
        }
    }
}

async fn refutation(sides: &Sides, contest: &mut Contest, meter: &Meter) -> Distinction {
    let (game, last) = game(sides, contest, None, &[], meter).await;
    let reason = "No trace tells them apart, but the attacker wins the game.";
    let by_game = Distinction { reason: reason.into(), game: Some(game), ..Distinction::default() };
    let reach = contest.solver.reach();
    match &mut contest.solver.arena {
        Board::Graphs(_) if sides.by.attacked().is_some() => {
            Distinction { reason: "The attacker wins the game.".into(), ..by_game }
        }
        Board::Graphs(_) | Board::Branching(_) => by_game,
        Board::Early(_) => Distinction { reason: "The attacker wins the game.".into(), ..by_game },
        board @ Board::Terms(_) => match distinguishing_trace(board, contest.start, reach, meter).await {
            Some(trace) if trace.events.last().is_some_and(|last| last.starts_with('↓')) => {
                Distinction::by_trace(trace, "can come to show this barb.")
            }
            Some(trace) => {
                Distinction::by_trace(trace, "can do this, even if the other leaves messages pending.")
            }
            None => Distinction { reason: "The attacker wins the game.".into(), ..by_game },
        },
        Board::Programs(programs) if programs.level > 0 => {
            let (level, below, culprits) = (programs.level, programs.level - 1, programs.culprits(last));
            let why = match &culprits {
                [Some(_), Some(_)] => format!("these two compensation handlers are not {below}-bisimilar."),
                [None, None] => "their compensation handlers form different trees.".into(),
                _ => "one side has installed a compensation handler when the other has none to match it."
                    .into(),
            };
            let shown =
                |side: Side| sides.print(side, culprits[side as usize].as_ref().unwrap_or(&"none".into()));
            let handlers = culprits.iter().any(Option::is_some).then(|| SIDES.map(shown));
            let reason = format!(
                "They are {below}-bisimilar. The lowest level at which they differ is {level}: {why}"
            );
            Distinction { reason, level: Some(level), handlers, ..by_game }
        }
        Board::Programs(_) => {
            let found = match traces(&sides.loaded, Relation::Traces, meter).await {
                Verdict::Fails(trace) => Distinction::by_trace(trace, "has this trace."),
                _ => Distinction { reason: "The attacker wins the game.".into(), ..by_game },
            };
            Distinction {
                reason: format!("They differ at level 0. {}", found.reason),
                level: Some(0),
                ..found
            }
        }
    }
}
