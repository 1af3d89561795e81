//! What a silent step of the BPEL0 encoding means in the process.

use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::bpel::wording::{self, called};
use crate::model::Explanation;

/// The step is taken by a part of the term that came from the activity `id`.
pub fn meaning(process: &Process, why: &Explanation, id: ActivityId) -> String {
    let activity = called(process, id);
    let scope = why.subject.strip_prefix("undo ").unwrap_or(&why.subject);
    match (why.rule.name, &process[id].kind) {
        ("THROW" | "CATCH", Kind::Throw { .. } | Kind::Rethrow)
        | ("SKIP", Kind::Assign(_) | Kind::Empty | Kind::Opaque) => {
            // The first step of a branch is also the choice of that branch.
            match process[id].parent.filter(|&parent| matches!(process[parent].kind, Kind::If { .. })) {
                Some(choice) => wording::branch(process, choice, Some(id)),
                None => wording::performed(process, id),
            }
        }
        ("THROW" | "CATCH", _) => format!("{activity} passes a fault on"),
        ("SKIP", Kind::If { .. }) => wording::branch(process, id, None),
        ("SEQ-NEXT", Kind::Scope(_)) if id == Process::ROOT => format!("{activity} goes on"),
        ("SEQ-NEXT", _) => format!("it is the turn of {activity}"),
        ("INSTALL", _) => wording::completed(process, id),
        ("PROCESS-END", _) => format!("{activity} completes"),
        ("UNDO", _) => format!("the compensation of {scope} starts"),
        ("UNDO-NOTHING", _) => format!("{scope} has not completed, so there is nothing to undo"),
        ("ASSIGN", _) => format!("{activity} notes that {}", why.subject),
        ("IF-TRUE" | "IF-FALSE", _) => format!("{activity} looks at what was noted"),
        ("LOOP", _) => wording::round(process, id, true),
        ("LOOP-END", _) => wording::round(process, id, false),
        ("JOIN", _) => format!("the links into {activity} are known"),
        ("JOIN-FAIL", _) => format!("the join of {activity} fails"),
        ("SOURCE-END", _) => format!("{activity} sets its links"),
        ("FORCED" | "FORCED-WAITING", _) => format!("a fault in another branch stops {activity}"),
        _ => format!("{activity} goes on"),
    }
}
