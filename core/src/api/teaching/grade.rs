//! Checks an answer to an exercise.

use super::listed::Listed;
use super::reach::Target;
use crate::analysis::Verdict;
use crate::analysis::inclusion::{self, Side};
use crate::analysis::replay::Replayer;
use crate::api::engine::Context;
use crate::api::engine::load::Loaded;
use crate::api::engine::walk::Walk;
use crate::api::{Compare, Ending, Goal, OneSided, Rejection, Relation, Subject, Trace, Verify};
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
    pub(super) fn solved(message: &str) -> Graded {
        Graded { solved: Some(true), message: message.into(), evidence: None }
    }

    pub(super) fn unknown() -> Graded {
        let message = "There are too many states to check this answer. Does it grow without end?";
        Graded { solved: None, message: message.into(), evidence: None }
    }

    /// A wrong answer that no trace explains.
    pub(super) fn refused(message: impl Into<String>) -> Graded {
        Graded { solved: Some(false), message: message.into(), evidence: None }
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
            return Graded::refused(outlook);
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
        let answer = cx.load(&self.subject)?;
        let meter = &cx.meter;
        let wanted = match &self.goal {
            Goal::Run(trace) => return Ok(self.run(&answer, trace, meter).await),
            Goal::State(steps) => return self.state(&answer, steps, meter).await,
            Goal::Traces(lines) => {
                let traces = lines.iter().map(|line| complete_trace(line)).collect::<Result<Vec<_>, _>>()?;
                Explorer::new(Box::new(Listed::new(&traces)), Search::Full, u32::MAX)
            }
            Goal::Related { source, language, holds, fails } => {
                let other = Subject::new(source, *language).with_options(self.subject.options);
                cx.load(&other).map_err(|why| flaw(format!("its other term has an error at {why}")))?;
                return self.related(other, holds, fails, cx).await;
            }
            Goal::Property { holds, fails } => return self.properties(holds, fails, cx).await,
            Goal::Distinguish { .. } => return Err(flaw("its answer is a formula, and not a text or a run")),
            Goal::Withheld { .. } => return Err(flaw("it is homework, and only the teacher has its goal")),
            Goal::Like { source, language } => {
                let model = Subject::new(source, *language).with_options(self.subject.options);
                let broken = |why| flaw(format!("its model answer has an error at {why}"));
                // An exercise on one of several definitions is about the model's definition of that name.
                let namesake = cx.load(&model.clone().running(self.subject.process.clone()));
                namesake.or_else(|_| cx.load(&model)).map_err(broken)?.explorer(Search::Reduced)
            }
        };
        Ok(same_traces(wanted, &answer, meter).await)
    }

    async fn related(
        &self,
        other: Subject,
        holds: &[Relation],
        fails: &[Relation],
        cx: &Context,
    ) -> Result<Graded, Rejection> {
        for (&by, wanted) in demands(holds, fails) {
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
                    None => Graded::refused(message),
                });
            }
        }
        Ok(Graded::solved("The two are related as was asked."))
    }

    async fn properties(
        &self,
        holds: &[String],
        fails: &[String],
        cx: &Context,
    ) -> Result<Graded, Rejection> {
        for (formula, wanted) in demands(holds, fails) {
            let verified = match Verify::new(self.subject.clone(), formula).answer(cx).await {
                Ok(verified) => verified,
                Err(why) => return unfit(formula, &why),
            };
            let Some(holds) = verified.holds else { return Ok(Graded::unknown()) };
            if holds == wanted {
                continue;
            }
            let verdict = match wanted {
                true => format!("`{formula}` should hold, and does not."),
                false => format!("`{formula}` holds, and should not."),
            };
            let Some(run) = verified.witness else { return Ok(Graded::refused(verdict)) };
            let length = if run.repeats_from.is_some() { ", which never ends," } else { "" };
            let evidence = Mismatch { events: run.events, end: run.end, in_answer: run.encoding.is_none() };
            return Ok(Graded::wrong(&format!("{verdict} This run{length} shows why:"), evidence));
        }
        Ok(Graded::solved("It has the properties that were asked for."))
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
        let done = walk.labels().to_vec();
        walk.follow(steps, meter).await;
        if walk.positions() != steps {
            return Err(flaw("the state to reach belongs to the text that it started with"));
        }
        let looks_alike = here == walk.state();
        let mut target = Target::at_end_of(walk, answer.options.max_states, meter).await;
        if looks_alike && target.accepts(&done) {
            return Ok(Graded::solved("That is the state."));
        }
        if looks_alike {
            let message = "It looks like the goal, but the goal comes after other events. Your run so far:";
            return Ok(Graded::wrong(message, run));
        }
        Ok(Graded::astray(run, target.is_reachable(&here, &done, meter).await))
    }
}

/// Each thing that a goal asks about, with the verdict that it wants.
fn demands<'a, T>(holds: &'a [T], fails: &'a [T]) -> impl Iterator<Item = (&'a T, bool)> {
    holds.iter().map(|it| (it, true)).chain(fails.iter().map(|it| (it, false)))
}

/// A formula that cannot be read is the teacher's slip. One that names what the answer lacks is the student's.
fn unfit(formula: &str, why: &Rejection) -> Result<Graded, Rejection> {
    match why.diagnostics.first() {
        Some(problem) if problem.code != "syntax" => {
            Ok(Graded::refused(format!("`{formula}` cannot be asked of your answer: {}.", problem.message)))
        }
        _ => Err(flaw(format!("its formula `{formula}` has an error at {why}"))),
    }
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

/// A fault of the exercise, and not of the answer.
pub(super) fn flaw(what: impl std::fmt::Display) -> Rejection {
    Rejection::because("exercise", format!("This exercise cannot be checked: {what}."))
}

fn complete_trace(line: &str) -> Result<Trace, Rejection> {
    match Goal::read_trace(line) {
        (events, Some(end)) => Ok(Trace { events, end }),
        _ => Err(flaw(format!("the trace `{line}` has no ending, such as `completed`"))),
    }
}
