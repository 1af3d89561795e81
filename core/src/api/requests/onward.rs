//! Takes a run further by more than one step: to its next event, or by one beat of an animation.

use crate::analysis::partition::{Strength, classes};
use crate::analysis::views::Survey;
use crate::api::engine::Context;
use crate::api::engine::load::Loaded;
use crate::api::engine::walk::Walk;
use crate::api::{Rejection, Subject};
use crate::graph::Search;
use crate::model::{Label, Meter, Steps, Turn};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

/// The most silent steps that are taken at once.
const MOST_STEPS: usize = 500;
/// How many silent steps of a state are tried for one that commutes with all the others.
const CANDIDATES: usize = 16;
/// The largest graph that is searched to learn whether a choice decides anything.
const SURVEYED: u32 = 2000;

/// Asks for a longer run. The answer is the whole run, which is unchanged if it stands at a choice or an end.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Onward {
    /// What to run.
    pub subject: Subject,
    /// The run so far.
    pub steps: Vec<u32>,
    /// Steps that were prepared. They come first, and settle the choices on their way.
    pub ahead: Vec<u32>,
    /// How far to go.
    pub pace: Pace,
}

/// How far a run is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Pace {
    /// The silent steps and then one event, but no further than a choice that decides something.
    NextEvent,
    /// Up to an event, a fault or a handler, with choices made at random from this seed.
    Beat(u32),
}

impl Onward {
    pub(crate) async fn answer(self, cx: &Context) -> Result<Vec<u32>, Rejection> {
        let loaded = cx.load(&self.subject)?;
        let mut walk = Walk::new(loaded.semantics());
        walk.follow(&self.steps, &cx.meter).await;
        let fits = walk.positions().len() == self.steps.len();
        let mut ahead = self.ahead.iter().copied().filter(|_| fits);
        let mut chooser = Chooser::new(&loaded, self.pace);
        for _ in 0..MOST_STEPS {
            if walk.next().is_final(walk.state()) {
                break;
            }
            let position = match ahead.next() {
                Some(prepared) => Some(prepared),
                None => chooser.choose(&mut walk, &cx.meter).await,
            };
            let Some(position) = position else { break };
            let is_beat = self.pace != Pace::NextEvent && turn(&mut walk, position).is_some();
            let is_taken = walk.take(position, &cx.meter).await;
            if !is_taken || is_beat || walk.labels().last() != Some(&Label::SILENT) {
                break;
            }
        }
        Ok(walk.positions().to_vec())
    }
}

/// What the next step at this position would be to someone who follows the run.
pub(crate) fn turn(walk: &mut Walk, position: u32) -> Option<Turn> {
    let state = walk.state().to_vec();
    walk.semantics.explain(&state).get(position as usize)?.rule.turn
}

struct Chooser<'a> {
    loaded: &'a Loaded,
    random: Option<fastrand::Rng>,
    /// The states passed so far, so that a silent loop is gone round at most once.
    passed: FxHashSet<Vec<u32>>,
    /// The whole graph with its classes of weakly bisimilar states, once it was needed.
    survey: Option<(Survey, Vec<u32>)>,
}

impl Chooser<'_> {
    fn new(loaded: &Loaded, pace: Pace) -> Chooser<'_> {
        let random = match pace {
            Pace::NextEvent => None,
            Pace::Beat(seed) => Some(fastrand::Rng::with_seed(seed.into())),
        };
        Chooser { loaded, random, passed: FxHashSet::default(), survey: None }
    }

    async fn choose(&mut self, walk: &mut Walk, meter: &Meter) -> Option<u32> {
        let next = walk.next().clone();
        let state = walk.state().to_vec();
        let changes = (0..).zip(next.iter()).filter(|&(_, step)| step != (Label::TICK, &state[..]));
        let options: Vec<(u32, (Label, &[u32]))> = changes.collect();
        if let Some(random) = &mut self.random {
            return random.choice(&options).map(|&(position, _)| position);
        }
        let is_new = self.passed.insert(state);
        let &(first, only) = options.first().filter(|_| is_new)?;
        if options.iter().all(|&(_, step)| step == only) {
            return Some(first);
        }

        let is_fresh = |&&(_, (label, target)): &&(u32, (Label, &[u32]))| {
            label == Label::SILENT && !self.passed.contains(target)
        };
        let silent: Vec<_> = options.iter().filter(is_fresh).take(CANDIDATES).copied().collect();
        for &(position, (_, target)) in &silent {
            if commutes(walk, target, &next, meter).await {
                return Some(position);
            }
        }
        for (position, _) in silent {
            if self.is_inert(walk.positions(), position, meter).await {
                return Some(position);
            }
        }
        None
    }

    /// Whether the step leads to a weakly bisimilar state. In a large graph that is not known, so it counts as no.
    async fn is_inert(&mut self, run: &[u32], position: u32, meter: &Meter) -> bool {
        if self.survey.is_none() {
            let survey = Survey::new(self.loaded.semantics(), Search::Full, SURVEYED, meter).await;
            let classes = match survey.limit() {
                None => classes(survey.graph(), Strength::Weak, meter).await.unwrap_or_default(),
                Some(_) => Vec::new(),
            };
            self.survey = Some((survey, classes));
        }
        let Some((survey, classes)) = self.survey.as_mut().filter(|(_, classes)| !classes.is_empty()) else {
            return false;
        };
        let states = survey.follow(&[run, &[position]].concat(), meter).await;
        let class = |steps: usize| states.get(steps).and_then(|&state| classes.get(state as usize));
        class(run.len() + 1).is_some_and(|after| class(run.len()) == Some(after))
    }
}

/// Whether the silent step to `target` and each other step can be taken in either order, to the same state.
async fn commutes(walk: &mut Walk, target: &[u32], others: &Steps, meter: &Meter) -> bool {
    let mut steps_from = |state: &[u32]| {
        let mut steps = Steps::default();
        walk.semantics.steps(state, &mut steps);
        steps
    };
    let after = steps_from(target);
    for (label, other) in others.iter().filter(|&step| step != (Label::SILENT, target)) {
        let beyond = steps_from(other);
        let is_reached =
            |meeting: &[u32]| meeting == other || beyond.iter().any(|step| step == (Label::SILENT, meeting));
        if !after.iter().any(|(same, meeting)| same == label && is_reached(meeting)) {
            return false;
        }
        meter.spend((other.len() + 8) * (beyond.len() + after.len())).await;
    }
    true
}
