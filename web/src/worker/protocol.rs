//! What the page and the worker say to each other. Both modules are compiled with this file.

use amends_core::api::{Request, Response};
use serde::{Deserialize, Serialize};

pub type JobId = u32;

/// From the page to the worker.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub enum Order {
    Start(JobId, std::rc::Rc<Request>),
    Pause(JobId),
    Resume(JobId),
    Cancel(JobId),
}

/// From the worker to the page.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub enum Report {
    /// Sent before each turn, with the states found so far. If the worker dies, this job is to blame.
    Working(JobId, u64),
    /// The turn is over, and the job is not.
    Resting,
    /// What the job has found, while it goes on.
    SoFar(JobId, Response),
    Done(JobId, Response),
}
