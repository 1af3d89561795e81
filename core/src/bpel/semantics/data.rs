//! Everything that the control flow asks about data. It may be unknown, partly known, or concrete.

use crate::bpel::data_syntax::Expression;
use crate::bpel::facts::FaultId;
use crate::bpel::syntax::ActivityId;
use crate::model::Status;
use serde::{Deserialize, Serialize};

/// The variables that an activity sees. Only the [`Data`] that made it can read it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Env(pub u32);

/// A fault with whatever it carries. Only the [`Data`] that made it can read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fault(pub u32);

/// One run of an activity. It is ready at most once at a time with the same variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub at: ActivityId,
    pub env: Env,
}

/// How many rounds a `forEach` has, and how many of them its completion condition asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counts {
    pub rounds: u32,
    pub needed: Option<u32>,
}

/// Whether a loop that installs compensation handlers may have another round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Allowance {
    /// Its condition decides.
    Open,
    /// The bound ends it.
    Spent,
    /// It would go on as it has gone, so it stays where it is.
    Endless,
}

pub trait Data {
    /// The most rounds or instances of what has no bound of its own, if there is a most.
    fn bound(&self) -> Option<u32>;

    fn allowance(&mut self, _place: Place, rounds: u32) -> Allowance {
        if self.bound().is_some_and(|bound| rounds >= bound) { Allowance::Spent } else { Allowance::Open }
    }

    /// Does a basic activity. For `throw` that always gives a fault.
    fn perform(&mut self, place: Place) -> Result<(), Fault>;

    /// Evaluates a condition. There is no expression for a join condition that cannot be read.
    fn holds(&mut self, place: Place, condition: Option<&Expression>) -> Result<bool, Fault>;

    fn counts(&mut self, place: Place) -> Result<Counts, Fault>;

    /// One of the faults that the control flow raises itself, which are the constants of `Faults`.
    fn standard(&mut self, place: Place, fault: FaultId) -> Fault;

    /// Whether `exitOnStandardFault` applies to the fault.
    fn exits(&self, fault: Fault) -> bool;

    /// The scope's handler for the fault, and the variables that it sees. None stands for the default handler.
    fn catch(&mut self, scope: Place, fault: Fault) -> Option<(ActivityId, Env)>;

    /// An activity has become ready, so its timers start.
    fn arm(&mut self, _place: Place) -> Result<(), Fault> {
        Ok(())
    }

    /// A branch of a pick, or an event handler of a scope, fires. Gives the variables that its body sees.
    fn trigger(&mut self, place: Place, _index: usize) -> Result<Env, Fault> {
        Ok(place.env)
    }

    /// The variables of a round of a `forEach`, counted from 0.
    fn round(&mut self, place: Place, _round: u32) -> Env {
        place.env
    }

    /// A scope starts. Gives its variables, which its compensation handler also sees.
    fn enter(&mut self, place: Place) -> Result<Env, Fault> {
        Ok(place.env)
    }

    /// A scope, at its own variables, is about to end: normally, or after a fault or compensation handler.
    fn leave(&mut self, _scope: Place) -> Result<(), Fault> {
        Ok(())
    }

    /// Tells that a fault has reached a scope, or left the process.
    fn strike(&mut self, _scope: ActivityId, _fault: Fault) {}

    /// Tells which branch of a choice runs, if any does. The others are skipped.
    fn pass_over(&mut self, _choice: ActivityId, _chosen: Option<ActivityId>) {}

    /// Tells what has become of an activity, for a picture.
    fn observe(&mut self, _activity: ActivityId, _status: Status) {}
}
