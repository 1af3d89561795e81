//! Runs that get stuck, and faults that nothing catches.

use super::describe;
use crate::analysis::findings::{FindingKind, Found, Shown};
use crate::analysis::replay::Replayer;
use crate::analysis::run::Run;
use crate::bpel::Machine;
use crate::bpel::facts::{FaultId, Faults};
use crate::bpel::semantics::Action;
use crate::bpel::semantics::inspect::{Cause, cause};
use crate::bpel::syntax::{ActivityId, Process};
use crate::graph::{Explorer, Search};
use crate::model::{Alphabet, Ending, Explanation, Meter, Options, Picture, Semantics, Status, Steps};
use crate::text::Doc;
use indexmap::IndexMap;
use std::rc::Rc;

/// One finding for each fault that leaves the process, and for each activity at which a run gets stuck.
pub async fn bad_endings(
    process: &Rc<Process>,
    options: &Options,
    explorer: &Explorer,
    meter: &Meter,
) -> Vec<Found> {
    let graph = explorer.graph();
    let mut causes = IndexMap::new();
    for state in graph.states().filter(|&state| graph.ending(state).is_some()) {
        cause(explorer.state(state)).into_iter().for_each(|cause| _ = causes.entry(cause).or_insert(state));
        meter.spend(explorer.state(state).len() * 8).await;
    }
    let mut machine = Machine::new(process.clone(), options);
    let mut found = Vec::new();
    for (cause, last) in causes {
        let Some(run) = Run::to(graph, |state| state == last, meter).await else { continue };
        let events = run.events(graph).0;
        let aimed = Aimed { machine: Machine::new(process.clone(), options), cause };
        let mut guide = Explorer::new(Box::new(aimed), Search::Reduced, options.max_states);
        let steps = Replayer::new(&mut guide, &events, run.end).run(meter).await.ok().flatten();
        let (kind, at, message) = match cause {
            Cause::Waiting(at) => (
                FindingKind::Stuck,
                at,
                format!("a run gets stuck: {} waits for ever for a link", describe(process, at)),
            ),
            Cause::Fault(fault) => {
                let at = thrower(&mut machine, steps.as_deref().unwrap_or_default(), fault)
                    .unwrap_or(Process::ROOT);
                let kind = &machine.facts().faults[fault];
                let message = match kind.name {
                    Some(_) => format!(
                        "the fault `{}` leaves the process: nothing catches it for good",
                        kind.label()
                    ),
                    None => "a partner's fault leaves the process: nothing catches it for good".into(),
                };
                (FindingKind::UncaughtFault, at, message)
            }
        };
        found.push(Found {
            kind,
            span: process[at].span,
            message,
            run: Some(Shown { events, end: run.end, steps }),
        });
    }
    found
}

/// The last activity of a run that raised the fault by itself, and not by passing it on.
fn thrower(machine: &mut Machine, run: &[u32], fault: FaultId) -> Option<ActivityId> {
    let failures =
        machine.run(run).filter(|step| step.observed.contains(&(step.taken.place.at, Status::Faulted)));
    let failures: Vec<_> = failures.map(|step| (step.taken.place.at, step.taken.action)).collect();
    let raised = |&(at, action): &(ActivityId, Action)| match action {
        Action::Join => fault == Faults::JOIN_FAILURE,
        _ => machine.facts().faults.raised_by(at).contains(&fault),
    };
    failures.into_iter().rfind(raised).map(|(at, _)| at)
}

/// The process, in which only the runs with one cause end badly. A replay then finds such a run.
struct Aimed {
    machine: Machine,
    cause: Cause,
}

impl Semantics for Aimed {
    fn ending(&mut self, state: &[u32]) -> Ending {
        if cause(state) == Some(self.cause) { self.machine.ending(state) } else { Ending::Completed }
    }

    fn initial(&mut self) -> Vec<u32> {
        self.machine.initial()
    }

    fn steps(&mut self, state: &[u32], steps: &mut Steps) {
        self.machine.steps(state, steps);
    }

    fn reduced_steps(&mut self, state: &[u32], steps: &mut Steps) {
        self.machine.reduced_steps(state, steps);
    }

    fn alphabet(&self) -> &Alphabet {
        self.machine.alphabet()
    }

    fn explain(&mut self, state: &[u32]) -> Vec<Explanation> {
        self.machine.explain(state)
    }

    fn show(&mut self, state: &[u32], step: Option<usize>) -> Doc {
        self.machine.show(state, step)
    }

    fn picture(&mut self, state: &[u32]) -> Picture {
        self.machine.picture(state)
    }
}
