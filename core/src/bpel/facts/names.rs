//! What the names of variables and operations stand for.

use crate::bpel::data_syntax::Variable;
use crate::bpel::syntax::{ActivityId, Kind, Process};
use rustc_hash::FxHashSet;

/// Where a variable is declared.
#[derive(Clone, Copy)]
pub struct Declaration<'p> {
    pub scope: ActivityId,
    /// The body of the `catch` that declares it, if one does.
    pub handler: Option<ActivityId>,
    pub variable: &'p Variable,
}

/// The variable that a name means at an activity. In 1.1 a `catch` declares none, and uses one from outside.
pub fn declaration<'p>(process: &'p Process, at: ActivityId, name: &str) -> Option<Declaration<'p>> {
    process.ancestors(at).find_map(|inner| {
        let around = process[inner].parent?;
        let scope = process.scope(around)?;
        let catch = scope.catches.binary_search_by_key(&inner, |catch| catch.body).ok();
        let caught = catch.and_then(|index| scope.catches[index].variable.as_ref());
        if let Some(variable) = caught.filter(|it| it.name == name && it.declared_as.is_some()) {
            return Some(Declaration { scope: around, handler: Some(inner), variable });
        }
        let variable = scope.declarations.variables.iter().find(|variable| variable.name == name)?;
        Some(Declaration { scope: around, handler: None, variable })
    })
}

/// The events of the receives whose callers wait for a reply. A WSDL file says which these are.
/// Without one, they are those that the process replies to somewhere.
pub fn requests(process: &Process) -> FxHashSet<String> {
    let replied = process.activities.iter().filter_map(|activity| match &activity.kind {
        Kind::Reply { message, .. } => Some(message.event("receive")),
        _ => None,
    });
    let replied: FxHashSet<String> = replied.collect();
    let requests = process.inbound().filter_map(|message| {
        let event = message.event("receive");
        message.data.answered.unwrap_or(replied.contains(&event)).then_some(event)
    });
    requests.collect()
}
