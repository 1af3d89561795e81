//! The stepper: where a run has come to, and how it can go on.

use super::past::mark_changes;
use crate::api::engine::Context;
use crate::api::engine::load::{Loaded, WIDTH};
use crate::api::engine::narrate::{Narrator, tell_apart};
use crate::api::engine::walk::Walk;
use crate::api::{Ending, Explained, Limit, Notation, Printed, Rejection, Span, Subject};
use crate::model::{Aside, Explanation, Label, Meter};
use serde::{Deserialize, Serialize};

/// The most steps that one random run adds.
const RANDOM_STEPS: usize = 1000;
/// How many runs are remembered: enough for a process and its encodings in lockstep.
const REMEMBERED: usize = 5;
/// The fuel that explaining one step is taken to cost.
const EXPLAINING: usize = 500;

/// Asks for the state after a run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// What to run.
    pub subject: Subject,
    /// The run, as positions in the lists of next steps.
    pub steps: Vec<u32>,
    /// A seed. With one, the run goes on at random until it ends, for at most 1,000 steps.
    pub random: Option<u32>,
    /// The next step to explain, and whose redex to mark.
    pub focus: Option<u32>,
    /// How terms are written.
    pub notation: Notation,
    /// The length of a line, in characters.
    pub width: u32,
    /// Marks what the last step changed in the term.
    #[doc(hidden)]
    #[serde(default)]
    pub marks_changes: bool,
}

/// A run and the state that it has come to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stepped {
    /// The steps that were taken.
    pub steps: Vec<u32>,
    /// How many of the steps asked for were cut off, because the first of them does not exist.
    pub dropped: u32,
    /// What each step that was taken did.
    pub history: Vec<Move>,
    /// The current state. Its origins are places in the subject's text.
    pub term: Printed,
    /// The steps that are possible now.
    pub next: Vec<Move>,
    /// Why the step in focus is possible.
    pub explanation: Option<Explained>,
    /// How the run ends, if it cannot go on.
    pub end: Option<Ending>,
    /// Set when next steps are missing because the state grew too large.
    pub limit: Option<Limit>,
    /// The bound, if the subject's behaviour rests on it.
    pub bound: Option<u32>,
    /// The laws of structural congruence that turned the term as it is written into the first state.
    #[doc(hidden)]
    #[serde(default)]
    pub opening_laws: Vec<String>,
}

/// One step.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Move {
    /// The name of the rule that does the work.
    pub rule: String,
    /// The channel, event or activity that it acts on.
    pub subject: String,
    /// What a trace sees of it. `None` for a silent step and for a tick.
    pub event: Option<String>,
    /// Whether it is the passing of time.
    pub tick: bool,
    /// Where its parts are in the subject's text, the main one first.
    pub origins: Vec<Span>,
    /// What it means in the user's process, in a few words.
    #[doc(hidden)]
    #[serde(default)]
    pub meaning: Option<String>,
    /// The laws of structural congruence that acted with it.
    #[doc(hidden)]
    #[serde(default)]
    pub laws: Vec<String>,
    /// Whether it is a fault or the start of a handler, which a reader must not miss.
    #[doc(hidden)]
    #[serde(default)]
    pub is_turn: bool,
}

/// A run that is kept between requests, so that one more step costs one step.
struct Session {
    subject: Subject,
    walk: Walk,
    history: Vec<Move>,
    narrator: Option<Narrator>,
}

impl Step {
    /// Shows the state after these steps, in ASCII.
    pub fn new(subject: Subject, steps: Vec<u32>) -> Step {
        Step {
            subject,
            steps,
            random: None,
            focus: None,
            notation: Notation::Ascii,
            width: WIDTH as u32,
            marks_changes: false,
        }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Stepped, Rejection> {
        let loaded = cx.load(&self.subject)?;
        let mut session =
            cx.recall(|session: &Session| session.subject == self.subject).unwrap_or_else(|| Session {
                subject: self.subject.clone(),
                walk: Walk::new(loaded.semantics()),
                history: Vec::new(),
                narrator: Narrator::new(&loaded),
            });
        session.history.truncate(session.walk.follow(&self.steps, &cx.meter).await);
        let dropped = (self.steps.len() - session.walk.positions().len()) as u32;
        if let Some(seed) = self.random {
            wander(&mut session.walk, seed, &cx.meter).await;
        }
        session.write_history(&loaded, &cx.meter).await;

        let taken = session.walk.positions().len();
        let state = session.walk.look_at(taken);
        let explanations = session.walk.semantics.explain(&state);
        let next = session.next_moves(&state, &explanations, &loaded);
        let Session { walk, history, .. } = &mut session;
        let focus = self.focus.map(|focus| focus as usize).filter(|&focus| focus < next.len());
        let mut term = loaded.render(&walk.semantics.show(&state, focus), self.notation, self.width as usize);
        if let Some(earlier) = walk.positions().len().checked_sub(1).filter(|_| self.marks_changes) {
            let before = walk.look_at(earlier);
            let before = walk.semantics.show(&before, None).render(self.notation, self.width as usize);
            mark_changes(&mut term, &before.text);
        }
        let stepped = Stepped {
            steps: walk.positions().to_vec(),
            dropped,
            history: history.clone(),
            term,
            next,
            explanation: focus.map(|focus| Explained::new(&explanations[focus], &loaded, self.notation)),
            end: walk.ending(),
            limit: walk.semantics.limit(),
            bound: loaded.bound(),
            opening_laws: walk.semantics.opening_laws().into_iter().map(String::from).collect(),
        };
        // A limit stays set in a semantics, and would taint the shorter runs too.
        if stepped.limit.is_none() {
            cx.keep(session, REMEMBERED);
        }
        Ok(stepped)
    }
}

async fn wander(walk: &mut Walk, seed: u32, meter: &Meter) {
    let mut random = fastrand::Rng::with_seed(seed.into());
    for _ in 0..RANDOM_STEPS {
        if walk.next().is_final(walk.state())
            || !walk.take(random.u32(..walk.next().len() as u32), meter).await
        {
            break;
        }
    }
}

impl Session {
    async fn write_history(&mut self, loaded: &Loaded, meter: &Meter) {
        for index in self.history.len()..self.walk.positions().len() {
            let before = self.walk.look_at(index);
            let position = self.walk.positions()[index] as usize;
            let explanations = self.walk.semantics.explain(&before);
            let asides = self.walk.semantics.asides(&before);
            let label = self.walk.labels()[index];
            self.history.push(self.describe(label, explanations.get(position), asides.get(position), loaded));
            meter.spend((before.len() + EXPLAINING) * explanations.len()).await;
        }
    }

    /// The steps from the current state, of which no two read alike.
    fn next_moves(&mut self, state: &[u32], explanations: &[Explanation], loaded: &Loaded) -> Vec<Move> {
        let asides = self.walk.semantics.asides(state);
        let steps = self.walk.next().clone();
        let explained = steps.iter().zip(explanations).enumerate();
        let mut moves: Vec<Move> = explained
            .map(|(index, ((label, _), why))| self.describe(label, Some(why), asides.get(index), loaded))
            .collect();
        let outcome = |index| {
            let started = asides.get(index).and_then(|aside: &Aside| aside.starts.clone());
            let term = started.or_else(|| Some(self.walk.semantics.show(steps.get(index)?.1, None)));
            term.map(|term| term.flat()).unwrap_or_default()
        };
        tell_apart(&mut moves, &self.subject.text, outcome);
        moves
    }

    fn describe(
        &self,
        label: Label,
        why: Option<&Explanation>,
        aside: Option<&Aside>,
        loaded: &Loaded,
    ) -> Move {
        let mut step = Move::new(label, why, &self.walk, loaded);
        let aside = aside.cloned().unwrap_or_default();
        step.meaning =
            self.narrator.as_ref().zip(why).and_then(|(narrator, why)| narrator.meaning(&step, why, &aside));
        step.laws = aside.laws.into_iter().map(String::from).collect();
        step
    }
}

impl Move {
    /// A semantics that has run out of room may no longer explain a step that it gave.
    fn new(label: Label, why: Option<&Explanation>, walk: &Walk, loaded: &Loaded) -> Move {
        let event = label.is_event().then(|| walk.semantics.alphabet().name(label));
        Move {
            rule: why.map_or("", |why| why.rule.name).into(),
            subject: why.map(|why| why.subject.clone()).unwrap_or_default(),
            event: event.map(String::from),
            tick: label == Label::TICK,
            origins: why.map(|why| loaded.origins(why, event)).unwrap_or_default(),
            meaning: None,
            laws: Vec::new(),
            is_turn: why.is_some_and(|why| why.rule.turn.is_some()),
        }
    }
}
