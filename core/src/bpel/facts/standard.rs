//! The standard faults that only the precise model raises (WS-BPEL 2.0, appendix A).

use crate::bpel::syntax::{ActivityId, QName};
use rustc_hash::FxHashMap;

/// What each activity may raise in the precise model, beyond the faults of the control flow.
pub type Risks = FxHashMap<ActivityId, Vec<Standard>>;

macro_rules! standard_faults {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Standard { $($variant,)* }

        impl Standard {
            pub const ALL: &[Standard] = &[$(Standard::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Standard::$variant => $name,)* }
            }
        }
    };
}

standard_faults! {
    ConflictingReceive "conflictingReceive",
    ConflictingRequest "conflictingRequest",
    MissingReply "missingReply",
    MissingRequest "missingRequest",
    AmbiguousReceive "ambiguousReceive",
    CorrelationViolation "correlationViolation",
    InvalidBranchCondition "invalidBranchCondition",
    InvalidExpressionValue "invalidExpressionValue",
    InvalidVariables "invalidVariables",
    MismatchedAssignment "mismatchedAssignmentFailure",
    ScopeInitialization "scopeInitializationFailure",
    Selection "selectionFailure",
    SubLanguage "subLanguageExecutionFault",
    UninitializedPartnerRole "uninitializedPartnerRole",
    UninitializedVariable "uninitializedVariable",
    UnsupportedReference "unsupportedReference",
    XsltInvalidSource "xsltInvalidSource",
    XsltStylesheetNotFound "xsltStylesheetNotFound",
}

impl Standard {
    pub fn of(name: &QName) -> Option<Standard> {
        let known = Standard::ALL.iter().copied().find(|fault| fault.name() == name.local);
        known.filter(|_| name.namespace == QName::STANDARD)
    }

    /// Whether data decides on it. The others follow from the order of requests and replies.
    pub fn depends_on_data(self) -> bool {
        self > Standard::MissingRequest
    }
}
