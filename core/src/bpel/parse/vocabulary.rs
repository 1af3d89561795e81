//! The names that BPEL and its vendors use.

use crate::bpel::syntax::{QName, Version};
use crate::bpel::xml::Element;

#[rustfmt::skip]
pub const ACTIVITIES: &[&str] = &[
    "assign", "compensate", "compensateScope", "empty", "exit", "extensionActivity", "flow", "forEach", "if",
    "invoke", "opaqueActivity", "pick", "receive", "repeatUntil", "reply", "rethrow", "scope", "sequence",
    "switch", "terminate", "throw", "validate", "wait", "while",
];

/// The elements that may stand beside an activity and are none.
#[rustfmt::skip]
pub const PARTS: &[&str] = &[
    "case", "catch", "catchAll", "compensationHandler", "completionCondition", "condition", "containers",
    "correlations", "correlationSets", "documentation", "else", "elseif", "eventHandlers", "extensions",
    "faultHandlers", "finalCounterValue", "for", "fromPart", "fromParts", "import", "iterator", "links",
    "messageExchanges", "onAlarm", "onEvent", "onMessage", "otherwise", "partnerLinks", "partners",
    "repeatEvery", "source", "sources", "startCounterValue", "target", "targets", "terminationHandler", "then",
    "toPart", "toParts", "until", "variables",
];

/// The activities of vendors that have a meaning here.
pub const VENDOR_ACTIVITIES: &[&str] =
    &["flowN", "forEach", "rethrow", "compensateScope", "exit", "validate"];

/// A vendor's element whose name has one of these in it says something about an activity, and is none.
#[rustfmt::skip]
const ANNOTATIONS: &[&str] = &[
    "annotation", "comment", "description", "documentation", "editor", "failurehandling", "layout", "metadata",
    "propert", "skipcondition", "trace",
];

#[rustfmt::skip]
const STANDARD_FAULTS: &[&str] = &[
    "ambiguousReceive", "completionConditionFailure", "conflictingReceive", "conflictingRequest",
    "correlationViolation", "forcedTermination", "invalidBranchCondition", "invalidExpressionValue",
    "invalidReply", "invalidVariables", "joinFailure", "mismatchedAssignmentFailure", "missingReply",
    "missingRequest", "repeatedCompensation", "scopeInitializationFailure", "selectionFailure",
    "subLanguageExecutionFault", "uninitializedPartnerRole", "uninitializedVariable", "unsupportedReference",
    "xsltInvalidSource", "xsltStylesheetNotFound",
];

pub fn version_of(namespace: &str) -> Option<Version> {
    match namespace.trim_end_matches('/').split_once("://")?.1 {
        "schemas.xmlsoap.org/ws/2003/03/business-process"
        | "schemas.xmlsoap.org/ws/2002/07/business-process" => Some(Version::V1),
        "schemas.xmlsoap.org/ws/2004/03/business-process"
        | "docs.oasis-open.org/wsbpel/2.0/process/executable"
        | "docs.oasis-open.org/wsbpel/2.0/process/abstract" => Some(Version::V2),
        _ => None,
    }
}

/// BPEL's namespaces, its usual prefixes where they are not declared, and no namespace.
pub fn is_bpel(namespace: &str) -> bool {
    matches!(namespace, "" | "bpel:" | "bpws:") || version_of(namespace).is_some()
}

pub fn is_annotation(element: &Element) -> bool {
    let name = element.local().to_lowercase();
    // Oracle's `<bpelx:exec import="…"/>` only names a Java class.
    ANNOTATIONS.iter().any(|word| name.contains(word)) || element.get("import").is_some()
}

/// A fault's name, the same whichever version or prefix it is written with.
pub fn fault_name(name: QName) -> QName {
    match is_bpel(&name.namespace) {
        true if STANDARD_FAULTS.contains(&name.local.as_str()) => QName::standard(&name.local),
        true => QName { namespace: String::new(), ..name },
        false => name,
    }
}

/// Whether the text is the `...` with which a book leaves something out.
pub fn is_ellipsis(text: &str) -> bool {
    text.contains("..") || text.contains('…') || text.contains(". . .")
}
