//! Long work in slices, with no thread and no clock.
//!
//! A search is an `async fn` that reports its work to a [`Meter`]. When the slice's fuel is spent the search
//! is suspended, and whoever polls it may show progress, go on, or drop it.

use serde::{Deserialize, Serialize};
use std::any::Any;
use std::cell::Cell;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

/// The most that the searches of one job may hold together, by their own estimates. With what those leave out, the job
/// stays within the 384 MiB that the manual promises.
const MAX_BYTES: usize = 320 << 20;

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

#[derive(Clone, Default)]
pub struct Meter(Rc<Gauges>);

#[derive(Default)]
struct Gauges {
    fuel: Cell<usize>,
    states: Cell<u64>,
    bytes: Cell<usize>,
    depth: Cell<u32>,
    so_far: Cell<Option<Box<dyn Any>>>,
}

/// One table's share of the memory of a job. It is given back when the table is dropped.
#[derive(Default)]
pub struct Holding {
    meter: Meter,
    bytes: usize,
}

impl Holding {
    /// The table now takes so much. Fails if the job then holds too much.
    #[inline]
    pub fn update(&mut self, bytes: usize, meter: &Meter) -> Result<(), Limit> {
        if !Rc::ptr_eq(&self.meter.0, &meter.0) {
            *self = Holding { meter: meter.clone(), bytes: 0 };
        }
        let total = meter.0.bytes.get() - self.bytes + bytes;
        meter.0.bytes.set(total);
        self.bytes = bytes;
        if total > MAX_BYTES { Err(Limit::Size) } else { Ok(()) }
    }
}

impl Drop for Holding {
    fn drop(&mut self) {
        self.meter.0.bytes.update(|total| total - self.bytes);
    }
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

    /// A comparison that hit a limit has covered all runs with so many events.
    pub fn set_depth(&self, events: u32) {
        self.0.depth.set(events);
    }

    pub fn depth(&self) -> u32 {
        self.0.depth.get()
    }

    /// Leaves what has been found so far for whoever polls the work.
    pub fn offer(&self, so_far: impl Any) {
        self.0.so_far.set(Some(Box::new(so_far)));
    }

    pub fn take_offer(&self) -> Option<Box<dyn Any>> {
        self.0.so_far.take()
    }

    /// Goes on with the work until it is done, or has found about so many more states. It can then be resumed.
    pub async fn within<T>(&self, states: u64, mut work: Pin<&mut impl Future<Output = T>>) -> Option<T> {
        let most = self.states() + states;
        std::future::poll_fn(|context| match work.as_mut().poll(context) {
            Poll::Ready(result) => Poll::Ready(Some(result)),
            Poll::Pending if self.states() > most => Poll::Ready(None),
            Poll::Pending => Poll::Pending,
        })
        .await
    }

    /// Runs one slice of the work that reports to this meter.
    pub fn slice<T>(&self, work: Pin<&mut (impl Future<Output = T> + ?Sized)>, fuel: usize) -> Poll<T> {
        self.0.fuel.set(fuel.max(1));
        work.poll(&mut Context::from_waker(Waker::noop()))
    }

    /// Runs the work to its end, in slices as a job does.
    #[cfg(test)]
    pub fn finish<T>(work: impl AsyncFnOnce(&Meter) -> T) -> T {
        let meter = Meter::default();
        let mut work = std::pin::pin!(work(&meter));
        loop {
            if let Poll::Ready(result) = meter.slice(work.as_mut(), 1 << 16) {
                return result;
            }
        }
    }
}
