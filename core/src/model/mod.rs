//! What a language gives to the stepper, the explorer and the analyses.

pub mod action_set;
mod arrange;
mod calls;
mod concurrency;
mod explain;
mod meter;
mod options;
pub mod outcome;
mod picture;
mod precedence;
mod semantics;
mod shared_list;
mod stretches;
mod turn;
pub mod words;

pub use arrange::{Arrange, distinct};
pub use calls::{CallOrder, Calling, call_order, unguarded};
pub use concurrency::{Concurrency, ForkId, Leg, Phase, Place};
pub use explain::{Aside, Branch, Derivation, Explanation, Rule, transition};
pub use meter::{Holding, Limit, Meter};
pub use options::{Options, Style};
pub use picture::{Agent, Change, Channel, Flow, Item, Link, Picture, Status};
pub use precedence::{Precedence, Rank};
pub use semantics::{Alphabet, Ending, Label, Semantics, Steps};
pub use shared_list::SharedList;
pub use stretches::Stretches;
pub use turn::Turn;
