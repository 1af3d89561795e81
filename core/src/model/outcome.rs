//! How an event went. The label of a success is the event, and that of a failure is `event:FAULT`.

/// What a formula writes after the colon for a success, and for any failure.
pub const OK: &str = "ok";
pub const FAULT: &str = "fault";
/// `raised.S:FAULT` labels a step in which a fault reaches the scope S. `raised` alone stands for every scope.
pub const RAISED: &str = "raised";
/// An invoke inside a fault, compensation or termination handler is this event too.
pub const HANDLER: &str = "handler";

pub fn label(event: &str, fault: Option<&str>) -> String {
    fault.map_or_else(|| event.into(), |fault| format!("{event}:{fault}"))
}

/// The event of a label, and its fault. In the other events of a calculus, a colon is part of the name.
pub fn split(label: &str) -> (&str, Option<&str>) {
    let can_fail =
        |event: &str| matches!(event.split('.').next(), Some("invoke" | "reply" | RAISED | HANDLER));
    let parts = label.rsplit_once(':').filter(|(event, _)| can_fail(event));
    parts.map_or((label, None), |(event, fault)| (event, Some(fault)))
}

/// Whether a name in a formula is about raised faults.
pub fn is_raised(event: &str) -> bool {
    event.split('.').next() == Some(RAISED)
}

/// Whether a label is that of a raised fault and nothing else.
pub fn is_raise(label: &str) -> bool {
    matches!(split(label), (event, Some(_)) if is_raised(event))
}

/// Whether a label is the event, with the outcome that is wanted if one is.
pub fn matches(label: &str, event: &str, wanted: Option<&str>) -> bool {
    let (done, fault) = if label == event { (label, None) } else { split(label) };
    let is_event = done == event || (event == RAISED && is_raise(label));
    is_event
        && match wanted {
            None => true,
            Some(OK) => fault.is_none(),
            Some(FAULT) => fault.is_some(),
            Some(_) => fault == wanted,
        }
}
