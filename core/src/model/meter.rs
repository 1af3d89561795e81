//! Long work in slices, with no thread and no clock.
//!
//! A search is an `async fn` that reports its work to a [`Meter`]. When the slice's fuel is spent the search
//! is suspended, and whoever polls it may show progress, go on, or drop it.

use serde::{Deserialize, Serialize};
use std::cell::Cell;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

/// Why a search stopped before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Limit {
    /// It stored as many states as it may.
    States,
    /// The states themselves grew too large.
    Size,
    /// There are more traces than can be listed.
    Traces,
}

#[derive(Clone, Debug, Default)]
pub struct Meter(Rc<Gauges>);

#[derive(Debug, Default)]
struct Gauges {
    fuel: Cell<usize>,
    states: Cell<u64>,
}

impl Meter {
    /// Accounts for work, where a unit is about one word of a state handled, and suspends if the slice is over.
    pub async fn spend(&self, work: usize) {
        self.0.fuel.set(self.0.fuel.get().saturating_sub(work));
        std::future::poll_fn(|_| if self.0.fuel.get() == 0 { Poll::Pending } else { Poll::Ready(()) }).await;
    }

    pub fn add_states(&self, found: usize) {
        self.0.states.set(self.0.states.get() + found as u64);
    }

    /// How many states the work has found so far.
    pub fn states(&self) -> u64 {
        self.0.states.get()
    }

    /// Runs one slice of the work that reports to this meter.
    pub fn slice<T>(&self, work: Pin<&mut (impl Future<Output = T> + ?Sized)>, fuel: usize) -> Poll<T> {
        self.0.fuel.set(fuel.max(1));
        work.poll(&mut Context::from_waker(Waker::noop()))
    }

    /// Runs the work to its end.
    #[cfg(test)]
    pub fn finish<T>(work: impl AsyncFnOnce(&Meter) -> T) -> T {
        let meter = Meter::default();
        let mut work = std::pin::pin!(work(&meter));
        loop {
            if let Poll::Ready(result) = meter.slice(work.as_mut(), usize::MAX) {
                return result;
            }
        }
    }
}
