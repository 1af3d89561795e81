//! What can be told about a process without running it. Its semantics and every encoding rest on these facts.

mod catches;
mod exposure;
mod faults;
mod links;
mod names;
mod plan;
mod repetition;
mod standard;
#[cfg(test)]
mod tests;

pub use faults::{FaultId, Faults, Partners};
pub use links::LinkOrder;
pub use names::{declaration, requests};
pub use plan::Plan;
pub use standard::{Risks, Standard};

use super::syntax::{ActivityId, Kind, On, Process, Scope, Trigger};
use crate::model::Options;
use exposure::Exposure;

/// The kind of handler that an activity is the body of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handler {
    Fault,
    Compensation,
    Termination,
}

pub struct Facts {
    pub faults: Faults,
    pub links: LinkOrder,
    /// The most rounds or instances of a bounded construct.
    pub bound: u32,
    plans: plan::Plans,
    exposure: Exposure,
    /// The scopes and other activities that are, or hold, a start activity.
    starts: Vec<bool>,
    repeating: Vec<ActivityId>,
}

impl Partners {
    pub fn of(options: &Options) -> Partners {
        if options.partner_faults { Partners::FailWithAny } else { Partners::Answer }
    }
}

impl Facts {
    /// The facts of the control model.
    pub fn new(process: &Process, options: &Options) -> Facts {
        Facts::with_risks(process, options, Partners::of(options), Risks::default())
    }

    /// The same where activities may also raise these faults.
    pub fn with_risks(process: &Process, options: &Options, partners: Partners, risks: Risks) -> Facts {
        let plans = plan::Plans::new(process);
        let faults = Faults::new(process, &plans, partners, risks);
        let exposure = Exposure::new(process, &plans, &faults);
        let mut starts = vec![false; process.activities.len()];
        for start in process.ids().filter(|&id| is_start(process, id)) {
            process.ancestors(start).for_each(|id| starts[id.0 as usize] = true);
        }
        let calls = process.ids().filter(|&id| matches!(process[id].kind, Kind::Compensate(_)));
        let repeating = calls.filter(|&call| !faults.raised_by(call).is_empty());
        let repeating = repeating.filter_map(|call| Some(enclosing_handler(process, call)?.scope)).collect();
        Facts {
            repeating,
            faults,
            links: LinkOrder::new(process),
            bound: options.bound,
            plans,
            exposure,
            starts,
        }
    }

    /// What the default compensation of a scope runs.
    pub fn plan(&self, scope: ActivityId) -> &Plan {
        self.plans.of(scope)
    }

    /// Whether completing the scope installs anything: its own handler, or a default one with work to do.
    pub fn is_compensable(&self, scope: ActivityId) -> bool {
        self.plans.is_compensable(scope)
    }

    /// Whether a `while` or `repeatUntil` installs compensation handlers, and so runs at most `bound` rounds.
    /// After them it ends, or goes no further if its condition literally says to go on.
    pub fn is_bounded_loop(&self, id: ActivityId) -> bool {
        self.plans.loop_installs(id)
    }

    /// The places whose behaviour rests on the bound: such loops, every `forEach`, and repeating event handlers.
    pub fn bounded(&self, process: &Process) -> Vec<ActivityId> {
        let is_bounded = |&id: &ActivityId| match &process[id].kind {
            Kind::While(..) | Kind::RepeatUntil(..) => self.is_bounded_loop(id),
            Kind::ForEach(_) => true,
            Kind::Scope(scope) => scope.events.iter().any(repeats),
            _ => false,
        };
        process.ids().filter(is_bounded).collect()
    }

    /// Whether a `compensate` in a handler of the scope may raise `repeatedCompensation`.
    pub fn may_repeat_compensation(&self, scope: ActivityId) -> bool {
        self.repeating.contains(&scope)
    }

    /// Whether a fault elsewhere, or a completion condition, can stop the activity while it runs.
    pub fn is_exposed(&self, id: ActivityId) -> bool {
        self.exposure.activity[id.0 as usize]
    }

    /// Whether the compensation handlers of the scope's children can be stopped while they run.
    pub fn is_undo_exposed(&self, scope: ActivityId) -> bool {
        self.exposure.undo[scope.0 as usize]
    }

    /// Whether the activity is or holds a start activity. Such a scope listens for events only once one has run.
    pub fn holds_start(&self, id: ActivityId) -> bool {
        self.starts[id.0 as usize]
    }
}

/// Whether what the process does depends on the bound.
pub fn rests_on_bound(process: &Process) -> bool {
    !Facts::new(process, &Options::default()).bounded(process).is_empty()
}

/// Whether an event handler can fire more than once.
pub fn repeats(trigger: &Trigger) -> bool {
    !matches!(trigger.on, On::Alarm { repeat_every: None, .. })
}

/// Whether the activity creates the instance.
pub fn is_start(process: &Process, id: ActivityId) -> bool {
    let creates = match &process[id].kind {
        Kind::Receive(message) => message.data.create_instance,
        Kind::Pick(triggers) => {
            triggers.iter().any(|trigger| matches!(&trigger.on, On::Message(on) if on.data.create_instance))
        }
        _ => false,
    };
    creates
        && !process.ancestors(id).any(|id| is_repeated(process, id) || handler_kind(process, id).is_some())
}

/// Whether the activity is the body of a loop or of an event handler.
pub fn is_repeated(process: &Process, id: ActivityId) -> bool {
    process[id].parent.is_some_and(|parent| match &process[parent].kind {
        Kind::While(..) | Kind::RepeatUntil(..) | Kind::ForEach(_) => true,
        Kind::Scope(scope) => scope.events.iter().any(|trigger| trigger.body == id),
        _ => false,
    })
}

/// Whether several runs of the activity can be under way at once.
pub fn runs_side_by_side(process: &Process, id: ActivityId) -> bool {
    process[id].parent.is_some_and(|parent| match &process[parent].kind {
        Kind::ForEach(each) => each.parallel,
        Kind::Scope(scope) => scope.events.iter().any(|trigger| trigger.body == id && repeats(trigger)),
        _ => false,
    })
}

/// Whether the activity can have several threads inside it.
pub fn is_fork(process: &Process, id: ActivityId) -> bool {
    match &process[id].kind {
        Kind::Flow(_) => true,
        Kind::ForEach(each) => each.parallel,
        Kind::Scope(scope) => !scope.events.is_empty(),
        _ => false,
    }
}

/// Whether no link can cross into the activity or out of it, so that each run of it has links of its own.
pub fn is_sealed(process: &Process, id: ActivityId) -> bool {
    is_repeated(process, id) || handler_kind(process, id) == Some(Handler::Compensation)
}

/// The kind of handler that an activity is the body of.
pub fn handler_kind(process: &Process, id: ActivityId) -> Option<Handler> {
    let scope = process.scope(process[id].parent?)?;
    if scope.compensation == Some(id) {
        Some(Handler::Compensation)
    } else if scope.termination == Some(id) {
        Some(Handler::Termination)
    } else {
        let is_catch = scope.catches.binary_search_by_key(&id, |catch| catch.body).is_ok();
        (is_catch || scope.catch_all == Some(id)).then_some(Handler::Fault)
    }
}

/// The nearest fault, compensation or termination handler around an activity.
#[derive(Clone, Copy, Debug)]
pub struct Enclosing {
    pub kind: Handler,
    pub body: ActivityId,
    pub scope: ActivityId,
}

/// The handler that gives `compensate` its scope and `rethrow` its fault. Outside one, both do nothing.
pub fn enclosing_handler(process: &Process, id: ActivityId) -> Option<Enclosing> {
    process.ancestors(id).find_map(|body| {
        Some(Enclosing { kind: handler_kind(process, body)?, body, scope: process[body].parent? })
    })
}

/// Whether the scope excludes other isolated scopes while it runs. One inside another adds nothing.
pub fn is_isolated(process: &Process, id: ActivityId) -> bool {
    let marked = |id| id != Process::ROOT && process.scope(id).is_some_and(|scope| scope.isolated);
    marked(id) && !process.ancestors(id).skip(1).any(marked)
}

/// What runs while a scope is active: its body and its event handlers.
pub fn active_parts(scope: &Scope) -> impl Iterator<Item = ActivityId> {
    std::iter::once(scope.body).chain(scope.events.iter().map(|trigger| trigger.body))
}

/// The handlers that links may leave.
pub fn ending_handlers(scope: &Scope) -> impl Iterator<Item = ActivityId> {
    scope.fault_handlers().chain(scope.termination)
}
