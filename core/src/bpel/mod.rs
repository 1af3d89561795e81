//! WS-BPEL 2.0 and BPEL4WS 1.1.

pub mod concrete;
pub mod data_syntax;
mod decode;
pub mod facts;
pub mod failures;
pub mod findings;
mod forks;
#[cfg(test)]
pub mod generate;
#[cfg(test)]
pub mod generate_data;
mod parse;
pub mod project;
mod races;
mod rules;
pub mod semantics;
pub mod syntax;
mod tokens;
pub mod wording;
mod xml;
mod xpath;

pub use decode::decode;
pub use parse::{Repair, read, read_beside};
pub use semantics::Machine;
