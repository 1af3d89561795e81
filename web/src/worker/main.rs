//! The worker's WebAssembly module: the engine, and nothing of the page.

mod protocol;
mod runner;
mod wire;

use protocol::{JobId, Order, Report};

/// The module has nothing to do until web/ts/worker.ts makes a `Runner`.
fn main() {}
