//! Finds the run that best shows what a process does when something fails.

use super::onward::turn;
use crate::api::engine::Context;
use crate::api::engine::walk::Walk;
use crate::api::{Ending, Options, Rejection, Subject};
use crate::model::{Meter, Turn};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;

/// How many random runs are tried, and how many steps they may take in all.
const TRIES: u64 = 40;
const STEPS: usize = 2500;
const STEPS_OF_ONE: usize = 400;

/// Asks for a run to show to a newcomer. It is the best of some seeded random runs, and proves nothing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Showcase {
    /// What to run.
    pub subject: Subject,
}

/// A run that is worth playing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shown {
    /// The run.
    pub steps: Vec<u32>,
    /// The options that it needs. Partners fail in it if no fault of the process's own was found.
    pub options: Options,
    /// Whether something fails in it.
    pub has_fault: bool,
}

/// What makes a run worth playing, the weightiest first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    has_fault: bool,
    has_ended: bool,
    recoveries: usize,
    brevity: Reverse<usize>,
}

impl Showcase {
    pub(crate) async fn answer(self, cx: &Context) -> Result<Shown, Rejection> {
        let options = self.subject.options;
        let own = best_run(&self.subject, cx).await?;
        if own.has_fault || options.partner_faults {
            return Ok(own);
        }
        let failing = self.subject.with_options(Options { partner_faults: true, ..options });
        let with_partners = best_run(&failing, cx).await?;
        Ok(if with_partners.has_fault { with_partners } else { own })
    }
}

async fn best_run(subject: &Subject, cx: &Context) -> Result<Shown, Rejection> {
    let mut walk = Walk::new(cx.load(subject)?.semantics());
    let mut best: Option<(Merit, Vec<u32>)> = None;
    let mut steps = 0;
    for seed in 0..TRIES {
        let merit = wander(&mut walk, seed, &cx.meter).await;
        if best.as_ref().is_none_or(|(so_far, _)| merit > *so_far) {
            best = Some((merit, walk.positions().to_vec()));
        }
        steps += walk.positions().len();
        if steps > STEPS {
            break;
        }
    }
    let (merit, steps) = best.unwrap_or_default();
    Ok(Shown { steps, options: subject.options, has_fault: merit.has_fault })
}

async fn wander(walk: &mut Walk, seed: u64, meter: &Meter) -> Merit {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut merit = Merit::default();
    walk.follow(&[], meter).await;
    while !walk.next().is_final(walk.state()) && walk.positions().len() < STEPS_OF_ONE {
        let position = random.u32(..walk.next().len() as u32);
        match turn(walk, position) {
            Some(Turn::Fault) => merit.has_fault = true,
            Some(Turn::Recovery) => merit.recoveries += 1,
            None => {}
        }
        if !walk.take(position, meter).await {
            break;
        }
    }
    let ending = walk.ending();
    merit.has_fault |= ending == Some(Ending::Faulted);
    Merit { has_ended: ending.is_some(), brevity: Reverse(walk.positions().len()), ..merit }
}
