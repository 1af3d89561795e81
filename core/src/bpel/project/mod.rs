//! Several processes that call each other: which files belong together, how they are wired, and how they run.

mod descriptors;
pub mod files;
mod fit;
mod group;
mod offers;
mod search;
mod wiring;
mod world;

pub use fit::JointMove;
pub use group::Group;
pub use offers::{Deed, Taken};
pub use search::{Trouble, TroubleKind, troubles};
pub use wiring::{End, Member, Wire, Wiring};
pub use world::World;
