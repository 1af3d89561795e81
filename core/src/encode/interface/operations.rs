//! Well-formedness of a composition, read for the operations by which two processes call each other.
//!
//! The paper's methods are activity names, which two processes need not share. Their operations they must.

use crate::analysis::inclusion::Side;
use crate::bpel::syntax::{Kind, Message, Process};
use crate::interface::Breach;
use crate::text::Span;
use rustc_hash::{FxHashMap, FxHashSet};

const CALLS_ARE_ANSWERED: &str = "a request to an operation of the other process can get its answer";

/// The first invoke of one process that waits for an answer which the other has no `reply` for.
pub fn unanswered(left: &Process, right: &Process) -> Option<Breach> {
    [(Side::Left, left, right), (Side::Right, right, left)].into_iter().find_map(|(side, caller, callee)| {
        let (span, Message { operation, .. }) = first_unanswered(caller, callee)?;
        Some(Breach {
            condition: CALLS_ARE_ANSWERED,
            message: format!(
                "`{operation}` is invoked for an answer, and the other process takes it but never gives one"
            ),
            action: Some(format!("{operation}.OK")),
            side,
            span,
            run: Vec::new(),
        })
    })
}

fn first_unanswered<'a>(caller: &'a Process, callee: &Process) -> Option<(Span, &'a Message)> {
    let answers = callee.activities.iter().filter_map(|activity| match &activity.kind {
        Kind::Reply { message, fault: None } => Some((&message.partner_link, &message.operation)),
        _ => None,
    });
    let answered: FxHashSet<_> = answers.collect();
    let mut offered: FxHashMap<&str, Vec<&Message>> = FxHashMap::default();
    callee.inbound().for_each(|taken| offered.entry(&taken.operation).or_default().push(taken));
    let is_unanswered = |call: &Message| {
        let takers = offered.get(&*call.operation).into_iter().flatten();
        let mut takers = takers.filter(|taken| may_share_port_type(call, taken)).peekable();
        takers.peek().is_some()
            && !takers.any(|taken| answered.contains(&(&taken.partner_link, &taken.operation)))
    };
    caller.activities.iter().find_map(|activity| match &activity.kind {
        Kind::Invoke(call) if call.data.request_response && is_unanswered(call) => {
            Some((activity.span, call))
        }
        _ => None,
    })
}

/// The attribute is optional, and with no WSDL nothing else names the port type.
fn may_share_port_type(one: &Message, other: &Message) -> bool {
    one.port_type.as_ref().zip(other.port_type.as_ref()).is_none_or(|(one, other)| one == other)
}
