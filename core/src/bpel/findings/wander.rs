//! A few random runs. They start most of what can start at all, long before a search would come to it.

use crate::bpel::Machine;
use crate::bpel::semantics::{Action, Move, State, Step};
use crate::model::Meter;
use fastrand::Rng;

/// It gives up after so many runs in a row have found nothing new.
const IDLE_RUNS: usize = 6;
const MAX_RUNS: usize = 24;

/// Runs the machine, whose watchers take note, for as long as that makes `missing` fewer.
pub async fn wander(machine: &Machine, activities: usize, missing: impl Fn() -> usize, meter: &Meter) {
    let mut rng = Rng::with_seed(0);
    let mut idle = 0;
    for _ in 0..MAX_RUNS {
        let before = missing();
        if idle == IDLE_RUNS || before == 0 {
            return;
        }
        // Faults are mostly so rare that a run has one or two, and gets far first.
        let rarity = if idle % 3 == 2 { 3 } else { 2 + activities / 6 };
        let mut state = machine.start();
        for _ in 0..8 * activities {
            let moves = machine.moves(&state);
            meter.spend(200 + 20 * moves.len()).await;
            let Some(step) = random_step(machine, &state, &moves, rarity, &mut rng) else { break };
            state = step.target;
        }
        idle = if missing() < before { 0 } else { idle + 1 };
    }
}

/// A fault waits until the other threads have done their work, so that there is much to compensate.
fn random_step(
    machine: &Machine,
    state: &State,
    moves: &[Move],
    rarity: usize,
    rng: &mut Rng,
) -> Option<Step> {
    let calm: Vec<&Move> = moves.iter().filter(|taken| taken.action != Action::Raise).collect();
    let taken = rng.choice(calm).or(moves.first())?;
    let (failing, sound): (Vec<Step>, Vec<Step>) =
        machine.outcomes(state, taken).into_iter().partition(|step| !step.record.arisen.is_empty());
    let fails = sound.is_empty() || (!failing.is_empty() && rng.usize(..rarity) == 0);
    rng.choice(if fails { failing } else { sound })
}
