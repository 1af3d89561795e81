//! What a step of a process means, in a few words.

use super::Counts;
use super::machine::Step;
use super::moves::Action;
use super::show::fault_name;
use super::state::{Instance, Phase};
use super::unknown::Delivery;
use crate::bpel::facts::Facts;
use crate::bpel::syntax::{Kind, Process};
use crate::bpel::wording::{self, called};
use crate::model::Status;

pub(super) fn meaning(process: &Process, facts: &Facts, before: &Instance, step: &Step) -> String {
    let (taken, record) = (&step.taken, &step.record);
    let activity = called(process, taken.place.at);
    let event = taken.event(process).filter(|_| record.delivery != Delivery::Withheld);
    let said = event.and_then(|event| wording::event(process, &event, Some(taken.place.at)));
    let failure = match record.delivery {
        Delivery::Failed(fault) => Some(facts.faults[fault].label()),
        _ => record.arisen.first().map(|&fault| fault_name(facts, fault)),
    };
    match (said, failure) {
        (Some(said), Some(fault)) => format!("{said}, and fails with {fault}"),
        (Some(said), None) => said,
        (None, Some(fault)) if matches!(process[taken.place.at].kind, Kind::Throw { .. } | Kind::Rethrow) => {
            format!("{fault} is thrown")
        }
        (None, Some(fault)) => format!("{activity} fails with {fault}"),
        (None, None) => match (taken.action, &before.thread(&taken.path).phase) {
            (Action::Raise, &Phase::Raising(fault)) => {
                format!("{} comes out of {activity}", fault_name(facts, fault))
            }
            _ => silent(process, step),
        },
    }
}

/// A step with no event and no new fault.
fn silent(process: &Process, step: &Step) -> String {
    let (at, record) = (step.taken.place.at, &step.record);
    let activity = called(process, at);
    let became = |id, status| record.observed.contains(&(id, status));
    match (step.taken.action, &process[at].kind) {
        (Action::Perform, Kind::If { .. }) => {
            let taken = step.record.choice.and_then(|(_, chosen)| chosen);
            wording::decision(process, at, taken)
        }
        (Action::Perform, Kind::ForEach(_)) => match record.counts {
            Some(Counts { rounds, needed: Some(needed) }) => {
                format!("{activity} needs {needed} of {rounds} rounds")
            }
            Some(Counts { rounds: 1, .. }) => format!("{activity} will run 1 round"),
            Some(Counts { rounds, .. }) => format!("{activity} will run {rounds} rounds"),
            None => format!("{activity} starts"),
        },
        (Action::Perform, Kind::Scope(_)) => format!("{activity} starts"),
        (Action::Perform, Kind::Compensate(_)) => format!("{activity} takes the handlers that are installed"),
        (Action::Perform, _) => wording::performed(process, at),
        (Action::Trigger(_), _) => format!("an alarm of {activity} goes off"),
        (Action::Test, _) => wording::round(process, at, !became(at, Status::Completed)),
        (Action::Count, _) => format!("a round of {activity} is counted"),
        (Action::Join, _) if became(at, Status::Skipped) => {
            format!("the links into {activity} say to skip it")
        }
        (Action::Join, _) if became(at, Status::Faulted) => format!("the join of {activity} fails"),
        (Action::Join, _) => format!("the links into {activity} let it run"),
        (Action::Link, _) if record.answers.is_empty() => format!("{activity} sets its links"),
        (Action::Link, _) => {
            let answers = Vec::from_iter(record.answers.iter().map(bool::to_string)).join(", ");
            format!("{activity} sets its links, with the conditions {answers}")
        }
        (Action::Disable, _) => format!("the event handlers of {activity} stop listening"),
        (Action::Complete, _) => wording::completed(process, at),
        (Action::Raise, _) => format!("a fault comes out of {activity}"),
        (Action::Undo(_), _) => format!("the compensation of {activity} starts"),
    }
}
