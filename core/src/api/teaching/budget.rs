//! Checks an answer under limits, so that one endless answer holds up nothing else.

use super::assess::Assess;
use crate::api::engine::{Context, SLICE};
use crate::api::{Graded, Rejection};
use std::task::Poll;

/// The most states that a search may store for one answer, unless more are asked for.
pub const MAX_STATES: u32 = 100_000;
/// The work that is allowed for each of those states. It stops an answer whose states grow and grow.
const FUEL_PER_STATE: u64 = 300;

/// The verdict is unknown once the limits are reached. They count work and not time, so it is the same everywhere.
pub async fn assess_within(mut question: Assess, max_states: u32, cx: &Context) -> Result<Graded, Rejection> {
    question.start.options.max_states = max_states;
    let own = cx.with_own_meter();
    let mut work = Box::pin(question.answer(&own));
    let slices = u64::from(max_states.max(MAX_STATES)) * FUEL_PER_STATE / SLICE as u64;
    for _ in 0..slices {
        if let Poll::Ready(graded) = own.meter.slice(work.as_mut(), SLICE) {
            cx.meter.add_states(own.meter.states() as usize);
            return graded;
        }
        cx.meter.spend(SLICE).await;
    }
    Ok(Graded::unknown())
}
