//! The page of Amends. The engine is not in this WebAssembly module, but in the worker's.
//!
//! `state` decides and `worker` asks. Everything else draws.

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
