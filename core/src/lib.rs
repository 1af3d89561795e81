//! BPEL and the calculi of compensation: their semantics, the encodings between them, and checks.

// Lifted once the API reaches every module.
#![allow(dead_code, unused_imports)]

mod analysis;
pub mod api;
mod bpel;
mod bpel0;
mod ccsp;
mod diagram;
mod draw;
mod encode;
mod graph;
mod interface;
mod model;
#[cfg(test)]
mod testing;
mod text;
mod webpi;
