//! The silent steps that someone who follows a run must not miss.

/// A step at which a run changes its course. It is never folded away among other silent steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    /// Something fails or is stopped.
    Fault,
    /// A handler takes over.
    Recovery,
}
