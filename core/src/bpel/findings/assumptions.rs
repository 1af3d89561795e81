//! What an answer about a process has left out.

use super::{describe, quoted_condition};
use crate::analysis::findings::{AssumptionKind, Premise};
use crate::bpel::Machine;
use crate::bpel::facts::{self, Facts};
use crate::bpel::semantics::{MAX_PARALLEL_ROUNDS, MAX_ROUNDS, Site, can_fail_on_data};
use crate::bpel::syntax::{ActivityId, Catch, Condition, Kind, Process};
use crate::model::{Options, distinct};
use crate::text::Span;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

type Places = Vec<(Span, String)>;

/// Where a search of the precise model has had to guess, or to stop at the bound.
#[derive(Clone, Default)]
pub struct Guesses {
    conditions: Rc<RefCell<BTreeSet<(ActivityId, Span)>>>,
    bounded: Rc<RefCell<BTreeSet<ActivityId>>>,
}

impl Guesses {
    pub fn watch(&self, machine: Machine) -> Machine {
        let guesses = self.clone();
        machine.watched_by(move |step| {
            guesses.conditions.borrow_mut().extend(step.record.assumed.iter().map(|it| (it.at, it.span)));
            guesses.bounded.borrow_mut().extend(&step.record.bounded);
        })
    }

    /// For a search that was cut short: any condition and any repetition may be one that it had yet to meet.
    pub fn assume_all(&self, process: &Process, options: &Options) {
        self.conditions.borrow_mut().extend(conditions(process));
        self.bounded.borrow_mut().extend(Facts::new(process, options).bounded(process));
    }

    /// Event handlers and loops on `true()` meet the bound by taking no step, so no step tells of it.
    fn bounded(&self, process: &Process, options: &Options) -> BTreeSet<ActivityId> {
        let is_mute = |&id: &ActivityId| match &process[id].kind {
            Kind::While(condition, _) | Kind::RepeatUntil(_, condition) => {
                matches!(condition, Condition::Always(_))
            }
            kind => matches!(kind, Kind::Scope(_)),
        };
        let mut bounded = self.bounded.borrow().clone();
        bounded.extend(Facts::new(process, options).bounded(process).into_iter().filter(is_mute));
        bounded
    }

    pub fn rest_on_bound(&self, process: &Process, options: &Options) -> bool {
        !self.bounded(process, options).is_empty()
    }

    pub fn premises(&self, process: &Process, options: &Options) -> Vec<Premise> {
        let conditions = self.conditions.borrow();
        let premises = [
            partners(process, options),
            unknown_conditions(process, conditions.iter().copied(), options),
            one_way(process),
            opaque(process),
            fault_types(process, options),
            data_faults(process, conditions.iter().map(|&(at, _)| at)),
            bound(process, self.bounded(process, options), options),
        ];
        premises.into_iter().flatten().collect()
    }
}

/// What is left out by the control model, and so by every encoding.
pub fn of_control_model(process: &Process, options: &Options) -> Vec<Premise> {
    let options = &Options { precise: false, ..*options };
    let replies = process.ids().filter(|&id| matches!(process[id].kind, Kind::Reply { .. }));
    let premises = [
        partners(process, options),
        unknown_conditions(process, conditions(process), options),
        premise(
            AssumptionKind::Outcomes,
            activities(process, replies),
            ["any reply counts as the answer"; 2],
            "A fault reply is not told from a normal one, and no request is checked for being open. \
             The precise model of the process itself does both.",
        ),
        opaque(process),
        fault_types(process, options),
        bound(process, Facts::new(process, options).bounded(process), options),
    ];
    premises.into_iter().flatten().collect()
}

fn conditions(process: &Process) -> impl Iterator<Item = (ActivityId, Span)> {
    process.ids().flat_map(|id| {
        process
            .conditions(id)
            .filter_map(move |it| if let Condition::Depends(it) = it { Some((id, it.span)) } else { None })
    })
}

/// `summaries` are for one place and for several, where `#` stands for their number.
fn premise(kind: AssumptionKind, places: Places, summaries: [&str; 2], detail: &str) -> Option<Premise> {
    let summary = summaries[usize::from(places.len() > 1)].replace('#', &places.len().to_string());
    (!places.is_empty()).then(|| Premise { kind, summary, detail: detail.into(), places })
}

fn activities(process: &Process, ids: impl IntoIterator<Item = ActivityId>) -> Places {
    let written = ids.into_iter().filter(|&id| !process.is_copy(id));
    written.map(|id| (process[id].span, describe(process, id))).collect()
}

fn partners(process: &Process, options: &Options) -> Option<Premise> {
    let calls =
        process.ids().filter(|&id| !options.partner_faults && matches!(process[id].kind, Kind::Invoke(_)));
    let detail = "Every invoke succeeds, so what the process does when one fails was not explored.";
    premise(AssumptionKind::PartnersNeverFail, activities(process, calls), ["partners never fail"; 2], detail)
}

fn unknown_conditions(
    process: &Process,
    conditions: impl Iterator<Item = (ActivityId, Span)>,
    options: &Options,
) -> Option<Premise> {
    let places = distinct(conditions.map(|(at, span)| (span, quoted_condition(process, at, span))));
    let detail = if options.precise {
        "The process's own data do not decide these, so each went both ways. A run with data decides them."
    } else {
        "Nothing is known of data here, so each went both ways. The precise model follows the process's own data."
    };
    premise(
        AssumptionKind::UnknownConditions,
        places,
        ["1 condition is unknown", "# conditions are unknown"],
        detail,
    )
}

fn one_way(process: &Process) -> Option<Premise> {
    let mut told = facts::requests(process);
    let undeclared = Site::all(process)
        .filter(|(site, message)| !site.is_reply(process) && message.data.answered.is_none());
    let places = undeclared.filter_map(|(site, message)| {
        let event = message.event("receive");
        told.insert(event.clone()).then(|| (site.span(process), format!("`{event}`")))
    });
    premise(
        AssumptionKind::OneWay,
        places.collect(),
        ["1 operation is taken as one-way", "# operations are taken as one-way"],
        "The process never replies to these, and no WSDL file at hand says that it must. With that file, \
         a missing reply is found.",
    )
}

fn opaque(process: &Process) -> Option<Premise> {
    let unread =
        process.ids().filter(|&id| matches!(process[id].kind, Kind::Opaque) && !process.is_validation(id));
    premise(
        AssumptionKind::Opaque,
        activities(process, unread),
        ["1 activity is opaque", "# activities are opaque"],
        "Each is one silent step that sends nothing and may change any variable, or those that its Java names. \
         Write it in BPEL to have it checked.",
    )
}

fn fault_types(process: &Process, options: &Options) -> Option<Premise> {
    let facts = Facts::new(process, options);
    let doubtful = process.ids().filter_map(|id| Some((id, process.scope(id)?))).flat_map(|(id, scope)| {
        let faults = &facts.faults;
        let in_doubt =
            move |catch: &&Catch| faults.arriving(id).iter().any(|&fault| faults.is_in_doubt(catch, fault));
        scope.catches.iter().filter(|catch| catch.variable.is_some()).filter(in_doubt)
    });
    premise(
        AssumptionKind::FaultTypes,
        doubtful.map(|catch| (catch.span, "this `catch`".into())).collect(),
        ["the type of 1 catch is guessed", "the types of # catches are guessed"],
        "Only the WSDL file tells whether a fault's message holds the element that a `catch` wants. It is taken \
         to do so only if the `catch` has the fault's name, and no other `catch` of that name suits.",
    )
}

fn data_faults(process: &Process, guessing: impl Iterator<Item = ActivityId>) -> Option<Premise> {
    let fallible: BTreeSet<_> =
        process.ids().filter(|&id| can_fail_on_data(process, id)).chain(guessing).collect();
    premise(
        AssumptionKind::DataFaults,
        activities(process, fallible),
        ["data cause only faults that a catch names"; 2],
        "A fault such as `selectionFailure` or `uninitializedVariable` is explored only where a `catch` names it.",
    )
}

fn bound(
    process: &Process,
    bounded: impl IntoIterator<Item = ActivityId>,
    options: &Options,
) -> Option<Premise> {
    let plural = if options.bound == 1 { "" } else { "s" };
    let summary = format!("at most {} round{plural}", options.bound);
    let mut detail =
        String::from("Further rounds of these, or further runs of their event handlers, were not explored.");
    if options.precise {
        detail += &format!(
            " Rounds that the process itself counts are followed up to {MAX_ROUNDS}, or {MAX_PARALLEL_ROUNDS} in parallel."
        );
    }
    premise(AssumptionKind::Bound, activities(process, bounded), [&summary, &summary], &detail)
}
