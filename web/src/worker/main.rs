//! The worker's WebAssembly module: the engine, and nothing of the page.

mod protocol;
mod runner;
mod wire;

use protocol::{JobId, Order, Report};

/// The searches allocate all the time, and this is faster than the standard allocator for WebAssembly.
#[cfg(target_family = "wasm")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

/// The module has nothing to do until web/ts/worker.ts makes a `Runner`.
fn main() {}
