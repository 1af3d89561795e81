//! Concrete data for BPEL's one control flow, and a player that feeds it the messages of a scenario.

mod assign;
mod clock;
mod control;
mod correlation;
mod evaluator;
mod functions;
mod journal;
pub mod lenient;
mod messages;
mod missing;
mod player;
mod scenario;
mod stubs;
#[cfg(test)]
mod tests;
mod value;
mod world;
mod wsdl;
mod xpath;

pub use journal::{Change, Entry, Happening};
pub use player::play;
pub use scenario::{PartnerRule, Reply, Scenario, ScenarioStep};
pub use wsdl::{Definitions, wsdl_imports};
