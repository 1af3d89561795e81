//! The page of Amends, and the worker that runs the core. Both are this one WebAssembly module.
//!
//! `state` decides and `worker` computes. Everything else draws.

mod browser;
mod learn;
mod pictures;
mod shell;
mod state;
mod tabs;
mod widgets;
mod worker;

use wasm_bindgen::prelude::wasm_bindgen;

/// Starts the page.
#[wasm_bindgen]
pub fn page() {
    if let Some(root) = gloo::utils::document().get_element_by_id("app") {
        yew::Renderer::<shell::Page>::with_root(root).render();
    }
}
