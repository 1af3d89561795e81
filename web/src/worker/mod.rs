//! The page's way of asking the core, which runs in a web worker. The worker's own module starts at `main.rs`.

mod answer;
mod client;
mod lane;
mod ledger;
mod protocol;
mod wire;
#[cfg(test)]
mod wire_tests;

pub use answer::{Answer, Task, use_answer};
pub use client::{Progress, ask, give_memory_back, on_errand, on_restart};

use protocol::{JobId, Order, Report};
