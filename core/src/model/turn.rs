//! The silent steps that someone who follows a run must not miss.

/// A step at which a run changes its course. It is never folded away among other silent steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    /// Something fails or is stopped.
    Fault,
    /// A handler takes over.
    Recovery,
}

impl Turn {
    /// The rules are named as their papers name them, and BPEL's after its activities.
    pub fn of_rule(name: &str) -> Option<Turn> {
        match name {
            "FAIL" | "THROW" | "PARTNER-FAULT" | "JOIN-FAIL" | "FORCED" | "throw" | "exit" => {
                Some(Turn::Fault)
            }
            "CATCH" | "COMPENSATE" | "UNDO" | "compensate" | "undo" => Some(Turn::Recovery),
            _ => None,
        }
    }
}
