//! Checks an answer to an exercise.

use super::listed::Listed;
use crate::analysis::Verdict;
use crate::analysis::inclusion::{self, Side};
use crate::analysis::replay::Replayer;
use crate::api::engine::Context;
use crate::api::engine::load::Loaded;
use crate::api::engine::walk::Walk;
use crate::api::{Compare, Ending, Goal, OneSided, Rejection, Relation, Subject, Trace};
use crate::graph::{Explorer, Search};
use crate::model::Meter;
use serde::{Deserialize, Serialize};

/// Asks whether a text, or a run of it, meets a goal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Grade {
    /// The student's text.
    pub subject: Subject,
    /// The student's run.
    pub steps: Vec<u32>,
    /// What must be achieved.
    pub goal: Goal,
}

/// What came of an answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Graded {
    /// `None` when a limit left it unknown.
    pub solved: Option<bool>,
    /// A sentence or two for the student. It introduces the trace, if there is one.
    pub message: String,
    /// The trace that shows why the answer is wrong.
    pub evidence: Option<Mismatch>,
}

/// A trace that tells an answer from the goal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mismatch {
    /// Its events.
    pub events: Vec<String>,
    /// Its ending, if it has one.
    pub end: Option<Ending>,
    /// The answer has this trace and should not. Otherwise the answer lacks it.
    pub in_answer: bool,
}

impl Graded {
    fn solved(message: &str) -> Graded {
        Graded { solved: Some(true), message: message.into(), evidence: None }
    }

    fn unknown() -> Graded {
        let message = "There are too many states to check this answer. Does it grow without end?";
        Graded { solved: None, message: message.into(), evidence: None }
    }

    fn wrong(message: &str, evidence: Mismatch) -> Graded {
        Graded { solved: Some(false), message: message.into(), evidence: Some(evidence) }
    }

    /// A run that is not at its goal. `reachable` is unknown if a limit was hit.
    fn astray(run: Mismatch, reachable: Option<bool>) -> Graded {
        let outlook = match reachable {
            Some(true) => "Not there yet, but the goal can still be reached from here.",
            Some(false) => "The goal cannot be reached from here. Go back and choose differently.",
            None => "This is not the goal.",
        };
        if run.events.is_empty() && run.end.is_none() {
            return Graded { solved: Some(false), message: outlook.into(), evidence: None };
        }
        Graded::wrong(&format!("{outlook} Your run so far:"), run)
    }
}

impl Grade {
    /// Checks the subject, and the run with these steps, against the goal.
    pub fn new(subject: Subject, steps: Vec<u32>, goal: Goal) -> Grade {
        Grade { subject, steps, goal }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Graded, Rejection> {
        let (answer, meter) = (cx.load(&self.subject)?, &cx.meter);
        let wanted = match &self.goal {
            Goal::Run(trace) => return Ok(self.run(&answer, trace, meter).await),
            Goal::State(steps) => return self.state(&answer, steps, meter).await,
            Goal::Traces(lines) => {
                let traces = lines.iter().map(|line| complete_trace(line)).collect::<Result<Vec<_>, _>>()?;
                Explorer::new(Box::new(Listed::new(&traces)), Search::Full, u32::MAX)
            }
            Goal::Related { source, language, holds, fails } => {
                let other = Subject::new(source, *language).with_options(self.subject.options);
                let wanted = holds.iter().map(|&by| (by, true)).chain(fails.iter().map(|&by| (by, false)));
                return self.related(other, wanted, cx).await;
            }
            Goal::Like { source, language } => {
                let model = Subject::new(source, *language).with_options(self.subject.options);
                let broken = |why| flaw(format!("its model answer has an error at {why}"));
                cx.load(&model).map_err(broken)?.explorer(Search::Reduced)
            }
        };
        Ok(same_traces(wanted, &answer, meter).await)
    }

    async fn related(
        &self,
        other: Subject,
        wanted: impl Iterator<Item = (Relation, bool)>,
        cx: &Context,
    ) -> Result<Graded, Rejection> {
        for (by, wanted) in wanted {
            let compared = Compare::new(self.subject.clone(), other.clone(), by).answer(cx).await?;
            let Some(holds) = compared.holds else { return Ok(Graded::unknown()) };
            if holds != wanted {
                let message = by.verdict(holds);
                let trace = compared.witness.and_then(|why| Some((why.trace?, why.reason)));
                return Ok(match trace {
                    Some((OneSided { events, end, only_in, .. }, reason)) => {
                        let in_answer = only_in == Side::Left && by.compares_events();
                        Graded::wrong(&format!("{message} {reason}"), Mismatch { events, end, in_answer })
                    }
                    None => Graded { solved: Some(false), message, evidence: None },
                });
            }
        }
        Ok(Graded::solved("The two are related as was asked."))
    }

    async fn walk(&self, answer: &Loaded, meter: &Meter) -> (Walk, Mismatch) {
        let mut walk = Walk::new(answer.semantics());
        walk.follow(&self.steps, meter).await;
        let run = Mismatch { events: walk.events(), end: walk.ending(), in_answer: true };
        (walk, run)
    }

    async fn run(&self, answer: &Loaded, trace: &str, meter: &Meter) -> Graded {
        let (events, end) = Goal::read_trace(trace);
        let (walk, run) = self.walk(answer, meter).await;
        if run.events == events && (end.is_none() || run.end == end) {
            return Graded::solved("That is the run.");
        }
        if !events.starts_with(&run.events) {
            return Graded::astray(run, Some(false));
        }
        let here = walk.state().to_vec();
        let mut explorer = Explorer::new(walk.semantics, Search::Reduced, answer.options.max_states);
        let reachable =
            Replayer::new(&mut explorer, &events, end).possible(&here, run.events.len(), meter).await;
        Graded::astray(run, reachable.ok())
    }

    async fn state(&self, answer: &Loaded, steps: &[u32], meter: &Meter) -> Result<Graded, Rejection> {
        let (mut walk, run) = self.walk(answer, meter).await;
        let here = walk.state().to_vec();
        walk.follow(steps, meter).await;
        if walk.positions() != steps {
            return Err(flaw("the state to reach belongs to the text that it started with"));
        }
        let goal = walk.state().to_vec();
        if here == goal {
            return Ok(Graded::solved("That is the state."));
        }
        let explorer = Explorer::new(walk.semantics, Search::Full, answer.options.max_states.min(LOOK_AHEAD));
        Ok(Graded::astray(run, reaches(explorer, &here, &goal, meter).await))
    }
}

/// How many states are searched to tell a student whether a state is still within reach.
const LOOK_AHEAD: u32 = 20_000;

async fn reaches(mut explorer: Explorer, from: &[u32], to: &[u32], meter: &Meter) -> Option<bool> {
    let (from, to) = (explorer.add(from).ok()?, explorer.add(to).ok()?);
    let mut seen = indexmap::IndexSet::<_, rustc_hash::FxBuildHasher>::from_iter([from]);
    let mut next = 0;
    while let Some(&state) = seen.get_index(next).filter(|_| !seen.contains(&to)) {
        explorer.expand(state, meter).await;
        seen.extend(explorer.graph().edges(state).iter().map(|edge| edge.to));
        next += 1;
    }
    (seen.contains(&to) || explorer.graph().limit.is_none()).then(|| seen.contains(&to))
}

async fn same_traces(mut wanted: Explorer, answer: &Loaded, meter: &Meter) -> Graded {
    match inclusion::equal(&mut wanted, &mut answer.explorer(Search::Reduced), meter).await {
        Verdict::Holds => Graded::solved("It has exactly the traces that were asked for."),
        Verdict::Unknown(_) => Graded::unknown(),
        Verdict::Fails(difference) => {
            let in_answer = difference.only_in == Side::Right;
            let message = match in_answer {
                true => "Your answer can do this, and should not:",
                false => "Your answer should be able to do this, and cannot:",
            };
            Graded::wrong(message, Mismatch { events: difference.events, end: difference.end, in_answer })
        }
    }
}

fn flaw(what: impl std::fmt::Display) -> Rejection {
    Rejection::because("exercise", format!("This exercise cannot be checked: {what}."))
}

fn complete_trace(line: &str) -> Result<Trace, Rejection> {
    match Goal::read_trace(line) {
        (events, Some(end)) => Ok(Trace { events, end }),
        _ => Err(flaw(format!("the trace `{line}` has no ending, such as `completed`"))),
    }
}
