//! The core in a web worker: the runner inside it, and the page's way of asking it.

mod answer;
mod client;
mod ledger;
mod runner;

pub use answer::{Answer, Task, use_answer};
pub use client::{Progress, ask, on_restart};

use amends_core::api::{Request, Response};
use serde::{Deserialize, Serialize};

type JobId = u32;

/// From the page to the worker.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Order {
    Start(JobId, std::rc::Rc<Request>),
    Pause(JobId),
    Resume(JobId),
    Cancel(JobId),
}

/// From the worker to the page.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Report {
    /// Sent before each turn, with the states found so far. If the worker dies, this job is to blame.
    Working(JobId, u64),
    /// The turn is over, and the job is not.
    Resting,
    Done(JobId, Response),
}
